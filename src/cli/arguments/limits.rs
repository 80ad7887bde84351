use wmta::{Context, Limits};

use super::reading::With;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// The most states that a construction may build [default: what fits in about 8 GB]
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,
    /// The most arcs that a construction may build [default: what fits in about 8 GB]
    #[arg(long, value_name = "N")]
    max_arcs: Option<usize>,
}

impl LimitArgs {
    pub fn context(&self) -> Context {
        let limits = Limits::default().with(self.max_states, Limits::max_states);
        Context::new().limits(limits.with(self.max_arcs, Limits::max_arcs))
    }
}
