//! The command line: every command, flag and value.

mod answers;
mod compile;
mod compose;
mod drawings;
mod experiments;
mod files;
mod matrices;
mod multi_tape;
mod rational;
mod shared_flags;
mod usage;
