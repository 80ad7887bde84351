#![no_main]

use wmta::reports::{Folder, Record};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(record) = Record::from_json(&String::from_utf8_lossy(bytes)) {
        let folder = tempfile::tempdir().unwrap();
        let _ = Folder::open(folder.path()).unwrap().save(&record);
    }
});
