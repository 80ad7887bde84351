use super::pick::Pick;
use super::viable::Viable;
use crate::compose::options::Strategy;

/// Finds blocks, in buffers that serve for every state.
pub(in crate::compose) struct BlockFinder {
    /// The moves that are not arcs yet, as rows of [`Pick`]s. A block is found as a move of the
    /// sequence filter.
    pub moves: Vec<Pick>,
    /// A search stops once `moves` is longer than this.
    pub full_at: usize,
    pub lookups: u64,
    /// How many states have had just a [forced move](super::Leader::forced_epsilon).
    pub forced_moves: usize,
    pub strategy: Strategy,
    /// Room for a walk: the block under construction, and halves of blocks.
    pub picked: Vec<Pick>,
    pub halves: Vec<Pick>,
    pub viable: Viable,
}

impl BlockFinder {
    pub fn new(strategy: Strategy) -> Self {
        let (moves, picked, halves, viable) = Default::default();
        Self { moves, full_at: 0, lookups: 0, forced_moves: 0, strategy, picked, halves, viable }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.moves.len() > self.full_at
    }
}
