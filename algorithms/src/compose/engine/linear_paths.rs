//! Copying the insides of a lexicon's words into a product.
//!
//! An inner state of the first operand has a forced move, and just one arc into it, which gives ε. Under
//! the sequence filter, each state of the product that has it is met once, and needs no place in the
//! table. So a path of inner states is passed in one move, and spelt out after all other states. The
//! lexicon is then read word by word, and not once for each position in a word.

use std::mem::replace;

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result, StateId, Wmta};

use crate::compose::moves::{Leader, Operand, Pick};
use crate::compose::product::Column;

/// A machine of no more states stays in the processor's cache.
const CACHED_STATES: usize = 1 << 12;
/// Counting the arcs into each state pays once there has been a forced move for this many arcs.
const WORTH_IT: usize = 128;
/// How many states are spelt out at a time.
const BATCH_STATES: usize = 1024;

pub(super) struct LinearPaths<'a, W> {
    lexicon: &'a Wmta<W>,
    leader: Leader<'a, W>,
    /// [`Wmta::ways_in`], or empty until that pays.
    ways_in: Vec<u8>,
    /// The lexicon's arc out of each inner state of a path.
    inner_arcs: Vec<u32>,
    paths: Vec<Path>,
}

struct Path {
    /// The position of the result's arc that stands for it.
    stand_in: u32,
    first_arc: u32,
    /// Where its inner arcs end.
    end: u32,
}

impl<'a, W: Commutative> LinearPaths<'a, W> {
    /// `None` unless the first operand is stored and large.
    pub fn new(first: &Operand<'a, W>) -> Option<Self> {
        let lexicon = first.stored().filter(|machine| machine.state_count() > CACHED_STATES)?;
        let (ways_in, inner_arcs, paths) = Default::default();
        Some(Self { lexicon, leader: Leader::of(first), ways_in, inner_arcs, paths })
    }

    /// How many states wait to be spelt out. Each has one arc.
    pub fn inner_states(&self) -> usize {
        self.inner_arcs.len()
    }

    /// Whether to look for paths, after this many forced moves.
    pub fn pays(&self, forced_moves: usize) -> bool {
        forced_moves * WORTH_IT > self.lexicon.arc_count()
    }

    /// Lets a state's only move, if it starts a path, take the path's last arc. `moves` has rows of `row`
    /// picks, which become the result's arcs from `built` on. `batch` has for each state where its moves end.
    pub fn contract(&mut self, moves: &mut [Pick], row: usize, batch: &[(usize, W)], built: usize) {
        if self.ways_in.is_empty() {
            self.ways_in = self.lexicon.ways_in();
        }
        let (leader, targets) = (self.leader, self.lexicon.arc_list().targets());
        let next = |arc: usize| {
            let state = targets[arc];
            leader
                .forced_epsilon(state.number())
                .filter(|_| self.ways_in[state.index()] == 1)?
                .position()
        };
        let mut start = 0;
        for &(end, _) in batch {
            let count = end - replace(&mut start, end);
            if count != 1 {
                continue;
            }
            let pick = &mut moves[(end - 1) * row];
            let Some(first) = pick.position().filter(|&arc| leader.gives_epsilon(arc)) else {
                continue;
            };
            let mut last = first;
            while let Some(arc) = next(last) {
                self.inner_arcs.push(arc as u32);
                last = arc;
            }
            if last != first {
                *pick = Pick::arc(last as u32);
                let (stand_in, first_arc) = ((built + end - 1) as u32, first as u32);
                self.paths.push(Path { stand_in, first_arc, end: self.inner_arcs.len() as u32 });
            }
        }
    }

    /// Fails if the result will be too large with the paths, given its other states and arcs.
    pub fn check(&self, budget: Budget, states: usize, arcs: usize) -> Result<()> {
        budget.check_states(states + self.inner_states())?;
        budget.check_arcs(arcs + self.inner_states())
    }

    /// Adds the inner states after all others. `live` marks those of the others that lead to a final
    /// state, and gets a mark for each new one.
    pub fn spell_out(
        self,
        kept: &[Column],
        result: &mut Assembler<W>,
        mut live: Option<&mut Vec<bool>>,
    ) -> Result<()> {
        let (states, arcs) = (result.current().index(), result.arcs().len());
        self.add_inner_states(kept, result)?;
        let (labels, weights, targets) = result.arcs().columns_mut();
        let mut start = 0;
        for path in &self.paths {
            let (stand_in, end) = (path.stand_in as usize, path.end as usize);
            let first = self.lexicon.arc_list().get(path.first_arc as usize);
            for (column, kept) in labels.iter_mut().zip(kept).filter(|(_, it)| it.operand == 0) {
                column[stand_in] = first.label(kept.tape);
            }
            if !self.lexicon.has_unweighted_arcs() {
                weights[stand_in] = first.weight();
            }
            let inner = StateId::new((states + replace(&mut start, end)) as u32);
            let last = replace(&mut targets[stand_in], inner);
            targets[arcs + end - 1] = last;
            if let Some(live) = &mut live {
                live.resize(states + end, live[last.index()]);
            }
        }
        Ok(())
    }

    /// Each leads to the next, for now also at the end of a path.
    fn add_inner_states(&self, kept: &[Column], result: &mut Assembler<W>) -> Result<()> {
        let (own, count) = (self.lexicon.arc_list(), self.inner_states());
        let batch = Vec::from_iter((1..=count.min(BATCH_STATES)).map(|end| (end, W::zero())));
        result.reserve(count, count);
        for arcs in self.inner_arcs.chunks(BATCH_STATES) {
            let first = result.current().number();
            result.end_states_ahead(&batch[..arcs.len()])?;
            let (labels, weights, targets) = result.arcs().columns_mut();
            for (column, &Column { operand, tape }) in labels.iter_mut().zip(kept) {
                match operand {
                    0 => copy(own.labels(tape), arcs, column),
                    _ => column.resize(column.len() + arcs.len(), Label::EPSILON),
                }
            }
            match self.lexicon.has_unweighted_arcs() {
                true => weights.resize(weights.len() + arcs.len(), W::one()),
                false => copy(own.weights(), arcs, weights),
            }
            targets.extend((first..first + arcs.len() as u32).map(|it| StateId::new(it + 1)));
        }
        Ok(())
    }
}

fn copy<T: Copy>(column: &[T], arcs: &[u32], to: &mut Vec<T>) {
    to.extend(arcs.iter().map(|&arc| column[arc as usize]));
}
