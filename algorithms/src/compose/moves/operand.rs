//! One operand at its current state, whether it is stored or lazy.

use wmta_core::internal::NARROW;
use wmta_core::semiring::Commutative;
use wmta_core::{ArcList, Label, Result, StateId, Wmta};

use super::Side;
use super::SymbolMap;
use super::matcher::StateMatcher;
use crate::compose::options::Matcher;
use crate::compose::product::{Factor, Source};

/// How many states' matchers a stored operand keeps. A lattice or a small transducer fits whole.
const KEPT_MATCHERS: usize = 32;

pub(in crate::compose) struct Operand<'a, W> {
    pub factor: Factor<'a, W>,
    /// Each state has one place among these, by its number. A lazy machine has one place in all.
    visits: Box<[Visit<'a>]>,
    current: usize,
    /// What a lazy machine has listed.
    listed: ArcList<W>,
    /// The labels that the left and the right neighbour offer.
    offered: [Vec<Label>; 2],
}

/// What is known of a state of an operand.
pub(in crate::compose) struct Visit<'a> {
    /// The state, if the matcher holds all its arcs, and not just those that can match.
    state: Option<StateId>,
    pub matcher: StateMatcher<'a>,
    pub epsilon_arcs: EpsilonArcs,
    /// Whether it is not final, and all its arcs give ε.
    pub must_give_epsilon: bool,
    pub outlook: Outlook,
}

/// What is sure of all paths from a stored operand's state to an end: towards each neighbour, whether
/// they have a symbol, and whether they have none. The two sides have these bits in opposite order.
#[derive(Clone, Copy, Default)]
pub(in crate::compose) struct Outlook([u8; 2]);

impl Outlook {
    /// Nothing is sure.
    pub const UNKNOWN: Self = Self([0; 2]);

    fn new(has_symbol: [bool; 2], has_none: [bool; 2]) -> Self {
        let bits = |low: bool, high: bool| u8::from(low) | u8::from(high) << 1;
        Self([bits(has_symbol[0], has_none[0]), bits(has_none[1], has_symbol[1])])
    }

    /// Whether this operand and its right neighbour cannot both come to an end.
    #[inline(always)]
    pub fn conflicts_with(self, right: Self) -> bool {
        self.0[1] & right.0[0] != 0
    }
}

/// Whether an operand's current state has arcs that let it move without a neighbour. A filter
/// forgets what it could not use, which keeps the result small.
#[derive(Clone, Copy, Default)]
pub(in crate::compose) struct EpsilonArcs {
    pub takes_epsilon: bool,
    pub gives_epsilon: bool,
}

