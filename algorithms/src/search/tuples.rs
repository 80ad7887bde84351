use std::cmp::Ordering;
use std::collections::VecDeque;

use wmta_core::internal::{Assembler, Budget, check_weight};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Cycle, Error, Label, Limits, Result, StateId, Tuple, Wmta};

use super::distance;
use super::prefix_tree::PrefixTree;
use crate::tuple_table::TupleTable;

/// Each distinct tuple once, with the ⊕ of its paths; best first, and ties in order of their names.
///
/// Paths that have read the same strings and reached the same state are merged as they go, so
/// the time follows the number of prefixes, not of paths.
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
    let machine = machine.trim();
    if !machine.is_acyclic()
        && let Some(cycle) =
            machine.graph().cycle_through(|arc| !machine.arc_list().get(arc).is_epsilon())
    {
        return Err(Error::Infinite(Cycle::along(&machine, &cycle)));
    }
    Unfolding::new(&machine, None, limits).tuples()
}

/// The [`tuples`] that have at most `max_length` symbols on each tape.
///
/// # Errors
/// If there are more than the limits allow, or a weight has no value.
pub fn tuples_up_to<W: Semiring>(
    machine: &Wmta<W>,
    max_length: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    Unfolding::new(&machine.trim(), Some(max_length), limits).tuples()
}

/// A machine unrolled until each state knows the strings that lead to it.
struct Unfolding<'a, W> {
    machine: &'a Wmta<W>,
    /// The bound, and for each tape and state the fewest symbols still to come.
    bound: Option<(usize, Vec<Vec<u32>>)>,
    strings: PrefixTree,
    /// A string for each tape, and then a state, which is `END` once the tuple is complete.
    states: TupleTable,
    budget: Budget,
    limits: Limits,
}

const END: u32 = u32::MAX;

impl<'a, W: Semiring> Unfolding<'a, W> {
    fn new(machine: &'a Wmta<W>, max_length: Option<usize>, limits: Limits) -> Self {
        Self {
            machine,
            bound: max_length.map(|length| (length, fewest_symbols_to_finish(machine))),
            strings: PrefixTree::new(),
            states: TupleTable::new(machine.tapes() + 1),
            budget: Budget::for_machine::<W>(limits, 1, 9 * machine.tapes()),
            limits,
        }
    }

    fn tuples(mut self) -> Result<Vec<Tuple<W>>> {
        let unfolded = self.unfold()?;
        let distances = distance::from_start(&unfolded)?;
        let strings_of = |state: StateId| &self.states.get(state.number())[..self.machine.tapes()];

        // Shared prefixes are now spelt out, so each symbol counts as an arc the size of a `String`.
        let lengths = unfolded
            .final_states()
            .flat_map(|(state, _)| strings_of(state))
            .map(|&string| self.strings.length(string));
        Budget::new(self.limits, 0, 2 * size_of::<String>()).check_arcs(lengths.sum())?;

        let mut tuples = Vec::new();
        for (state, _) in unfolded.final_states() {
            let strings = strings_of(state).iter().zip(self.machine.alphabets());
            let names =
                strings.map(|(&string, alphabet)| alphabet.spell(self.strings.labels(string)));
            tuples.push(Tuple::new(names, check_weight(distances[state.index()])?));
        }
        tuples.retain(|tuple| !tuple.weight().is_zero());
        tuples.sort_by(best_first);
        Ok(tuples)
    }

    /// The machine whose final states are the distinct tuples. Only its weights matter.
    fn unfold(&mut self) -> Result<Wmta<W>> {
        let tapes = self.machine.tapes();
        let mut unfolded = Assembler::new(vec![Alphabet::ids()], self.budget)?;
        let (mut source, mut target) =
            (vec![PrefixTree::ROOT; tapes + 1], vec![PrefixTree::ROOT; tapes + 1]);
        for &(state, weight) in self.machine.initial_states() {
            source[tapes] = state.number();
            unfolded.add_initial(StateId::new(self.states.intern(&source)), weight);
        }
        while unfolded.current().index() < self.states.len() {
            source.copy_from_slice(self.states.get(unfolded.current().number()));
            let state = StateId::new(source[tapes]);
            for arc in self.machine.arcs(state) {
                if self.can_finish(&source, arc) {
                    for (tape, label) in arc.labels().enumerate() {
                        target[tape] = self.strings.append(source[tape], label);
                    }
                    target[tapes] = arc.target().number();
                    unfolded.arcs().push(
                        StateId::new(self.states.intern(&target)),
                        arc.weight(),
                        |_| Label::EPSILON,
                    );
                }
            }
            if !self.machine.final_weight(state).is_zero() {
                source[tapes] = END;
                unfolded.arcs().push(
                    StateId::new(self.states.intern(&source)),
                    self.machine.final_weight(state),
                    |_| Label::EPSILON,
                );
            }
            self.budget.check_states(self.states.len())?;
            unfolded.end_state(if state.number() == END { W::one() } else { W::zero() })?;
        }
        unfolded.finish()
    }

    fn can_finish(&self, strings: &[u32], arc: wmta_core::ArcRef<'_, W>) -> bool {
        let Some((max_length, remaining)) = &self.bound else { return true };
        arc.labels().zip(strings).zip(remaining).all(|((label, &string), remaining)| {
            self.strings.length(string)
                + usize::from(!label.is_epsilon())
                + remaining[arc.target().index()] as usize
                <= *max_length
        })
    }
}

/// The order in which tuples are shown.
pub(super) fn best_first<W: Semiring>(a: &Tuple<W>, b: &Tuple<W>) -> Ordering {
    a.weight()
        .rank(b.weight())
        .unwrap_or(Ordering::Equal)
        .then_with(|| a.strings().cmp(b.strings()))
}

/// For each tape and state, the fewest symbols on a path to a final state.
fn fewest_symbols_to_finish<W: Semiring>(machine: &Wmta<W>) -> Vec<Vec<u32>> {
    let mut original = vec![0u32; machine.arc_count()];
    let reversed = machine.graph().reversed_with(|old, new| original[new] = old as u32);
    let on_tape = |tape: usize| {
        let mut fewest = vec![u32::MAX; machine.state_count()];
        let mut pending: VecDeque<(StateId, u32)> =
            machine.final_states().map(|(state, _)| (state, 0)).collect();
        while let Some((state, count)) = pending.pop_front() {
            if count < fewest[state.index()] {
                fewest[state.index()] = count;
                for (arc, &source) in reversed.arc_range(state).zip(reversed.successors(state)) {
                    match machine.arc_list().labels(tape)[original[arc] as usize].is_epsilon() {
                        true => pending.push_front((source, count)),
                        false => pending.push_back((source, count + 1)),
                    }
                }
            }
        }
        fewest
    };
    (0..machine.tapes()).map(on_tape).collect()
}
