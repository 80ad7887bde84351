//! Noticing that a subset construction does not end, and showing why.
//!
//! The square of a small machine is tested whole. That of a large one is too large. But once a subset has led to another with the same
//! states, the twins property is cheap to test on the paths that read just that input, again and again.

use wmta_core::semiring::Semiring;
use wmta_core::{Error, Limits, Result, Violation, Witness, Wmta};

use super::determinizer::{Determinizer, Meeting};
use super::table::Subsets;
use crate::square::{Skeleton, Square};
use crate::support::real_time::RealTime;

/// It first looks when so many subsets have the states of an earlier one, and again at each multiple by this.
const VARIANTS_BETWEEN_LOOKS: usize = 8;
const REPEATS_TRIED: usize = 3;
/// The most arcs of a machine, and of its square, that are tested whole.
const SMALL: [usize; 2] = [20_000, 200_000];

pub(crate) struct Watch {
    pub may_never_end: bool,
    /// Those of the construction.
    pub limits: Limits,
    next_look: usize,
}

impl Watch {
    pub fn new<W: Semiring>(source: &RealTime<W>, limits: Limits) -> Self {
        let machine = &source.machine;
        let may_never_end = !machine.is_acyclic()
            && (source.outputs.tapes() > 0 || !W::IDEMPOTENT || has_weighted_cycle(machine));
        match may_never_end {
            true => Self {
                may_never_end,
                limits: proportional_limits(limits, machine),
                next_look: VARIANTS_BETWEEN_LOOKS,
            },
            false => Self { may_never_end, limits, next_look: usize::MAX },
        }
    }

    /// Fails if it can prove that the construction has no end.
    #[inline]
    pub fn check<W: Semiring>(&mut self, determinizer: &mut Determinizer<W>) -> Result<()> {
        if determinizer.subsets.variants < self.next_look {
            Ok(())
        } else {
            self.look(determinizer)
        }
    }

    #[cold]
    fn look<W: Semiring>(&mut self, determinizer: &mut Determinizer<W>) -> Result<()> {
        let Determinizer { subsets, source, meeting, .. } = determinizer;
        let is_first = self.next_look == VARIANTS_BETWEEN_LOOKS;
        self.next_look = subsets.variants.saturating_mul(VARIANTS_BETWEEN_LOOKS);
        let mut suspects = match is_first && source.machine.arc_count() <= SMALL[0] {
            true => unless_cancelled(lassos_of_whole(source))?,
            false => Vec::new(),
        };
        for repeat in subsets.repeats().take(REPEATS_TRIED) {
            let longest = [subsets.first_repeat_before(repeat)[0], repeat[1]];
            suspects.push(arcs_of(subsets, repeat));
            suspects.extend((longest != repeat).then(|| arcs_of(subsets, longest)));
        }
        for arcs in suspects {
            match unless_cancelled(prove(source, arcs, *meeting, limits_of_proof(subsets)))? {
                Some(witness)
                    if *meeting == Meeting::Add && witness.violation == Violation::OutputsDrift =>
                {
                    return Err(Error::NotSequential(Box::new(witness)));
                }
                Some(witness) => return Err(Error::Drifts(witness.to_string())),
                None => {}
            }
        }
        Ok(())
    }
}

/// A proof that fails leaves the construction to go on.
fn unless_cancelled<T: Default>(attempt: Result<T>) -> Result<T> {
    attempt
        .or_else(|error| if let Error::Cancelled = error { Err(error) } else { Ok(T::default()) })
}

/// The arcs before and on a shortest cycle that moves outputs apart, and those for weights.
fn lassos_of_whole<W: Semiring>(source: &mut RealTime<W>) -> Result<Vec<[Vec<usize>; 2]>> {
    let square = Square::new(
        &Skeleton::new(source),
        Limits::default().max_states(SMALL[1]).max_arcs(SMALL[1]),
    )?;
    let lassos =
        square.drifting_outputs(source)?.into_iter().chain(square.drifting_weights(source)?);
    Ok(lassos
        .map(|it| {
            [it.prefix, it.cycle].map(|pairs| pairs.iter().map(|pair| pair[0] as usize).collect())
        })
        .collect())
}

