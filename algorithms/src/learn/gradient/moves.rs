//! Every move of a join of numbered operands, as a graph with one start and one end.

use wmta_core::internal::Budget;
use wmta_core::semiring::Log;
use wmta_core::{Automaton, Label, Limits, Result, StateId, SymbolTable};

use super::places::for_each_place;
use super::{Place, Sums};
use crate::operators::engine::{Part, PreparedJoin};
use crate::query::FixedName;

/// The nodes before and after every path. The join's states come after them.
pub(super) const START: u32 = 0;
pub(super) const END: u32 = 1;

pub(super) struct Edge {
    pub source: u32,
    pub target: u32,
    /// Without what it reads of a matrix that is swept, whose `column` it has.
    pub cost: f64,
    pub column: Option<u32>,
    /// Whether it stands for a move with each of infinitely many symbols.
    pub has_unknown: bool,
    places_end: usize,
}

/// The edges come in the order of their sources.
#[derive(Default)]
pub(super) struct Moves {
    pub nodes: usize,
    pub edges: Vec<Edge>,
    places: Vec<Place>,
    /// The labels of each edge on the tapes that have still to be made equal, in pairs. Equal symbols have equal labels.
    pub tapes: usize,
    labels: Vec<Label>,
}

impl Moves {
    /// A move of infinite cost is left out. The places of the `matrix` are columns.
    pub fn of(
        join: &PreparedJoin<Log>,
        fixed: &[FixedName],
        sums: Sums<'_>,
        matrix: Option<usize>,
        limits: Limits,
    ) -> Result<Self> {
        let lazy = join.lazy(join.layout.strings(fixed).as_ref(), limits)?;
        let (mut all, mut symbols) =
            (Self { tapes: lazy.alphabets().len(), ..Self::default() }, SymbolTable::new());
        let budget = Budget::new(limits, 0, 128 + 16 * join.operands.len());
        let mut add =
            |ends: [u32; 2], parts: &[Part<Log>], labels: &[Label], drops_unknown: bool| {
                let (first, mut column) = (all.places.len(), None);
                for &(operand, state, weight) in parts {
                    for_each_place(&join.operands[operand], state, weight, |place| {
                        match Some(operand) == matrix {
                            true => column = Some(place),
                            false => all.places.push([operand as u32, place]),
                        }
                    });
                }
                let cost = sums.cost(&all.places[first..]);
                if cost == f64::INFINITY {
                    all.places.truncate(first);
                    return Ok(());
                }
                let mut has_unknown = drops_unknown;
                for (tape, alphabet) in lazy.alphabets().iter().enumerate() {
                    let label = labels.get(tape).copied().unwrap_or_default();
                    let is_unknown = alphabet.unknown_number(label).is_some();
                    all.labels.push(symbols.intern(&alphabet.name(if is_unknown {
                        Label::unknown(1)
                    } else {
                        label
                    })));
                    has_unknown |= is_unknown;
                }
                let ([source, target], places_end) = (ends, all.places.len());
                all.edges.push(Edge { source, target, cost, column, has_unknown, places_end });
                budget.check_arcs(all.edges.len())
            };
        let node = |state: StateId| state.number() + 2;
        for (state, _) in lazy.list_initial()? {
            add([START, node(state)], &lazy.initial_parts(state)?, &[], false)?;
        }
        let mut next = StateId::new(0);
        while u64::from(next.number()) < lazy.work().states {
            lazy.for_each_move_in_parts(next, &mut |target, parts, labels, drops_unknown| {
                add([node(next), node(target)], parts, labels, drops_unknown)
            })?;
            if let Some(parts) = lazy.final_parts(next) {
                add([node(next), END], &parts, &[], false)?;
            }
            next = StateId::new(next.number() + 1);
        }
        Ok(Self { nodes: node(next) as usize, ..all })
    }

    pub fn places(&self, edge: usize) -> &[Place] {
        let first = edge.checked_sub(1).map_or(0, |before| self.edges[before].places_end);
        &self.places[first..self.edges[edge].places_end]
    }

    pub fn labels(&self, edge: usize) -> &[Label] {
        &self.labels[edge * self.tapes..][..self.tapes]
    }
}
