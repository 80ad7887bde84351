//! The derivative of a join's total by each cost of each operand, which is that cost's expected count (Eisner 2002).
//!
//! The join is run on copies of the operands whose weights are the numbers of their *places*. So each move tells which
//! arcs it has taken, through flags and special arcs too, and the costs can change without a new plan.
//!
//! | File | Job |
//! |---|---|
//! | `places.rs` | numbering an operand's weights, and reading those numbers off a move |
//! | `moves.rs` | the graph of all moves, each with its places |
//! | `sparse.rs` | the forward–backward pass over that graph, with its cycles |
//! | `dense.rs` | the same over the frames of a matrix, and the graph of the other operands |

mod dense;
mod moves;
mod places;
mod sparse;

use std::sync::Arc;

use wmta_core::semiring::{Commutative, Log};
use wmta_core::{Limits, Result};

pub(crate) use places::costs_of;

use crate::auto_intersect::Bounds;
use crate::join::Join;
use crate::operators::engine::PreparedJoin;
use crate::operators::frames::Decoding;
use crate::query::{FixedName, JoinTree, Operand, Operands, Query};
use moves::Moves;

/// A cycle is cut in at most so many ways.
const MOST_VARIANTS: usize = 6;
/// Beside a matrix, the join of the other operands is built whole only up to so many states.
const MOST_STATES_A_FRAME: usize = 1 << 20;

/// The total of a join, and its derivatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradients {
    /// The total as a cost. It is infinite if the join is empty, and all derivatives are then 0.
    pub total: f64,
    /// One for each operand.
    pub operands: Vec<Gradient>,
}

/// The derivative of a total by each cost of one operand.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// For each arc, state by state and in order; or for each cost of a [matrix](crate::scores::Scores), row after row.
    pub arcs: Vec<f64>,
    /// For each state's final weight.
    pub finals: Vec<f64>,
    /// For each state's initial weight.
    pub initials: Vec<f64>,
}

impl<W: Commutative> Join<W> {
    /// The derivative of the [total](Self::total) cost by each cost of each operand, in one forward and one backward pass.
    ///
    /// That is how often a path is expected to pay the cost. In the tropical semiring, it is how often one best path does.
    /// A real weight costs its negative logarithm.
    ///
    /// # Errors
    /// If the weights are no probabilities or costs, an operand has special symbols beside its own failure arcs, the join is not
    /// proved exact, its sum diverges, or it outgrows the limits.
    ///
    /// # Examples
    /// ```
    /// use wmta_algorithms::join::Join;
    /// use wmta_core::{Wmta, semiring::Real};
    ///
    /// let letters: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 1 a 0.75\n0 1 b 0.25\n1".parse()?;
    /// let channel: Wmta<Real> = "# wmta tapes=2 semiring=real\n0 0 a x\n0 0 b x\n0".parse()?;
    /// let join = Join::new(&"m, m x".parse()?, &[&letters, &channel])?.given("x", ["x"])?;
    /// assert!((join.gradients()?.operands[1].arcs[0] - 0.75).abs() < 1e-12);
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn gradients(&self) -> Result<Gradients> {
        let (differentiator, operands) = (Differentiator::new(self)?, self.given_operands());
        let costs = Vec::from_iter(operands.iter().map(costs_of));
        let mut counts = Vec::from_iter(costs.iter().map(|own| vec![0.0; own.len()]));
        self.goal.show_plan.iter().for_each(|show| show(&differentiator.plan()));
        let sums = Sums {
            costs: &Vec::from_iter(costs.iter().map(|it| &**it)),
            by_best_path: W::IDEMPOTENT,
            limits: self.goal.limits,
        };
        let total = differentiator.run(&self.symbols(), sums, &mut |[operand, place], count| {
            counts[operand as usize][place as usize] += count
        })?;
        let gradient = |(mut arcs, operand): (Vec<f64>, &Operand<W>)| {
            let states = operand.as_given().map_or(0, |machine| machine.state_count());
            let [initials, finals] = [(); 2].map(|()| arcs.split_off(arcs.len() - states));
            arcs.truncate(if operand.rules().is_some() { 0 } else { arcs.len() });
            Gradient { arcs, finals, initials }
        };
        Ok(Gradients { total, operands: counts.into_iter().zip(operands).map(gradient).collect() })
    }
}

/// An operand, and the place of one of its costs.
pub(crate) type Place = [u32; 2];

/// What is summed, and how.
#[derive(Clone, Copy)]
pub(crate) struct Sums<'a> {
    /// For each operand, the cost at each place.
    pub costs: &'a [&'a [f64]],
    pub by_best_path: bool,
    pub limits: Limits,
}

