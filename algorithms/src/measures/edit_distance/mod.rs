//! The edit distance between two strings or two weighted lattices, by 3-way composition.
//!
//! It is the cheapest path through X ∘ edits ∘ Y (Allauzen and Mohri, section 6). The edit
//! transducer is built over the symbols of each pair alone, so the vocabulary can be of any size.
//! For two strings, the states of that composition are a grid, which the [join](crate::join) sweeps.

mod costs;
mod strings;
mod transducer;

use wmta_core::semiring::Tropical;
use wmta_core::{Limits, Result, Wmta};

pub use costs::Costs;

use crate::join::Join;
use transducer::Edits;

/// Measures edit distances with one table of costs.
///
/// # Examples
/// ```
/// use wmta_algorithms::edit_distance::{Costs, EditDistance};
/// use wmta_core::{Tuple, Wmta, semiring::Tropical};
///
/// let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Tropical::new(0.0)));
/// let (x, y) = (word("form")?, word("from")?);
/// assert_eq!(EditDistance::new(Costs::new()).between(&x, &y)?, 2.0);
/// assert_eq!(EditDistance::new(Costs::new().with_transpositions(1.0)?).between(&x, &y)?, 1.0);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct EditDistance {
    costs: Costs,
    limits: Limits,
    show_plan: Option<fn(&str)>,
}

/// One step of an alignment. A match is an edit too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// What it reads: no symbol for an insertion, and two for a transposition.
    pub from: Vec<String>,
    /// What it writes: no symbol for a deletion, and two for a transposition.
    pub to: Vec<String>,
    /// Its cost.
    pub cost: f64,
}

impl EditDistance {
    /// The distance with these costs.
    pub fn new(costs: Costs) -> Self {
        Self { costs, ..Self::default() }
    }

    /// Bounds the work on each pair.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Gives `show` the plan for each distance in words.
    #[must_use]
    pub fn show_plan(self, show: fn(&str)) -> Self {
        Self { show_plan: Some(show), ..self }
    }

    /// The least, over a string of `x` and a string of `y`, of their two weights and the cost of
    /// editing one into the other. It is infinite if there is no way.
    ///
    /// A pair of symbols that has been transposed is not edited again. For two strings the time is
    /// the product of their lengths.
    ///
    /// # Errors
    /// If a machine has several tapes or a negative cycle, names meet bare ids, or the limits are exceeded.
    #[inline]
    pub fn between(&self, x: &Wmta<Tropical>, y: &Wmta<Tropical>) -> Result<f64> {
        if let Some(distance) = strings::distance([x, y], &self.costs, self.limits)? {
            self.show_plan
                .iter()
                .for_each(|show| show("two strings\n  1. sweep: fill the grid of their positions"));
            return Ok(distance);
        }
        let edits = Edits::new([x, y], &self.costs, false, self.limits)?;
        Ok(self.join([x, &edits.machine, y])?.total()?.value())
    }

    /// The edits of a cheapest way from `x` to `y`, if there is any.
    ///
    /// # Errors
    /// As for [`between`](Self::between).
    #[inline]
    pub fn align(&self, x: &Wmta<Tropical>, y: &Wmta<Tropical>) -> Result<Option<Vec<Edit>>> {
        if let Some(edits) = strings::alignment([x, y], &self.costs, self.limits)? {
            return Ok(edits);
        }
        let edits = Edits::new([x, y], &self.costs, true, self.limits)?;
        let cheapest = self.join([x, &edits.machine, y])?.best_paths(1)?;
        Ok(cheapest
            .first()
            .map(|path| path.strings()[1].iter().filter_map(|mark| edits.marked(mark)).collect()))
    }

    #[inline]
    fn join(&self, chain: [&Wmta<Tropical>; 3]) -> Result<Join<Tropical>> {
        let join = Join::composition(&chain)?.limits(self.limits);
        Ok(self.show_plan.into_iter().fold(join, Join::show_plan))
    }
}
