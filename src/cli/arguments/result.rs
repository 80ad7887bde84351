//! Where the machine that a command makes goes.

use std::io::Write;
use std::path::{Path, PathBuf};

use wmta::formats::Format;
use wmta::runtime::Rules;
use wmta::{Context, Machine, Operation};

use super::explain::ExplainArgs;
use super::limits::LimitArgs;
use super::reading::ReadArgs;
use crate::cli::terminal::streams::{IsTerminal, stdout};
use crate::cli::terminal::{Failure, Outcome, note, noting, progress, write_to};

#[derive(clap::Args)]
pub struct ResultArgs {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl ResultArgs {
    /// Reads the operands, runs the operation, and writes its machine.
    pub fn make(&self, operation: &Operation, operands: &[PathBuf], reading: &ReadArgs) -> Outcome {
        self.output.write(&reading.answer(operation, operands, &mut self.limits.context())?)
    }

    /// The same, with the work shown. The steps take the machine's place on standard output.
    pub fn make_explained(
        &self,
        operation: &Operation,
        operands: &[PathBuf],
        reading: &ReadArgs,
        explain: &ExplainArgs,
    ) -> Outcome {
        self.make_in(self.context(), operation, operands, reading, explain)
    }

    pub fn write(&self, machine: &Machine) -> Outcome {
        self.output.write(machine)
    }

    pub fn check_folder(&self) -> Outcome {
        self.output.path().map_or(Ok(()), check_folder)
    }

    pub fn context(&self) -> Context {
        self.limits.context()
    }

    /// [`make_explained`](Self::make_explained) in a context that has further settings.
    pub fn make_in(
        &self,
        context: Context,
        operation: &Operation,
        operands: &[PathBuf],
        reading: &ReadArgs,
        explain: &ExplainArgs,
    ) -> Outcome {
        let machine =
            explain.show(context, |context| reading.answer(operation, operands, context))?;
        if explain.explain && self.output.output.is_none() {
            if self.output.to.is_some() {
                note("with --explain the machine is written only to -o FILE; --to was not used");
            }
            Ok(())
        } else {
            self.output.write(&machine)
        }
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write the machine to this file, whole or not at all, instead of printing it; .gz packs it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the extension .att, .fst, .far, .hfst, .hfstol, .arpa or .wmta, and otherwise text]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
}

/// The same for a command that may make several machines.
#[derive(clap::Args)]
pub struct OutputsArgs {
    /// Write the machine to this file, instead of printing it; give one for each machine that is learnt
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// The format [default: by the extension, and otherwise text]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
}

impl OutputsArgs {
    pub fn for_each(&self, machines: usize) -> Outcome<Vec<OutputArgs>> {
        let Self { outputs, to } = self;
        outputs.iter().try_for_each(|path| check_folder(path))?;
        let files = Vec::from_iter(outputs.iter().map(|path| destination(path)));
        let are_distinct = (1..files.len()).all(|at| !files[..at].contains(&files[at]));
        match machines == outputs.len().max(1) && are_distinct {
            true => Ok((0..machines)
                .map(|at| OutputArgs { output: outputs.get(at).cloned(), to: *to })
                .collect()),
            false => Err(Failure::Usage(format!(
                "give -o with a file of its own for each machine that is learnt, which makes {machines}"
            ))),
        }
    }
}

/// One name for a file that may not exist yet, however its path is spelt.
fn destination(path: &Path) -> PathBuf {
    let in_real_folder = || {
        Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.into())
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum To {
    /// wmta text
    Text,
    /// AT&T text as HFST reads it
    Att,
    /// AT&T text as foma reads it
    Foma,
    /// OpenFst binary
    Openfst,
    /// OpenFst archive
    Far,
    /// HFST binary
    Hfst,
    /// HFST's optimized lookup
    Hfstol,
    /// ARPA, for an n-gram model
    Arpa,
    /// wmta binary
    Wmta,
}

type Writer<'a> = dyn Fn(Format, &mut dyn Write, &mut Context) -> wmta::Result<()> + 'a;

impl OutputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub fn write(&self, machine: &Machine) -> Outcome {
        let path = self.path().filter(|path| path.as_os_str() != "-").unwrap_or(Path::new(""));
        self.write_with(&mut Context::new(), &|format, output, context| {
            machine.write_as(path, format, output, context)
        })
    }

    pub fn write_rules(&self, rules: &Rules, context: &mut Context) -> Outcome {
        self.write_with(context, &|format, output, context| rules.write(format, output, context))
    }

    pub fn format(&self) -> Format {
        match self.to {
            None => self.output.as_deref().map_or(Format::Text, Format::of_path),
            Some(To::Text) => Format::Text,
            Some(To::Att) => Format::Att,
            Some(To::Foma) => Format::Foma,
            Some(To::Openfst) => Format::OpenFst,
            Some(To::Far) => Format::Far,
            Some(To::Hfst) => Format::Hfst,
            Some(To::Hfstol) => Format::HfstLookup,
            Some(To::Arpa) => Format::Arpa,
            Some(To::Wmta) => Format::Binary,
        }
    }

    fn write_with(&self, context: &mut Context, write: &Writer<'_>) -> Outcome {
        let format = self.format();
        if self.output.is_none() && format.is_binary() && stdout().is_terminal() {
            return Err(Failure::Usage(
                "a binary format would garble the terminal; give -o FILE".into(),
            ));
        }
        let belied = self.output.as_deref().and_then(|path| format.note_on_path(path));
        belied.into_iter().for_each(note);
        progress::begin("writing", None);
        write_to(self.output.as_deref(), |output| {
            noting(context, |context| write(format, output, context))
        })
    }
}

/// Training can take long, so a file that cannot be written should not come as a surprise at its end.
pub fn check_folder(path: &Path) -> Outcome {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(Failure::Input(format!(
            "{}: there is no folder {}",
            path.display(),
            folder.display()
        ))),
        None => Ok(()),
    }
}
