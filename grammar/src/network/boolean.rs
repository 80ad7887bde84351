//! Intersection and difference, of strings of label pairs.

use wmta_core::Result;

use super::{BOUNDARY, Bounds, IDENTITY, Network, explore};

/// The state of a second operand that has no path for the letters so far.
const REJECTED: u32 = u32::MAX;

impl Network {
    pub fn intersection(&self, other: &Self, bounds: Bounds) -> Result<Self> {
        match self.graph.width() <= other.graph.width() {
            true => self.filtered(other, true, bounds),
            false => other.filtered(self, true, bounds),
        }
    }

    pub fn difference(&self, other: &Self, bounds: Bounds) -> Result<Self> {
        self.filtered(other, false, bounds)
    }

    /// The strings that an acceptor lacks. They have word boundaries only if it has.
    pub fn complement(&self, bounds: Bounds) -> Result<Self> {
        Self::any_of(&[BOUNDARY, IDENTITY][usize::from(!self.has_boundary)..])
            .difference(self, bounds)
    }

    /// Whether both have the same strings of label pairs.
    pub fn has_paths_of(&self, other: &Self, bounds: Bounds) -> Result<bool> {
        Ok(self.difference(other, bounds)?.is_empty() && other.difference(self, bounds)?.is_empty())
    }

    /// The strings that the other has, or those that it lacks.
    fn filtered(&self, other: &Self, is_in_other: bool, bounds: Bounds) -> Result<Self> {
        let (operands, known) = Self::agree(&[self, other], bounds)?;
        let [own, other] = [0, 1].map(|at| &operands[at].graph);
        let graph = explore([0, 0], bounds, |[first, second], arcs| {
            let mut others = if second == REJECTED { &[] } else { other.arcs(second) };
            for arc in own.arcs(first) {
                others =
                    &others[others.iter().take_while(|it| it.letter() < arc.letter()).count()..];
                let next =
                    others.first().filter(|it| it.letter() == arc.letter()).map(|it| it.target());
                let next = next.or((!is_in_other).then_some(REJECTED));
                arcs.extend(next.map(|next| (arc.letter(), [arc.target(), next])));
            }
            Ok(own.is_final(first) && (second != REJECTED && other.is_final(second)) == is_in_other)
        })?;
        Self::new(graph, &known, bounds)
    }
}
