use wmta_core::internal::Ngrams;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Result, Wmta};

use crate::support::interner::ListTable;

/// A tree of n-grams, with what its tokens stand for.
pub(super) struct Model {
    pub ngrams: Ngrams,
    /// The label of each token on each tape.
    pub tokens: ListTable<Label>,
    pub alphabets: Vec<Alphabet>,
}

impl Model {
    /// `None` if the machine is no n-gram model.
    pub fn of<W: Semiring>(machine: &Wmta<W>) -> Option<Self> {
        let (mut tokens, mut labels) = (ListTable::default(), Vec::new());
        let ngrams = Ngrams::of_machine(machine, &mut |arc| {
            labels.splice(.., machine.arc_list().get(arc).labels());
            tokens.intern(&labels)
        })?;
        Some(Self { ngrams, tokens, alphabets: machine.alphabets().to_vec() })
    }

    pub fn machine<W: Semiring>(&self) -> Result<Wmta<W>> {
        self.ngrams.machine(self.alphabets.clone(), &|token, tape| self.tokens.get(token)[tape])
    }
}
