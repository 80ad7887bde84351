//! The matcher: the arcs that leave one operand's current state, and ways to find them by label.

use std::borrow::Cow;
use std::cell::OnceCell;

use wmta_core::internal::{NARROW, Row, StateIndex, TapeIndex};
use wmta_core::{Label, StateId};

use super::Side;
use super::pick::Pick;
use crate::compose::options::Matcher;

/// An arc is named by its position among the state's arcs.
pub(in crate::compose) struct StateMatcher<'a> {
    state: StateId,
    /// Where the state's arcs begin in the operand's list.
    start: u32,
    labels: [Cow<'a, [Label]>; 2],
    /// Whether both sides are one tape.
    one_tape: bool,
    /// A state with more arcs than this is indexed.
    narrow: usize,
    epsilons: [usize; 2],
    /// The index by left and then right label. A narrow state has none.
    by_both: Option<Index<'a>>,
    /// The index by right label, which is built only if someone asks for it.
    by_right: OnceCell<Index<'a>>,
    /// Where a stored machine keeps these two indexes.
    kept: Option<[TapeIndex<'a>; 2]>,
}

enum Index<'a> {
    Kept(&'a StateIndex),
    Own(Box<StateIndex>),
}

impl Index<'_> {
    #[inline]
    fn get(&self) -> &StateIndex {
        match self {
            Self::Kept(index) => index,
            Self::Own(index) => index,
        }
    }
}

impl<'a> StateMatcher<'a> {
    pub fn new(one_tape: bool, kind: Matcher, kept: Option<[TapeIndex<'a>; 2]>) -> Self {
        Self {
            state: StateId::new(0),
            start: 0,
            labels: Default::default(),
            one_tape,
            narrow: if kind == Matcher::Scan { usize::MAX } else { NARROW },
            epsilons: [0; 2],
            by_both: None,
            by_right: OnceCell::new(),
            kept,
        }
    }

    /// Shows a state of a stored machine, whose arcs begin at `start`.
    #[inline(always)]
    pub fn borrow(&mut self, state: StateId, start: usize, labels: [&'a [Label]; 2]) {
        (self.state, self.start) = (state, start as u32);
        self.labels[0] = Cow::Borrowed(labels[0]);
        self.labels[1] = Cow::Borrowed(labels[1]);
        self.survey();
    }

    /// Shows arcs that a lazy machine has listed.
    pub fn copy(&mut self, labels: [&[Label]; 2]) {
        for (own, new) in self.labels.iter_mut().zip(labels) {
            new.clone_into(own.to_mut());
        }
        self.survey();
    }

    #[inline(always)]
    fn survey(&mut self) {
        if self.width() > self.narrow {
            return self.survey_wide();
        }
        self.by_both = None;
        let mut epsilons = [0; 2];
        for (left, right) in self.labels[0].iter().zip(&*self.labels[1]) {
            epsilons[0] += u32::from(left.is_epsilon());
            epsilons[1] += u32::from(right.is_epsilon());
        }
        self.epsilons = epsilons.map(|count| count as usize);
    }

    fn survey_wide(&mut self) {
        let index = self.index_of(Side::Left);
        self.epsilons = index.get().epsilons();
        self.by_both = Some(index);
        self.by_right.take();
    }

    fn index_of(&self, side: Side) -> Index<'a> {
        match self.kept.as_ref().and_then(|kept| kept[side as usize].of(self.state)) {
            Some(index) => Index::Kept(index),
            None => {
                let second =
                    (side == Side::Left && !self.one_tape).then(|| self.labels(Side::Right));
                Index::Own(Box::new(StateIndex::new(self.labels(side), second)))
            }
        }
    }

    #[inline]
    pub fn pick(&self, arc: u32) -> Pick {
        Pick::arc(self.start + arc)
    }

    /// The pick of each arc, without end.
    #[inline]
    pub fn picks(&self) -> impl Iterator<Item = Pick> + use<> {
        (self.start..).map(Pick::arc)
    }

    #[inline]
    pub fn start(&self) -> u32 {
        self.start
    }

    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.width() <= NARROW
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
    #[inline(always)]
    pub fn index(&self, side: Side) -> Option<&StateIndex> {
        let by_both = self.by_both.as_ref()?;
        Some(match side == Side::Left || self.one_tape {
            true => by_both.get(),
            false => self.by_right.get_or_init(|| self.index_of(Side::Right)).get(),
        })
    }

    #[inline(always)]
    pub fn all(&self) -> Matches<'_> {
        Matches { row: Row::all(self.width()), checks: [(&[], Label::EPSILON); 2] }
    }

    /// The arcs that have `label` on one side.
    #[inline(always)]
    pub fn with(&self, side: Side, label: Label) -> Matches<'_> {
        let mut matches = self.all();
        match self.index(side) {
            Some(index) => matches.row = index.row(label),
            None => matches.checks[0] = (self.labels(side), label),
        }
        matches
    }

    /// The arcs that have both labels.
    #[inline(always)]
    pub fn with_both(&self, left: Label, right: Label) -> Matches<'_> {
        self.with_right(&self.with(Side::Left, left), right)
    }

    /// Those of the arcs [`with`](Self::with) a left label that have `right` too.
    #[inline(always)]
    pub fn with_right<'f>(&'f self, by_left: &Matches<'f>, right: Label) -> Matches<'f> {
        let differs = |arc: u32| self.labels(Side::Right)[arc as usize] != right;
        match by_left.row.cell(right) {
            // With a directory the labels need not be read, which spares a cache miss.
            Some(row) => Matches { row, ..self.all() },
            // On one tape, the first arc of a row speaks for all.
            None if self.one_tape
                && self.is_indexed()
                && by_left.row.clone().next().is_some_and(differs) =>
            {
                Matches { row: Row::all(0), ..self.all() }
            }
            None => Matches {
                row: by_left.row.clone(),
                checks: [by_left.checks[0], (self.labels(Side::Right), right)],
            },
        }
    }
}

/// Some arcs of a matcher.
pub(in crate::compose) struct Matches<'f> {
    row: Row<'f>,
    /// Columns in which an arc must have a label. An empty column demands nothing.
    checks: [(&'f [Label], Label); 2],
}

impl Iterator for Matches<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        loop {
            let arc = self.row.next()?;
            let passes = |(column, label): (&[Label], Label)| {
                column.get(arc as usize).is_none_or(|&own| own == label)
            };
            if passes(self.checks[0]) && passes(self.checks[1]) {
                return Some(arc);
            }
        }
    }
}
