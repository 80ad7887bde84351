//! Matching symbols by name across a join, without rewriting either machine.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Automaton, Label, Result};

/// One of the two tapes of a join. In a chain, an operand's input faces left and its output right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub const fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// Translates labels between the two tapes of a join.
pub(crate) enum SymbolMap {
    SameIds,
    /// Into the left tape's labels, and into the right one's.
    ByName([FxHashMap<Label, Label>; 2]),
}

/// A tape's alphabet, and its column of labels if it is stored.
type End<'a> = (&'a Alphabet, Option<&'a [Label]>);

fn end<'a, W: Semiring>((machine, tape): (&'a dyn Automaton<Weight = W>, usize)) -> End<'a> {
    (&machine.alphabets()[tape], machine.as_stored().map(|it| it.arc_list().labels(tape)))
}

impl SymbolMap {
    /// Between a tape of each of two machines. Fails if names meet bare ids.
    pub fn new<W: Semiring>(tapes: [(&dyn Automaton<Weight = W>, usize); 2]) -> Result<Self> {
        let ends = tapes.map(end);
        Ok(if ends[0].0.shares_ids_with(ends[1].0)? { Self::SameIds } else { Self::by_name(ends) })
    }

    /// From a tape, on the left, to the alphabet of its name in a join.
    pub fn to_name<W: Semiring>(
        machine: &dyn Automaton<Weight = W>,
        tape: usize,
        name: &Alphabet,
    ) -> Result<Self> {
        let (own, column) = end((machine, tape));
        Ok(match own == name || (!name.is_open() && own.shares_ids_with(name)?) {
            true => Self::SameIds,
            // An open machine also knows symbols that are on none of its arcs.
            false => Self::by_name([(own, column.filter(|_| !own.is_open())), (name, None)]),
        })
    }

    /// Takes time in proportion to the smaller table, or to a machine that is smaller still.
    fn by_name(ends: [End<'_>; 2]) -> Self {
        let [Some(left), Some(right)] = ends.map(|end| end.0.table()) else { return Self::SameIds };
        let tables = [left, right];
        let column = |end: usize| ends[end].1.filter(|labels| labels.len() < tables[end].len());
        let cost = |end: usize| column(end).map_or(tables[end].len(), <[Label]>::len);
        let (small, large) = if cost(0) <= cost(1) { (0, 1) } else { (1, 0) };

        let mut into: [FxHashMap<Label, Label>; 2] = Default::default();
        let mut connect = |label: Label| {
            if let Some(other) = tables[small].name(label).and_then(|it| tables[large].label(it)) {
                into[large].insert(label, other);
                into[small].insert(other, label);
            }
        };
        match column(small) {
            Some(labels) => labels.iter().copied().for_each(connect),
            None => tables[small].iter().for_each(|(label, _)| connect(label)),
        }
        Self::ByName(into)
    }

    /// The label that a symbol has after it crosses towards `side`, if that tape knows it. With the same
    /// ids, the tape's table may lack that.
    #[inline]
    pub fn cross(&self, side: Side, label: Label) -> Option<Label> {
        match self {
            Self::ByName(into) if !label.is_epsilon() => into[side as usize].get(&label).copied(),
            _ => Some(label),
        }
    }

    /// The right tape's label for each of the left one's, unless they are the same.
    pub fn rightwards(&self) -> Option<&FxHashMap<Label, Label>> {
        if let Self::ByName([_, right]) = self { Some(right) } else { None }
    }
}
