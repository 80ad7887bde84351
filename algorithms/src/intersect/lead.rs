//! Intersection in which a finite list leads, and the other operand only checks what it has read.
//!
//! An operand such as an edit transducer can write anything. Let it run ahead on a tape, and it
//! guesses every string. Here it moves only while the leader is ahead on every joined tape, or has
//! ended, so it never guesses. That rule also fixes one order of moves for each pair of paths.

use wmta_core::semiring::{Commutative, Natural};
use wmta_core::{ArcRef, Label, Limits, Result, StateId, Wmta};

use super::unjoined;
use crate::auto_intersect::Verdict;
use crate::auto_intersect::matching::TapePair;
use crate::search::total;
use crate::support::construction::{Construction, ENDED, state_or_end};
use crate::support::leftovers::Leftovers;
use crate::support::tracer::Tracer;

/// A machine is a list if it has at most this many paths for each arc. A lattice has far more.
const PATHS_PER_ARC: u64 = 100;

/// Which operand should lead, if one is a finite list and the other has cycles.
pub(super) fn leader<W: Commutative>(operands: &[Wmta<W>; 2]) -> Option<usize> {
    let is_list = |machine: &Wmta<W>| {
        let paths = machine.map_weights(|_| Natural::new(1)).and_then(|counting| total(&counting));
        paths.is_ok_and(|paths| paths.value() <= PATHS_PER_ARC * (machine.arc_count() as u64 + 1))
    };
    (0..2).find(|&side| {
        !operands[side].is_open()
            && operands[side].is_acyclic()
            && !operands[1 - side].is_acyclic()
            && is_list(&operands[side])
    })
}

/// A state is a leftover for each pair, the leader's state, and the follower's.
pub(super) fn intersect<W: Commutative>(
    operands: &[Wmta<W>; 2],
    leads: usize,
    pairs: &[(usize, usize)],
    limits: Limits,
    tracer: &mut Tracer<W>,
) -> Result<Verdict<W>> {
    let ([a, b], leader, follower) = (operands, &operands[leads], &operands[1 - leads]);
    let kept: Vec<(usize, usize)> = (0..a.tapes())
        .map(|tape| (0, tape))
        .chain(unjoined(b, pairs).map(|tape| (1, tape)))
        .collect();
    let labels = |side: usize, arc: ArcRef<'_, W>, tape: usize| {
        if kept[tape].0 == side { arc.label(kept[tape].1) } else { Label::EPSILON }
    };
    let tapes = pairs.iter().map(|&(j, k)| if leads == 0 { [k, j] } else { [j, k] });
    let pair = |[own, led]: [usize; 2]| {
        TapePair::across(
            [&follower.alphabets()[own], &leader.alphabets()[led]],
            [own, led],
            leader.arc_list().labels(led),
        )
    };
    let pairs = tapes.map(pair).collect::<Result<Vec<_>>>()?;

    let (count, mut leftovers) = (pairs.len(), Leftovers::new());
    let alphabets =
        kept.iter().map(|&(side, tape)| operands[side].alphabets()[tape].clone()).collect();
    let mut result = Construction::new(alphabets, count + 2, count * Leftovers::WORDS, limits)?;
    let (mut source, mut target) =
        (vec![Leftovers::EMPTY; count + 2], vec![Leftovers::EMPTY; count + 2]);
    for (&(p, p_weight), &(q, q_weight)) in leader
        .initial_states()
        .iter()
        .flat_map(|p| follower.initial_states().iter().map(move |q| (p, q)))
    {
        source[count..].copy_from_slice(&[p.number(), q.number()]);
        result.add_initial(&source, p_weight * q_weight)?;
    }
    let (mut states_built, mut candidates) = (0, Vec::new());
    while result.next(&mut source) {
        let (strings, [p, q]) =
            (&source[..count], [source[count], source[count + 1]].map(StateId::new));
        if p.number() != ENDED && strings.contains(&Leftovers::EMPTY) {
            for arc in leader.arcs(p) {
                pairs.iter().enumerate().for_each(|(at, pair)| {
                    target[at] = leftovers.push(strings[at], pair.second_label(arc))
                });
                target[count..].copy_from_slice(&[arc.target().number(), q.number()]);
                result.add_arc(&target, arc.weight(), |tape| labels(leads, arc, tape))?;
            }
            if !leader.final_weight(p).is_zero() {
                target.copy_from_slice(&source);
                target[count] = ENDED;
                result.add_arc(&target, leader.final_weight(p), |_| Label::EPSILON)?;
            }
        } else {
            let due = Some(leftovers.first(strings[0])).filter(|label| !label.is_epsilon());
            due.into_iter().chain([Label::EPSILON]).for_each(|label| {
                follower
                    .for_each_arc_with(q, pairs[0].first_tape(), label, |arc| candidates.push(arc))
            });
            candidates.retain(|&arc| {
                pairs.iter().zip(strings).all(|(pair, &string)| {
                    [Label::EPSILON, leftovers.first(string)]
                        .contains(&arc.label(pair.first_tape()))
                })
            });
            for arc in candidates.drain(..) {
                for (at, pair) in pairs.iter().enumerate() {
                    target[at] = if arc.label(pair.first_tape()).is_epsilon() {
                        strings[at]
                    } else {
                        leftovers.pop(strings[at])
                    };
                }
                target[count..].copy_from_slice(&[p.number(), arc.target().number()]);
                result.add_arc(&target, arc.weight(), |tape| labels(1 - leads, arc, tape))?;
            }
        }
        let is_done =
            p.number() == ENDED && strings.iter().all(|&string| string == Leftovers::EMPTY);
        result.end_state(if is_done { follower.final_weight(q) } else { W::zero() })?;
        states_built += 1;
    }
    let title = ["Intersection in which A leads", "Intersection in which B leads"][leads];
    let legend =
        "A state is (leader, follower, what the leader is ahead by on each pair of tapes).";
    let origin = |state: &[u32]| {
        let ahead =
            pairs.iter().zip(state).map(|(pair, &string)| leftovers.spell(string, pair.alphabet()));
        format!(
            "({}, {}, ⟨{}⟩)",
            state_or_end(state[count]),
            state[count + 1],
            ahead.collect::<Vec<_>>().join(", ")
        )
    };
    Ok(Verdict::proved(result.finish_traced(tracer, [title, legend], origin)?, states_built))
}
