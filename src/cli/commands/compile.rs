use std::path::PathBuf;

use wmta::Machine;
use wmta::formats::{SemiringName, TableOptions};
use wmta::runtime::{Rules, Script};
use wmta_core::formats::Lines;

use crate::cli::arguments::{
    LimitArgs, OutputArgs, RowArgs, ScriptArgs, Source, TextArgs, read_rules,
};
use crate::cli::terminal::{Outcome, input, note, noting, progress};

/// Make a machine from an expression, a foma script, a lexc lexicon, two-level rules or a table
///
/// Expressions are in the Xerox notation of foma and HFST, with tuples of any width. In a table,
/// a row is a tuple, a column a tape, and a character a symbol.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta compile -e '{cat}:{chat} (\"+Pl\":s)' -o nouns.txt\n  wmta compile english.foma --dialect foma -o english.wmta\n  wmta compile english.lexc --rules english.twol -o english.hfstol\n  wmta compile --table lexicon.csv --weighted -o lexicon.wmta"
)]
#[command(group = clap::ArgGroup::new("source").required(true))]
pub struct Compile {
    /// A file with a script, a lexicon, two-level rules or an expression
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
        let (settings, context) = (
            self.script.get(self.semiring, self.encoding.as_deref()),
            &mut self.text.set(self.limits.context()),
        );
        if let Some(path) = self.file.as_ref().filter(|path| Rules::is_in_file(path)) {
            self.script.check(Source::Rules)?;
            let rules = read_rules(path, &settings, context)?;
            return match &self.text.tokens[..] {
                [] => self.output.write_rules(&rules, context),
                tokens => self
                    .output
                    .write(&noting(context, |it| rules.machine(it)?.with_tokens(tokens, it))?),
            };
        }
        self.script.check(if self.table.is_some() { Source::Table } else { Source::Script })?;
        let rules = self
            .script
            .rules
            .as_ref()
            .map(|path| read_rules(path, &settings, context))
            .transpose()?;
        let mut file = self
            .table
            .as_ref()
            .or(self.file.as_ref())
            .map(|path| Outcome::Ok((input::open(path)?, input::name(path))))
            .transpose()?;
        if self.encoding.is_some()
            && rules.is_none()
            && self.expression.as_ref().is_some_and(|it| !it.contains('@'))
        {
            note("no file is read; --encoding was not used");
        }
        let options = self.table_options()?;
        progress::begin("compiling", None);
        let keeps_stages = self.script.keep_stages;
        let machine = noting(context, |context| {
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
            let build =
                if keeps_stages && rules.is_none() { Script::stages } else { Script::machine };
            build(&mut script, context)
        })?;
        let tokens = if self.table.is_some() { &[] } else { &self.text.tokens[..] };
        let machine = noting(context, |context| {
            let whole = rules
                .iter()
                .try_fold(machine, |it, rules| rules.analyser(&it, keeps_stages, context))?;
            if tokens.is_empty() { Ok(whole) } else { whole.with_tokens(tokens, context) }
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
