//! Bytes and lines in, and whole files out: what every format shares.

#[cfg(not(target_family = "wasm"))]
mod atomic_file;
pub(super) mod block;
pub(super) mod bytes;
mod decoder;
#[cfg_attr(not(target_family = "wasm"), path = "disk.rs")]
#[cfg_attr(target_family = "wasm", path = "memory_folder.rs")]
pub mod files;
pub(super) mod gzip;
mod lines;
#[cfg(not(target_family = "wasm"))]
mod system;

pub(super) use decoder::encoding_named;
pub use lines::Lines;
