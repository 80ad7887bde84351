use super::header::{Header, Layout};
use crate::formats::bytes::{Bytes, u32_at, u64_at};
use crate::formats::symbol_files::apply_tables;
use crate::formats::{FileWeight, refuse_flag_diacritic};
use crate::limits::Budget;
use crate::machine::Storage;
use crate::{Alphabet, ArcList, Error, Label, Result, StateId, Wmta};

pub(in crate::formats) fn read_body<W: FileWeight>(
    header: Header,
    bytes: &mut Bytes<'_>,
    notes: &mut Vec<String>,
) -> Result<Wmta<W>> {
    let storage = Storage {
        alphabets: vec![Alphabet::ids(); 2],
        initial: Vec::new(),
        finals: Vec::new(),
        offsets: vec![0],
        arcs: ArcList::new(2),
    };
    let mut body = Body { storage, weight_bytes: header.weight_bytes };
    match header.layout {
        Layout::Vector => body.read_vector(header.states, bytes)?,
        Layout::Const { is_aligned } => body.read_const(&header, is_aligned, bytes)?,
    }
    bytes.expect_end()?;
    let start = header.start.map(|start| StateId::new(u32::try_from(start).unwrap_or(u32::MAX)));
    body.storage.initial.extend(start.map(|start| (start, W::one())));
    body.storage.check_references().map_err(|problem| bytes.damaged(problem))?;
    let machine = apply_tables(body.storage.seal()?, header.tables, notes)?;
    for (tape, table) in machine
        .alphabets()
        .iter()
        .enumerate()
        .filter_map(|(tape, alphabet)| Some((tape, alphabet.table()?)))
    {
        let mut flags = table
            .iter()
            .filter_map(|(label, name)| Some((label, refuse_flag_diacritic(name).err()?)));
        if let Some((_, refusal)) =
            flags.find(|(label, _)| machine.arc_list().labels(tape).contains(label))
        {
            return Err(Error::Invalid(refusal));
        }
    }
    Ok(machine)
}

struct Body<W> {
    storage: Storage<W>,
    weight_bytes: usize,
}

impl<W: FileWeight> Body<W> {
    fn read_vector(&mut self, states: Option<u64>, bytes: &mut Bytes<'_>) -> Result<()> {
        let size = self.weight_bytes;
        while match states {
            Some(states) => (self.storage.finals.len() as u64) < states,
            None => !bytes.is_at_end()?,
        } {
            let record = bytes.take(size + 8)?;
            let (final_weight, arcs) = (self.weight(record), u64_at(record, size));
            self.storage.finals.push(final_weight.map_err(|problem| bytes.damaged(problem))?);
            bytes.records(arcs, 12 + size, |records| self.add_arcs(records, 12 + size))?;
            self.storage.offsets.push(self.storage.arcs.len() as u32);
            Budget::unlimited().check_states(self.storage.finals.len())?;
            Budget::unlimited().check_arcs(self.storage.arcs.len())?;
        }
        Ok(())
    }

    /// All states and then all arcs, as C structs with their padding.
    fn read_const(
        &mut self,
        header: &Header,
        is_aligned: bool,
        bytes: &mut Bytes<'_>,
    ) -> Result<()> {
        let align = |bytes: &mut Bytes<'_>| {
            bytes
                .take(if is_aligned { bytes.position().wrapping_neg() as usize % 16 } else { 0 })
                .map(drop)
        };
        let size = self.weight_bytes;
        align(bytes)?;
        let mut arcs = 0u32;
        bytes.records(header.states.unwrap_or(u64::MAX), size + 16, |records| {
            for record in records.chunks_exact(size + 16) {
                let follows_on = u32_at(record, size) == arcs;
                arcs = arcs
                    .checked_add(u32_at(record, size + 4))
                    .filter(|_| follows_on)
                    .ok_or("the states' arcs do not follow one another")?;
                self.storage.finals.push(self.weight(record)?);
                self.storage.offsets.push(arcs);
            }
            Ok(())
        })?;
        if u64::from(arcs) != header.arcs {
            return Err(bytes.damaged(format_args!(
                "the header counts {} arcs, and the states {arcs}",
                header.arcs
            )));
        }
        align(bytes)?;
        let arc_size = (12 + size).next_multiple_of(size);
        bytes.records(header.arcs, arc_size, |records| self.add_arcs(records, arc_size))
    }

    fn add_arcs(&mut self, records: &[u8], size: usize) -> Result<(), &'static str> {
        for record in records.chunks_exact(size) {
            let (labels, weight) =
                ([u32_at(record, 0), u32_at(record, 4)], self.weight(&record[8..])?);
            if (labels[0] | labels[1]) >> 31 != 0 {
                return Err("a label is negative");
            }
            self.storage.arcs.push(
                StateId::new(u32_at(record, 8 + self.weight_bytes)),
                weight,
                |tape| Label::new(labels[tape]),
            );
        }
        Ok(())
    }

    #[inline]
    fn weight(&self, bytes: &[u8]) -> Result<W, &'static str> {
        let bits = if self.weight_bytes == 4 {
            f64::from(f32::from_bits(u32_at(bytes, 0))).to_bits()
        } else {
            u64_at(bytes, 0)
        };
        W::from_bits(bits)
            .filter(|weight| weight.is_valid())
            .ok_or("a weight is not a number, or is out of range")
    }
}
