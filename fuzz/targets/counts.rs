#![no_main]

use wmta::Wmta;
use wmta::learn::{Counts, Trainer};
use wmta::semiring::Real;

const MACHINE: &str = "# wmta tapes=2 semiring=real\n0 0 a a 0.25\n0 0 a b 0.25\n0 0.5";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With a right checksum, the fuzzer gets at what lies behind it.
    let mut file = bytes[..bytes.len().saturating_sub(4)].to_vec();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    let Ok(mut counts) = Counts::from_bytes(&file) else { return };
    assert_eq!(counts.to_bytes(), file);
    let _ = counts.merge(&counts.clone());
    let mut trainer = Trainer::new(&MACHINE.parse::<Wmta<Real>>().unwrap(), &[0, 1]).unwrap();
    trainer.add(&["aa", "ab"], 1.0).unwrap();
    if trainer.update(&counts).is_ok() {
        trainer.model().unwrap();
        let _ = trainer.round();
    }
});
