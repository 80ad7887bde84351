use wmta_core::internal::EqualityCases;
use wmta_core::semiring::Semiring;
use wmta_core::{Cycle, Error, Label, Limits, MAX_TAPES, Result, StateId, Wmta};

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
/// [`Error::UnboundedDelay`] if a cycle reads more on one tape than on another. Also if an ε-cycle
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
    check_bounded_delay(machine)?;
    let machine = remove_epsilons(machine, limits)?;
    let tapes = machine.tapes();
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
            let writes = next == ENDED || !target[..tapes].contains(&Leftovers::EMPTY);
            for (label, leftover) in written.labels.iter_mut().zip(&mut target) {
                (*label, *leftover) = if writes {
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
    remove_epsilons(&result.finish()?, limits)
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

fn check_bounded_delay<W: Semiring>(machine: &Wmta<W>) -> Result<()> {
    if machine.is_acyclic() {
        return Ok(());
    }
    let machine = machine.trim_in_place()?;
    let path_counts = PathCounts::new(&machine);
    for (behind, ahead) in (1..machine.tapes()).flat_map(|tape| [(0, tape), (tape, 0)]) {
        if let Some(cycle) = path_counts.least(Count::delay(behind, ahead)).cycles.first() {
            return Err(Error::UnboundedDelay(Cycle::along(&machine, cycle)));
        }
    }
    Ok(())
}
