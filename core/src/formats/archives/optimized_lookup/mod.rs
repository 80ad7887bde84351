//! HFST's optimized-lookup format (Silfverberg and Lindén 2009), after the header of settings.
//!
//! | Part | Holds |
//! |---|---|
//! | counts | of input symbols and of all, in 16 bits; of the two tables' entries, of states and of arcs, in 32 |
//! | properties | nine truth values of 32 bits, of which the first says whether there are weights |
//! | symbols | names that end with a zero byte: ε, the input symbols, and the others |
//! | index table | entries of a symbol and a target |
//! | arc table | entries of two symbols, a target and perhaps a weight |
//!
//! A state is a place in either table, whose entry tells whether it is final. In the arc table its arcs
//! follow, and they have one input. In the index table the entry s + 1 places on has the symbol s if the state has
//! arcs for it, and points to the first. States overlap there. Flag diacritics count as ε in both.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

const NO_SYMBOL: u16 = u16::MAX;
const NO_TARGET: u32 = u32::MAX;
/// A target from here on is a place in the arc table.
const ARC_TABLE: u32 = 1 << 31;
const PROPERTIES: usize = 9;

#[derive(Clone, Copy)]
struct ArcEntry {
    symbols: [u16; 2],
    target: u32,
    weight: f32,
}

struct Tables {
    /// Whether each symbol is ε or a flag.
    is_silent: Vec<bool>,
    index: Vec<(u16, u32)>,
    arcs: Vec<ArcEntry>,
    has_weights: bool,
}

impl Tables {
    /// The symbol under which an arc is found.
    fn key(&self, symbol: u16) -> u16 {
        if self.is_silent.get(usize::from(symbol)) == Some(&true) { 0 } else { symbol }
    }
}
