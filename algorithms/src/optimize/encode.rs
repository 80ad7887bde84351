use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, ArcList, Error, Label, Result, StateId, Wmta};

use crate::support::interner::TupleTable;
use crate::support::weights::Representatives;

/// What becomes part of a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encode {
    /// The labels of all tapes. An arc with ε on every tape stays ε.
    Labels,
    /// The labels and the weight, which leaves every arc weighing one. Merging equal paths is then
    /// right only if ⊕ is idempotent.
    LabelsAndWeights,
}

/// What each letter of an [`encode`]d machine stands for.
#[derive(Clone, Debug)]
pub struct Codebook<W> {
    alphabets: Vec<Alphabet>,
    /// The labels and weight of each letter, at the place of its id.
    letters: ArcList<W>,
}

/// A one-tape machine of bare ids with the same paths, and the codebook that turns it back.
///
/// # Errors
/// If the machine has as many states or arcs as can be numbered.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::{Encode, encode};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x 2\n0 1 a y\n1".parse()?;
/// let (acceptor, codebook) = encode(&machine, Encode::LabelsAndWeights)?;
/// assert_eq!(acceptor.tapes(), 1);
/// assert_eq!(codebook.decode(&acceptor)?.to_string(), machine.to_string());
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn encode<W: Semiring>(machine: &Wmta<W>, what: Encode) -> Result<(Wmta<W>, Codebook<W>)> {
    let mut letters = ArcList::new(machine.tapes());
    let (mut table, mut weights) = (TupleTable::new(machine.tapes() + 1), Representatives::new());
    let mut key = Vec::new();
    let mut letter = |labels: &dyn Fn(usize) -> Label, weight: W| {
        key.clear();
        key.extend(
            (0..machine.tapes()).map(|tape| labels(tape).id()).chain([weights.number(weight)]),
        );
        let id = table.intern(&key);
        if id as usize == letters.len() {
            letters.push(StateId::new(0), weight, labels);
        }
        Label::new(id)
    };
    letter(&|_| Label::EPSILON, W::one());
    let encoded = machine.rewrite_arcs(vec![Alphabet::ids()], |arc, arcs| {
        let (inside, outside) = if what == Encode::Labels {
            (W::one(), arc.weight())
        } else {
            (arc.weight(), W::one())
        };
        let letter = letter(&|tape| arc.label(tape), inside);
        arcs.push(arc.target(), outside, |_| letter);
    })?;
    Ok((encoded, Codebook { alphabets: machine.alphabets().to_vec(), letters }))
}

impl<W: Semiring> Codebook<W> {
    /// Turns each letter back into its labels, and multiplies its arc by its weight.
    ///
    /// # Errors
    /// If the machine is not an acceptor of this codebook's letters, or a weight overflows.
    pub fn decode(&self, machine: &Wmta<W>) -> Result<Wmta<W>> {
        if machine.alphabets() != [Alphabet::ids()]
            || machine
                .arc_list()
                .labels(0)
                .iter()
                .any(|label| label.id() as usize >= self.letters.len())
        {
            return Err(Error::Invalid("the machine was not encoded with this codebook".into()));
        }
        machine.rewrite_arcs(self.alphabets.clone(), |arc, arcs| {
            let letter = self.letters.get(arc.label(0).id() as usize);
            arcs.push(arc.target(), letter.weight() * arc.weight(), |tape| letter.label(tape));
        })
    }
}
