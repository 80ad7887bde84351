//! Union, concatenation, closure, reversal and the cross product.

use wmta_core::Result;

use super::{Bounds, EPSILON, Graph, Letter, Network, explore};

/// The state of an operand whose string has ended while the other goes on.
const ENDED: u32 = u32::MAX;

impl Network {
    pub fn union(operands: &[&Self], bounds: Bounds) -> Result<Self> {
        let (operands, known) = Self::agree(operands, bounds)?;
        let (mut graph, mut first) = (Graph::new(), 1);
        for operand in &operands {
            // The initial states' arcs, in place of ε-arcs, keep a union of symbols deterministic.
            operand
                .graph
                .arcs(0)
                .iter()
                .for_each(|arc| graph.push(arc.letter(), first + arc.target()));
            first += operand.graph.state_count() as u32;
            bounds.budget.check_states(first as usize)?;
        }
        graph.end_state(operands.iter().any(|operand| operand.graph.is_final(0)));
        operands.iter().for_each(|operand| graph.append(&operand.graph, None, true));
        Self::new(graph, &known, bounds)
    }

    pub fn concat(operands: &[&Self], bounds: Bounds) -> Result<Self> {
        bounds.budget.check_states(operands.iter().map(|it| it.graph.state_count() - 1).sum())?;
        let (operands, known) = Self::agree(operands, bounds)?;
        let mut graph = Graph::new();
        for operand in &operands {
            let next = graph.state_count() + operand.graph.state_count();
            graph.append(&operand.graph, Some(next as u32), false);
        }
        graph.end_state(true);
        Self::new(graph, &known, bounds)
    }

    pub fn closure(&self, at_least_once: bool, bounds: Bounds) -> Result<Self> {
        let mut graph = Graph::new();
        graph.push(Letter::EPSILON, 1);
        graph.end_state(!at_least_once);
        graph.append(&self.graph, Some(1), true);
        Self::new(graph, &self.known, bounds)
    }

    pub fn reversed(&self, bounds: Bounds) -> Result<Self> {
        let (incoming, mut graph) = (self.graph.reversed_from(self.graph.states()), Graph::new());
        let finals = self.graph.states().filter(|&state| self.graph.is_final(state));
        finals.for_each(|state| graph.push(Letter::EPSILON, state + 1));
        graph.end_state(false);
        for state in incoming.states() {
            incoming.arcs(state).iter().for_each(|arc| graph.push(arc.letter(), arc.target() + 1));
            graph.end_state(state == 0);
        }
        Self::new(graph, &self.known, bounds)
    }

    /// Each string of one acceptor paired with each of another, symbol by symbol from the left.
    pub fn cross(&self, other: &Self, bounds: Bounds) -> Result<Self> {
        let (operands, known) = Self::agree(&[self, other], bounds)?;
        let may_end =
            |side: usize, state: u32| state == ENDED || operands[side].graph.is_final(state);
        let moves = |side: usize, state: u32| {
            let arcs = if state == ENDED { &[] } else { operands[side].graph.arcs(state) };
            let moves = arcs.iter().map(|arc| (arc.letter().upper(), arc.target()));
            moves.chain(may_end(side, state).then_some((EPSILON, ENDED)))
        };
        let graph = explore([0, 0], bounds, |[first, second], arcs| {
            for (upper, from) in moves(0, first) {
                for (lower, to) in moves(1, second).filter(|&(_, to)| [from, to] != [ENDED; 2]) {
                    arcs.extend(Letter::pairing(upper, lower).map(|letter| (letter, [from, to])));
                }
                bounds.budget.check_arcs(arcs.len())?;
            }
            Ok(may_end(0, first) && may_end(1, second))
        })?;
        Self::new(graph, &known, bounds)
    }

    /// Any interleaving of a string of each.
    pub fn shuffle(&self, other: &Self, bounds: Bounds) -> Result<Self> {
        let (operands, known) = Self::agree(&[self, other], bounds)?;
        let [a, b] = [0, 1].map(|at| &operands[at].graph);
        let graph = explore([0, 0], bounds, |[first, second], arcs| {
            arcs.extend(a.arcs(first).iter().map(|arc| (arc.letter(), [arc.target(), second])));
            arcs.extend(b.arcs(second).iter().map(|arc| (arc.letter(), [first, arc.target()])));
            Ok(a.is_final(first) && b.is_final(second))
        })?;
        Self::new(graph, &known, bounds)
    }

    /// Its strings with any of another's put in between their letters, and unless `only_inside` at their ends.
    pub fn ignoring(&self, other: &Self, only_inside: bool, bounds: Bounds) -> Result<Self> {
        let (operands, known) = Self::agree(&[self, other], bounds)?;
        let [own, ignored] = [0, 1].map(|at| &operands[at].graph);
        // Two states, and whether a string may be put in here.
        let graph = explore((0, ENDED, !only_inside), bounds, |(state, inside, is_open), arcs| {
            if inside != ENDED {
                arcs.extend(
                    ignored
                        .arcs(inside)
                        .iter()
                        .map(|arc| (arc.letter(), (state, arc.target(), true))),
                );
            }
            if inside == ENDED || ignored.is_final(inside) {
                arcs.extend(
                    own.arcs(state).iter().map(|arc| (arc.letter(), (arc.target(), ENDED, true))),
                );
                arcs.extend(is_open.then_some((Letter::EPSILON, (state, 0, true))));
            }
            Ok(own.is_final(state) && (inside == ENDED || !only_inside && ignored.is_final(inside)))
        })?;
        Self::new(graph, &known, bounds)
    }
}
