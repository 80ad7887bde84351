//! Symbol tables as OpenFst keeps them, and giving their names to bare ids.

use std::io::Read;
use std::sync::Arc;

use encoding_rs::UTF_8;
use rustc_hash::FxHashMap;

use super::Lines;
use super::att::EPSILON_NAMES;
use super::io::encoding_named;
use crate::diagnostics::{Advice, Note, NoteKind, excerpt};
use crate::machine::distinct_symbols;
use crate::open::KnownFrom;
use crate::semiring::Semiring;
use crate::{Alphabet, Error, Label, Limits, Result, SymbolTable, Wmta};

/// Reads a symbol table in OpenFst's text form: a name and an id on each line.
///
/// Id 0 is ε, whatever the table calls it. In a line with a tab, the name may have spaces. As in
/// OpenFst, a name keeps its first id, and an id may have several names.
///
/// # Errors
/// If a line is malformed, or a name is not UTF-8.
pub fn read_symbols(mut input: impl Read) -> Result<SymbolTable> {
    read_encoded_symbols(&mut input, None)
}

/// [`read_symbols`] for names in another encoding than UTF-8.
#[doc(hidden)]
pub fn read_encoded_symbols(input: &mut dyn Read, encoding: Option<&str>) -> Result<SymbolTable> {
    let (mut lines, mut entries) = (Lines::new(input), Vec::new());
    while let Some((line, text)) = lines.next_bytes()? {
        let text = text.trim_ascii_end();
        if text.is_empty() {
            continue;
        }
        let separator = if text.contains(&b'\t') { b'\t' } else { b' ' };
        let entry = text.iter().rposition(|&byte| byte == separator).and_then(|at| {
            let id = str::from_utf8(text[at..].trim_ascii()).ok()?.parse().ok()?;
            let start = text[..at].iter().take_while(|&&byte| byte == separator).count();
            let end = text[..at]
                .iter()
                .rposition(|&byte| byte != separator)
                .map_or(start, |last| last + 1);
            (start < end || id == 0).then(|| (text[start..end].to_vec(), Label::new(id)))
        });
        entries.push(entry.ok_or_else(|| {
            let text = excerpt(&String::from_utf8_lossy(text));
            let problem =
                format!("`{text}` should be a name and then its id, a whole number below 2^32");
            Error::Syntax { line, problem }
        })?);
    }
    table_of(&entries, encoding)
}

/// The table of some names and their ids. They are in UTF-8, unless another encoding is named.
pub(super) fn table_of(
    entries: &[(Vec<u8>, Label)],
    encoding: Option<&str>,
) -> Result<SymbolTable> {
    let encoding = encoding.map_or(Ok(UTF_8), encoding_named)?;
    let mut table = SymbolTable::new();
    table.origin_mut().epsilon_name = None;
    for (name, label) in entries {
        let name = encoding.decode_without_bom_handling_and_without_replacement(name).ok_or_else(
            || {
                Error::Invalid(format!(
                    "the name of the id {} is not {}",
                    label.id(),
                    encoding.name()
                ))
                .advising(Advice::new("name the encoding, as in {}", &[("encoding", "latin1")]))
            },
        )?;
        add_entry(&mut table, &name, *label);
    }
    Ok(table)
}

fn add_entry(table: &mut SymbolTable, name: &str, label: Label) {
    let is_epsilon = table.origin().epsilon_name.as_deref() == Some(name);
    match is_epsilon.then_some(Label::EPSILON).or_else(|| table.label_or_alias(name)) {
        _ if label.is_epsilon() && name.is_empty() => {
            table.origin_mut().epsilon_name.get_or_insert_default();
        }
        Some(known) if known == label => {}
        Some(_) => _ = table.origin_mut().repeated.get_or_insert_with(|| name.into()),
        None if label.is_epsilon() && table.origin().epsilon_name.is_none() => {
            table.origin_mut().epsilon_name = Some(name.into());
        }
        None if table.insert(name, label).is_ok() => {}
        None => _ = table.origin_mut().aliases.insert(name.into(), label),
    }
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
    let storage = Arc::make_mut(&mut machine.storage);
    for (tape, given) in tables.into_iter().enumerate() {
        let Some(mut alphabet) = given else { continue };
        let (own, column) = (&storage.alphabets[tape], &mut storage.arcs.labels[tape]);
        let mut found = alphabet.table().map(oddities).unwrap_or_default();
        let lacking = match own.table() {
            Some(_) => take_ids(&mut alphabet, own, column)?,
            None => name_ids(&mut alphabet, column)?,
        };
        found.extend(lacking.map(|lacking| {
            let fact = format!("the symbol table of tape {} lacks {lacking}", tape + 1);
            Note::new(NoteKind::Ambiguous, fact)
        }));
        found.retain(|note| !notes.contains(note));
        notes.extend(found);
        let tokens = alphabet.tokens().or(own.tokens());
        storage.alphabets[tape] = alphabet.with_tokens(tokens);
    }
    Ok(machine)
}

/// Gives names the ids that they have in a table, and tells what that lacked.
fn take_ids(given: &mut Alphabet, own: &Alphabet, column: &mut [Label]) -> Result<Option<String>> {
    let (mut ids, mut lacking) = (FxHashMap::default(), None);
    for label in distinct_symbols(column) {
        let name = own.name(label);
        let known = given.table().and_then(|table| table.label_or_alias(&name));
        if known.is_none() {
            lacking.get_or_insert_with(|| {
                format!(
                    "names such as `{}`, which were added; OpenFst joins only equal tables",
                    excerpt(&name)
                )
            });
        }
        ids.insert(label, known.map_or_else(|| given.intern(&name), Ok)?);
    }
    column.iter_mut().for_each(|label| *label = ids.get(label).copied().unwrap_or_default());
    Ok(lacking)
}

/// Names the ids that a table lacks by their digits, and tells of them.
fn name_ids(given: &mut Alphabet, column: &[Label]) -> Result<Option<String>> {
    let Some((nameless, table)) = given.first_missing(column).zip(given.table()) else {
        return Ok(None);
    };
    let mut table = table.clone();
    for &label in column {
        if !table.contains(label) {
            table.insert(&label.id().to_string(), label).map_err(|error| {
                Error::Invalid(format!("the symbol table does not fit the machine: {error}"))
            })?;
            table.origin_mut().nameless.push(label);
        }
    }
    *given = table.into();
    Ok(Some(format!("ids such as {}, which are named by their digits", nameless.id())))
}

/// What is read as OpenFst reads it, but may not be what the table's author meant.
fn oddities(table: &SymbolTable) -> Vec<Note> {
    let (origin, note) = (table.origin(), |fact| Note::new(NoteKind::Ambiguous, fact));
    let is_unusual = |name: &&str| !EPSILON_NAMES.contains(name) && !["ε", ""].contains(name);
    let epsilon = origin.epsilon_name.as_deref().filter(is_unusual).map(|name| {
        note(format!("the symbol table calls id 0 `{}`, but id 0 is always ε", excerpt(name)))
    });
    let alias = origin.aliases.first_key_value().map(|(alias, &label)| {
        let first = table.name(label).filter(|name| !name.is_empty()).unwrap_or("ε");
        let [alias, first] = [alias, first].map(excerpt);
        note(format!("the symbol table gives one id several names, so `{alias}` is `{first}`"))
    });
    let repeated = origin.repeated.as_deref().map(|name| {
        note(format!(
            "the symbol table has `{}` more than once; its first id counts",
            excerpt(name)
        ))
    });
    [epsilon, alias, repeated].into_iter().flatten().collect()
}
