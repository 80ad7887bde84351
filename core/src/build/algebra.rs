//! The algebra of [`Tuple`]s, lifted to machines. Each result is as large as its operands.

use crate::build::Assembler;
use crate::control::Budget;
use crate::diagnostics::{check_equal_tapes, check_tape, check_tape_count};
use crate::machine::Storage;
use crate::open::agree;
use crate::semiring::Semiring;
use crate::{
    Alphabet, ArcList, ArcRef, Builder, Error, Label, Limits, Result, StateId, Tuple, Wmta,
};

impl<W: Semiring> Wmta<W> {
    /// The machine that holds just this tuple.
    ///
    /// # Errors
    /// If the tuple has no tape or too many, or its weight is not valid.
    pub fn from_tuple(tuple: &Tuple<W>) -> Result<Self> {
        Self::from_tuples(tuple.tapes(), [tuple])
    }

    /// The machine with a chain of arcs for each tuple. The weights of equal tuples add up.
    ///
    /// # Errors
    /// If a tuple has another number of tapes, or a weight that is not valid.
    pub fn from_tuples(
        tapes: usize,
        tuples: impl IntoIterator<Item: std::borrow::Borrow<Tuple<W>>>,
    ) -> Result<Self> {
        let mut builder = Builder::new(tapes);
        let (start, end) = (builder.add_state(), builder.add_state());
        builder.set_initial(start, W::one());
        builder.set_final(end, W::one());
        for tuple in tuples {
            builder.add_tuple(start, end, std::borrow::Borrow::borrow(&tuple));
        }
        builder.build()
    }

    /// The acceptor of one string of an alphabet's labels.
    ///
    /// # Errors
    /// If the alphabet lacks a label, or the weight is not valid.
    pub fn from_labels(alphabet: &Alphabet, string: &[Label], weight: W) -> Result<Self> {
        if let Some(label) = alphabet.first_missing(string) {
            return Err(Error::Invalid(format!("the symbol table has no id {}", label.id())));
        }
        let mut result = Assembler::new(vec![alphabet.clone()], Budget::unlimited())?;
        result.add_initial(result.current(), weight);
        for (&label, next) in string.iter().zip(1..) {
            result.arcs().push(StateId::new(next), W::one(), |_| label);
            result.end_state(W::zero())?;
        }
        result.end_state(W::one())?;
        result.finish()
    }

    /// Every tuple of this machine [paired](Tuple::pair) with every tuple of the other.
    ///
    /// Both are padded with ε to the full width and concatenated, so ⊗ need not commute.
    ///
    /// # Errors
    /// If the result would have too many tapes, or a weight overflows.
    pub fn pair(&self, other: &Self) -> Result<Self> {
        let own = (0..self.tapes()).map(Some).chain(std::iter::repeat_n(None, other.tapes()));
        let others = std::iter::repeat_n(None, self.tapes()).chain((0..other.tapes()).map(Some));
        self.rearrange(own.collect())?.concat(&other.rearrange(others.collect())?)
    }

    /// Every tuple of this machine [followed](Tuple::concat) by every tuple of the other.
    ///
    /// # Errors
    /// If the numbers of tapes differ, names meet bare ids, or a weight overflows.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        check_equal_tapes(self.tapes(), other.tapes())?;
        let both = agree(&[self, other], Limits::default())?;
        let (first, second) = (&both[0], &both[1]);
        let mut alphabets = first.alphabets().to_vec();
        let appended = second.relabelled_into(&mut alphabets)?;
        let mut result = Assembler::new(alphabets, Budget::unlimited())?;

        // One state between the two keeps the links to finals + initials, not their product.
        first
            .initial_states()
            .iter()
            .for_each(|&(state, weight)| result.add_initial(state, weight));
        let junction = result.add_leading_to_next(first)?.number();
        for &(state, weight) in second.initial_states() {
            let start = StateId::new(state.number().wrapping_add(junction + 1));
            result.arcs().push(start, weight, |_| Label::EPSILON);
        }
        result.end_state(W::zero())?;
        result.add_copy(second, &appended)?;
        result.finish()
    }

    /// The machine with these tapes, in this order. A tape may be named several times, and the
    /// weights of tuples that become equal add up.
    ///
    /// # Errors
    /// If a tape does not exist, or none is named; or if an unknown symbol is on no kept tape and ⊕
    /// is not idempotent.
    pub fn project(&self, tapes: &[usize]) -> Result<Self> {
        tapes.iter().try_for_each(|&tape| check_tape(tape, self.tapes()))?;
        let drops_unknown = |arc: ArcRef<'_, W>| {
            arc.labels().any(|label| {
                label.is_unknown() && tapes.iter().all(|&tape| arc.label(tape) != label)
            })
        };
        if self.is_open()
            && !W::IDEMPOTENT
            && !tapes.is_empty()
            && self.trim().arc_list().iter().any(drops_unknown)
        {
            return Err(Error::DivergesOverUnknown { semiring: W::NAME });
        }
        self.rearrange(tapes.iter().copied().map(Some).collect())
    }

    /// The machine with the given tapes, where `None` is a new tape that stays empty.
    fn rearrange(&self, tapes: Vec<Option<usize>>) -> Result<Self> {
        check_tape_count(tapes.len())?;
        let Storage { alphabets, initial, finals, offsets, arcs } = &*self.storage;
        let alphabet = |tape: &Option<usize>| {
            tape.map_or_else(Alphabet::default, |tape| alphabets[tape].clone())
        };
        let column = |tape: &Option<usize>| match *tape {
            Some(tape) => arcs.labels[tape].clone(),
            None => vec![Label::EPSILON; arcs.len()],
        };
        Ok(Self::from_storage(Storage {
            alphabets: tapes.iter().map(alphabet).collect(),
            initial: initial.clone(),
            finals: finals.clone(),
            offsets: offsets.clone(),
            arcs: ArcList {
                labels: tapes.iter().map(column).collect(),
                weights: arcs.weights.clone(),
                targets: arcs.targets.clone(),
            },
        }))
    }

    /// This machine's arcs in the labels of other alphabets, which gain the symbols they lack. Open
    /// machines must have agreed on what is known.
    #[doc(hidden)]
    pub fn relabelled_into(&self, alphabets: &mut [Alphabet]) -> Result<ArcList<W>> {
        check_equal_tapes(alphabets.len(), self.tapes())?;
        let mut arcs = self.arc_list().clone();
        for ((column, own), merged) in arcs.labels.iter_mut().zip(self.alphabets()).zip(alphabets) {
            let relabelling = merged.absorb(own, column)?;
            column.iter_mut().for_each(|label| *label = relabelling.apply(*label));
        }
        Ok(arcs)
    }
}
