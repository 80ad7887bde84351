#![no_main]

use wmta::formats::{TableOptions, read_table};
use wmta::semiring::Real;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = TableOptions::new().weighted(bytes.len() % 2 == 0).verbatim(bytes.len() % 7 == 0);
    let options = options
        .string_file(bytes.len() % 3 == 0)
        .header(bytes.len() % 5 == 0)
        .multichar_symbols(["ab"]);
    if let Ok(loaded) = read_table::<Real>(bytes, &options) {
        wmta_fuzz::exercise(&loaded.machine);
    }
});
