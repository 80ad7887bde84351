use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::runtime::{ApplyOptions, Lookup};
use wmta_core::formats::Lines;

use crate::arguments::{LimitArgs, NormalizeArgs, ReadArgs, SpecialArgs, StyleArgs, Tape, indices};
use crate::terminal::{Failure, Outcome, input, noting, print, progress};

/// Print the best distinct outputs for each input
///
/// An input is split into its tape's symbols by longest match.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta apply lexicon.txt cat dog\n  wmta apply lexicon.txt --in 2,3 --out 1 < pairs.tsv"
)]
pub struct Apply {
    /// The machine
    machine: PathBuf,
    /// The inputs [default: the lines of standard input, with a tab between tapes]
    #[arg(value_name = "STRING")]
    strings: Vec<String>,
    /// The input tapes
    #[arg(long = "in", value_name = "TAPES", value_delimiter = ',', default_value = "1")]
    inputs: Vec<Tape>,
    /// The output tapes [default: all the others]
    #[arg(long = "out", value_name = "TAPES", value_delimiter = ',')]
    outputs: Vec<Tape>,
    /// The most outputs for an input
    #[arg(short = 'n', value_name = "N", default_value = "10")]
    count: NonZeroUsize,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    text: NormalizeArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

impl Apply {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if self.strings.is_empty() && input::is_standard_input(&self.machine) {
            return Err(Failure::Usage(
                "standard input holds the machine, so give the inputs as arguments".into(),
            ));
        }
        let options = ApplyOptions::default()
            .inputs(indices(&self.inputs))
            .outputs(indices(&self.outputs))
            .count(self.count.get())
            .special(self.special.get());
        let mut context = self.text.set(self.limits.context());
        let machine = reading.machine(&self.machine)?;
        let lookup = noting(&mut context, |context| Lookup::new(&machine, &options, context))?;
        progress::begin("applying", None);
        print(|output| {
            let mut answer =
                |input: &str| {
                    noting(&mut context, |context| lookup.apply_line(input, context))?
                        .write_outputs(input, self.style.get(), output)?;
                    // Whoever feeds us lines may be waiting for the answer.
                    Outcome::Ok(output.flush()?)
                };
            if self.strings.is_empty() {
                each_line(answer)
            } else {
                self.arguments().iter().try_for_each(|input| answer(input))
            }
        })
    }

    /// The inputs among the arguments. Tabs are hard to type, so arguments without any form groups.
    fn arguments(&self) -> Vec<String> {
        let has_tabs = self.strings.iter().any(|string| string.contains('\t'));
        self.strings
            .chunks(if has_tabs { 1 } else { self.inputs.len() })
            .map(|group| group.join("\t"))
            .collect()
    }
}

fn each_line(mut answer: impl FnMut(&str) -> Outcome) -> Outcome {
    let mut lines = Lines::new(input::StandardInput);
    let mut outcome = Err(Failure::Input(
        "it is empty; give the inputs there, a line each, or as arguments".into(),
    ));
    while let Some((number, line)) =
        lines.next_line().map_err(|error| Failure::from(error).about("standard input"))?
    {
        outcome = answer(line).map_err(|failure| failure.about(format_args!("line {number}")));
        if outcome.is_err() {
            break;
        }
    }
    outcome.map_err(|failure| failure.about("standard input"))
}
