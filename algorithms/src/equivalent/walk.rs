//! Comparing two deterministic machines as acceptors of label tuples, by walking them side by side.
//!
//! They are equal just if each pair of states is always reached with weights in the same ratio,
//! and has the same letters and, in that ratio, the same final weight. That needs weights
//! that cancel. Where some do not, a difference that is found still holds, and the rest is undecided.

use rustc_hash::FxHashMap;
use wmta_core::internal::{Assembler, Budget, check_weight, checkpoint};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Tuple, Wmta};

use super::{Equivalence, cycles};
use crate::rational::union;
use crate::support::letters::Letters;
use crate::support::weights::{Allowance, Balance};

/// The most arcs on a path that goes round a cycle until a small difference shows.
const MOST_ARCS_REPEATED: usize = 100_000;

/// Both machines are trim and deterministic.
pub(super) fn compare<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    allowance: Allowance,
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
        allowance,
    };
    Ok(walk.witness(Budget::for_machine::<W>(limits, 0, 20))?.unwrap_or(Equivalence::Equal))
}

struct Walk<'a, W> {
    /// The two machines side by side, so that their letters are the same.
    machine: &'a Wmta<W>,
    letters: Letters<'a>,
    starts: [Option<(StateId, W)>; 2],
    visits: Vec<Visit<W>>,
    allowance: Allowance,
}

/// The first way to a pair of states.
#[derive(Clone, Copy)]
struct Visit<W> {
    states: [StateId; 2],
    balance: Balance<W>,
    /// The visit before, and the arc from it.
    came_by: Option<(u32, u32)>,
}

