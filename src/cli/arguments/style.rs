use wmta::runtime::{Listing, Style};

use crate::cli::terminal::{Outcome, print};

#[derive(clap::Args)]
pub struct StyleArgs {
    /// Print a line of JSON for each tuple
    #[arg(long)]
    json: bool,
}

impl StyleArgs {
    pub fn get(&self) -> Style {
        if self.json { Style::Json } else { Style::Plain }
    }

    pub fn print(&self, tuples: &Listing) -> Outcome {
        print(|output| Ok(tuples.write(self.get(), output)?))
    }
}
