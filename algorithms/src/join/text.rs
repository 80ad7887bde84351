//! The strings of a join's fixed names, as symbols or as texts that are yet to be cut.

use wmta_core::internal::{TextOptions, Tokenizer, UnknownSymbol, excerpt};
use wmta_core::semiring::Semiring;
use wmta_core::{Note, NoteKind, Tokens, Wmta};

use super::plan::Query;
use crate::support::reach::{NamedTape, NamedTapes};

#[derive(Clone, Debug)]
pub(super) enum FixedString {
    Symbols(Vec<String>),
    Text(String, Tokenizer),
}

impl Query {
    pub(super) fn named_tapes<'a, W: Semiring>(&self, machines: &'a [Wmta<W>]) -> NamedTapes<'a> {
        let mut tapes = NamedTapes::default();
        for (machine, names) in machines.iter().zip(&self.operands) {
            tapes.add(machine, |tape| names[tape]);
        }
        tapes
    }
}

impl FixedString {
    /// A text that is cut once, by the symbols of every operand that it can reach.
    pub fn of_text<W: Semiring>(
        text: &str,
        name: usize,
        (query, machines): (&Query, &[Wmta<W>]),
        options: TextOptions,
    ) -> Self {
        let reached = query.named_tapes(machines).reached_from(name);
        let (own, others) = reached.split_at(reached.partition_point(|tape| tape.name == name));
        let tape = |it: &NamedTape<'_>| machines[it.operand].tape(it.tape);
        let others = Vec::from_iter(others.iter().map(tape));
        let mut tokenizer = Tokenizer::new(own.iter().map(tape).collect(), &others);
        tokenizer.options = options;
        Self::Text(text.into(), tokenizer)
    }

    pub fn symbols(&self) -> Result<Vec<String>, UnknownSymbol> {
        match self {
            Self::Symbols(symbols) => Ok(symbols.clone()),
            Self::Text(text, tokenizer) => tokenizer.symbols(text),
        }
    }

    pub fn is_cut_into_words(&self) -> bool {
        matches!(self, Self::Text(_, tokenizer) if tokenizer.tokens() == Tokens::Words)
    }

    /// Tells of a symbol that the tapes of its name lack, and of another way to cut it.
    pub fn notes(&self, name: &str) -> impl Iterator<Item = Note> + use<> {
        let Self::Text(text, tokenizer) = self else { return [None, None].into_iter().flatten() };
        let unknown = tokenizer.symbols(text).err().map(|UnknownSymbol(symbol)| {
            let [text, symbol] = [text, &symbol].map(|it| excerpt(it));
            let fact =
                format!("`{text}` has a symbol that is not on a tape named {name}: `{symbol}`");
            Note::new(NoteKind::Empty, fact)
        });
        [unknown, tokenizer.note_on_other_reading(text)].into_iter().flatten()
    }
}
