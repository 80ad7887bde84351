use std::path::{Path, PathBuf};

use wmta::compose;
use wmta::reports::Drawing;

use crate::cli::arguments::{Filter, ReadArgs};
use crate::cli::terminal::drawing::{self, To};
use crate::cli::terminal::{Outcome, note};

const MOST_STATES: u16 = 500;

/// Draw a machine or an ε-filter as SVG, DOT or TikZ
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta draw machine.txt -o machine.svg\n  wmta draw --filter symmetric --operands 3 -o w.svg"
)]
pub struct Draw {
    /// The machine
    #[arg(required_unless_present = "filter")]
    machine: Option<PathBuf>,
    /// Draw this filter, as an acceptor of the moves that it allows
    #[arg(long, value_enum, conflicts_with = "machine")]
    filter: Option<Filter>,
    /// The number of operands that the filter is for
    #[arg(long, value_name = "N", default_value_t = 2, conflicts_with = "machine")]
    operands: usize,
    /// Write the drawing to this file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the extension .dot, .gv, .tex or .tikz, and otherwise svg]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<To>,
    /// Draw only this many states, those nearest to the start
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_STATES)))]
    max_states: u16,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Draw {
    pub fn run(&self) -> Outcome {
        let format = self.to.map_or_else(|| To::of_path(self.output.as_deref()), Ok)?;
        let drawing = match self.filter {
            Some(filter) => {
                self.reading.note_unused()?;
                let automaton = compose::Filter::from(filter).automaton(self.operands)?;
                Drawing::with_every_label(&automaton, self.max_states.into())
            }
            None => self
                .reading
                .machine(
                    self.machine.as_deref().unwrap_or(Path::new("-")),
                    &mut wmta::Context::new(),
                )?
                .draw(self.max_states.into()),
        };
        let remedy = if self.max_states < MOST_STATES { "; --max-states draws more" } else { "" };
        drawing.cut().iter().for_each(|cut| note(format_args!("{cut}{remedy}")));
        drawing::write(&drawing, format, self.output.as_deref())
    }
}
