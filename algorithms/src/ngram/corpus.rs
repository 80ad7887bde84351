use wmta_core::internal::{
    SENTENCE_END, SENTENCE_START, Vocabulary, check_word, checkpoint, normalized, without_marks,
};
use wmta_core::{Alphabet, Error, Label, MAX_TAPES, Result, Tokens};

/// Rows of strings to estimate a model from, each with how often it was seen.
#[derive(Clone, Debug)]
pub struct Corpus {
    alphabets: Vec<Alphabet>,
    normalizes: bool,
    labels: Vec<Label>,
    /// Where each string begins, and then where the last one ends.
    offsets: Vec<usize>,
    counts: Vec<u32>,
}

impl Corpus {
    /// For a tape with each of these tokenizations.
    ///
    /// # Errors
    /// If there is none, or more than a machine has tapes.
    pub fn new(tokens: &[Tokens]) -> Result<Self> {
        if !(1..=MAX_TAPES).contains(&tokens.len()) {
            return Err(Error::TapeCount(tokens.len()));
        }
        let alphabets = tokens.iter().map(|&it| Alphabet::default().with_tokens(it)).collect();
        Ok(Self {
            alphabets,
            normalizes: true,
            labels: Vec::new(),
            offsets: vec![0],
            counts: Vec::new(),
        })
    }

    /// Whether the accents of later texts are composed, as they are by default.
    #[must_use]
    pub fn normalize(self, normalizes: bool) -> Self {
        Self { normalizes, ..self }
    }

    /// Adds a row that was seen `count` times. A text of words may stand between `<s>` and `</s>`.
    ///
    /// # Errors
    /// If the texts are too few or too many, the count is 0, one of those two marks stands elsewhere, or a word has the name
    /// of a flag diacritic, an unknown symbol or a failure arc. The row is then not added.
    pub fn add(&mut self, texts: &[impl AsRef<str>], count: u32) -> Result<()> {
        if texts.len() != self.alphabets.len() {
            return Err(Error::UnequalTapes { left: self.alphabets.len(), right: texts.len() });
        } else if count == 0 {
            return Err(Error::Invalid("a row is seen at least once".into()));
        }
        checkpoint(self.counts.len() + 1)?;
        let rows = self.counts.len();
        let added =
            texts.iter().enumerate().try_for_each(|(tape, text)| self.cut(tape, text.as_ref()));
        self.counts.extend(added.is_ok().then_some(count));
        if added.is_err() {
            self.offsets.truncate(rows * texts.len() + 1);
            self.labels.truncate(self.offsets[rows * texts.len()]);
        }
        added
    }

    fn cut(&mut self, tape: usize, text: &str) -> Result<()> {
        let (alphabet, labels) = (&mut self.alphabets[tape], &mut self.labels);
        let tokens = alphabet.tokens().unwrap_or_default();
        let text = if self.normalizes { normalized(text) } else { text.into() };
        let text = if tokens == Tokens::Words { without_marks(&text) } else { &text };
        Vocabulary::default().cut(tokens, text, |token, _| {
            if [SENTENCE_START, SENTENCE_END].contains(&token) {
                let problem = "marks an end of a sentence, and cannot stand within one";
                return Err(Error::Invalid(format!("`{token}` {problem}")));
            }
            check_word(token).map_err(Error::Invalid)?;
            alphabet.intern(token).map(|label| labels.push(label))
        })?;
        self.offsets.push(self.labels.len());
        Ok(())
    }

    pub(super) fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    pub(super) fn counts(&self) -> &[u32] {
        &self.counts
    }

    pub(super) fn string(&self, row: usize, tape: usize) -> &[Label] {
        let at = row * self.alphabets.len() + tape;
        &self.labels[self.offsets[at]..self.offsets[at + 1]]
    }

    pub(super) fn spell(&self, row: usize) -> impl Iterator<Item = Vec<String>> {
        let tapes = self.alphabets.iter().enumerate();
        tapes.map(move |(tape, alphabet)| alphabet.spell(self.string(row, tape).iter().copied()))
    }
}
