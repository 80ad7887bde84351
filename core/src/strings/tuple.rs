use std::fmt;

use crate::Result;
use crate::diagnostics::{check_equal_tapes, check_tape, check_weight, excerpt};
use crate::semiring::Semiring;

/// A weighted tuple of strings, with one string of symbol names for each tape.
///
/// Kempe, Guingne and Nicart (2004), sections 3 and 4.1.
///
/// # Examples
/// ```
/// use wmta_core::{Tuple, semiring::Natural};
///
/// let stem = Tuple::from_chars(["cat", "chat"], Natural::new(2));
/// let plural = Tuple::new([["+Pl"], ["s"]], Natural::new(3));
/// assert_eq!(stem.concat(&plural)?.to_string(), "⟨c a t +Pl, chats⟩ 6");
/// assert_eq!(stem.pair(&plural)?.project(&[3, 1])?.to_string(), "⟨s, chat⟩ 6");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Tuple<W> {
    strings: Vec<Vec<String>>,
    weight: W,
}

impl<W: Semiring> Tuple<W> {
    /// The tuple with these strings of symbol names. An empty name is ε, and is left out.
    pub fn new<S>(strings: impl IntoIterator<Item = S>, weight: W) -> Self
    where
        S: IntoIterator<Item: Into<String>>,
    {
        let symbols = |string: S| {
            string.into_iter().map(Into::into).filter(|name| !name.is_empty()).collect()
        };
        Self { strings: strings.into_iter().map(symbols).collect(), weight }
    }

    /// The tuple in which each character of these texts is a symbol.
    pub fn from_chars(texts: impl IntoIterator<Item: AsRef<str>>, weight: W) -> Self {
        let strings =
            texts.into_iter().map(|text| text.as_ref().chars().map(String::from).collect());
        Self { strings: strings.collect(), weight }
    }

    /// The number of tapes.
    pub fn tapes(&self) -> usize {
        self.strings.len()
    }

    /// The symbol names of each tape.
    pub fn strings(&self) -> &[Vec<String>] {
        &self.strings
    }

    /// The weight.
    pub fn weight(&self) -> W {
        self.weight
    }

    /// The tuple with this one's tapes and then the other's, and the ⊗ of their weights.
    ///
    /// # Errors
    /// If the weight overflows.
    pub fn pair(&self, other: &Self) -> Result<Self> {
        let strings = [self.strings(), other.strings()].concat();
        Ok(Self { strings, weight: check_weight(self.weight * other.weight)? })
    }

    /// The tuple with the other's strings after this one's, tape by tape, and the ⊗ of their weights.
    ///
    /// # Errors
    /// If the numbers of tapes differ, or the weight overflows.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        check_equal_tapes(self.tapes(), other.tapes())?;
        let strings =
            self.strings.iter().zip(&other.strings).map(|(head, tail)| [&head[..], tail].concat());
        Ok(Self { strings: strings.collect(), weight: check_weight(self.weight * other.weight)? })
    }

    /// The tuple with these tapes, in this order. A tape may be named several times.
    ///
    /// # Errors
    /// If a tape does not exist.
    pub fn project(&self, tapes: &[usize]) -> Result<Self> {
        tapes.iter().try_for_each(|&tape| check_tape(tape, self.tapes()))?;
        Ok(Self {
            strings: tapes.iter().map(|&tape| self.strings[tape].clone()).collect(),
            weight: self.weight,
        })
    }
}

/// Writes the strings in angle brackets, and then the weight.
impl<W: fmt::Display> fmt::Display for Tuple<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_strings(f, &self.strings, usize::MAX)?;
        write!(f, " {}", self.weight)
    }
}

/// Writes a tuple of strings for people, with at most `most` symbols of each.
pub(crate) fn write_strings(
    f: &mut fmt::Formatter<'_>,
    strings: &[Vec<String>],
    most: usize,
) -> fmt::Result {
    let show = |string: &Vec<String>| {
        let spaced = string.iter().any(|name| name.chars().nth(1).is_some());
        let mut names: Vec<String> = string.iter().take(most).map(|name| excerpt(name)).collect();
        names.extend((string.len() > most).then(|| "…".into()));
        if names.is_empty() { "ε".into() } else { names.join(if spaced { " " } else { "" }) }
    };
    write!(f, "⟨{}⟩", strings.iter().map(show).collect::<Vec<_>>().join(", "))
}
