//! The arcs of one subset after another.

use std::borrow::Cow;

use wmta_core::internal::{AHEAD, Budget, prefetch, report_steps, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Label, Limits, Result, StateId, Violation, Witness, Wmta};

use super::table::{Member, Subsets, factor_out};
use crate::square::{Skeleton, Square};
use crate::support::outputs::Outputs;
use crate::support::real_time::{RealTime, output_at};
use crate::support::weights::Ranked;

/// What becomes of two paths that read the same input and come to the same state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meeting {
    /// Their weights add up. If their outputs differ, they clash.
    Add,
    /// The better output stays.
    KeepBest,
    /// They always clash, and outputs are ignored.
    Clash,
}

/// Paths that clash in a state, after the letters that lead to a subset and that of one more arc.
#[derive(Clone, Copy)]
pub(crate) struct Clash {
    pub subset: u32,
    pub arc: u32,
    pub state: StateId,
}

/// An arc between two subsets.
#[derive(Clone, Copy)]
pub(crate) struct Transition<W> {
    pub letter: Label,
    /// Whether that is its label on the first tape.
    pub letter_is_label: bool,
    /// An arc of the machine that has the same letter.
    pub arc: u32,
    pub target: StateId,
    pub weight: W,
    pub output: u32,
}

/// A member after one of its arcs.
#[derive(Clone, Copy)]
struct Arrival<W> {
    letter: u32,
    arc: u32,
    member: Member<W>,
}

pub(crate) struct Determinizer<W> {
    pub source: RealTime<W>,
    pub subsets: Subsets<W>,
    pub meeting: Meeting,
    pub budget: Budget,
    /// Those that the caller has not taken yet. A subset goes on with one of the paths.
    pub clashes: Vec<Clash>,
    /// Each arc's letter, unless that is its first label.
    letters: Option<Vec<Label>>,
    is_final: Vec<bool>,
    /// The states that only one path reaches, as in a word list. A subset with one is met only once.
    has_one_path: Vec<bool>,
    arrivals: Vec<Arrival<W>>,
    delays: Vec<u32>,
}

impl<W: Semiring> Determinizer<W> {
    pub fn new(source: RealTime<W>, meeting: Meeting, limits: Limits) -> Self {
        let machine = &source.machine;
        let mut subsets = Subsets::new(machine.state_count(), source.noise);
        // Each old state is likely to be in some subset.
        subsets.members.reserve(machine.arc_count().min(2 * machine.state_count()));
        let (clashes, arrivals, delays) = Default::default();
        Self {
            budget: Budget::for_machine::<W>(limits, machine.tapes() + 8, 5),
            letters: if let Cow::Owned(numbers) = source.letters().0 {
                Some(numbers)
            } else {
                None
            },
            is_final: machine.final_weights().iter().map(|weight| !weight.is_zero()).collect(),
            has_one_path: have_one_path(machine),
            source,
            subsets,
            meeting,
            clashes,
            arrivals,
            delays,
        }
    }

    pub fn into_source(self) -> RealTime<W> {
        self.source
    }

    /// Makes subset 0 and returns its initial weight, unless there is no initial state.
    pub fn start(&mut self) -> Result<Option<W>> {
        let starts = self.source.machine.initial_states();
        if starts.is_empty() {
            return Ok(None);
        }
        starts.iter().for_each(|&(state, residual)| {
            self.subsets.push(Member { state, delayed: Outputs::NONE, residual })
        });
        Ok(Some(self.intern()?.1))
    }

    /// Visits the arcs of a subset in the order of their letters, and returns its final weight. It may be called
    /// once for each subset.
    #[inline]
    pub fn expand(&mut self, subset: u32, mut visit: impl FnMut(Transition<W>)) -> Result<W> {
        let final_weight = self.gather(subset);
        let arrivals = std::mem::take(&mut self.arrivals);
        for alike in arrivals.chunk_by(|a, b| a.letter == b.letter) {
            for met in alike.chunk_by(|a, b| a.member.state == b.member.state) {
                match met {
                    [only] => self.subsets.push(only.member),
                    _ => self.merge(subset, met),
                }
            }
            let (Arrival { letter, arc, .. }, output) = (alike[0], self.take_common_output());
            let (target, weight) = self.intern()?;
            self.subsets.reach(subset, arc);
            let (letter, letter_is_label) = (Label::new(letter), self.letters.is_none());
            visit(Transition { letter, letter_is_label, arc, target, weight, output });
        }
        // A subset can be large, so counting states alone might be too seldom.
        if arrivals.len() > 1000 {
            report_steps(0)?;
        }
        self.arrivals = arrivals;
        self.budget.check_states(self.subsets.len())?;
        let members = self.subsets.members.len().saturating_sub(self.is_final.len());
        self.budget
            .check_work(members + self.source.outputs.work(), "members in its sets of states")?;
        Ok(final_weight)
    }

    /// Fails if paths have clashed.
    #[inline]
    pub fn check_function(&mut self, limits: Limits) -> Result<()> {
        match self.clashes.first() {
            None => Ok(()),
            Some(&clash) => Err(Error::NotFunctional(Box::new(self.witness(clash, limits)?))),
        }
    }

    /// The input of a clash with a shortest way on to an end.
    #[cold]
    pub fn witness(
        &mut self,
        Clash { subset, arc, state }: Clash,
        limits: Limits,
    ) -> Result<Witness> {
        let onward =
            self.source.machine.graph().shortest_path(state, &|it| self.is_final[it.index()]);
        let arcs =
            [self.subsets.arcs_to(subset), vec![arc as usize], onward.unwrap_or_default()].concat();
        let violation = if self.meeting == Meeting::Clash {
            Violation::TwoPaths
        } else {
            Violation::TwoOutputs
        };
        let square = Square::new(&Skeleton::along(&self.source, &arcs, &[], limits)?, limits)?;
        Ok(square
            .find(violation, &mut self.source)?
            .expect("paths that clash in a trim machine go on to an end"))
    }

