//! The one routine behind eager and lazy products: from a state to its arcs.

use std::ops::{Deref, Range};

use smallvec::SmallVec;
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Error, Label, Result, StateId, Wmta};

use super::blocks::Finder;
use super::bridge::Bridge;
use super::chain::{Chain, Span};
use super::filter::{Idle, Mover, after_block_from};
use super::lookahead::Lookahead;
use super::operand::Operand;
use super::pick::Pick;
use super::product::{Column, Product};
use super::state_table::States;
use super::{Composer, Work};

/// An eager product gathers the moves of several states before it turns them into arcs. The loops
/// that do so then run long, and their cache misses overlap.
const BATCH_STATES: usize = 128;
const BATCH_PICKS: usize = 1024;

pub(super) struct Engine<'a, W> {
    operands: Vec<Operand<'a, W>>,
    all_stored: bool,
    /// The stored operand with the most states, if it has too many for the processor's cache.
    largest: Option<(usize, &'a Wmta<W>)>,
    bridges: Vec<Bridge>,
    kept: Vec<Column>,
    finder: Finder,
    mover: Mover,
    states: States,
    /// The operands' states in the product state that is being looked at.
    current: Vec<u32>,
    idle: Vec<Idle>,
    after: Vec<u64>,
    /// More moves than this at one state are an error.
    most_moves: usize,
    initial: Vec<(StateId, W)>,
    budget: Budget,
    arcs_built: u64,
}

impl<'a, W: Commutative> Engine<'a, W> {
    pub fn new(Product { factors, kept }: Product<'a, W>, options: &Composer) -> Result<Self> {
        let count = factors.len();
        let bridges = factors
            .windows(2)
            .map(|pair| Bridge::new(&pair[0], &pair[1]))
            .collect::<Result<_>>()?;
        let bits = factors.iter().map(|factor| match factor.source.automaton().as_stored() {
            Some(machine) => machine.state_count().next_power_of_two().ilog2(),
            None => u32::BITS,
        });
        let states = States::new(
            options.state_table,
            options.filter.state_bits(count)?,
            &bits.collect::<Vec<_>>(),
        );
        let operands: Vec<_> =
            factors.into_iter().map(|factor| Operand::new(factor, options.matcher)).collect();
        let most_moves = Budget::new(options.limits, 0, 8 * count + 32).arcs;
        let mut engine = Self {
            all_stored: operands.iter().all(|operand| operand.stored().is_some()),
            largest: operands
                .iter()
                .enumerate()
                .filter_map(|(at, operand)| Some((at, operand.stored()?)))
                .max_by_key(|(_, machine)| machine.state_count())
                .filter(|(_, machine)| machine.state_count() > 4096),
            budget: Budget::for_machine::<W>(options.limits, kept.len(), count),
            finder: Finder::new(options.strategy),
            mover: Mover::new(options.filter, most_moves),
            current: vec![0; count],
            idle: vec![Idle::default(); count],
            after: vec![0; count],
            most_moves,
            initial: Vec::new(),
            arcs_built: 0,
            operands,
            bridges,
            kept,
            states,
        };
        engine.start()?;
        Ok(engine)
    }

    /// Numbers every tuple of initial states.
    fn start(&mut self) -> Result<()> {
        let lists =
            self.operands.iter().map(|operand| operand.factor.source.automaton().list_initial());
        let lists = lists.collect::<Result<Vec<_>>>()?;
        let count = lists.iter().fold(1, |count: usize, list| count.saturating_mul(list.len()));
        self.budget.check_states(count)?;
        let mut number = Vec::new();
        for mut choice in 0..count {
            let mut weight = W::one();
            for (list, current) in lists.iter().zip(&mut self.current) {
                let (state, own) = list[choice % list.len()];
                (*current, weight, choice) = (state.number(), weight * own, choice / list.len());
            }
            let stays = self.current.iter().map(|&state| Pick::stay(state));
            let row: Vec<Pick> = stays.chain([Pick::filter(0)]).collect();
            self.states.number::<0>(&row, &vec![&[][..]; lists.len()], &mut number);
            self.initial.extend(number.pop().map(|state| (state, weight)));
        }
        Ok(())
    }

    pub fn alphabets(&self) -> Vec<Alphabet> {
        let alphabet = |column: &Column| {
            self.operands[column.operand].factor.source.automaton().alphabets()[column.tape].clone()
        };
        self.kept.iter().map(alphabet).collect()
    }

    pub fn initial(&self) -> &[(StateId, W)] {
        &self.initial
    }

