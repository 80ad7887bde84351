//! A file for each command: its arguments, and what it does with them.

mod apply;
mod auto_intersect;
mod best;
mod cdrewrite;
mod closure;
mod compile;
mod complement;
#[cfg(feature = "cli")]
mod completions;
mod compose;
mod compose_intersect;
mod concat;
mod convert;
mod cross;
mod ctc;
mod decode;
mod determinize;
mod difference;
mod disambiguate;
mod draw;
mod edit_distance;
mod eliminate_flags;
mod equivalent;
mod info;
mod intersect;
mod join;
mod kernel;
mod map;
mod minimize;
mod ngram;
mod optimize;
mod pair_test;
mod perplexity;
mod posteriors;
mod project;
mod prune;
mod push;
mod random;
mod replace;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod reproduce;
mod reverse;
mod rmepsilon;
mod sample;
mod synchronize;
mod test;
mod total;
mod train;
mod trim;
mod tuples;
mod union;

pub use push::tell_labels_apart;

use crate::cli::arguments::ReadArgs;
use crate::cli::terminal::Outcome;

#[derive(clap::Args)]
pub struct WithReading<C: clap::Args> {
    #[command(flatten)]
    command: C,
    #[command(flatten)]
    reading: ReadArgs,
}

/// Declares the commands that work on machines, in the order that `--help` lists them.
macro_rules! commands {
    ($($module:ident::$command:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            #[cfg(feature = "cli")]
            Reproduce(reproduce::Reproduce),
            #[cfg(feature = "cli")]
            Report(report::Report),
            Compile(compile::Compile),
            Random(random::Random),
            $($command(WithReading<$module::$command>),)*
            PairTest(pair_test::PairTest),
            Draw(draw::Draw),
            EditDistance(edit_distance::EditDistance),
            Kernel(kernel::Kernel),
            #[cfg(feature = "cli")]
            Completions(completions::Completions),
        }

        impl Command {
            /// `program` describes the whole command line, for completions.
            #[cfg_attr(not(feature = "cli"), expect(unused_variables))]
            pub fn run(&self, program: fn() -> clap::Command) -> Outcome {
                match self {
                    #[cfg(feature = "cli")]
                    Self::Reproduce(command) => command.run(),
                    #[cfg(feature = "cli")]
                    Self::Report(command) => command.run(),
                    Self::Compile(command) => command.run(),
                    Self::Random(command) => command.run(),
                    $(Self::$command(WithReading { command, reading }) => command.run(reading),)*
                    Self::PairTest(command) => command.run(),
                    Self::Draw(command) => command.run(),
                    Self::EditDistance(command) => command.run(),
                    Self::Kernel(command) => command.run(),
                    #[cfg(feature = "cli")]
                    Self::Completions(command) => command.run(program()),
                }
            }
        }
    };
}

commands! {
    compose::Compose,
    compose_intersect::ComposeIntersect,
    cross::Cross,
    project::Project,
    auto_intersect::AutoIntersect,
    intersect::Intersect,
    join::Join,
    union::Union,
    concat::Concat,
    closure::Closure,
    reverse::Reverse,
    difference::Difference,
    complement::Complement,
    cdrewrite::Cdrewrite,
    replace::Replace,
    map::Map,
    trim::Trim,
    rmepsilon::Rmepsilon,
    determinize::Determinize,
    minimize::Minimize,
    disambiguate::Disambiguate,
    push::Push,
    synchronize::Synchronize,
    optimize::Optimize,
    eliminate_flags::EliminateFlags,
    equivalent::Equivalent,
    test::Test,
    tuples::Tuples,
    best::Best,
    total::Total,
    apply::Apply,
    posteriors::Posteriors,
    prune::Prune,
    sample::Sample,
    train::Train,
    ngram::Ngram,
    perplexity::Perplexity,
    ctc::Ctc,
    decode::Decode,
    info::Info,
    convert::Convert,
}
