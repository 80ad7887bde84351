use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::runtime::Training;

use crate::cli::arguments::{
    LimitArgs, OutputArgs, PlanArgs, ReadArgs, RowArgs, Stage, TextArgs, at_least_one, check_folder,
};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, progress, write_to};

/// Learn a machine's weights from a table, by expectation-maximization
///
/// The tapes that the table lacks are hidden, and so is the alignment. With --weighted, a row's weight
/// is how often it was seen.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wmta train edits.txt pairs.tsv --iterations 20 -o learnt.txt")]
pub struct Train {
    /// The machine, with the weights to start from
    machine: PathBuf,
    /// A TSV or CSV file
    data: PathBuf,
    /// The tape of each column [default: all, in order]
    #[arg(long = "in", value_name = "TAPES", value_delimiter = ',')]
    inputs: Vec<Stage>,
    /// How many rounds
    #[arg(long, value_name = "N", default_value = "10", value_parser = at_least_one)]
    iterations: NonZeroUsize,
    /// Plot the log-likelihood of each round, in this SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = parse_svg)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    text: TextArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

fn parse_svg(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase().ends_with(".svg").then(|| text.into()).ok_or("the name must end in .svg")
}

impl Train {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if input::is_standard_input(&self.machine) && input::is_standard_input(&self.data) {
            return Err(Failure::Usage(
                "standard input holds the machine or the table, not both".into(),
            ));
        }
        self.output.path().into_iter().chain(self.plot.as_deref()).try_for_each(check_folder)?;
        let (machine, context) = (
            reading.machine(&self.machine, &mut self.limits.context())?,
            &mut self.text.set(self.plan.set(self.limits.context())),
        );
        let tapes =
            self.inputs.iter().map(|tape| tape.index(machine.tape_names(), machine.tapes()));
        let mut training = Training::new(&machine, &tapes.collect::<Outcome<Vec<_>>>()?, context)?
            .tokens(&self.text.tokens)?;
        let (mut table, options) = (input::open(&self.data)?, self.rows.get(reading.encoding()));
        noting(context, |context| {
            training.read_table(&mut table, &input::name(&self.data), &options, context)
        })?;
        for round in 0..self.iterations.get() {
            progress::begin("training", Some((round, self.iterations.get())));
            let log_likelihood = noting(context, |context| training.round(context))?;
            note(format_args!("round {}: log-likelihood {log_likelihood:.6}", round + 1));
        }
        self.output.write(&training.model()?)?;
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = training.plot()?;
        write_to(Some(path), |file| Ok(file.write_all(svg.as_bytes())?))
    }
}
