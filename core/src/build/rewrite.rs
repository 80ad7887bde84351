//! Copies of a machine with other weights or arcs, in which every state keeps its number.

use crate::build::Assembler;
use crate::control::Budget;
use crate::machine::Storage;
use crate::semiring::Semiring;
use crate::strings::Relabelling;
use crate::{Alphabet, ArcList, ArcRef, Result, SymbolTable, Wmta};

impl<W: Semiring> Wmta<W> {
    /// The machine with each weight changed, perhaps into another semiring. A state that is not
    /// final stays so, and an arc that comes to weigh zero is left out.
    ///
    /// # Errors
    /// If a new weight is not valid.
    ///
    /// # Examples
    /// ```
    /// use wmta_core::{Wmta, semiring::{Log, Real}};
    ///
    /// let probabilities: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 1 a 0.5\n1".parse()?;
    /// let logarithms: Wmta<Log> = probabilities.map_weights(|p| Log::new(-p.value().ln()))?;
    /// # Ok::<(), wmta_core::Error>(())
    /// ```
    pub fn map_weights<V: Semiring>(&self, change: impl Fn(W) -> V) -> Result<Wmta<V>> {
        let Storage { alphabets, initial, finals, offsets, arcs } = &*self.storage;
        let weights = arcs.weights.iter().map(|&weight| change(weight)).collect();
        Storage {
            alphabets: alphabets.clone(),
            initial: initial.iter().map(|&(state, weight)| (state, change(weight))).collect(),
            finals: finals
                .iter()
                .map(|&weight| if weight.is_zero() { V::zero() } else { change(weight) })
                .collect(),
            offsets: offsets.clone(),
            arcs: ArcList { labels: arcs.labels.clone(), weights, targets: arcs.targets.clone() },
        }
        .seal()
    }
}

#[doc(hidden)]
impl<W: Semiring> Wmta<W> {
    /// The machine with what `rewrite` pushes in place of each arc.
    pub fn rewrite_arcs(
        &self,
        alphabets: Vec<Alphabet>,
        mut rewrite: impl FnMut(ArcRef<'_, W>, &mut ArcList<W>),
    ) -> Result<Self> {
        let mut result = Assembler::new(alphabets, Budget::unlimited())?;
        self.initial_states().iter().for_each(|&(state, weight)| result.add_initial(state, weight));
        for state in self.states() {
            self.arcs(state).for_each(|arc| rewrite(arc, result.arcs()));
            result.end_state(self.final_weight(state))?;
        }
        result.finish()
    }

    /// The same machine, in which each table of a closed one has just the symbols of its tape.
    pub fn without_unused_symbols(&self) -> Result<Self> {
        if self.is_open() {
            return Ok(self.clone());
        }
        let own = |(tape, alphabet): (usize, &Alphabet)| {
            let names = self.labels_on(tape).iter().map(|&label| alphabet.name(label));
            let table = alphabet.table().map(|_| names.collect::<SymbolTable>());
            table.map_or_else(Alphabet::ids, Alphabet::from).with_tokens(alphabet.tokens())
        };
        let alphabets: Vec<Alphabet> = self.alphabets().iter().enumerate().map(own).collect();
        let relabelling = |tape: usize| {
            Relabelling::by_name(
                self.labels_on(tape).iter().copied(),
                &self.alphabets()[tape],
                &alphabets[tape],
            )
        };
        self.relabelled(&(0..self.tapes()).map(relabelling).collect::<Vec<_>>(), alphabets.clone())
    }

    /// The machine with a table that has all its symbols, on every tape.
    pub fn with_alphabet(&self, shared: &Alphabet) -> Result<Self> {
        let relabelling = |(tape, own): (usize, &Alphabet)| {
            Relabelling::by_name(self.labels_on(tape).iter().copied(), own, shared)
        };
        let relabellings: Vec<_> = self.alphabets().iter().enumerate().map(relabelling).collect();
        self.relabelled(&relabellings, shared.in_place_of(self.alphabets()))
    }

    pub(crate) fn relabelled(
        &self,
        relabellings: &[Relabelling],
        alphabets: Vec<Alphabet>,
    ) -> Result<Self> {
        self.rewrite_arcs(alphabets, |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |tape| relabellings[tape].apply(arc.label(tape)));
        })
    }

    /// The machine with only some of its arcs.
    pub fn filter_arcs(&self, keep: impl Fn(ArcRef<'_, W>) -> bool) -> Result<Self> {
        self.rewrite_arcs(self.alphabets().to_vec(), |arc, arcs| {
            if keep(arc) {
                arcs.push(arc.target(), arc.weight(), |tape| arc.label(tape));
            }
        })
    }

    /// Like [`trim`](Self::trim), but a useless state stays, with no arcs and no weights. Messages
    /// can then name states as the caller knows them.
    pub fn trim_in_place(&self) -> Result<Self> {
        let Some(useful) = self.useful_states_unless_all() else { return Ok(self.clone()) };
        let mut result = Assembler::new(self.alphabets().to_vec(), Budget::unlimited())?;
        let initial = self.initial_states().iter().filter(|(state, _)| useful[state.index()]);
        initial.for_each(|&(state, weight)| result.add_initial(state, weight));
        for (state, &is_useful) in self.states().zip(&useful) {
            for arc in self.arcs(state).filter(|arc| is_useful && useful[arc.target().index()]) {
                result.arcs().push(arc.target(), arc.weight(), |tape| arc.label(tape));
            }
            result.end_state(if is_useful { self.final_weight(state) } else { W::zero() })?;
        }
        result.finish()
    }
}
