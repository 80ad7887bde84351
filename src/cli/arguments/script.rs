//! The flags of a grammar.

use std::path::{Path, PathBuf};

use wmta::Context;
use wmta::formats::SemiringName;
use wmta::grammar::Dialect;
use wmta::runtime::{Rules, Script, ScriptOptions};

use super::rules::ConflictArgs;
use crate::cli::terminal::{Failure, Outcome, input, noting};

#[derive(clap::Args)]
#[command(next_help_heading = "Grammars")]
pub struct ScriptArgs {
    /// wmta; or foma or hfst, to follow that tool where the three differ [default: wmta]
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,
    /// Take this definition, and not the top of the stack
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
    /// Keep a tape for each stage of the outermost .o. chain, through definitions; with --rules, the lexical form
    #[arg(long)]
    pub keep_stages: bool,
    /// Let a script write the files that it names
    #[arg(long)]
    allow_writes: bool,
    /// Compose the lexicon with these two-level rules: twolc source, or an archive of compiled rules
    #[arg(long, value_name = "FILE")]
    pub rules: Option<PathBuf>,
    #[command(flatten)]
    on_conflict: ConflictArgs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Script,
    Rules,
    Table,
    Machine,
}

impl Source {
    pub fn of(path: &Path) -> Self {
        if Rules::is_in_file(path) {
            Self::Rules
        } else if Script::is_in_file(path) {
            Self::Script
        } else {
            Self::Machine
        }
    }
}

impl ScriptArgs {
    pub fn get(&self, semiring: SemiringName, encoding: Option<&str>) -> ScriptOptions {
        let mut options = ScriptOptions::default();
        (options.semiring, options.dialect) = (semiring, self.dialect.unwrap_or_default());
        (options.name, options.encoding) = (self.name.clone(), encoding.map(String::from));
        (options.resolve, options.conflicts) =
            (self.on_conflict.resolve, self.on_conflict.conflicts);
        options.allow_writes = self.allow_writes;
        options
    }

    /// Refuses a flag that has no meaning for such a source.
    pub fn check(&self, source: Source) -> Outcome {
        let (is_script, has_rules) =
            (source == Source::Script, source == Source::Rules || self.rules.is_some());
        let flags = [
            ("--dialect", self.dialect.is_some() && !has_rules && !is_script, "a grammar"),
            ("--name", self.name.is_some() && !is_script, "a script"),
            (
                "--keep-stages",
                self.keep_stages && self.rules.is_none() && !is_script,
                "a script, or for --rules",
            ),
            ("--allow-writes", self.allow_writes && !is_script, "a script"),
            ("--resolve", self.on_conflict.resolve && !has_rules, "two-level rules"),
            ("--conflicts", self.on_conflict.conflicts && !has_rules, "two-level rules"),
            ("--rules", self.rules.is_some() && source == Source::Rules, "a lexicon"),
        ];
        let what = match source {
            Source::Script => "a script or a lexicon without --rules",
            Source::Rules => "a file of rules",
            Source::Table => "--table",
            Source::Machine => "a machine",
        };
        match flags.into_iter().find(|&(_, is_misplaced, _)| is_misplaced) {
            Some((flag, _, meant)) => {
                Err(Failure::Usage(format!("{flag} is for {meant}, not for {what}")))
            }
            None => Ok(()),
        }
    }
}

pub fn read_script(path: &Path, options: &ScriptOptions, context: &mut Context) -> Outcome<Script> {
    let mut file = input::open(path)?;
    noting(context, |context| Script::read(&mut file, &input::name(path), options, context))
}
