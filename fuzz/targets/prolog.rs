#![no_main]

use std::io::Write;

use wmta::runtime::{Script, ScriptOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let context = &mut wmta_fuzz::context();
    for kind in ["prolog", "spaced-text"] {
        let source = format!("read {kind} {}", file.path().display());
        let script = Script::compile(&source, &ScriptOptions::default(), context);
        script.and_then(|mut it| it.machine(context)).iter().for_each(wmta_fuzz::exercise);
    }
});
