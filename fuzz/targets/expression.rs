#![no_main]

use wmta::expression::compile;
use wmta::semiring::{Natural, Tropical};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = String::from_utf8_lossy(bytes);
    let _ = compile::<Natural>(&source, wmta_fuzz::limits());
    if let Ok(machine) = compile::<Tropical>(&source, wmta_fuzz::limits()) {
        wmta_fuzz::exercise(&machine);
    }
});
