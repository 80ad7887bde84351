use wmta_core::Limits;

use super::filter::Filter;
use super::options::{Cache, Matcher, StateTable, Strategy};
use super::product::SpecialSymbols;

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
    /// state has at most one such arc, which writes ε or the same symbol. One that is a loop consumes
    /// the symbol, as in OpenFst, and they form no longer cycle. `0` or `<eps>` makes ε the failure symbol.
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
