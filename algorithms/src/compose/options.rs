use std::ops::Add;

use wmta_core::Limits;

use super::Filter;
use super::special::SpecialSymbols;

/// The options of a composition. The defaults are the fast ones, and no option but
/// [`keep_tapes`](Self::keep_tapes), the special symbols and [`Filter::Unfiltered`] changes the
/// relation.
///
/// # Examples
/// ```
/// use wmta_algorithms::compose::{Composer, Filter, Strategy};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let swap: Wmta<Tropical> = "# wmta tapes=2\n0 0 a b\n0 0 b a\n0\n".parse()?;
/// let composer = Composer::new().strategy(Strategy::Central).filter(Filter::Symmetric);
/// let cascade = composer.keep_tapes(true).compose(&[&swap, &swap, &swap])?;
/// assert_eq!(cascade.tapes(), 4);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Composer {
    pub(crate) strategy: Strategy,
    pub(crate) filter: Filter,
    pub(crate) matcher: Matcher,
    pub(crate) state_table: StateTable,
    pub(crate) cache: Cache,
    pub(crate) special: SpecialSymbols,
    pub(crate) keep_tapes: bool,
    pub(crate) trim: bool,
    pub(crate) limits: Limits,
}

impl Default for Composer {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            filter: Filter::default(),
            matcher: Matcher::default(),
            state_table: StateTable::default(),
            cache: Cache::default(),
            special: SpecialSymbols::default(),
            keep_tapes: false,
            trim: true,
            limits: Limits::default(),
        }
    }
}

impl Composer {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses whose arcs are scanned and whose are looked up.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Chooses how ε-moves are kept from being counted twice.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Chooses how arcs are looked up.
    pub fn matcher(self, matcher: Matcher) -> Self {
        Self { matcher, ..self }
    }

    /// Chooses how the states of the result are numbered.
    pub fn state_table(self, state_table: StateTable) -> Self {
        Self { state_table, ..self }
    }

    /// Chooses what a lazy composition remembers.
    pub fn cache(self, cache: Cache) -> Self {
        Self { cache, ..self }
    }

    /// Names the failure symbol, on the input tape of the operands after the first.
    ///
    /// Its arc is followed, consuming nothing, only when no arc matches; and a state that is not
    /// final takes its final weight through it. So a back-off language model composes exactly. A
    /// state has at most one such arc, which writes ε or the same symbol, and they form no cycle.
    pub fn phi(mut self, symbol: &str) -> Self {
        self.special.phi = Some(symbol.into());
        self
    }

    /// Names the symbol that consumes any symbol that no other arc of its state matches. On
    /// another tape of the same arc, it stands for the symbol consumed.
    pub fn rho(mut self, symbol: &str) -> Self {
        self.special.rho = Some(symbol.into());
        self
    }

    /// Names the symbol that consumes any symbol. On another tape of the same arc, it stands for
    /// the symbol consumed.
    pub fn sigma(mut self, symbol: &str) -> Self {
        self.special.sigma = Some(symbol.into());
        self
    }

    /// Keeps each joined tape, once. Off by default.
    pub fn keep_tapes(self, keep_tapes: bool) -> Self {
        Self { keep_tapes, ..self }
    }

    /// Removes the dead ends of an eager result. On by default.
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Bounds the construction.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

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

/// How much a composition has done, with intermediate machines and before trimming.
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
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            states: self.states + other.states,
            arcs: self.arcs + other.arcs,
            lookups: self.lookups + other.lookups,
            bytes: self.bytes + other.bytes,
        }
    }
}
