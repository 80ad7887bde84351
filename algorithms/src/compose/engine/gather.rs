//! From a state of the product to its moves.

use wmta_core::internal::report_steps;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Result, StateId};

use super::Engine;
use super::per_operand::PerOperand;
use crate::compose::filter::after_block_from;
use crate::compose::moves::{Chain, Operand, Outcome, Outlook, Pick, Shortcut, Span};

const MANY_MOVES: usize = 1 << 12;

impl<W: Commutative> Engine<'_, W> {
    /// Adds the moves of a state, and tells how many wait in all.
    #[inline(always)]
    pub(super) fn gather_moves(&mut self, state: StateId) -> Result<usize> {
        if self.move_filter.goes_left_first()
            && let Some(waiting) = self.gather_by_shortcut(state)
        {
            return Ok(waiting);
        }
        match self.operands.len() {
            2 => self.gather_moves_of::<2>(state),
            3 => self.gather_moves_of::<3>(state),
            _ => self.gather_moves_of::<0>(state),
        }
    }

    /// The same, unless the state has another shape than the shortcut is for, or too many moves.
    #[inline(always)]
    fn gather_by_shortcut(&mut self, state: StateId) -> Option<usize> {
        match &mut self.shortcut {
            Shortcut::None => None,
            Shortcut::Pair(pair) => {
                let mut states = [0; 2];
                let is_free = self.states.read(state, &mut states) == 0;
                self.current[..2].copy_from_slice(&states);
                pair.find(states, is_free, &self.symbol_maps[0], &mut self.finder)
                    .then_some(self.finder.moves.len() / 3)
            }
            Shortcut::Lateral(lateral) => {
                let mut states = [0; 3];
                let least_last = self.states.read(state, &mut states);
                if self.has_lexicon && self.leader.forced_epsilon(states[0]).is_some() {
                    return None;
                }
                self.current[..3].copy_from_slice(&states);
                let operands = (&mut self.operands[..], &self.symbol_maps[..]);
                match lateral.find(
                    (states, least_last),
                    self.will_trim,
                    operands,
                    &mut self.finder,
                )? {
                    Outcome::Moves => {}
                    Outcome::Hopeless => self.hopeless_states += 1,
                }
                Some(self.finder.moves.len() / 4)
            }
        }
    }

    /// The same for one state among many other things, where its code need not be copied in.
    #[inline(never)]
    pub(super) fn gather_moves_apart(&mut self, state: StateId) -> Result<usize> {
        // A caller that counts states would look at its monitor too seldom where each has very many moves.
        let report = |count| {
            if count > MANY_MOVES { report_steps(count).map(|()| count) } else { Ok(count) }
        };
        self.gather_moves(state).and_then(report).inspect_err(|_| self.finder.moves.clear())
    }

    /// `N` is the number of operands if the compiler is to know it, and otherwise 0.
    #[inline(never)]
    fn gather_moves_of<const N: usize>(&mut self, state: StateId) -> Result<usize> {
        let count = if N == 0 { self.operands.len() } else { N };
        let filter_state = self.states.read(state, &mut self.current[..count]);
        if self.has_lexicon
            && self.move_filter.goes_left_first()
            && filter_state == 0
            && let Some(arc) = self.leader.forced_epsilon(self.current[0])
        {
            let stays = self.current[1..count].iter().map(|&state| Pick::stay(state));
            self.finder.moves.push(arc);
            stays.for_each(|stay| self.finder.moves.push(stay));
            self.finder.moves.push(Pick::filter(0));
            self.finder.forced_moves += 1;
            return Ok(self.finder.moves.len() / (count + 1));
        }
        let (start, row) = (self.finder.moves.len(), count + 1);
        self.finder.full_at = start.saturating_add(self.most_moves.saturating_mul(row));
        let Some(last) = self.enter(count)? else {
            self.hopeless_states += 1;
            return Ok(start / row);
        };
        let range = Span { first: 0, last };
        let matchers = &PerOperand::<_, N>::new(&self.operands, Operand::matcher);
        let (states, least_last) =
            (&self.current[..count], self.move_filter.least_last(filter_state));
        let (epsilon_arcs, after) = (&self.epsilon_arcs[..count], &mut self.after[..count]);
        (1..count).for_each(|first| after[first] = after_block_from(first, epsilon_arcs));
        self.finder.find(&Chain::<N> {
            states,
            matchers,
            after,
            symbol_maps: &self.symbol_maps,
            range,
            least_last,
        });
        if self.finder.is_full() {
            return Err(Error::TooManyArcs(self.most_moves));
        }
        self.move_filter.choose(
            filter_state,
            (&mut self.finder.moves, start),
            states,
            epsilon_arcs,
        )?;
        Ok(self.finder.moves.len() / row)
    }

    /// Takes each operand to its current state, up to the last that may move, and returns that one.
    /// `None` if trimming will remove the state, since one needs a symbol that its neighbour never has.
    #[inline(always)]
    fn enter(&mut self, count: usize) -> Result<Option<usize>> {
        let (mut last, mut left, mut is_hopeless) = (count - 1, Outlook::default(), false);
        let operands = self.operands[..count]
            .iter_mut()
            .zip(&self.current[..count])
            .zip(&mut self.epsilon_arcs[..count]);
        for (at, ((operand, &state), epsilon_arcs)) in operands.enumerate() {
            let visit = operand.enter(StateId::new(state))?;
            *epsilon_arcs = visit.epsilon_arcs;
            is_hopeless |=
                std::mem::replace(&mut left, visit.outlook).conflicts_with(visit.outlook);
            if visit.must_give_epsilon && self.move_filter.goes_left_first() {
                last = at;
                break;
            }
        }
        if !self.all_stored {
            (0..=last).try_for_each(|at| self.enter_selectively(at, at < last))?;
        }
        Ok((!(is_hopeless && self.will_trim)).then_some(last))
    }

    /// Asks a wide state of a lazy operand for the arcs that its neighbours can match.
    fn enter_selectively(&mut self, at: usize, right_may_move: bool) -> Result<()> {
        let (before, rest) = self.operands.split_at_mut(at);
        let Some((own, after)) = rest.split_first_mut().filter(|(own, _)| !own.is_complete())
        else {
            return Ok(());
        };
        let left = before.last().map(Operand::matcher).zip(self.symbol_maps[..at].last());
        let right = after.first().filter(|next| right_may_move && next.is_complete());
        let right = right.map(Operand::matcher).zip(self.symbol_maps.get(at));
        own.enter_selectively(StateId::new(self.current[at]), [left, right])
    }
}
