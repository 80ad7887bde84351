//! The algorithm: the composition of two transducers, as a textbook has it.

use wmta::construction::{Construction, share_symbols};
use wmta::semiring::Commutative;
use wmta::{Label, Limits, Result, StateId, Wmta};

/// Between two symbols on the joined tapes, both machines may take ε-arcs.
#[derive(Clone, Copy, PartialEq)]
pub enum EpsilonOrder {
    /// The planted bug: each way to interleave them becomes a path.
    Any,
    /// The sequence filter: once the second has taken one, the first may not.
    FirstThenSecond,
}

/// A state is one of `a`, one of `b`, and whether `b` has just taken an ε-arc.
pub fn compose<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    order: EpsilonOrder,
    limits: Limits,
) -> Result<Wmta<W>> {
    let shared = share_symbols(&[a, b], limits)?;
    let (a, b) = (&shared[0], &shared[1]);
    let mut result = Construction::new(a.alphabets().to_vec(), 3, limits)?;
    for &(p, p_weight) in a.initial_states() {
        for &(q, q_weight) in b.initial_states() {
            result.add_initial(&[p.number(), q.number(), 0], p_weight * q_weight)?;
        }
    }
    let mut state = [0; 3];
    while result.next_state(&mut state) {
        let (p, q, a_must_wait) = (StateId::new(state[0]), StateId::new(state[1]), state[2] == 1);
        let mut add = |p: StateId, q: StateId, waits: bool, labels: [Label; 2], weight: W| {
            result.add_arc(&[p.number(), q.number(), waits.into()], weight, |tape| labels[tape])
        };
        for left in a.arcs(p) {
            if !left.label(1).is_epsilon() {
                for right in b.arcs(q).filter(|right| right.label(0) == left.label(1)) {
                    let labels = [left.label(0), right.label(1)];
                    add(
                        left.target(),
                        right.target(),
                        false,
                        labels,
                        left.weight() * right.weight(),
                    )?;
                }
            } else if !a_must_wait {
                add(left.target(), q, false, [left.label(0), Label::EPSILON], left.weight())?;
            }
        }
        for right in b.arcs(q).filter(|right| right.label(0).is_epsilon()) {
            let waits = order == EpsilonOrder::FirstThenSecond;
            add(p, right.target(), waits, [Label::EPSILON, right.label(1)], right.weight())?;
        }
        result.end_state(a.final_weight(p) * b.final_weight(q))?;
    }
    result.finish()
}
