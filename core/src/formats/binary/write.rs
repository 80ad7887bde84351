use std::io::{self, Write};

use super::{
    BARE_IDS, CLOSED_VERSION, MAGIC, NAMED_VERSION, OPEN_VERSION, TABLE_FOLLOWS, TOKENS,
    TOKENS_VERSION,
};
use crate::formats::FileWeight;
use crate::formats::io::block::Block;
use crate::formats::io::bytes::write_string;
use crate::machine::Storage;
use crate::{SymbolTable, Wmta};

pub(in crate::formats) fn write<W: FileWeight>(
    machine: &Wmta<W>,
    output: &mut impl Write,
) -> io::Result<()> {
    let Storage { alphabets, initial, finals, offsets, arcs } = &*machine.storage;
    // The checksum is fastest on large pieces, so the buffer comes before it.
    let mut body = io::BufWriter::with_capacity(
        1 << 16,
        Checksummed { output, checksum: crc32fast::Hasher::new() },
    );
    body.write_all(&MAGIC)?;
    if machine.tokens().iter().any(Option::is_some) {
        let code = |own| TOKENS.iter().take_while(|&&other| other != own).count() as u32;
        words(&mut body, [TOKENS_VERSION, machine.tapes() as u32])?;
        words(&mut body, machine.tokens().into_iter().map(code))?;
    }
    if !machine.tape_names().is_empty() {
        words(&mut body, [NAMED_VERSION, machine.tapes() as u32])?;
        machine.tape_names().iter().try_for_each(|name| write_string(&mut body, name))?;
    }
    words(&mut body, [if machine.is_open() { OPEN_VERSION } else { CLOSED_VERSION }])?;
    write_string(&mut body, W::NAME)?;
    words(
        &mut body,
        [alphabets.len(), initial.len(), finals.len(), arcs.len()].map(|count| count as u32),
    )?;
    for (tape, alphabet) in alphabets.iter().enumerate() {
        let is_same = |earlier: &crate::Alphabet| {
            earlier == alphabet
                && earlier.table().map(SymbolTable::origin)
                    == alphabet.table().map(SymbolTable::origin)
        };
        match (alphabet.table(), alphabets[..tape].iter().position(is_same)) {
            (None, _) => words(&mut body, [BARE_IDS])?,
            (_, Some(earlier)) => words(&mut body, [earlier as u32])?,
            (Some(table), None) => write_table(table, &mut body)?,
        }
    }
    let (mut block, bits) = (Block::new(&mut body), |weight: W| weight.to_bits().to_le_bytes());
    block.add_all(initial, |(state, _)| state.number().to_le_bytes())?;
    block.add_all(initial, |(_, weight)| bits(weight))?;
    block.add_all(finals, bits)?;
    block.add_all(&offsets[1..], u32::to_le_bytes)?;
    for labels in &arcs.labels {
        block.add_all(labels, |label| label.id().to_le_bytes())?;
    }
    block.add_all(&arcs.weights, bits)?;
    block.add_all(&arcs.targets, |target| target.number().to_le_bytes())?;
    block.finish()?;

    let Checksummed { output, checksum } =
        body.into_inner().map_err(io::IntoInnerError::into_error)?;
    words(output, [checksum.finalize()])
}

fn write_table(table: &SymbolTable, output: &mut impl Write) -> io::Result<()> {
    words(output, [TABLE_FOLLOWS])?;
    write_string(output, &table.origin().title)?;
    let epsilon = table.origin().epsilon_name.as_deref().map(|name| (0, name));
    words(output, [(table.len() + usize::from(epsilon.is_some())) as u32])?;
    let mut entries =
        epsilon.into_iter().chain(table.iter().map(|(label, name)| (label.id(), name)));
    entries.try_for_each(|(id, name)| words(output, [id]).and_then(|()| write_string(output, name)))
}

fn words(output: &mut impl Write, words: impl IntoIterator<Item = u32>) -> io::Result<()> {
    words.into_iter().try_for_each(|word| output.write_all(&word.to_le_bytes()))
}

struct Checksummed<O> {
    output: O,
    checksum: crc32fast::Hasher,
}

impl<O: Write> Write for Checksummed<O> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes).inspect(|&written| self.checksum.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
