//! The indexes of an operand's wide states.

use std::cell::{Cell, OnceCell};

use wmta_core::internal::{StateIndex, TapeIndex};
use wmta_core::semiring::Commutative;
use wmta_core::{StateId, Wmta};

/// How many states are kept at hand.
const AT_HAND: usize = 512;

/// An operand's indexes by its joined tape.
pub(super) struct Indexes<'a> {
    all: TapeIndex<'a>,
    /// Some wide states, each in the place of its number.
    at_hand: OnceCell<Box<[Place<'a>]>>,
}

type Place<'a> = Cell<Option<(u32, &'a StateIndex)>>;

impl<'a> Indexes<'a> {
    pub fn new<W: Commutative>(machine: &'a Wmta<W>, tape: usize) -> Self {
        Self { all: machine.index(tape, tape), at_hand: OnceCell::new() }
    }

    /// The index of a wide state.
    #[inline]
    pub fn of(&self, state: u32) -> Option<&'a StateIndex> {
        let places = self.at_hand.get_or_init(|| vec![Cell::new(None); AT_HAND].into());
        let place = &places[state as usize % AT_HAND];
        if place.get().is_none_or(|(own, _)| own != state) {
            place.set(Some((state, self.all.of(StateId::new(state))?)));
        }
        place.get().map(|(_, index)| index)
    }
}
