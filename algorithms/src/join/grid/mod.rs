//! One machine with a string on some of its tapes.
//!
//! A string has no ε and one arc at a state, so it needs no filter and no table of states. With k
//! strings the states are a grid (q, i₁ … iₖ).

mod best_path;
mod pending;
pub(crate) mod sweep;
mod table;

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcRef, Label, Tuple, Wmta};

pub(super) use best_path::Swept;
pub(super) use table::Table;

use sweep::PerString;

/// A machine, what its fixed tapes hold, and which tapes are wanted.
pub(super) struct Reading<'a, W> {
    pub machine: &'a Wmta<W>,
    pub tapes: PerString<usize>,
    /// In the machine's labels.
    pub strings: PerString<&'a [Label]>,
    pub outputs: PerString<(usize, &'a Alphabet)>,
}

/// An arc of a path, and the position in each string before it.
type Passage = (u32, PerString<usize>);

impl<W: Commutative> Reading<'_, W> {
    /// What an arc has on a tape at these positions, unless it is an unknown symbol that no string decides.
    #[inline]
    fn symbol(&self, arc: ArcRef<'_, W>, tape: usize, positions: &[usize]) -> Option<Label> {
        let label = arc.label(tape);
        if !label.is_unknown() || !self.machine.is_open() {
            return Some(label);
        }
        let place = self.tapes.iter().position(|&fixed| arc.label(fixed) == label)?;
        Some(self.strings[place][positions[place]])
    }

    /// How many symbols an arc has on the outputs.
    fn length(&self, arc: u32) -> usize {
        let arc = self.machine.arc_list().get(arc as usize);
        self.outputs.iter().filter(|&&(tape, _)| !arc.label(tape).is_epsilon()).count()
    }

    /// Appends the outputs of a path, each ended with ε, unless one has an unknown symbol.
    fn spell<'p>(
        &self,
        path: impl Iterator<Item = (u32, &'p [usize])> + Clone,
        labels: &mut Vec<Label>,
    ) -> Option<()> {
        for &(tape, _) in &self.outputs {
            for (arc, positions) in path.clone() {
                let symbol =
                    self.symbol(self.machine.arc_list().get(arc as usize), tape, positions)?;
                labels.extend(Some(symbol).filter(|symbol| !symbol.is_epsilon()));
            }
            labels.push(Label::EPSILON);
        }
        Some(())
    }

    /// The tuple of what [`spell`](Self::spell) appended.
    fn tuple(&self, labels: &[Label], weight: W) -> Tuple<W> {
        let strings = labels.split(|label| label.is_epsilon()).zip(&self.outputs);
        Tuple::from_labels(strings.map(|(string, &(_, alphabet))| (string, alphabet)), weight)
    }
}
