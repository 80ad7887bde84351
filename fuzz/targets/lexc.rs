#![no_main]

use wmta::grammar::{Dialect, Grammar, Options};
use wmta::semiring::Tropical;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for dialect in [Dialect::Wmta, Dialect::Foma, Dialect::Hfst] {
        let options =
            Options::new().dialect(dialect).allow_reads(false).limits(wmta_fuzz::limits());
        let mut grammar = Grammar::new::<Tropical>(options);
        let read = grammar.run_file(&String::from_utf8_lossy(bytes), "words.lexc".as_ref());
        if let Ok(machine) = read.and_then(|()| grammar.machine::<Tropical>()) {
            wmta_fuzz::exercise(&machine.into());
        }
    }
});
