//! Matching symbols by name across a join, without rewriting either machine.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result};

use super::matcher::Side;
use crate::compose::product::Factor;

/// Translates labels between the two tapes of a join.
pub(in crate::compose) enum SymbolMap {
    SameIds,
    /// Into the left operand's labels, and into the right one's.
    ByName([FxHashMap<Label, Label>; 2]),
}

impl SymbolMap {
    /// Takes time in proportion to the smaller table, or to a machine that is smaller still.
    pub fn new<W: Commutative>(left: &Factor<'_, W>, right: &Factor<'_, W>) -> Result<Self> {
        let ends = [
            (left.source.automaton(), left.joined[1]),
            (right.source.automaton(), right.joined[0]),
        ];
        let alphabets = ends.map(|(machine, tape)| &machine.alphabets()[tape]);
        let (Some(left_table), Some(right_table), false) = (
            alphabets[0].table(),
            alphabets[1].table(),
            alphabets[0].shares_ids_with(alphabets[1])?,
        ) else {
            return Ok(Self::SameIds);
        };
        let tables = [left_table, right_table];
        let column = |end: usize| {
            let labels = ends[end].0.as_stored()?.arc_list().labels(ends[end].1);
            (labels.len() < tables[end].len()).then_some(labels)
        };
        let cost = |end: usize| column(end).map_or(tables[end].len(), <[Label]>::len);
        let (small, large) = if cost(0) <= cost(1) { (0, 1) } else { (1, 0) };

        let mut into: [FxHashMap<Label, Label>; 2] = Default::default();
        let mut connect = |label: Label| {
            if let Some(other) =
                tables[small].name(label).and_then(|name| tables[large].label(name))
            {
                into[large].insert(label, other);
                into[small].insert(other, label);
            }
        };
        match column(small) {
            Some(labels) => labels.iter().copied().for_each(connect),
            None => tables[small].iter().for_each(|(label, _)| connect(label)),
        }
        Ok(Self::ByName(into))
    }

    /// The label that a symbol has after it crosses towards `side`, if that operand knows it.
    #[inline]
    pub fn cross(&self, side: Side, label: Label) -> Option<Label> {
        match self {
            Self::SameIds => Some(label),
            Self::ByName(into) => into[side as usize].get(&label).copied(),
        }
    }
}
