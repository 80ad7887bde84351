//! Bytes and lines in, and whole files out: what every format shares.

mod atomic_file;
pub(super) mod block;
pub(super) mod bytes;
mod decoder;
pub(super) mod gzip;
mod lines;
mod system;

pub use atomic_file::write_atomically;
pub(super) use decoder::encoding_named;
pub use lines::Lines;
