//! Moving outputs along the paths, one tape at a time.
//!
//! A state's *delay* is how many symbols come after it that came before it. All paths to it must end with those.
//! To make outputs early is to delay them on the reversed machine.

use std::collections::VecDeque;

use wmta_core::internal::{Budget, Graph, Incoming, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Limits, Result, StateId};

use crate::support::interner::TupleTable;
use crate::support::leftovers::Leftovers;
use crate::support::outputs::Outputs;
use crate::support::real_time::{RealTime, label_of, output_at};

/// Puts each output symbol on the first arc after which it is certain. The machine is trim.
pub(super) fn to_start<W: Semiring>(source: RealTime<W>, limits: Limits) -> Result<RealTime<W>> {
    let budget = Budget::new(limits, 0, 4 * Leftovers::WORDS);
    for_each_tape(source, &|_, _| true, &|paths, strings, column| {
        column.iter_mut().for_each(|string| *string = strings.reversed(*string));
        let backwards = Walk { paths, is_reversed: true };
        let delays = backwards.greatest_delays(strings, column);
        backwards.delay(&delays, strings, column, budget)?;
        column.iter_mut().for_each(|string| *string = strings.reversed(*string));
        Ok(())
    })
}

/// Delays the symbols that do not fit on their arcs, as little as can be, to later arcs that have room. If there is a
/// way to do without chains and with these states, this finds it.
pub(super) fn avoid_chains<W: Semiring>(source: RealTime<W>) -> Result<RealTime<W>> {
    let has_chain = |paths: &Paths<'_>, length: &dyn Fn(usize) -> u32| {
        paths.graph.states().any(|state| {
            let mut arcs = paths.graph.arc_range(state).zip(paths.graph.successors(state));
            arcs.any(|(arc, &target)| length(arc) > paths.room([state, target], arc))
        })
    };
    for_each_tape(source, &has_chain, &|paths, strings, column| {
        let forwards = Walk { paths, is_reversed: false };
        let mut most = forwards.greatest_delays(strings, column);
        let length = |arc: usize| strings.length(column[arc]);
        // No state takes on more than its arcs can write or pass on.
        paths.settle(&mut most, &|[before, after], [source, target], arc| {
            let before =
                before.min((after + paths.room([source, target], arc)).saturating_sub(length(arc)));
            [before, after.min(before + length(arc))]
        });
        let mut delays = vec![0; most.len()];
        paths.settle(&mut delays, &|[before, after], [source, target], arc| {
            let excess = (before + length(arc)).saturating_sub(paths.room([source, target], arc));
            let after = after.max(excess.min(most[target.index()]));
            [before.max(after.saturating_sub(length(arc))), after]
        });
        forwards.delay(&delays, strings, column, Budget::unlimited())
    })
}

/// Whether a tape needs a change, given the length of each arc's string.
type IsNeeded<'a> = &'a dyn Fn(&Paths<'_>, &dyn Fn(usize) -> u32) -> bool;
/// Changes the string of each arc.
type Change<'a> = &'a dyn Fn(&Paths<'_>, &mut Leftovers, &mut [u32]) -> Result<()>;

fn for_each_tape<W: Semiring>(
    mut source: RealTime<W>,
    is_needed: IsNeeded<'_>,
    change: Change<'_>,
) -> Result<RealTime<W>> {
    let machine = source.machine.clone();
    let (&[(start, _)], Some((end, _))) = (machine.initial_states(), machine.final_states().next())
    else {
        return Ok(source);
    };
    let last = machine.tapes() - 1;
    let outputs = machine.arc_list().labels(last);
    let paths = Paths { graph: machine.graph(), incoming: Default::default(), start, end, outputs };
    let Some(column) = paths.changed(&mut source.outputs, is_needed, change)? else {
        return Ok(source);
    };
    source.machine = machine.rewrite_arcs(machine.alphabets().to_vec(), |arc, arcs| {
        arcs.push(arc.target(), arc.weight(), |tape| {
            if tape == last { column[arc.position()] } else { arc.label(tape) }
        })
    })?;
    Ok(source)
}

/// A trim machine without its inputs and weights.
struct Paths<'a> {
    graph: Graph<'a>,
    incoming: std::cell::OnceCell<Incoming>,
    start: StateId,
    end: StateId,
    /// The label of each arc's output before any change.
    outputs: &'a [Label],
}

/// From the delays at both ends of an arc, those states and its position, new such delays.
type Rule<'a> = &'a dyn Fn([u32; 2], [StateId; 2], usize) -> [u32; 2];

impl Paths<'_> {
    /// The new label of each arc's output, unless none changes.
    fn changed(
        &self,
        outputs: &mut Outputs,
        is_needed: IsNeeded<'_>,
        change: Change<'_>,
    ) -> Result<Option<Vec<Label>>> {
        let old = self.outputs;
        let mut all = Vec::from_iter((0..old.len()).map(|arc| output_at(old, arc)));
        for tape in 0..outputs.tapes() {
            let mut column = Vec::from_iter(all.iter().map(|&output| outputs.string(output, tape)));
            if is_needed(self, &|arc| outputs.strings.length(column[arc])) {
                change(self, &mut outputs.strings, &mut column)?;
                for (output, new) in all.iter_mut().zip(column) {
                    *output =
                        outputs.map(*output, |_, own, old| if own == tape { new } else { old });
                }
            }
        }
        Ok(Some(Vec::from_iter(all.into_iter().map(label_of))).filter(|new| new != old))
    }

    /// How many symbols of a tape an arc can write at no cost. One at either end becomes a weight if it writes nothing.
    fn room(&self, [source, target]: [StateId; 2], arc: usize) -> u32 {
        u32::from(
            source != self.start
                && (target != self.end || output_at(self.outputs, arc) != Outputs::NONE),
        )
    }

    #[inline]
    fn for_each_arc(
        &self,
        state: StateId,
        is_reversed: bool,
        mut visit: impl FnMut(StateId, usize),
    ) {
        match is_reversed {
            true => self
                .incoming
                .get_or_init(|| self.graph.incoming())
                .of(state)
                .for_each(|it| visit(it.0, it.1)),
            false => self
                .graph
                .arc_range(state)
                .zip(self.graph.successors(state))
                .for_each(|it| visit(*it.1, it.0)),
        }
    }

    /// Applies a rule to all arcs until it changes nothing.
    fn settle(&self, delays: &mut [u32], rule: Rule<'_>) {
        let (mut pending, mut is_pending) =
            (VecDeque::from_iter(self.graph.states()), vec![true; delays.len()]);
        while let Some(state) = pending.pop_front() {
            is_pending[state.index()] = false;
            for is_reversed in [false, true] {
                self.for_each_arc(state, is_reversed, |other, arc| {
                    let ends = if is_reversed { [other, state] } else { [state, other] };
                    let old = ends.map(|it| delays[it.index()]);
                    for ((end, new), old) in ends.into_iter().zip(rule(old, ends, arc)).zip(old) {
                        if new != old {
                            delays[end.index()] = new;
                            // What a change passes on goes first, so a long path is settled in one pass.
                            if !std::mem::replace(&mut is_pending[end.index()], true) {
                                pending.push_front(end);
                            }
                        }
                    }
                });
            }
        }
    }
}

