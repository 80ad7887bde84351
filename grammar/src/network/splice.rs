//! Putting other networks in the place of arcs, or of stretches between delimiters.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wmta_core::internal::checkpoint;
use wmta_core::{Error, Result};

use super::{
    BOUNDARY, Bounds, EPSILON, Graph, IDENTITY, Letter, Network, Side, Symbol, UNKNOWN,
    known_to_any,
};

/// A path from an opening delimiter to the next closing one.
pub(crate) struct Stretch {
    pub source: u32,
    pub target: u32,
    pub letters: Vec<Letter>,
}

/// What takes the place of a letter, if anything, in a network that knows these symbols.
type Part<'a> = &'a dyn Fn(Letter, &[Symbol]) -> Result<Option<Network>>;

impl Network {
    /// The network without the arcs that are `dropped`, and with the paths of one of `parts` between
    /// each source and target. The bypasses are in the order of their sources.
    pub fn with_bypasses(
        &self,
        is_dropped: &dyn Fn(Letter) -> bool,
        bypasses: &[(u32, u32, usize)],
        parts: &[Self],
        bounds: Bounds,
    ) -> Result<Self> {
        let (operands, known) =
            Self::agree(&Vec::from_iter([self].into_iter().chain(parts)), bounds)?;
        let (own, mut graph) = (&operands[0].graph, Graph::new());
        let (mut first_of, mut copies, mut states) =
            (FxHashMap::default(), Vec::new(), own.state_count());
        let mut bypasses = bypasses.iter().peekable();
        for state in own.states() {
            let kept = own.arcs(state).iter().filter(|arc| !is_dropped(arc.letter()));
            kept.for_each(|arc| graph.push(arc.letter(), arc.target()));
            while let Some(&(_, target, part)) = bypasses.next_if(|bypass| bypass.0 == state) {
                let first = first_of.entry((target, part)).or_insert_with(|| {
                    copies.push((target, &operands[1 + part].graph));
                    let next = states + operands[1 + part].graph.state_count();
                    std::mem::replace(&mut states, next) as u32
                });
                graph.push(Letter::EPSILON, *first);
            }
            graph.end_within(own.is_final(state), states, bounds)?;
        }
        for (target, part) in copies {
            graph.append(part, Some(target), false);
            bounds.budget.check_arcs(graph.arc_count())?;
        }
        Self::new(graph, &known, bounds)
    }

    /// The network in which each arc is replaced by what `part` makes of its letter, if anything. It gets
    /// to know the `new` symbols first, so that they have arcs of their own.
    pub fn splicing(&self, new: &[Symbol], part: Part<'_>, bounds: Bounds) -> Result<Self> {
        let own = self.knowing(new, bounds)?;
        let (mut numbers, mut parts, mut bypasses) = (FxHashMap::default(), Vec::new(), Vec::new());
        for state in own.graph.states() {
            for arc in own.graph.arcs(state).iter().filter(|arc| !arc.letter().is_mark()) {
                if let Entry::Vacant(entry) = numbers.entry(arc.letter()) {
                    let made = part(arc.letter(), &own.known)?;
                    entry.insert(made.as_ref().map(|_| parts.len()));
                    parts.extend(made);
                }
                bypasses.extend(numbers[&arc.letter()].map(|number| (state, arc.target(), number)));
            }
        }
        own.with_bypasses(
            &|letter| matches!(numbers.get(&letter), Some(Some(_))),
            &bypasses,
            &parts,
            bounds,
        )
    }

    /// The network with the paths of another for `old`. Where that stands on one side of a pair, the other's
    /// upper strings take its place there, as in foma.
    pub fn substituting_network(&self, old: Symbol, other: &Self, bounds: Bounds) -> Result<Self> {
        let strings = other.side(Side::Upper, bounds)?;
        let part = |letter: Letter, known: &[Symbol]| {
            let [upper, lower] = [letter.upper(), letter.lower()];
            match [upper == old, lower == old] {
                [true, true] => Ok(Some(other.clone())),
                [true, false] => strings.cross(&Self::of_side(lower, known), bounds).map(Some),
                [false, true] => Self::of_side(upper, known).cross(&strings, bounds).map(Some),
                [false, false] => Ok(None),
            }
        };
        match self.known.contains(&old) {
            true => self.splicing(&known_to_any([other]), &part, bounds),
            false => Ok(self.clone()),
        }
    }

    /// The acceptor of what one side of an arc reads, in a network that knows these symbols.
    fn of_side(symbol: Symbol, known: &[Symbol]) -> Self {
        match symbol {
            EPSILON => Self::string([]),
            UNKNOWN.. => Self { known: known.into(), ..Self::symbol(IDENTITY) },
            _ => Self::symbol(symbol),
        }
    }

    /// The network with a path of one arc for each of some letters, of which one may be ε.
    pub fn of_letters(
        letters: impl Iterator<Item = Letter>,
        known: &[Symbol],
        bounds: Bounds,
    ) -> Result<Self> {
        let (mut graph, mut known) = (Graph::new(), known.to_vec());
        for letter in letters {
            known.extend(
                [letter.upper(), letter.lower()]
                    .into_iter()
                    .filter(|it| (1..BOUNDARY).contains(it)),
            );
            graph.push(letter, 1);
        }
        graph.end_state(false);
        graph.end_state(true);
        known.sort_unstable();
        known.dedup();
        Self::new(graph, &known, bounds)
    }

    /// All stretches between two delimiters on one side, in the order of their sources.
    pub fn stretches(
        &self,
        side: Side,
        [opening, closing]: [Symbol; 2],
        bounds: Bounds,
    ) -> Result<Vec<Stretch>> {
        let refusal =
            |problem: &str| Err(Error::Invalid(format!("a stretch between ^[ and ^] {problem}")));
        let (mut stretches, mut size) = (Vec::new(), 0);
        for source in self.graph.states() {
            let first_arcs =
                self.graph.arcs(source).iter().filter(|arc| arc.letter().on(side) == opening);
            let (mut pending, mut letters) =
                (Vec::from_iter(first_arcs.map(|arc| (0, arc))), Vec::new());
            while let Some((depth, arc)) = pending.pop() {
                let (letter, target) = (arc.letter(), arc.target());
                letters.truncate(depth);
                letters.push(letter);
                if letter.on(side) == closing {
                    size += letters.len();
                    bounds.budget.check_work(size, "symbols in its stretches")?;
                    stretches.push(Stretch { source, target, letters: letters.clone() });
                    checkpoint(stretches.len())?;
                } else if letter.on(side) == opening && depth > 0 || self.graph.is_final(target) {
                    return refusal("is not closed before the next, or before the end of its path");
                } else if depth > self.graph.state_count() {
                    return refusal("has a cycle, and so endless expressions");
                } else {
                    pending.extend(self.graph.arcs(target).iter().map(|arc| (depth + 1, arc)));
                }
                if letter.on(Side::Upper).max(letter.on(Side::Lower)) >= UNKNOWN {
                    return refusal("has an unknown symbol");
                }
            }
        }
        Ok(stretches)
    }
}
