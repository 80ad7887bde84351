#![no_main]

use wmta::grammar::{Dialect, Grammar, Options};
use wmta::semiring::Tropical;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dialect = [Dialect::Foma, Dialect::Hfst, Dialect::Wmta][bytes.len() % 3];
    let options = Options::new().dialect(dialect).allow_reads(false);
    let mut grammar = Grammar::new::<Tropical>(options.limits(wmta_fuzz::limits()));
    if grammar.run(&String::from_utf8_lossy(bytes)).is_ok() {
        let _ = grammar.derivations::<Tropical>(0, "ab");
        let machine = match bytes.len() % 2 {
            0 => grammar.stages::<Tropical>(),
            _ => grammar.machine(),
        };
        machine.into_iter().for_each(|machine| wmta_fuzz::exercise(&machine.into()));
    }
});