/// The arcs that lead to the earlier subset, and those from there to the later.
fn arcs_of<W: Semiring>(subsets: &Subsets<W>, [earlier, later]: [u32; 2]) -> [Vec<usize>; 2] {
    let prefix = subsets.arcs_to(earlier);
    let cycle = subsets.arcs_to(later).split_off(prefix.len());
    [prefix, cycle]
}

fn prove<W: Semiring>(
    source: &mut RealTime<W>,
    [prefix, cycle]: [Vec<usize>; 2],
    meeting: Meeting,
    limits: Limits,
) -> Result<Option<Witness>> {
    let square = Square::new(&Skeleton::along(source, &prefix, &cycle, limits)?, limits)?;
    // Where paths meet, a third can make up for the drift between two.
    let paths_stay_apart = !square.has_meeting();
    if (paths_stay_apart || meeting == Meeting::Add)
        && let Some(lasso) = square.drifting_outputs(source)?
    {
        return Ok(Some(source.witness(Violation::OutputsDrift, &lasso.prefix, &lasso.cycle)));
    }
    // In another semiring, the powers of a weight may repeat.
    if !paths_stay_apart || W::one().rounded_cost().is_none() {
        return Ok(None);
    }
    Ok(square
        .drifting_weights(source)?
        .map(|it| source.witness(Violation::WeightsDrift, &it.prefix, &it.cycle)))
}

/// Turns the error of a construction that has outgrown its limits into one that shows where it drifts.
pub(crate) fn explain<W: Semiring>(
    error: Error,
    subsets: &Subsets<W>,
    source: &mut RealTime<W>,
) -> Error {
    let is_exhausted = error.is_limit() || matches!(error, Error::Overflow { .. });
    let Some(latest) = subsets.repeats().next().filter(|_| is_exhausted) else { return error };
    let repeat = subsets.first_repeat_before(latest);
    let [before, after] = repeat.map(|subset| subsets.get(subset));
    let moved = before.iter().zip(after).find(|(old, new)| {
        !(old.residual * after[0].residual).approx_eq(new.residual * before[0].residual)
    });
    let witness = match moved {
        None => prove(source, arcs_of(subsets, repeat), Meeting::Add, limits_of_proof(subsets))
            .ok()
            .flatten(),
        Some((other, _)) => {
            let [prefix, cycle] = arcs_of(subsets, repeat)
                .map(|arcs| Vec::from_iter(arcs.iter().map(|&arc| [arc as u32; 2])));
            let mut witness = source.witness(Violation::WeightsDrift, &prefix, &cycle);
            witness.states = vec![before[0].state, other.state];
            witness.states.retain(|_| other.state.index() < source.tapes.known_states);
            Some(witness)
        }
    };
    witness.map_or(error, |it| {
        Error::Drifts(format!("{it} ({} new states were not enough)", subsets.len()))
    })
}

fn limits_of_proof<W: Semiring>(subsets: &Subsets<W>) -> Limits {
    let size = 100_000 + subsets.members.len();
    Limits::default().at_most_states(size).at_most_arcs(4 * size)
}

/// Limits for a construction that may have no end, or may not be worth its end. Those that the caller has set stay.
pub(crate) fn proportional_limits<W: Semiring>(limits: Limits, machine: &Wmta<W>) -> Limits {
    limits.or_at_most(100_000 + 10 * machine.state_count(), 5_000_000 + 50 * machine.arc_count())
}

/// Whether an arc on a cycle weighs other than one.
pub(crate) fn has_weighted_cycle<W: Semiring>(machine: &Wmta<W>) -> bool {
    let components = machine.graph().components();
    machine.states().any(|state| {
        machine.arcs(state).any(|arc| {
            !arc.weight().is_one() && components.of(state) == components.of(arc.target())
        })
    })
}
