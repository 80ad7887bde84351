use std::cmp::Ordering;

use wmta_core::internal::{Budget, PrefixTree, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcRef, Cycle, Error, Label, Limits, Result, StateId, Tuple, Wmta};

use super::distance;
use super::unknown::with_marks;
use crate::optimize::remove_epsilons;
use crate::support::construction::Construction;
use crate::support::path_counts::{Count, PathCounts};
use crate::support::tuple_table::TupleTable;

/// Each distinct tuple once, with the ⊕ of its paths; best first, and ties in order of their names.
///
/// Paths that have read the same strings and reached the same state are merged as they go, so
/// the time follows the number of prefixes, not of paths. A tuple of an open machine may have
/// [unknown symbols](wmta_core::Symbol::Unknown), and then stands for all of its kind.
///
/// # Errors
/// If there are infinitely many tuples, or more than the limits allow, or a weight has no value.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let text = "# wmta tapes=2 semiring=natural\n0 1 a <eps>\n1 2 <eps> x\n0 2 a x\n2";
/// let found = wmta_algorithms::search::tuples(&text.parse()?, Limits::default())?;
/// assert_eq!(found, [Tuple::from_chars(["a", "x"], Natural::new(2))]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn tuples<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Vec<Tuple<W>>> {
    match reading_cycle(machine)? {
        Some(cycle) => Err(Error::Infinite(cycle)),
        None if machine.is_open() => {
            merged(tuples(&with_marks(&machine.trim(), usize::MAX, limits)?, limits)?)
        }
        None => enumerate(&machine.trim_in_place()?, &|_, _| true, limits),
    }
}

/// The [`tuples`] that have at most `max_length` symbols on each tape.
///
/// # Errors
/// If there are more than the limits allow, or a weight has no value.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::tuples_up_to;
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let any: Wmta<Tropical> = "# wmta tapes=1\n0 0 a 1\n0".parse()?;
/// assert_eq!(tuples_up_to(&any, 2, Limits::default())?[2].to_string(), "⟨aa⟩ 2");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn tuples_up_to<W: Semiring>(
    machine: &Wmta<W>,
    max_length: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    if machine.is_open() {
        let marked = with_marks(machine, max_length.saturating_mul(machine.tapes()), limits)?;
        return merged(tuples_up_to(&marked, max_length, limits)?);
    }
    let machine = machine.trim_in_place()?;
    let path_counts = PathCounts::new(&machine);
    let fewest: Vec<Vec<i64>> =
        (0..machine.tapes()).map(|tape| path_counts.least(Count::length(tape)).sums).collect();
    let fits = |arc: ArcRef<'_, W>, length: &dyn Fn(usize) -> usize| {
        let shortest = |tape: usize| {
            length(tape)
                + usize::from(!arc.label(tape).is_epsilon())
                + fewest[tape][arc.target().index()] as usize
        };
        (0..fewest.len()).all(|tape| shortest(tape) <= max_length)
    };
    enumerate(&machine, &fits, limits)
}

/// The tuples of an open machine, from those of the closed one [with marks](with_marks).
fn merged<W: Semiring>(marked: Vec<Tuple<W>>) -> Result<Vec<Tuple<W>>> {
    let mut marked: Vec<Tuple<W>> = marked.into_iter().map(Tuple::of_open_machine).collect();
    sort::sort_by(&mut marked, |a, b| a.strings().cmp(b.strings()));
    let sum = |alike: &[Tuple<W>]| {
        let weight = alike.iter().fold(W::zero(), |sum, tuple| sum + tuple.weight());
        Ok(alike[0].clone().with_weight(check_weight(weight)?))
    };
    let mut tuples =
        marked.chunk_by(|a, b| a.strings() == b.strings()).map(sum).collect::<Result<Vec<_>>>()?;
    sort::sort_by(&mut tuples, best_first);
    Ok(tuples)
}

