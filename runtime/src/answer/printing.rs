//! Printing a tuple, for people or as JSON.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::Arc;

use serde_json::{Value, json};
use wmta_core::internal::Printer;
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
    /// Appends what follows an input's outputs, of which it may have none. It is not for JSON.
    pub(crate) fn push_end(self, input: &str, has_outputs: bool, lines: &mut String) {
        match self {
            _ if has_outputs => {}
            Self::Hfst => lines.extend([input, "\t", input, "+?\tinf\n"]),
            Self::Flookup => lines.extend([input, "\t+?\n"]),
            _ => lines.extend([input, "\t(none)\n"]),
        }
        lines.extend(self.is_of_a_peer().then_some('\n'));
    }

    /// Appends what follows the tapes on a line.
    #[inline]
    pub(crate) fn push_weight(self, weight: Weight, line: &mut String) {
        // Formatting a number takes as long as looking a word up, and most weights are zero.
        match self {
            Self::Flookup => {}
            Self::Hfst if weight.cost() == 0.0 => line.push_str("\t0.000000"),
            Self::Hfst => _ = write!(line, "\t{:.6}", weight.cost()),
            _ if weight.value() == 0.0 => line.push('0'),
            _ => _ = write!(line, "{weight}"),
        }
        line.push('\n');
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
        let mut line = String::with_capacity(128);
        line.extend(input.into_iter().flat_map(|input| [input, "\t"]));
        self.push_tapes(|tape| tuple.symbols(tape), style, &mut line);
        style.push_weight(tuple.weight(), &mut line);
        output.write_all(line.as_bytes())
    }

    /// Appends the string of each tape, up to the weight. It is not for JSON.
    #[inline]
    pub(crate) fn push_tapes<'a, I: Iterator<Item = Symbol<'a>> + Clone>(
        &self,
        symbols: impl Fn(usize) -> I,
        style: Style,
        line: &mut String,
    ) {
        for (tape, printer) in self.0.iter().enumerate() {
            if style.is_of_a_peer() {
                line.extend((tape > 0).then_some('\t'));
                printer.push_unescaped(symbols(tape), line);
            } else {
                printer.push_field(symbols(tape), line);
                line.push('\t');
            }
        }
    }

    /// The strings as plain text, with tabs between them and `?` for an unknown symbol.
    pub(crate) fn like_flookup(&self, tuple: &Tuple<Weight>) -> String {
        let mut text = String::new();
        self.push_tapes(|tape| tuple.symbols(tape), Style::Flookup, &mut text);
        text
    }
}

pub(super) fn as_json(symbol: Symbol<'_>) -> Value {
    match symbol {
        Symbol::Known(name) => name.into(),
        Symbol::Unknown(number) => json!({ "unknown": number }),
    }
}
