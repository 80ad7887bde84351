//! The indexes of an operand's wide states, and when one is worth building.

use std::cell::{Cell, OnceCell};

use wmta_core::internal::{StateIndex, TapeIndex};
use wmta_core::semiring::Commutative;
use wmta_core::{StateId, Wmta};

/// How many states are kept at hand.
const AT_HAND: usize = 512;
/// Up to this many comparisons at a visit, a state is not worth an index. It may never be visited again.
const MOST_COMPARISONS: usize = 512;
/// The same over all visits. The smallest index takes about as long to build.
const MOST_COMPARISONS_IN_ALL: usize = 1 << 13;

/// An operand's indexes by its joined tape.
pub(super) struct Indexes<'a> {
    all: TapeIndex<'a>,
    /// Some wide states, each in the place of its number.
    at_hand: OnceCell<Box<[Place<'a>]>>,
}

type Place<'a> = Cell<(u32, Visited<'a>)>;

#[derive(Clone, Copy)]
enum Visited<'a> {
    Scanned { comparisons: usize },
    Indexed(&'a StateIndex),
}

impl<'a> Indexes<'a> {
    pub fn new<W: Commutative>(machine: &'a Wmta<W>, tape: usize) -> Self {
        Self { all: machine.index(tape, tape), at_hand: OnceCell::new() }
    }

    /// The index of a wide state.
    #[inline]
    pub fn of(&self, state: u32) -> Option<&'a StateIndex> {
        match self.place(state).get() {
            (own, Visited::Indexed(index)) if own == state => Some(index),
            _ => self.fetch(state),
        }
    }

    /// The same, unless it is cheaper to scan the state's `width` arcs for each of some labels.
    #[inline]
    pub fn if_worth_it(&self, state: u32, labels: usize, width: usize) -> Option<&'a StateIndex> {
        let before = match self.place(state).get() {
            (own, _) if own != state => 0,
            (_, Visited::Scanned { comparisons }) => comparisons,
            (_, Visited::Indexed(index)) => return Some(index),
        };
        let comparisons = before + labels * width;
        if labels * width > MOST_COMPARISONS || comparisons > MOST_COMPARISONS_IN_ALL {
            return self.fetch(state);
        }
        self.place(state).set((state, Visited::Scanned { comparisons }));
        None
    }

    #[inline]
    fn place(&self, state: u32) -> &Place<'a> {
        let unused = || vec![Cell::new((0, Visited::Scanned { comparisons: 0 })); AT_HAND].into();
        &self.at_hand.get_or_init(unused)[state as usize % AT_HAND]
    }

    fn fetch(&self, state: u32) -> Option<&'a StateIndex> {
        let index = self.all.of(StateId::new(state))?;
        self.place(state).set((state, Visited::Indexed(index)));
        Some(index)
    }
}
