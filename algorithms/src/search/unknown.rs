//! Listing the tuples of an open machine, by a closed one that has marks for its unknown symbols.
//!
//! A listed tuple stands for all that have its known symbols, and equal or different unknown ones
//! where it has. That makes the listed tuples disjoint, and gives all of a kind the same weight.

use wmta_core::internal::Instances;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Symbol, Wmta};

use crate::construction::Construction;

/// On which tapes a path has had unknown symbols, if not on just one.
const NO_TAPE: u32 = u32::MAX;
const SEVERAL_TAPES: u32 = u32::MAX - 1;

/// Whether it can matter which unknown symbols are equal. On one tape it cannot.
pub(super) fn has_unknown_on_several_tapes<W: Semiring>(machine: &Wmta<W>) -> bool {
    (0..machine.tapes()).filter(|&tape| machine.has_unknown_on(tape)).count() > 1
}

/// The closed machine with a path for each path of an open one and each way in which its unknown
/// symbols can be equal, with at most `most` different ones.
///
/// Marks are numbered along the path, so two alignments can spell one tuple differently.
/// [`Tuple::of_open_machine`](wmta_core::Tuple::of_open_machine) makes them alike.
pub(super) fn with_marks<W: Semiring>(
    machine: &Wmta<W>,
    most: usize,
    limits: Limits,
) -> Result<Wmta<W>> {
    if !machine.is_open() {
        return Ok(machine.clone());
    }
    let is_numbered = has_unknown_on_several_tapes(machine);
    let longest = machine.state_count().saturating_mul(machine.tapes());
    let most = if !is_numbered {
        0
    } else if machine.is_acyclic() {
        most.min(longest)
    } else {
        most
    };
    let marks = Marks::new(&machine.alphabets()[0], most)?;
    let alphabets = vec![marks.alphabet.clone(); machine.tapes()];
    if !is_numbered {
        return machine.rewrite_arcs(alphabets, |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |tape| marks.anonymous(arc.label(tape)))
        });
    }

    // A state is an old one, the tapes with unknown symbols so far, and how many are numbered. A path
    // guesses at the first whether they will stay on its tape, and so need no numbers.
    let mut result = Construction::new(alphabets, 3, limits)?;
    machine.initial_states().iter().try_for_each(|&(state, weight)| {
        result.add_initial(&[state.number(), NO_TAPE, 0], weight)
    })?;
    let (mut source, mut instances) = ([0; 3], Instances::default());
    while result.next_state(&mut source) {
        let [state, before, count] = source;
        for arc in machine.arcs(StateId::new(state)) {
            let with_unknown = || arc.labels().zip(0..).filter(|(label, _)| label.is_unknown());
            let tapes = with_unknown().fold(before, |tapes, (_, tape)| {
                if tapes == NO_TAPE || tapes == tape { tape } else { SEVERAL_TAPES }
            });
            let (target, has_unknown) = (arc.target().number(), with_unknown().next().is_some());
            if !has_unknown || (count == 0 && tapes != SEVERAL_TAPES) {
                result.add_arc(&[target, tapes, count], arc.weight(), |tape| {
                    marks.anonymous(arc.label(tape))
                })?;
            }
            if has_unknown && (count > 0 || before == NO_TAPE) {
                let (used, unused) = marks.numbered.split_at(count as usize);
                instances.labels.splice(.., arc.labels());
                result.check_room_for(instances.count(used.len())[0])?;
                let mut added = Ok(());
                instances.for_each(used, &mut |labels| {
                    let more =
                        labels.iter().filter_map(|label| label.unknown_number()).max().unwrap_or(0);
                    if added.is_ok() && usize::from(more) <= unused.len() {
                        let label = |tape: usize| {
                            labels[tape]
                                .unknown_number()
                                .map_or(labels[tape], |number| unused[usize::from(number) - 1])
                        };
                        added = result.add_arc(
                            &[target, tapes, count + u32::from(more)],
                            arc.weight(),
                            label,
                        );
                    }
                });
                added?;
            }
        }
        let guessed_right = count == 0 || before == SEVERAL_TAPES;
        result.end_state(if guessed_right {
            machine.final_weight(StateId::new(state))
        } else {
            W::zero()
        })?;
    }
    result.finish()
}

/// A closed alphabet with the known symbols, and the names of unknown ones.
struct Marks {
    alphabet: Alphabet,
    anonymous: Label,
    numbered: Vec<Label>,
}

impl Marks {
    fn new(open: &Alphabet, count: usize) -> Result<Self> {
        let mut alphabet = Alphabet::from(open.table().cloned().unwrap_or_default());
        let mut mark = |number| alphabet.intern(&Symbol::Unknown(number).name());
        let anonymous = mark(None)?;
        let numbered =
            (1..=u16::MAX).take(count).map(|number| mark(Some(number))).collect::<Result<_>>()?;
        Ok(Self { alphabet, anonymous, numbered })
    }

    fn anonymous(&self, label: Label) -> Label {
        if label.is_unknown() { self.anonymous } else { label }
    }
}