    /// Lists where the members' arcs lead, by letter and state, and returns the subset's final weight.
    #[inline]
    fn gather(&mut self, subset: u32) -> W {
        let Self {
            source: RealTime { machine, tapes, outputs, .. },
            subsets,
            arrivals,
            is_final,
            ..
        } = self;
        let (graph, list, mut final_weight) = (machine.graph(), machine.arc_list(), W::zero());
        let letters = self.letters.as_deref().unwrap_or(list.labels(0));
        // Breadth first, each member lies in another part of a word list, and each column that is
        // read costs a cache miss. So weights and outputs are read only where they matter.
        let weights = if machine.has_unweighted_arcs() { &[] } else { list.weights() };
        let writes = outputs.tapes() > 0 && self.meeting != Meeting::Clash;
        let column = if writes { list.labels(tapes.inputs.len()) } else { &[] };
        arrivals.clear();
        for at in subsets.range(subset) {
            if let Some([near, .., far]) = subsets.members.get(at + 2 * AHEAD..=at + 4 * AHEAD) {
                graph.prefetch(far.state);
                prefetch(is_final, far.state.index());
                // Its successor is mostly the next state.
                prefetch(&self.has_one_path, near.state.index());
                let first = graph.arc_range(near.state).start;
                prefetch(letters, first);
                prefetch(list.targets(), first);
                prefetch(weights, first);
                prefetch(column, first);
            }
            let Member { state, delayed, residual } = subsets.members[at];
            if is_final[state.index()] {
                final_weight = final_weight + residual * machine.final_weight(state);
            }
            for arc in graph.arc_range(state) {
                let member = Member {
                    state: list.targets()[arc],
                    delayed: outputs.concat(delayed, output_at(column, arc)),
                    residual: weights.get(arc).map_or(residual, |&weight| residual * weight),
                };
                arrivals.push(Arrival { letter: letters[arc].id(), arc: arc as u32, member });
            }
        }
        // Members come in order, so the arcs are often sorted already, or in a few runs.
        sort::sort_by_key(arrivals, |it| {
            u64::from(it.letter) << 32 | u64::from(it.member.state.number())
        });
        final_weight
    }

    /// Pushes what remains of several paths that have come to one state.
    fn merge(&mut self, subset: u32, met: &[Arrival<W>]) {
        let (Arrival { arc, member: first, .. }, outputs) = (met[0], &mut self.source.outputs);
        let sum = |same: &[Arrival<W>]| Member {
            residual: same.iter().fold(W::zero(), |sum, it| sum + it.member.residual),
            ..same[0].member
        };
        let have_one_output = met.iter().all(|it| it.member.delayed == first.delayed);
        if self.meeting != Meeting::KeepBest || have_one_output {
            let clashes = self.meeting == Meeting::Clash || !have_one_output;
            self.clashes.extend(clashes.then_some(Clash { subset, arc, state: first.state }));
            return self.subsets.push(sum(met));
        }
        let mut met = met.to_vec();
        sort::sort_by_key(&mut met, |it| it.member.delayed.into());
        let sums = met.chunk_by(|a, b| a.member.delayed == b.member.delayed).map(sum);
        // Where weights add, an output can still gain from other states, so all stay until the end.
        if W::IDEMPOTENT || self.is_final[first.state.index()] {
            // The trace of an overflow must not be lost.
            let key = |it: &Member<W>| (it.residual.is_valid(), Ranked(it.residual));
            let best = sums.min_by(|a, b| {
                key(a).cmp(&key(b)).then_with(|| outputs.compare(a.delayed, b.delayed))
            });
            self.subsets.members.extend(best);
        } else {
            self.subsets.members.extend(sums);
        }
    }

    /// Removes from the pushed members the output that all have still to write, and returns it.
    #[inline]
    fn take_common_output(&mut self) -> u32 {
        let members = self.subsets.pushed();
        if let [only] = members {
            return std::mem::take(&mut only.delayed);
        } else if members.iter().any(|member| member.delayed == Outputs::NONE) {
            return Outputs::NONE;
        }
        self.delays.clear();
        self.delays.extend(members.iter().map(|member| member.delayed));
        let common = self.source.outputs.take_common_prefix(&mut self.delays);
        members.iter_mut().zip(&self.delays).for_each(|(member, &rest)| member.delayed = rest);
        common
    }

    /// The subset of the pushed members, and the weight taken out of them.
    #[inline]
    fn intern(&mut self) -> Result<(StateId, W)> {
        let members = self.subsets.pushed();
        let weight = factor_out(members).unwrap_or_else(W::one);
        // The last member is the least likely to be a state that many share.
        let is_new = members.last().is_some_and(|member| self.has_one_path[member.state.index()]);
        let subset = if is_new { self.subsets.add_new() } else { self.subsets.intern(weight)? };
        Ok((StateId::new(subset), weight))
    }
}

/// Marks states that just one path reaches. Where arcs lead backwards, it may miss some.
fn have_one_path<W: Semiring>(machine: &Wmta<W>) -> Vec<bool> {
    let (graph, ways_in) = (machine.graph(), machine.ways_in());
    let starts = || machine.initial_states().iter().map(|start| start.0);
    let mut marks = vec![false; ways_in.len()];
    starts().for_each(|state| marks[state.index()] = ways_in[state.index()] == 1);
    for state in starts().chain(graph.states()) {
        if marks[state.index()] {
            graph
                .successors(state)
                .iter()
                .for_each(|it| marks[it.index()] = ways_in[it.index()] == 1);
        }
    }
    marks
}
