//! Reading a binary file without trusting it.

use std::io::{self, Read};
use std::ops::Range;

use crate::control::report_steps;
use crate::{Error, Result};

/// How much is asked for at a time, whatever count the file claims.
const CHUNK: usize = 1 << 16;
/// Preallocate at most this multiple of the bytes read so far.
const CREDIT: u64 = 64;

/// Little-endian values, with the position for messages and perhaps a running checksum.
pub(in crate::formats) struct Bytes<'a> {
    input: Box<dyn Read + 'a>,
    position: u64,
    checksum: Option<crc32fast::Hasher>,
    /// Values are lent from here, which a `BufReader` cannot do for one that straddles two reads.
    buffer: Box<[u8]>,
    unread: Range<usize>,
}

impl<'a> Bytes<'a> {
    pub fn new(input: impl Read + 'a, checksummed: bool) -> Self {
        Self {
            input: Box::new(input),
            position: 0,
            checksum: checksummed.then(Default::default),
            buffer: vec![0; 2 * CHUNK].into(),
            unread: 0..0,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many of the records that the file claims to have are worth making room for. Growing a column
    /// as they arrive would copy it, and room for any count would let a few bytes exhaust the memory.
    pub fn credible(&self, claimed: u64, size: usize) -> usize {
        let arrived = self.position + self.unread.len() as u64;
        let (mut count, most) = (claimed, CREDIT.saturating_mul(arrived) / size as u64);
        // Only a small share of a claim is made room for, so that little is copied when all of it is.
        while count > most.max(1) {
            count = count.div_ceil(CREDIT / 4);
        }
        count as usize
    }

    pub fn checksum(&self) -> u32 {
        self.checksum.clone().map_or(0, crc32fast::Hasher::finalize)
    }

    #[cold]
    pub fn damaged(&self, problem: impl std::fmt::Display) -> Error {
        Error::Damaged { byte: self.position, problem: problem.to_string() }
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.unread.is_empty() && !self.refill(1)?)
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.is_at_end()? {
            Ok(())
        } else {
            Err(self.damaged("more bytes follow the end of the machine"))
        }
    }

    /// At most `CHUNK` bytes.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Result<&[u8]> {
        if self.unread.len() < count && !self.refill(count)? {
            return Err(self.damaged("the file is cut short"));
        }
        let taken = &self.buffer[self.unread.start..][..count];
        self.unread.start += count;
        self.position += count as u64;
        self.checksum.iter_mut().for_each(|checksum| checksum.update(taken));
        Ok(taken)
    }

    /// The next `count` bytes, or as many as there are, which stay unread.
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        if self.unread.len() < count {
            self.refill(count)?;
        }
        Ok(&self.buffer[self.unread.clone()][..count.min(self.unread.len())])
    }

    /// The bytes up to the next `end`, which is dropped.
    pub fn until(&mut self, end: u8) -> Result<Vec<u8>> {
        let mut field = Vec::new();
        loop {
            match self.take(1)?[0] {
                byte if byte == end => return Ok(field),
                _ if field.len() == CHUNK => return Err(self.damaged("a field has no end")),
                byte => field.push(byte),
            }
        }
    }

    /// Reads until `count` bytes are unread, and tells whether the input had that many.
    #[cold]
    fn refill(&mut self, count: usize) -> Result<bool> {
        report_steps(1)?;
        self.buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        while self.unread.len() < count {
            match self.input.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => return Ok(false),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => self.unread.end += read?,
            }
        }
        Ok(true)
    }

    pub fn u32(&mut self) -> Result<u32> {
        Ok(u32_at(self.take(4)?, 0))
    }

    pub fn u64(&mut self) -> Result<u64> {
        Ok(u64_at(self.take(8)?, 0))
    }

    /// Hands over `count` records of `size` bytes, several at a time. `visit` may say what is wrong.
    #[inline(always)]
    pub fn records(
        &mut self,
        mut count: u64,
        size: usize,
        mut visit: impl FnMut(&[u8]) -> Result<(), &'static str>,
    ) -> Result<()> {
        while count > 0 {
            let batch = count.min((CHUNK / size) as u64);
            visit(self.take(batch as usize * size)?).map_err(|problem| self.damaged(problem))?;
            count -= batch;
        }
        Ok(())
    }

    /// A 32-bit length, and that many bytes of UTF-8.
    pub fn string(&mut self) -> Result<String> {
        String::from_utf8(self.raw_string()?).map_err(|_| self.damaged("a name is not UTF-8"))
    }

    /// A 32-bit length, and that many bytes.
    pub fn raw_string(&mut self) -> Result<Vec<u8>> {
        let (length, mut text) = (self.u32()?, Vec::new());
        self.records(length.into(), 1, |bytes| {
            text.extend_from_slice(bytes);
            Ok(())
        })?;
        Ok(text)
    }
}

#[inline]
pub(in crate::formats) fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..].as_chunks().0[0])
}

#[inline]
pub(in crate::formats) fn u64_at(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..].as_chunks().0[0])
}

pub(in crate::formats) fn write_string(output: &mut impl io::Write, text: &str) -> io::Result<()> {
    output.write_all(&i32::try_from(text.len()).map_err(io::Error::other)?.to_le_bytes())?;
    output.write_all(text.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::{Bytes, CREDIT};

    #[test]
    fn a_claim_is_believed_only_as_far_as_bytes_back_it() {
        let mut bytes = Bytes::new(&[0u8; 800][..], false);
        assert_eq!(bytes.credible(1000, 8), 1);
        bytes.peek(800).unwrap();
        let most = CREDIT * 100;
        assert_eq!([0, 5, most].map(|claim| bytes.credible(claim, 8) as u64), [0, 5, most]);
        for claim in [most + 1, u32::MAX.into(), u64::MAX] {
            assert!((1..=most).contains(&(bytes.credible(claim, 8) as u64)));
        }
    }
}
