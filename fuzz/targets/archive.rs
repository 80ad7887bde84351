#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let magic = [2_125_656_924u32, 5_656_924][bytes.len() % 2].to_le_bytes();
    let file = [&magic, bytes.get(4..).unwrap_or_default()].concat();
    wmta_fuzz::read(&file, &ReadOptions::new().part(1));
});
