use wmta_core::internal::EqualityCases;
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Cycle, Error, Label, Limits, MAX_TAPES, Result, StateId, Wmta};

use super::remove_epsilons;
use crate::construction::{Construction, ENDED};
use crate::support::leftovers::Leftovers;
use crate::support::path_counts::{Count, PathCounts};

/// The most unknown symbols on an arc.
const NUMBERS: u16 = MAX_TAPES as u16;

/// An equivalent machine whose tapes advance together: a tape reads ε only after its last symbol.
///
/// Each tuple is then cut into arcs in one way only, so that determinizing and minimizing see
/// tuples, not alignments. A state is an old state and what each tape has read ahead, which can
/// take exponentially many. Mohri, *Edit-distance of weighted automata* (2003), for two tapes.
///
/// # Errors
/// [`Error::UnboundedDelay`] if a cycle reads more on one tape than on another that has not ended. Also if an ε-cycle
/// diverges, a weight overflows, the unknown symbols of one arc would have to go on two, or the
/// result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 2 b <eps>\n2 3 <eps> x\n3".parse()?;
/// let text = wmta_algorithms::optimize::synchronize(&machine, Limits::default())?.to_string();
/// assert!(text.contains("0\t1\ta\tx\n1\t2\tb\t<eps>\n"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn synchronize<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Wmta<W>> {
    let all = Vec::from_iter(0..machine.tapes());
    // An error names the states as the caller knows them.
    check_bounded_delay(&machine.trim_in_place()?, &all)?;
    remove_epsilons(&realign(&remove_epsilons(machine, limits)?, &all, limits)?, limits)
}

/// Whether some tapes of a trim machine advance together already, but for arcs that read none of them.
pub(crate) fn are_in_step<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> bool {
    let reads = |arc: &ArcRef<'_, W>| tapes.iter().any(|&tape| !arc.label(tape).is_epsilon());
    let keeps_step = |&tape: &usize| {
        let (goes_on, mut arcs) = (goes_on(machine, tape), machine.arc_list().iter().filter(reads));
        arcs.all(|arc| !arc.label(tape).is_epsilon() || !goes_on[arc.target().index()])
    };
    tapes.len() < 2 || tapes.iter().all(keeps_step)
}

/// Synchronizes some tapes of a trim machine, path for path. The others stay on their arcs, so it must be closed
/// unless there are none.
pub(crate) fn put_in_step<W: Semiring>(
    machine: &Wmta<W>,
    tapes: &[usize],
    limits: Limits,
) -> Result<Wmta<W>> {
    check_bounded_delay(machine, tapes)?;
    realign(machine, tapes, limits)
}

/// Marks the states from which a path reads a symbol on a tape.
fn goes_on<W: Semiring>(machine: &Wmta<W>, tape: usize) -> Vec<bool> {
    let reads = |&state: &StateId| machine.arcs(state).any(|arc| !arc.label(tape).is_epsilon());
    machine.graph().reversed().reachable(machine.states().filter(reads))
}

