#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let magic = 2_125_659_606u32.to_le_bytes();
    wmta_fuzz::read(&[&magic, bytes.get(4..).unwrap_or_default()].concat(), &ReadOptions::new());
});
