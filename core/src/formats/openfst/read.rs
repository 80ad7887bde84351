use super::header::{Header, Layout};
use crate::control::Budget;
use crate::diagnostics::Note;
use crate::formats::FileWeight;
use crate::formats::io::bytes::{Bytes, u32_at, u64_at};
use crate::formats::symbol_files::apply_tables;
use crate::machine::Storage;
use crate::{Alphabet, ArcList, Label, Result, StateId, Wmta};

pub(in crate::formats) fn read_body<W: FileWeight>(
    header: Header,
    bytes: &mut Bytes<'_>,
    notes: &mut Vec<Note>,
) -> Result<Wmta<W>> {
    let storage = Storage {
        alphabets: vec![Alphabet::ids(); 2],
        initial: Vec::new(),
        finals: Vec::new(),
        offsets: vec![0],
        arcs: ArcList::new(2),
    };
    let mut storage = match header.weight_bytes {
        4 => Body::<W, 4>::read(storage, &header, bytes)?,
        _ => Body::<W, 8>::read(storage, &header, bytes)?,
    };
    let start = header.start.map(|start| StateId::new(u32::try_from(start).unwrap_or(u32::MAX)));
    storage.initial.extend(start.map(|start| (start, W::one())));
    storage.check_references().map_err(|problem| bytes.damaged(problem))?;
    apply_tables(storage.seal()?, header.tables, notes)
}

/// `SIZE` is the bytes of a weight in the file.
struct Body<W, const SIZE: usize> {
    storage: Storage<W>,
}

/// The arcs of narrow states are gathered up to this many bytes, and then decoded together.
const GATHERED_BYTES: usize = 1 << 13;
const BAD_WEIGHT: &str = "a weight is not a number, or is out of range";

impl<W: FileWeight, const SIZE: usize> Body<W, SIZE> {
    fn read(storage: Storage<W>, header: &Header, bytes: &mut Bytes<'_>) -> Result<Storage<W>> {
        let mut body = Self { storage };
        match header.layout {
            Layout::Vector => body.read_vector(header.states, bytes)?,
            Layout::Const { is_aligned } => body.read_const(header, is_aligned, bytes)?,
        }
        Ok(body.storage)
    }

    fn read_vector(&mut self, states: Option<u64>, bytes: &mut Bytes<'_>) -> Result<()> {
        let (arc_size, mut gathered) = (12 + SIZE, Vec::new());
        let (most, mut claimed) = (states.unwrap_or(u64::MAX), states.unwrap_or(0));
        while match states {
            Some(states) => (self.storage.finals.len() as u64) < states,
            None => !bytes.is_at_end()?,
        } {
            self.reserve(&mut claimed, bytes)?;
            let whole = self.gather_narrow_states(bytes.peek(GATHERED_BYTES)?, most, &mut gathered);
            if whole > 0 {
                bytes.take(whole)?;
                self.add_arcs(&gathered, arc_size).map_err(|problem| bytes.damaged(problem))?;
            } else {
                let record = bytes.take(SIZE + 8)?;
                let (final_weight, arcs) = (Self::weight(record), u64_at(record, SIZE));
                self.storage.finals.push(final_weight.ok_or_else(|| bytes.damaged(BAD_WEIGHT))?);
                bytes.records(arcs, arc_size, |records| self.add_arcs(records, arc_size))?;
                self.storage.offsets.push(self.storage.arcs.len() as u32);
            }
            Budget::unlimited().check_states(self.storage.finals.len())?;
            Budget::unlimited().check_arcs(self.storage.arcs.len())?;
        }
        Ok(())
    }

