//! From the texts or the symbols of an input to the strings of a join.

use wmta_core::internal::TextOptions;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Note, Result, Tokens, Tuple};

use super::Transducer;
use crate::join::{Join, notes_on_text};
use crate::operators::engine::Strings;
use crate::planner::{PreparedQuery, Purpose};
use crate::support::tracer::Tracer;

/// An input that is ready to be answered.
pub(crate) struct Input<W> {
    /// `None` if one has a symbol that its tape lacks.
    pub strings: Option<Strings>,
    /// The query for this input alone, if a model has had to learn one of its words.
    pub(super) prepared: Option<Box<PreparedQuery<W>>>,
}

impl<W> From<Option<Strings>> for Input<W> {
    fn from(strings: Option<Strings>) -> Self {
        Self { strings, prepared: None }
    }
}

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
        let inputs = self.inputs.iter().zip(&self.tapes_called).zip(texts);
        inputs
            .flat_map(|((own, tape), text)| {
                notes_on_text(text.as_ref(), &own.1, failed.then_some(tape))
            })
            .collect()
    }

    pub(crate) fn input_tokens(&self) -> impl Iterator<Item = Tokens> {
        self.inputs.iter().map(|input| input.1.tokens())
    }

    /// How many symbols an input has, and how many of those are the `<unk>` of the first operand.
    pub(crate) fn count_symbols(&self, input: &Input<W>) -> [usize; 2] {
        let labels = || input.strings.iter().flat_map(|it| it.of_name.iter().flatten());
        let unknown = self.join.operands[0].unknown_word();
        [labels().count(), labels().filter(|&&label| Some(label) == unknown).count()]
    }

    /// One for each output tape.
    #[doc(hidden)]
    pub fn alphabets(&self) -> Vec<Alphabet> {
        self.join.kept_alphabets(
            self.prepared.join.layout.kept_alphabets(&Strings::default()),
            &self.inputs,
        )
    }

    pub(crate) fn bind_texts(&self, texts: &[impl AsRef<str>]) -> Result<Input<W>> {
        self.check_arity(texts.len())?;
        if !self.has_own_labels {
            let symbols =
                self.inputs.iter().zip(texts).map(|(own, text)| own.1.symbols(text.as_ref()).ok());
            return self.bind(symbols);
        }
        // Only an open machine learns symbols, and all its tapes have one alphabet.
        let layout = &self.prepared.join.layout;
        let (mut learnt, mut of_name) =
            (layout.is_open().then(|| layout.alphabets[0].clone()), Strings::default().of_name);
        of_name.resize(layout.alphabets.len(), Vec::new());
        for ((name, tokenizer), text) in self.inputs.iter().zip(texts) {
            let mut own = learnt.take().unwrap_or_else(|| layout.alphabets[*name].clone());
            let Ok(string) = tokenizer.tokenize(text.as_ref(), &mut own) else {
                return Ok(None.into());
            };
            (of_name[*name], learnt) = (string, layout.is_open().then_some(own));
        }
        Ok(Some(Strings { of_name, alphabet: learnt }).into())
    }

    pub(super) fn bind_tuple(&self, input: &Tuple<W>) -> Result<Input<W>> {
        self.check_arity(input.tapes())?;
        input.check_known()?;
        self.bind(input.strings().iter().cloned().map(Some))
    }

    /// A tape may be an input twice.
    pub(crate) fn bind(
        &self,
        symbols: impl Iterator<Item = Option<Vec<String>>>,
    ) -> Result<Input<W>> {
        let mut fixed = self.constants.clone();
        for (&(name, _), symbols) in self.inputs.iter().zip(symbols) {
            if fixed.iter().any(|other| other.0 == name && other.1 != symbols) {
                return Ok(None.into());
            }
            fixed.push((name, symbols));
        }
        let Join { query, operands, goal, .. } = &self.join;
        let Some(wider) = query.with_words_of_strings(operands, &fixed, goal.limits)? else {
            return Ok(self.prepared.strings(&fixed).into());
        };
        let settings = (Purpose::OneSearch, self.join.bounds());
        let prepared = PreparedQuery::new(query.clone(), &wider, settings, &mut Tracer::off())?;
        Ok(Input { strings: prepared.strings(&fixed), prepared: Some(prepared.into()) })
    }

    fn check_arity(&self, given: usize) -> Result<()> {
        match given == self.inputs.len() {
            true => Ok(()),
            false => Err(Error::UnequalTapes { left: self.inputs.len(), right: given }),
        }
    }
}
