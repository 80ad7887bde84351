//! The `wmta` command line. It is in the library so that the Python package can bring it too.

mod arguments;
mod commands;
mod terminal;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

pub use terminal::flag;
#[cfg(target_family = "wasm")]
pub use terminal::streams::{Shown, capture};
use terminal::{Failure, progress, streams};

/// Weighted multi-tape automata.
///
/// A machine is a path, or - for standard input. Tapes count from 1.
///
/// Exit status: 0 done; 1 bad input or a limit reached; 2 wrong usage; 3 result not proved exact.
#[derive(Parser)]
#[command(name = "wmta", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs a command, of which the first argument is the program's name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut arguments = Vec::from_iter(arguments);
    commands::tell_labels_apart(&mut arguments);
    match Cli::try_parse_from(arguments) {
        Ok(Cli { command }) => {
            progress::shown_while(|| command.run(Cli::command)).map_or_else(Failure::report, |()| 0)
        }
        Err(usage) => {
            streams::print_usage(&usage);
            if usage.use_stderr() { 2 } else { 0 }
        }
    }
}
