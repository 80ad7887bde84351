//! n-way composition, after Allauzen and Mohri.
//!
//! A state of the result is a state of each operand and a state of a filter. No intermediate
//! machine is built. The arcs of a state come about in three steps:
//!
//! 1. Find the *blocks*: runs of neighbouring operands that move together, because each hands a
//!    symbol to the next. The [`Strategy`] decides whose arcs are scanned and whose looked up.
//! 2. Let the [`Filter`] pick the *moves*, so that independent blocks interleave in one way only.
//! 3. Turn each move into an arc, and number its target in the [`StateTable`].

mod build;
mod composer;
mod engine;
mod filter;
mod lazy;
mod moves;
mod options;
pub(crate) mod product;

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Result, Wmta};

pub use composer::Composer;
pub use engine::Workspace;
pub use filter::{Filter, paper_filter};
pub use lazy::Composition;
pub use options::{Cache, Matcher, StateTable, Strategy, Work};

use crate::support::tracer::Tracer;
use product::Product;

/// Joins each operand's last tape to the next one's first, drops both, and trims the result.
///
/// An operand of one tape counts as two equal tapes, and such operands alone give one tape.
/// Symbols match by name, and an unknown symbol also matches each that only other operands know;
/// no operand is rewritten for that. For three operands the time is O(states × min(d₁·d₃, d₂) + arcs), where
/// dᵢ is the number of arcs at a state of operand i. [`Composer`] has the options.
/// Allauzen and Mohri, *N-Way Composition of Weighted Finite-State Transducers*, sections 3 to 5.
///
/// # Errors
/// If there are fewer than two operands, names meet bare ids, a weight overflows, or the result
/// outgrows its [`Limits`](wmta_core::Limits). Also if ⊕ is not idempotent and a path has an unknown
/// symbol on joined tapes alone, since that sums over infinitely many.
///
/// # Examples
/// ```
/// use wmta_algorithms::{compose::compose, search::total};
/// use wmta_core::{Tuple, Wmta, semiring::Tropical};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Tropical::new(0.0)));
/// let edits: Wmta<Tropical> =
///     "# wmta tapes=2\n0 0 a a\n0 0 b b\n0 0 a b 1\n0 0 <eps> b 1\n0\n".parse()?;
/// let alignments = compose(&[&word("aa")?, &edits, &word("abb")?])?;
/// assert_eq!(total(&alignments)?, Tropical::new(2.0));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn compose<A>(operands: &[&A]) -> Result<Wmta<A::Weight>>
where
    A: Automaton<Weight: Commutative> + ?Sized,
{
    Composer::new().compose(operands)
}

/// [`Composer::compose_counting`] with its work shown.
#[doc(hidden)]
pub fn traced<W: Commutative>(
    composer: &Composer,
    operands: &[&Wmta<W>],
    tracer: &mut Tracer<W>,
    workspace: Option<&mut Workspace<W>>,
) -> Result<(Wmta<W>, Work)> {
    composer.product(operands)?.traced(composer, "Composition", tracer, workspace)
}

impl Composer {
    /// [`compose`] with these options. To mix types of operand, make `A` a `dyn Automaton`.
    ///
    /// # Errors
    /// As for [`compose`].
    pub fn compose<A>(&self, operands: &[&A]) -> Result<Wmta<A::Weight>>
    where
        A: Automaton<Weight: Commutative> + ?Sized,
    {
        Ok(self.compose_counting(operands)?.0)
    }

    /// [`compose`](Self::compose) in the memory that earlier compositions have left in a workspace.
    ///
    /// # Errors
    /// As for [`compose`].
    pub fn compose_in<A>(
        &self,
        workspace: &mut Workspace<A::Weight>,
        operands: &[&A],
    ) -> Result<Wmta<A::Weight>>
    where
        A: Automaton<Weight: Commutative> + ?Sized,
    {
        Ok(self.product(operands)?.traced(self, "", &mut Tracer::off(), Some(workspace))?.0)
    }

    /// [`compose`](Self::compose), which also tells how much work it took.
    ///
    /// # Errors
    /// As for [`compose`].
    pub fn compose_counting<A>(&self, operands: &[&A]) -> Result<(Wmta<A::Weight>, Work)>
    where
        A: Automaton<Weight: Commutative> + ?Sized,
    {
        self.product(operands)?.eager(self)
    }

    /// The composition as a machine that builds each state when it is asked for. It is not trimmed.
    ///
    /// # Errors
    /// If there are fewer than two operands, or names meet bare ids.
    pub fn lazy<'a, A>(&self, operands: &[&'a A]) -> Result<Composition<'a, A::Weight>>
    where
        A: Automaton<Weight: Commutative> + ?Sized,
    {
        self.product(operands)?.lazy(self)
    }

    fn product<'a, A>(&self, operands: &[&'a A]) -> Result<Product<'a, A::Weight>>
    where
        A: Automaton<Weight: Commutative> + ?Sized,
    {
        Product::composition(operands, &self.special, self.keep_tapes)
    }
}
