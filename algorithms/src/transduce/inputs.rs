//! From the texts or the symbols of an input to the strings of a join.

use smallvec::smallvec;
use wmta_core::internal::{Printer, TextOptions, Tokenizer, UnknownSymbol, excerpt};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Note, NoteKind, Result, Tokens, Tuple};

use super::Transducer;
use crate::join::Strings;

impl<W: Commutative> Transducer<W> {
    /// How texts are cut, in place of their tapes' own tokenization: one for all inputs, or one for each.
    ///
    /// # Errors
    /// If there is another number of them.
    pub fn tokens(mut self, tokens: &[Tokens]) -> Result<Self> {
        let each = Tokens::for_each(tokens, self.inputs.len(), "inputs")?;
        self.inputs.iter_mut().zip(each).for_each(|((_, own), tokens)| own.options.tokens = tokens);
        Ok(self)
    }

    /// Whether accents find the same symbol composed or not, as they do by default.
    #[must_use]
    pub fn normalize(self, normalize: bool) -> Self {
        self.with_text_options(|options| options.normalizes = normalize)
    }

    /// Whether a text for a closed tape of characters may have blanks at its ends or between all its
    /// symbols, as it may by default.
    #[must_use]
    pub fn skip_blanks(self, skips_blanks: bool) -> Self {
        self.with_text_options(|options| options.reads_printed_forms = skips_blanks)
    }

    pub(super) fn with_text_options(mut self, change: impl Fn(&mut TextOptions)) -> Self {
        self.inputs.iter_mut().for_each(|(_, tokenizer)| change(&mut tokenizer.options));
        self
    }

    /// What a person should know about these texts: of another way to cut them, and if they `failed` to
    /// give an output, of a symbol that a tape lacks.
    pub fn notes(&self, texts: &[impl AsRef<str>], failed: bool) -> Vec<Note> {
        let mut notes = Vec::new();
        for ((tape, tokenizer), text) in self.inputs.iter().zip(texts.iter().map(AsRef::as_ref)) {
            if failed && let Err(UnknownSymbol(symbol)) = tokenizer.symbols(text) {
                let ([text, symbol], tape) = ([text, &symbol].map(excerpt), tape + 1);
                let fact = format!("`{text}` has a symbol that is not on tape {tape}: `{symbol}`");
                notes.push(Note::new(NoteKind::Empty, fact));
            }
            notes.extend(tokenizer.note_on_other_reading(text));
        }
        notes
    }

    /// The tokenization of each output tape. One to which the words of an input can be copied holds words.
    pub(super) fn output_tokens(&self) -> Vec<Option<Tokens>> {
        let tokens = |(place, &output): (usize, &usize)| {
            let copies = |&(input, _): &&(usize, Tokenizer)| {
                *input == output
                    || self.whole.has_unknown_on(*input) && self.whole.has_unknown_on(output)
                    || self.special.as_ref().is_some_and(|special| special.copies_to(place))
            };
            match self.inputs.iter().filter(copies).any(|(_, it)| it.tokens() == Tokens::Words) {
                true => Some(Tokens::Words),
                false => self.whole.alphabets()[output].tokens(),
            }
        };
        self.outputs.iter().enumerate().map(tokens).collect()
    }

    /// One for each output tape.
    #[doc(hidden)]
    pub fn printers(&self) -> Vec<Printer> {
        let printer = |(&tape, tokens): (&usize, _)| match &self.whole.alphabets()[tape] {
            own if own.tokens() == tokens => Printer::of_tape(&*self.whole.tape(tape)),
            own => Printer::of_seen(&own.clone().with_tokens(tokens), std::iter::empty()),
        };
        self.outputs.iter().zip(self.output_tokens()).map(printer).collect()
    }

    /// `None` if a text has a symbol that its tape lacks.
    pub(super) fn strings_of_texts(&self, texts: &[impl AsRef<str>]) -> Result<Option<Strings>> {
        self.check_arity(texts.len())?;
        Ok(self.strings(|place, tokenizer, alphabet| {
            tokenizer.tokenize(texts[place].as_ref(), alphabet).ok()
        }))
    }

    pub(super) fn strings_of_tuple(&self, input: &Tuple<W>) -> Result<Option<Strings>> {
        self.check_arity(input.tapes())?;
        input.check_known()?;
        let has_wildcards = self.special.as_ref().is_some_and(|special| special.has_wildcards);
        Ok(self.strings(|place, _, alphabet| {
            let label = |name: &String| match has_wildcards || alphabet.is_open() {
                true => {
                    alphabet.intern(name).ok().filter(|&it| alphabet.unknown_number(it).is_none())
                }
                false => alphabet.label(name),
            };
            input.strings()[place].iter().map(label).collect()
        }))
    }

    /// What `split` makes of each input, given its place, its tokenizer, and an alphabet to add to.
    fn strings(
        &self,
        split: impl Fn(usize, &Tokenizer, &mut Alphabet) -> Option<Vec<Label>>,
    ) -> Option<Strings> {
        // Only an open machine, or one with special symbols, learns any; and it has one input alphabet.
        let mut alphabet = self.whole.alphabets()[self.inputs[0].0].clone();
        let mut of_name =
            smallvec![Vec::new(); self.whole.tapes() << usize::from(self.whole.has_flags())];
        for (place, (tape, tokenizer)) in self.inputs.iter().enumerate() {
            let learns = place == 0 || self.whole.is_open();
            let mut own = (!learns).then(|| self.whole.alphabets()[*tape].clone());
            let string = split(place, tokenizer, own.as_mut().unwrap_or(&mut alphabet))?;
            if self.inputs[..place].iter().any(|(other, _)| other == tape)
                && of_name[*tape] != string
            {
                return None;
            }
            of_name[*tape] = string;
        }
        let is_needed = self.special.is_some() || self.shared.machine.is_open();
        Some(Strings { of_name, alphabet: is_needed.then_some(alphabet) })
    }

    fn check_arity(&self, given: usize) -> Result<()> {
        match given == self.inputs.len() {
            true => Ok(()),
            false => Err(Error::UnequalTapes { left: self.inputs.len(), right: given }),
        }
    }
}
