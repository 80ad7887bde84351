//! A join tree with its operands, ready for any strings.

use std::sync::Arc;

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Limits, Result};

use super::{Layout, LazyJoin, Strings};
use crate::query::{JoinTree, Operand, Operands, Query};

#[derive(Clone)]
pub(crate) struct PreparedJoin<W> {
    pub layout: Arc<Layout>,
    pub operands: Arc<[Operand<W>]>,
}

impl<W: Commutative> PreparedJoin<W> {
    pub fn new(query: Query, operands: Arc<[Operand<W>]>) -> Result<Self> {
        Self::of_tree(JoinTree::new(query, &Operands(&operands), 0), operands)
    }

    pub fn of_tree(tree: JoinTree, operands: Arc<[Operand<W>]>) -> Result<Self> {
        Ok(Self { layout: Arc::new(Layout::new(tree, &operands)?), operands })
    }

    pub fn query(&self) -> &Query {
        &self.layout.tree.query
    }

    /// `strings` is `None` if one has a symbol that its tapes lack.
    pub fn lazy(&self, strings: Option<&Strings>, limits: Limits) -> Result<LazyJoin<W>> {
        LazyJoin::new(&self.layout, &self.operands, strings.cloned(), limits)
    }

    /// A bound for A*: the ⊗ of the operands' own [distances](Operand::to_end), given a state of each.
    /// There is none where it would be one at every state, and no weight is better than that.
    pub fn bound(&self) -> Option<impl Fn(&[u32]) -> W> {
        let each = self.operands.iter().map(Operand::to_end).collect::<Option<Vec<&[W]>>>()?;
        let helps = each.iter().any(|own| own.iter().any(|weight| !weight.is_one()))
            || !self
                .operands
                .iter()
                .all(|operand| operand.machine.never_improves() && operand.scores().is_none());
        // An operand that has ended has no entry.
        helps.then_some(move |states: &[u32]| {
            let own = each.iter().zip(states).filter_map(|(own, &state)| own.get(state as usize));
            own.fold(W::one(), |all, &own| all * own)
        })
    }
}
