#![no_main]

use wmta::Operation;
use wmta::runtime::{BestOptions, Operand, Scores, TotalOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let context = &mut wmta_fuzz::context();
    for name in ["tokens.txt", "vocab.json"] {
        let _ = Scores::read_symbols(&mut &bytes[..], name.as_ref(), None);
    }
    let Ok(scores) = Scores::read(&mut &bytes[..], "input", None, 1.0, context) else { return };
    // A matrix without frames may claim any number of columns.
    if scores.matrix().columns() <= bytes.len() {
        let in_beam = BestOptions::default().count(2).beam(Some(3.0));
        for operation in [Operation::Best(in_beam), Operation::Gradients(TotalOptions::default())] {
            let _ = operation.run_on(&[Operand::Scores(scores.clone())], context);
        }
    }
});
