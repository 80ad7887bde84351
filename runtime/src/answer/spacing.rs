//! Printing a tuple, for people or as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};
use wmta_core::formats::escape;
use wmta_core::internal::{CodeUnit, Flag, byte_named, is_reserved, text_of};
use wmta_core::{Alphabet, Symbol, Tuple, Wmta};

use crate::weight::{BuiltIn, Weight};

/// How a tuple is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A line for each tuple: its tapes and then its weight, with tabs between. Symbols are spelt as
    /// in wmta text, and parted by spaces unless all of the tape's are single characters. A tape
    /// of bytes or code points is shown as its text, in which a space is a space.
    #[default]
    Plain,
    /// A line such as `{"tapes":[["a",{"unknown":null}],[]],"weight":1.5}` for each tuple.
    Json,
    /// As foma's flookup prints: the symbols run together, and no weight. An input without output
    /// gets `+?`, and an empty line follows each input.
    Flookup,
}

/// How the symbols of each tape are set side by side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spacing(Vec<Layout>);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Spaced,
    Joined,
    Text,
}

impl Layout {
    /// `seen` has the names that are known to be on the tape.
    fn of<N: AsRef<str>>(alphabet: &Alphabet, mut seen: impl Iterator<Item = N>) -> Self {
        let Some(table) = alphabet.table() else { return Self::Spaced };
        let names = || table.iter().map(|(_, name)| name);
        // An open machine has one table for all tapes, so that does not tell what is on each.
        let has_long_names = match alphabet.is_open() {
            true => seen.any(|name| is_long(name.as_ref())),
            false => names().any(is_long),
        };
        match has_long_names {
            _ if CodeUnit::of(table).is_some() => Self::Text,
            true => Self::Spaced,
            false if names().any(|name| byte_named(name).is_some()) => Self::Text,
            false => Self::Joined,
        }
    }
}

fn is_long(name: &str) -> bool {
    name.chars().nth(1).is_some()
        && !is_reserved(name)
        && Flag::parse(name).is_none()
        && byte_named(name).is_none()
}

impl Spacing {
    pub fn of<W: BuiltIn>(machine: &Wmta<W>, tapes: impl Iterator<Item = usize>) -> Self {
        let layout = |tape: usize| {
            let alphabet = &machine.alphabets()[tape];
            let labels = if alphabet.is_open() { machine.labels_on(tape) } else { &[] };
            Layout::of(alphabet, labels.iter().map(|&label| alphabet.name(label)))
        };
        Self(tapes.map(layout).collect())
    }

    /// The same for a lazy machine, of which only these tuples have been seen.
    pub fn of_lazy<W: BuiltIn>(alphabets: &[Alphabet], tuples: &[Tuple<W>]) -> Self {
        let layout = |(tape, alphabet): (usize, &Alphabet)| {
            Layout::of(alphabet, tuples.iter().flat_map(|tuple| &tuple.strings()[tape]))
        };
        Self(alphabets.iter().enumerate().map(layout).collect())
    }

    pub fn spaced(tapes: usize) -> Self {
        Self(vec![Layout::Spaced; tapes])
    }

    /// Whether no tape has bytes, which must be put together.
    pub fn has_plain_names(&self) -> bool {
        !self.0.contains(&Layout::Text)
    }

    pub fn tapes(&self) -> usize {
        self.0.len()
    }

    pub fn write_line(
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
        if style == Style::Flookup {
            let strings: Vec<String> =
                (0..tuple.tapes()).map(|tape| run_together(tuple, tape)).collect();
            return writeln!(output, "{}", strings.join("\t"));
        }
        for (tape, &layout) in self.0.iter().enumerate() {
            let field = match layout {
                Layout::Text if !tuple.has_unknown_symbols() => {
                    let text = text_of(tuple.strings()[tape].iter().map(String::as_str));
                    let words = text.split(' ').map(|word| {
                        if word.is_empty() && !text.is_empty() { word.into() } else { escape(word) }
                    });
                    words.collect::<Vec<_>>().join(" ")
                }
                _ => spelt(tuple.symbols(tape), layout == Layout::Spaced),
            };
            write!(output, "{field}\t")?;
        }
        writeln!(output, "{}", tuple.weight())
    }
}

/// The string on a tape as plain text, with `?` for an unknown symbol.
pub(super) fn run_together(tuple: &Tuple<Weight>, tape: usize) -> String {
    text_of(
        tuple.symbols(tape).map(|symbol| if let Symbol::Known(name) = symbol { name } else { "?" }),
    )
}

pub(super) fn as_json(symbol: Symbol<'_>) -> Value {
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
