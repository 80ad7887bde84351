//! The composition of two networks, with the sequence filter.

use rustc_hash::FxHashMap;
use wmta_core::Result;

use super::{
    Arc, Bounds, Classes, EPSILON, Graph, IDENTITY, Letter, Network, Symbol, UNKNOWN, known_to_any,
};

/// Classes of symbols pay where the states of both operands have this many arcs.
const WIDE: usize = 8;
/// The operand whose arcs are listed one by one should be at most this many times as wide as the other.
const MAX_WIDTH_RATIO: usize = 4;
/// A table may have this many entries for each arc of the operands. Beyond that, searching is the faster.
const ENTRIES_PER_ARC: usize = 4;

const NONE: u32 = u32::MAX;

impl Network {
    /// The `flags`, which are in order, pass by the other operand as ε does.
    pub fn compose(&self, other: &Self, flags: &[Symbol], bounds: Bounds) -> Result<Self> {
        if self.graph.width() > MAX_WIDTH_RATIO * (other.graph.width() + 1) {
            return Ok(other.inverted().compose(&self.inverted(), flags, bounds)?.inverted());
        }
        let known = known_to_any([self, other]);
        let matched: Vec<Symbol> =
            known.iter().copied().filter(|it| flags.binary_search(it).is_err()).collect();
        let (first, second) = (self.knowing(&matched, bounds)?, other.knowing(&matched, bounds)?);
        if flags.is_empty() && first.graph.width().min(second.graph.width()) >= WIDE {
            let classes = Classes::new(&[&first, &second], &known);
            let (reduced, known) =
                ([first, second].map(|it| classes.reduce(&it)), classes.firsts());
            let graph = product(&reduced[0].graph, &reduced[1].graph, &known, flags, bounds)?;
            drop(reduced);
            return Ok(classes.expand(&Self::new(graph, &known, bounds)?));
        }
        Self::new(product(&first.graph, &second.graph, &known, flags, bounds)?, &known, bounds)
    }
}

/// Finds the arcs of a state by their upper symbol.
struct Matcher<'g> {
    graph: &'g Graph,
    /// For each symbol, its rank among ε, the known symbols, the boundary and the unknown ones.
    ranks: Vec<u32>,
    width: usize,
    /// For each state and rank, the first arc with at least that rank; or nothing.
    table: Vec<u32>,
}

impl<'g> Matcher<'g> {
    fn new(graph: &'g Graph, known: &[Symbol], room: usize) -> Self {
        let mut ranks = vec![0; known.last().map_or(0, |&last| usize::from(last)) + 4];
        known.iter().zip(1..).for_each(|(&symbol, rank)| ranks[usize::from(symbol) + 3] = rank);
        let last = known.len() as u32;
        ranks[..3].copy_from_slice(&[last + 1, last + 2, last + 2]);
        let mut matcher = Self { graph, ranks, width: known.len() + 3, table: Vec::new() };
        if graph.state_count() * matcher.width <= room {
            for state in graph.states() {
                for (arc, at) in graph.arcs(state).iter().zip(graph.arc_range(state)) {
                    let end =
                        state as usize * matcher.width + matcher.rank(arc.letter().upper()) + 1;
                    matcher.table.resize(end, at as u32);
                }
                matcher.table.resize(
                    (state as usize + 1) * matcher.width,
                    graph.arc_range(state).end as u32,
                );
            }
            matcher.table.push(graph.arc_count() as u32);
        }
        matcher
    }

    #[inline]
    fn rank(&self, symbol: Symbol) -> usize {
        self.ranks[usize::from(symbol.wrapping_add(3))] as usize
    }

    #[inline]
    fn find(&self, state: u32, symbol: Symbol) -> &'g [Arc] {
        if !self.table.is_empty() {
            let at = state as usize * self.width + self.rank(symbol);
            return &self.graph.all_arcs()[self.table[at] as usize..self.table[at + 1] as usize];
        }
        let (arcs, symbol) = (self.graph.arcs(state), symbol.min(UNKNOWN));
        let rest = &arcs[arcs.partition_point(|arc| arc.letter().upper() < symbol)..];
        &rest[..rest.iter().take_while(|arc| arc.letter().upper().min(UNKNOWN) == symbol).count()]
    }
}

