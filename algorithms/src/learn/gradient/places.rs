//! The places of a machine's costs are its arcs, then a final weight for each state, and then an initial one. Those of a
//! matrix are its cells. A numbered operand has a place plus one for each cost, so the weight one has no place.

use std::borrow::Cow;
use std::sync::OnceLock;

use wmta_core::semiring::{Commutative, Log, Semiring};
use wmta_core::{Error, Label, Result, StateId, Wmta};

use crate::compose::product::SpecialSymbols;
use crate::query::Operand;
use crate::support::reweigh::{Part, reweigh};
use crate::support::weights::cost;

/// A failure arc has this added to its number. What is listed after it has the sum of both numbers, which then shows
/// that it has backed off.
const FAILURE: f64 = (1_u64 << 32) as f64;

/// The cost at each place.
pub(crate) fn costs_of<W: Commutative>(operand: &Operand<W>) -> Cow<'_, [f64]> {
    let Some(machine) = operand.as_given() else {
        return operand.scores().map_or(&[][..], |scores| scores.costs()).into();
    };
    let weights = machine.arc_list().weights().iter().chain(machine.final_weights());
    let mut costs = Vec::from_iter(weights.map(|&weight| cost(weight)));
    let initials = costs.len();
    costs.resize(initials + machine.state_count(), f64::INFINITY);
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, weight)| costs[initials + state.index()] = cost(weight));
    costs.into()
}

fn number(place: usize) -> f64 {
    place as f64 + 1.0
}

/// `special` will be its special symbols. A matrix is numbered only once it is needed, [by its cells](of_cells) or
/// [by its columns](of_columns).
pub(super) fn numbered<W: Commutative>(
    operand: &Operand<W>,
    special: &SpecialSymbols,
) -> Result<Operand<Log>> {
    let Some(machine) = operand.as_given() else {
        return match (operand.scores(), operand.rules()) {
            (Some(scores), _) if scores.costs().len() < u32::MAX as usize => {
                Operand::of_scores(scores)
            }
            (_, Some(rules)) => Operand::of_rules(rules),
            _ => Err(Error::TooManyArcs(u32::MAX as usize)),
        };
    };
    let [phi, ..] = special.labels(&machine.alphabets()[0]);
    if machine.has_failure_arcs() && special.is_in(&operand.symbols().alphabets()[0]) {
        let problem =
            "a machine with failure arcs has no gradient if it also has other special symbols";
        return Err(Error::Invalid(problem.into()));
    }
    let failure = machine.failure_label().or(phi);
    let kept =
        machine.kept::<OnceLock<Wmta<Log>>>(failure.map_or(0, |label| label.id() as usize + 1));
    if kept.get().is_none() {
        let (arcs, states) = (machine.arc_count(), machine.state_count());
        if arcs + 2 * states >= u32::MAX as usize {
            return Err(Error::TooManyArcs(u32::MAX as usize));
        }
        let copy = reweigh(machine, &|part, _| {
            Log::new(match part {
                Part::Arc(source, arc)
                    if Some(arc.label(0)) == failure && arc.target() != source =>
                {
                    FAILURE + number(arc.position())
                }
                Part::Arc(_, arc) => number(arc.position()),
                Part::Final(state) => number(arcs + state.index()),
                Part::Initial(state) => number(arcs + states + state.index()),
            })
        })?;
        _ = kept.set(copy);
    }
    kept.get().map_or_else(|| Err(Error::Cancelled), |copy| Operand::new(copy.clone()))
}

/// A matrix whose places are its cells. Any other operand stays as it is.
pub(super) fn of_cells(operand: &Operand<Log>) -> Result<Operand<Log>> {
    let Some(scores) = operand.scores() else { return Ok(operand.clone()) };
    Operand::of_scores(&scores.with_costs((0..scores.costs().len()).map(number).collect()))
}

/// The stand-in of a matrix, whose places are its columns.
pub(super) fn of_columns(matrix: &Operand<Log>) -> Result<Operand<Log>> {
    let loops = matrix.scores().map(|scores| scores.loops(&|column| Log::new(number(column))));
    Ok(Operand::stored(loops.transpose()?.unwrap_or_else(|| matrix.machine.clone())))
}

/// Visits the places behind a weight that a numbered operand has given for a state.
#[inline]
pub(super) fn for_each_place(
    operand: &Operand<Log>,
    mut state: StateId,
    weight: Log,
    mut visit: impl FnMut(u32),
) {
    let mut number = weight.value();
    let phi: Label = operand.special().and_then(|special| special.phi).unwrap_or_default();
    while number >= FAILURE && weight.is_valid() {
        let mut own = number;
        operand.machine.for_each_arc_with(state, 0, phi, |arc| {
            (state, own) = (arc.target(), arc.weight().value())
        });
        visit((own - FAILURE) as u32 - 1);
        number -= own;
    }
    (number as u32).checked_sub(1).into_iter().for_each(visit);
}
