#![no_main]

use wmta::Machine;
use wmta::formats::{Format, ReadOptions};
use wmta::runtime::Texts;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (file, context) = ([b"\\data\\\n", bytes].concat(), &mut wmta_fuzz::context());
    let Ok(model) = Machine::read(&mut &file[..], "input", &ReadOptions::new(), context) else {
        return;
    };
    let (texts, mut copy) = (Texts::of_rows(vec![(vec!["a b a zz".into()], 1.0)]), Vec::new());
    let cost = texts.perplexity(&model, &[], context).unwrap().cost;
    if model.write(Format::Arpa, &mut copy, context).is_ok() {
        let back = Machine::read(&mut &copy[..], "copy", &ReadOptions::new(), context).unwrap();
        let other = texts.perplexity(&back, &[], context).unwrap().cost;
        assert!((cost - other).abs() < 1e-6 * sum_of_sizes(&model), "{cost} became {other}");
    }
    let _ = model.prune_ngrams(0.01, context);
    wmta_fuzz::exercise(&model);
});

/// The sum of the sizes of all costs, which bounds what single precision can lose on a few of them.
fn sum_of_sizes(model: &Machine) -> f64 {
    let typed = model.typed::<wmta::semiring::Tropical>().unwrap();
    let weights =
        typed.arc_list().weights().iter().copied().chain(typed.final_states().map(|it| it.1));
    weights.map(|it| it.value().abs()).sum::<f64>() + 1.0
}
