//! Relations by definition: enumerate the paths, and add the weights. Nothing here calls an algorithm.

use std::collections::BTreeMap;

use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, StateId};

pub type Strings = Vec<Vec<String>>;

#[derive(Clone, Debug)]
pub struct Relation<W>(pub BTreeMap<Strings, W>);

/// Weights are compared up to rounding.
impl<W: Semiring> PartialEq for Relation<W> {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| a.0 == b.0 && a.1.approx_eq(*b.1))
    }
}

impl<W: Semiring> FromIterator<(Strings, W)> for Relation<W> {
    fn from_iter<I: IntoIterator<Item = (Strings, W)>>(tuples: I) -> Self {
        let mut sums = BTreeMap::new();
        for (strings, weight) in tuples {
            let sum = sums.entry(strings).or_insert(W::zero());
            *sum = *sum + weight;
        }
        sums.retain(|_, weight| !weight.is_zero());
        Self(sums)
    }
}

/// The relation of an acyclic machine.
pub fn relation<A: Automaton + ?Sized>(machine: &A) -> Relation<A::Weight> {
    relation_up_to(machine, usize::MAX)
}

/// The tuples of at most `length` symbols a tape. The machine has no cycle of ε alone.
pub fn relation_up_to<A: Automaton + ?Sized>(machine: &A, length: usize) -> Relation<A::Weight> {
    let (relation, is_complete) = by_paths_of_up_to(1000, machine, length);
    assert!(is_complete, "the machine has a cycle that the oracle cannot follow");
    relation
}

/// The same with ε-cycles, whose weights must shrink fast enough for 80 arcs to exhaust them.
pub fn relation_with_cycles<A: Automaton + ?Sized>(
    machine: &A,
    length: usize,
) -> Relation<A::Weight> {
    by_paths_of_up_to(80, machine, length).0
}

fn by_paths_of_up_to<A: Automaton + ?Sized>(
    arcs: usize,
    machine: &A,
    length: usize,
) -> (Relation<A::Weight>, bool) {
    let tapes = machine.alphabets().len();
    let start = |(state, weight)| ((state, vec![Vec::new(); tapes]), weight);
    // All paths of the same number of arcs, with those merged that agree in all but weight.
    let mut paths: Vec<((StateId, Strings), A::Weight)> =
        machine.list_initial().unwrap().into_iter().map(start).collect();
    let mut accepted = Vec::new();
    for _ in 0..arcs {
        let mut longer = BTreeMap::new();
        for ((state, strings), weight) in paths {
            let mut arcs = ArcList::new(tapes);
            machine.list_arcs(state, &mut arcs).unwrap();
            for arc in arcs.iter() {
                let mut strings = strings.clone();
                for (tape, label) in
                    arc.labels().enumerate().filter(|(_, label)| !label.is_epsilon())
                {
                    strings[tape].push(machine.alphabets()[tape].name(label).into());
                }
                if strings.iter().all(|string| string.len() <= length) {
                    let sum: &mut A::Weight = longer
                        .entry((arc.target(), strings))
                        .or_insert_with(wmta_core::semiring::Zero::zero);
                    *sum = *sum + weight * arc.weight();
                }
            }
            accepted.push((strings, weight * machine.weigh_final(state).unwrap()));
        }
        paths = longer.into_iter().collect();
        if paths.is_empty() {
            break;
        }
    }
    (accepted.into_iter().collect(), paths.is_empty())
}

impl<W: Semiring> Relation<W> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn total(&self) -> W {
        self.0.values().fold(W::zero(), |sum, &weight| sum + weight)
    }

    /// Each tuple changed, or dropped.
    pub fn map(&self, change: impl Fn(&Strings) -> Option<Strings>) -> Self {
        self.0.iter().filter_map(|(strings, &weight)| Some((change(strings)?, weight))).collect()
    }

    /// Each tuple of this with each of the other, combined or dropped.
    pub fn combine(
        &self,
        other: &Self,
        combine: impl Fn(&Strings, &Strings) -> Option<Strings>,
    ) -> Self {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        pairs.filter_map(|((left, &a), (right, &b))| Some((combine(left, right)?, a * b))).collect()
    }

    pub fn up_to(&self, length: usize) -> Self {
        self.map(|strings| {
            strings.iter().all(|string| string.len() <= length).then(|| strings.clone())
        })
    }

    pub fn project(&self, tapes: &[usize]) -> Self {
        self.map(|strings| Some(tapes.iter().map(|&tape| strings[tape].clone()).collect()))
    }

    pub fn pair(&self, other: &Self) -> Self {
        self.combine(other, |left, right| Some([&left[..], right].concat()))
    }

    pub fn concat(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            Some(left.iter().zip(right).map(|(head, tail)| [&head[..], tail].concat()).collect())
        })
    }

    /// Joins this relation's last tape to the other's first, and keeps it once.
    pub fn chain(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            (left.last() == right.first()).then(|| [left, &right[1..]].concat())
        })
    }

    /// Joins the same tapes and drops them. A relation of one tape counts as two equal tapes.
    pub fn compose(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            let (kept_left, kept_right) =
                (&left[..1.max(left.len() - 1)], &right[1.min(right.len() - 1)..]);
            (left.last() == right.first()).then(|| [kept_left, kept_right].concat())
        })
    }
}
