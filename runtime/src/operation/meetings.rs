//! Which tapes of an operation's operands hold the same strings.

use wmta_algorithms::join::Pattern;
use wmta_core::Result;

use super::options::{BestOptions, JoinOptions, TotalOptions};
use super::{Operation, joining};
use crate::machine::Machine;

/// Two tapes, each as an operand and one of its tapes.
pub(super) type Meeting = [(usize, usize); 2];

impl Operation {
    /// The tapes that must agree. One machine alone is its own composition.
    pub(super) fn joined_tapes(&self, machines: &[&Machine]) -> Result<Vec<Meeting>> {
        Ok(match self {
            Self::Join(options)
            | Self::Best(BestOptions { join: Some(options), .. })
            | Self::Total(TotalOptions { join: Some(options), .. }) => {
                of_pattern(options, machines)?
            }
            Self::Compose(_) | Self::Best(_) | Self::Total(_) => (1..machines.len())
                .map(|right| [(right - 1, machines[right - 1].tapes() - 1), (right, 0)])
                .collect(),
            Self::Intersect(options) => {
                let pairs = joining::pairs(machines, options)?;
                pairs.into_iter().map(|(j, k)| [(0, j), (1, k)]).collect()
            }
            _ => Vec::new(),
        })
    }

    /// Those, and the tapes whose strings are compared or put side by side.
    pub(super) fn meeting_tapes(&self, machines: &[&Machine]) -> Result<Vec<Meeting>> {
        let tapes = machines.iter().map(|machine| machine.tapes()).min().unwrap_or(0);
        let neighbours = |tape| (1..machines.len()).map(move |at| [(at - 1, tape), (at, tape)]);
        match self {
            Self::Union
            | Self::Concat
            | Self::Difference
            | Self::Equivalent
            | Self::EquivalentWithin(_) => Ok((0..tapes).flat_map(neighbours).collect()),
            Self::AutoIntersect(options) if options.on.0.max(options.on.1) < tapes => {
                Ok(vec![[(0, options.on.0), (0, options.on.1)]])
            }
            _ => self.joined_tapes(machines),
        }
    }
}

/// Each tape with the one before it that has its name.
fn of_pattern(options: &JoinOptions, machines: &[&Machine]) -> Result<Vec<Meeting>> {
    let pattern: Pattern = joining::pattern(options, machines)?;
    let (mut last, mut meetings) = (vec![None; pattern.names().len()], Vec::new());
    for (operand, names) in pattern.operands().iter().enumerate() {
        for (tape, &name) in names.iter().enumerate() {
            meetings.extend(last[name].replace((operand, tape)).map(|it| [it, (operand, tape)]));
        }
    }
    Ok(meetings)
}
