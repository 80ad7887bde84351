#![no_main]

use wmta::formats::TableOptions;
use wmta::runtime::{NgramOptions, Texts};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = wmta_core::formats::read_renaming(&mut &*bytes, None);
    let (table, context) = (TableOptions::new().weighted(true), &mut wmta_fuzz::context());
    let table = bytes.len().is_multiple_of(2).then_some(&table);
    let Ok(texts) = Texts::read(&mut &*bytes, "input", table, None, context) else { return };
    texts.estimate(&NgramOptions::default(), None, context).iter().for_each(wmta_fuzz::exercise);
});