impl<W: Commutative> Walk<'_, W> {
    fn witness(&mut self, budget: Budget) -> Result<Option<Equivalence<W>>> {
        let machine = self.machine;
        match self.starts {
            [Some((p, left)), Some((q, right))] => {
                let balance = Balance::new().times([left, right])?;
                self.visits.push(Visit { states: [p, q], balance, came_by: None })
            }
            [Some((only, _)), None] | [None, Some((only, _))] => {
                return Ok(self.confirm(self.suffix_from(only))?.or(Some(Equivalence::Undecided)));
            }
            [None, None] => return Ok(None),
        }
        let mut known = FxHashMap::from_iter([(self.visits[0].states, 0)]);
        let mut arcs: Vec<(u32, usize, usize)> = Vec::new();
        let (mut current, mut is_in_doubt) = (0, false);
        // Its labels are the positions of the two arcs.
        let may_hide_cycles = W::one().rounded_cost().is_some() && !machine.is_acyclic();
        let pairs =
            may_hide_cycles.then(|| Assembler::new(vec![Alphabet::ids(); 2], Budget::unlimited()));
        let mut pairs = pairs.transpose()?;
        while let Some(&Visit { states, balance, .. }) = self.visits.get(current) {
            let ends = balance.times(states.map(|state| machine.final_weight(state)))?;
            // A candidate is the path to a visit, perhaps one more arc, and perhaps a state to finish from.
            let mut candidates: Vec<(usize, Option<usize>, Option<StateId>)> = Vec::new();
            candidates.extend((!ends.is_even(&self.allowance)).then_some((current, None, None)));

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
                let balance =
                    balance.times([first, second].map(|arc| machine.arc_list().weights()[arc]))?;
                let visit = *known.entry(states).or_insert(self.visits.len());
                match self.visits.get(visit) {
                    None => self.visits.push(Visit {
                        states,
                        balance,
                        came_by: Some((current as u32, first as u32)),
                    }),
                    Some(earlier) if !earlier.balance.has_ratio_of(&balance, &self.allowance) => {
                        candidates.extend([
                            (current, Some(first), Some(target)),
                            (visit, None, Some(target)),
                        ])
                    }
                    Some(earlier) => is_in_doubt |= !earlier.balance.speaks_for(&balance),
                }
                if let Some(pairs) = &mut pairs {
                    let positions = [first, second].map(|arc| Label::new(arc as u32));
                    pairs.arcs().push(StateId::new(visit as u32), W::one(), |side| positions[side]);
                }
            }
            // Without rounding, a candidate fails only if a factor has absorbed the difference.
            is_in_doubt |= !candidates.is_empty() && W::one().rounded_cost().is_none();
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
            pairs.iter_mut().try_for_each(|pairs| pairs.end_state(W::one()))?;
        }
        if is_in_doubt {
            return Ok(Some(Equivalence::Undecided));
        }
        pairs.map_or(Ok(None), |pairs| self.witness_on_cycle(&pairs.finish()?))
    }

    fn witness_on_cycle(&self, pairs: &Wmta<W>) -> Result<Option<Equivalence<W>>> {
        let own = |arc: usize, side: usize| pairs.arc_list().labels(side)[arc].id() as usize;
        let weights = |arc| [0, 1].map(|side| self.machine.arc_list().weights()[own(arc, side)]);
        let Some((pair, cycles)) = cycles::find_uneven(pairs, &weights, &self.allowance)? else {
            return Ok(None);
        };
        for cycle in cycles.iter().filter(|cycle| !cycle.is_empty()) {
            let cycle: Vec<usize> = cycle.iter().map(|&arc| own(arc, 0)).collect();
            if let Some(witness) = self.repeat(pair.index(), &cycle)? {
                return Ok(Some(witness));
            }
        }
        Ok(Some(Equivalence::Undecided))
    }

    fn path_to(&self, visit: usize) -> Vec<usize> {
        let steps = std::iter::successors(self.visits[visit].came_by, |&(before, _)| {
            self.visits[before as usize].came_by
        });
        let mut arcs: Vec<usize> = steps.map(|(_, arc)| arc as usize).collect();
        arcs.reverse();
        arcs
    }

    /// Goes round an uneven cycle at a visit until the costs before and after it hide that no more.
    fn repeat(&self, visit: usize, cycle: &[usize]) -> Result<Option<Equivalence<W>>> {
        let (before, after) = (self.path_to(visit), self.suffix_from(self.visits[visit].states[0]));
        let rounds = std::iter::successors(Some(1), |&rounds| {
            (rounds * cycle.len() < MOST_ARCS_REPEATED).then_some(2 * rounds)
        });
        for rounds in [0].into_iter().chain(rounds) {
            if let Some(witness) =
                self.confirm([&before[..], &cycle.repeat(rounds), &after].concat())?
            {
                return Ok(Some(witness));
            }
        }
        Ok(None)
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
        // The weights along the path, which end with zero where a machine has none.
        let weights_along = |start: Option<(StateId, W)>| {
            let (mut state, mut weights) = (start.map(|start| start.0), Vec::new());
            weights.push(start.map_or(W::zero(), |start| start.1));
            for &wanted in &arcs {
                let is_wanted = |&arc: &usize| self.letters.at(arc) == self.letters.at(wanted);
                let arc = state.and_then(|state| self.machine.arc_range(state).find(is_wanted));
                let arc = arc.map(|arc| self.machine.arc_list().get(arc));
                state = arc.map(|arc| arc.target());
                weights.push(arc.map_or(W::zero(), |arc| arc.weight()));
            }
            weights.push(state.map_or(W::zero(), |state| self.machine.final_weight(state)));
            weights
        };
        let [left, right] = self.starts.map(weights_along);
        let balance =
            left.iter().zip(&right).try_fold(Balance::new(), |all, (&a, &b)| all.times([a, b]))?;
        if balance.is_even(&self.allowance) {
            return Ok(None);
        }
        let [left, right] = [left, right].map(|weights| {
            check_weight(weights.into_iter().fold(W::one(), |all, next| all * next))
        });
        let string = |tape: usize| {
            self.machine.alphabets()[tape]
                .spell(arcs.iter().map(|&arc| self.machine.arc_list().labels(tape)[arc]))
        };
        let tuple = |weight| {
            let tuple = Tuple::new((0..self.machine.tapes()).map(string), weight);
            if self.machine.is_open() { tuple.of_open_machine() } else { tuple }
        };
        Ok(Some(Equivalence::Differ(tuple(left?), tuple(right?))))
    }
}
