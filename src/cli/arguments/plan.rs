use wmta::Context;

use crate::cli::terminal::show_plan;

#[derive(clap::Args)]
pub struct PlanArgs {
    /// Print the chosen operators, with their estimates, to standard error, and go on
    #[arg(long)]
    plan: bool,
}

impl PlanArgs {
    pub fn set(&self, context: Context) -> Context {
        context.show_plan(self.plan.then_some(show_plan))
    }
}
