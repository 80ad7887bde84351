//! A physical plan, and the same in words.

use smallvec::SmallVec;
use wmta_core::semiring::Commutative;

use super::PreparedQuery;
use crate::compose::Composer;
use crate::operators::chain::Chain;
use crate::query::{Operand, Query, describe};
use crate::support::tracer::Tracer;
use wmta_core::Wmta;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    /// The only operand is the result.
    Scan,
    RowIndex,
    DepthFirst,
    Trellis,
    Factors,
    /// The same, with all of a language model in its bounds.
    FactorsOnWholeHost,
    Sweep,
    Frames,
    Product,
    /// The search of a cycle that no acyclic operand leads.
    Leftovers,
    /// Builds such a join with its verdict, and searches that.
    Build,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub operator: Operator,
    /// In steps of a sweep: all that it takes, or where that cannot be known, what it takes to begin.
    pub estimate: Option<usize>,
    /// After so many states, or arcs in a look-up, it gives up.
    pub allowance: Option<usize>,
}

/// Each step runs if the one before it gave up. The last never does.
pub(super) type PhysicalPlan = SmallVec<[Step; 6]>;

impl<W: Commutative> PreparedQuery<W> {
    pub(super) fn describe(&self, plan: &PhysicalPlan) -> String {
        let line = |(step, number): (&Step, usize)| {
            let unit = if matches!(step.operator, Operator::DepthFirst | Operator::Trellis) {
                "arcs"
            } else {
                "states"
            };
            let estimate = step.estimate.map(|steps| format!("; about {:.0e} steps", steps as f64));
            let allowance = step.allowance.map(|most| format!("; gives up after {most} {unit}"));
            let [estimate, allowance] = [estimate, allowance].map(Option::unwrap_or_default);
            format!("\n  {number}. {}{estimate}{allowance}", self.operator_in_words(step.operator))
        };
        self.heading() + &plan.iter().zip(1..).map(line).collect::<String>()
    }

    pub(super) fn show_building(&self, tracer: &Tracer<W>) {
        let how = || match &self.deferred {
            _ if self.is_done => "nothing is left to do".into(),
            Some(_) => self.operator_in_words(Operator::Build),
            None => format!("build {}", self.product_in_words(self.chain_to_build(tracer))),
        };
        tracer
            .show_plan
            .iter()
            .for_each(|show| show(&format!("{}\n  1. {}", self.heading(), how())));
    }

    fn heading(&self) -> String {
        let size = |(operand, number): (&Operand<W>, usize)| {
            if let Some(scores) = operand.scores() {
                return format!(
                    "\n  T{number}: {} frames of {} scores",
                    scores.frames(),
                    scores.columns()
                );
            }
            size((&operand.machine, number))
                + if operand.as_stored().is_none() { ", read lazily" } else { "" }
        };
        let rewrites = self.rewrites.iter().map(|name| format!("\n  after the rewrite {name}"));
        let lines = rewrites.chain(self.join.operands.iter().zip(1..).map(size));
        describe::title(self.join.query()) + &lines.collect::<String>()
    }

    fn product_in_words(&self, chain: Option<&Chain>) -> String {
        let Some(chain) = chain else { return "the product, in the general engine".into() };
        let name = |&(operand, _): &(usize, _)| match operand < self.join.operands.len() {
            true => format!("T{}", operand + 1),
            false => "a string".into(),
        };
        format!(
            "the chain {}, by n-way composition",
            Vec::from_iter(chain.order.iter().map(name)).join(", ")
        )
    }

    fn operator_in_words(&self, operator: Operator) -> String {
        match operator {
            Operator::Scan => "scan: search T1 as it is".into(),
            Operator::RowIndex => "row index: hash the rows of T1 by the string".into(),
            Operator::DepthFirst => "depth first: follow each path along the string".into(),
            Operator::Trellis => "trellis: follow all paths together, position by position".into(),
            Operator::Factors => {
                let found = self.factorizations.iter().find_map(|it| it.get()?.as_ref());
                let of = found
                    .map(|it| format!("{} over {}", it.count(), self.join.query().names[it.name]));
                format!(
                    "factors: determinize {}, and search with bounds from their pairs",
                    of.unwrap_or_default()
                )
            }
            Operator::FactorsOnWholeHost => {
                "factors: the same, with bounds from the whole model".into()
            }
            Operator::Sweep => "sweep: fill the grid of states and positions".into(),
            Operator::Frames => {
                "frames: pass tokens from frame to frame, through one graph of the other operands"
                    .into()
            }
            Operator::Product => {
                format!("best first: search {}", self.product_in_words(self.chain.as_ref()))
            }
            Operator::Leftovers => {
                "leftovers: search the cycle, until no longer leftover could do better".into()
            }
            Operator::Build => {
                "build: join a spanning tree, and match the cycle by leftovers, with a verdict"
                    .into()
            }
        }
    }
}

fn size<W: Commutative>((machine, number): (&Wmta<W>, usize)) -> String {
    format!("\n  T{number}: {} states, {} arcs", machine.state_count(), machine.arc_count())
}

/// A composition that is to be built has one operator, whose options are the composer's.
pub fn plan_of_composition<W: Commutative>(composer: &Composer, operands: &[&Wmta<W>]) -> String {
    let query = Query::composition(&Vec::from_iter(operands.iter().map(|it| it.tapes())));
    let (sizes, Composer { strategy, filter, .. }) =
        (operands.iter().copied().zip(1..).map(size), composer);
    let step = format!(
        "\n  1. build the chain, by n-way composition: strategy {strategy:?}, filter {filter:?}"
    );
    describe::title(&query) + &sizes.collect::<String>() + &step
}