/// A neighbour whose arcs are known, and the map into its labels.
pub(in crate::compose) type Neighbour<'n, 'a> = Option<(&'n StateMatcher<'a>, &'n SymbolMap)>;

impl<'a, W: Commutative> Operand<'a, W> {
    pub fn new(factor: Factor<'a, W>, kind: Matcher) -> Self {
        let [left, right] = factor.joined;
        let (places, tapes, indexes) = match &factor.source {
            &Source::Stored(machine) => (
                machine.state_count().next_power_of_two().min(KEPT_MATCHERS),
                0,
                Some([machine.index(left, right), machine.index(right, right)]),
            ),
            Source::Lazy(machine) => (1, machine.alphabets().len(), None),
        };
        let unused = |_| Visit {
            state: None,
            matcher: StateMatcher::new(left == right, kind, indexes),
            epsilon_arcs: EpsilonArcs::default(),
            must_give_epsilon: false,
            outlook: Outlook::default(),
        };
        Self {
            factor,
            visits: (0..places).map(unused).collect(),
            current: 0,
            listed: ArcList::new(tapes),
            offered: Default::default(),
        }
    }

    #[inline(always)]
    pub fn matcher(&self) -> &StateMatcher<'a> {
        &self.visits[self.current].matcher
    }

    /// The list that the matcher's picks refer to.
    #[inline]
    pub fn arcs(&self) -> &ArcList<W> {
        self.stored().map_or(&self.listed, Wmta::arc_list)
    }

    #[inline]
    pub fn stored(&self) -> Option<&'a Wmta<W>> {
        match self.factor.source {
            Source::Stored(machine) => Some(machine),
            Source::Lazy(_) => None,
        }
    }

    /// Whether the matcher holds every arc of the current state, and not just those that can match.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.visits[self.current].state.is_some()
    }

    #[inline(always)]
    pub fn final_weight(&self, state: StateId) -> Result<W> {
        match &self.factor.source {
            Source::Stored(machine) => Ok(machine.final_weight(state)),
            Source::Lazy(machine) => machine.weigh_final(state),
        }
    }

    /// Whether it has more states than it keeps matchers for.
    pub fn has_many_states(&self) -> bool {
        self.stored().is_some_and(|machine| machine.state_count() > KEPT_MATCHERS)
    }

    /// Makes a state the current one. The arcs of a wide state of a lazy machine are left to
    /// [`enter_selectively`](Self::enter_selectively).
    #[inline(always)]
    pub fn enter(&mut self, state: StateId) -> Result<&Visit<'a>> {
        if self.stored().is_some() {
            return Ok(self.enter_stored(state.number()));
        }
        if self.visits[0].state != Some(state) {
            self.enter_lazily(state)?;
        }
        Ok(&self.visits[0])
    }

    /// The same for an operand that is known to be stored.
    #[inline(always)]
    pub fn enter_stored(&mut self, state: u32) -> &Visit<'a> {
        self.current = state as usize & (self.visits.len() - 1);
        if self.visits[self.current].state != Some(StateId::new(state)) {
            self.survey(StateId::new(state));
        }
        &self.visits[self.current]
    }

    #[inline(never)]
    fn survey(&mut self, state: StateId) {
        let Some(machine) = self.stored() else { return };
        let (range, [left, right]) = (machine.arc_range(state), self.factor.joined);
        let labels = |tape: usize| &machine.arc_list().labels(tape)[range.clone()];
        let is_final = !machine.final_weight(state).is_zero();
        // A wide state that may be entered again and again is not scanned each time.
        let may_scan = range.len() <= NARROW || machine.state_count() <= KEPT_MATCHERS;
        let visit = &mut self.visits[self.current];
        visit.matcher.borrow(state, range.start, [labels(left), labels(right)]);
        visit.complete(state, is_final);

        let epsilons = [Side::Left, Side::Right].map(|side| visit.matcher.epsilons(side));
        let is_silent = epsilons.map(|count| count == range.len());
        let all_loop =
            |targets: &[StateId]| targets.iter().fold(true, |all, &it| all & (it == state));
        let never_leaves = is_silent != [false; 2]
            && may_scan
            && machine.arc_list().targets()[range].chunks(64).all(all_loop);
        visit.outlook = Outlook::new(
            epsilons.map(|count| count == 0 && !is_final),
            is_silent.map(|is_silent| is_silent && never_leaves),
        );
    }

    fn enter_lazily(&mut self, state: StateId) -> Result<()> {
        // Arcs that are not listed might have ε on either side.
        let visit = &mut self.visits[0];
        (visit.state, visit.must_give_epsilon) = (None, false);
        visit.epsilon_arcs = EpsilonArcs { takes_epsilon: true, gives_epsilon: true };
        let width = self.factor.source.automaton().searchable_width(state);
        if !self.factor.needs_input && width.is_none_or(|width| width <= NARROW) {
            self.list(state, [false; 2])?;
            let is_final = !self.final_weight(state)?.is_zero();
            self.visits[0].complete(state, is_final);
        }
        Ok(())
    }

    /// Asks a lazy machine only for the labels that its neighbours offer, where that is less work.
    pub fn enter_selectively(
        &mut self,
        state: StateId,
        neighbours: [Neighbour<'_, 'a>; 2],
    ) -> Result<()> {
        let width = self.factor.source.automaton().searchable_width(state).unwrap_or(0);
        let [left, right] = neighbours
            .map(|neighbour| neighbour.map_or(usize::MAX, |(matcher, _)| matcher.width() + 1));
        let one_tape = self.factor.joined[0] == self.factor.joined[1];
        let by_side = match left.saturating_mul(right) < width && !one_tape {
            _ if self.factor.needs_input => [true, false],
            true => [true; 2],
            false => [left < width && left <= right, right < width && right < left],
        };
        for (side, neighbour) in [Side::Left, Side::Right].into_iter().zip(neighbours) {
            let Some((neighbour, symbol_map)) = neighbour.filter(|_| by_side[side as usize]) else {
                continue;
            };
            let offered = &mut self.offered[side as usize];
            offered.clear();
            offered.push(Label::EPSILON);
            offered.extend(
                neighbour
                    .labels(side.opposite())
                    .iter()
                    .filter_map(|&label| symbol_map.cross(side.opposite(), label)),
            );
            offered.sort_unstable();
            offered.dedup();
        }
        self.list(state, by_side)
    }

    /// Lists the arcs whose label is on offer on each side that `by_side` marks.
    fn list(&mut self, state: StateId, by_side: [bool; 2]) -> Result<()> {
        let (machine, listed) = (self.factor.source.automaton(), &mut self.listed);
        let (offered, joined) = (&self.offered, self.factor.joined);
        let offers = |side: usize| offered[side].iter().map(move |&label| (joined[side], label));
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
        self.visits[0].matcher.copy(self.factor.joined.map(|tape| listed.labels(tape)));
        Ok(())
    }
}

impl Visit<'_> {
    /// Notes that the matcher holds all arcs of a state.
    #[inline]
    fn complete(&mut self, state: StateId, is_final: bool) {
        let [takes, gives] = [Side::Left, Side::Right].map(|side| self.matcher.epsilons(side));
        self.state = Some(state);
        self.epsilon_arcs = EpsilonArcs { takes_epsilon: takes > 0, gives_epsilon: gives > 0 };
        self.must_give_epsilon = gives == self.matcher.width() && !is_final;
    }
}
