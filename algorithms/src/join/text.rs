//! The strings of a join's fixed names, as symbols or as texts that are yet to be cut.

use wmta_core::internal::{TextOptions, Tokenizer, UnknownSymbol, excerpt};
use wmta_core::semiring::Commutative;
use wmta_core::{Note, NoteKind};

use crate::query::{Operand, Query};
use crate::support::reach::NamedTape;

#[derive(Clone, Debug)]
pub(super) enum FixedString {
    Symbols(Vec<String>),
    Text(String, Tokenizer),
}

impl FixedString {
    /// `None` if it is a text that its tapes cannot read.
    pub fn symbols(&self) -> Option<Vec<String>> {
        match self {
            Self::Symbols(symbols) => Some(symbols.clone()),
            Self::Text(text, tokenizer) => tokenizer.symbols(text).ok(),
        }
    }

    pub fn tokenizer(&self) -> Option<&Tokenizer> {
        if let Self::Text(_, tokenizer) = self { Some(tokenizer) } else { None }
    }
}

/// The text of a name is cut once, by the symbols of every operand that it can reach. Which strings a tape with
/// special symbols has is not to be seen from its arcs, so the name's other tapes decide if there are any.
pub(super) fn tokenizer<W: Commutative>(
    name: usize,
    query: &Query,
    operands: &[Operand<W>],
    options: TextOptions,
) -> Tokenizer {
    let reached = query.named_tapes(operands).reached_from(name);
    let tape = |it: &NamedTape<'_>| operands[it.operand].machine.tape(it.tape);
    let special = |it: &NamedTape<'_>| {
        operands[it.operand].special().filter(|special| it.tape == 0 || special.passes_to(it.tape))
    };
    let (own, others): (Vec<_>, Vec<_>) =
        reached.iter().partition(|it| it.name == name && special(it).is_none());
    let mut tokenizer = match special(&reached[0]).filter(|_| own.is_empty()) {
        Some(it) => {
            let (labels, is_alone) = (Vec::from_iter(it.special_labels()), reached.len() == 1);
            match operands[reached[0].operand].unknown_word() {
                Some(unknown) if is_alone => {
                    Tokenizer::of_model(tape(&reached[0]), &labels, unknown)
                }
                unknown => {
                    let takes_any = it.has_wildcard || unknown.is_some();
                    Tokenizer::with_special_symbols(tape(&reached[0]), &labels, takes_any)
                }
            }
        }
        None => Tokenizer::new(
            own.into_iter().map(tape).collect(),
            &Vec::from_iter(others.into_iter().map(tape)),
        ),
    };
    tokenizer.options = options;
    tokenizer
}

/// Tells of another way to cut a text, and if its `tape` is named, of a symbol that this lacks.
pub(crate) fn notes_on_text(text: &str, tokenizer: &Tokenizer, tape: Option<&str>) -> Vec<Note> {
    let unknown = tape.and_then(|tape| {
        let UnknownSymbol(symbol) = tokenizer.symbols(text).err()?;
        let [text, symbol] = [text, &symbol].map(excerpt);
        Some(Note::new(
            NoteKind::Empty,
            format!("`{text}` has a symbol that is not on {tape}: `{symbol}`"),
        ))
    });
    unknown.into_iter().chain(tokenizer.note_on_other_reading(text)).collect()
}
