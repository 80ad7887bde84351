use std::collections::VecDeque;

use wmta_core::semiring::Commutative;
use wmta_core::{ArcRef, Error, Limits, Result, StateId, Wmta};

use super::push::reweight;
use super::{Partition, determinize};
use crate::support::letters::Letters;
use crate::support::weights::{Ranked, Representatives, ULPS, is_gain, noise_of_gains, ulp};

/// The equivalent deterministic machine with the fewest states. It determinizes first if it must.
///
/// States merge if their futures differ only by a factor. To see that, each is divided by the
/// weight of its best suffix; or, among cycles and negative costs, of its first in order of length
/// and then letters. Unlike a total, that always exists. The result keeps the input's own weights
/// as far as it can. Time is linear on an acyclic machine, and O(m log n) steps on another.
///
/// # Errors
/// As for [`determinize`](super::determinize()), and if the semiring cannot divide the weights.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::minimize;
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Tropical};
///
/// let words = [("tap", 1.0), ("taps", 2.0), ("top", 5.0), ("tops", 6.0)];
/// let list = Wmta::from_tuples(1, words.map(|(word, cost)| Tuple::from_chars([word], Tropical::new(cost))))?;
/// assert_eq!(minimize(&list, Limits::default())?.state_count(), 5);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn minimize<W: Commutative>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    minimize_deterministic(determinize(machine, limits)?, noise_of_gains(machine))
}

/// The machine is trim, and each of its weights may be off by `noise`.
pub(crate) fn minimize_deterministic<W: Commutative>(
    machine: Wmta<W>,
    noise: f64,
) -> Result<Wmta<W>> {
    let mut weights = machine
        .arc_list()
        .weights()
        .iter()
        .copied()
        .chain(machine.final_states().map(|(_, weight)| weight));
    if weights.all(|weight| weight.is_one()) {
        return Partition::coarsest(&machine)?.quotient(&machine, &|_| W::one());
    }
    let (normalized, factors) = normalize(&machine, noise)?;
    let mut partition = Partition::coarsest(&normalized)?;

    // With the best of each class as its representative, no cost becomes negative. Of costs that
    // are negative already the smallest is taken, so that no large one comes onto another's path.
    let preference = |state: &StateId| {
        let factor = factors[state.index()];
        (if is_gain(factor) { ulp(factor).to_bits() } else { 0 }, Ranked(factor))
    };
    for state in machine.states() {
        let representative =
            &mut partition.representatives[partition.class_of[state.index()] as usize];
        *representative = std::cmp::min_by_key(*representative, state, preference);
    }
    let scale = |state: StateId| {
        factors[state.index()].divide(
            factors[partition.representatives[partition.class_of[state.index()] as usize].index()],
        )
    };
    match machine.states().map(scale).collect::<Option<Vec<W>>>() {
        Some(scales) => partition.quotient(&machine, &|state| scales[state.index()]),
        None => partition.quotient(&normalized, &|_| W::one()),
    }
}

/// The machine with each state's future divided by a factor that depends on that future alone.
fn normalize<W: Commutative>(machine: &Wmta<W>, noise: f64) -> Result<(Wmta<W>, Vec<W>)> {
    // Whole numbers cannot be divided by just any suffix, but can by what all suffixes share.
    let two = W::one() + W::one();
    let has_gain = machine.arc_list().weights().iter().copied().any(is_gain);
    let factors = if W::one().divide(two).is_none() && two.common_factor(two) == two {
        shared_factors(machine)
    } else {
        // Bellman–Ford could take quadratic time.
        let best = (!has_gain || machine.is_acyclic()).then(|| best_suffixes(machine));
        best.flatten().unwrap_or_else(|| first_suffixes(machine))
    };
    if factors.iter().any(|factor| !factor.is_valid()) {
        return Err(Error::Overflow { semiring: W::NAME });
    }
    let mut weights = Representatives::new();
    let mut snap = |state: StateId, arc: Option<ArcRef<'_, W>>, weight: W, room: f64| {
        let (own, onward) = arc.map_or((machine.final_weight(state), W::one()), |arc| {
            (arc.weight(), factors[arc.target().index()])
        });
        let error = ULPS * (ulp(own) + ulp(onward) + ulp(factors[state.index()]));
        weights.snap(weight, error.min(room) + noise).1
    };
    Ok((reweight(machine, &factors, &mut snap)?, factors))
}

/// The weight of each state's best suffix, for weights that are rounded. Dividing by any other
/// would bring its rounding error onto paths with smaller weights.
fn best_suffixes<W: Commutative>(machine: &Wmta<W>) -> Option<Vec<W>> {
    W::one().rounded_cost()?;
    let best = crate::search::best_suffixes(machine).ok()?;
    best.iter().all(|weight| weight.is_valid()).then_some(best)
}

/// The weight of each state's first suffix, found breadth first from the final states.
fn first_suffixes<W: Commutative>(machine: &Wmta<W>) -> Vec<W> {
    let (letters, reversed) = (Letters::of(machine), machine.graph().reversed());
    let mut lengths = vec![u32::MAX; machine.state_count()];
    let mut weights = vec![W::zero(); machine.state_count()];
    let mut pending: VecDeque<StateId> = machine.final_states().map(|(state, _)| state).collect();
    pending.iter().for_each(|state| lengths[state.index()] = 0);
    while let Some(state) = pending.pop_front() {
        let length = lengths[state.index()];
        let first = machine
            .arcs(state)
            .filter(|arc| lengths[arc.target().index()] < length)
            .min_by_key(|arc| letters.at(arc.position()));
        weights[state.index()] = first.map_or(machine.final_weight(state), |arc| {
            arc.weight() * weights[arc.target().index()]
        });
        for &source in reversed.successors(state) {
            if lengths[source.index()] == u32::MAX {
                lengths[source.index()] = length + 1;
                pending.push_back(source);
            }
        }
    }
    weights
}

/// The common factor of all suffixes of each state. Each change divides it, so there are few.
fn shared_factors<W: Commutative>(machine: &Wmta<W>) -> Vec<W> {
    let incoming = machine.graph().incoming();
    let mut factors: Vec<W> = machine.states().map(|state| machine.final_weight(state)).collect();
    let mut pending: VecDeque<StateId> = machine.final_states().map(|(state, _)| state).collect();
    while let Some(state) = pending.pop_front() {
        for (source, arc) in incoming.of(state) {
            let factor = factors[source.index()]
                .common_factor(machine.arc_list().weights()[arc] * factors[state.index()]);
            if factor != std::mem::replace(&mut factors[source.index()], factor) {
                pending.push_back(source);
            }
        }
    }
    factors
}
