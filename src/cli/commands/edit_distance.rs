use std::path::PathBuf;

use wmta::edit_distance::{self, Costs, Edit};
use wmta::semiring::Tropical;
use wmta_core::formats::escape;

use crate::cost_file;
use crate::failure::{Failure, Outcome};
use crate::limits::LimitArgs;
use crate::matrix::{MatrixArgs, Sides, number, tab_separated};
use crate::reading::ReadArgs;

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
    limits: LimitArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl EditDistance {
    pub fn run(&self) -> Outcome {
        let mut costs = Costs::new().with_transpositions(if self.transpositions {
            1.0
        } else {
            f64::INFINITY
        })?;
        let sides = self.matrix.read::<Tropical>(&self.reading)?;
        if let Some(path) = &self.costs {
            let is_used = |name: &str| {
                sides.items().any(|machine| machine.alphabets()[0].label(name).is_some())
            };
            costs = cost_file::read(
                path,
                self.reading.encoding(),
                costs,
                self.transpositions,
                is_used,
            )?;
        }
        let matrix = self.matrix.matrix(&sides, costs.is_symmetric());
        let distance = edit_distance::EditDistance::new(costs).limits(self.limits.get());
        if self.align {
            return self.align(&sides, &distance);
        }
        self.matrix.stream(
            &matrix,
            |row, column| sides.measure(row, column, |x, y| distance.between(x, y)),
            |_, values| tab_separated(values),
        )
    }

    fn align(&self, sides: &Sides<Tropical>, distance: &edit_distance::EditDistance) -> Outcome {
        let column = match (sides.rows.len(), sides.other_columns.as_ref().map(Vec::len)) {
            (2, None) => 1,
            (1, None | Some(1)) => 0,
            _ => {
                return Err(Failure::Usage(
                    "--align is for one pair: give X two items, or X and Y one each".into(),
                ));
            }
        };
        let (edits, total) = sides
            .measure(0, column, |x, y| Ok((distance.align(x, y)?, distance.between(x, y)?)))?;
        self.matrix.write(|output| {
            edits.iter().flatten().try_for_each(|edit| writeln!(output, "{}", line(edit)))?;
            Ok(writeln!(output, "distance\t{}", number(total))?)
        })
    }
}

fn line(Edit { from, to, cost, .. }: &Edit) -> String {
    let kind = match (from.len(), to.len()) {
        _ if from == to => "keep",
        (0, _) => "insert",
        (_, 0) => "delete",
        (1, _) => "replace",
        _ => "swap",
    };
    let shown = |names: &[String]| {
        if names.is_empty() {
            escape("").into()
        } else {
            names.iter().map(|name| escape(name)).collect::<Vec<_>>().join(" ")
        }
    };
    format!("{kind}\t{}\t{}\t{}", shown(from), shown(to), number(*cost))
}
