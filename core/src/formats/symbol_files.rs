//! Symbol tables as OpenFst keeps them, and giving their names to bare ids.

use std::io::Read;
use std::sync::Arc;

use super::Lines;
use super::att::EPSILON_NAMES;
use crate::diagnostics::{Note, NoteKind, excerpt};
use crate::open::KnownFrom;
use crate::semiring::Semiring;
use crate::{Alphabet, Error, Label, Limits, Result, SymbolTable, Wmta};

/// Reads a symbol table in OpenFst's text form: a name and an id on each line.
///
/// Id 0 is ε, whatever the table calls it. In a line with a tab, the name may have spaces.
///
/// # Errors
/// If a line is malformed, or a name or an id stands twice.
pub fn read_symbols(input: impl Read) -> Result<SymbolTable> {
    let (mut lines, mut table) = (Lines::new(input), SymbolTable::new());
    table.origin_mut().epsilon_name = None;
    while let Some((line, text)) = lines.next_line()? {
        let (text, syntax) =
            (text.trim_end_matches([' ', '\t']), |problem| Error::Syntax { line, problem });
        if text.is_empty() {
            continue;
        }
        let parted = text.rsplit_once('\t').map(|(name, id)| (name.trim_matches('\t'), id.trim()));
        let parted =
            parted.or_else(|| text.rsplit_once(' ').map(|(name, id)| (name.trim_matches(' '), id)));
        let entry = parted
            .and_then(|(name, id)| Some((name, id.parse().ok()?)))
            .filter(|&(name, id)| !name.is_empty() || id == 0);
        let (name, id) = entry.ok_or_else(|| {
            syntax(format!(
                "`{}` should be a name and then its id, a whole number below 2^32",
                excerpt(text)
            ))
        })?;
        add_entry(&mut table, name, id).map_err(|error| syntax(error.to_string()))?;
    }
    Ok(table)
}

pub(super) fn add_entry(table: &mut SymbolTable, name: &str, id: u32) -> Result<()> {
    if id != 0 {
        return table.insert(name, Label::new(id));
    }
    table.origin_mut().epsilon_name.get_or_insert_with(|| name.into());
    Ok(())
}

/// Gives each tape its table in `tables`, if it has one. Bare ids get its names, and names its ids.
/// An id without a name is named by its digits.
pub(super) fn apply_tables<W: Semiring>(
    mut machine: Wmta<W>,
    tables: Vec<Option<Alphabet>>,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    if tables.iter().all(Option::is_none) {
        return Ok(machine);
    } else if !machine.is_open() {
        // A table that names the ids is the machine's own. One that only gives ids may be far larger.
        let has_ids = machine.alphabets().iter().any(|alphabet| alphabet.table().is_none());
        let known = if has_ids { KnownFrom::Tables } else { KnownFrom::Arcs };
        machine = name_labels(machine, tables.clone(), notes)?.adopting(known);
    }
    if !machine.is_open() {
        return Ok(machine);
    }
    // An open machine has one table, and knows all that is in it.
    let mut tables = tables.iter().flatten().filter_map(Alphabet::table);
    let mut shared = tables
        .next()
        .map(|table| table.filtered(|label, _| !label.is_unknown()))
        .unwrap_or_default();
    tables
        .flat_map(SymbolTable::iter)
        .map(|(_, name)| name)
        .chain(machine.known_symbols())
        .for_each(|name| _ = shared.intern(name));
    machine.widened(&Alphabet::open(shared)?, Limits::default())
}

fn name_labels<W: Semiring>(
    mut machine: Wmta<W>,
    tables: Vec<Option<Alphabet>>,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    for (tape, mut alphabet) in
        tables.into_iter().enumerate().filter_map(|(tape, alphabet)| Some((tape, alphabet?)))
    {
        let Some(table) = alphabet.table() else { continue };
        let unusual = table
            .origin()
            .epsilon_name
            .as_deref()
            .filter(|name| !EPSILON_NAMES.contains(name) && !["ε", ""].contains(name));
        let note = unusual.map(|name| {
            Note::new(
                NoteKind::Ambiguous,
                format!("the symbol table calls id 0 `{}`, but id 0 is always ε", excerpt(name)),
            )
        });
        notes.extend(note.filter(|note| !notes.contains(note)));

        let (own, labels) = (&machine.alphabets()[tape], machine.arc_list().labels(tape));
        if own.table().is_some() {
            let relabelling = alphabet.absorb(own, labels)?;
            let storage = Arc::make_mut(&mut machine.storage);
            storage.arcs.labels[tape]
                .iter_mut()
                .for_each(|label| *label = relabelling.apply(*label));
            storage.alphabets[tape] = alphabet;
            continue;
        }
        if let Some(nameless) = alphabet.first_missing(labels) {
            notes.push(Note::new(NoteKind::Ambiguous, format!("the symbol table of tape {} lacks ids such as {}, which are named by their digits", tape + 1, nameless.id())));
            let mut table = table.clone();
            for &label in labels {
                if !table.contains(label) {
                    table.insert(&label.id().to_string(), label).map_err(|error| {
                        Error::Invalid(format!(
                            "the symbol table does not fit the machine: {error}"
                        ))
                    })?;
                }
            }
            alphabet = table.into();
        }
        Arc::make_mut(&mut machine.storage).alphabets[tape] = alphabet;
    }
    Ok(machine)
}
