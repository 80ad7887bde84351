//! From what a person types to the symbols of a tape.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::accents::{Accents, other_forms};
use super::code_units::byte_name;
use super::escape::unescape;
use super::tokens::is_word;
use super::{Tape, Tokens, Vocabulary, normalized};
use crate::diagnostics::{Advice, Note, NoteKind, excerpt};
use crate::strings::without_marks;
use crate::{Alphabet, Label};

/// What a caller may change about the way a text is cut.
#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    /// In place of the tape's own.
    pub tokens: Option<Tokens>,
    /// Whether accents find a symbol that has them in another form, composed or not.
    pub normalizes: bool,
    /// Whether a text that a closed tape of characters cannot read is tried as it would be printed:
    /// with blanks between its symbols, or with escapes.
    pub reads_printed_forms: bool,
    /// Whether the accents of an unknown letter are composed, so that two texts spell it alike.
    pub composes_unknown_letters: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self {
            tokens: None,
            normalizes: true,
            reads_printed_forms: true,
            composes_unknown_letters: false,
        }
    }
}

/// The first token of a text that is no symbol of its tape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownSymbol(pub String);

type Cut = Result<Vec<Label>, UnknownSymbol>;

/// Cuts the texts for the tapes that hold one string. It is the inverse of their [`Printer`](super::Printer).
///
/// The result depends only on the text and the tapes, so every query reads a text alike.
#[derive(Clone)]
pub struct Tokenizer {
    /// Set by the caller.
    pub options: TextOptions,
    shared: Arc<Shared>,
}

struct Shared {
    tokens: Tokens,
    /// Whether no tape records its tokenization, and some symbol could be a word.
    is_in_doubt: bool,
    alphabet: Alphabet,
    vocabulary: Vocabulary,
    takes_any_symbol: bool,
    /// What a token is read as if it is no symbol.
    fallback: Option<Label>,
    /// Of two ways to cut a text, the first that all these tapes have is taken.
    tapes: Vec<Arc<dyn Tape>>,
    accents: OnceLock<Accents>,
}

impl Shared {
    /// For closed tapes, without the `ignored` labels of the first.
    fn of(tapes: Vec<Arc<dyn Tape>>, reached: &[Arc<dyn Tape>], ignored: &[Label]) -> Self {
        let all = || tapes.iter().chain(reached);
        let mut alphabet = tapes[0].alphabet().clone();
        let names = all().flat_map(|tape| -> Vec<Cow<'_, str>> {
            match tape.has_unknown() {
                true => tape.alphabet().known().map(|(_, name)| name.into()).collect(),
                false => tape.symbols().iter().map(|&it| tape.alphabet().name(it)).collect(),
            }
        });
        let is_readable = |name: &Cow<'_, str>| {
            tapes.len() == 1 || tapes.iter().all(|tape| tape.label(name).is_some())
        };
        let labelled = |name: Cow<'_, str>| Some((Box::from(&*name), alphabet.intern(&name).ok()?));
        let symbols = names.filter(is_readable).filter_map(labelled);
        let vocabulary: Vocabulary =
            symbols.filter(|(_, label)| !ignored.contains(label)).collect();

        let recorded = Tokens::agreed(all().map(|tape| tape.alphabet()));
        let inferred = || {
            let each = all().map(|tape| Tokens::inferred(&**tape, ignored));
            each.reduce(|first, next| if next == Tokens::Words { next } else { first })
        };
        Self {
            tokens: recorded.or_else(inferred).unwrap_or_default(),
            is_in_doubt: recorded.is_none()
                && alphabet.table().is_some()
                && vocabulary.iter().any(|(name, _)| is_word(name)),
            takes_any_symbol: false,
            fallback: None,
            tapes,
            accents: OnceLock::new(),
            alphabet,
            vocabulary,
        }
    }
}

impl Tokenizer {
    /// For a string that stands on all of `tapes`, of which there is at least one. Its unknown symbols
    /// may be copied to the `reached` tapes, so those say how it is cut too.
    ///
    /// Only symbols that the string can have count: a longer one that a shared table merely lists would
    /// take the place of the right ones. Beside unknown symbols, all known ones count, as in foma.
    pub fn new(tapes: Vec<Arc<dyn Tape>>, reached: &[Arc<dyn Tape>]) -> Self {
        let takes_any_symbol = tapes.iter().all(|tape| tape.has_unknown());
        Self::from(Shared { takes_any_symbol, ..Shared::of(tapes, reached, &[]) })
    }

    /// For a tape with special symbols, such as rho, which no text has. They may be `wildcards`, which
    /// consume any other.
    pub fn with_special_symbols(tape: Arc<dyn Tape>, special: &[Label], wildcards: bool) -> Self {
        let takes_any_symbol = wildcards || tape.has_unknown();
        // Which strings it has is not to be seen from its arcs.
        Self::from(Shared {
            takes_any_symbol,
            tapes: Vec::new(),
            ..Shared::of(vec![tape], &[], special)
        })
    }

