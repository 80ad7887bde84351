use std::fmt;

use super::unknown::{Symbol, has_mark, is_reserved};
use crate::diagnostics::{check_equal_tapes, check_tape, check_weight, excerpt};
use crate::semiring::Semiring;
use crate::{Alphabet, Error, Label, Result};

/// A weighted tuple of strings, with one string of symbol names for each tape.
///
/// One that an open machine gave may have [unknown symbols](Symbol::Unknown). It then stands for
/// many tuples, each of which has its weight.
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
    /// Whether some names stand for unknown symbols.
    has_unknown: bool,
}

impl<W: Copy> Tuple<W> {
    /// The tuple of these strings of known symbols, none of which is ε.
    #[doc(hidden)]
    pub fn of_names(strings: Vec<Vec<String>>, weight: W) -> Self {
        Self { strings, weight, has_unknown: false }
    }

    /// The number of tapes.
    pub fn tapes(&self) -> usize {
        self.strings.len()
    }

    /// The symbol names of each tape. Where the tuple [has unknown symbols](Self::has_unknown_symbols),
    /// [`symbols`](Self::symbols) tells them apart.
    pub fn strings(&self) -> &[Vec<String>] {
        &self.strings
    }

    /// The weight.
    pub fn weight(&self) -> W {
        self.weight
    }

    /// Whether some of its symbols are unknown ones.
    pub fn has_unknown_symbols(&self) -> bool {
        self.has_unknown
    }

    /// The symbols of a tape: none unless it is a tape of this tuple.
    pub fn symbols(&self, tape: usize) -> impl Iterator<Item = Symbol<'_>> + Clone {
        self.strings.get(tape).into_iter().flatten().map(|name| symbol(name, self.has_unknown))
    }

    /// The same strings with another weight.
    pub fn with_weight<V>(self, weight: V) -> Tuple<V> {
        Tuple { strings: self.strings, weight, has_unknown: self.has_unknown }
    }

    /// The tuple whose names were spelt by an open alphabet. Its unknown symbols are numbered in
    /// the order they come, or lose their numbers if all are on one tape.
    #[doc(hidden)]
    pub fn of_open_machine(mut self) -> Self {
        let tapes = self
            .strings
            .iter()
            .filter(|string| string.iter().any(|name| is_reserved(name)))
            .count();
        let mut met: Vec<String> = Vec::new();
        for name in self.strings.iter_mut().flatten().filter(|name| is_reserved(name)) {
            let place = met.iter().position(|earlier| earlier == name).unwrap_or_else(|| {
                met.push(name.clone());
                met.len() - 1
            });
            *name = Symbol::Unknown((tapes > 1).then_some(place as u16 + 1)).name().into();
        }
        Self { has_unknown: tapes > 0, ..self }
    }

    /// What its unknown symbols exclude is known only to the machine that it came from.
    #[doc(hidden)]
    pub fn check_known(&self) -> Result<()> {
        match self.has_unknown {
            true => Err(Error::Invalid(
                "a tuple with unknown symbols has no meaning apart from its machine".into(),
            )),
            false => Ok(()),
        }
    }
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
        Self { strings: strings.into_iter().map(symbols).collect(), weight, has_unknown: false }
    }

    /// The tuple of these strings of known symbols, each with its alphabet.
    #[doc(hidden)]
    pub fn from_labels<'a>(
        strings: impl IntoIterator<Item = (&'a [Label], &'a Alphabet)>,
        weight: W,
    ) -> Self {
        let spell = |(string, alphabet): (&[Label], &Alphabet)| {
            string.iter().map(|&label| alphabet.name(label).into_owned()).collect()
        };
        Self { strings: strings.into_iter().map(spell).collect(), weight, has_unknown: false }
    }

    /// The tuple in which each character of these texts is a symbol.
    pub fn from_chars(texts: impl IntoIterator<Item: AsRef<str>>, weight: W) -> Self {
        let strings =
            texts.into_iter().map(|text| text.as_ref().chars().map(String::from).collect());
        Self { strings: strings.collect(), weight, has_unknown: false }
    }

    /// The tuple with this one's tapes and then the other's, and the ⊗ of their weights.
    ///
    /// # Errors
    /// If the weight overflows, or either has unknown symbols.
    pub fn pair(&self, other: &Self) -> Result<Self> {
        self.check_known().and(other.check_known())?;
        let strings = [self.strings(), other.strings()].concat();
        Ok(Self { strings, weight: check_weight(self.weight * other.weight)?, has_unknown: false })
    }

    /// The tuple with the other's strings after this one's, tape by tape, and the ⊗ of their weights.
    ///
    /// # Errors
    /// If the numbers of tapes differ, the weight overflows, or either has unknown symbols.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        check_equal_tapes(self.tapes(), other.tapes())?;
        self.check_known().and(other.check_known())?;
        let strings =
            self.strings.iter().zip(&other.strings).map(|(head, tail)| [&head[..], tail].concat());
        Ok(Self {
            strings: strings.collect(),
            weight: check_weight(self.weight * other.weight)?,
            has_unknown: false,
        })
    }

    /// The tuple with these tapes, in this order. A tape may be named several times.
    ///
    /// # Errors
    /// If a tape does not exist, or the tuple has unknown symbols.
    pub fn project(&self, tapes: &[usize]) -> Result<Self> {
        self.check_known()?;
        tapes.iter().try_for_each(|&tape| check_tape(tape, self.tapes()))?;
        Ok(Self {
            strings: tapes.iter().map(|&tape| self.strings[tape].clone()).collect(),
            weight: self.weight,
            has_unknown: false,
        })
    }
}

/// Writes the strings in angle brackets, and then the weight.
impl<W: fmt::Display> fmt::Display for Tuple<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_strings(f, &self.strings, self.has_unknown, usize::MAX)?;
        write!(f, " {}", self.weight)
    }
}

/// Writes a tuple of strings for people, with at most `most` symbols of each. The alternate form has
/// blanks between all symbols.
pub(crate) fn write_strings(
    f: &mut fmt::Formatter<'_>,
    strings: &[Vec<String>],
    is_open: bool,
    most: usize,
) -> fmt::Result {
    let text = |name: &String| match symbol(name, is_open) {
        Symbol::Known(name) if has_mark(name) => format!("\"{}\"", excerpt(name)),
        symbol => excerpt(&symbol.to_string()),
    };
    let show = |string: &Vec<String>| {
        let spaced = f.alternate()
            || string.iter().any(|name| name.chars().nth(1).is_some())
            || has_mark(&string.concat());
        let mut names: Vec<String> = string.iter().take(most).map(text).collect();
        names.extend((string.len() > most).then(|| "…".into()));
        if names.is_empty() { "ε".into() } else { names.join(if spaced { " " } else { "" }) }
    };
    let shown = strings.iter().map(show).collect::<Vec<_>>().join(", ");
    write!(f, "⟨{shown}⟩")
}

fn symbol(name: &str, is_open: bool) -> Symbol<'_> {
    if is_open { Symbol::of_open_name(name) } else { Symbol::Known(name) }
}
