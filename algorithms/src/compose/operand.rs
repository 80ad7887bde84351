//! One operand at its current state, whether it is stored or lazy.

use std::ops::Range;

use wmta_core::internal::NARROW;
use wmta_core::semiring::Commutative;
use wmta_core::{ArcList, Label, Result, StateId};

use super::Matcher;
use super::bridge::Bridge;
use super::fan::{Fan, Side};
use super::product::{Factor, Source};

pub(super) struct Operand<'a, W> {
    pub factor: Factor<'a, W>,
    /// The state whose arcs are all at hand.
    entered: Option<StateId>,
    /// What a lazy machine has listed.
    listed: ArcList<W>,
    /// The current state's arcs, in the stored machine or in `listed`.
    range: Range<usize>,
    /// The labels that the left and the right neighbour offer.
    offered: [Vec<Label>; 2],
}

/// A neighbour whose arcs are known, and the bridge to it.
pub(super) type Neighbour<'n, 'a> = Option<(&'n Fan<'a>, &'n Bridge)>;

impl<'a, W: Commutative> Operand<'a, W> {
    pub fn new(factor: Factor<'a, W>) -> Self {
        let tapes =
            if let Source::Lazy(machine) = &factor.source { machine.alphabets().len() } else { 0 };
        Self {
            factor,
            entered: None,
            listed: ArcList::new(tapes),
            range: 0..0,
            offered: Default::default(),
        }
    }

    pub fn new_fan(&self, matcher: Matcher) -> Fan<'a> {
        let [left, right] = self.factor.joined;
        let kept = match self.factor.source {
            Source::Stored(machine) => {
                Some([machine.index(left, right), machine.index(right, right)])
            }
            Source::Lazy(_) => None,
        };
        Fan::new(left == right, matcher, kept)
    }

    /// The current state's arcs. The fan's arc 0 is the first of them.
    #[inline]
    pub fn arcs(&self) -> (&ArcList<W>, Range<usize>) {
        match self.factor.source {
            Source::Stored(machine) => (machine.arc_list(), self.range.clone()),
            Source::Lazy(_) => (&self.listed, self.range.clone()),
        }
    }

    /// Whether the fan holds every arc of the current state, and not just those that can match.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.entered.is_some()
    }

    #[inline]
    pub fn final_weight(&self, state: StateId) -> Result<W> {
        match &self.factor.source {
            Source::Stored(machine) => Ok(machine.final_weight(state)),
            Source::Lazy(machine) => machine.weigh_final(state),
        }
    }

    /// Puts a state's arcs in the fan, unless it is a wide state of a lazy machine, which is left
    /// to [`enter_selectively`](Self::enter_selectively).
    #[inline]
    pub fn enter(&mut self, state: StateId, fan: &mut Fan<'a>) -> Result<()> {
        if self.entered == Some(state) {
            return Ok(());
        }
        match &self.factor.source {
            &Source::Stored(machine) => {
                self.range = machine.arc_range(state);
                let labels = |side: usize| {
                    &machine.arc_list().labels(self.factor.joined[side])[self.range.clone()]
                };
                fan.borrow(state, [labels(0), labels(1)]);
                self.entered = Some(state);
            }
            Source::Lazy(machine)
                if self.factor.needs_input
                    || machine.searchable_width(state).is_some_and(|width| width > NARROW) =>
            {
                self.entered = None
            }
            Source::Lazy(_) => self.list(state, [false; 2], fan)?,
        }
        Ok(())
    }

    /// Asks a lazy machine only for the labels that its neighbours offer, where that is less work.
    pub fn enter_selectively(
        &mut self,
        state: StateId,
        fan: &mut Fan<'a>,
        neighbours: [Neighbour<'_, 'a>; 2],
    ) -> Result<()> {
        let width = self.factor.source.automaton().searchable_width(state).unwrap_or(0);
        let [left, right] =
            neighbours.map(|neighbour| neighbour.map_or(usize::MAX, |(fan, _)| fan.width() + 1));
        let one_tape = self.factor.joined[0] == self.factor.joined[1];
        let by_side = match left.saturating_mul(right) < width && !one_tape {
            _ if self.factor.needs_input => [true, false],
            true => [true; 2],
            false => [left < width && left <= right, right < width && right < left],
        };
        for (side, neighbour) in [Side::Left, Side::Right].into_iter().zip(neighbours) {
            let Some((neighbour, bridge)) = neighbour.filter(|_| by_side[side as usize]) else {
                continue;
            };
            let offered = &mut self.offered[side as usize];
            offered.clear();
            offered.push(Label::EPSILON);
            offered.extend(
                neighbour
                    .labels(side.opposite())
                    .iter()
                    .filter_map(|&label| bridge.cross(side.opposite(), label)),
            );
            offered.sort_unstable();
            offered.dedup();
        }
        self.list(state, by_side, fan)
    }

    /// Lists the arcs whose label is on offer on each side that `by_side` marks.
    fn list(&mut self, state: StateId, by_side: [bool; 2], fan: &mut Fan<'a>) -> Result<()> {
        let (machine, listed) = (self.factor.source.automaton(), &mut self.listed);
        let (offered, joined) = (&self.offered, self.factor.joined);
        let offers = |side: usize| offered[side].iter().map(move |&label| (joined[side], label));
        self.entered = None;
        listed.clear();
        match by_side {
            [false, false] => machine.list_arcs(state, listed)?,
            [true, true] => offers(0).try_for_each(|left| {
                offers(1)
                    .try_for_each(|right| machine.list_arcs_with(state, &[left, right], listed))
            })?,
            [_, by_right] => offers(by_right.into())
                .try_for_each(|wanted| machine.list_arcs_with(state, &[wanted], listed))?,
        }
        self.entered = (by_side == [false; 2]).then_some(state);
        self.range = 0..listed.len();
        fan.copy(self.factor.joined.map(|tape| listed.labels(tape)));
        Ok(())
    }
}
