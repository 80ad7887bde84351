#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With a right checksum, the fuzzer gets at what lies behind it.
    let body = bytes.get(8..bytes.len().saturating_sub(4)).unwrap_or_default();
    let mut file = [b"\x89WMTA\r\n\x1a", body].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    wmta_fuzz::read(&file, &ReadOptions::new());
});