    pub fn never_improves(&self) -> bool {
        self.operands.iter().all(|operand| operand.factor.source.automaton().never_improves())
    }

    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The number of states met so far.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub fn operand_states<const N: usize>(&self, state: StateId) -> [u32; N] {
        let mut states = [0; N];
        self.states.read(state, &mut states);
        states
    }

    pub fn work(&self) -> Work {
        Work {
            states: self.states.len() as u64,
            arcs: self.arcs_built,
            lookups: self.finder.lookups,
        }
    }

    /// Builds every state in the order they are met.
    pub fn run(mut self, trim: bool) -> Result<(Wmta<W>, Work)> {
        let mut result = Assembler::new(self.alphabets(), self.budget)?;
        self.initial.iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        // A lazy operand holds the arcs of one state only.
        let most = if self.all_stored { BATCH_STATES } else { 1 };
        let (mut batch, mut lookahead, mut fetched) = (Vec::new(), Lookahead::default(), 0);
        while result.current().index() < self.states.len() {
            let end = self.states.len().min(result.current().index() + most);
            if self.all_stored && fetched <= result.current().index() {
                fetched = end;
                self.fetch(result.current().index()..end);
            }
            for state in result.current().index()..end {
                let waiting = self.gather_moves(StateId::new(state as u32))?;
                batch.push((waiting, self.current_final_weight()?));
                if self.finder.moves.len() >= BATCH_PICKS {
                    break;
                }
            }
            if trim && self.all_stored {
                lookahead.drop_dead_ends(
                    &self.operands,
                    &self.bridges,
                    &mut self.finder.moves,
                    &mut batch,
                );
            }
            result.reserve(batch.len(), batch.last().map_or(0, |&(waiting, _)| waiting));
            for (waiting, final_weight) in batch.drain(..) {
                result.end_state_ahead(waiting, final_weight)?;
            }
            self.emit(result.arcs())?;
        }
        let work = self.work();
        drop(self);
        Ok((if trim { result.finish_trimmed()? } else { result.finish()? }, work))
    }

    pub fn final_weight(&mut self, state: StateId) -> Result<W> {
        self.states.read(state, &mut self.current);
        self.current_final_weight()
    }

    #[inline]
    fn current_final_weight(&self) -> Result<W> {
        let mut weight = W::one();
        for (operand, &state) in self.operands.iter().zip(&self.current) {
            let own = operand.final_weight(StateId::new(state))?;
            if own.is_zero() {
                return Ok(own);
            }
            weight = weight * own;
        }
        Ok(weight)
    }

    /// Appends the arcs of a state that has been met.
    pub fn expand(&mut self, state: StateId, arcs: &mut ArcList<W>) -> Result<()> {
        self.gather_moves(state).inspect_err(|_| self.finder.moves.clear())?;
        self.emit(arcs)
    }

    /// Reads what the next states will need, so that it comes into the cache all at once.
    fn fetch(&self, states: Range<usize>) {
        let Some((at, machine)) = self.largest else { return };
        let labels = machine.arc_list().labels(self.operands[at].factor.joined[0]);
        let (mut starts, mut seen) = ([0; BATCH_STATES], 0);
        for (id, start) in states.clone().zip(&mut starts) {
            let state = self.states.operand_state(StateId::new(id as u32), at);
            *start = machine.arc_range(state).start;
            seen |= u32::from(machine.final_weight(state).is_zero());
        }
        let firsts = starts[..states.len()].iter().filter_map(|&start| labels.get(start));
        std::hint::black_box(firsts.fold(seen, |seen, label| seen | label.id()));
    }

    /// Adds the moves of a state, and tells how many wait in all.
    #[inline(always)]
    fn gather_moves(&mut self, state: StateId) -> Result<usize> {
        match self.operands.len() {
            2 => self.gather_moves_of::<2>(state),
            3 => self.gather_moves_of::<3>(state),
            _ => self.gather_moves_of::<0>(state),
        }
    }

