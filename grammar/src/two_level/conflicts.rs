//! Contexts of two rules that overlap or differ, with a shortest example.

use rustc_hash::FxHashSet;
use wmta_algorithms::two_level::{Acceptor, EDGE, Letters, REJECTED};
use wmta_core::Result;
use wmta_core::internal::checkpoint;

use super::evaluate::Language;
use crate::network::Bounds;

/// How much of `.#. … _ … .#.` has been read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Left,
    Right,
    Done,
}

/// A shortest word with a marker that is in the first contexts; and in the second too, or else not in them.
pub(super) fn example(
    [first, second]: [&Language; 2],
    is_in_second: bool,
    letters: &Letters,
    bounds: Bounds,
) -> Result<Option<String>> {
    let classes = first.acceptor.classes.split(|it| (second.acceptor.classes.of(it), it == EDGE));
    let after = |[a, b]: [u32; 2], letter: Option<usize>| match letter {
        Some(letter) => [first.acceptor.next(a, letter), second.acceptor.next(b, letter)],
        None => [first.after_marker(a), second.after_marker(b)],
    };
    // Each comes with the one before it, and the letter or the marker between the two.
    let mut reached = vec![((after([0, 0], Some(EDGE)), Phase::Left), 0, Some(EDGE))];
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while let Some(&((states, phase), ..)) = reached.get(next) {
        if phase == Phase::Done
            && first.acceptor.is_final(states[0])
            && second.acceptor.is_final(states[1]) == is_in_second
        {
            let chain = std::iter::successors(Some(next), |&at| (at > 0).then(|| reached[at].1));
            let spelt =
                |at: usize| reached[at].2.map_or("_".into(), |letter| letters.spelt(letter));
            let mut words = Vec::from_iter(chain.map(spelt));
            words.reverse();
            return Ok(Some(words.join(" ")));
        }
        for letter in classes.firsts().iter().copied().map(Some).chain([None]) {
            let phase = match (phase, letter) {
                (Phase::Left, None) => Phase::Right,
                (Phase::Right, Some(EDGE)) => Phase::Done,
                (Phase::Done, _) | (_, None | Some(EDGE)) => continue,
                _ => phase,
            };
            let [a, b] = after(states, letter);
            if a != REJECTED && (b != REJECTED || !is_in_second) && seen.insert(([a, b], phase)) {
                reached.push((([a, b], phase), next, letter));
            }
        }
        next += 1;
        checkpoint(next)?;
        bounds.budget.check_states(reached.len())?;
    }
    Ok(None)
}

/// Whether it accepts nothing between two edges.
pub(super) fn rejects_all(rule: &Acceptor) -> bool {
    let classes = rule.classes.split(|letter| letter == EDGE);
    let (mut pending, mut seen) = (vec![rule.next(0, EDGE)], FxHashSet::default());
    while let Some(state) = pending.pop() {
        if rule.is_final(rule.next(state, EDGE)) {
            return false;
        }
        let targets =
            classes.firsts().iter().filter(|&&it| it != EDGE).map(|&it| rule.next(state, it));
        pending.extend(targets.filter(|&target| seen.insert(target)));
    }
    true
}
