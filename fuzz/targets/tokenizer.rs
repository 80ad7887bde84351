//! The first line has a tape's symbols, and the others are looked up on it.
#![no_main]

use wmta::formats::{SemiringName, TableOptions};
use wmta::runtime::{ApplyOptions, Lookup, Style, Weight};
use wmta::{Machine, Tokens};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, context) = (String::from_utf8_lossy(bytes), &mut wmta_fuzz::context());
    let Some((symbols, inputs)) = text.split_once('\n') else { return };
    let rows = symbols.split(',').map(|symbol| (vec![symbol.into()], Weight::Tropical(0.0)));
    let options = TableOptions::new().multichar_symbols(symbols.split(','));
    let tokens = [Tokens::Chars, Tokens::Words, Tokens::Bytes][bytes.len() % 3];
    let lookup = Machine::from_rows(rows.collect(), SemiringName::Tropical, &options, context)
        .and_then(|it| it.closure(context)?.with_tokens(&[tokens], context))
        .and_then(|it| Lookup::new(&it, &ApplyOptions::default(), context));
    let Ok(lookup) = lookup else { return };
    for input in inputs.lines() {
        if let Ok(outputs) = lookup.apply(&[input], context) {
            outputs.write_outputs(input, Style::Plain, &mut Vec::new()).unwrap();
        }
    }
});
