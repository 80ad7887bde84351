use std::io::{self, Write};

use super::{HAS_INPUT_TABLE, HAS_OUTPUT_TABLE, MAGIC, TABLE_MAGIC};
use crate::diagnostics::{Note, NoteKind};
use crate::formats::FileWeight;
use crate::formats::io::block::Block;
use crate::formats::io::bytes::write_string;
use crate::formats::single_start::for_other_tools;
use crate::semiring::{Log, Semiring, Tropical};
use crate::text::code_units::CodeUnit;
use crate::{Error, Label, Result, SymbolTable, Wmta};

const VERSION: u32 = 2;
/// "Expanded" and "mutable", which every `vector` file claims. OpenFst works out the rest.
const PROPERTIES: u64 = 3;

pub(in crate::formats) fn write<W: FileWeight>(
    machine: &Wmta<W>,
    output: &mut impl Write,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let arc_type = [(<Tropical>::NAME, "standard"), (<Log>::NAME, "log")]
        .into_iter()
        .find(|&(name, _)| name == W::NAME);
    let (_, arc_type) = arc_type.ok_or_else(|| {
        Error::Unwritable(format!(
            "an OpenFst file holds tropical or log weights, not {} ones; write .txt or .wmta",
            W::NAME
        ))
    })?;
    let (machine, start) = for_other_tools(machine, "an OpenFst file")?;
    check_ranges(&machine, notes)?;

    let tapes = [0, machine.tapes() - 1];
    let tables = tapes.map(|tape| {
        machine.alphabets()[tape].table().filter(|table| !CodeUnit::makes_needless(table))
    });
    let flags =
        tables[0].map_or(0, |_| HAS_INPUT_TABLE) | tables[1].map_or(0, |_| HAS_OUTPUT_TABLE);
    output.write_all(&MAGIC.to_le_bytes())?;
    ["vector", arc_type].into_iter().try_for_each(|text| write_string(output, text))?;
    output.write_all([VERSION, flags].map(u32::to_le_bytes).as_flattened())?;
    let start = start.map_or(u64::MAX, |start| start.number().into());
    output.write_all(
        [PROPERTIES, start, machine.state_count() as u64, 0].map(u64::to_le_bytes).as_flattened(),
    )?;
    tables.into_iter().flatten().try_for_each(|table| write_binary_symbols(table, output))?;

    let arcs = machine.arc_list();
    let [inputs, outputs] = tapes.map(|tape| arcs.labels(tape));
    let mut records = inputs.iter().zip(outputs).zip(arcs.weights().iter().zip(arcs.targets()));
    let mut block = Block::new(output);
    for (&final_weight, ends) in machine.final_weights().iter().zip(machine.offsets().windows(2)) {
        let count = ends[1] - ends[0];
        block.add([narrow(final_weight).to_bits(), count, 0])?;
        for ((taken, given), (&weight, target)) in records.by_ref().take(count as usize) {
            block.add([taken.id(), given.id(), narrow(weight).to_bits(), target.number()])?;
        }
    }
    Ok(block.finish()?)
}

pub(in crate::formats) fn narrow<W: FileWeight>(weight: W) -> f32 {
    f64::from_bits(weight.to_bits()) as f32
}

/// OpenFst has signed 32-bit numbers and 32-bit weights.
pub(in crate::formats) fn check_ranges<W: FileWeight>(
    machine: &Wmta<W>,
    notes: &mut Vec<Note>,
) -> Result<()> {
    let largest = |labels: &Vec<Label>| labels.iter().fold(0, |most, label| label.id().max(most));
    let labels = machine.arc_list().columns().iter().map(|labels| largest(labels) as usize);
    if let Some(large) =
        labels.chain([machine.state_count()]).find(|&number| i32::try_from(number).is_err())
    {
        return Err(Error::Unwritable(format!(
            "an OpenFst file holds ids and states below 2^31, not {large}; write .txt or .wmta"
        )));
    }
    let columns = [machine.arc_list().weights(), machine.final_weights()];
    // No early exit, so that the compiler can vectorise the usual case.
    let is_exact = |weight: &W| f64::from(narrow(*weight)).to_bits() == weight.to_bits();
    let is_rounded = columns.iter().any(|it| !it.iter().fold(true, |all, it| all & is_exact(it)));
    let is_too_large = |weight: &&W| !narrow(**weight).is_finite() && !weight.is_zero();
    if is_rounded && let Some(weight) = columns.into_iter().flatten().find(is_too_large) {
        return Err(Error::Unwritable(format!(
            "the weight {weight} is too large for OpenFst's 32 bits; write .txt or .wmta"
        )));
    }
    notes.extend(
        is_rounded.then(|| Note::new(NoteKind::Lossy, "weights were rounded to OpenFst's 32 bits")),
    );
    Ok(())
}

/// The title of a table as OpenFst has it, and its ids with their names: ε's, and those with several too.
pub fn table_entries(table: &SymbolTable) -> (&str, Vec<(u32, String)>) {
    // ε needs a name that no symbol has.
    let free = |name: &str| {
        (0..)
            .map(|marks| format!("{name}{}", "'".repeat(marks)))
            .find(|name| name.is_empty() || table.label(name).is_none())
    };
    let epsilon = table.origin().epsilon_name.as_deref().and_then(free);
    let aliases = table.origin().aliases.iter().filter(|(name, _)| table.label(name).is_none());
    let named = table.iter().chain(aliases.map(|(name, &label)| (label, &**name)));
    let entries = epsilon.map(|name| (0, name)).into_iter();
    (&table.origin().title, entries.chain(named.map(|(it, name)| (it.id(), name.into()))).collect())
}

/// Writes a table in OpenFst's binary form.
pub fn write_binary_symbols(table: &SymbolTable, output: &mut impl Write) -> io::Result<()> {
    let (title, entries) = table_entries(table);
    output.write_all(&TABLE_MAGIC.to_le_bytes())?;
    write_string(output, title)?;
    let next_key = entries.iter().map(|&(id, _)| u64::from(id) + 1).max().unwrap_or(0);
    output.write_all([next_key, entries.len() as u64].map(u64::to_le_bytes).as_flattened())?;
    entries.iter().try_for_each(|(id, name)| {
        write_string(output, name).and_then(|()| output.write_all(&u64::from(*id).to_le_bytes()))
    })
}
