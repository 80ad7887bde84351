use std::ffi::OsString;
use std::path::PathBuf;
use std::slice;

use wmta::Operation;
use wmta::runtime::PushLabelsOptions;

use crate::cli::arguments::{ReadArgs, ResultArgs, Tape, indices, names_kinds_of_labels};
use crate::cli::terminal::Outcome;

/// Move weights towards the start, so that the ways on from each state sum to one; or move outputs
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta push counts.txt -o probabilities.txt\n  wmta push lexicon.txt --labels"
)]
pub struct Push {
    /// The machine
    machine: PathBuf,
    /// Move them towards the final states instead
    #[arg(long)]
    to_end: bool,
    /// Move the output symbols, and not the weights; --labels without a value means the same
    #[arg(long)]
    outputs: bool,
    /// The input tapes, whose symbols stay [default: 1]
    #[arg(long, value_name = "TAPES", value_delimiter = ',', requires = "outputs")]
    on: Vec<Tape>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Push {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        let operation = match (self.outputs, self.to_end) {
            (true, to_end) => Operation::PushLabels(
                PushLabelsOptions::default().on(indices(&self.on)).to_end(to_end),
            ),
            (false, true) => Operation::PushToEnd,
            (false, false) => Operation::PushToStart,
        };
        self.result.make(&operation, slice::from_ref(&self.machine), reading)
    }
}

/// `--labels` has a value in every command that reads a machine, so clap cannot tell where it has none.
pub fn tell_labels_apart(arguments: &mut [OsString]) {
    let [_, command, own @ ..] = arguments else { return };
    for at in 0..own.iter().take_while(|&argument| *command == "push" && argument != "--").count() {
        let value = own.get(at + 1).and_then(|next| next.to_str());
        if own[at] == "--labels" && !value.is_some_and(names_kinds_of_labels) {
            own[at] = "--outputs".into();
        }
    }
}
