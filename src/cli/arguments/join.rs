//! The flags of a join.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use wmta::runtime::{Batch, JoinOptions, Lookup, Style};
use wmta::{Context, Operation};

use super::count::at_least_one;
use super::reading::ReadArgs;
use super::text::TextArgs;
use super::verdict::VerdictArgs;
use crate::cli::terminal::batch::answer_lines;
use crate::cli::terminal::{Failure, Outcome, input, noting, print, progress};

#[derive(clap::Args)]
pub struct JoinArgs {
    /// Fix the string of a name; the text is cut as its tapes say
    #[arg(long = "where", value_name = "NAME=TEXT")]
    given: Vec<Given>,
    #[command(flatten)]
    verdict: VerdictArgs,
    #[command(flatten)]
    pub text: TextArgs,
}

#[derive(Clone)]
struct Given(String, String);

impl FromStr for Given {
    type Err = &'static str;

    fn from_str(argument: &str) -> Result<Self, Self::Err> {
        let (name, text) =
            argument.split_once('=').ok_or("write a name and its text, as in x=cat")?;
        Ok(Self(name.trim().into(), text.into()))
    }
}

impl JoinArgs {
    /// A flag that was given, and has no meaning without a pattern.
    pub fn flag_of_a_join(&self) -> Option<&'static str> {
        let Self { given, verdict, .. } = self;
        let flags = [
            ("--where", !given.is_empty()),
            ("--max-delay", verdict.max_delay.is_some()),
            ("--allow-partial", verdict.allow_partial),
        ];
        flags.into_iter().find(|flag| flag.1).map(|flag| flag.0)
    }

    pub fn get(&self, pattern: &str) -> JoinOptions {
        JoinOptions::default()
            .pattern(pattern.into())
            .given(self.given.iter().cloned().map(|Given(name, text)| (name, text)).collect())
            .tokens(self.text.tokens.clone())
            .max_delay(self.verdict.max_delay)
            .allow_partial(self.verdict.allow_partial)
    }
}

/// A join in place of the composition of a command's machines.
#[derive(clap::Args)]
#[command(next_help_heading = "For a join")]
pub struct OptionalJoinArgs {
    /// Join the machines by this pattern, as `wmta join` does, without building the result
    #[arg(long = "join", value_name = "PATTERN")]
    pattern: Option<String>,
    /// Answer each line of standard input, which has a text for each of these names, with tabs between
    #[arg(long = "given", value_name = "NAMES", value_delimiter = ',')]
    pub rows: Vec<String>,
    #[command(flatten)]
    pub join: JoinArgs,
}

impl OptionalJoinArgs {
    /// Answers the lines of standard input with a search of the join.
    pub fn answer_rows(
        &self,
        search: &Operation,
        (paths, reading): (&[PathBuf], &ReadArgs),
        style: Style,
        context: &mut Context,
    ) -> Outcome {
        if paths.iter().any(|path| input::is_standard_input(path)) {
            return Err(Failure::Usage(
                "with --given, standard input holds the rows, so give the machines as files".into(),
            ));
        }
        let (operands, names) = (
            reading.operands(paths, context)?,
            Vec::from_iter(self.rows.iter().map(|it| it.trim().into())),
        );
        let lookup =
            noting(context, |context| Lookup::of_join_on(search, &operands, &names, context))?;
        progress::begin("searching", None);
        let (mut batch, advice) =
            (Batch::new(lookup, style), "give the texts of --given there, a row on each line");
        print(|output| {
            answer_lines(&mut batch, Some(advice), output).map_err(|it| it.about("standard input"))
        })
    }

    pub fn get(&self) -> Outcome<Option<JoinOptions>> {
        let flags = [
            ("--given", !self.rows.is_empty()),
            ("--tokens", !self.join.text.tokens.is_empty()),
            ("--no-normalize", self.join.text.no_normalize),
        ];
        let flag =
            self.join.flag_of_a_join().or(flags.iter().find(|flag| flag.1).map(|flag| flag.0));
        match (&self.pattern, flag) {
            (None, Some(flag)) => {
                Err(Failure::Usage(format!("{flag} is for a join; give --join PATTERN")))
            }
            (pattern, _) => Ok(pattern.as_deref().map(|pattern| self.join.get(pattern))),
        }
    }
}

#[derive(clap::Args)]
pub struct BeamArgs {
    /// Search inexactly: drop a path that costs B more than the best that has come as far
    #[arg(long, value_name = "B", value_parser = cost)]
    pub beam: Option<f64>,
    /// Search inexactly: keep only the N best states at each position
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    max_active: Option<NonZeroUsize>,
}

impl BeamArgs {
    pub fn max_active(&self) -> Option<usize> {
        self.max_active.map(NonZeroUsize::get)
    }
}

fn cost(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&cost| cost >= 0.0).ok_or("a beam is a cost of 0 or more")
}
