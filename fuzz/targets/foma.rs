#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let magic = b"##foma-net 1.0##\n";
    let file = [magic, bytes.get(magic.len()..).unwrap_or_default()].concat();
    wmta_fuzz::read(&file, &ReadOptions::new().part(1));
});
