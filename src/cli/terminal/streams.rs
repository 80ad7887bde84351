//! The standard streams of a process.

pub use std::io::{IsTerminal, stderr, stdin, stdout};

use wmta::runtime::Stage;

/// Whether standard input ends before its first byte. It waits for that.
pub fn is_input_empty() -> std::io::Result<bool> {
    std::io::BufRead::fill_buf(&mut stdin().lock()).map(<[u8]>::is_empty)
}

/// A terminal has the steps as text, and no use for more.
pub fn show_stages(_: Vec<Stage>) {}

/// Prints the help or the mistake that parsing ended with.
pub fn print_usage(usage: &clap::Error) {
    // Whoever has closed the stream wants no more.
    let _ = usage.print();
}