impl Sums<'_> {
    fn cost(self, places: &[Place]) -> f64 {
        places.iter().map(|&[operand, place]| self.costs[operand as usize][place as usize]).sum()
    }
}

/// A join of numbered operands, ready for any strings and any costs.
#[derive(Clone)]
pub(crate) struct Differentiator {
    query: Query,
    operands: Arc<[Operand<Log>]>,
    bounds: Bounds,
    /// The join cut to a tree; and with one state for its matrix, if it has one.
    tree: PreparedJoin<Log>,
    relaxed: Option<(usize, PreparedJoin<Log>)>,
}

impl Differentiator {
    pub fn new<W: Commutative>(join: &Join<W>) -> Result<Self> {
        super::check_costs::<W>()?;
        let numbered = join.with_operands(&places::numbered)?;
        let mut operands = numbered.with_all_words()?.unwrap_or(numbered.operands);
        // Only a stored operand can lead a cycle.
        let is_cyclic = join.query.cyclic_names().contains(&true);
        for operand in operands.iter_mut().filter(|it| is_cyclic && it.is_filtered()) {
            *operand = places::of_cells(operand)?.materialized(join.goal.limits)?;
        }
        Self::of_operands(join.query.clone(), operands.into(), join.bounds())
    }

    fn of_operands(query: Query, operands: Arc<[Operand<Log>]>, bounds: Bounds) -> Result<Self> {
        let tree = tree(&query, &operands, 0)?;
        let relax = |Decoding { operand, .. }| {
            let mut operands = operands.to_vec();
            operands[operand] = places::of_columns(&operands[operand])?;
            self::tree(&query, &operands.into(), 0).map(|join| (operand, join))
        };
        let relaxed = Decoding::of(&tree).map(relax).transpose()?;
        Ok(Self { query, operands, bounds, tree, relaxed })
    }

    /// Its operators in words.
    pub fn plan(&self) -> String {
        let frames = self.relaxed.iter().map(|(operand, _)| {
            format!("frames: join all but T{}, and sweep its frames both ways; gives up on a cycle that reads none", operand + 1)
        });
        let steps = frames
            .chain(["forward–backward: list every move of the product, and sum both ways".into()]);
        let heading =
            format!("the expected counts of {}", crate::query::describe::title(&self.query));
        steps.zip(1..).fold(heading, |plan, (step, number)| format!("{plan}\n  {number}. {step}"))
    }

    /// Gives the total cost, and `count` the expected count of each place, perhaps in parts.
    pub fn run(
        &self,
        fixed: &[FixedName],
        sums: Sums<'_>,
        count: &mut dyn FnMut(Place, f64),
    ) -> Result<f64> {
        let limits = sums.limits;
        if let Some(wider) = self.query.with_words_of_strings(&self.operands, fixed, limits)? {
            return Self::of_operands(self.query.clone(), wider.into(), self.bounds)?
                .run(fixed, sums, count);
        }
        if let Some((operand, relaxed)) = &self.relaxed
            && let Some(scores) = self.operands[*operand].scores()
        {
            let moves = match Moves::of(
                relaxed,
                fixed,
                sums,
                Some(*operand),
                limits.at_most_states(MOST_STATES_A_FRAME),
            ) {
                Err(error) if error.is_limit() => None,
                moves => Some(moves?),
            };
            let swept =
                moves.map(|moves| dense::sweep(&moves, (*operand, scores.columns()), sums, count));
            if let Some(total) = swept.transpose()?.flatten() {
                return Ok(total);
            }
        }
        let mut attempt = |join: &PreparedJoin<Log>| {
            sparse::pass(
                &Moves::of(join, fixed, sums, None, limits)?,
                sums.by_best_path,
                self.bounds.limits(limits),
                count,
            )
        };
        let operands = self.operands.iter().map(places::of_cells).collect::<Result<_>>()?;
        let first = PreparedJoin { layout: Arc::clone(&self.tree.layout), operands };
        let mut outcome = attempt(&first);
        let cyclic = self.query.cyclic_names().into_iter().filter(|&is_cyclic| is_cyclic).count();
        for variant in 1..cyclic.min(MOST_VARIANTS) {
            if outcome.as_ref().is_err_and(|error| matches!(error, wmta_core::Error::NotExact(_))) {
                outcome = attempt(&tree(&self.query, &first.operands, variant)?).or(outcome);
            }
        }
        outcome
    }
}

/// Its tapes are the pairs of names that have still to be made equal.
fn tree(
    query: &Query,
    operands: &Arc<[Operand<Log>]>,
    variant: usize,
) -> Result<PreparedJoin<Log>> {
    let mut tree = JoinTree::new(query.clone(), &Operands(operands), variant);
    tree.query.kept = tree.deferred.concat();
    PreparedJoin::of_tree(tree, Arc::clone(operands))
}
