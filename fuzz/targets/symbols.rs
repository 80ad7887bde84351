#![no_main]

use wmta::formats::{ReadOptions, read_symbols};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(table) = read_symbols(bytes) {
        wmta_fuzz::read(b"0 1 1 2\n1 2 0 7\n2", &ReadOptions::new().symbols(table));
    }
});
