//! The flags that say what a matrix of scores does not say about itself.

use std::path::{Path, PathBuf};

use wmta::Context;
use wmta::runtime::Scores;

use crate::cli::terminal::{Failure, Outcome, input, noting};

#[derive(clap::Args)]
pub struct ScoreArgs {
    /// The symbols of a .npy file's columns: one on each line, with or without its number; or a vocab.json [default: the ids from 1]
    #[arg(long, value_name = "FILE")]
    columns: Option<PathBuf>,
    /// What a .npy file's numbers are multiplied by to make costs: -1 for log-probabilities [default: 1]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    acoustic_scale: Option<f64>,
}

impl ScoreArgs {
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        self.columns.iter().map(|_| "columns").chain(self.acoustic_scale.map(|_| "acoustic-scale"))
    }

    pub fn read(
        &self,
        path: &Path,
        encoding: Option<&str>,
        context: &mut Context,
    ) -> Outcome<Scores> {
        let symbols =
            self.columns.as_deref().map(|path| read_columns(path, encoding)).transpose()?;
        let (mut file, scale) = (input::open(path)?, self.acoustic_scale.unwrap_or(1.0));
        noting(context, |context| {
            Scores::read(&mut file, &input::name(path), symbols.as_deref(), scale, context)
        })
    }
}

pub fn read_columns(path: &Path, encoding: Option<&str>) -> Outcome<Vec<String>> {
    let symbols = Scores::read_symbols(&mut input::open(path)?, path, encoding);
    symbols.map_err(|error| Failure::from(error).about(input::name(path)))
}
