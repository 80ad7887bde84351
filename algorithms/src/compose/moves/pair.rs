//! Two stored operands: each label of one state is looked for among the arcs of the other.
//!
//! The general [`walk`](super::walk) finds the same moves, after preparing a matcher for each state.
//! Where most states are visited once or twice, that costs more than the search.

use std::ops::Range;

use wmta_core::Label;
use wmta_core::internal::{LANES, Lanes, NARROW};
use wmta_core::semiring::Commutative;

use super::Side;
use super::SymbolMap;
use super::finder::BlockFinder;
use super::indexes::Indexes;
use super::leader::{Leader, arc_range};
use super::operand::Operand;
use super::pick::Pick;

pub(in crate::compose) struct Pair<'a, W> {
    left: Leader<'a, W>,
    offsets: &'a [u32],
    inputs: &'a [Label],
    /// The last inputs with room behind them, so that every state's fill the lanes.
    last_inputs: [Label; 2 * LANES],
    by_output: Indexes<'a>,
    by_input: Indexes<'a>,
    /// A state that might have more moves than this is left to the walk, which counts them.
    most_moves: usize,
}

/// A state of the product, as far as the left operand decides its moves.
struct LeftState<'s> {
    states: [u32; 2],
    first_arc: u32,
    outputs: &'s [Label],
    may_move_alone: bool,
    symbol_map: &'s SymbolMap,
}

/// Some neighbouring arcs of T2, whose inputs are compared at once.
struct Window<'s> {
    start: u32,
    inputs: &'s [Label; LANES],
    lanes: Lanes,
    /// A bit for each that belongs to the state.
    own: u32,
}

impl<'a, W: Commutative> Pair<'a, W> {
    pub fn of(operands: &[Operand<'a, W>], most_moves: usize) -> Option<Self> {
        let [left, right] = operands else { return None };
        let (machine, tape) = (right.stored()?, right.factor.joined[0]);
        let inputs = machine.arc_list().labels(tape);
        let (mut last_inputs, count) = ([Label::EPSILON; 2 * LANES], inputs.len().min(LANES));
        last_inputs[LANES - count..LANES].copy_from_slice(&inputs[inputs.len() - count..]);
        Some(Self {
            left: Leader::of(left),
            offsets: machine.offsets(),
            inputs,
            last_inputs,
            by_output: Indexes::new(left.stored()?, left.factor.joined[1]),
            by_input: Indexes::new(machine, tape),
            most_moves,
        })
    }

    /// Adds the sequence filter's moves, unless the state is left to the walk. Returns whether it did.
    #[inline(always)]
    pub fn find(
        &self,
        states @ [p, q]: [u32; 2],
        may_move_alone: bool,
        symbol_map: &SymbolMap,
        finder: &mut BlockFinder,
    ) -> bool {
        if let Some(arc) = self.left.forced_epsilon(p).filter(|_| may_move_alone) {
            finder.add_pair(arc, Pick::stay(q), 0);
            finder.forced_moves += 1;
            return true;
        }
        let ((first_arc, outputs), right) = (self.left.arcs(p), arc_range(self.offsets, q));
        let left = LeftState { states, first_arc, outputs, may_move_alone, symbol_map };
        if outputs.len() > NARROW.max(right.len()) {
            return self.find_from_right(&left, right, finder).is_some();
        } else if (outputs.len() + 1) * (right.len() + 1) > self.most_moves {
            return false;
        } else if right.len() > LANES {
            return self.find_in_wide(&left, right, finder).is_some();
        }
        let window = self.window(right);
        self.for_each_label(
            &left,
            finder,
            #[inline(always)]
            |finder, label, first, next| window.add_moves(label, first, next, finder),
        );
        true
    }

    #[inline(never)]
    fn find_in_wide(
        &self,
        left: &LeftState<'_>,
        right: Range<usize>,
        finder: &mut BlockFinder,
    ) -> Option<()> {
        let index = self.by_input.of(left.states[1])?;
        self.for_each_label(
            left,
            finder,
            #[inline(always)]
            |finder, label, first, next| {
                for arc in index.row(label) {
                    finder.add_pair(first, Pick::arc(right.start as u32 + arc), next);
                }
            },
        );
        Some(())
    }

    /// Looks up T2's labels at a wider state of T1, such as the start of a lexicon.
    #[inline(never)]
    fn find_from_right(
        &self,
        left: &LeftState<'_>,
        right: Range<usize>,
        finder: &mut BlockFinder,
    ) -> Option<()> {
        let LeftState { states: [p, q], first_arc, may_move_alone, symbol_map, .. } = *left;
        let index = self.by_output.of(p)?;
        let epsilons = index.row(Label::EPSILON);
        let most_moves = epsilons.len() + right.len() * index.longest_row().max(1);
        // If T1 gives only ε, the walk may see that the state is hopeless.
        if most_moves > self.most_moves || index.row_count() == 0 {
            return None;
        }
        for (&input, arc) in self.inputs[right.clone()].iter().zip(right.start as u32..) {
            if input.is_epsilon() {
                finder.add_pair(Pick::stay(p), Pick::arc(arc), (epsilons.len() > 0).into());
            } else if let Some(label) = symbol_map.cross(Side::Left, input) {
                finder.lookups += 1;
                for first in index.row(label) {
                    finder.add_pair(Pick::arc(first_arc + first), Pick::arc(arc), 0);
                }
            }
        }
        if may_move_alone {
            epsilons.for_each(|arc| finder.add_pair(Pick::arc(first_arc + arc), Pick::stay(q), 0));
        }
        Some(())
    }

    /// The first of these arcs of T2, as many as fill the lanes.
    #[inline(always)]
    fn window(&self, arcs: Range<usize>) -> Window<'_> {
        let inputs = self.inputs[arcs.start..].first_chunk().unwrap_or_else(|| {
            let rest = &self.last_inputs[LANES + arcs.start - self.inputs.len()..];
            &rest.as_chunks().0[0]
        });
        let own = ((1u64 << arcs.len().min(LANES)) - 1) as u32;
        Window { start: arcs.start as u32, inputs, lanes: Lanes::new(inputs), own }
    }

