use std::path::{Path, PathBuf};
use std::slice;

use wmta::Operation;
use wmta::runtime::MapOptions;
use wmta_core::formats::read_renaming;

use crate::cli::arguments::{ReadArgs, ResultArgs, Tape, indices};
use crate::cli::terminal::{Failure, Outcome, input, note};

/// Change each weight or each symbol
///
/// Weights are dropped first, then scaled, and then added to. The cost of a real weight is its
/// negative logarithm.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta map model.txt --scale 0.5 --add 2")]
#[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
pub struct Map {
    /// The machine
    machine: PathBuf,
    /// Multiply every cost by this
    #[arg(long, value_name = "X", allow_negative_numbers = true, group = "change")]
    scale: Option<f64>,
    /// Add this to the cost of every arc
    #[arg(long, value_name = "X", allow_negative_numbers = true, group = "change")]
    add: Option<f64>,
    /// Drop the weights
    #[arg(long, group = "change")]
    unweighted: bool,
    /// Rename symbols: each line has a symbol and its new name, or <eps> to drop it
    #[arg(long, value_name = "TABLE", group = "change")]
    relabel: Option<PathBuf>,
    /// The tapes to relabel [default: all]
    #[arg(long, value_name = "TAPES", value_delimiter = ',', requires = "relabel")]
    on: Vec<Tape>,
    #[command(flatten)]
    result: ResultArgs,
}

impl Map {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if input::is_standard_input(&self.machine)
            && self.relabel.as_deref().is_some_and(input::is_standard_input)
        {
            return Err(Failure::Usage(
                "standard input holds the machine or the table, so - can stand only once".into(),
            ));
        }
        let pairs = self.relabel.as_deref().map(|path| renaming(path, reading)).transpose()?;
        let options =
            MapOptions::default().scale(self.scale).add_cost(self.add).unweighted(self.unweighted);
        let options = options.relabel(pairs.unwrap_or_default()).on(indices(&self.on));
        self.result.make(&Operation::Map(options), slice::from_ref(&self.machine), reading)
    }
}

fn renaming(path: &Path, reading: &ReadArgs) -> Outcome<Vec<(String, String)>> {
    let name = input::name(path);
    let table = read_renaming(&mut input::open(path)?, reading.encoding())
        .map_err(|error| error.about(&name))?;
    table.notes.into_iter().for_each(|it| note(it.about(&name)));
    Ok(table.machine)
}
