#![no_main]

use wmta::formats::ReadOptions;

/// What precedes the tables, in the seed too.
const SETTINGS: &[u8] = b"HFST\0\x20\0\0version\x003.3\0type\0HFST_OLW\0name\0\0";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [SETTINGS, bytes.get(SETTINGS.len()..).unwrap_or_default()].concat();
    wmta_fuzz::read(&file, &ReadOptions::new().part(1));
});
