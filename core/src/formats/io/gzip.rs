//! Unpacking gzip, without trusting it to end.

use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A file may unpack to this many bytes, and `MAX_RATIO` for each of its own. Machines and word
/// lists shrink by 3 to 30 times, and a bomb by 1,000.
const FREE_BYTES: u64 = 32 << 20;
const MAX_RATIO: u64 = 200;

pub struct Unpacked<R> {
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: Read> Unpacked<R> {
    pub fn new(input: R) -> Self {
        // `Take` counts the bytes that have been read.
        Self { decoder: MultiGzDecoder::new(input.take(u64::MAX)), unpacked: 0 }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the gzip data is damaged or cut short ({error})"))
            }
            _ => error,
        })?;
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.unpacked > FREE_BYTES.saturating_add(packed.saturating_mul(MAX_RATIO)) {
            return Err(io::Error::other(format!(
                "it unpacks to over {MAX_RATIO} times its size; if you trust it, unpack it with `gunzip`"
            )));
        }
        Ok(count)
    }
}

/// Whether a file of this name is written as gzip.
pub fn is_named_packed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}
