#![no_main]

use wmta::formats::{Labels, ReadOptions, SemiringName};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let new = ReadOptions::new;
    let options = [
        new(),
        new().part(2).semiring(SemiringName::Log),
        new().tapes(3).labels(Labels::Ids),
        new().encoding("latin1"),
        new().encoding("shift_jis").labels(Labels::Utf8),
    ];
    wmta_fuzz::read(bytes, &options[bytes.len() % options.len()]);
});
