#![no_main]

use wmta::Machine;
use wmta::formats::SemiringName;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let semirings = [SemiringName::Tropical, SemiringName::Natural, SemiringName::Log];
    let semiring = semirings[bytes.len() % semirings.len()];
    let source = String::from_utf8_lossy(bytes);
    if let Ok(machine) = Machine::compile(&source, semiring, &mut wmta_fuzz::context()) {
        wmta_fuzz::exercise(&machine);
    }
});
