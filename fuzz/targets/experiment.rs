#![no_main]

use wmta::experiments::Experiment;

// An experiment is not run: its sizes are the user's to choose, and it may name files.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = String::from_utf8_lossy(bytes).parse::<Experiment>().map_err(|error| error.to_string());
});
