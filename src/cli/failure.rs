//! Why a command stopped, and how the user hears of it.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use wmta::Error;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Bad input, or a limit reached.
    Input(String),
    /// Arguments that cannot go together.
    Usage(String),
    /// The result could not be proved right.
    NotProved(String),
    /// Whoever read our output has had enough.
    ClosedPipe,
}

impl Failure {
    /// Says what the failure is about, such as a file.
    pub fn about(self, subject: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{subject}: {message}")),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Input(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::NotProved(message) => (message, 3),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        tell("error", message);
        ExitCode::from(status)
    }
}

/// Adds the remedy that only the command line can name.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let remedy = match &error {
            Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Self::ClosedPipe;
            }
            Error::TooManyStates(_) => "; raise --max-states if there is memory for more",
            Error::TooManyArcs(_) => "; raise --max-arcs if there is memory for more",
            Error::Infinite(_) => "; bound the tuples with --max-length N",
            _ => "",
        };
        Self::Input(format!("{error}{remedy}"))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

pub fn note(message: impl Display) {
    tell("note", message);
}

fn tell(kind: &str, message: impl Display) {
    // With standard error closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
