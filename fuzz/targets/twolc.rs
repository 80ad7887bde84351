#![no_main]

use wmta::Machine;
use wmta::formats::{Format, SemiringName};
use wmta::runtime::{ApplyOptions, Lookup, Rules, ScriptOptions, Style};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut options, context) = (ScriptOptions::default(), &mut wmta_fuzz::context());
    options.resolve = bytes.len().is_multiple_of(2);
    let Ok(rules) = Rules::read(&mut &bytes[..], "rules", &options, context) else { return };
    let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let _ = rules.test(&String::from_utf8_lossy(last_line), context).map(|test| test.to_string());
    let lexicon =
        Machine::compile("[a | b | x:0 | ?]^{0,2}", SemiringName::Tropical, context).unwrap();
    let _ = rules.analyser(&lexicon, options.resolve, context);
    let mut archive = Vec::new();
    if rules.write(Format::Hfst, &mut archive, context).is_ok() {
        let _ = Rules::read(&mut &archive[..], "copy", &options, context);
    }
    let tracing = ApplyOptions::default().inputs(vec![1]).trace(true);
    if let Ok(listing) = Lookup::of_rules(Some(&lexicon), &rules, false, &tracing, context)
        .and_then(|it| it.apply(&["ab"], context))
    {
        listing.write_outputs("ab", Style::Plain, &mut Vec::new()).unwrap();
    }
});
