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
    /// Two machines differ, as standard output has said.
    Differ,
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

    pub fn report(self) -> ExitCode {
        let status = match self {
            Self::Input(_) | Self::Differ => 1,
            Self::Usage(_) => 2,
            Self::NotProved(_) => 3,
            Self::ClosedPipe => 0,
        };
        if !matches!(self, Self::Differ | Self::ClosedPipe) {
            tell("error", self);
        }
        ExitCode::from(status)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Input(message) | Self::Usage(message) | Self::NotProved(message) => {
                f.write_str(message)
            }
            Self::Differ | Self::ClosedPipe => Ok(()),
        }
    }
}

/// Adds the remedy that only the command line can name.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let cause = if let Error::At { cause, .. } = &error { cause } else { &error };
        let remedy = match cause {
            Error::NotExact(_) => return Self::NotProved(error.to_string()),
            Error::NamesAndIds => {
                ", with --symbols FILE, or read them as names with --labels names"
            }
            Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Self::ClosedPipe;
            }
            Error::TooManyStates(_) => "; raise --max-states if there is memory for more",
            Error::TooManyArcs(_) => "; raise --max-arcs if there is memory for more",
            Error::Infinite(_) => "; bound the tuples with --max-length N",
            Error::Drifts(_) => {
                "; `wmta optimize` has an answer for such a machine, or raise --max-states"
            }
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
