//! The invariants of an open machine: it has an unknown symbol on some arc, all its tapes have one
//! alphabet, and each arc numbers its unknown symbols in order.

use super::renumber;
use crate::machine::distinct_symbols;
use crate::strings::Relabelling;
use crate::{Alphabet, Label};

/// Establishes them. A machine that turns out closed keeps its tables.
pub(crate) fn normalize(alphabets: &mut [Alphabet], columns: &mut [Vec<Label>]) {
    let has_unknown = |(alphabet, column): &(&Alphabet, &Vec<Label>)| {
        alphabet.is_open() && column.iter().any(|label| label.is_unknown())
    };
    if !alphabets.iter().zip(&*columns).any(|tape| has_unknown(&tape)) {
        return alphabets
            .iter_mut()
            .for_each(|alphabet| *alphabet = alphabet.clone().opened(false));
    }
    share_alphabet(alphabets, columns);
    let mut labels = Vec::new();
    for arc in 0..columns[0].len() {
        if columns.iter().any(|column| column[arc].is_unknown()) {
            labels.splice(.., columns.iter().map(|column| column[arc]));
            renumber(&mut labels);
            columns.iter_mut().zip(&labels).for_each(|(column, &label)| column[arc] = label);
        }
    }
}

/// Gives all tapes the first open alphabet, with the symbols of the others added.
fn share_alphabet(alphabets: &mut [Alphabet], columns: &mut [Vec<Label>]) {
    let Some(mut shared) = alphabets.iter().find(|alphabet| alphabet.is_open()).cloned() else {
        return;
    };
    let first = shared.clone();
    for (own, column) in alphabets.iter().zip(columns).filter(|(own, _)| !own.has_table_of(&first))
    {
        let labels: Vec<Label> = match own.is_open() {
            true => own.known().map(|(label, _)| label).collect(),
            false => distinct_symbols(column),
        };
        // An alphabet of names takes any name.
        labels.iter().for_each(|&label| _ = shared.intern(&own.name(label)));
        let relabelling = Relabelling::by_name(labels, own, &shared);
        column.iter_mut().for_each(|label| *label = relabelling.apply(*label));
    }
    alphabets.clone_from_slice(&shared.in_place_of(alphabets));
}