/// The paths in one direction.
struct Walk<'a> {
    paths: &'a Paths<'a>,
    is_reversed: bool,
}

impl Walk<'_> {
    /// The first state, and the last.
    fn ends(&self) -> [StateId; 2] {
        let Paths { start, end, .. } = *self.paths;
        if self.is_reversed { [end, start] } else { [start, end] }
    }

    /// Visits each arc breadth first, with its two states and whether it is the first to reach the second.
    #[inline]
    fn breadth_first(&self, mut visit: impl FnMut([StateId; 2], usize, bool)) -> Vec<StateId> {
        let (mut order, mut is_reached) =
            (vec![self.ends()[0]], vec![false; self.paths.graph.state_count()]);
        for at in 0.. {
            let Some(&state) = order.get(at) else { break };
            self.paths.for_each_arc(state, self.is_reversed, |next, arc| {
                let is_first = !std::mem::replace(&mut is_reached[next.index()], true);
                order.extend(is_first.then_some(next));
                visit([state, next], arc, is_first);
            });
        }
        order
    }

    /// For each state but the last, the length of the longest suffix that all paths to it have written.
    fn greatest_delays(&self, strings: &Leftovers, column: &[u32]) -> Vec<u32> {
        // A tree of what the first path to each state has written. A node is its parent and its label.
        let mut tree = TupleTable::new(2);
        tree.intern(&[0, 0]);
        let (mut nodes, mut delays) =
            (vec![0; self.paths.graph.state_count()], vec![0; self.paths.graph.state_count()]);
        let order = self.breadth_first(|ends, arc, is_first| {
            let [source, target] = ends.map(StateId::index);
            if !is_first && delays[target] == 0 {
                return;
            }
            let labels = (column[arc] != Leftovers::EMPTY).then(|| strings.labels(column[arc]));
            let mut own = labels
                .iter()
                .flatten()
                .fold(nodes[source], |node, label| tree.intern(&[node, label.id()]));
            if is_first {
                return (nodes[target], delays[target]) =
                    (own, delays[source] + strings.length(column[arc]));
            }
            let mut first = nodes[target];
            for shared in 0..delays[target] {
                if own == first {
                    break;
                } else if tree.get(own)[1] != tree.get(first)[1] {
                    delays[target] = shared;
                    break;
                }
                (own, first) = (tree.get(own)[0], tree.get(first)[0]);
            }
        });
        delays[self.ends()[1].index()] = 0;
        let (mut pending, mut is_pending) = (VecDeque::from(order), vec![true; delays.len()]);
        while let Some(state) = pending.pop_front() {
            is_pending[state.index()] = false;
            self.paths.for_each_arc(state, self.is_reversed, |next, arc| {
                let most = delays[state.index()] + strings.length(column[arc]);
                if most < delays[next.index()] {
                    delays[next.index()] = most;
                    pending.extend(
                        (!std::mem::replace(&mut is_pending[next.index()], true)).then_some(next),
                    );
                }
            });
        }
        delays
    }

    /// Gives each arc what it writes with these delays.
    fn delay(
        &self,
        delays: &[u32],
        strings: &mut Leftovers,
        column: &mut [u32],
        budget: Budget,
    ) -> Result<()> {
        if delays.iter().all(|&delay| delay == 0) {
            return Ok(());
        }
        let (mut held, mut steps, mut outcome) = (vec![Leftovers::EMPTY; delays.len()], 0, Ok(()));
        self.breadth_first(|[source, target], arc, _| {
            let (mut rest, delay) =
                (strings.concat(held[source.index()], column[arc]), delays[target.index()]);
            column[arc] = if delay == 0 { std::mem::take(&mut rest) } else { Leftovers::EMPTY };
            while strings.length(rest) > delay && outcome.is_ok() {
                (column[arc], rest) =
                    (strings.push(column[arc], strings.first(rest)), strings.pop(rest));
                steps += 1;
                outcome =
                    checkpoint(steps).and_then(|()| budget.check_work(steps, "symbols moved"));
            }
            held[target.index()] = rest;
        });
        outcome
    }
}
