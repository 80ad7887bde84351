//! Look-up: all paths that read one string, depth first, with no machine and no table of states.
//!
//! A word mostly has a few paths. One that has many is left to a search that merges them, after
//! work in proportion to its length.

use std::ops::Range;

use smallvec::SmallVec;
use wmta_core::internal::{NARROW, check_weight, sort};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result, StateId, Tuple};

use super::Reading;
use crate::support::weights::Ranked;

/// How many arcs may be tried, and written into outputs, for each symbol and once more.
const STEPS_PER_SYMBOL: usize = 256;

/// An arc that is yet to be followed.
struct Pending<W> {
    arc: u32,
    /// The position in the string, the number of arcs and the weight before it.
    position: usize,
    depth: usize,
    weight: W,
}

/// The best `count` of all outputs, each with the ⊕ of its paths. Of equal weights the shorter comes
/// first, and then that of the earlier arcs.
///
/// `None` if there are too many paths, or one has an unknown symbol that the string does not decide.
pub(in crate::join) fn all_outputs<W: Commutative>(
    reading: &Reading<'_, W>,
    count: usize,
    most_steps: usize,
) -> Result<Option<Vec<Tuple<W>>>> {
    let steps = most_steps.min(STEPS_PER_SYMBOL.saturating_mul(reading.strings[0].len() + 1));
    let (pending, path, labels, found) = Default::default();
    let mut walk = Walk { reading, steps, pending, path, labels, found };
    if reading
        .machine
        .initial_states()
        .iter()
        .any(|&(state, weight)| walk.from(state, weight).is_none())
    {
        return Ok(None);
    }
    let Walk { labels, mut found, .. } = walk;
    let of = |place: &Range<usize>| &labels[place.clone()];
    sort::sort_by(&mut found, |a, b| of(&a.0).cmp(of(&b.0)));
    found.dedup_by(|(later, weight), (first, sum)| {
        let is_same = of(later) == of(first);
        *sum = if is_same { *sum + *weight } else { *sum };
        is_same
    });
    found.iter().try_for_each(|&(_, weight)| check_weight(weight).map(drop))?;
    found.retain(|(_, weight)| !weight.is_zero());
    let key = |(place, weight): &(Range<usize>, W)| (Ranked(*weight), place.len(), place.start);
    sort::sort_by(&mut found, |a, b| key(a).cmp(&key(b)));
    Ok(Some(
        found.iter().take(count).map(|(place, weight)| reading.tuple(of(place), *weight)).collect(),
    ))
}

struct Walk<'a, 'r, W> {
    reading: &'a Reading<'r, W>,
    /// How many are left.
    steps: usize,
    pending: SmallVec<[Pending<W>; 32]>,
    path: SmallVec<[(u32, [usize; 1]); 64]>,
    /// The outputs of the paths found, and where each path has its own.
    labels: Vec<Label>,
    found: SmallVec<[(Range<usize>, W); 8]>,
}

impl<W: Commutative> Walk<'_, '_, W> {
    fn from(&mut self, start: StateId, weight: W) -> Option<()> {
        let Reading { machine, tapes, .. } = self.reading;
        self.path.clear();
        self.visit(start, 0, weight)?;
        while let Some(Pending { arc: number, position, depth, weight }) = self.pending.pop() {
            let arc = machine.arc_list().get(number as usize);
            if !W::IDEMPOTENT && machine.is_open() {
                (0..machine.tapes())
                    .try_for_each(|tape| self.reading.symbol(arc, tape, &[position]).map(drop))?;
            }
            self.path.truncate(depth);
            self.path.push((number, [position]));
            let read = usize::from(!arc.label(tapes[0]).is_epsilon());
            self.visit(arc.target(), position + read, weight * arc.weight())?;
        }
        Some(())
    }

    #[inline]
    fn visit(&mut self, state: StateId, position: usize, weight: W) -> Option<()> {
        let (machine, tape) = (self.reading.machine, self.reading.tapes[0]);
        let next = self.reading.strings[0].get(position).copied();
        if next.is_none() && !machine.final_weight(state).is_zero() {
            let start = self.labels.len();
            self.steps = self.steps.checked_sub(self.path.len())?;
            self.reading
                .spell(self.path.iter().map(|(arc, at)| (*arc, &at[..])), &mut self.labels)?;
            self.found.push((start..self.labels.len(), weight * machine.final_weight(state)));
        }

        let known = machine.alphabets()[tape].table().filter(|_| machine.is_open());
        let is_unknown = next.zip(known).is_some_and(|(symbol, known)| !known.contains(symbol));
        let (arcs, start, depth) = (machine.arc_range(state), self.pending.len(), self.path.len());
        let pending = |arc: usize| Pending { arc: arc as u32, position, depth, weight };
        if arcs.len() <= NARROW {
            let matches = |label: Label| {
                label.is_epsilon()
                    || if is_unknown { label.is_unknown() } else { Some(label) == next }
            };
            for (&label, arc) in machine.arc_list().labels(tape)[arcs.clone()].iter().zip(arcs) {
                if matches(label) {
                    self.pending.push(pending(arc));
                }
            }
        } else {
            let index = machine.index(tape, tape).of(state)?;
            let unknown = (1..=if is_unknown { tape as u16 + 1 } else { 0 }).map(Label::unknown);
            for row in unknown.chain(next).chain([Label::EPSILON]).map(|label| index.row(label)) {
                self.steps.checked_sub(row.len())?;
                self.pending.extend(row.map(|at| pending(arcs.start + at as usize)));
            }
        }
        self.pending[start..].reverse();
        self.steps = self.steps.checked_sub(self.pending.len() - start)?;
        Some(())
    }
}
