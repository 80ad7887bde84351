use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::runtime::{ApplyOptions, Batch, Lookup};
use wmta_core::formats::Lines;

use crate::arguments::{
    BeamArgs, LimitArgs, NormalizeArgs, ReadArgs, SpecialArgs, StyleArgs, Tape, indices,
};
use crate::terminal::{Failure, Notes, Outcome, input, noting, print, progress};

/// Print the best distinct outputs for each input
///
/// An input is split into its tape's symbols by longest match. Lines that have come together are
/// answered on every core, in their order.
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
    beam: BeamArgs,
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
            .beam(self.beam.beam)
            .special(self.special.get());
        let mut context = self.text.set(self.limits.context());
        let machine = reading.machine(&self.machine)?;
        let lookup = noting(&mut context, |context| Lookup::new(&machine, &options, context))?;
        progress::begin("applying", None);
        let mut batch = Batch::new(lookup, self.style.get());
        print(|output| match self.strings.is_empty() {
            true => {
                answer_lines(&mut batch, output).map_err(|failure| failure.about("standard input"))
            }
            false => answer(&mut batch, &self.arguments(), None, output),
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

/// Answers the lines that have come, and only then waits for more: whoever feeds us may be waiting too.
fn answer_lines(batch: &mut Batch, output: &mut dyn Write) -> Outcome {
    let (mut lines, mut waiting, mut done) = (Lines::new(input::StandardInput), Vec::new(), 0);
    loop {
        let is_end =
            lines.next_line().map(|line| line.map(|(_, text)| waiting.push(text.into())).is_none());
        if !matches!(is_end, Ok(false)) || !lines.has_line() {
            answer(batch, &waiting, Some(done + 1), output)?;
            done += waiting.len();
            waiting.clear();
        }
        match is_end? {
            true if done == 0 => {
                return Err(Failure::Input(
                    "it is empty; give the inputs there, a line each, or as arguments".into(),
                ));
            }
            true => return Ok(()),
            false => {}
        }
    }
}

/// `first_line` is the number of the first input, if they are lines.
fn answer(
    batch: &mut Batch,
    inputs: &[String],
    first_line: Option<usize>,
    output: &mut dyn Write,
) -> Outcome {
    let (inputs, mut notes): (Vec<&str>, _) =
        (inputs.iter().map(String::as_str).collect(), Notes::new());
    batch.answer(&inputs, &mut |answers| {
        let written = answers.into_iter().try_for_each(|(place, own, printed)| {
            notes.add(&own, output)?;
            let printed = printed.map_err(|error| match first_line {
                Some(first) => error.about(format_args!("line {}", first + place)),
                None => error,
            });
            Outcome::Ok(output.write_all(&printed?)?)
        });
        notes.flush();
        output.flush()?;
        written
    })
}