    /// `N` is the number of operands if the compiler is to know it, and otherwise 0.
    fn gather_moves_of<const N: usize>(&mut self, state: StateId) -> Result<usize> {
        let count = if N == 0 { self.operands.len() } else { N };
        let filter_state = self.states.read(state, &mut self.current[..count]);
        if self.mover.goes_left_first()
            && filter_state == 0
            && let Some(arc) = self.operands[0].forced_epsilon(StateId::new(self.current[0]))
        {
            // Inside a word of a lexicon, there is nothing to search for.
            let stays = self.current[1..count].iter().map(|&state| Pick::stay(state));
            self.finder.moves.push(Pick::arc(arc));
            stays.for_each(|stay| self.finder.moves.push(stay));
            self.finder.moves.push(Pick::filter(0));
            return Ok(self.finder.moves.len() / (count + 1));
        }
        let range = Span { first: 0, last: self.enter(count)? };
        let fans = &Each::<_, N>::new(&self.operands, Operand::fan);
        let (states, least_last) = (&self.current[..count], self.mover.least_last(filter_state));
        let (idle, after) = (&self.idle[..count], &mut self.after[..count]);
        (1..count).for_each(|first| after[first] = after_block_from(first, idle));

        let (start, row) = (self.finder.moves.len(), count + 1);
        self.finder.full_at = start.saturating_add(self.most_moves.saturating_mul(row));
        self.finder.find(&Chain::<N> {
            states,
            fans,
            after,
            bridges: &self.bridges,
            range,
            least_last,
        });
        if self.finder.is_full() {
            return Err(Error::TooManyArcs(self.most_moves));
        }
        self.mover.choose(filter_state, (&mut self.finder.moves, start), states, idle)?;
        Ok(self.finder.moves.len() / row)
    }

    /// Takes each operand to its current state, up to the last that may move, and returns that one.
    #[inline(always)]
    fn enter(&mut self, count: usize) -> Result<usize> {
        let mut last = count - 1;
        let operands = self.operands[..count]
            .iter_mut()
            .zip(&self.current[..count])
            .zip(&mut self.idle[..count]);
        for (at, ((operand, &state), idle)) in operands.enumerate() {
            let visit = operand.enter(StateId::new(state))?;
            *idle = visit.idle;
            if visit.must_give_epsilon && self.mover.goes_left_first() {
                last = at;
                break;
            }
        }
        if !self.all_stored {
            (0..=last).try_for_each(|at| self.enter_selectively(at, at < last))?;
        }
        Ok(last)
    }

    /// Asks a wide state of a lazy operand for the arcs that its neighbours can match.
    fn enter_selectively(&mut self, at: usize, right_may_move: bool) -> Result<()> {
        let (before, rest) = self.operands.split_at_mut(at);
        let Some((own, after)) = rest.split_first_mut().filter(|(own, _)| !own.is_complete())
        else {
            return Ok(());
        };
        let left = before.last().map(Operand::fan).zip(self.bridges[..at].last());
        let right = after.first().filter(|next| right_may_move && next.is_complete());
        let right = right.map(Operand::fan).zip(self.bridges.get(at));
        own.enter_selectively(StateId::new(self.current[at]), [left, right])
    }

    /// Turns the moves into arcs, column by column.
    fn emit(&mut self, arcs: &mut ArcList<W>) -> Result<()> {
        match self.operands.len() {
            2 => self.emit_of::<2>(arcs),
            3 => self.emit_of::<3>(arcs),
            _ => self.emit_of::<0>(arcs),
        }
        self.finder.moves.clear();
        self.budget.check_states(self.states.len())
    }

    fn emit_of<const N: usize>(&mut self, arcs: &mut ArcList<W>) {
        let count = if N == 0 { self.operands.len() } else { N };
        let moves = self.finder.moves.chunks_exact(count + 1);
        self.arcs_built += moves.len() as u64;
        let (labels, weights, targets) = arcs.columns_mut();
        for (column, &Column { operand, tape }) in labels.iter_mut().zip(&self.kept) {
            let (own, operand) = (self.operands[operand].arcs().labels(tape), operand.min(count));
            column.extend(
                moves.clone().map(|picks| picks[operand].of(own).unwrap_or(Label::EPSILON)),
            );
        }

        let own = Each::<_, N>::new(&self.operands, Operand::weights);
        let own = &own[..count];
        let start = weights.len();
        weights.resize(start + moves.len(), W::one());
        for (picks, weight) in moves.zip(&mut weights[start..]) {
            let mut product = picks[0].of(own[0]).unwrap_or_else(W::one);
            for at in 1..count {
                if let Some(factor) = picks[at].of(own[at]) {
                    product = product * factor;
                }
            }
            *weight = product;
        }
        let own = Each::<_, N>::new(&self.operands, Operand::targets);
        self.states.number::<N>(&self.finder.moves, &own, targets);
    }
}

/// Something for each operand, without allocating: in an array if `N` is their number.
enum Each<T, const N: usize> {
    Known([T; N]),
    Any(SmallVec<[T; 16]>),
}

impl<T, const N: usize> Each<T, N> {
    #[inline(always)]
    fn new<'o, O>(operands: &'o [O], get: impl Fn(&'o O) -> T) -> Self {
        match N {
            0 => Self::Any(operands.iter().map(get).collect()),
            _ => Self::Known(std::array::from_fn(|at| get(&operands[at]))),
        }
    }
}

impl<T, const N: usize> Deref for Each<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Known(items) => items,
            Self::Any(items) => items,
        }
    }
}
