//! Comparing two deterministic machines as acceptors of label tuples, by walking them side by side.
//!
//! They are equal just if each pair of states is always reached with weights in the same ratio,
//! and has the same letters and, in that ratio, the same final weight.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Budget, check_weight, checkpoint};
use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result, StateId, Tuple, Wmta};

use super::Equivalence;
use crate::optimize::Letters;
use crate::rational::union;

/// Both machines are trim and deterministic.
pub(super) fn compare<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    limits: Limits,
) -> Result<Equivalence<W>> {
    let both = union(&[a, b])?;
    let start_of = |is_second: bool| {
        both.initial_states()
            .iter()
            .copied()
            .find(|(state, _)| (state.index() >= a.state_count()) == is_second)
    };
    let mut walk = Walk {
        machine: &both,
        letters: Letters::of(&both),
        starts: [start_of(false), start_of(true)],
        visits: Vec::new(),
    };
    Ok(walk.witness(Budget::for_machine::<W>(limits, 0, 10))?.unwrap_or(Equivalence::Equal))
}

struct Walk<'a, W> {
    /// The two machines side by side, so that their letters are the same.
    machine: &'a Wmta<W>,
    letters: Letters<'a>,
    starts: [Option<(StateId, W)>; 2],
    visits: Vec<Visit<W>>,
}

/// The first way to a pair of states.
#[derive(Clone, Copy)]
struct Visit<W> {
    states: [StateId; 2],
    /// Only their ratio matters.
    weights: [W; 2],
    /// The visit before, and the arc from it.
    came_by: Option<(u32, u32)>,
}

impl<W: Commutative> Walk<'_, W> {
    fn witness(&mut self, budget: Budget) -> Result<Option<Equivalence<W>>> {
        let machine = self.machine;
        match self.starts {
            [Some((p, left)), Some((q, right))] => {
                self.visits.push(Visit { states: [p, q], weights: [left, right], came_by: None })
            }
            [Some((only, _)), None] | [None, Some((only, _))] => {
                return self.confirm(self.suffix_from(only));
            }
            [None, None] => return Ok(None),
        }
        let mut known = FxHashMap::from_iter([(self.visits[0].states, 0)]);
        let mut arcs: Vec<(u32, usize, usize)> = Vec::new();
        let mut current = 0;
        while let Some(&Visit { states, weights, .. }) = self.visits.get(current) {
            let ends = [0, 1].map(|side| weights[side] * machine.final_weight(states[side]));
            // A candidate is the path to a visit, perhaps one more arc, and perhaps a state to finish from.
            let mut candidates: Vec<(usize, Option<usize>, Option<StateId>)> = Vec::new();
            candidates.extend((!ends[0].approx_eq(ends[1])).then_some((current, None, None)));

            arcs.clear();
            arcs.extend(
                [0, 1]
                    .into_iter()
                    .flat_map(|side| machine.arc_range(states[side]).map(move |arc| (side, arc)))
                    .map(|(side, arc)| (self.letters.at(arc), side, arc)),
            );
            arcs.sort_unstable();
            for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
                let (first, target) = (alike[0].2, machine.arc_list().targets()[alike[0].2]);
                let &[_, (_, _, second)] = alike else {
                    candidates.push((current, Some(first), Some(target)));
                    continue;
                };
                let states = [first, second].map(|arc| machine.arc_list().targets()[arc]);
                let weights = reduced([
                    weights[0] * machine.arc_list().weights()[first],
                    weights[1] * machine.arc_list().weights()[second],
                ])?;
                let visit = *known.entry(states).or_insert(self.visits.len());
                match self.visits.get(visit) {
                    None => self.visits.push(Visit {
                        states,
                        weights,
                        came_by: Some((current as u32, first as u32)),
                    }),
                    Some(earlier)
                        if (earlier.weights[0] * weights[1])
                            .approx_eq(earlier.weights[1] * weights[0]) => {}
                    Some(_) => candidates.extend([
                        (current, Some(first), Some(target)),
                        (visit, None, Some(target)),
                    ]),
                }
            }
            for (visit, arc, unfinished) in candidates {
                let path = self
                    .path_to(visit)
                    .into_iter()
                    .chain(arc)
                    .chain(unfinished.into_iter().flat_map(|state| self.suffix_from(state)));
                if let Some(witness) = self.confirm(path.collect())? {
                    return Ok(Some(witness));
                }
            }
            budget.check_states(self.visits.len())?;
            current += 1;
            checkpoint(current)?;
        }
        Ok(None)
    }

    fn path_to(&self, visit: usize) -> Vec<usize> {
        let steps = std::iter::successors(self.visits[visit].came_by, |&(before, _)| {
            self.visits[before as usize].came_by
        });
        let mut arcs: Vec<usize> = steps.map(|(_, arc)| arc as usize).collect();
        arcs.reverse();
        arcs
    }

    /// The arcs of a shortest path from a state to a final one.
    fn suffix_from(&self, state: StateId) -> Vec<usize> {
        self.machine
            .graph()
            .shortest_path(state, &|state| !self.machine.final_weight(state).is_zero())
            .unwrap_or_default()
    }

    /// Weighs the letters of these arcs in both machines. A candidate may differ by rounding alone.
    fn confirm(&self, arcs: Vec<usize>) -> Result<Option<Equivalence<W>>> {
        let weigh = |start: Option<(StateId, W)>| {
            let end = arcs.iter().try_fold(start?, |(state, weight), &wanted| {
                let arc = self
                    .machine
                    .arcs(state)
                    .find(|arc| self.letters.at(arc.position()) == self.letters.at(wanted))?;
                Some((arc.target(), weight * arc.weight()))
            });
            end.map(|(state, weight)| weight * self.machine.final_weight(state))
        };
        let [left, right] =
            self.starts.map(|start| check_weight(weigh(start).unwrap_or_else(W::zero)));
        let (left, right) = (left?, right?);
        let string = |tape: usize| {
            self.machine.alphabets()[tape]
                .spell(arcs.iter().map(|&arc| self.machine.arc_list().labels(tape)[arc]))
        };
        let tuple = |weight| {
            let tuple = Tuple::new((0..self.machine.tapes()).map(string), weight);
            if self.machine.is_open() { tuple.of_open_machine() } else { tuple }
        };
        Ok((!left.approx_eq(right)).then(|| Equivalence::Differ(tuple(left), tuple(right))))
    }
}

/// Two weights in the same ratio, kept from overflowing on a long way.
fn reduced<W: Commutative>([left, right]: [W; 2]) -> Result<[W; 2]> {
    let factor = check_weight(left)?.common_factor(check_weight(right)?);
    Ok(left.divide(factor).zip(right.divide(factor)).map_or([left, right], Into::into))
}
