//! The operations that need the semiring, behind a trait object, so that nothing else is generic.

use std::fmt::Display;
use std::str::FromStr;
use std::sync::Arc;

use wmta_algorithms::auto_intersect::{Bounds, sound};
use wmta_algorithms::compose::Composer;
use wmta_algorithms::decide::{self, Decision, Property};
use wmta_algorithms::optimize::{optimize, remove_epsilons};
use wmta_algorithms::project::project_away;
use wmta_algorithms::sequential::{self, Keep};
use wmta_algorithms::two_level::RuleSet;
use wmta_algorithms::{complement, cross, difference, flags, intersect, rational};
use wmta_core::internal::{Budget, agree};
use wmta_core::semiring::{Boolean, Commutative};
use wmta_core::{Alphabet, Error, Label, Limits, Result, Wmta};

use super::{Body, Machine, Marked, Symbols, export, import};
use crate::network::{Graph, Mark, Symbol};

/// All weighted machines of a script together may be this many times as large as one may be.
const TOTAL_FACTOR: usize = 8;

#[derive(Clone, Copy)]
pub(crate) enum Operation<'a> {
    Union,
    Concat,
    Closure {
        at_least_once: bool,
    },
    Reverse,
    Weigh(Mark),
    Cross,
    Compose,
    /// On these pairs of tapes, or without any on all.
    Join(&'a [(usize, usize)]),
    Same(usize, usize),
    Difference,
    Complement,
    /// On the first tape.
    Determinize,
    Keep(&'a [usize]),
    Drop(&'a [usize]),
    Optimize,
    /// Those of one feature, or all.
    EliminateFlags(Option<&'a str>),
    /// Erases, and does not obey, the flags on all tapes but the first and the last.
    EraseInnerFlags,
}

/// Each machine here is a weighted one of this semiring.
pub(crate) trait Weights: Send + Sync {
    fn semiring(&self) -> &'static str;
    fn is_idempotent(&self) -> bool;
    /// Whether a weighted machine from elsewhere is of this semiring.
    fn can_hold(&self, machine: &Machine) -> bool;
    /// A new mark for the weight that a text spells, or without one for the weight one.
    fn mark(&mut self, text: Option<&str>) -> Result<Mark>;
    fn string(&self, names: &[&str]) -> Result<Machine>;
    fn of_rules(&self, rules: &RuleSet) -> Result<Machine>;
    fn import(&self, marked: Marked<'_>, tapes: usize, symbols: &Symbols) -> Result<Machine>;
    fn export(
        &mut self,
        machine: &Machine,
        has_marks: bool,
        symbols: &mut Symbols,
    ) -> Result<(Graph, Vec<Symbol>)>;
    /// Its states and arcs, and whether it has a weight other than one.
    fn measure(&self, machine: &Machine) -> ([usize; 2], bool);
    fn run(&mut self, operation: Operation<'_>, operands: &[Machine]) -> Result<Machine>;

    // These two need no weight. As methods here they are compiled in the crate that names a semiring,
    // which has their algorithms already.
    fn test(
        &self,
        machine: &Wmta<Boolean>,
        property: Property,
        limits: Limits,
    ) -> Result<Decision> {
        decide::test(machine, property, &[0], limits)
    }
    fn ambiguous_inputs(&self, machine: &Wmta<Boolean>, limits: Limits) -> Result<Wmta<Boolean>> {
        decide::ambiguous_inputs(machine, &[0], limits)
    }
}

pub(crate) struct Weighted<W> {
    marks: Vec<W>,
    limits: Limits,
    /// The states and arcs of everything built so far.
    spent: [usize; 2],
}

impl Machine {
    pub fn of<W: Commutative>(machine: Wmta<W>) -> Self {
        Self { tapes: machine.tapes(), body: Body::Weighted(Arc::new(machine)) }
    }

    /// `None` unless it is a weighted machine of that semiring.
    pub fn typed<W: Commutative>(&self) -> Option<&Wmta<W>> {
        if let Body::Weighted(machine) = &self.body { machine.downcast_ref() } else { None }
    }
}

fn typed<W: Commutative>(machine: &Machine) -> &Wmta<W> {
    machine.typed().expect("the algebra hands over only machines that came from here")
}

impl<W: Commutative + FromStr<Err: Display>> Weights for Weighted<W> {
    fn semiring(&self) -> &'static str {
        W::NAME
    }

    fn is_idempotent(&self) -> bool {
        W::IDEMPOTENT
    }

    fn can_hold(&self, machine: &Machine) -> bool {
        machine.typed::<W>().is_some()
    }

    fn mark(&mut self, text: Option<&str>) -> Result<Mark> {
        let weight = text.map_or(Ok(W::one()), str::parse);
        self.mark_of(weight.map_err(|error| Error::Invalid(error.to_string()))?)
    }

    fn string(&self, names: &[&str]) -> Result<Machine> {
        let mut alphabet = Alphabet::default();
        let labels: Vec<Label> =
            names.iter().map(|name| alphabet.intern(name)).collect::<Result<_>>()?;
        Wmta::from_labels(&alphabet, &labels, W::one()).map(Machine::of)
    }

    fn of_rules(&self, rules: &RuleSet) -> Result<Machine> {
        crate::two_level::machine::<W>(rules, self.limits).map(Machine::of)
    }

    fn import(&self, marked: Marked<'_>, tapes: usize, symbols: &Symbols) -> Result<Machine> {
        import(marked, tapes, symbols, &self.marks).map(Machine::of)
    }

    fn export(
        &mut self,
        machine: &Machine,
        has_marks: bool,
        symbols: &mut Symbols,
    ) -> Result<(Graph, Vec<Symbol>)> {
        export(&typed::<W>(machine).clone().with_foreign_names_adopted(), symbols, &mut |weight| {
            (has_marks && !(W::IDEMPOTENT && weight.is_one()))
                .then(|| self.mark_of(weight))
                .transpose()
        })
    }

    fn measure(&self, machine: &Machine) -> ([usize; 2], bool) {
        let machine = typed::<W>(machine);
        let mut ends = machine.initial_states().iter().copied().chain(machine.final_states());
        let has_weights =
            !machine.has_unweighted_arcs() || ends.any(|(_, weight)| !weight.is_one());
        ([machine.state_count(), machine.arc_count()], has_weights)
    }

    fn run(&mut self, operation: Operation<'_>, operands: &[Machine]) -> Result<Machine> {
        let (operands, limits): (Vec<&Wmta<W>>, _) =
            (operands.iter().map(typed).collect(), self.limits);
        let (first, last, bounds) =
            (operands[0], operands[operands.len() - 1], Bounds::default().limits(limits));
        let result = match operation {
            Operation::Union => return self.gather(&operands, rational::union),
            Operation::Concat => return self.gather(&operands, rational::concat),
            Operation::Weigh(mark) => {
                let weight =
                    Wmta::from_labels(&Alphabet::default(), &[], self.marks[mark.index()])?;
                // In front, it comes to lie on the first arcs, and a closure needs no state to remember it.
                return self.gather(&[&weight, first], rational::concat);
            }
            Operation::Closure { at_least_once: true } => rational::closure_plus(first)?,
            Operation::Closure { at_least_once: false } => rational::closure(first)?,
            Operation::Reverse => rational::reverse(first)?,
            // Arcs of ε would shift the two sides against each other.
            Operation::Cross => cross::pa(
                &remove_epsilons(first, limits)?,
                &remove_epsilons(last, limits)?,
                limits,
            )?,
            Operation::Compose => Composer::new().limits(limits).compose(&[first, last])?,
            Operation::Join([]) => {
                let operands = widened(&operands)?;
                let pairs = Vec::from_iter((0..operands[0].tapes()).map(|tape| (tape, tape)));
                intersect::auto(&operands[0], &operands[1], &pairs, bounds)?.exact()?
            }
            Operation::Join(pairs) => intersect::auto(first, last, pairs, bounds)?.exact()?,
            Operation::Same(j, k) => sound(first, j, k, bounds)?.exact()?,
            Operation::Difference => {
                widened(&operands).and_then(|both| difference(&both[0], &both[1], limits))?
            }
            Operation::Complement => complement(first, limits)?,
            Operation::Determinize => sequential::determinize(first, &[0], Keep::All, limits)?,
            Operation::Keep(tapes) => {
                self.charge(tapes.len(), &[first])?;
                return first.project(tapes).map(Machine::of);
            }
            Operation::Drop(tapes) => project_away(first, tapes)?,
            // The tables so far have every symbol of the operands. foma's names for unknown symbols,
            // written in quotes, mean what they do in a file.
            Operation::Optimize => {
                let optimized = optimize(first, limits)?.machine;
                return Ok(Machine::of(
                    optimized.without_unused_symbols()?.with_foreign_names_adopted(),
                ));
            }
            Operation::EliminateFlags(feature) => flags::eliminate_some(first, feature, limits)?,
            Operation::EraseInnerFlags => flags::erase(first, 1..first.tapes() - 1)?,
        };
        self.charge(result.tapes(), &[&result]).map(|()| Machine::of(result))
    }
}

impl<W: Commutative> Weighted<W> {
    pub fn new(limits: Limits) -> Self {
        Self { marks: Vec::new(), limits, spent: [0; 2] }
    }

    fn mark_of(&mut self, weight: W) -> Result<Mark> {
        self.marks.push(weight);
        Mark::new(self.marks.len() - 1)
    }

    /// An operation whose result is as large as its operands, which is known before it is built.
    fn gather(&mut self, operands: &[&Wmta<W>], operation: Gathering<W>) -> Result<Machine> {
        // Open operands grow as they learn the others' symbols.
        let operands = agree(operands, self.limits)?;
        let operands: Vec<&Wmta<W>> = operands.iter().collect();
        self.charge(widest(&operands), &operands)?;
        operation(&widened(&operands)?.iter().collect::<Vec<_>>()).map(Machine::of)
    }

    fn charge(&mut self, tapes: usize, parts: &[&Wmta<W>]) -> Result<()> {
        let add = |[states, arcs]: [usize; 2], part: &&Wmta<W>| {
            [states.saturating_add(part.state_count()), arcs.saturating_add(part.arc_count())]
        };
        let [states, arcs] = parts.iter().fold([0; 2], add);
        self.spent = [
            self.spent[0].saturating_add(states),
            self.spent[1].saturating_add(arcs.saturating_mul(tapes.div_ceil(4))),
        ];
        let budget = Budget::for_machine::<W>(self.limits, tapes, 0);
        budget.check_states(states.max(self.spent[0] / TOTAL_FACTOR))?;
        budget.check_arcs(arcs.max(self.spent[1] / TOTAL_FACTOR))
    }
}

type Gathering<W> = fn(&[&Wmta<W>]) -> Result<Wmta<W>>;

fn widest<W: Commutative>(operands: &[&Wmta<W>]) -> usize {
    operands.iter().map(|operand| operand.tapes()).max().unwrap_or(1)
}

/// Makes each one-tape operand the same string on as many tapes as the others have.
fn widened<W: Commutative>(operands: &[&Wmta<W>]) -> Result<Vec<Wmta<W>>> {
    let tapes = widest(operands);
    let widened = |&machine: &&Wmta<W>| match machine.tapes() {
        own if own == tapes => Ok(machine.clone()),
        1 => machine.project(&vec![0; tapes]),
        own => Err(Error::UnequalTapes { left: own, right: tapes }),
    };
    operands.iter().map(widened).collect()
}
