use std::path::PathBuf;

use wmta::edit_distance::Costs;
use wmta::runtime::Comparison;

use crate::cli::arguments::{LimitArgs, MatrixArgs, PlanArgs, ReadArgs, tab_separated};
use crate::cli::terminal::{Failure, Outcome, input, noting};

/// Print the edit distance between each item of X and each item of Y
///
/// The result is a tab-separated matrix of numbers alone. Between lattices, the distance is the
/// least over their strings, with the strings' own costs added.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wmta edit-distance heard.txt written.txt --tokens words --transpositions"
)]
pub struct EditDistance {
    #[command(flatten)]
    matrix: MatrixArgs,
    /// Let two neighbours change places in one edit
    #[arg(long)]
    transpositions: bool,
    /// A table with a symbol, what it becomes, and the cost on each row [default: every edit costs 1]
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// Show the edits for one pair: the two items of X, or the one item each of X and Y
    #[arg(long, conflicts_with = "shard")]
    align: bool,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl EditDistance {
    pub fn run(&self) -> Outcome {
        let (items, mut context) = (
            self.matrix.read(&self.reading)?,
            self.matrix.text.set(self.plan.set(self.limits.context())),
        );
        let mut costs = Costs::new().with_transpositions(if self.transpositions {
            1.0
        } else {
            f64::INFINITY
        })?;
        if let Some(path) = &self.costs {
            let (mut file, encoding) = (input::open(path)?, self.reading.encoding());
            costs = noting(&mut context, |context| {
                items.read_costs(&mut file, &input::name(path), encoding, costs, context)
            })?;
        }
        let distances = Comparison::edit_distance(&items, costs, &context)?;
        if !self.align {
            return self.matrix.stream(distances, &|_, values| tab_separated(values));
        }
        let column = match (items.rows().len(), items.columns().len()) {
            (2, _) if items.is_square() => 1,
            (1, 1) => 0,
            _ => {
                return Err(Failure::Usage(
                    "--align is for one pair: give X two items, or X and Y one each".into(),
                ));
            }
        };
        let alignment = distances.align(0, column)?;
        self.matrix.write(|output| Ok(write!(output, "{alignment}")?))
    }
}
