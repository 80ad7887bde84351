#![no_main]

use wmta::expression::compile;
use wmta::grammar::{Dialect, Grammar, Options};
use wmta::semiring::{Natural, Tropical};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = String::from_utf8_lossy(bytes);
    let _ = compile::<Natural>(&source, wmta_fuzz::limits());
    if let Ok(machine) = compile::<Tropical>(&source, wmta_fuzz::limits()) {
        wmta_fuzz::exercise(&machine);
    }
    let options = Options::new().dialect(Dialect::Foma).allow_reads(false);
    let mut grammar = Grammar::new::<Tropical>(options.limits(wmta_fuzz::limits()));
    if grammar.run(&source).is_ok() {
        let _ = (grammar.stages::<Tropical>(), grammar.derivations::<Tropical>(0, "ab"));
    }
});
