//! Remarks for a person, as values that each front end words with its own flags or arguments.

use std::fmt;

/// Something that the user should know about an operation that succeeded.
///
/// # Examples
/// ```
/// use wmta_core::formats::{self, ReadOptions};
/// use wmta_core::{NoteKind, Setting};
///
/// let note = &formats::read("0 1 7 8\n1".as_bytes(), &ReadOptions::new())?.notes[0];
/// assert_eq!(note.kind(), NoteKind::Ambiguous);
/// assert!(note.worded(|it: &Setting| it.name.to_uppercase()).ends_with("TAPES reads it as a weight"));
/// assert!(note.to_string().ends_with("tapes=1 reads it as a weight"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Note {
    kind: NoteKind,
    subject: Option<String>,
    fact: String,
    advice: Option<Advice>,
}

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// An input could be read in several ways, and this one was taken.
    Ambiguous,
    /// An option, or a part of an input, had no effect.
    Ignored,
    /// A file does not keep all that the machine has.
    Lossy,
    /// The result is empty, and perhaps why.
    Empty,
    /// The result may lack tuples, or have wrong weights, as was allowed.
    Inexact,
    /// The result is right, but larger than it might be.
    NotMinimal,
    /// There are more answers than were asked for.
    MoreAnswers,
    /// How the work went.
    Work,
    /// A script printed this.
    Printed,
    /// A machine has flag diacritics or failure arcs, which the generic algorithms take for ordinary arcs; or a flag on
    /// one side alone.
    Flags,
}

impl Note {
    #[doc(hidden)]
    pub fn new(kind: NoteKind, fact: impl Into<String>) -> Self {
        Self { kind, subject: None, fact: fact.into(), advice: None }
    }

    #[doc(hidden)]
    pub fn advising(self, advice: impl Into<Option<Advice>>) -> Self {
        Self { advice: advice.into(), ..self }
    }

    /// That composing accents changed a text, first on this line.
    #[doc(hidden)]
    pub fn on_normalizing(line: usize) -> Self {
        Self::new(
            NoteKind::Lossy,
            format!("code points were changed to Unicode's normal form NFC, as on line {line}"),
        )
        .advising(Advice::new("{} keeps them", &[("no_normalize", "")]))
    }

    /// The same note about a file or a machine of this name.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { subject: Some(subject.to_string()), ..self }
    }

    /// What kind of thing it tells.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// The settings that would change it.
    pub fn settings(&self) -> &[Setting] {
        self.advice.as_ref().map_or(&[], |advice| &advice.settings)
    }

    /// The note as a sentence, with each setting as `word` has it.
    pub fn worded(&self, word: fn(&Setting) -> String) -> String {
        let subject = self.subject.as_ref().map_or(String::new(), |subject| format!("{subject}: "));
        let advice = self.advice.as_ref().map_or(String::new(), |advice| advice.worded(word));
        format!("{subject}{}{advice}", self.fact)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Setting::to_string))
    }
}

/// An option of an operation, perhaps with a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, such as `max_states`.
    pub name: &'static str,
    /// The value to give it, or a placeholder in capitals.
    pub value: Option<String>,
}

/// Writes the setting as a keyword argument, such as `max_states=N`.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.value.iter().try_for_each(|value| write!(f, "={value}"))
    }
}

/// What to do about a note or an error: a clause with `{}` in the place of each setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    clause: &'static str,
    settings: Vec<Setting>,
}

impl Advice {
    /// Each setting is a name, and a value unless that is empty.
    pub fn new(clause: &'static str, settings: &[(&'static str, &str)]) -> Self {
        let setting = |&(name, value): &(&'static str, &str)| Setting {
            name,
            value: (!value.is_empty()).then(|| value.into()),
        };
        Self { clause, settings: settings.iter().map(setting).collect() }
    }

    /// That a setting had no effect.
    pub fn unused(name: &'static str) -> Self {
        Self::new("{} was not used", &[(name, "")])
    }

    /// What follows the fact. Advice that is whole sentences gets a line of its own.
    pub(super) fn worded(&self, word: fn(&Setting) -> String) -> String {
        let lead = String::from(if self.clause.ends_with('.') { "\n" } else { "; " });
        let words = self.settings.iter().map(word).chain([String::new()]);
        self.clause.split("{}").zip(words).fold(lead, |all, (text, word)| all + text + &word)
    }
}
