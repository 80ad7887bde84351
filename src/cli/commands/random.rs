use wmta::Machine;
use wmta::formats::SemiringName;
use wmta::random::Options;

use crate::cli::arguments::{LimitArgs, OutputArgs, With};
use crate::cli::terminal::Outcome;

/// Make a random machine, in which every state lies on a path
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta random --tapes 3 --states 10 --seed 7 --acyclic")]
pub struct Random {
    /// How many tapes
    #[arg(long, value_name = "K", default_value = "2")]
    tapes: usize,
    /// How many states
    #[arg(long, value_name = "N", default_value = "5")]
    states: usize,
    /// How many arcs [default: three for each state]
    #[arg(long, value_name = "N")]
    arcs: Option<usize>,
    /// How many symbols
    #[arg(long, value_name = "N", default_value = "2")]
    symbols: usize,
    /// Let every arc lead forward
    #[arg(long)]
    acyclic: bool,
    /// boolean, natural, real, tropical or log
    #[arg(long, value_name = "S", default_value = "tropical")]
    semiring: SemiringName,
    /// The same seed gives the same machine
    #[arg(long, value_name = "S", default_value = "0")]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Random {
    pub fn run(&self) -> Outcome {
        let options = Options::new(self.tapes, self.states).with(self.arcs, Options::arcs);
        let options = options.symbols(self.symbols).acyclic(self.acyclic);
        self.output.write(&Machine::random(
            options,
            self.semiring,
            self.seed,
            &self.limits.context(),
        )?)
    }
}
