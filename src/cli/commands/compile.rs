use std::path::PathBuf;

use wmta::Machine;
use wmta::formats::{SemiringName, TableOptions};
use wmta::runtime::Script;
use wmta_core::formats::Lines;

use crate::cli::arguments::{LimitArgs, OutputArgs, RowArgs, ScriptArgs, TextArgs};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, progress};

/// Make a machine from an expression, a foma script, a lexc lexicon or a table
///
/// Expressions are in the Xerox notation of foma and HFST, with tuples of any width. In a table,
/// a row is a tuple, a column a tape, and a character a symbol.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta compile -e '{cat}:{chat} (\"+Pl\":s)' -o nouns.txt\n  wmta compile english.foma --dialect foma -o english.wmta\n  wmta compile --table lexicon.csv --weighted -o lexicon.wmta"
)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Compile {
    /// A file with a script, a lexicon or an expression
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
    text: TextArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    script: ScriptArgs,
    #[command(flatten)]
    layout: TableArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
#[group(args = ["multichar", "string_file", "weighted", "header", "skip", "separator", "decimal", "verbatim"], multiple = true, conflicts_with_all = ["file", "expression"])]
struct TableArgs {
    #[command(flatten)]
    rows: RowArgs,
    /// Longer symbols for the columns of characters, with blanks or line ends between
    #[arg(long, value_name = "FILE")]
    multichar: Option<PathBuf>,
    /// A string file of Pynini's: an input, perhaps an output and a weight, and # comments
    #[arg(long, conflicts_with_all = ["weighted", "separator", "decimal", "verbatim"])]
    string_file: bool,
}

impl Compile {
    pub fn run(&self) -> Outcome {
        if let Some(flag) = self.script.given().filter(|_| self.table.is_some()) {
            return Err(Failure::Usage(format!("{flag} is for a grammar, not for --table")));
        }
        let mut file = self
            .table
            .as_ref()
            .or(self.file.as_ref())
            .map(|path| Outcome::Ok((input::open(path)?, input::name(path))))
            .transpose()?;
        if self.encoding.is_some() && self.expression.as_ref().is_some_and(|it| !it.contains('@')) {
            note("no file is read; --encoding was not used");
        }
        let options = self.table_options()?;
        progress::begin("compiling", None);
        let settings = self.script.get(self.semiring, self.encoding.as_deref());
        let machine = noting(&mut self.text.set(self.limits.context()), |context| {
            let mut script = match &mut file {
                Some((table, name)) if self.table.is_some() => {
                    return Machine::read_table(table, name, self.semiring, &options, context);
                }
                Some((script, name)) => Script::read(script, name, &settings, context)?,
                None => Script::compile(
                    self.expression.as_deref().unwrap_or_default(),
                    &settings,
                    context,
                )?,
            };
            let build = if self.script.keep_stages { Script::stages } else { Script::machine };
            build(&mut script, context)?.with_tokens(&self.text.tokens, context)
        })?;
        self.output.write(&machine)
    }

    fn table_options(&self) -> Outcome<TableOptions> {
        let layout = &self.layout;
        let read = |path: &PathBuf| {
            let lines = Lines::encoded(input::open(path)?, self.encoding.as_deref());
            Outcome::Ok(
                lines.and_then(Lines::into_text).map_err(|error| error.about(input::name(path)))?,
            )
        };
        let multichar = layout.multichar.as_ref().map(read).transpose()?.unwrap_or_default();
        Ok(layout
            .rows
            .get(self.encoding.as_deref())
            .string_file(layout.string_file)
            .tokens(&self.text.tokens)
            .multichar_symbols(multichar.split_whitespace()))
    }
}
