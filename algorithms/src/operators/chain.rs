//! A join whose operands form a chain, for the engine of n-way composition. Each tape of a fixed name
//! is joined with an acceptor of its string, which makes one more operand.

use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::BoundQuery;
use crate::compose::product::{Column, Factor, Product, Source};
use crate::query::{Query, TapeId};

pub(crate) struct Chain {
    /// The query in which the strings are operands, after the others.
    query: Query,
    /// The fixed name of each of those.
    strings: Vec<usize>,
    /// Each operand in turn, with the tapes that it shares with the one before and the one after. At
    /// either end, both are the one tape that is shared.
    pub order: Vec<(usize, [usize; 2])>,
}

impl Chain {
    pub fn of(given: &Query) -> Option<Self> {
        let (mut query, mut strings) = (given.clone(), Vec::new());
        for (name, tapes) in given.tapes().iter().enumerate().filter(|it| given.is_fixed[it.0]) {
            for (&tape, number) in tapes.iter().zip(0..) {
                let own = if number == 0 { name } else { query.detach(tape) };
                query.operands.push(vec![own]);
                strings.push(name);
            }
        }
        let order = order(&query, given.operands.len())?;
        Some(Self { query, strings, order })
    }

    /// The acceptors of the strings, of which the first has this weight.
    pub fn acceptors<W: Commutative>(
        &self,
        query: &BoundQuery<'_, W>,
        weight: W,
    ) -> Result<Vec<Wmta<W>>> {
        let weights = std::iter::once(weight).chain(std::iter::repeat(W::one()));
        let acceptor = |(&name, weight): (&usize, W)| {
            Wmta::from_labels(query.alphabet(name), query.string(name), weight)
        };
        self.strings.iter().zip(weights).map(acceptor).collect()
    }

    pub fn product<'a, W: Commutative>(
        &self,
        query: &BoundQuery<'a, W>,
        acceptors: &'a [Wmta<W>],
    ) -> Product<'a, W> {
        let operands = &query.join.operands;
        let factor = |(place, &(number, joined)): (usize, &(usize, [usize; 2]))| {
            let Some(operand) = operands.get(number) else {
                return Factor::new(Source::Stored(&acceptors[number - operands.len()]), joined);
            };
            let lazy = || Source::Lazy(operand.start(query.goal.limits));
            let needs_input = operand.special().is_some() && place > 0 && joined[0] == 0;
            Factor {
                source: operand.as_stored().map_or_else(lazy, Source::Stored),
                joined,
                needs_input,
            }
        };
        let column = |name: &usize| {
            self.order.iter().zip(0..).find_map(|(&(own, _), operand)| {
                let tape = self.query.operands[own].iter().position(|it| it == name)?;
                Some(Column { operand, tape })
            })
        };
        Product {
            factors: self.order.iter().enumerate().map(factor).collect(),
            kept: self.query.kept.iter().filter_map(column).collect(),
        }
    }
}

/// The shared names form a path, on which an operand with two of them is an edge. One with a single
/// name stands at that, between the edges. The strings begin at the operand `first_string`.
fn order(query: &Query, first_string: usize) -> Option<Vec<(usize, [usize; 2])>> {
    let (tapes, count) = (query.tapes(), query.operands.len());
    let shared = |names: &Vec<usize>| {
        Vec::from_iter(names.iter().copied().zip(0..).filter(|&(name, _)| tapes[name].len() > 1))
    };
    let links: Vec<Vec<(usize, usize)>> = query.operands.iter().map(shared).collect();
    let is_edge = |id: &&TapeId| links[id.operand].len() > 1;
    let is_end = |&operand: &usize| matches!(links[operand][..], [(name, _)] if tapes[name].iter().filter(is_edge).count() < 2);
    let start = (first_string..count).chain(0..first_string).find(is_end)?;
    let (mut name, tape) = links[start][0];
    let (mut order, mut is_placed) = (vec![(start, [tape; 2])], vec![false; count]);
    is_placed[start] = true;
    loop {
        let (edges, others): (Vec<&TapeId>, Vec<_>) =
            tapes[name].iter().filter(|id| !is_placed[id.operand]).partition(is_edge);
        order.extend(others.iter().map(|id| (id.operand, [id.tape; 2])));
        tapes[name].iter().for_each(|id| is_placed[id.operand] = true);
        let [edge] = edges[..] else { return (order.len() == count).then_some(order) };
        let [first, second] = links[edge.operand][..] else { return None };
        let onward = if first.1 == edge.tape { second } else { first };
        if tapes[onward.0].iter().any(|id| id.operand != edge.operand && is_placed[id.operand]) {
            return None;
        }
        order.push((edge.operand, [edge.tape, onward.1]));
        name = onward.0;
    }
}
