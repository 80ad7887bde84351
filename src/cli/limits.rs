use wmta::Limits;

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
    pub fn get(&self) -> Limits {
        let limits = self
            .max_states
            .map_or(Limits::default(), |states| Limits::default().max_states(states));
        self.max_arcs.map_or(limits, |arcs| limits.max_arcs(arcs))
    }
}
