use std::ops::Deref;

use smallvec::SmallVec;

/// Something for each operand, without allocating: in an array if `N` is their number.
pub(super) enum PerOperand<T, const N: usize> {
    Known([T; N]),
    Any(SmallVec<[T; 16]>),
}

impl<T, const N: usize> PerOperand<T, N> {
    #[inline(always)]
    pub fn new<'o, O>(operands: &'o [O], get: impl Fn(&'o O) -> T) -> Self {
        match N {
            0 => Self::Any(operands.iter().map(get).collect()),
            _ => Self::Known(std::array::from_fn(|at| get(&operands[at]))),
        }
    }
}

impl<T, const N: usize> Deref for PerOperand<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Known(items) => items,
            Self::Any(items) => items,
        }
    }
}
