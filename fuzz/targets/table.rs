#![no_main]

use wmta::Machine;
use wmta::formats::{SemiringName, TableOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let every = |period: usize| bytes.len().is_multiple_of(period);
    let options = TableOptions::new().weighted(every(2)).string_file(every(3)).header(every(5));
    let options = options.verbatim(every(7)).multichar_symbols(["ab"]);
    let context = &mut wmta_fuzz::context();
    let read = Machine::read_table(&mut &*bytes, "input", SemiringName::Real, &options, context);
    read.iter().for_each(wmta_fuzz::exercise);
});
