//! The one routine behind eager and lazy products: from a state to its arcs.

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Label, Result, StateId, Wmta};

use super::blocks::{Finder, STAY};
use super::bridge::Bridge;
use super::fan::{Fan, Side};
use super::filter::{Idle, Mover};
use super::operand::Operand;
use super::product::{Column, Product};
use super::state_table::States;
use super::{Composer, Work};

pub(super) struct Engine<'a, W> {
    operands: Vec<Operand<'a, W>>,
    fans: Vec<Fan<'a>>,
    bridges: Vec<Bridge>,
    kept: Vec<Column>,
    finder: Finder,
    mover: Mover,
    states: States,
    /// The operands' states in the product state that is being looked at.
    current: Vec<u32>,
    idle: Vec<Idle>,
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
        let states = States::new(options.state_table, options.filter.state_bits(count)?, bits);
        let operands: Vec<_> = factors.into_iter().map(Operand::new).collect();
        let most_moves = Budget::new(options.limits, 0, 8 * count + 32).arcs;
        let mut engine = Self {
            fans: operands.iter().map(|operand| operand.new_fan(options.matcher)).collect(),
            budget: Budget::for_machine::<W>(options.limits, kept.len(), count),
            finder: Finder::new(count, options.strategy, most_moves),
            mover: Mover::new(options.filter, count, most_moves),
            current: vec![0; count],
            idle: vec![Idle::default(); count],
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
            self.states.number(&self.current, &[0], &mut number);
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
        while result.current().index() < self.states.len() {
            self.expand(result.current(), result.arcs())?;
            result.end_state(self.current_final_weight()?)?;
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
        let filter_state = self.states.read(state, &mut self.current);
        self.enter()?;
        let window = self.mover.window(filter_state, self.first_that_must_give_epsilon()?);
        self.finder.find(&self.fans, &self.bridges, window);
        self.mover.choose(filter_state, &mut self.finder.blocks, &self.idle)?;
        self.emit(arcs);
        self.budget.check_states(self.states.len())
    }

    /// Puts the arcs of each operand's current state in its fan.
    fn enter(&mut self) -> Result<()> {
        for ((operand, fan), &state) in
            self.operands.iter_mut().zip(&mut self.fans).zip(&self.current)
        {
            operand.enter(StateId::new(state), fan)?;
        }
        for at in 0..self.operands.len() {
            if self.operands[at].is_complete() {
                let has_epsilon = |side| self.fans[at].epsilons(side) > 0;
                self.idle[at] = Idle {
                    takes_epsilon: has_epsilon(Side::Left),
                    gives_epsilon: has_epsilon(Side::Right),
                };
                continue;
            }
            let (before, rest) = self.fans.split_at_mut(at);
            let (own, after) = rest.split_at_mut(1);
            let right_is_known = self.operands.get(at + 1).is_some_and(Operand::is_complete);
            let left = before.last().zip(self.bridges[..at].last());
            let right = after.first().zip(self.bridges.get(at)).filter(|_| right_is_known);
            self.operands[at].enter_selectively(
                StateId::new(self.current[at]),
                &mut own[0],
                [left, right],
            )?;
            // Arcs that were not listed might have either.
            self.idle[at] = Idle { takes_epsilon: true, gives_epsilon: true };
        }
        Ok(())
    }

    /// The first operand that is not final and whose arcs all give ε, or else the last operand.
    #[inline]
    fn first_that_must_give_epsilon(&self) -> Result<usize> {
        let last = self.operands.len() - 1;
        for (at, (operand, fan)) in self.operands[..last].iter().zip(&self.fans).enumerate() {
            if fan.epsilons(Side::Right) == fan.width()
                && operand.is_complete()
                && operand.final_weight(StateId::new(self.current[at]))?.is_zero()
            {
                return Ok(at);
            }
        }
        Ok(last)
    }

    /// Turns the moves into arcs. It goes column by column, in short loops whose cache misses overlap.
    fn emit(&mut self, arcs: &mut ArcList<W>) {
        let (moves, filter_states) = self.mover.moves();
        if filter_states.is_empty() {
            return;
        }
        let count = self.operands.len();
        let (labels, weights, targets) = arcs.columns_mut();
        for (column, &Column { operand, tape }) in labels.iter_mut().zip(&self.kept) {
            let (list, range) = self.operands[operand].arcs();
            let own = &list.labels(tape)[range];
            // `STAY` is out of every range, so an operand that stays reads ε.
            column.extend(moves.chunks_exact(count).map(|picked| {
                own.get(picked[operand] as usize).copied().unwrap_or(Label::EPSILON)
            }));
        }

        let start = weights.len();
        weights.resize(start + filter_states.len(), W::one());
        for (at, operand) in self.operands.iter().enumerate() {
            let (list, range) = operand.arcs();
            let (own_weights, own_targets, current) =
                (&list.weights()[range.clone()], &list.targets()[range], self.current[at]);
            for (picked, weight) in moves.chunks_exact_mut(count).zip(&mut weights[start..]) {
                let arc = std::mem::replace(&mut picked[at], current);
                if arc != STAY {
                    *weight = *weight * own_weights[arc as usize];
                    picked[at] = own_targets[arc as usize].number();
                }
            }
        }
        self.states.number(moves, filter_states, targets);
        self.arcs_built += filter_states.len() as u64;
    }
}
