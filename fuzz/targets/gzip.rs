#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [&[0x1f, 0x8b], bytes.get(2..).unwrap_or_default()].concat();
    wmta_fuzz::read(&file, &ReadOptions::new());
    let _ = wmta::formats::read_symbols(&file[..]);
});
