//! Whether a transducer changes its input, and which inputs it changes.

use std::collections::VecDeque;

use wmta_core::{Error, Result};

use super::{Arc, Bounds, EPSILON, IDENTITY, Letter, ListTable, Network, Side, UNKNOWN, explore};

/// How far one side may run ahead on a path whose sides might still end equally long.
const MAX_DELAY: i32 = 64;

/// How far the upper side gets ahead of the lower by a letter.
fn delay_of(letter: Letter) -> i32 {
    i32::from(letter.upper() != EPSILON) - i32::from(letter.lower() != EPSILON)
}

/// What one side has read beyond the other, as letters that have ε on that other side.
type Leftover = Vec<Letter>;

/// The leftover after one more letter, unless the sides differ. Two unknown symbols on different arcs do.
fn extended(leftover: &[Letter], letter: Letter) -> Option<Leftover> {
    if leftover.is_empty() && letter.is_identity() {
        return Some(Vec::new());
    }
    let on = |side| {
        leftover.iter().chain([&letter]).map(move |it| it.on(side)).filter(|&it| it != EPSILON)
    };
    let shared = on(Side::Upper).count().min(on(Side::Lower).count());
    let agree = on(Side::Upper).zip(on(Side::Lower)).all(|(upper, lower)| upper == lower);
    let uppers = on(Side::Upper).skip(shared).map(|symbol| Letter::new(symbol, EPSILON));
    let lowers = on(Side::Lower).skip(shared).map(|symbol| Letter::new(EPSILON, symbol));
    (agree && letter.upper().max(letter.lower()) < UNKNOWN).then(|| uppers.chain(lowers).collect())
}

impl Network {
    /// Whether each path has one string on both sides. Then what one side has read ahead depends on the state alone.
    pub fn is_identity(&self) -> bool {
        let mut leftovers: Vec<Option<Leftover>> = vec![None; self.graph.state_count()];
        leftovers[0] = Some(Vec::new());
        // Each state comes after one that leads to it.
        self.graph.states().all(|state| {
            let own = leftovers[state as usize].clone().unwrap_or_default();
            let agrees = |arc: &Arc| {
                extended(&own, arc.letter()).is_some_and(|next| {
                    *leftovers[arc.target() as usize].get_or_insert_with(|| next.clone()) == next
                })
            };
            (own.is_empty() || !self.graph.is_final(state))
                && self.graph.arcs(state).iter().all(agrees)
        })
    }

    /// The inputs that have an output other than themselves.
    pub fn changed_inputs(&self, bounds: Bounds) -> Result<Self> {
        let (to_come, mut leftovers) = (self.delays_to_come(), ListTable::default());
        // A path has no leftover once its sides are sure to differ.
        let graph = explore((0, Some(0)), bounds, |(state, leftover), arcs| {
            for arc in self.graph.arcs(state) {
                let (letter, [least, most]) = (arc.letter(), to_come[arc.target() as usize]);
                let can_be_made_up = |it: &Leftover| {
                    (least..=most).contains(&-it.iter().copied().map(delay_of).sum::<i32>())
                };
                let next = leftover
                    .and_then(|it| extended(leftovers.get(it), letter))
                    .filter(can_be_made_up);
                if next.as_ref().is_some_and(|next| next.len() > MAX_DELAY as usize) {
                    return Err(Error::Invalid(format!(
                        "the inputs that change may be no regular language: one side runs over {MAX_DELAY} symbols ahead"
                    )));
                }
                let read = if letter.upper() == UNKNOWN { IDENTITY } else { letter.upper() };
                arcs.push((
                    Letter::same(read),
                    (arc.target(), next.map(|it| leftovers.intern(&it))),
                ));
            }
            Ok(self.graph.is_final(state) && leftover != Some(0))
        })?;
        Self::new(graph, &self.known, bounds)
    }

    /// For each state, bounds on the delay of its paths to an end.
    fn delays_to_come(&self) -> Vec<[i32; 2]> {
        let incoming = self.graph.reversed_from(self.graph.states());
        let mut ranges = vec![[i32::MAX, i32::MIN]; self.graph.state_count()];
        let mut pending: VecDeque<u32> =
            self.graph.states().filter(|&it| self.graph.is_final(it)).collect();
        pending.iter().for_each(|&state| ranges[state as usize] = [0, 0]);
        let far = 2 * MAX_DELAY;
        while let Some(state) = pending.pop_front() {
            let [least, most] = ranges[state as usize];
            for arc in incoming.arcs(state) {
                let (step, range) = (delay_of(arc.letter()), &mut ranges[arc.target() as usize]);
                // A bound that has passed `far` stays there.
                let least = if least <= -far { least } else { (least + step).min(far) };
                let most = if most >= far { most } else { (most + step).max(-far) };
                let wider = [range[0].min(least), range[1].max(most)];
                pending.extend((std::mem::replace(range, wider) != wider).then_some(arc.target()));
            }
        }
        ranges
    }
}
