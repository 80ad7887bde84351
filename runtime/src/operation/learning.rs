//! The operations that take a machine for a distribution.

use wmta_algorithms::learn;
use wmta_core::formats::SemiringName;
use wmta_core::semiring::{Log, Real};
use wmta_core::{Error, Result};

use super::options::SampleOptions;
use crate::answer::Listing;
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::Weight;

/// The semiring that holds a machine's probabilities: its own, if that can.
pub(super) fn of_probabilities(machine: &Machine) -> SemiringName {
    match machine.semiring() {
        SemiringName::Boolean | SemiringName::Natural => SemiringName::Real,
        other => other,
    }
}

pub(super) fn posteriors(machine: &Machine, context: &Context) -> Result<Machine> {
    let counts = learn::posteriors(machine.converted(SemiringName::Log)?.typed::<Log>()?)?;
    context.limits.check(&counts).map(|()| Machine::new(counts))
}

impl Machine {
    /// The [expected count](learn::arc_counts) of each arc, in order.
    ///
    /// # Errors
    /// As for [`learn::posteriors`], and if it has flag diacritics or failure arcs, since obeying those makes other arcs.
    pub fn arc_counts(&self) -> Result<Vec<f64>> {
        if self.has_flags() || self.has_failure_arcs() {
            return Err(Error::Invalid(
                "the machine has flag diacritics or failure arcs; eliminate them first".into(),
            ));
        }
        learn::arc_counts(self.converted(SemiringName::Log)?.typed::<Log>()?)
    }
}

pub(super) fn sample(
    machine: &Machine,
    &SampleOptions { count, seed }: &SampleOptions,
    context: &Context,
) -> Result<Listing> {
    let (semiring, limits, printers) =
        (of_probabilities(machine), context.limits, machine.printers());
    if semiring == SemiringName::Real {
        let machine = machine.converted(semiring)?;
        return Ok(Listing::new(
            learn::sample(machine.typed::<Real>()?, count, seed, limits)?,
            printers,
        ));
    }
    let costs = machine.converted(SemiringName::Log)?;
    let listing =
        Listing::new(learn::sample(costs.typed::<Log>()?, count, seed, limits)?, printers);
    Ok(match semiring {
        SemiringName::Tropical => listing.with_weights(|cost| Weight::Tropical(cost.value())),
        _ => listing,
    })
}
