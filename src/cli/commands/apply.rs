use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::transduce::Transducer;
use wmta::{Limits, Tuple, Wmta, search};
use wmta_core::formats::Lines;
use wmta_core::internal::excerpt;

use crate::failure::{Failure, Outcome, note};
use crate::input::{MachineCommand, Weight, is_standard_input};
use crate::limits::LimitArgs;
use crate::output::print;
use crate::tapes::{Tape, indices};
use crate::tuple_lines::TupleArgs;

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
    format: TupleArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl MachineCommand for Apply {
    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.machine)
    }

    fn limits(&self) -> Limits {
        self.limits.get()
    }

    fn run<W: Weight>(&self, machines: &[&Wmta<W>]) -> Outcome {
        if self.strings.is_empty() && is_standard_input(&self.machine) {
            return Err(Failure::Usage(
                "standard input holds the machine, so give the inputs as arguments".into(),
            ));
        }
        let outputs = self.output_tapes(machines[0].tapes());
        let transducer =
            Transducer::new(machines[0], &indices(&self.inputs), &outputs)?.limits(self.limits());
        let lines = self.format.lines(outputs.iter().map(|&tape| &machines[0].alphabets()[tape]));
        print(|output| {
            let mut answer = |input: &str| {
                let tuples = self
                    .outputs_of(&transducer, input)
                    .map_err(|failure| failure.about(format_args!("input `{}`", excerpt(input))))?;
                lines.write_outputs(output, input, &tuples)?;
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
}

impl Apply {
    fn output_tapes(&self, tapes: usize) -> Vec<usize> {
        let inputs = indices(&self.inputs);
        let others = (0..tapes).filter(|tape| !inputs.contains(tape)).collect();
        [indices(&self.outputs), others]
            .into_iter()
            .find(|tapes| !tapes.is_empty())
            .unwrap_or(inputs)
    }

    /// The inputs among the arguments. Tabs are hard to type, so arguments without any form groups.
    fn arguments(&self) -> Vec<String> {
        let has_tabs = self.strings.iter().any(|string| string.contains('\t'));
        self.strings
            .chunks(if has_tabs { 1 } else { self.inputs.len() })
            .map(|group| group.join("\t"))
            .collect()
    }

    fn outputs_of<W: Weight>(
        &self,
        transducer: &Transducer<W>,
        input: &str,
    ) -> Outcome<Vec<Tuple<W>>> {
        let texts: Vec<&str> =
            if self.inputs.len() == 1 { vec![input] } else { input.split('\t').collect() };
        if texts.len() != self.inputs.len() {
            return Err(Failure::Input(format!(
                "--in names {} tapes, and this has {}; part them with tabs",
                self.inputs.len(),
                texts.len()
            )));
        }
        let mut tuples = search::best(
            &transducer.apply_text(&texts)?,
            self.count.get().saturating_add(1),
            self.limits(),
        )?;
        if let Some(tape) = tuples.is_empty().then(|| transducer.unsplittable(&texts)).flatten() {
            note(format_args!(
                "`{}` has a symbol that is not on tape {}",
                excerpt(input),
                tape + 1
            ));
        } else if tuples.len() > self.count.get() {
            note(format_args!(
                "`{}` has more than {} outputs; -n shows more",
                excerpt(input),
                self.count
            ));
            tuples.truncate(self.count.get());
        }
        Ok(tuples)
    }
}

fn each_line(mut answer: impl FnMut(&str) -> Outcome) -> Outcome {
    let mut lines = Lines::new(io::stdin().lock());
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