    /// Adds the moves of T1 alone. `look_up` adds those in which T2 takes a label, given what T1 does
    /// and the filter's next state.
    #[inline(always)]
    fn for_each_label(
        &self,
        left: &LeftState<'_>,
        finder: &mut BlockFinder,
        look_up: impl Fn(&mut BlockFinder, Label, Pick, u64),
    ) {
        let LeftState { states: [p, q], first_arc, outputs, may_move_alone, symbol_map } = *left;
        let mut epsilons = 0;
        for (at, &output) in outputs.iter().enumerate() {
            let first = Pick::arc(first_arc + at as u32);
            if output.is_epsilon() {
                epsilons += 1;
                if may_move_alone {
                    finder.add_pair(first, Pick::stay(q), 0);
                }
            } else if let Some(label) = symbol_map.cross(Side::Right, output) {
                finder.lookups += 1;
                look_up(finder, label, first, 0);
            }
        }
        // After a move of T2 alone, a state of T1 with only ε-arcs could never be left.
        if epsilons < outputs.len() || !self.left.must_go_on(p) {
            look_up(finder, Label::EPSILON, Pick::stay(p), (epsilons > 0).into());
        }
    }
}

impl Window<'_> {
    /// Adds a move for each arc that takes a label, given what T1 does and the filter's next state.
    #[inline(always)]
    fn add_moves(&self, label: Label, first: Pick, next: u64, finder: &mut BlockFinder) {
        let mut likely = self.lanes.like(label) & self.own;
        // Whether a label is found cannot be predicted, but that it is not found twice can.
        loop {
            let at = likely.trailing_zeros() % LANES as u32;
            let is_found = (likely != 0) & (self.inputs[at as usize] == label);
            finder.add_pair_if(is_found, first, Pick::arc(self.start + at), next);
            likely &= likely.wrapping_sub(1);
            if likely == 0 {
                break;
            }
        }
    }
}

impl BlockFinder {
    #[inline(always)]
    fn add_pair(&mut self, first: Pick, second: Pick, filter_state: u64) {
        self.moves.extend_from_slice(&[first, second, Pick::filter(filter_state)]);
    }

    /// The same without a branch.
    #[inline(always)]
    fn add_pair_if(&mut self, is_move: bool, first: Pick, second: Pick, filter_state: u64) {
        let end = self.moves.len() + 3 * usize::from(is_move);
        self.add_pair(first, second, filter_state);
        self.moves.truncate(end);
    }
}
