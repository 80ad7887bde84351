//! The dense sweep: one machine with a string on some of its tapes. Several operands are joined into one first.
//!
//! A string has no ε and one arc at a state, so it needs no filter and no table of states. With k
//! strings the states are a grid (q, i₁ … iₖ).

mod best_path;
pub(crate) mod grid;
mod operator;
mod pending;
mod table;

use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, ArcRef, Label, Tuple, Wmta};

use grid::PerString;
pub(crate) use operator::Sweep;
use table::Table;

/// A machine, what its fixed tapes hold, and which tapes are wanted.
struct Reading<'a, W> {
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

    /// The outputs of a path, unless one has an unknown symbol.
    fn tuple(&self, path: &[Passage], weight: W) -> Option<Tuple<W>> {
        let arcs = self.machine.arc_list();
        let string = |&(tape, alphabet): &(usize, &Alphabet)| {
            let symbol = |(arc, at): &Passage| self.symbol(arcs.get(*arc as usize), tape, at);
            Some(alphabet.spell(path.iter().map(symbol).collect::<Option<Vec<_>>>()?))
        };
        Some(Tuple::of_names(self.outputs.iter().map(string).collect::<Option<_>>()?, weight))
    }
}
