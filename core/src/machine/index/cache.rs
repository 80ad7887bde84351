//! Keeping each index with its machine from first use on.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;
use web_time::Instant;

use super::{NARROW, StateIndex};
use crate::{Label, StateId};

/// What a machine's indexes have cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndexUsage {
    /// How many were built: one for each wide state and way of looking into it.
    pub indexes: usize,
    /// About how much memory they hold.
    pub bytes: usize,
    /// How long they took to build. Labels that lie far apart are hashed at their first look-up, which is not counted.
    pub build_time: Duration,
}

/// For each wide state, its index once that is built.
type Slots = Box<[OnceLock<Box<StateIndex>>]>;

#[derive(Default)]
pub(crate) struct IndexCache {
    /// The slot of each wide state.
    wide: OnceLock<FxHashMap<StateId, u32>>,
    /// The slots for each ordered pair of tapes.
    by_tapes: OnceLock<Box<[OnceLock<Slots>]>>,
    usage: Mutex<IndexUsage>,
}

impl IndexCache {
    pub fn by_tapes<'a>(
        &'a self,
        offsets: &'a [u32],
        labels: &'a [Vec<Label>],
        first: usize,
        second: usize,
    ) -> TapeIndex<'a> {
        let pairs = self.by_tapes.get_or_init(|| empty_cells(labels.len() * labels.len()));
        let slots = &pairs[first * labels.len() + second];
        TapeIndex {
            cache: self,
            slots,
            offsets,
            first: &labels[first],
            second: (first != second).then(|| &labels[second][..]),
        }
    }

    pub fn usage(&self) -> IndexUsage {
        *self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `build`, and adds its time and what `count` says to the usage.
    fn account<T>(&self, build: impl FnOnce() -> T, count: impl FnOnce(&T, &mut IndexUsage)) -> T {
        let started = Instant::now();
        let built = build();
        let mut usage = self.usage.lock().unwrap_or_else(PoisonError::into_inner);
        usage.build_time += started.elapsed();
        count(&built, &mut usage);
        built
    }
}

fn empty_cells<T>(count: usize) -> Box<[OnceLock<T>]> {
    (0..count).map(|_| OnceLock::new()).collect()
}

/// A machine's indexes by one tape, or by one and then another.
#[derive(Clone, Copy)]
pub struct TapeIndex<'a> {
    cache: &'a IndexCache,
    slots: &'a OnceLock<Slots>,
    offsets: &'a [u32],
    first: &'a [Label],
    second: Option<&'a [Label]>,
}

impl<'a> TapeIndex<'a> {
    /// The index of a state, which is built now if this is its first use. A narrow state has none.
    #[inline]
    pub fn of(&self, state: StateId) -> Option<&'a StateIndex> {
        match self.offsets.get(state.index()..) {
            Some(&[start, end, ..]) if (end - start) as usize > NARROW => {
                Some(self.of_wide(state, start as usize..end as usize))
            }
            _ => None,
        }
    }

    fn of_wide(&self, state: StateId, arcs: std::ops::Range<usize>) -> &'a StateIndex {
        let find_wide = || {
            let states = self
                .offsets
                .windows(2)
                .zip(0..)
                .filter(|(ends, _)| (ends[1] - ends[0]) as usize > NARROW);
            states.map(|(_, state)| StateId::new(state)).zip(0..).collect()
        };
        let wide = self.cache.wide.get_or_init(|| self.cache.account(find_wide, |_, _| {}));
        self.slots.get_or_init(|| empty_cells(wide.len()))[wide[&state] as usize].get_or_init(
            || {
                let build = || {
                    Box::new(StateIndex::new(
                        &self.first[arcs.clone()],
                        self.second.map(|second| &second[arcs.clone()]),
                    ))
                };
                self.cache.account(build, |index, usage| {
                    usage.indexes += 1;
                    usage.bytes += index.bytes();
                })
            },
        )
    }
}
