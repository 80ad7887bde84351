//! M, W and Wₙ as the paper derives them, from the sequences of moves that it forbids.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Boolean;
use wmta_core::{Result, Wmta};

use super::automaton::{explore, kinds_of_move, letters};

/// The paper's filter M for two operands, W for three, and Wₙ for more.
///
/// It is the minimal acceptor of the sequences of moves that have no forbidden pair in them.
/// Composition does not use it: [`Filter::Symmetric`](super::Filter::Symmetric) simulates it, and
/// the tests show that the two agree. Allauzen and Mohri, propositions 2, 3 and 4.
///
/// # Errors
/// Unless there are from 2 to 8 operands.
///
/// # Examples
/// ```
/// let m = wmta_algorithms::compose::paper_filter(2)?;
/// assert_eq!((m.state_count(), m.arc_count()), (3, 8));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn paper_filter(operands: usize) -> Result<Wmta<Boolean>> {
    let shapes = kinds_of_move(operands)?;
    let moves: Vec<Vec<&str>> = shapes.iter().map(|&shape| letters(shape, operands)).collect();

    // Determinizing "anything, a forbidden pair, anything" gives a state for each last move, and
    // a sink, which the complement drops. The state after a move does not depend on the state
    // before, so minimizing merges just the states that allow the same moves.
    let at_start = vec![true; moves.len()];
    let mut allowed = vec![at_start.clone()];
    let mut classes = FxHashMap::from_iter([(at_start, 0)]);
    let class_after = |last: &Vec<&str>| {
        *classes
            .entry(moves.iter().map(|next| !is_forbidden(last, next)).collect())
            .or_insert_with_key(|row| {
                allowed.push(row.clone());
                allowed.len() as u64 - 1
            })
    };
    let after: Vec<u64> = moves.iter().map(class_after).collect();
    explore(operands, &shapes, 0, |class, next| allowed[class as usize][next].then(|| after[next]))
}

/// A 0 may not become a 1, and a block of x's may not come from 0's alone.
fn is_forbidden(last: &[&str], next: &[&str]) -> bool {
    let mut only_zeros = true;
    for (operand, (&before, &after)) in last.iter().zip(next).enumerate() {
        if (before, after) == ("0", "1") {
            return true;
        } else if after.starts_with('x') {
            only_zeros &= before == "0";
            let ends_block = after == "xR"
                || next.get(operand + 1).is_none_or(|letter| !letter.starts_with('x'));
            if ends_block && std::mem::replace(&mut only_zeros, true) {
                return true;
            }
        }
    }
    false
}
