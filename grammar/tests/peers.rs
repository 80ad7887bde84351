//! Random rules and expressions against foma, which must be installed: `just compare`.

#[allow(dead_code)]
mod random;

use std::collections::BTreeSet;
use std::fs::File;
use std::process::Command;

use quickcheck::{Arbitrary, Gen};
use random::{Rules, Strings, pick, words};
use wmta_algorithms::search::tuples_up_to;
use wmta_algorithms::transduce::Transducer;
use wmta_core::formats::{ReadOptions, read_as};
use wmta_core::semiring::Tropical;
use wmta_core::{Limits, Wmta};
use wmta_grammar::{Dialect, Grammar, Options};

/// An expression as wmta and as foma compile it, unless foma crashes.
fn by_both(text: &str) -> Option<[Transducer<Tropical>; 2]> {
    let (folder, statement) = (tempfile::tempdir().unwrap(), format!("regex {text} ;"));
    let mut grammar = Grammar::new::<Tropical>(Options::new().dialect(Dialect::Foma));
    grammar.run(&statement).unwrap();
    let ours = grammar.machine().expect(text);
    Command::new("foma")
        .args(["-e", &statement, "-e", "save stack saved", "-s"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let theirs =
        read_as(File::open(folder.path().join("saved")).ok()?, &ReadOptions::new()).ok()?.machine;
    Some(
        [ours, theirs]
            .map(|it: Wmta<Tropical>| Transducer::new(&it, &[0], &[it.tapes() - 1]).unwrap()),
    )
}

/// Those of up to so many symbols, over the symbols of the rules and z.
fn outputs(transducer: &Transducer<Tropical>, word: &str, length: usize) -> BTreeSet<String> {
    let outputs = transducer.apply_text(&[word]).unwrap();
    let closed = wmta_core::formats::expand_unknown_symbols(
        &outputs,
        ["a", "b", "c", "x", "y", "z"],
        Limits::default(),
    )
    .unwrap();
    tuples_up_to(&closed, length, Limits::default())
        .unwrap()
        .iter()
        .map(|tuple| tuple.strings()[0].concat())
        .collect()
}

/// On every short word, in the outputs of up to so many symbols.
fn assert_all_agree(texts: Vec<String>, length: usize) {
    let mut compared = 0;
    for (text, [ours, theirs]) in texts.iter().filter_map(|text| Some((text, by_both(text)?))) {
        for word in words(3) {
            assert_eq!(
                outputs(&ours, &word, length),
                outputs(&theirs, &word, length),
                "{text} on `{word}`"
            );
        }
        compared += 1;
    }
    assert!(compared * 10 > texts.len() * 9, "foma compiled only {compared}");
}

/// foma 0.10 crashes on `[..] -> 0`. It loses outputs where one way to rewrite begins another, as in
/// `a b (->) a` and `[..] -> x | x a`, and it misreads lower contexts that stand next to markup.
fn is_sound_in_foma(rules: &Rules) -> bool {
    let mappings = || rules.groups.iter().flat_map(|group| &group.mappings);
    let is_one_symbol =
        |strings: &Strings| strings.0.iter().all(|string| ["x", "c"].contains(string));
    mappings().all(|mapping| {
        is_one_symbol(&mapping.replacement)
            || mapping.target.is_some() && mapping.replacement.0 == [""]
    }) && (mappings().all(|mapping| mapping.after.is_none())
        || mappings().count() == 1
            && rules.groups[0].separator == "||"
            && mappings().all(|it| it.target.is_some()))
}

#[test]
#[ignore = "needs foma"]
fn random_rules_give_what_foma_s_do() {
    let mut random = Gen::from_size_and_seed(10, 15);
    let all = std::iter::repeat_with(|| Rules::arbitrary(&mut random)).filter(is_sound_in_foma);
    assert_all_agree(all.take(3000).map(|rules| rules.text(false)).collect(), 7);
}

/// Two forms are left out, which foma gets wrong: `.#.` and `?` in different contexts of a
/// restriction, and `\a:a .o. a:\a`, in which it forgets that the two may be equal.
fn language(random: &mut Gen, depth: usize) -> String {
    if depth == 0 {
        return pick(random, &["a", "a", "b", "c", "?", "0", "{ab}", "\\a"]).into();
    }
    let forms = [
        "A B",
        "A | B",
        "A & B",
        "A - B",
        "A*",
        "A+",
        "(A)",
        "~A",
        "$A",
        "A^{1,2}",
        "A^>1",
        "A^<3",
        "A.r",
        "A / b",
        "A <> B",
        "T.u",
        "T.l",
        "$.[a A]",
        "$?[a A]",
        "[a A] => B _",
        "[A b] => _ B , c _",
    ];
    filled(random, &forms, depth)
}

fn relation(random: &mut Gen, depth: usize) -> String {
    let forms = [
        "A .x. B",
        "A:B",
        "T U",
        "T | U",
        "T*",
        "T.i",
        "T .o. A",
        "A .o. T",
        "T .P. U",
        "T .p. U",
        "T .O. A",
        "T.r",
        "[a A] -> B",
        "[A b] (->) x || a A _",
        "[a A] @-> B // B _",
        "B <- [a A]",
        "[a A] <-> b || _ B",
        "[. A .] -> x || B _",
    ];
    filled(random, &forms[..if depth == 0 { 2 } else { forms.len() }], depth)
}

fn filled(random: &mut Gen, forms: &[&str], depth: usize) -> String {
    let form = pick(random, forms).replace(".P.", ".1.").replace(".O.", ".2.");
    let part = |character| match character {
        'A' | 'B' => format!("[ {} ]", language(random, depth.saturating_sub(1))),
        'T' | 'U' => format!("[ {} ]", relation(random, depth.saturating_sub(1))),
        _ => character.into(),
    };
    form.chars().map(part).collect::<String>().replace(".1.", ".P.").replace(".2.", ".O.")
}

#[test]
#[ignore = "needs foma"]
fn random_expressions_give_what_foma_s_do() {
    let mut random = Gen::from_size_and_seed(10, 16);
    let texts: Vec<String> =
        (0..2000).map(|at| [language, relation][at % 2](&mut random, 1 + at / 2 % 2)).collect();
    assert_all_agree(texts, 3);
}
