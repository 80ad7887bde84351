use std::collections::BTreeMap;

use wmta_core::semiring::{Semiring, Zero};
use wmta_core::{ArcList, Automaton, StateId};

use super::{Relation, Strings};

const MOST_ARCS_ON_A_PATH: usize = 2000;
const MOST_PREFIXES: usize = 300_000;
const CANNOT_FOLLOW: &str =
    "the oracle cannot follow all paths: bound the tuples' length, and let cycles of ε fade";

/// The relation of a machine, stored or lazy, that has finitely many tuples.
///
/// # Panics
/// As [`relation_up_to`] does, and so on a cycle that reads a symbol.
#[track_caller]
pub fn relation<A: Automaton + ?Sized>(machine: &A) -> Relation<A::Weight> {
    relation_up_to(machine, usize::MAX)
}

/// The tuples of at most `length` symbols on each tape. A cycle of ε alone is followed until it adds nothing.
///
/// # Panics
/// If such a cycle has no sum, the paths are far too many, or the machine is open and not yet [`closed`](super::closed).
#[track_caller]
pub fn relation_up_to<A: Automaton + ?Sized>(machine: &A, length: usize) -> Relation<A::Weight> {
    let (relation, is_complete) = by_paths(&machine, length, MOST_ARCS_ON_A_PATH);
    assert!(is_complete, "{CANNOT_FOLLOW}");
    relation
}

/// The tuples of the paths of fewer than so many arcs, whatever cycles the machine has.
///
/// # Panics
/// If those are far too many, or the machine is open.
#[track_caller]
pub fn relation_of_short_paths<A: Automaton + ?Sized>(
    machine: &A,
    arcs: usize,
) -> Relation<A::Weight> {
    by_paths(&machine, usize::MAX, arcs).0
}

/// A state, and what was read on the way to it.
type Prefix = (StateId, Strings);

/// It also tells whether longer paths add nothing.
#[track_caller]
fn by_paths<W: Semiring>(
    machine: &dyn Automaton<Weight = W>,
    length: usize,
    arcs: usize,
) -> (Relation<W>, bool) {
    let tapes = machine.alphabets().len();
    let start = |(state, weight)| ((state, vec![Vec::new(); tapes]), weight);
    // All paths of one number of arcs, with those merged that agree in all but weight; and all paths so far.
    let mut paths: Vec<(Prefix, W)> =
        machine.list_initial().expect("the initial states").into_iter().map(start).collect();
    let mut sums: BTreeMap<Prefix, W> = BTreeMap::new();
    let mut is_complete = false;
    for _ in 0..arcs {
        is_complete = true;
        for (prefix, weight) in &paths {
            let sum = sums.entry(prefix.clone()).or_insert_with(W::zero);
            is_complete &= std::mem::replace(sum, *sum + *weight) == *sum;
        }
        if is_complete {
            break;
        }
        assert!(sums.len() <= MOST_PREFIXES, "{CANNOT_FOLLOW}");
        paths = one_arc_longer(machine, paths, length);
    }
    let whole = |((state, strings), sum): (Prefix, W)| {
        let weight = sum * machine.weigh_final(state).expect("a final weight");
        assert!(weight.is_valid(), "the weight of {strings:?} diverges or overflows");
        (strings, weight)
    };
    (sums.into_iter().map(whole).collect(), is_complete)
}

#[track_caller]
fn one_arc_longer<W: Semiring>(
    machine: &dyn Automaton<Weight = W>,
    paths: Vec<(Prefix, W)>,
    length: usize,
) -> Vec<(Prefix, W)> {
    let (alphabets, mut longer) = (machine.alphabets(), BTreeMap::new());
    for ((state, strings), weight) in paths {
        let mut arcs = ArcList::new(alphabets.len());
        machine.list_arcs(state, &mut arcs).expect("the arcs of a state");
        for arc in arcs.iter() {
            let mut strings = strings.clone();
            for ((string, label), alphabet) in strings.iter_mut().zip(arc.labels()).zip(alphabets) {
                assert!(
                    alphabet.unknown_number(label).is_none(),
                    "the machine is open: give the oracle `closed(&machine, symbols)`"
                );
                string.extend(alphabet.spell([label]));
            }
            if strings.iter().all(|string| string.len() <= length) {
                let sum: &mut W = longer.entry((arc.target(), strings)).or_insert_with(Zero::zero);
                *sum = *sum + weight * arc.weight();
            }
        }
    }
    longer.into_iter().collect()
}
