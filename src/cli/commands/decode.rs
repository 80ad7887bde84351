use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::{BestOptions, Listing};

use crate::cli::arguments::{
    BeamArgs, JoinArgs, LimitArgs, PlanArgs, ReadArgs, SpecialArgs, StyleArgs, at_least_one,
};
use crate::cli::terminal::{Outcome, input, noting, print, progress};

/// So many matrices are in memory at a time.
const BATCH: usize = 64;

/// Print the best outputs for each of many matrices of scores, on every core
///
/// Each matrix in turn is composed with the machines, and the last tape is the output.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta decode topology.wmta lexicon.wmta lm.arpa --columns tokens.txt --beam 15 --max-active 5000 --scores *.npy"
)]
pub struct Decode {
    /// The decoding graph, whole or in parts
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    /// Files with a cost for each frame and symbol
    #[arg(long, required = true, num_args = 1.., value_name = "FILE.npy")]
    scores: Vec<PathBuf>,
    /// How many outputs for each
    #[arg(short = 'n', value_name = "N", default_value = "1", value_parser = at_least_one)]
    count: NonZeroUsize,
    /// Rank paths, not outputs: fast also where weights add, but an output can come several times
    #[arg(long)]
    paths: bool,
    /// Join by this pattern, whose first name is the matrix's, and print its result
    #[arg(long = "join", value_name = "PATTERN")]
    pattern: Option<String>,
    #[command(flatten)]
    join: JoinArgs,
    #[command(flatten)]
    beam: BeamArgs,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

impl Decode {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let context = &mut self.join.text.set(self.plan.set(self.limits.context()));
        let graph = reading.any_operands(&self.machines, context)?;
        let options = BestOptions::default()
            .count(self.count.get())
            .paths(self.paths)
            .beam(self.beam.beam)
            .max_active(self.beam.max_active())
            .join(Some(self.join.get(self.pattern.as_deref().unwrap_or_default())))
            .special(self.special.get());
        print(|output| {
            for (batch, done) in self.scores.chunks(BATCH).zip((0..).step_by(BATCH)) {
                progress::begin("decoding", Some((done, self.scores.len())));
                let matrices = batch
                    .iter()
                    .map(|path| reading.scores(path, context))
                    .collect::<Outcome<Vec<_>>>()?;
                let outputs: Vec<Listing> = noting(context, |context| {
                    Operation::decode(&options, &matrices, &graph, context)
                })?;
                for (path, outputs) in batch.iter().zip(outputs) {
                    outputs.write_outputs(&input::name(path), self.style.get(), output)?;
                }
            }
            Ok(())
        })
    }
}
