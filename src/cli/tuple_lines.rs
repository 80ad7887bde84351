//! Printing tuples, for people or as JSON.

use std::io::Write;

use serde_json::json;
use wmta::semiring::{Boolean, Semiring};
use wmta::{Alphabet, Tuple};
use wmta_core::formats::escape;

use crate::failure::Outcome;
use crate::input::Weight;
use crate::output::print;

#[derive(clap::Args)]
pub struct TupleArgs {
    /// Print a line of JSON for each tuple
    #[arg(long)]
    json: bool,
}

impl TupleArgs {
    /// The printer of tuples over these alphabets.
    pub fn lines<'a>(&self, alphabets: impl IntoIterator<Item = &'a Alphabet>) -> TupleLines {
        let separator = |alphabet: &Alphabet| {
            let has_characters = alphabet.table().is_some_and(|table| {
                table.iter().all(|(_, name)| name.chars().count() == 1 || name.starts_with("@_"))
            });
            if has_characters { "" } else { " " }
        };
        TupleLines { json: self.json, separators: alphabets.into_iter().map(separator).collect() }
    }
}

pub struct TupleLines {
    json: bool,
    /// What stands between the symbols of each tape.
    separators: Vec<&'static str>,
}

impl TupleLines {
    pub fn print<W: Weight>(&self, tuples: &[Tuple<W>]) -> Outcome {
        print(|output| tuples.iter().try_for_each(|tuple| self.write(output, None, tuple)))
    }

    /// Writes a line for each output of an input, or one that says there is none.
    pub fn write_outputs<W: Weight>(
        &self,
        output: &mut dyn Write,
        input: &str,
        tuples: &[Tuple<W>],
    ) -> Outcome {
        match tuples {
            [] if self.json => Ok(writeln!(output, "{}", json!({"input": input, "tapes": null}))?),
            [] => Ok(writeln!(output, "{input}\t(none)")?),
            _ => tuples.iter().try_for_each(|tuple| self.write(output, Some(input), tuple)),
        }
    }

    fn write<W: Weight>(
        &self,
        output: &mut dyn Write,
        input: Option<&str>,
        tuple: &Tuple<W>,
    ) -> Outcome {
        if self.json {
            let input =
                input.map_or(String::new(), |input| format!(r#""input":{},"#, json!(input)));
            let weight =
                if W::NAME == Boolean::NAME { "true".into() } else { tuple.weight().to_string() };
            return Ok(writeln!(
                output,
                r#"{{{input}"tapes":{},"weight":{weight}}}"#,
                json!(tuple.strings())
            )?);
        }
        input.iter().try_for_each(|input| write!(output, "{input}\t"))?;
        for (string, separator) in tuple.strings().iter().zip(&self.separators) {
            let text = match *separator {
                "" => escape(&string.concat()).into_owned(),
                _ if string.is_empty() => escape("").into_owned(),
                _ => string.iter().map(|name| escape(name)).collect::<Vec<_>>().join(separator),
            };
            write!(output, "{text}\t")?;
        }
        Ok(writeln!(output, "{}", tuple.weight())?)
    }
}
