//! What to do with a result that may not be exact.

#[derive(clap::Args)]
pub struct VerdictArgs {
    /// Cut the paths on which one tape runs more than N symbols ahead of the other
    #[arg(long, value_name = "N")]
    pub max_delay: Option<usize>,
    /// Accept a result that is not proved exact, and exit with status 0
    #[arg(long)]
    pub allow_partial: bool,
}