fn realign<W: Semiring>(machine: &Wmta<W>, in_step: &[usize], limits: Limits) -> Result<Wmta<W>> {
    let tapes = machine.tapes();
    let go_on = Vec::from_iter(in_step.iter().map(|&tape| (tape, goes_on(machine, tape))));
    let is_free = Vec::from_iter((0..tapes).map(|tape| !in_step.contains(&tape)));
    let mut leftovers = Leftovers::new();
    let mut result = Construction::beside(
        machine.alphabets().to_vec(),
        tapes + 1,
        tapes * Leftovers::WORDS,
        limits,
    )?;
    let (mut source, mut target) =
        (vec![Leftovers::EMPTY; tapes + 1], vec![Leftovers::EMPTY; tapes + 1]);
    let (mut read, mut written) = (Vec::new(), EqualityCases::default());
    written.labels.resize(tapes, Label::EPSILON);
    for &(state, weight) in machine.initial_states() {
        source[tapes] = state.number();
        result.add_initial(&source, weight)?;
    }
    while result.next_state(&mut source) {
        let state = StateId::new(source[tapes]);
        let final_weight =
            if source[tapes] == ENDED { W::one() } else { machine.final_weight(state) };
        let is_level = source[..tapes].iter().all(|&leftover| leftover == Leftovers::EMPTY);
        let ending = (!is_level && !final_weight.is_zero()).then_some((None, ENDED, final_weight));
        for (arc, next, weight) in machine
            .arcs(state)
            .map(|arc| (Some(arc), arc.target().number(), arc.weight()))
            .chain(ending)
        {
            read.splice(
                ..,
                (0..tapes).map(|tape| arc.map_or(Label::EPSILON, |arc| arc.label(tape))),
            );
            if machine.is_open() {
                tag_unknown(&mut read, |tape| leftovers.length(source[tape]))?;
            }
            (0..tapes).for_each(|tape| target[tape] = leftovers.push(source[tape], read[tape]));
            target[tapes] = next;
            let is_ready = |(tape, goes_on): &(usize, Vec<bool>)| {
                target[*tape] != Leftovers::EMPTY || !goes_on[next as usize]
            };
            let writes = next == ENDED || go_on.iter().all(is_ready);
            for ((label, leftover), &is_free) in
                written.labels.iter_mut().zip(&mut target).zip(&is_free)
            {
                (*label, *leftover) = if writes || is_free {
                    (leftovers.first(*leftover), leftovers.pop(*leftover))
                } else {
                    (Label::EPSILON, *leftover)
                };
            }
            let mut add_arc =
                |labels: &[Label]| result.add_arc(&target, weight, |tape| labels[tape]);
            if machine.is_open() {
                written.for_each(&|i, j| i / NUMBERS == j / NUMBERS, &mut add_arc)?;
            } else {
                add_arc(&written.labels)?;
            }
        }
        result.end_state(if is_level { final_weight } else { W::zero() })?;
    }
    result.finish()
}

/// Numbers an arc's unknown symbols apart from those of other arcs that will be written with them.
/// They can stay equal or different only on one arc, so their tapes must be equally far `ahead`.
fn tag_unknown(labels: &mut [Label], ahead: impl Fn(usize) -> u32) -> Result<()> {
    let Some(first) = labels.iter().position(|label| label.is_unknown()) else { return Ok(()) };
    for (tape, label) in labels.iter_mut().enumerate() {
        let Some(number) = label.unknown_number() else { continue };
        if ahead(tape) != ahead(first) {
            return Err(Error::Invalid(format!(
                "an arc has unknown symbols on tapes {} and {}, which would have to go on different arcs; compose the machine with a closed one first",
                first + 1,
                tape + 1
            )));
        }
        *label = Label::unknown(first as u16 * NUMBERS + (number - 1));
    }
    Ok(())
}

/// A cycle of a trim machine may leave a tape behind only if that has ended.
fn check_bounded_delay<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> Result<()> {
    if machine.is_acyclic() {
        return Ok(());
    }
    let path_counts = PathCounts::new(machine);
    let cycles =
        |behind: usize, ahead: usize| path_counts.least(Count::delay(behind, ahead)).cycles;
    if tapes[1..]
        .iter()
        .all(|&tape| cycles(tapes[0], tape).is_empty() && cycles(tape, tapes[0]).is_empty())
    {
        return Ok(());
    }
    for &behind in tapes {
        let goes_on = goes_on(machine, behind);
        let mut lagging =
            tapes.iter().filter(|&&ahead| ahead != behind).flat_map(|&ahead| cycles(behind, ahead));
        if let Some(cycle) =
            lagging.find(|cycle| goes_on[machine.arc_list().targets()[cycle[0]].index()])
        {
            return Err(Error::UnboundedDelay(Cycle::along(machine, &cycle)));
        }
    }
    Ok(())
}
