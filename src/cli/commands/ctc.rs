use std::path::PathBuf;

use wmta::Machine;

use crate::cli::arguments::{ReadArgs, ResultArgs, read_columns};
use crate::cli::terminal::Outcome;

/// Make the CTC topology, which turns a symbol for each frame into the string without repeats and blanks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta ctc tokens.txt --blank '<blk>' -o topology.wmta")]
pub struct Ctc {
    /// The symbols of the network's columns, as for --columns
    #[arg(value_name = "SYMBOLS")]
    file: PathBuf,
    /// The blank [default: the first symbol]
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    blank: Option<String>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Ctc {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        reading.note_unused_by("a list of symbols")?;
        let symbols = read_columns(&self.file, reading.encoding())?;
        let blank = self.blank.as_deref();
        self.result.write(&Machine::ctc(
            &symbols,
            blank,
            reading.semiring(),
            &self.result.context(),
        )?)
    }
}
