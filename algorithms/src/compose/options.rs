//! The choices that a composition offers, and the count of its work.

use std::ops::Add;

/// Whose arcs are scanned, and whose are looked up. Section 3.2 of the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Choose at each state: start from the narrow operands, and look up in the wide ones.
    #[default]
    Combined,
    /// For each pair of arcs of T1 and T3, look up both labels in T2. With more operands, every
    /// second one is looked up so.
    Lateral,
    /// For each arc of T2, look up its labels in T1 and T3, and so on outwards.
    Central,
    /// The standard method: (T1 ∘ T2) ∘ T3 and so on, with every intermediate machine built.
    Pairwise,
}

/// How the arcs with a given label are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matcher {
    /// Scan narrow states. Index a wide state on first use, and keep the index with its machine.
    #[default]
    Indexed,
    /// Scan every state. This needs no memory, and suits operands that are used once.
    Scan,
}

/// How a tuple of states finds its number. Where a table cannot hold the product, the next in
/// this list takes its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateTable {
    /// Starts [`Packed`](Self::Packed), and changes to an array once enough states are met to pay for it.
    #[default]
    Auto,
    /// An array with an entry for every possible tuple, up to 2²⁶ of them.
    Dense,
    /// A hash table of tuples packed into 64 bits.
    Packed,
    /// A hash table of whole tuples.
    Tuples,
}

/// What a lazy composition remembers of a state that it has built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cache {
    /// Its arcs, so that asking again is a copy.
    #[default]
    Arcs,
    /// Only its number. This suits a walk that visits each state once.
    Nothing,
}

/// How much a composition or a join has done, with intermediate machines and before trimming.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The states built.
    pub states: u64,
    /// The arcs built.
    pub arcs: u64,
    /// The searches of a state for the arcs with a label, or with a pair of labels.
    pub lookups: u64,
    /// About how much memory the table of states holds, and the states and arcs of an eager result.
    pub bytes: u64,
    /// The cells that a join has swept: a state of a machine, and a position in each fixed string.
    pub cells: u64,
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            states: self.states + other.states,
            arcs: self.arcs + other.arcs,
            lookups: self.lookups + other.lookups,
            bytes: self.bytes + other.bytes,
            cells: self.cells + other.cells,
        }
    }
}
