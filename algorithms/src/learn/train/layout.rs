use std::ops::Range;

use wmta_core::Wmta;
use wmta_core::semiring::{Log, Semiring};

use crate::support::reweigh::Part;

/// Where weights and counts lie: those of the arcs, then a final one for each state, then an initial one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub arcs: usize,
    pub states: usize,
    /// Tells machines of one size apart, in the same way on every computer.
    pub checksum: u64,
}

impl Layout {
    pub fn of(machine: &Wmta<Log>) -> Self {
        let mut checksum = crc32fast::Hasher::new();
        for (state, arc) in
            machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)))
        {
            checksum
                .update([state, arc.target()].map(|it| it.number().to_le_bytes()).as_flattened());
            for (label, alphabet) in arc.labels().zip(machine.alphabets()) {
                checksum.update(alphabet.name(label).as_bytes());
                checksum.update(&[0xff]);
            }
        }
        Self {
            arcs: machine.arc_count(),
            states: machine.state_count(),
            checksum: checksum.finalize().into(),
        }
    }

    /// For the counts of two machines, one after the other.
    pub fn and(self, next: Self) -> Self {
        let checksum = self.checksum.rotate_left(29) ^ next.checksum;
        Self { arcs: self.arcs + next.arcs, states: self.states + next.states, checksum }
    }

    pub fn place<W: Semiring>(self, part: Part<'_, W>) -> usize {
        match part {
            Part::Arc(_, arc) => arc.position(),
            Part::Final(state) => self.finals().start + state.index(),
            Part::Initial(state) => self.initials().start + state.index(),
        }
    }

    pub fn finals(self) -> Range<usize> {
        self.arcs..self.arcs + self.states
    }

    pub fn initials(self) -> Range<usize> {
        self.arcs + self.states..self.len()
    }

    pub fn len(self) -> usize {
        self.arcs + 2 * self.states
    }
}
