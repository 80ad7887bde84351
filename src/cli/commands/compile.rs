use std::path::{Path, PathBuf};

use wmta::formats::{self, SemiringName, TableOptions};
use wmta::{Wmta, expression};
use wmta_core::formats::Lines;

use crate::failure::{Failure, Outcome, note};
use crate::input::{self, Weight};
use crate::limits::LimitArgs;
use crate::output::OutputArgs;
use crate::reading::With;

/// Make a machine from an expression, a script or a table
///
/// Expressions are in the Xerox notation of foma and HFST, with tuples of any width. In a table,
/// a row is a tuple, a column a tape, and a character a symbol.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta compile -e '{cat}:{chat} (\"+Pl\":s)' -o nouns.txt\n  wmta compile --table lexicon.csv --weighted -o lexicon.wmta"
)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Compile {
    /// A file with a script or an expression
    #[arg(group = "source")]
    file: Option<PathBuf>,
    /// The expression itself
    #[arg(short, long, value_name = "EXPR", group = "source", allow_hyphen_values = true)]
    expression: Option<String>,
    /// A TSV or CSV file
    #[arg(long, value_name = "FILE", group = "source")]
    table: Option<PathBuf>,
    /// boolean, natural, real, tropical or log
    #[arg(long, value_name = "S", default_value = "tropical")]
    semiring: SemiringName,
    /// The encoding of the file, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    layout: TableArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
#[group(conflicts_with_all = ["file", "expression"])]
struct TableArgs {
    /// The last column is the weight
    #[arg(long)]
    weighted: bool,
    /// The first row is a header; the same as --skip 1
    #[arg(long, conflicts_with = "skip")]
    header: bool,
    /// Leave out this many rows at the top, not counting empty ones
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
    /// The character between cells, or `tab` [default: found from the content]
    #[arg(long, value_name = "C", value_parser = parse_separator)]
    separator: Option<u8>,
    /// The decimal mark of the weights [default: found from the content]
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// Quotes, and blanks at the ends of a cell, are symbols like any other
    #[arg(long)]
    verbatim: bool,
}

fn parse_separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] => Ok(byte),
        _ => Err("write one ASCII character, or `tab`"),
    }
}

impl Compile {
    pub fn run(&self) -> Outcome {
        wmta_core::for_semiring!(self.semiring, W => {
            let machine = self.make::<W>()?;
            self.limits.get().check(&machine)?;
            if machine.final_states().next().is_none() {
                note("the result is empty");
            }
            self.output.write(&machine)
        })
    }

    fn make<W: Weight>(&self) -> Outcome<Wmta<W>> {
        let compile = |source: &str| Ok(expression::compile(source, self.limits.get())?);
        match (&self.table, &self.file) {
            (Some(table), _) => {
                input::load(table, |input| formats::read_table(input, &self.table_options()))
            }
            (_, Some(file)) => self
                .script(file)
                .and_then(|script| compile(&script))
                .map_err(|failure: Failure| failure.about(input::name(file))),
            _ => compile(self.expression.as_deref().unwrap_or_default()),
        }
    }

    /// Nearly any text is an expression, so one that is more likely something else is pointed out.
    fn script(&self, path: &Path) -> Outcome<String> {
        let text = Lines::encoded(input::open(path)?, self.encoding.as_deref())?.into_text()?;
        let is_table =
            path.extension().is_some_and(|extension| extension == "csv" || extension == "tsv");
        if text.trim_start().starts_with("# wmta tapes=") {
            return Err(Failure::Input(
                "this is a machine already; `wmta convert` changes its format".into(),
            ));
        } else if is_table
            || (text.trim().lines().count() > 1 && !text.contains([';', '|', '[', '{', ':']))
        {
            note(format_args!(
                "{}: read as one expression; a word list or a table needs --table, and a machine `wmta convert`",
                input::name(path)
            ));
        }
        Ok(text)
    }

    fn table_options(&self) -> TableOptions {
        let TableArgs { weighted, header, skip, separator, ref decimal, verbatim } = self.layout;
        TableOptions::new()
            .weighted(weighted)
            .verbatim(verbatim)
            .with(skip.or(header.then_some(1)), TableOptions::skip)
            .with(separator, TableOptions::separator)
            .with(decimal.as_ref().map(|mark| mark == "comma"), TableOptions::decimal_comma)
            .with(self.encoding.as_deref(), TableOptions::encoding)
    }
}
