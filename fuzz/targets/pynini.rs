#![no_main]

use wmta_pynini::{ArcType, Fst, Generated, Stored, TokenType};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names = |name: &str| name.parse().ok();
    for token_type in [TokenType::Byte, TokenType::Utf8, TokenType::Symbols(&names)] {
        let mut generated = Generated::default();
        if let Ok(labels) = generated.labels(&String::from_utf8_lossy(bytes), token_type) {
            let _ = Fst::accep(&labels, 0.0, ArcType::Standard).string();
        }
        if let Ok(rows) = generated.read_rows(&mut &*bytes, [token_type; 2]) {
            let _ = Fst::string_map(rows, ArcType::Standard);
        }
    }
    if let Ok(parts) = Stored::read(bytes, true) {
        let _ = Stored::write(&parts, true, &mut Vec::new());
    }
});
