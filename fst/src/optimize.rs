//! Equivalent transducers.

use wmta_algorithms::Equivalence;
use wmta_core::{Label, Result};
use wmta_runtime::{Operation, PushLabelsOptions, SequentialOptions, Weight};

use crate::compose::Applied;
use crate::fst::{Form, Fst};
use crate::map::relabelled;
use crate::properties::is_deterministic_on;

/// Stands for ε where OpenFst takes that as a symbol. None of its labels is as large.
const EPSILON_AS_SYMBOL: Label = Label::new(1 << 31);

/// What determinization does with an input that has several outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    /// It fails.
    Refuse,
    /// It keeps the best.
    KeepBest,
}

/// What is pushed, and how.
#[derive(Clone, Copy, Debug)]
pub struct Push {
    /// Whether the weights are.
    pub weights: bool,
    /// Whether the outputs are.
    pub labels: bool,
    /// Whether they go towards the final states, and not the start.
    pub to_final: bool,
    /// Whether each path is then divided by the total.
    pub removes_total: bool,
}

/// Marks a machine that `optimize` has made. A grammar optimizes many a second time.
#[derive(Default)]
struct Optimized(std::sync::OnceLock<()>);

impl Fst {
    /// As small and as deterministic as can safely be had.
    pub fn optimize(&self) -> Result<Self> {
        let mark = |fst: &Self| fst.costs().map(|it| it.kept::<Optimized>(self.arc_type as usize));
        if mark(self)?.0.get().is_some() {
            return Ok(self.clone());
        }
        let optimized = self.run(&Operation::Optimize)?;
        mark(&optimized)?.0.get_or_init(|| ());
        Ok(optimized)
    }

    /// Without the states that lie on no path.
    pub fn connect(&self) -> Result<Self> {
        self.with(self.costs()?.trim())
    }

    /// Trim, and without arcs that have ε on both sides.
    pub fn rmepsilon(&self) -> Result<Self> {
        match self.as_applied() {
            Some(applied) => Ok(Self::in_form(
                self.arc_type,
                Form::Applied(Applied { lacks_epsilons: true, ..applied }),
            )),
            None => self.run(&Operation::RemoveEpsilons),
        }
    }

    /// With at most one arc for each input label at a state, where ε counts as a label.
    pub fn determinize(&self, ambiguity: Ambiguity) -> Result<Self> {
        let options =
            SequentialOptions::default().on(vec![0]).keep_best(ambiguity == Ambiguity::KeepBest);
        self.on_input(&Operation::Determinize, &Operation::DeterminizeOn(options))
    }

    /// The smallest such transducer. One that is not deterministic is optimized.
    pub fn minimize(&self) -> Result<Self> {
        let options = SequentialOptions::default().on(vec![0]);
        match is_deterministic_on(&self.costs()?, 0) {
            true => self.on_input(&Operation::Minimize, &Operation::MinimizeOn(options)),
            false => self.optimize(),
        }
    }

    /// With at most one path for each string of input labels, where ε counts as a label.
    pub fn disambiguate(&self) -> Result<Self> {
        self.on_input(&Operation::Disambiguate(Vec::new()), &Operation::Disambiguate(vec![0]))
    }

    fn on_input(&self, for_acceptor: &Operation, for_transducer: &Operation) -> Result<Self> {
        let (costs, operation) = match self.costs()? {
            costs if costs.is_acceptor() => (costs.project(&[0])?, for_acceptor),
            costs => (costs, for_transducer),
        };
        let hide =
            |tape, it: Label| if tape == 0 && it.is_epsilon() { EPSILON_AS_SYMBOL } else { it };
        let result = self.arc_type.run(operation, &[relabelled(&costs, hide)?])?;
        self.with(relabelled(
            &result,
            |_, it| if it == EPSILON_AS_SYMBOL { Label::EPSILON } else { it },
        )?)
    }

    /// With both sides advancing together.
    pub fn synchronize(&self) -> Result<Self> {
        self.run(&Operation::Synchronize)
    }

    /// Each pair read backwards.
    pub fn reverse(&self) -> Result<Self> {
        self.run(&Operation::Reverse)
    }

    /// With weights or outputs as early or as late as they can be.
    pub fn push(&self, Push { weights, labels, to_final, removes_total }: Push) -> Result<Self> {
        let outputs = Operation::PushLabels(PushLabelsOptions::default().to_end(to_final));
        let pushed = if labels { self.run(&outputs)? } else { self.clone() };
        if !weights {
            return Ok(pushed);
        }
        let pushed = pushed.reweight(&pushed.distances(!to_final)?, to_final)?;
        let total = if removes_total { pushed.total()? } else { 0.0 };
        if total == 0.0 || !total.is_finite() {
            return Ok(pushed);
        }
        pushed.edited(|draft| {
            for (state, number) in draft.states.iter_mut().zip(0..) {
                let is_paying = !to_final && draft.start == Some(number);
                state.arcs.iter_mut().filter(|_| is_paying).for_each(|arc| arc.cost -= total);
                state.final_cost -= if to_final || is_paying { total } else { 0.0 };
            }
            Ok(())
        })
    }

    /// The ⊕ of all its paths.
    pub fn total(&self) -> Result<f64> {
        let distances = self.distances(true)?;
        Ok(self.start()?.map_or(f64::INFINITY, |start| distances[start as usize]))
    }

    /// Whether two acceptors give each string the same weight, within a tolerance.
    pub fn equivalent(&self, other: &Self, delta: f64) -> Result<bool> {
        self.check_arc_type(other)?;
        let both = [self.language("the first operand")?, other.language("the second operand")?];
        let answer = self.arc_type.answer(&Operation::EquivalentWithin(delta), &both)?;
        Ok(matches!(Equivalence::<Weight>::try_from(answer)?, Equivalence::Equal))
    }
}
