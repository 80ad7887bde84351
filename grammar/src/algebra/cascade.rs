//! Composing a cascade in an order that builds little.
//!
//! From the left, each rule would take a pass over the whole lexicon. All rules together can be far larger
//! than the result. So rules are composed with each other, over the symbols that can reach them, for as
//! long as that costs a fraction of a pass, and each such group then takes one.

use wmta_core::Result;
use wmta_core::internal::Budget;

use super::{Algebra, Machine, Operation};
use crate::network::{Bounds, Network, Side};

/// A group is built with at most one arc for this many of the machine that it will be applied to.
const ARCS_PER_ARC_OF_GROUP: usize = 2;
/// A smaller machine is passed over faster than a group is made.
const FEW_ARCS: usize = 2000;

/// The composition of a cascade, or the stage at which it failed.
pub(crate) struct Composed {
    pub machine: Result<Machine>,
    /// The first stage after which no tuple is left, or with an error the one that gave it.
    pub stage: Option<usize>,
}

impl Algebra {
    /// The composition of a machine with some stages in turn.
    pub fn cascade(&mut self, first: &Machine, stages: &[Machine], flags_pass: bool) -> Composed {
        let (mut machine, mut done, mut makes_groups, mut emptied) = (first.clone(), 0, true, None);
        while done < stages.len() {
            let group =
                self.group(&machine, if makes_groups { &stages[done..] } else { &[] }, flags_pass);
            let (stage, count) =
                group.as_ref().map_or((&stages[done], 1), |(group, count)| (group, *count));
            let next = match self.compose(&machine, stage, flags_pass) {
                Ok(next) if count == 1 || !self.is_empty(&next) => next,
                Err(error) if count == 1 || !error.is_limit() => {
                    return Composed { machine: Err(error), stage: Some(done) };
                }
                _ => {
                    makes_groups = false;
                    continue;
                }
            };
            emptied =
                emptied.or((self.is_empty(&next) && !self.is_empty(&machine)).then_some(done));
            done += count;
            machine = if done < stages.len() { self.smaller(next) } else { next };
        }
        Composed { machine: Ok(machine), stage: emptied }
    }

    /// The composition of the first few stages, if that is small beside the machine; and their number.
    fn group(
        &self,
        machine: &Machine,
        stages: &[Machine],
        flags_pass: bool,
    ) -> Option<(Machine, usize)> {
        let network = machine.network().filter(|it| it.graph().arc_count() > FEW_ARCS)?;
        if stages.len() < 2 || !self.weights.is_idempotent() {
            return None;
        }
        let most = network.graph().arc_count() / ARCS_PER_ARC_OF_GROUP;
        let bounds = Bounds { budget: Budget { states: most, arcs: most }, ..self.bounds };
        let flags = if flags_pass { self.symbols.flags() } else { &[] };
        let mut group = match network.symbols_on(Side::Lower) {
            Some(symbols) => Network::any_of(&Vec::from_iter(
                symbols.into_iter().filter(|it| !flags.contains(it)),
            )),
            None => Network::any_of(&[crate::network::IDENTITY]),
        };
        let mut count = 0;
        while let Some(Ok(longer)) =
            stages.get(count).and_then(Machine::network).map(|it| group.compose(it, flags, bounds))
        {
            (group, count) = (longer, count + 1);
        }
        let tapes = stages[..count].iter().map(|stage| stage.tapes).max()?;
        Some((Machine::plain(group, tapes), count))
    }

    /// A weighted machine optimized, if it is large and that can be done. A network is minimal already.
    pub fn smaller(&mut self, machine: Machine) -> Machine {
        match machine.network().is_none() && self.size(&machine)[1] > FEW_ARCS {
            true => self.run(Operation::Optimize, &[&machine]).unwrap_or(machine),
            false => machine,
        }
    }

    /// Its states and arcs.
    pub fn size(&self, machine: &Machine) -> [usize; 2] {
        match machine.network() {
            Some(network) if network.is_empty() => [0, 0],
            Some(network) => [network.graph().state_count(), network.graph().arc_count()],
            None => self.weights.measure(machine).0,
        }
    }

    /// Whether a trimmed machine is.
    fn is_empty(&self, machine: &Machine) -> bool {
        self.size(machine)[0] == 0
    }
}
