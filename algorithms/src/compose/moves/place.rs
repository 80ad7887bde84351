//! Places in the chain of operands, and the two directions along it, as types.
//!
//! The walk in [`walk`](super::walk) is recursive, and written once. With these types the
//! compiler unrolls it into plain nested loops for two and for three operands.

use super::Side;

/// The position of an operand: a `usize`, or an [`At`] that the compiler knows.
pub(in crate::compose) trait Place: Copy {
    const IS_FIXED: bool;

    fn index(self) -> usize;
    fn left(self) -> impl Place;
    fn right(self) -> impl Place;
}

impl Place for usize {
    const IS_FIXED: bool = false;

    fn index(self) -> usize {
        self
    }
    fn left(self) -> impl Place {
        self.wrapping_sub(1)
    }
    fn right(self) -> impl Place {
        self + 1
    }
}

#[derive(Clone, Copy)]
pub(in crate::compose) struct At<const INDEX: usize>;

macro_rules! place {
    ($own:literal, between $left:expr, $right:expr) => {
        impl Place for At<$own> {
            const IS_FIXED: bool = true;

            fn index(self) -> usize {
                $own
            }
            fn left(self) -> impl Place {
                $left
            }
            fn right(self) -> impl Place {
                $right
            }
        }
    };
}

// No walk steps off an end, but the types must lead somewhere.
place!(0, between usize::MAX, At::<1>);
place!(1, between At::<0>, At::<2>);
place!(2, between At::<1>, 3);

/// The direction of a walk from the pivot.
pub(in crate::compose) trait Direction {
    /// The side by which the walk leaves an operand.
    const AHEAD: Side;
    /// The side by which it enters.
    const BEHIND: Side = Self::AHEAD.opposite();

    fn step(place: impl Place) -> impl Place;
}

pub(in crate::compose) struct Leftward;
pub(in crate::compose) struct Rightward;

impl Direction for Leftward {
    const AHEAD: Side = Side::Left;

    fn step(place: impl Place) -> impl Place {
        place.left()
    }
}

impl Direction for Rightward {
    const AHEAD: Side = Side::Right;

    fn step(place: impl Place) -> impl Place {
        place.right()
    }
}
