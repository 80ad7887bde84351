//! The flags that say what a file does not say about itself.

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use wmta::formats::{self, ReadOptions, SemiringName};
use wmta::runtime::Answer;
use wmta::{Context, Error, Machine, Operation, SymbolTable};

use crate::terminal::{Failure, Outcome, input, noting, progress};

#[derive(clap::Args)]
#[command(next_help_heading = "For files that do not say it themselves")]
pub struct ReadArgs {
    /// The number of label columns in AT&T text
    #[arg(long, value_name = "N")]
    tapes: Option<usize>,
    /// boolean, natural, real, tropical or log [default: tropical]
    #[arg(long, value_name = "S")]
    semiring: Option<SemiringName>,
    /// The one name that is ε in AT&T text
    #[arg(long, value_name = "NAME")]
    epsilon: Option<String>,
    /// Whether the labels of AT&T text are symbols, or ids with 0 for ε
    #[arg(long, value_parser = ["names", "ids"])]
    labels: Option<String>,
    /// Names for bare ids: a name and an id on each line
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// The same, for the first tape
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// The same, for the other tapes
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Which machine to take from a file that has several, counting from 1
    #[arg(long, value_name = "N")]
    part: Option<NonZeroUsize>,
    /// The encoding of a text, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl ReadArgs {
    /// Reads the operands, and runs the operation on them.
    pub fn answer<T: TryFrom<Answer, Error = Error>>(
        &self,
        operation: &Operation,
        operands: &[PathBuf],
        context: &mut Context,
    ) -> Outcome<T> {
        let machines = self.machines(operands)?;
        progress::begin("working", None);
        noting(context, |context| {
            operation.run(&machines.iter().collect::<Vec<_>>(), context)?.try_into()
        })
    }

    pub fn machine(&self, path: &Path) -> Outcome<Machine> {
        read(path, &self.options()?)
    }

    fn machines(&self, paths: &[PathBuf]) -> Outcome<Vec<Machine>> {
        if paths.iter().filter(|path| input::is_standard_input(path)).count() > 1 {
            return Err(Failure::Usage(
                "standard input holds one machine, so - can stand only once".into(),
            ));
        }
        let (options, mut machines) = (self.options()?, Vec::<Machine>::new());
        for (place, path) in paths.iter().enumerate() {
            // A path that is named twice is read once, so that its indexes serve both.
            machines.push(match paths[..place].iter().position(|earlier| earlier == path) {
                Some(earlier) => machines[earlier].clone(),
                None => read(path, &options)?,
            });
        }
        Ok(machines)
    }

    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    pub fn options(&self) -> Outcome<ReadOptions> {
        let labels = self
            .labels
            .as_deref()
            .map(|kind| if kind == "ids" { formats::Labels::Ids } else { formats::Labels::Names });
        let table = |path: &Option<PathBuf>| path.as_deref().map(read_symbols).transpose();
        Ok(ReadOptions::new()
            .with(self.tapes, ReadOptions::tapes)
            .with(self.semiring, ReadOptions::semiring)
            .with(self.epsilon.as_deref(), ReadOptions::epsilon)
            .with(labels, ReadOptions::labels)
            .with(table(&self.symbols)?, ReadOptions::symbols)
            .with(table(&self.isymbols)?, ReadOptions::input_symbols)
            .with(table(&self.osymbols)?, ReadOptions::output_symbols)
            .with(self.part.map(NonZeroUsize::get), ReadOptions::part)
            .with(self.encoding(), ReadOptions::encoding))
    }
}

fn read(path: &Path, options: &ReadOptions) -> Outcome<Machine> {
    let mut file = input::open(path)?;
    noting(&mut Context::new(), |context| {
        Machine::read(&mut file, &input::name(path), options, context)
    })
}

fn read_symbols(path: &Path) -> Outcome<SymbolTable> {
    let table = File::open(path).map_err(Into::into).and_then(formats::read_symbols);
    table.map_err(|error| Failure::from(error).about(path.display()))
}

/// Applies a builder's method if its flag was given.
pub trait With: Sized {
    fn with<T>(self, value: Option<T>, set: fn(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> With for Builder {}
