use std::path::PathBuf;

use wmta::Operation;
use wmta::runtime::{Style, TotalOptions, Weight};

use crate::cli::arguments::{LimitArgs, OptionalJoinArgs, PlanArgs, ReadArgs, SpecialArgs};
use crate::cli::terminal::{Outcome, print};

/// Print the sum of the weights of all paths
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta total heard.txt edits.txt written.txt\n  wmta total --join 'x y' edits.txt --where x=colour --where y=kleur"
)]
pub struct Total {
    /// One machine, or several to compose or to join
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
    #[command(flatten)]
    join: OptionalJoinArgs,
}

impl Total {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let options = TotalOptions::default().join(self.join.get()?).special(self.special.get());
        let mut context = self.join.join.text.set(self.plan.set(self.limits.context()));
        let search = Operation::Total(options);
        if !self.join.rows.is_empty() {
            return self.join.answer_rows(
                &search,
                (&self.machines, reading),
                Style::Plain,
                &mut context,
            );
        }
        let total: Weight = reading.answer(&search, &self.machines, &mut context)?;
        print(|output| Ok(writeln!(output, "{total}")?))
    }
}
