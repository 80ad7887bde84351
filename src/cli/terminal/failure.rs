//! Why a command stopped, and how the user hears of it.

use std::fmt::Display;
use std::io::{self, Write};

use wmta::{Context, Error, Note, Setting};

use super::progress;
use super::streams::{IsTerminal, stderr};

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Bad input, or a limit reached.
    Input(String),
    /// Arguments that cannot go together.
    Usage(String),
    /// The result could not be proved right.
    NotProved(String),
    /// The answer to a question is no, as standard output has said.
    No,
    /// Whoever read our output has had enough.
    ClosedPipe,
}

impl Failure {
    /// Says what the failure is about, such as a file.
    pub fn about(self, subject: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{subject}: {message}")),
            Self::NotProved(message) => Self::NotProved(format!("{subject}: {message}")),
            other => other,
        }
    }

    /// Tells of it, and gives the exit status.
    pub fn report(self) -> u8 {
        let status = match self {
            Self::Input(_) | Self::No => 1,
            Self::Usage(_) => 2,
            Self::NotProved(_) => 3,
            Self::ClosedPipe => 0,
        };
        if let Self::Input(message) | Self::Usage(message) | Self::NotProved(message) = self {
            tell("error", &message);
        }
        status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.root() {
            Error::Io(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            Error::NotExact(_) => Self::NotProved(error.worded(flag)),
            _ => Self::Input(error.worded(flag)),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

/// Makes a call to the library, and prints the notes that it leaves.
pub fn noting<T>(
    context: &mut Context,
    call: impl FnOnce(&mut Context) -> wmta::Result<T>,
) -> Outcome<T> {
    let result = call(context);
    context.take_notes().iter().for_each(|typed| note(typed.worded(flag)));
    Ok(result?)
}

/// The notes on many answers. They are written together, unless a person reads them between the answers.
pub struct Notes {
    text: String,
    is_terminal: bool,
}

impl Notes {
    pub fn new() -> Self {
        Self { text: String::new(), is_terminal: stderr().is_terminal() }
    }

    /// Adds the notes on the answer that `output` gets next.
    pub fn add(&mut self, notes: &[Note], output: &mut dyn Write) -> io::Result<()> {
        notes.iter().for_each(|typed| self.text.extend(["note: ", &typed.worded(flag), "\n"]));
        if self.is_terminal && !notes.is_empty() {
            output.flush()?;
            self.flush();
        }
        Ok(())
    }

    pub fn flush(&mut self) {
        if !self.text.is_empty() {
            let _ = progress::hidden(|| stderr().write_all(self.text.as_bytes()));
            self.text.clear();
        }
    }
}

pub fn note(message: impl Display) {
    tell("note", &message);
}

fn tell(kind: &str, message: &dyn Display) {
    // With standard error closed there is no one left to tell.
    let _ = progress::hidden(|| writeln!(stderr(), "{kind}: {message}"));
}

/// A setting as the command line has it, such as `--max-states N`.
pub fn flag(Setting { name, value, .. }: &Setting) -> String {
    let flag = match *name {
        "count" => "-n".into(),
        "table" => "`wmta compile --table`".into(),
        "to_semiring" => "wmta convert --to-semiring".into(),
        _ => format!("--{}", name.replace('_', "-")),
    };
    match value {
        None => flag,
        Some(value) if value.chars().all(|it| it.is_alphanumeric() || "@=".contains(it)) => {
            format!("{flag} {value}")
        }
        Some(value) => format!("{flag} '{value}'"),
    }
}

pub fn show_plan(plan: &str) {
    progress::hidden(|| _ = writeln!(stderr(), "plan: {plan}"));
}
