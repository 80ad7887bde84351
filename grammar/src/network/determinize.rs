//! The subset construction, with ε-arcs followed on the way.

use wmta_core::Result;
use wmta_core::internal::Budget;

use super::{Arc, Bounds, Graph, Letter, ListTable};

/// A result of more states than this, and than this many for each of the input's, seems exponential.
const MANY_STATES: usize = 200_000;
const MANY_TIMES: usize = 16;
/// The subsets together may have this many states for each arc that the limits allow.
const MEMBERS_PER_ARC: usize = 4;

const NONE: u32 = u32::MAX;

/// A subset is kept without its ε-closure. Most have one state, and those need no hashing.
#[derive(Clone, Copy)]
enum Subset {
    One(u32),
    Several(u32),
}

struct Subsets {
    in_order: Vec<Subset>,
    of_one: Vec<u32>,
    several: ListTable<u32>,
    of_several: Vec<u32>,
    targets: Vec<u32>,
}

impl Subsets {
    /// The number of the set of these arcs' targets.
    #[inline]
    fn number(&mut self, arcs: &[Arc]) -> u32 {
        let (subset, number) = match arcs {
            [arc] => (Subset::One(arc.target()), &mut self.of_one[arc.target() as usize]),
            _ => {
                self.targets.clear();
                self.targets.extend(arcs.iter().map(|arc| arc.target()));
                let list = self.several.intern(&self.targets);
                if list as usize == self.of_several.len() {
                    self.of_several.push(NONE);
                }
                (Subset::Several(list), &mut self.of_several[list as usize])
            }
        };
        if *number == NONE {
            *number = self.in_order.len() as u32;
            self.in_order.push(subset);
        }
        *number
    }
}

/// The arcs of each state are in order, and so are the result's.
pub(super) fn determinize(graph: &Graph, bounds: Bounds) -> Result<Graph> {
    let mut subsets = Subsets {
        in_order: Vec::new(),
        of_one: vec![NONE; graph.state_count()],
        several: ListTable::default(),
        of_several: vec![NONE],
        targets: Vec::new(),
    };
    subsets.number(&[Arc::new(Letter::EPSILON, 0)]);
    let mut result = Graph::with_capacity(graph.state_count(), graph.arc_count());
    let (mut closure, mut arcs, mut seen_in) =
        (Vec::new(), Vec::new(), vec![NONE; graph.state_count()]);
    while let Some(&subset) = subsets.in_order.get(result.state_count()) {
        let (current, mut is_final, mut next) = (result.state_count() as u32, false, 0);
        closure.clear();
        match subset {
            Subset::One(state) => closure.push(state),
            Subset::Several(list) => closure.extend(subsets.several.get(list)),
        }
        closure.iter().for_each(|&state| seen_in[state as usize] = current);
        arcs.clear();
        while let Some(&state) = closure.get(next) {
            let own = graph.arcs(state);
            let (silent, others) =
                own.split_at(own.iter().take_while(|arc| arc.letter() == Letter::EPSILON).count());
            let is_new = |&target: &u32| {
                std::mem::replace(&mut seen_in[target as usize], current) != current
            };
            closure.extend(silent.iter().map(|arc| arc.target()).filter(is_new));
            arcs.extend_from_slice(others);
            is_final |= graph.is_final(state);
            next += 1;
        }
        if closure.len() > 1 {
            arcs.sort();
        }
        arcs.dedup();

        let mut last: (&[Arc], u32) = (&[], NONE);
        for alike in arcs.chunk_by(|a, b| a.letter() == b.letter()) {
            if alike.len() != last.0.len()
                || alike.iter().zip(last.0).any(|(a, b)| a.target() != b.target())
            {
                last = (alike, subsets.number(alike));
            }
            result.push(alike[0].letter(), last.1);
        }
        result.end_within(is_final, subsets.in_order.len(), bounds)?;
        let members = Budget { arcs: MEMBERS_PER_ARC * bounds.budget.arcs, ..bounds.budget };
        members.check_work(subsets.several.size(), "states in its subsets")?;
        if bounds.gives_up {
            let many = MANY_STATES.max(MANY_TIMES * graph.state_count());
            Budget { arcs: many, ..bounds.budget }.check_work(subsets.in_order.len(), "subsets")?;
        }
    }
    Ok(result)
}
