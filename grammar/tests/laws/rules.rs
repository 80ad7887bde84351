use std::collections::BTreeMap;

use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Limits, Wmta};
use wmta_grammar::expression::compile;

use crate::random::{Rules, rewriter, words};
use crate::{check, foma, read, script};

fn outputs<W: Commutative>(rule: &Transducer<W>, word: &str) -> BTreeMap<String, W> {
    rule.best(&[word], usize::MAX)
        .unwrap()
        .iter()
        .map(|it| (it.strings()[0].concat(), it.weight()))
        .collect()
}

fn downwards<W: Commutative>(machine: Wmta<W>) -> Transducer<W> {
    Transducer::new(&machine, &[0], &[1]).unwrap()
}

/// So that the ways stay few enough to try.
fn short_words(rules: &Rules) -> Vec<String> {
    words(if rules.text(false).contains("[..]") { 2 } else { 3 })
}

#[test]
fn rules_give_what_their_definition_does_and_count_each_way_once() {
    check(300, |rules: Rules| {
        let plain = downwards(compile::<Tropical>(&rules.text(false), Limits::default()).unwrap());
        let weighted = downwards(compile::<Natural>(&rules.text(true), Limits::default()).unwrap());
        for word in short_words(&rules) {
            let Some(expected) = rewriter::outputs(&rules, &word) else { continue };
            assert!(
                outputs(&plain, &word).keys().eq(expected.keys()),
                "{} on `{word}`",
                rules.text(false)
            );
            let counts = outputs(&weighted, &word)
                .into_iter()
                .map(|(output, count)| (output, count.value()));
            assert_eq!(BTreeMap::from_iter(counts), expected, "{} on `{word}`", rules.text(true));
        }
    });
}

#[test]
fn costs_change_no_output_of_a_rule() {
    check(100, |rules: Rules| {
        let [plain, weighted] = [false, true]
            .map(|it| downwards(compile::<Tropical>(&rules.text(it), Limits::default()).unwrap()));
        for word in short_words(&rules) {
            assert!(outputs(&plain, &word).keys().eq(outputs(&weighted, &word).keys()));
        }
    });
}

#[test]
fn each_arrow_has_its_meaning() {
    for (word, rule, expected) in [
        ("aab", "a::1 (->) b::2 || _ a", "aab bab/3"),
        ("aba", "a b | b a @-> x", "xa"),
        ("aba", "a b | b a ->@ x", "ax"),
        ("aaa", "a a+ >@ x", "ax"),
        ("aa", "a+ (@->) x", "aa ax x"),
        ("ca", "a <- b || c _", "ca cb"),
        ("cb", "a <- b || c _", ""),
        ("ab", "a <-> c", "cb"),
        ("cb", "a <-> c", ""),
        ("ab", "[. a* .] -> x", "xxxbx"),
        ("ab", "a:c | b:d -> || _ .#.", "ad"),
        ("cad", "a -> b || c_d", "cbd"),
        ("bac", "a => b _ c", "bac"),
        ("baca", "a => b _ c , .#. _", ""),
    ] {
        script(&format!("regex [{{{word}}} .o. {rule}].l;"))
            .gives(expected)
            .notes(if expected.is_empty() { &["empty"] } else { &[] });
    }
    read(&[("main", "regex [{aba} .o. a b | b a ->@ x].l;")], foma())
        .gives("xa:xa")
        .notes(&["from the left"]);
    let parallel = "regex [{aa} .o. a @-> x , a a @-> y].l;";
    script(parallel).gives("y");
    read(&[("main", parallel)], foma()).gives("xx:xx y:y").notes(&["apart from the others"]);
    script("regex [{ab} .o. 0 -> x || a _ b .o. ~$[x x]].l;")
        .gives("ab axb")
        .notes(&["any number of times"]);
}

#[test]
fn a_mistake_in_a_rule_is_named() {
    for (rule, words) in [
        ("a -> b || c", "expected `_`"),
        ("a:c -> b", "takes one tape"),
        ("a -> b || c:d _", "a context takes one tape"),
        ("a -> [..]", "the side that the arrow leaves"),
        ("a .#. -> b", "belongs in the context"),
        ("a -> .#.", "belongs in the context"),
        ("a @-> b , b ->@ c", "all from the left"),
    ] {
        script(rule).fails(&[words, "^"]);
    }
}
