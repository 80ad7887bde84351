//! Rewrites: changes to a query and its operands that keep its relation. Each is tried once, in the order of
//! [`Draft::rewrite`].

mod fix_strings;
mod join_lists;
mod materialize;
mod share_prefixes;

use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result};

pub(crate) use share_prefixes::shared_prefixes;

use super::Purpose;
use crate::query::{FixedName, Operand, Query};
use crate::support::tracer::Tracer;

pub(super) struct Draft<W> {
    pub query: Query,
    pub operands: Vec<Operand<W>>,
    /// The names that a rewrite has fixed.
    pub constants: Vec<FixedName>,
    /// Whether the only operand is the result itself.
    pub is_done: bool,
    purpose: Purpose,
    limits: Limits,
}

/// It tells whether it has changed anything.
type Rewrite<W> = fn(&mut Draft<W>, &mut Tracer<W>) -> Result<bool>;

impl<W: Commutative> Draft<W> {
    pub fn new(query: Query, operands: &[Operand<W>], purpose: Purpose, limits: Limits) -> Self {
        Self {
            query,
            operands: operands.into(),
            constants: Vec::new(),
            is_done: false,
            purpose,
            limits,
        }
    }

    /// Returns the names of the rewrites that have changed it.
    pub fn rewrite(&mut self, tracer: &mut Tracer<W>) -> Result<Vec<&'static str>> {
        let rewrites: [(&str, Rewrite<W>); 6] = [
            ("merge-equal-tapes", fix_strings::merge_equal_tapes),
            ("fix-strings", fix_strings::apply),
            ("eliminate-flags", materialize::flags),
            ("join-lists", join_lists::apply),
            ("share-prefixes", share_prefixes::apply),
            ("resolve-special-symbols", materialize::special_symbols),
        ];
        let mut applied = Vec::new();
        for (name, rewrite) in rewrites {
            applied.extend((!self.is_done && rewrite(self, tracer)?).then_some(name));
        }
        Ok(applied)
    }

    fn is_cyclic(&self) -> bool {
        self.query.cyclic_names().contains(&true)
    }
}
