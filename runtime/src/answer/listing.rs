//! Tuples, and printing them for people or as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use wmta_core::formats::escape;
use wmta_core::internal::is_reserved;
use wmta_core::{Alphabet, Symbol, Tuple, Wmta};

use crate::weight::{BuiltIn, Weight};

/// Some tuples of a machine, best first. It derefs to a slice of them.
///
/// # Examples
/// ```
/// use wmta_runtime::{Context, Machine, Style};
///
/// let context = &mut Context::new();
/// let plurals = Machine::compile(r#"{cat} "+Pl":s | ?:0::2"#, Default::default(), context)?;
/// let mut lines = Vec::new();
/// plurals.best(Default::default(), context)?.write(Style::Plain, &mut lines)?;
/// assert_eq!(lines, b"c a t +Pl\tcats\t0\n");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    tuples: Vec<Tuple<Weight>>,
    spacing: Spacing,
}

/// How a [`Listing`] is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A line for each tuple: its tapes and then its weight, with tabs between. Symbols are spelt as
    /// in wmta text, and parted by spaces unless all of the tape's are single characters.
    #[default]
    Plain,
    /// A line such as `{"tapes":[["a",{"unknown":null}],[]],"weight":1.5}` for each tuple.
    Json,
}

/// For each tape, whether spaces stand between its symbols.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spacing(Vec<bool>);

impl Spacing {
    /// An open machine has one table for all tapes, so its arcs tell what is on each.
    pub fn of<W: BuiltIn>(machine: &Wmta<W>, tapes: impl Iterator<Item = usize>) -> Self {
        let is_spaced = |tape: usize| match &machine.alphabets()[tape] {
            open if open.is_open() => {
                machine.labels_on(tape).iter().any(|&label| is_long(&open.name(label)))
            }
            closed => has_long_names(closed),
        };
        Self(tapes.map(is_spaced).collect())
    }

    /// The same for a lazy machine, of which only these tuples have been seen.
    pub fn of_lazy<W: BuiltIn>(alphabets: &[Alphabet], tuples: &[Tuple<W>]) -> Self {
        let is_spaced = |(tape, alphabet): (usize, &Alphabet)| match alphabet.is_open() {
            true => {
                tuples.iter().flat_map(|tuple| &tuple.strings()[tape]).any(|name| is_long(name))
            }
            false => has_long_names(alphabet),
        };
        Self(alphabets.iter().enumerate().map(is_spaced).collect())
    }
}

fn has_long_names(alphabet: &Alphabet) -> bool {
    alphabet.table().is_none_or(|table| table.iter().any(|(_, name)| is_long(name)))
}

fn is_long(name: &str) -> bool {
    name.chars().nth(1).is_some() && !is_reserved(name)
}

impl Listing {
    pub(crate) fn new<W: BuiltIn>(tuples: Vec<Tuple<W>>, spacing: Spacing) -> Self {
        Self { tuples: tuples.into_iter().map(erased).collect(), spacing }
    }

    /// The number of tapes, which an empty listing has too.
    pub fn tapes(&self) -> usize {
        self.spacing.0.len()
    }

    /// Prints a line for each tuple.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, style: Style, output: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|tuple| self.write_line(None, tuple, style, output))
    }

    /// Prints the tuples as the outputs of an input, which begins each line. If there is none, one
    /// line says so.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_outputs(
        &self,
        input: &str,
        style: Style,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        match style {
            Style::Json if self.is_empty() => {
                writeln!(output, r#"{{"input":{},"tapes":null}}"#, json!(input))
            }
            _ if self.is_empty() => writeln!(output, "{input}\t(none)"),
            _ => {
                self.iter().try_for_each(|tuple| self.write_line(Some(input), tuple, style, output))
            }
        }
    }

    fn write_line(
        &self,
        input: Option<&str>,
        tuple: &Tuple<Weight>,
        style: Style,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        if style == Style::Json {
            let input =
                input.map_or(String::new(), |input| format!(r#""input":{},"#, json!(input)));
            let weight = match tuple.weight() {
                Weight::Boolean(truth) => truth.to_string(),
                weight => weight.to_string(),
            };
            let tapes: Value = (0..tuple.tapes())
                .map(|tape| tuple.symbols(tape).map(as_json).collect::<Value>())
                .collect();
            return writeln!(output, r#"{{{input}"tapes":{tapes},"weight":{weight}}}"#);
        }
        input.iter().try_for_each(|input| write!(output, "{input}\t"))?;
        for (tape, &is_spaced) in self.spacing.0.iter().enumerate() {
            write!(output, "{}\t", spelt(tuple.symbols(tape), is_spaced))?;
        }
        writeln!(output, "{}", tuple.weight())
    }
}

impl std::ops::Deref for Listing {
    type Target = [Tuple<Weight>];

    fn deref(&self) -> &Self::Target {
        &self.tuples
    }
}

impl From<Listing> for Vec<Tuple<Weight>> {
    fn from(listing: Listing) -> Self {
        listing.tuples
    }
}

pub(crate) fn erased<W: BuiltIn>(tuple: Tuple<W>) -> Tuple<Weight> {
    let weight = tuple.weight().erased();
    tuple.with_weight(weight)
}

fn as_json(symbol: Symbol<'_>) -> Value {
    match symbol {
        Symbol::Known(name) => name.into(),
        Symbol::Unknown(number) => json!({ "unknown": number }),
    }
}

/// Characters are escaped as a run, so that no three of them can be taken for a mark.
pub(crate) fn spelt<'a>(symbols: impl Iterator<Item = Symbol<'a>>, is_spaced: bool) -> String {
    let (mut pieces, mut run) = (Vec::new(), String::new());
    let end_run =
        |run: &mut String| (!run.is_empty()).then(|| escape(&std::mem::take(run)).into_owned());
    for symbol in symbols {
        match symbol {
            Symbol::Known(name) if is_spaced => pieces.push(escape(name).into_owned()),
            Symbol::Known(name) => run.push_str(name),
            mark => pieces.extend(end_run(&mut run).into_iter().chain([mark.to_string()])),
        }
    }
    pieces.extend(end_run(&mut run));
    if pieces.is_empty() {
        escape("").into()
    } else {
        pieces.join(if is_spaced { " " } else { "" })
    }
}
