#![no_main]

use wmta::Result;
use wmta::edit_distance::Costs;
use wmta::formats::ReadOptions;
use wmta::runtime::{Comparison, ItemSource, Items, LibsvmLabels};

/// Compares items, with a file of costs and one of labels.
fn compare(items: &[u8], mut costs: &[u8], mut labels: &[u8]) -> Result<()> {
    let context = &mut wmta_fuzz::context();
    let source = ItemSource::Lines(Box::new(items), "items".into());
    let items = Items::read(source, None, &[], &ReadOptions::new(), context)?;
    if let Ok(labels) = LibsvmLabels::read(&mut labels, items.rows().len()) {
        let kernel = Comparison::kernel(&items, 2, true, context)?;
        kernel.for_each_row(&mut |row, values| {
            assert!(labels.line(row, values).is_some());
            Ok(())
        })?;
    }
    let swapping = Costs::new().with_transpositions(1.0)?;
    let costs = items.read_costs(&mut costs, "costs", None, swapping, context)?;
    let distances = Comparison::edit_distance(&items, costs, context)?;
    distances.align(0, items.rows().len() / 2)?;
    distances.for_each_row(&mut |_, _| Ok(()))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut files = bytes.splitn(3, |&byte| byte == b'|');
    let [items, costs, labels] = [(); 3].map(|()| files.next().unwrap_or_default());
    let _ = compare(items, costs, labels);
});
