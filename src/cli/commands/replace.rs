use std::path::PathBuf;
use std::str::FromStr;

use wmta::Operation;
use wmta::runtime::ReplaceOptions;

use crate::cli::arguments::{ReadArgs, ResultArgs};
use crate::cli::terminal::Outcome;

/// Replace symbols by machines
///
/// Each arc that has NAME on a tape, and NAME or ε on the others, stands for the machine in FILE. That
/// may have such arcs too, but none may lead back to it.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta replace model.txt CITY=words.txt --lazy -o whole.txt")]
pub struct Replace {
    /// The machine whose symbols are replaced
    root: PathBuf,
    /// A symbol and its machine
    #[arg(required = true, value_name = "NAME=FILE")]
    parts: Vec<Part>,
    /// Keep one copy of each machine, with flag diacritics that every command follows as far as it needs
    #[arg(long)]
    lazy: bool,
    #[command(flatten)]
    result: ResultArgs,
}

#[derive(Clone)]
struct Part(String, PathBuf);

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(argument: &str) -> Result<Self, Self::Err> {
        let both =
            argument.split_once('=').filter(|(name, file)| !name.is_empty() && !file.is_empty());
        both.map(|(name, file)| Self(name.into(), file.into()))
            .ok_or("write a symbol and a file, as in CITY=cities.txt")
    }
}

impl Replace {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let (names, mut paths): (Vec<_>, Vec<_>) =
            self.parts.iter().cloned().map(|Part(name, path)| (name, path)).unzip();
        paths.insert(0, self.root.clone());
        self.result.make(
            &Operation::Replace(ReplaceOptions::default().names(names).lazy(self.lazy)),
            &paths,
            reading,
        )
    }
}
