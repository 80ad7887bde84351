//! The one routine behind eager and lazy products: from a state to its arcs.

mod eager;
mod emit;
mod gather;
mod linear_paths;
mod lookahead;
mod open;
mod per_operand;
mod state_table;
mod trace;
mod workspace;

use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcList, Result, StateId, Tokens};

use super::composer::Composer;
use super::filter::MoveFilter;
use super::moves::{BlockFinder, EpsilonArcs, Leader, Operand, Pick, Shortcut, SymbolMap};
use super::options::Work;
use super::product::{Column, Product};
use open::OpenMoves;
use state_table::States;
pub use workspace::Workspace;

pub(super) struct Engine<'a, W> {
    operands: Vec<Operand<'a, W>>,
    all_stored: bool,
    shortcut: Shortcut<'a, W>,
    leader: Leader<'a, W>,
    /// Whether the first operand has enough states to be a lexicon, inside whose words a move is forced.
    has_lexicon: bool,
    symbol_maps: Vec<SymbolMap>,
    /// The tapes of the result; or with open operands, those that the unifier reads.
    kept: Vec<Column>,
    /// The tokenization of each tape of the result.
    tokens: Vec<Option<Tokens>>,
    open: Option<Box<OpenMoves<W>>>,
    finder: BlockFinder,
    move_filter: MoveFilter,
    states: States,
    /// The operands' states in the product state that is being looked at.
    current: Vec<u32>,
    epsilon_arcs: Vec<EpsilonArcs>,
    /// For each operand, the sequence filter's state after a block that begins there.
    after: Vec<u64>,
    /// More moves than this at one state are an error.
    most_moves: usize,
    initial: Vec<(StateId, W)>,
    budget: Budget,
    arcs_built: u64,
    will_trim: bool,
    /// How many states got no moves because of their operands' outlooks.
    hopeless_states: usize,
}

impl<'a, W: Commutative> Engine<'a, W> {
    pub fn new(
        product: Product<'a, W>,
        options: &Composer,
        workspace: Option<&mut Workspace<W>>,
    ) -> Result<Self> {
        let (tapes, tokens) = (product.kept.len(), product.kept_tokens());
        let (product, unifier) = product.agreed(options.limits)?;
        let Product { factors, kept } = product.with_free_input();
        let count = factors.len();
        let symbol_maps = factors
            .windows(2)
            .map(|pair| SymbolMap::new([pair[0].joined_tape(1), pair[1].joined_tape(0)]))
            .collect::<Result<_>>()?;
        let bits = factors.iter().map(|factor| match factor.source.automaton().as_stored() {
            Some(machine) => machine.state_count().next_power_of_two().ilog2(),
            None => u32::BITS,
        });
        let states = States::new(
            options.state_table,
            options.filter.state_bits(count)?,
            &bits.collect::<Vec<_>>(),
            workspace.map(|workspace| std::mem::take(&mut workspace.tables)).unwrap_or_default(),
        );
        let operands: Vec<_> =
            factors.into_iter().map(|factor| Operand::new(factor, options.matcher)).collect();
        let most_moves = Budget::new(options.limits, 0, 8 * count + 32).arcs;
        let mut engine = Self {
            all_stored: operands.iter().all(|operand| operand.stored().is_some()),
            shortcut: Shortcut::new(&operands, options, most_moves),
            leader: Leader::of(&operands[0]),
            has_lexicon: operands[0].has_many_states(),
            budget: Budget::for_machine::<W>(options.limits, tapes, count),
            open: unifier.map(|unifier| Box::new(OpenMoves::new(unifier, kept.len()))),
            finder: BlockFinder::new(options.strategy),
            move_filter: MoveFilter::new(options.filter, most_moves),
            current: vec![0; count],
            epsilon_arcs: vec![EpsilonArcs::default(); count],
            after: vec![0; count],
            most_moves,
            initial: Vec::new(),
            arcs_built: 0,
            will_trim: false,
            hopeless_states: 0,
            operands,
            symbol_maps,
            kept,
            tokens,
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
        let own = |column: &Column| &self.operands[column.operand].factor.alphabets()[column.tape];
        let alphabet = |(tape, &tokens): (usize, &Option<Tokens>)| {
            let open = self.open.as_ref().map(|open| &open.unifier.alphabets()[tape]);
            open.unwrap_or_else(|| own(&self.kept[tape])).clone().with_tokens(tokens)
        };
        self.tokens.iter().enumerate().map(alphabet).collect()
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

    pub fn work(&self) -> Work {
        Work {
            states: self.states.len() as u64,
            arcs: self.arcs_built,
            lookups: self.finder.lookups + self.finder.viable.lookups,
            bytes: self.states.bytes() as u64,
            ..Work::default()
        }
    }

    /// The operands' states in a state of the product.
    pub fn operand_states(&mut self, state: StateId) -> &[u32] {
        self.states.read(state, &mut self.current);
        &self.current
    }

    pub fn final_weight(&mut self, state: StateId) -> Result<W> {
        self.states.read(state, &mut self.current);
        self.current_final_weight()
    }

    #[inline(always)]
    fn current_final_weight(&self) -> Result<W> {
        // Most states fail on the first operand.
        if self.leader.must_go_on(self.current[0]) {
            Ok(W::zero())
        } else {
            self.product_of_final_weights()
        }
    }

    fn product_of_final_weights(&self) -> Result<W> {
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
        self.gather_moves_apart(state)?;
        self.emit_any(arcs)
    }

    /// The same for [a part](wmta_core::Automaton::list_part_of_arcs) of them.
    pub fn expand_part(
        &mut self,
        state: StateId,
        weighing_one: bool,
        arcs: &mut ArcList<W>,
    ) -> Result<W> {
        self.states.expect_few();
        self.gather_moves_apart(state)?;
        let best_of_others = self.retain_moves(weighing_one);
        if !self.finder.moves.is_empty() {
            self.emit_any(arcs)?;
        }
        Ok(best_of_others)
    }

    fn emit_any(&mut self, arcs: &mut ArcList<W>) -> Result<()> {
        if self.open.is_some() { self.emit_open(arcs, &mut |_| {}) } else { self.emit(arcs) }
    }
}
