//! Agreeing on what is known, before an operation on several machines.

use crate::diagnostics::excerpt;
use crate::semiring::Semiring;
use crate::strings::unknown::is_reserved;
use crate::{Alphabet, Automaton, Error, Label, Limits, Result, SymbolTable, Wmta};

/// Gathers the symbols that any of several machines knows.
#[derive(Default)]
pub struct KnownSymbols<'a> {
    /// An alphabet, and those of its labels that count if not all do.
    sources: Vec<(&'a Alphabet, Option<&'a [Label]>)>,
}

impl<'a> KnownSymbols<'a> {
    /// An open machine knows its table. A closed one knows the symbols on its arcs, or if it is
    /// lazy those in its tables.
    #[must_use]
    pub fn with<W: Semiring>(mut self, machine: &'a (dyn Automaton<Weight = W> + '_)) -> Self {
        match machine.alphabets() {
            [alphabet, ..] if alphabet.is_open() => self.sources.push((alphabet, None)),
            alphabets => {
                self.sources.extend(alphabets.iter().enumerate().map(|(tape, alphabet)| {
                    (alphabet, machine.as_stored().map(|stored| stored.labels_on(tape)))
                }))
            }
        }
        self
    }

    /// The open alphabet of them all. It extends the largest open one, so that the machine which
    /// has that keeps its labels.
    ///
    /// # Errors
    /// If a machine has bare ids, or an ordinary symbol with the name of an unknown one.
    pub fn alphabet(&self) -> Result<Alphabet> {
        let open = self
            .sources
            .iter()
            .rev()
            .map(|&(alphabet, _)| alphabet)
            .filter(|alphabet| alphabet.is_open());
        let largest = open.max_by_key(|alphabet| alphabet.table().map_or(0, SymbolTable::len));
        let first = largest.cloned().unwrap_or_default().opened(true);
        let mut shared = first.clone();
        for &(alphabet, labels) in &self.sources {
            match labels {
                Some([]) => {}
                _ if alphabet.table().is_none() => return Err(Error::NamesAndIds),
                Some(labels) => labels
                    .iter()
                    .try_for_each(|&label| learn(&mut shared, &alphabet.name(label)))?,
                None if alphabet.has_table_of(&first) => {}
                None => alphabet.known().try_for_each(|(_, name)| learn(&mut shared, name))?,
            }
        }
        Ok(shared)
    }
}

/// Makes a symbol known.
fn learn(alphabet: &mut Alphabet, name: &str) -> Result<()> {
    if is_reserved(name) {
        return Err(Error::Invalid(format!(
            "`{}` names an unknown symbol, and cannot be an ordinary one beside an open machine",
            excerpt(name)
        )));
    }
    alphabet.intern(name).map(drop)
}

/// The same relations, of which the open ones know each symbol of any. All then have one table.
/// If none is open, they stay as they are.
///
/// # Errors
/// As for [`KnownSymbols::alphabet`], and if a machine outgrows the limits.
pub fn agree<W: Semiring>(machines: &[&Wmta<W>], limits: Limits) -> Result<Vec<Wmta<W>>> {
    if !machines.iter().any(|machine| machine.is_open()) {
        return Ok(machines.iter().copied().cloned().collect());
    }
    let known = machines
        .iter()
        .fold(KnownSymbols::default(), |known, &machine| known.with(machine))
        .alphabet()?;
    machines.iter().map(|machine| machine.widened(&known, limits)).collect()
}
