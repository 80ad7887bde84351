//! Writing millions of short records. A `BufWriter` takes twice as long for them.

use std::io::{self, Write};

/// The system takes a file's bytes in a quarter less time in blocks of this size than in blocks of 64 KB.
const LARGEST: usize = 1 << 18;

/// Little-endian records on their way out.
pub(in crate::formats) struct Block<'a> {
    /// It grows with each flush, so that a small machine pays for little.
    bytes: Vec<u8>,
    used: usize,
    output: &'a mut dyn Write,
}

impl<'a> Block<'a> {
    pub fn new(output: &'a mut dyn Write) -> Self {
        Self { bytes: vec![0; LARGEST / 64], used: 0, output }
    }

    #[inline(always)]
    pub fn add<const N: usize>(&mut self, words: [u32; N]) -> io::Result<()> {
        let record = words.map(u32::to_le_bytes);
        if self.bytes.len() - self.used < 4 * N {
            self.make_room()?;
        }
        self.bytes[self.used..][..4 * N].copy_from_slice(record.as_flattened());
        self.used += 4 * N;
        Ok(())
    }

    /// Adds a record for each item of a column.
    pub fn add_all<T: Copy, const SIZE: usize>(
        &mut self,
        mut items: &[T],
        record: impl Fn(T) -> [u8; SIZE],
    ) -> io::Result<()> {
        loop {
            let room = self.bytes[self.used..].as_chunks_mut().0;
            let count = room.len().min(items.len());
            room.iter_mut().zip(items).for_each(|(place, &item)| *place = record(item));
            (self.used, items) = (self.used + count * SIZE, &items[count..]);
            if items.is_empty() {
                return Ok(());
            }
            self.make_room()?;
        }
    }

    pub fn finish(self) -> io::Result<()> {
        self.output.write_all(&self.bytes[..self.used])
    }

    #[cold]
    fn make_room(&mut self) -> io::Result<()> {
        self.output.write_all(&self.bytes[..std::mem::take(&mut self.used)])?;
        self.bytes.resize(LARGEST.min(8 * self.bytes.len()), 0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use wmta_testing::Check;

    use super::Block;

    #[test]
    fn records_of_any_sizes_come_out_in_their_order() {
        fn property(lengths: Vec<u8>) {
            let (mut written, mut expected) = (Vec::new(), Vec::new());
            let mut block = Block::new(&mut written);
            for length in lengths.into_iter().map(u32::from) {
                let column = Vec::from_iter(0..u64::from(length * length));
                block.add([length, 1, 2]).unwrap();
                block.add_all(&column, u64::to_le_bytes).unwrap();
                expected.extend([length, 1, 2].map(u32::to_le_bytes).as_flattened());
                expected.extend(column.into_iter().flat_map(u64::to_le_bytes));
            }
            block.finish().unwrap();
            assert!(written == expected);
        }
        Check::new(20).size(10).run(property);
    }
}
