//! Printing a tuple, for people or as JSON.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};
use wmta_core::internal::{Printer, text_of};
use wmta_core::{Alphabet, Symbol, Tuple};

use crate::weight::Weight;

/// How a tuple is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A line for each tuple: its tapes and then its weight, with tabs between. Each tape is printed as
    /// its [tokenization](wmta_core::Tokens) says, with the escapes of wmta text.
    #[default]
    Plain,
    /// A line such as `{"tapes":[["a",{"unknown":null}],[]],"weight":1.5}` for each tuple.
    Json,
    /// As foma's flookup prints: the symbols run together, and no weight. An input without output
    /// gets `+?`, and an empty line follows each input.
    Flookup,
    /// As `hfst-lookup` prints: the same with a weight, and an input without output is repeated before `+?`.
    Hfst,
}

impl Style {
    /// The line of an input without output, in the style of another tool.
    pub(crate) fn unknown(self, input: &str) -> [&str; 4] {
        if self == Self::Hfst {
            [input, "\t", input, "+?\tinf\n"]
        } else {
            [input, "\t", "", "+?\n"]
        }
    }

    /// What follows an output there.
    #[inline]
    pub(crate) fn ending(self, weight: Weight) -> Cow<'static, str> {
        match self {
            Self::Hfst if weight.cost() == 0.0 => "\t0.000000\n".into(),
            Self::Hfst => format!("\t{:.6}\n", weight.cost()).into(),
            _ => "\n".into(),
        }
    }

    pub(crate) fn is_of_a_peer(self) -> bool {
        matches!(self, Self::Flookup | Self::Hfst)
    }
}

/// The printer of each tape.
#[derive(Clone, Debug, PartialEq)]
pub struct Printers(Arc<[Printer]>);

impl FromIterator<Printer> for Printers {
    fn from_iter<I: IntoIterator<Item = Printer>>(printers: I) -> Self {
        Self(printers.into_iter().collect())
    }
}

impl Printers {
    /// For a lazy machine, of which only these tuples have been seen.
    pub(crate) fn of_seen<W: Copy>(alphabets: &[Alphabet], tuples: &[Tuple<W>]) -> Self {
        let printer = |(tape, alphabet): (usize, &Alphabet)| {
            let names = tuples.iter().flat_map(|tuple| &tuple.strings()[tape]);
            Printer::of_seen(alphabet, names.map(String::as_str))
        };
        alphabets.iter().enumerate().map(printer).collect()
    }

    pub(crate) fn tapes(&self) -> usize {
        self.0.len()
    }

    /// The text on each tape of a tuple, which a look-up cuts into the same symbols again. An unknown
    /// symbol is its mark.
    pub fn texts<W: Copy>(&self, tuple: &Tuple<W>) -> Vec<String> {
        self.0.iter().zip(0..).map(|(printer, tape)| printer.text(tuple.symbols(tape))).collect()
    }

    pub(crate) fn write_line(
        &self,
        input: Option<&str>,
        tuple: &Tuple<Weight>,
        style: Style,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        if style == Style::Json {
            let input =
                input.map_or(String::new(), |input| format!(r#""input":{},"#, json!(input)));
            let weight = tuple.weight().as_json();
            let tapes: Value = (0..tuple.tapes())
                .map(|tape| tuple.symbols(tape).map(as_json).collect::<Value>())
                .collect();
            return writeln!(output, r#"{{{input}"tapes":{tapes},"weight":{weight}}}"#);
        }
        input.iter().try_for_each(|input| write!(output, "{input}\t"))?;
        if style.is_of_a_peer() {
            return write!(output, "{}{}", self.like_flookup(tuple), style.ending(tuple.weight()));
        }
        for (printer, tape) in self.0.iter().zip(0..) {
            write!(output, "{}\t", printer.field(tuple.symbols(tape)))?;
        }
        writeln!(output, "{}", tuple.weight())
    }

    /// The strings as plain text, with tabs between them and `?` for an unknown symbol.
    pub(crate) fn like_flookup(&self, tuple: &Tuple<Weight>) -> String {
        let text = |(printer, tape): (&Printer, usize)| {
            let names =
                tuple.symbols(tape).map(|it| if let Symbol::Known(name) = it { name } else { "?" });
            if printer.holds_words() { Vec::from_iter(names).join(" ") } else { text_of(names) }
        };
        Vec::from_iter(self.0.iter().zip(0..).map(text)).join("\t")
    }
}

pub(super) fn as_json(symbol: Symbol<'_>) -> Value {
    match symbol {
        Symbol::Known(name) => name.into(),
        Symbol::Unknown(number) => json!({ "unknown": number }),
    }
}
