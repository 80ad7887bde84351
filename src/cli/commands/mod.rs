//! A file for each command: its arguments, and what it does with them.

mod apply;
mod auto_intersect;
mod closure;
mod compose;
mod concat;
mod cross;
mod info;
mod intersect;
mod project;
mod reproduce;
mod reverse;
mod total;
mod tuples;
mod union;

use crate::failure::Outcome;
use crate::input;

/// Declares the commands that work on machines, in the order that `--help` lists them.
macro_rules! commands {
    ($($module:ident::$command:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            Reproduce(reproduce::Reproduce),
            $($command($module::$command),)*
        }

        impl Command {
            pub fn run(&self) -> Outcome {
                match self {
                    Self::Reproduce(command) => command.run(),
                    $(Self::$command(command) => input::run(command),)*
                }
            }
        }
    };
}

commands! {
    compose::Compose,
    cross::Cross,
    project::Project,
    auto_intersect::AutoIntersect,
    intersect::Intersect,
    union::Union,
    concat::Concat,
    closure::Closure,
    reverse::Reverse,
    tuples::Tuples,
    total::Total,
    apply::Apply,
    info::Info,
}
