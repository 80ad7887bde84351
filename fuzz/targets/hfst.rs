#![no_main]

use wmta::formats::{Labels, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [b"HFST\0", bytes.get(5..).unwrap_or_default()].concat();
    wmta_fuzz::read(&file, &ReadOptions::new().part_named("1").labels(Labels::Bytes));
});
