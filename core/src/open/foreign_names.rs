//! From and to the names by which foma and HFST mean "any other symbol".

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::distinct_symbols;
use crate::semiring::Semiring;
use crate::strings::unknown::{IDENTITY, UNKNOWN, is_reserved};
use crate::{Alphabet, Label, Result, Symbol, Wmta};

/// Where a file says which symbols those names exclude.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KnownFrom {
    Arcs,
    Tables,
}

impl KnownFrom {
    /// If an arc has such a name, opens the alphabets and puts unknown symbols in place of the names.
    pub fn adopt_names(self, alphabets: &mut [Alphabet], columns: &mut [Vec<Label>]) {
        let has_name = |(alphabet, column): (&Alphabet, &Vec<Label>)| {
            let labels = [IDENTITY, UNKNOWN].map(|name| alphabet.table()?.label(name));
            labels.into_iter().flatten().any(|label| column.contains(&label))
        };
        if !alphabets.iter().zip(&*columns).any(has_name) {
            return;
        }
        let on_arcs: Vec<Vec<Label>> =
            columns.iter().map(|column| distinct_symbols(column)).collect();
        let shared = self.alphabet(alphabets, &on_arcs);
        for (tape, ((own, column), labels)) in
            alphabets.iter().zip(columns).zip(on_arcs).enumerate()
        {
            let adopted = |label: Label| match Symbol::of_open_name(&own.name(label)) {
                // A number that no other tape has.
                Symbol::Unknown(None) => Label::unknown(u16::MAX - tape as u16),
                symbol => shared.label(&symbol.name()).unwrap_or_default(),
            };
            let adopted: FxHashMap<Label, Label> =
                labels.into_iter().map(|label| (label, adopted(label))).collect();
            column
                .iter_mut()
                .for_each(|label| *label = adopted.get(label).copied().unwrap_or_default());
        }
        alphabets.clone_from_slice(&shared.in_place_of(alphabets));
    }

    /// The known symbols, under the ids of the first table.
    fn alphabet(self, alphabets: &[Alphabet], on_arcs: &[Vec<Label>]) -> Alphabet {
        let mut names = Vec::new();
        for (alphabet, labels) in alphabets.iter().zip(on_arcs) {
            if self == Self::Tables || alphabet.is_open() {
                names.extend(alphabet.known().map(|(_, name)| name.into()));
            }
            names.extend(labels.iter().map(|&label| alphabet.name(label)));
        }
        let is_known: FxHashSet<&str> = names.iter().map(|name| &**name).collect();
        let stays = |label: Label, name: &str| {
            !label.is_unknown() && (is_known.contains(name) || is_reserved(name))
        };
        let mut table = alphabets
            .iter()
            .find_map(Alphabet::table)
            .map(|table| table.filtered(stays))
            .unwrap_or_default();
        names.iter().filter(|name| !is_reserved(name)).for_each(|name| _ = table.intern(name));
        Alphabet::from(table).opened(true)
    }
}

impl<W: Semiring> Wmta<W> {
    /// The machine in which those names stand for the symbols that are on no arc.
    #[doc(hidden)]
    pub fn with_foreign_names_adopted(self) -> Self {
        self.adopting(KnownFrom::Arcs)
    }

    pub(crate) fn adopting(self, known: KnownFrom) -> Self {
        let mut storage = Arc::unwrap_or_clone(self.storage);
        known.adopt_names(&mut storage.alphabets, &mut storage.arcs.labels);
        Self::from_storage(storage)
    }

    /// A closed machine that has those names as symbols, for the files of other tools. It has at
    /// most two tapes, and its tables hold just what it knows.
    #[doc(hidden)]
    pub fn with_foreign_names(&self) -> Result<Self> {
        if !self.is_open() {
            return Ok(self.clone());
        }
        let mut alphabet = self.alphabets()[0].clone().opened(false);
        let [unknown, identity] = [alphabet.intern(UNKNOWN)?, alphabet.intern(IDENTITY)?];
        self.rewrite_arcs(alphabet.in_place_of(self.alphabets()), |arc, arcs| {
            let name =
                if arc.labels().all(|label| label == arc.label(0)) { identity } else { unknown };
            arcs.push(arc.target(), arc.weight(), |tape| {
                if arc.label(tape).is_unknown() { name } else { arc.label(tape) }
            });
        })
    }
}
