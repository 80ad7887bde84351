use std::io::Read;
use std::path::PathBuf;

use wmta::formats::{ReadOptions, SemiringName, TableOptions};
use wmta::runtime::{Rules, Script, ScriptOptions};
use wmta::{Context, Machine};
use wmta_core::formats::{Lines, begins_a_machine};

use crate::cli::arguments::{
    LimitArgs, OutputArgs, RowArgs, ScriptArgs, Source, TextArgs, read_rules,
};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, progress};

/// Make a machine from an expression, a foma script, a lexc lexicon, two-level rules or a table
///
/// Expressions are in the Xerox notation of foma and HFST, with tuples of any width. In a table,
/// a row is a tuple, a column a tape, and a character a symbol.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta compile -e '{cat}:{chat} (\"+Pl\":s)' -o nouns.txt\n  wmta compile english.foma --dialect foma -o english.wmta\n  wmta compile english.lexc --rules english.twol -o generator.hfst\n  wmta compile --table lexicon.csv --weighted -o lexicon.wmta"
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
        let settings = self.script.get(self.semiring, self.encoding.as_deref());
        let context = &mut self.text.set(self.limits.context());
        if let Some(path) = &self.table {
            self.script.check(Source::Table)?;
            let (mut table, options) = (input::open(path)?, self.table_options()?);
            progress::begin("compiling", None);
            let name = input::name(path);
            let machine = noting(context, |it| {
                Machine::read_table(&mut table, &name, self.semiring, &options, it)
            })?;
            return self.output.write(&self.under_rules(machine, &settings, context)?);
        }
        let mut bytes = Vec::new();
        if let Some(path) = &self.file {
            input::open(path)?
                .read_to_end(&mut bytes)
                .map_err(|it| Failure::from(it).about(input::name(path)))?;
        }
        progress::begin("compiling", None);
        let machine = match self.file.as_ref().map(|path| (path, input::name(path))) {
            Some((path, name)) if Rules::is_source(path, &bytes) => {
                self.script.check(Source::Rules)?;
                let rules =
                    noting(context, |it| Rules::read(&mut &bytes[..], &name, &settings, it))?;
                if self.text.tokens.is_empty() {
                    return self.output.write_rules(&rules, context);
                } else if self.output.format().is_archive() {
                    return Err(Failure::Usage(
                        "--tokens is for a machine, not for an archive of rules".into(),
                    ));
                }
                noting(context, |it| rules.machine(it))?
            }
            Some((_, name)) if self.script.rules.is_some() && begins_a_machine(&bytes) => {
                self.script.check(Source::Machine)?;
                let options = ReadOptions::new().semiring(self.semiring);
                noting(context, |it| Machine::read(&mut &bytes[..], &name, &options, it))?
            }
            file => self.of_script(file.map(|(_, name)| (name, &bytes[..])), &settings, context)?,
        };
        let machine = self.under_rules(machine, &settings, context)?;
        self.output.write(&noting(context, |it| machine.with_tokens(&self.text.tokens, it))?)
    }

    /// The machine of a file with its name, or else of the expression.
    fn of_script(
        &self,
        file: Option<(String, &[u8])>,
        settings: &ScriptOptions,
        context: &mut Context,
    ) -> Outcome<Machine> {
        self.script.check(Source::Script)?;
        let has_rules = self.script.rules.is_some();
        if self.encoding.is_some()
            && !has_rules
            && self.expression.as_ref().is_some_and(|it| !it.contains('@'))
        {
            note("no file is read; --encoding was not used");
        }
        noting(context, |context| {
            let mut script = match file {
                Some((name, mut bytes)) => Script::read(&mut bytes, &name, settings, context)?,
                None => Script::compile(
                    self.expression.as_deref().unwrap_or_default(),
                    settings,
                    context,
                )?,
            };
            let build = if self.script.keep_stages && !has_rules {
                Script::stages
            } else {
                Script::machine
            };
            build(&mut script, context)
        })
    }

    fn under_rules(
        &self,
        lexicon: Machine,
        settings: &ScriptOptions,
        context: &mut Context,
    ) -> Outcome<Machine> {
        let Some(path) = &self.script.rules else { return Ok(lexicon) };
        let rules = read_rules(path, settings, context)?;
        progress::begin("composing", None);
        noting(context, |context| rules.analyser(&lexicon, self.script.keep_stages, context))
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