    /// For the tape of an n-gram model, with the labels of its failure arcs and of `<unk>`, as which it reads any
    /// token that it lacks. A sentence may stand between `<s>` and `</s>`.
    pub fn of_model(tape: Arc<dyn Tape>, failure: &[Label], unknown: Label) -> Self {
        Self::from(Shared {
            takes_any_symbol: true,
            fallback: Some(unknown),
            tapes: Vec::new(),
            ..Shared::of(vec![tape], &[], failure)
        })
    }

    /// For any text, which is to be compared with the strings of these tapes.
    pub fn beside(tapes: &[Arc<dyn Tape>]) -> Self {
        let Some((first, others)) = tapes.split_first() else {
            return Self::of_symbols(std::iter::empty());
        };
        let shared = Shared::of(vec![first.clone()], others, &[]);
        Self::from(Shared { takes_any_symbol: true, tapes: Vec::new(), ..shared })
    }

    /// For a tape of characters that has these symbols, and takes any other.
    pub fn of_symbols<'a>(symbols: impl Iterator<Item = &'a str>) -> Self {
        let table: crate::SymbolTable = symbols.collect();
        Self::from(Shared {
            tokens: Tokens::Chars,
            is_in_doubt: false,
            vocabulary: table.iter().map(|(label, name)| (name, label)).collect(),
            alphabet: table.into(),
            takes_any_symbol: true,
            fallback: None,
            tapes: Vec::new(),
            accents: OnceLock::new(),
        })
    }

    /// How it cuts.
    pub fn tokens(&self) -> Tokens {
        self.options.tokens.unwrap_or(self.shared.tokens)
    }

    /// The alphabet of its labels, which is the first tape's with the other tapes' symbols added.
    pub fn alphabet(&self) -> &Alphabet {
        &self.shared.alphabet
    }

    /// The labels of a text. If the tapes take any symbol, the new ones are added to `alphabet`, which
    /// must then be [its own](Self::alphabet) or an extension of that.
    ///
    /// # Errors
    /// If the tapes lack a symbol of the text.
    #[inline]
    pub fn tokenize(&self, text: &str, alphabet: &mut Alphabet) -> Cut {
        self.cut(self.tokens(), text, alphabet)
    }

    /// [`tokenize`](Self::tokenize) with the names of the symbols for their labels.
    ///
    /// # Errors
    /// If the tapes lack a symbol of the text.
    pub fn symbols(&self, text: &str) -> Result<Vec<String>, UnknownSymbol> {
        self.names(self.tokens(), text)
    }

    /// Says so if the tokenization was inferred, and the other one would give another answer.
    #[inline]
    pub fn note_on_other_reading(&self, text: &str) -> Option<Note> {
        if !self.shared.is_in_doubt || self.options.tokens.is_some() {
            return None;
        }
        let own = self.tokens();
        let other = if own == Tokens::Words { Tokens::Chars } else { Tokens::Words };
        let readings = [own, other].map(|tokens| self.names(tokens, text).ok());
        let has_word = || readings.iter().flatten().flatten().any(|name| is_word(name));
        let is_read = || readings.iter().flatten().any(|names| self.is_on_tapes(names));
        (readings[0] != readings[1] && has_word() && is_read()).then(|| {
            let fact =
                format!("`{}` was cut into {own}, since its tape does not say how", excerpt(text));
            let advice = Advice::new("{} reads it otherwise", &[("tokens", other.as_str())]);
            Note::new(NoteKind::Ambiguous, fact).advising(advice)
        })
    }

    fn names(&self, tokens: Tokens, text: &str) -> Result<Vec<String>, UnknownSymbol> {
        let mut alphabet = self.alphabet().clone();
        self.cut(tokens, text, &mut alphabet).map(|labels| alphabet.spell(labels))
    }

    fn is_on_tapes(&self, names: &[String]) -> bool {
        self.shared.tapes.iter().all(|tape| tape.has_string(names))
    }

    fn accents(&self) -> &Accents {
        self.shared.accents.get_or_init(|| Accents::of(&self.shared.vocabulary))
    }

    fn cut(&self, tokens: Tokens, text: &str, alphabet: &mut Alphabet) -> Cut {
        let normalizes = self.options.normalizes && !text.is_ascii();
        match tokens {
            Tokens::Words if self.shared.fallback.is_some() => {
                self.words(without_marks(text), alphabet)
            }
            Tokens::Words => self.words(text, alphabet),
            Tokens::Chars if self.shared.takes_any_symbol && normalizes => {
                self.letters(text, alphabet)
            }
            _ if self.shared.takes_any_symbol => self.as_typed(tokens, text, alphabet),
            _ => self
                .closed(tokens, text, alphabet)
                .or_else(|unknown| self.printed_form(tokens, text, alphabet).ok_or(unknown)),
        }
    }

    #[inline]
    fn as_typed(&self, tokens: Tokens, text: &str, alphabet: &mut Alphabet) -> Cut {
        let (vocabulary, mut labels) = (&self.shared.vocabulary, Vec::with_capacity(text.len()));
        vocabulary.cut(tokens, text, |token, label| {
            let byte = |byte| vocabulary.label(byte_name(byte));
            match label {
                Some(label) => labels.push(label),
                // A tape that joins both kinds may have a character only as its bytes.
                None if !token.is_ascii()
                    && let Some(bytes) = token.bytes().map(byte).collect::<Option<Vec<_>>>() =>
                {
                    labels.extend(bytes)
                }
                None => labels.push(self.new_symbol(token, alphabet)?),
            }
            Ok(())
        })?;
        Ok(labels)
    }

    fn new_symbol(&self, token: &str, alphabet: &mut Alphabet) -> Result<Label, UnknownSymbol> {
        if let Some(label) = self.shared.fallback {
            return Ok(label);
        }
        let TextOptions { normalizes, composes_unknown_letters, .. } = self.options;
        let name =
            if normalizes && composes_unknown_letters { normalized(token) } else { token.into() };
        let label = self.shared.takes_any_symbol.then(|| alphabet.intern(&name).ok()).flatten();
        label
            .filter(|&label| alphabet.unknown_number(label).is_none())
            .ok_or_else(|| UnknownSymbol(token.into()))
    }

    fn words(&self, text: &str, alphabet: &mut Alphabet) -> Cut {
        let (vocabulary, mut labels) = (&self.shared.vocabulary, Vec::new());
        let is_closed = !self.shared.takes_any_symbol;
        let respelt = |word: &str| {
            let name = unescape(word).unwrap_or(word.into());
            let mut forms = other_forms(&name).filter(|_| self.options.normalizes);
            match vocabulary.label(&name) {
                None if name.is_empty() && is_closed => Some(Label::EPSILON),
                None => forms.find_map(|form| vocabulary.label(&form)),
                found => found,
            }
        };
        vocabulary.cut(Tokens::Words, text, |word, label| {
            let known = label.or_else(|| respelt(word));
            let label = known.map_or_else(|| self.new_symbol(word, alphabet), Ok)?;
            labels.extend((!label.is_epsilon()).then_some(label));
            Ok(())
        })?;
        Ok(labels)
    }

    /// Any text can be read, so each letter is put at once into the form that the tapes know, if any.
    fn letters(&self, text: &str, alphabet: &mut Alphabet) -> Cut {
        let (mut labels, mut run) = (Vec::with_capacity(text.len()), String::new());
        for (letter, known) in self.accents().known_forms(text) {
            if let Some(form) = known {
                run.push_str(&form);
            } else {
                labels.extend(self.as_typed(Tokens::Chars, &std::mem::take(&mut run), alphabet)?);
                labels.push(self.new_symbol(letter, alphabet)?);
            }
        }
        labels.extend(self.as_typed(Tokens::Chars, &run, alphabet)?);
        Ok(labels)
    }

    /// The text as it was typed, unless the tapes have it only with its accents in another form.
    #[inline]
    fn closed(&self, tokens: Tokens, text: &str, alphabet: &mut Alphabet) -> Cut {
        let typed = self.as_typed(tokens, text, alphabet);
        if !self.options.normalizes || text.is_ascii() {
            return typed;
        }
        if tokens != Tokens::Bytes
            && typed.is_ok()
            && !self.accents().has_loose_accents
            && is_nfc(text)
        {
            return typed;
        }
        let mixed = (tokens != Tokens::Bytes)
            .then(|| self.accents().cut_decomposed(&text.nfd().collect::<String>()));
        let whole = other_forms(text).filter_map(|it| self.as_typed(tokens, &it, alphabet).ok());
        let others = Vec::from_iter(mixed.flatten().into_iter().chain(whole));
        if others.iter().all(|other| Ok(other) == typed.as_ref()) {
            return typed;
        }
        let is_read =
            |labels: &&Vec<Label>| self.is_on_tapes(&self.alphabet().spell(labels.to_vec()));
        let mut readings = typed.iter().chain(&others);
        let first = readings.clone().next();
        readings.find(is_read).or(first).cloned().map_or(typed, Ok)
    }

    /// Blanks that are no symbol may stand at the ends, or between all symbols.
    #[cold]
    fn printed_form(
        &self,
        tokens: Tokens,
        text: &str,
        alphabet: &mut Alphabet,
    ) -> Option<Vec<Label>> {
        if !self.options.reads_printed_forms {
            return None;
        }
        let is_no_symbol = |it: char| {
            it.is_whitespace()
                && self.shared.vocabulary.label(it.encode_utf8(&mut [0; 4])).is_none()
        };
        let trimmed = text.trim_matches(is_no_symbol);
        let mut forms = [Some(trimmed.into()), unescape(trimmed).ok()].into_iter().flatten();
        let joined = forms.find_map(|form| {
            (form != text).then(|| self.closed(tokens, &form, alphabet).ok()).flatten()
        });
        joined.or_else(|| self.words(text, alphabet).ok())
    }
}

impl From<Shared> for Tokenizer {
    fn from(shared: Shared) -> Self {
        Self { options: TextOptions::default(), shared: Arc::new(shared) }
    }
}

impl fmt::Debug for Tokenizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokenizer").field("tokens", &self.tokens()).finish_non_exhaustive()
    }
}
