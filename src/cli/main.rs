//! The `wmta` command line.

mod arguments;
mod commands;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use terminal::{Failure, progress};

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

fn main() -> ExitCode {
    let command = Cli::parse().command;
    progress::shown_while(|| command.run(Cli::command))
        .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
