#![no_main]

use wmta::experiments::Experiment;
use wmta::reports::Record;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let _ = text.parse::<Experiment>();
    let _ = Record::from_json(&text);
});