/// Numbers pairs of a state of the first operand and a key: twice the second's state, plus the filter's.
struct Pairs {
    in_order: Vec<[u32; 2]>,
    /// For each state, `keys` numbers; or nothing.
    dense: Vec<u32>,
    keys: usize,
    /// Otherwise each state's first key and its number, since a state of a lexicon mostly meets only one.
    firsts: Vec<[u32; 2]>,
    others: FxHashMap<u64, u32>,
}

impl Pairs {
    fn new(states: usize, keys: usize, room: usize) -> Self {
        let is_dense = states * keys <= room;
        Self {
            in_order: Vec::new(),
            dense: vec![NONE; if is_dense { states * keys } else { 0 }],
            keys,
            firsts: vec![[NONE; 2]; if is_dense { 0 } else { states }],
            others: FxHashMap::default(),
        }
    }

    #[inline]
    fn number(&mut self, state: u32, key: u32) -> u32 {
        let number = match self.firsts.get_mut(state as usize) {
            None => &mut self.dense[state as usize * self.keys + key as usize],
            Some([first, number]) if *first == key || *first == NONE => {
                *first = key;
                number
            }
            Some(_) => self.others.entry(u64::from(state) << 32 | u64::from(key)).or_insert(NONE),
        };
        if *number == NONE {
            *number = self.in_order.len() as u32;
            self.in_order.push([state, key]);
        }
        *number
    }
}

fn product(
    first: &Graph,
    second: &Graph,
    known: &[Symbol],
    flags: &[Symbol],
    bounds: Bounds,
) -> Result<Graph> {
    let room = ENTRIES_PER_ARC * (first.arc_count() + second.arc_count()) + 1024;
    let matcher = Matcher::new(second, known, room);
    let mut is_silent = vec![false; matcher.width];
    let silent = flags.iter().filter(|flag| known.binary_search(flag).is_ok()).chain(&[EPSILON]);
    silent.for_each(|&symbol| is_silent[matcher.rank(symbol)] = true);
    let is_silent = |symbol: Symbol| is_silent[matcher.rank(symbol)];
    let reads_flags = !flags.is_empty()
        && second.all_arcs().iter().any(|arc| flags.binary_search(&arc.letter().upper()).is_ok());

    let mut pairs = Pairs::new(first.state_count(), 2 * second.state_count(), room);
    let mut graph = Graph::with_capacity(first.state_count(), first.arc_count());
    pairs.number(0, 0);
    while let Some(&[state, key]) = pairs.in_order.get(graph.state_count()) {
        // Once the second has moved alone, the first may not until both have moved.
        let (other, has_moved_alone) = (key / 2, key % 2 == 1);
        let (mut can_move_alone, mut can_wait) = (false, first.is_final(state));
        for arc in first.arcs(state) {
            let letter = arc.letter();
            if is_silent(letter.lower()) {
                can_move_alone = true;
                if !has_moved_alone {
                    graph.push(letter, pairs.number(arc.target(), key));
                }
                continue;
            }
            can_wait = true;
            for next in matcher.find(other, letter.lower()) {
                let target = pairs.number(arc.target(), 2 * next.target());
                match (letter.upper(), next.letter().lower()) {
                    (UNKNOWN, UNKNOWN) => {
                        Letter::pairing(UNKNOWN, UNKNOWN).for_each(|it| graph.push(it, target))
                    }
                    (IDENTITY, IDENTITY) => graph.push(letter, target),
                    (upper, lower) => {
                        graph.push(Letter::new(upper.min(UNKNOWN), lower.min(UNKNOWN)), target)
                    }
                }
            }
        }
        let arcs = if reads_flags { second.arcs(other) } else { matcher.find(other, EPSILON) };
        for next in arcs.iter().filter(|arc| can_wait && is_silent(arc.letter().upper())) {
            graph.push(
                next.letter(),
                pairs.number(state, 2 * next.target() + u32::from(can_move_alone)),
            );
        }
        graph.end_within(
            first.is_final(state) && second.is_final(other),
            pairs.in_order.len(),
            bounds,
        )?;
    }
    Ok(graph)
}
