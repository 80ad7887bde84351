//! The `wmta` command line.

mod commands;
mod cost_file;
mod drawing;
mod empty;
mod explain;
mod failure;
mod filter;
mod input;
mod items;
mod limits;
mod matrix;
mod operation;
mod output;
mod progress;
mod reading;
mod special;
mod tapes;
mod tuple_lines;
mod verdict;

use std::process::ExitCode;

use clap::Parser;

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
    Cli::parse().command.run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
