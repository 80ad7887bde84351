//! The planner, through which every join and every look-up goes.
//!
//! ```text
//! query  ->  rewrites  ->  prepared query  ->  for each input and goal: physical plan  ->  operators
//! ```

mod cost;
mod plan;
mod rewrites;

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use wmta_core::semiring::Commutative;
use wmta_core::{Error, Label, Result, Truncation, Tuple, Wmta};

use crate::auto_intersect::{Bounds, Verdict};
use crate::compose::Work;
use crate::operators::chain::Chain;
use crate::operators::deferred::Deferred;
use crate::operators::engine::{PreparedJoin, Strings};
use crate::operators::factors::Factorization;
use crate::operators::frames::Decoding;
use crate::operators::lookup::{Lookup, Outputs};
use crate::operators::sweep::Sweep;
use crate::operators::{Attempt, BoundQuery, Goal, Stop, Tuples, product};
use crate::query::{FixedName, JoinTree, Operand, Operands, Query};
use crate::search::{self, Beam, Distinct};
use crate::support::tracer::Tracer;
pub use plan::plan_of_composition;
use plan::{Operator, Step};
use rewrites::Draft;
pub(crate) use rewrites::shared_prefixes;

/// What a query is prepared for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// One result or one search in a beam, for which an acceptor of a string stays an operand.
    AsGiven,
    OneSearch,
    /// So much that linear work beforehand does not count.
    ManyInputs,
}

/// The answer of a search, and how it went.
#[doc(hidden)]
pub struct Searched<T> {
    pub answer: T,
    pub work: Work,
    /// If the answer is about only a part of the join.
    pub truncation: Option<Truncation>,
}

impl<T> Searched<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Searched<U> {
        Searched { answer: change(self.answer), work: self.work, truncation: self.truncation }
    }

    pub fn exact(self) -> Result<T> {
        self.truncation.map_or(Ok(self.answer), |cut| Err(Error::NotExact(Box::new(cut))))
    }
}

/// A query after its rewrites, ready for any strings and any goal. Each operator keeps what it derives.
pub(crate) struct PreparedQuery<W> {
    pub join: PreparedJoin<W>,
    /// The names that a rewrite has fixed.
    constants: Vec<FixedName>,
    rewrites: Vec<&'static str>,
    /// Whether a rewrite has left the result itself for the only operand.
    is_done: bool,
    purpose: Purpose,
    max_delay: Option<usize>,
    /// If there is a cycle that no acyclic operand leads.
    deferred: Option<Deferred<W>>,
    chain: Option<Chain>,
    lookup: Option<Lookup<W>>,
    sweep: Sweep<W>,
    /// For the best tuples, and for the total.
    factorizations: [OnceLock<Option<Factorization<W>>>; 2],
}

impl<W: Commutative> PreparedQuery<W> {
    pub fn new(
        query: Query,
        operands: &[Operand<W>],
        (purpose, bounds): (Purpose, Bounds),
        tracer: &mut Tracer<W>,
    ) -> Result<Self> {
        let mut draft = Draft::new(query, operands, purpose, bounds.limits);
        let rewrites = draft.rewrite(tracer)?;
        let Draft { query, operands, constants, is_done, .. } = draft;
        let operands: Arc<[Operand<W>]> = operands.into();
        let tree = JoinTree::new(query.clone(), &Operands(&operands), 0);
        let deferred =
            (!tree.deferred.is_empty()).then(|| Deferred::new(query, &operands, 0)).transpose()?;
        let join = match &deferred {
            Some(deferred) => deferred.tree.clone(),
            None => PreparedJoin::of_tree(tree, operands)?,
        };
        let is_tree = deferred.is_none();
        Ok(Self {
            chain: is_tree.then(|| Chain::of(join.query())).flatten(),
            lookup: is_tree.then(|| Lookup::of(&join)).flatten(),
            sweep: Sweep::new(),
            factorizations: Default::default(),
            max_delay: bounds.max_delay,
            join,
            constants,
            rewrites,
            is_done,
            purpose,
            deferred,
        })
    }

    pub fn is_sure_to_be_exact(&self) -> bool {
        self.deferred.is_none()
    }

    pub fn is_lookup(&self) -> bool {
        self.lookup.is_some()
    }

    /// The strings of the fixed names from their symbols, unless a tape lacks one.
    pub fn strings(&self, fixed: &[FixedName]) -> Option<Strings> {
        self.join.layout.strings(&[fixed, &self.constants].concat())
    }

