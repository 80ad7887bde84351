use std::num::NonZeroUsize;
use std::path::PathBuf;

use wmta::Context;
use wmta::runtime::{SpecialSymbols, TrainOptions, Training};

use crate::cli::arguments::{
    JoinArgs, LimitArgs, OutputsArgs, PlanArgs, ReadArgs, RowArgs, SpecialArgs, Stage, Tape,
    at_least_one, check_folder, indices,
};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, progress, write_to};

/// Learn a machine's weights from a table, by expectation-maximization
///
/// The tapes that the table lacks are hidden, and so is the alignment. With --weighted, a row's weight
/// is how often it was seen. With --join, the machine may be any operand of a join.
#[derive(clap::Args)]
#[command(
    mut_arg("allow_partial", |flag| flag.hide(true)),
    after_help = "Example:\n  wmta train edits.txt pairs.tsv --iterations 20 -o learnt.txt\n  wmta train --join 'm, m x' words.txt edits.txt typos.tsv --given x --learn 2 -o learnt.txt"
)]
pub struct Train {
    /// The machine with the weights to start from, or the operands of the join
    #[arg(required = true, value_name = "MACHINE")]
    machines: Vec<PathBuf>,
    /// A TSV or CSV file
    data: PathBuf,
    /// The tape of each column [default: all, in order]
    #[arg(long = "in", value_name = "TAPES", value_delimiter = ',', conflicts_with = "pattern")]
    inputs: Vec<Stage>,
    /// How many rounds
    #[arg(long, value_name = "N", default_value = "10", value_parser = at_least_one)]
    iterations: NonZeroUsize,
    /// Add this to every count, so that no arc is dropped
    #[arg(long, value_name = "COUNT", default_value = "0")]
    smoothing: f64,
    /// Learn the probability of the other tapes given these, as for a channel
    #[arg(long, value_name = "TAPES", value_delimiter = ',')]
    condition_on: Vec<Tape>,
    /// Plot the log-likelihood of each round, in this SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = parse_svg)]
    plot: Option<PathBuf>,
    /// Train within the join of the machines by this pattern
    #[arg(long = "join", value_name = "PATTERN", requires = "names")]
    pattern: Option<String>,
    /// The name of each column in the pattern
    #[arg(long = "given", value_name = "NAMES", value_delimiter = ',', requires = "pattern")]
    names: Vec<String>,
    /// The operands to learn, counting from 1; those of one file share their weights [default: all]
    #[arg(long, value_name = "OPERANDS", value_delimiter = ',', value_parser = at_least_one, requires = "pattern")]
    learn: Vec<NonZeroUsize>,
    #[command(flatten)]
    join: JoinArgs,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    outputs: OutputsArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    special: SpecialArgs,
}

fn parse_svg(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase().ends_with(".svg").then(|| text.into()).ok_or("the name must end in .svg")
}

impl Train {
    pub fn run(&self, reading: &ReadArgs) -> Outcome {
        if self.machines.iter().any(|it| input::is_standard_input(it))
            && input::is_standard_input(&self.data)
        {
            return Err(Failure::Usage(
                "standard input holds the machine or the table, not both".into(),
            ));
        }
        self.plot.as_deref().map_or(Ok(()), check_folder)?;
        let context = &mut self.join.text.set(self.plan.set(self.limits.context()));
        let mut training = self
            .start(reading, context)?
            .smoothing(self.smoothing)?
            .conditioned_on(&indices(&self.condition_on))?;
        let outputs = self.outputs.for_each(training.models()?.len())?;
        let (mut table, options) = (input::open(&self.data)?, self.rows.get(reading.encoding()));
        noting(context, |context| {
            training.read_table(&mut table, &input::name(&self.data), &options, context)
        })?;
        for round in 0..self.iterations.get() {
            progress::begin("training", Some((round, self.iterations.get())));
            let log_likelihood = noting(context, |context| training.round(context))?;
            note(format_args!("round {}: log-likelihood {log_likelihood:.6}", round + 1));
        }
        outputs
            .iter()
            .zip(training.models()?)
            .try_for_each(|(output, model)| output.write(&model))?;
        let Some(path) = &self.plot else { return Ok(()) };
        let svg = training.plot()?;
        write_to(Some(path), |file| Ok(file.write_all(svg.as_bytes())?))
    }

    fn start(&self, reading: &ReadArgs, context: &mut Context) -> Outcome<Training> {
        if let Some(pattern) = &self.pattern {
            let options = TrainOptions::default()
                .join(self.join.get(pattern).special(self.special.get()))
                .given(self.names.iter().map(|name| name.trim().into()).collect())
                .learn(self.learn.iter().map(|number| number.get() - 1).collect());
            let operands = reading.operands(&self.machines, context)?;
            return noting(context, |context| Training::of_join(&operands, &options, context));
        }
        let special =
            (self.special.get() != SpecialSymbols::default()).then_some("a special symbol");
        let second = (self.machines.len() > 1).then_some("a second machine");
        if let Some(thing) = self.join.flag_of_a_join().or(special).or(second) {
            return Err(Failure::Usage(format!("{thing} is for a join; give --join PATTERN")));
        }
        let machine = reading.machine(&self.machines[0], context)?;
        let tapes =
            self.inputs.iter().map(|tape| tape.index(machine.tape_names(), machine.tapes()));
        Ok(Training::new(&machine, &tapes.collect::<Outcome<Vec<_>>>()?, context)?
            .tokens(&self.join.text.tokens)?)
    }
}
