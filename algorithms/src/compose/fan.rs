//! The matcher: the arcs that leave one operand's current state, and ways to find them by label.

use std::borrow::Cow;
use std::cell::OnceCell;

use wmta_core::internal::{NARROW, StateIndex, TapeIndex};
use wmta_core::{Label, StateId};

use super::Matcher;

/// An operand's joined tapes: the input tape faces its left neighbour, the output tape its right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub const fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// An arc is named by its position among the state's arcs.
pub(super) struct Fan<'a> {
    labels: [Cow<'a, [Label]>; 2],
    /// Whether both sides are one tape.
    one_tape: bool,
    matcher: Matcher,
    epsilons: [usize; 2],
    /// The index by left and then right label. A narrow state has none.
    by_both: Option<Cow<'a, StateIndex>>,
    /// The index by right label, which is built only if someone asks for it.
    by_right: OnceCell<Cow<'a, StateIndex>>,
    /// Where a stored machine keeps these two indexes.
    kept: Option<[TapeIndex<'a>; 2]>,
    state: StateId,
}

impl<'a> Fan<'a> {
    pub fn new(one_tape: bool, matcher: Matcher, kept: Option<[TapeIndex<'a>; 2]>) -> Self {
        let (labels, by_right) = Default::default();
        Self {
            labels,
            one_tape,
            matcher,
            epsilons: [0; 2],
            by_both: None,
            by_right,
            kept,
            state: StateId::new(0),
        }
    }

    /// Shows a state of a stored machine.
    #[inline]
    pub fn borrow(&mut self, state: StateId, labels: [&'a [Label]; 2]) {
        self.labels = [Cow::Borrowed(labels[0]), Cow::Borrowed(labels[1])];
        self.state = state;
        self.survey();
    }

    /// Shows arcs that a lazy machine has listed.
    pub fn copy(&mut self, labels: [&[Label]; 2]) {
        for (own, new) in self.labels.iter_mut().zip(labels) {
            new.clone_into(own.to_mut());
        }
        self.survey();
    }

    #[inline]
    fn survey(&mut self) {
        let [left, right] = &self.labels;
        self.by_right.take();
        self.by_both = match &self.kept {
            _ if left.len() <= NARROW || self.matcher == Matcher::Scan => None,
            Some([by_both, _]) => by_both.of(self.state).map(Cow::Borrowed),
            None => Some(Cow::Owned(StateIndex::new(left, (!self.one_tape).then_some(right)))),
        };
        let count = |labels: &[Label]| labels.iter().filter(|label| label.is_epsilon()).count();
        self.epsilons = match &self.by_both {
            Some(index) => index.epsilons(),
            None if self.one_tape => [count(left); 2],
            None => [count(left), count(right)],
        };
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.labels[0].len()
    }

    #[inline]
    pub fn labels(&self, side: Side) -> &[Label] {
        &self.labels[side as usize]
    }

    /// The number of arcs with ε on one side.
    #[inline]
    pub fn epsilons(&self, side: Side) -> usize {
        self.epsilons[side as usize]
    }

    #[inline]
    pub fn is_indexed(&self) -> bool {
        self.by_both.is_some()
    }

    /// The index whose rows are the labels of one side.
    #[inline]
    pub fn index(&self, side: Side) -> Option<&StateIndex> {
        let by_both = self.by_both.as_deref()?;
        Some(if side == Side::Left || self.one_tape { by_both } else { self.index_by_right() })
    }

    fn index_by_right(&self) -> &StateIndex {
        self.by_right.get_or_init(|| {
            match self.kept.and_then(|[_, by_right]| by_right.of(self.state)) {
                Some(index) => Cow::Borrowed(index),
                None => Cow::Owned(StateIndex::new(self.labels(Side::Right), None)),
            }
        })
    }

    /// Visits the arcs that have `label` on one side.
    #[inline]
    pub fn with(&self, side: Side, label: Label, mut visit: impl FnMut(u32)) {
        match self.index(side) {
            Some(index) => index.row(label).for_each(visit),
            None => self
                .labels(side)
                .iter()
                .zip(0..)
                .filter(|(own, _)| **own == label)
                .for_each(|(_, arc)| visit(arc)),
        }
    }

    /// Visits the arcs that have both labels.
    #[inline(always)]
    pub fn with_both(&self, left: Label, right: Label, mut visit: impl FnMut(u32)) {
        let rights = self.labels(Side::Right);
        match &self.by_both {
            _ if self.one_tape && left != right => {}
            Some(index) => index.row(left).for_each_with(rights, right, visit),
            None => {
                let arcs = self.labels(Side::Left).iter().zip(rights).zip(0..);
                arcs.filter(|(labels, _)| *labels == (&left, &right))
                    .for_each(|(_, arc)| visit(arc));
            }
        }
    }
}