/// A cycle that reads a symbol and lies on a path, if there is one. It makes the relation infinite.
pub(crate) fn reading_cycle<W: Semiring>(machine: &Wmta<W>) -> Result<Option<Cycle>> {
    if machine.is_acyclic() {
        return Ok(None);
    }
    let machine = machine.trim_in_place()?;
    Ok(machine
        .graph()
        .cycle_through(&|arc| !machine.arc_list().get(arc).is_epsilon())
        .map(|cycle| Cycle::along(&machine, &cycle)))
}

/// Whether an arc may be taken, given the length so far of each tape.
type MayTake<'f, W> = &'f dyn Fn(ArcRef<'_, W>, &dyn Fn(usize) -> usize) -> bool;

fn enumerate<W: Semiring>(
    machine: &Wmta<W>,
    may_take: MayTake<'_, W>,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    let mut strings = PrefixTree::default();
    let (unfolded, states) = unfold(machine, &mut strings, may_take, limits)?;
    // An error should name an ε-cycle of the machine, not its copy in the unfolding.
    let distances = distance::from_start(&unfolded)
        .map_err(|error| remove_epsilons(machine, limits).err().unwrap_or(error))?;
    let strings_of = |state: StateId| &states.get(state.number())[..machine.tapes()];

    // Shared prefixes are now spelt out, so each symbol counts as an arc the size of a `String`.
    let lengths = unfolded
        .final_states()
        .flat_map(|(state, _)| strings_of(state))
        .map(|&string| strings.length(string));
    Budget::new(limits, 0, 2 * size_of::<String>()).check_arcs(lengths.sum())?;

    let mut tuples = Vec::new();
    for (state, _) in unfolded.final_states() {
        let names = strings_of(state)
            .iter()
            .zip(machine.alphabets())
            .map(|(&string, alphabet)| alphabet.spell(strings.labels(string)));
        tuples.push(Tuple::new(names, check_weight(distances[state.index()])?));
        checkpoint(tuples.len())?;
    }
    tuples.retain(|tuple| !tuple.weight().is_zero());
    sort::sort_by(&mut tuples, best_first);
    Ok(tuples)
}

/// Unrolls a machine until each state knows the strings that lead to it: it is a string for each
/// tape and then an old state. The final states are the distinct tuples, and labels are left out.
fn unfold<W: Semiring>(
    machine: &Wmta<W>,
    strings: &mut PrefixTree,
    may_take: MayTake<'_, W>,
    limits: Limits,
) -> Result<(Wmta<W>, TupleTable)> {
    const END: u32 = u32::MAX;
    let tapes = machine.tapes();
    let mut unfolded = Construction::new(vec![Alphabet::ids()], tapes + 1, 8 * tapes, limits)?;
    let (mut source, mut target) =
        (vec![PrefixTree::ROOT; tapes + 1], vec![PrefixTree::ROOT; tapes + 1]);
    for &(state, weight) in machine.initial_states() {
        source[tapes] = state.number();
        unfolded.add_initial(&source, weight)?;
    }
    while unfolded.next(&mut source) {
        let state = StateId::new(source[tapes]);
        for arc in machine.arcs(state) {
            if may_take(arc, &|tape| strings.length(source[tape])) {
                arc.labels()
                    .enumerate()
                    .for_each(|(tape, label)| target[tape] = strings.append(source[tape], label));
                target[tapes] = arc.target().number();
                unfolded.add_arc(&target, arc.weight(), |_| Label::EPSILON)?;
            }
        }
        if !machine.final_weight(state).is_zero() {
            source[tapes] = END;
            unfolded.add_arc(&source, machine.final_weight(state), |_| Label::EPSILON)?;
        }
        unfolded.end_state(if state.number() == END { W::one() } else { W::zero() })?;
    }
    unfolded.finish()
}

/// The order in which tuples are shown.
fn best_first<W: Semiring>(a: &Tuple<W>, b: &Tuple<W>) -> Ordering {
    a.weight()
        .rank(b.weight())
        .unwrap_or(Ordering::Equal)
        .then_with(|| a.strings().cmp(b.strings()))
}
