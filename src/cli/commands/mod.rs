//! A file for each command: its arguments, and what it does with them.

mod compose;
mod info;
mod reproduce;
mod total;
mod tuples;

use crate::failure::Outcome;
use crate::input;

#[derive(clap::Subcommand)]
pub enum Command {
    Reproduce(reproduce::Reproduce),
    Compose(compose::Compose),
    Tuples(tuples::Tuples),
    Total(total::Total),
    Info(info::Info),
}

impl Command {
    pub fn run(&self) -> Outcome {
        match self {
            Self::Reproduce(command) => command.run(),
            Self::Compose(command) => input::run(command),
            Self::Tuples(command) => input::run(command),
            Self::Total(command) => input::run(command),
            Self::Info(command) => input::run(command),
        }
    }
}