    /// Adds the sound states that lie wholly within `bytes`, up to `most` in all, and leaves the records of
    /// their arcs in `gathered`. Returns how many bytes they took.
    fn gather_narrow_states(&mut self, bytes: &[u8], most: u64, gathered: &mut Vec<u8>) -> usize {
        let (Storage { finals, offsets, arcs, .. }, mut rest) = (&mut self.storage, bytes);
        gathered.clear();
        while (finals.len() as u64) < most
            && let Some((record, onward)) = rest.split_at_checked(SIZE + 8)
            && let Some(final_weight) = Self::weight(record)
            && let Ok(count) = u16::try_from(u64_at(record, SIZE))
            && let Some((records, onward)) =
                onward.split_at_checked(usize::from(count) * (12 + SIZE))
        {
            // Copies of a known size need no call.
            records.chunks_exact(12 + SIZE).for_each(|record| gathered.extend_from_slice(record));
            finals.push(final_weight);
            offsets.push((arcs.len() + gathered.len() / (12 + SIZE)) as u32);
            rest = onward;
        }
        bytes.len() - rest.len()
    }

    /// Makes room for the states to come, and two arcs for each. Doubling would copy all they have.
    /// A claim for which there is no memory may be damaged, and is dropped.
    fn reserve(&mut self, claimed: &mut u64, bytes: &mut Bytes<'_>) -> Result<()> {
        let Storage { finals, offsets, arcs, .. } = &mut self.storage;
        if finals.capacity() - finals.len() < GATHERED_BYTES / SIZE {
            bytes.peek(GATHERED_BYTES)?;
            let more = bytes.credible(*claimed, SIZE + 8).saturating_sub(finals.len());
            if finals.len() + more > finals.capacity() {
                // Otherwise the room that is not in use would be copied too.
                arcs.shrink_to_fit();
                // The largest first, so that an allocator sees the size of the work at once.
                let room = arcs.try_reserve(2 * more).and_then(|()| finals.try_reserve(more));
                if room.and_then(|()| offsets.try_reserve(more)).is_err() {
                    *claimed = 0;
                    finals.shrink_to_fit();
                    offsets.shrink_to_fit();
                    arcs.shrink_to_fit();
                }
            }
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
        align(bytes)?;
        let mut arcs = 0u32;
        bytes.records(header.states.unwrap_or(u64::MAX), SIZE + 16, |records| {
            for record in records.chunks_exact(SIZE + 16) {
                let follows_on = u32_at(record, SIZE) == arcs;
                arcs = arcs
                    .checked_add(u32_at(record, SIZE + 4))
                    .filter(|_| follows_on)
                    .ok_or("the states' arcs do not follow one another")?;
                self.storage.finals.push(Self::weight(record).ok_or(BAD_WEIGHT)?);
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
        let arc_size = (12 + SIZE).next_multiple_of(SIZE);
        bytes.records(header.arcs, arc_size, |records| self.add_arcs(records, arc_size))
    }

    /// Goes column by column and without early exits, so that the compiler can vectorise.
    #[inline(always)]
    fn add_arcs(&mut self, records: &[u8], size: usize) -> Result<(), &'static str> {
        let (records, arcs) = (records.chunks_exact(size), &mut self.storage.arcs);
        let start = arcs.len();
        arcs.reserve_ahead(records.len());
        arcs.labels[0].extend(records.clone().map(|record| Label::new(u32_at(record, 0))));
        arcs.labels[1].extend(records.clone().map(|record| Label::new(u32_at(record, 4))));
        arcs.targets.extend(records.clone().map(|record| StateId::new(u32_at(record, 8 + SIZE))));
        let mut are_valid = true;
        arcs.weights.extend(records.map(|record| {
            let weight = Self::weight(&record[8..]);
            are_valid &= weight.is_some();
            weight.unwrap_or_else(W::one)
        }));
        let labels = arcs.labels.iter().flat_map(|column| &column[start..]);
        match labels.fold(0, |bits, label| bits | label.id()) >> 31 {
            0 if are_valid => Ok(()),
            0 => Err(BAD_WEIGHT),
            _ => Err("a label is negative"),
        }
    }

    #[inline(always)]
    fn weight(bytes: &[u8]) -> Option<W> {
        let bits = match SIZE {
            4 => f64::from(f32::from_bits(u32_at(bytes, 0))).to_bits(),
            _ => u64_at(bytes, 0),
        };
        W::from_bits(bits).filter(|weight| weight.is_valid())
    }
}
