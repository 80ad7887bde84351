#![no_main]

use wmta::formats::ReadOptions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    wmta_fuzz::read(&[b"# wmta tapes=", bytes].concat(), &ReadOptions::new());
});
