//! A product with open operands, as one that the engine can match label by label.

use wmta_core::internal::{KnownSymbols, Relabelling};
use wmta_core::semiring::Commutative;
use wmta_core::{Alphabet, Error, Label, Limits, MAX_TAPES, Result, Wmta};

use super::unifier::{OpenOperand, Unifier};
use super::widened::Widened;
use super::{Column, Factor, Product, Source};

impl<'a, W: Commutative> Product<'a, W> {
    /// If an operand is open, lets all agree on what is known, without rewriting any. The product
    /// then keeps the tapes that the unifier reads.
    pub(in crate::compose) fn agreed(self, limits: Limits) -> Result<(Self, Option<Unifier>)> {
        if !self.factors.iter().any(Factor::is_open) {
            return Ok((self, None));
        }
        let tapes = self.factors.iter().map(|factor| factor.alphabets().len());
        if let Some(count) = tapes.chain([self.kept.len()]).find(|&count| count > MAX_TAPES) {
            return Err(Error::TapeCount(count));
        }
        let known = self.known()?;
        let (row, unifier) = self.unifier(&known);
        let widened = |factor: Factor<'a, W>| {
            if !factor.is_open() || Widened::is_needless(&factor.source, factor.joined, &known) {
                return factor;
            }
            let (widened, joined) = Widened::new(factor.source, factor.joined, &known, limits);
            Factor { source: Source::Lazy(Box::new(widened)), joined, ..factor }
        };
        Ok((
            Self { factors: self.factors.into_iter().map(widened).collect(), kept: row },
            Some(unifier),
        ))
    }

    /// For each open operand that stays smaller than the largest when it learns the symbols of the
    /// others, a copy that has. The engine reads that faster than one that is widened on demand.
    pub(in crate::compose) fn widened_copies(&self) -> Vec<Option<Wmta<W>>> {
        let stored = || self.factors.iter().map(|factor| factor.source.automaton().as_stored());
        let largest = stored().flatten().map(Wmta::arc_count).max().unwrap_or(0);
        let is_small = |machine: &&Wmta<W>| machine.is_open() && 2 * machine.arc_count() < largest;
        let Some(Ok(known)) = stored().flatten().find(is_small).map(|_| self.known()) else {
            return Vec::new();
        };
        let room = Limits::default().max_arcs(largest);
        stored().map(|machine| machine.filter(is_small)?.widened(&known, room).ok()).collect()
    }

    /// The product with these in place of its operands.
    pub(in crate::compose) fn with_copies(mut self, copies: &'a [Option<Wmta<W>>]) -> Self {
        for (factor, copy) in self.factors.iter_mut().zip(copies) {
            copy.iter().for_each(|copy| factor.source = Source::Stored(copy));
        }
        self
    }

    fn known(&self) -> Result<Alphabet> {
        let operands = self.factors.iter().map(|factor| factor.source.automaton());
        operands.fold(KnownSymbols::default(), KnownSymbols::with).alphabet()
    }

    fn unifier(&self, known: &Alphabet) -> (Vec<Column>, Unifier) {
        let (mut row, mut open) = (Vec::new(), Vec::<OpenOperand>::new());
        for (operand, factor) in
            self.factors.iter().enumerate().filter(|(_, factor)| factor.is_open())
        {
            let start = row.len();
            row.extend((0..factor.alphabets().len()).map(|tape| Column { operand, tape }));
            let left = open.last().filter(|left| left.operand + 1 == operand);
            let link = left.map(|left| {
                [start + factor.joined[0], left.places.start + self.factors[left.operand].joined[1]]
            });
            open.push(OpenOperand { operand, places: start..row.len(), link });
        }
        let is_open = self.kept.iter().any(|column| self.factors[column.operand].is_open());
        let (mut alphabets, mut kept) = (Vec::new(), Vec::new());
        for &column in &self.kept {
            let factor = &self.factors[column.operand];
            let own = &factor.alphabets()[column.tape];
            let place = row.iter().position(|&other| other == column).unwrap_or_else(|| {
                row.push(column);
                row.len() - 1
            });
            let relabelling = || Relabelling::by_name(factor.labels_on(column.tape), own, known);
            kept.push((place, (is_open && !factor.is_open()).then(relabelling)));
            alphabets.push(if is_open { known } else { own }.clone());
        }
        (row, Unifier::new(alphabets, open, kept))
    }
}

impl<W: Commutative> Factor<'_, W> {
    fn is_open(&self) -> bool {
        self.alphabets().iter().any(Alphabet::is_open)
    }

    /// The labels that a tape may have.
    fn labels_on(&self, tape: usize) -> Vec<Label> {
        match &self.source {
            Source::Stored(machine) => machine.labels_on(tape).into(),
            Source::Lazy(_) => self.alphabets()[tape]
                .table()
                .iter()
                .flat_map(|table| table.iter())
                .map(|(label, _)| label)
                .collect(),
        }
    }
}
