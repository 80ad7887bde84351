//! Machines as distributions: expected counts, gradients, pruning, sampling and training.
//!
//! A path is as likely as it weighs, over the sum of all paths. A real weight is a probability, and a
//! log or tropical one its negative logarithm. Other weights need [`Wmta::map_weights`] first.

mod gradient;
mod posteriors;
mod prune;
mod sample;
mod train;

use wmta_core::semiring::{Log, Semiring, Zero};
use wmta_core::{Error, Result, Wmta};

pub use gradient::{Gradient, Gradients};
pub use posteriors::{arc_counts, posteriors};
pub use prune::prune;
pub use sample::sample;
pub use train::{Counts, Trainer};

use crate::search::distance;

pub(crate) fn check_costs<W: Semiring>() -> Result<()> {
    W::one().rounded_cost().map(drop).ok_or_else(|| {
        let problem = "weights are neither probabilities nor costs; use real, log or tropical ones";
        Error::UnfitSemiring(format!("{} {problem}", W::NAME))
    })
}

/// The machine with each weight as a cost. Its states and arcs keep their numbers.
pub(crate) fn costs<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<Log>> {
    check_costs::<W>()?;
    machine.map_weights(|weight| weight.rounded_cost().map_or(Log::zero(), |it| Log::new(it[0])))
}

/// For a machine whose arcs all lie on paths: the sum of the ways on from each state, and of all paths.
fn normalizers(machine: &Wmta<Log>) -> Result<(Vec<Log>, Log)> {
    if machine.is_open() {
        return Err(Error::DivergesOverUnknown { semiring: Log::<f64>::NAME });
    }
    let onward = distance::to_end(machine)?;
    let starts = machine.initial_states().iter();
    let total =
        starts.fold(Log::zero(), |sum, &(state, weight)| sum + weight * onward[state.index()]);
    match total.is_zero() {
        true => Err(Error::Invalid("the machine has no path, and so is no distribution".into())),
        false => Ok((onward, wmta_core::internal::check_weight(total)?)),
    }
}
