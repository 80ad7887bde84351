use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::BestOptions;

use crate::cli::arguments::{
    BeamArgs, LimitArgs, OptionalJoinArgs, PlanArgs, ReadArgs, SpecialArgs, StyleArgs, at_least_one,
};
use crate::cli::terminal::{Outcome, note};

/// Print the best distinct tuples, best first
///
/// Best is least in the tropical and log semirings, and greatest in the others.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta best word.txt edits.txt dictionary.txt -n 5\n  wmta best --join 'm x, m y -> m' edits.txt edits.txt --where x=colour --where y=kleur\n  wmta best --join 'm, m x, m y -> m' words.txt edits.txt edits.txt --given x,y < pairs.tsv"
)]
pub struct Best {
    /// One machine, or several to compose or to join as far as the search needs
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    /// How many
    #[arg(short = 'n', value_name = "N", default_value = "1", value_parser = at_least_one)]
    count: NonZeroUsize,
    /// Rank paths, not tuples: fast also where weights add, but a tuple can come several times
    #[arg(long)]
    paths: bool,
    /// Say how much of the composition or the join was built
    #[arg(long, conflicts_with = "rows")]
    stats: bool,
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
    #[command(flatten)]
    join: OptionalJoinArgs,
}

impl Best {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let options = BestOptions::default()
            .count(self.count.get())
            .paths(self.paths)
            .beam(self.beam.beam)
            .max_active(self.beam.max_active())
            .join(self.join.get()?)
            .special(self.special.get());
        let mut context = self.join.join.text.set(self.plan.set(self.limits.context()));
        let search = Operation::Best(options);
        if !self.join.rows.is_empty() {
            return self.join.answer_rows(
                &search,
                (&self.machines, reading),
                self.style.get(),
                &mut context,
            );
        }
        let tuples = reading.answer(&search, &self.machines, &mut context)?;
        match context.statistics().work {
            _ if !self.stats => {}
            Some(work) => note(format_args!(
                "built {} states and {} arcs, with {} look-ups{}",
                work.states,
                work.arcs,
                work.lookups,
                if work.cells > 0 {
                    format!(", and swept {} cells", work.cells)
                } else {
                    String::new()
                }
            )),
            None => note("one machine is searched as it is, so --stats has nothing to count"),
        }
        self.style.print(&tuples)
    }
}
