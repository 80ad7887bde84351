//! What a transducer makes of its upper side: tests of that, and its ambiguous part.
//!
//! As in foma, they are about the minimal machine without its weights, in which two paths differ in a pair of labels.

use wmta_algorithms::decide::{Decision, Property};
use wmta_core::semiring::Boolean;
use wmta_core::{Error, Result, Witness, Wmta};

use super::{Algebra, Machine, Marked, export, import};
use crate::network::Network;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extract {
    /// The upper strings that have several paths.
    AmbiguousInputs,
    /// Their paths.
    Ambiguous,
    /// The other paths.
    Unambiguous,
}

impl Algebra {
    /// A witness against a property, unless it holds.
    pub fn refute(&self, network: &Network, property: Property) -> Result<Option<Box<Witness>>> {
        match self.weights.test(&self.unweighted(network)?, property, self.limits)? {
            Decision::Holds => Ok(None),
            Decision::Fails(witness) => Ok(Some(witness)),
            Decision::Undecided(reason) => Err(Error::Invalid(format!("cannot decide: {reason}"))),
        }
    }

    pub fn extract(&mut self, machine: &Machine, part: Extract) -> Result<Machine> {
        let network = self.support(machine)?;
        let inputs = self.weights.ambiguous_inputs(&self.unweighted(&network)?, self.limits)?;
        let (graph, known) = export(&inputs, &mut self.symbols, &mut |_| Ok(None))?;
        let inputs = Machine::plain(Network::new(graph, &known, self.bounds)?, 1);
        match part {
            Extract::AmbiguousInputs => Ok(inputs),
            Extract::Ambiguous => self.compose(&inputs, machine, false),
            Extract::Unambiguous => self
                .complement(&inputs, true)
                .and_then(|others| self.compose(&others, machine, false)),
        }
    }

    fn unweighted(&self, network: &Network) -> Result<Wmta<Boolean>> {
        import(Marked { graph: network.graph(), known: network.known() }, 2, &self.symbols, &[])
    }
}