    /// The result, in which each tuple weighs `weight` times as much. That is one unless a name is fixed.
    pub fn build(
        &self,
        strings: Option<&Strings>,
        weight: W,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Verdict<W>> {
        let Some(deferred) = &self.deferred else {
            return self.build_tree(strings, weight, bounds, tracer);
        };
        self.show_building(tracer);
        let (work, names) = (&Cell::default(), Vec::from_iter(0..self.join.query().names.len()));
        let query = strings.map(|strings| BoundQuery {
            join: &self.join,
            strings,
            goal: Goal::default(),
            work,
        });
        let mut verdict =
            deferred.verdict(&|tree| query.as_ref()?.strings_of(tree, &names), bounds, tracer)?;
        if !weight.is_one() {
            let weighted = Wmta::from_tuple(&Tuple::of_names(
                vec![Vec::new(); verdict.machine.tapes()],
                weight,
            ))?;
            verdict.machine = weighted.concat(&verdict.machine)?;
        }
        Ok(verdict)
    }

    /// The result without fixed names, if it is proved exact at the first try; and otherwise the number of
    /// states built.
    pub fn proved(
        &self,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Result<Verdict<W>, u64>> {
        let strings = self.strings(&[]);
        let Some(deferred) = &self.deferred else {
            return self.build_tree(strings.as_ref(), W::one(), bounds, tracer).map(Ok);
        };
        self.show_building(tracer);
        deferred.at_once(strings.as_ref(), bounds, tracer)
    }

    fn build_tree(
        &self,
        strings: Option<&Strings>,
        weight: W,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Verdict<W>> {
        self.show_building(tracer);
        let (work, first) = (&Cell::default(), &self.join.operands[0].machine);
        let machine = match strings {
            _ if self.is_done => {
                return Ok(Verdict::proved(first.clone(), first.state_count() as u64));
            }
            None => self.join.lazy(None, bounds.limits)?.build(tracer)?,
            Some(strings) => {
                let goal = Goal { limits: bounds.limits, ..Goal::default() };
                let query = BoundQuery { join: &self.join, strings, goal, work };
                product::build(&query, self.chain_to_build(tracer), weight, tracer)?
            }
        };
        Ok(Verdict::proved(machine, work.get().states))
    }

    /// An explanation shows a fixed string as positions, and not as one more operand.
    fn chain_to_build(&self, tracer: &Tracer<W>) -> Option<&Chain> {
        self.chain
            .as_ref()
            .filter(|_| !tracer.is_on() || !self.join.query().is_fixed.contains(&true))
    }

    /// `strings` is `None` if one has a symbol that its tapes lack.
    pub fn search(&self, strings: Option<&Strings>, goal: Goal) -> Result<Searched<Tuples<W>>> {
        if !goal.is_total() {
            search::check_order::<W>()?;
        }
        goal.beam.iter().try_for_each(|beam| beam.check::<W>())?;
        let work = &Cell::default();
        let Some(strings) = strings.filter(|_| goal.count > 0) else {
            return Ok(Searched { answer: Vec::new(), work: work.get(), truncation: None });
        };
        let goal = Goal { limits: goal.limits.for_search(), ..goal };
        let (query, Query { kept, is_fixed, .. }) =
            (BoundQuery { join: &self.join, strings, goal, work }, self.join.query());
        let has_one_tuple = goal.distinct == Distinct::Tuples && goal.beam.is_none();
        if has_one_tuple && self.lookup.is_none() && kept.iter().all(|&name| is_fixed[name]) {
            let tuple = |total: &Tuple<W>| {
                Tuple::of_names(
                    kept.iter().map(|&it| self.join.layout.spell(it, strings)).collect(),
                    total.weight(),
                )
            };
            return Ok(self
                .search(Some(strings), goal.total())?
                .map(|total| total.iter().map(tuple).collect()));
        }

        let plan = cost::choose(self, &query);
        goal.show_plan.iter().for_each(|show| show(&self.describe(&plan)));
        let mut truncation = None;
        for (&step, number) in plan.iter().zip(1..) {
            match self.run(step, &query, &mut truncation) {
                Ok(answer) => return Ok(Searched { answer, work: work.get(), truncation }),
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::GaveUp) => {
                    goal.show_plan.iter().for_each(|show| show(&format!("step {number} gave up")))
                }
            }
        }
        unreachable!("the last step of a plan never gives up")
    }

    /// The paths that a search in the goal's beam keeps, and that cost at most the beam more than the best.
    pub fn lattice(&self, strings: Option<&Strings>, goal: Goal, beam: Beam) -> Result<Verdict<W>> {
        beam.check::<W>()?;
        let (work, goal) = (&Cell::default(), Goal { limits: goal.limits.for_search(), ..goal });
        let bounds = Bounds { max_delay: self.max_delay, limits: goal.limits };
        let tracer = &mut Tracer::showing(goal.show_plan);
        let Some(strings) = strings.filter(|_| self.deferred.is_none()) else {
            let built = self.build(strings, W::one(), bounds, tracer)?;
            return Ok(Verdict {
                machine: near_best(&beam.prune(&built.machine, None, goal.limits)?, beam)?,
                ..built
            });
        };
        let (query, decoding) =
            (BoundQuery { join: &self.join, strings, goal, work }, Decoding::of(&self.join));
        let operators = decoding.iter().map(|_| Operator::Frames).chain([Operator::Product]);
        let plan =
            operators.map(|operator| Step { operator, estimate: None, allowance: None }).collect();
        goal.show_plan.iter().for_each(|show| show(&self.describe(&plan)));
        let machine = match decoding.map_or(Err(Stop::GaveUp), |it| it.lattice(&query)) {
            Ok(lattice) => lattice,
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::GaveUp) => near_best(&product::in_beam(&query, goal, beam)?, beam)?,
        };
        Ok(Verdict::proved(machine, work.get().states))
    }

    /// The outputs of a look-up, if they are found without a search. It makes no tuple of them.
    pub fn outputs(&self, string: &[Label], goal: Goal) -> Option<Outputs<W>> {
        let is_plain = goal.beam.is_none() && goal.show_plan.is_none();
        let lookup = self.lookup.as_ref().filter(|_| is_plain)?;
        let most =
            [cost::depth_first_steps(lookup, string, goal), cost::depth_first_paths::<W>(goal)];
        let found = match lookup.in_rows(string) {
            Err(Stop::GaveUp) => lookup.depth_first(string, most, goal.limits),
            found => found,
        };
        found.ok()
    }

    fn factorization(&self, goal: Goal) -> Option<&Factorization<W>> {
        let own = &self.factorizations[usize::from(goal.is_total())];
        own.get_or_init(|| Factorization::of(&self.join, goal.is_total())).as_ref()
    }

    fn run(
        &self,
        step: Step,
        query: &BoundQuery<'_, W>,
        truncation: &mut Option<Truncation>,
    ) -> Attempt<Tuples<W>> {
        let (Step { operator, allowance, .. }, goal) = (step, query.goal);
        let lookup =
            || self.lookup.as_ref().map(|it| (it, query.string(it.name))).ok_or(Stop::GaveUp);
        match operator {
            Operator::Scan
                if goal.is_total()
                    && !W::IDEMPOTENT
                    && self.join.operands[0].failure_label().is_some() =>
            {
                Ok(goal.answer(&self.join.operands[0].without_filter(goal.limits)?, None)?)
            }
            Operator::Scan => Ok(goal.answer_in_beam(&*self.join.operands[0].start(goal.limits))?),
            Operator::RowIndex => {
                lookup().and_then(|(it, string)| it.in_rows(string))?.tuples(query)
            }
            Operator::DepthFirst => {
                let (lookup, string) = lookup()?;
                lookup
                    .depth_first(
                        string,
                        [allowance.unwrap_or(usize::MAX), cost::depth_first_paths::<W>(goal)],
                        goal.limits,
                    )?
                    .tuples(query)
            }
            Operator::Trellis => lookup()?.0.on_trellis(query, allowance),
            Operator::Factors | Operator::FactorsOnWholeHost => {
                let factors = self.factorization(goal).ok_or(Stop::GaveUp)?;
                factors.run(query, allowance, operator == Operator::FactorsOnWholeHost)
            }
            Operator::Sweep => self.sweep.run(query),
            Operator::Frames => Decoding::of(&self.join).ok_or(Stop::GaveUp)?.run(query),
            Operator::Product => match product::search(query, self.chain.as_ref(), allowance) {
                Err(error) if allowance.is_some() && error.is_limit() => Err(Stop::GaveUp),
                answer => Ok(answer?),
            },
            Operator::Leftovers => {
                self.deferred.as_ref().ok_or(Stop::GaveUp)?.search(query, self.max_delay, allowance)
            }
            Operator::Build => {
                let bounds = Bounds { max_delay: self.max_delay, limits: goal.limits };
                let built =
                    self.build(Some(query.strings), W::one(), bounds, &mut Tracer::off())?;
                let (states, arcs) = (built.states_built, built.machine.arc_count() as u64);
                query.add_work(Work { states, arcs, ..Work::default() });
                *truncation = built.truncation;
                let not_exact = truncation.clone().map(|cut| Error::NotExact(Box::new(cut)));
                Ok(goal
                    .answer_in_beam(&built.machine)
                    .map_err(|error| not_exact.unwrap_or(error))?)
            }
        }
    }
}

fn near_best<W: Commutative>(lattice: &Wmta<W>, beam: Beam) -> Result<Wmta<W>> {
    crate::learn::prune(lattice, beam.width.min(f64::MAX))
}

impl<W> std::fmt::Debug for PreparedQuery<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PreparedQuery")
            .field("tree", &self.join.layout.tree)
            .finish_non_exhaustive()
    }
}
