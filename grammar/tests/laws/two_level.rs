//! Two-level rules against their definition, and the language of their files.

use std::collections::BTreeMap;

use wmta_algorithms::join::{Join, Search};
use wmta_algorithms::search::tuples_up_to;
use wmta_algorithms::two_level::{RuleSet, compose_intersect};
use wmta_core::formats::{self, Archives, Format, ReadOptions};
use wmta_core::semiring::{Natural, Tropical};
use wmta_core::{Limits, Setting, Wmta};
use wmta_grammar::expression::compile;
use wmta_grammar::{Options, twolc};
use wmta_testing::{check, check_nontrivial};

use crate::random::two_level::{TwoLevel, on_tape, typed, with_flags};
use crate::{Ran, listed, read};

fn rules(text: &str) -> RuleSet {
    twolc::compile(text, &Options::new()).unwrap_or_else(|error| panic!("{error}")).0
}

fn accepts(rules: &RuleSet, pairs: &str) -> bool {
    rules.test(pairs).unwrap().rejections.is_empty()
}

/// Whether it accepts some strings and rejects others.
fn means_its_definition<const K: usize>(grammar: &TwoLevel<K>) -> bool {
    let (text, strings) = (grammar.text(), TwoLevel::<K>::strings(3));
    let rules = rules(&text);
    let accepted = strings.iter().filter(|string| {
        assert_eq!(
            accepts(&rules, &typed(string)),
            grammar.accepts(string),
            "{} under\n{text}",
            typed(string)
        );
        accepts(&rules, &typed(string))
    });
    (1..strings.len()).contains(&accepted.count())
}

#[test]
fn rules_accept_the_pair_strings_of_their_definition() {
    check_nontrivial(300, |grammar: TwoLevel<2>| means_its_definition(&grammar));
}

#[test]
fn rules_on_three_tapes_accept_the_strings_of_their_definition() {
    check_nontrivial(300, |grammar: TwoLevel<3>| means_its_definition(&grammar));
}

/// With at most two symbols on each tape.
fn counts(machine: &Wmta<Natural>) -> BTreeMap<Vec<String>, Natural> {
    let tuples = tuples_up_to(machine, 2, Limits::default()).unwrap().into_iter();
    tuples
        .map(|it| (it.strings().iter().map(|string| string.concat()).collect(), it.weight()))
        .collect()
}

/// A tuple has a path for each entry and each string of pairs, however the lexicon's ε-arcs and the insertions interleave.
#[test]
fn a_lexicon_under_rules_counts_each_alignment_once_by_every_route() {
    let entries = [("p", "a", 1), ("q", "ab", 2), ("r", "zb", 1), ("s", "", 3), ("s", "aa", 1)];
    let source = "p:0 0:a | [0:a q:0 0:b]::2 | r:z 0:b | [s:0]::3 | 0:a 0:a s:0";
    let (lexicon, limits) =
        (compile::<Natural>(source, Limits::default()).unwrap(), Limits::default());
    check_nontrivial(60, |grammar: TwoLevel<2>| {
        let (rules, mut expected) = (rules(&grammar.text()), BTreeMap::new());
        for string in TwoLevel::<2>::strings(4).iter().filter(|it| on_tape(it, 1).len() <= 2) {
            for &(upper, lexical, count) in
                entries.iter().filter(|it| it.1 == on_tape(string, 0) && grammar.accepts(string))
            {
                let sum = expected
                    .entry(vec![upper.into(), lexical.into(), on_tape(string, 1)])
                    .or_insert(Natural::new(0));
                *sum = *sum + Natural::new(count);
            }
        }
        let join = Join::new(&"u l, l s".parse().unwrap(), &[&lexicon, &rules.feasible().unwrap()])
            .unwrap();
        let pairwise = twolc::intersected(&rules, limits).unwrap();
        assert_eq!(counts(&compose_intersect(&lexicon, &rules, true, limits).unwrap()), expected);
        assert_eq!(
            counts(&compose_intersect(&lexicon, &pairwise, true, limits).unwrap()),
            expected
        );
        assert_eq!(
            counts(&join.under_rules(1, &rules).unwrap().build().unwrap().exact().unwrap()),
            expected
        );
        !expected.is_empty()
    });
}

#[test]
fn every_search_of_a_join_with_lazy_rules_answers_as_with_their_whole_intersection() {
    let limits = Limits::default();
    let words = compile::<Tropical>("[a::1 | b::2 | c::4 | z::8]^{0,3}", limits).unwrap();
    let patterns = [
        ("l, l s -> l", "s"),
        ("l, l s -> s", "l"),
        ("s, l s, l s -> l s", "s"),
        ("l, l s, s t -> l s", "t"),
    ];
    check(25, |grammar: TwoLevel<2>| {
        let rules = rules(&grammar.text());
        let (whole, feasible) =
            (twolc::machine(&rules, limits).unwrap(), rules.feasible().unwrap());
        for (pattern, given) in patterns {
            let count = pattern.matches(',').count();
            let join = |operand: &Wmta<Tropical>| {
                Join::new(&pattern.parse().unwrap(), &[vec![&words], vec![operand; count]].concat())
                    .unwrap()
            };
            let lazy =
                (1..=count).fold(join(&feasible), |join, at| join.under_rules(at, &rules).unwrap());
            for (search, text) in
                [Search::Auto, Search::BestFirst, Search::Trellis, Search::Factors]
                    .into_iter()
                    .zip(["bc", "a", "cz", "b"].into_iter().cycle())
            {
                let weights = |join: Join<Tropical>| {
                    let best = join.given_text(given, text).unwrap().best(3);
                    best.map(|best| Vec::from_iter(best.iter().map(|it| it.weight()))).ok()
                };
                // An operator that is asked for may not suit the query, and a cycle may have no verdict.
                if let Some((lazy, whole)) =
                    weights(lazy.clone().search(search)).zip(weights(join(&whole)))
                {
                    assert_eq!(lazy, whole, "{pattern} by {search:?} under\n{}", grammar.text());
                } else {
                    assert!(search != Search::Auto || count > 1);
                }
            }
        }
    });
}

#[test]
fn compiled_rules_come_back_from_an_archive() {
    check(40, |(grammar, is_far): (TwoLevel<2>, bool)| {
        let (rules, mut bytes) = (rules(&grammar.text()), Vec::new());
        let machines = twolc::to_machines::<Tropical>(&rules).unwrap();
        let parts = Vec::from_iter(machines.iter().map(|(name, it)| (&**name, it)));
        formats::write_parts(&parts, if is_far { Format::Far } else { Format::Hfst }, &mut bytes)
            .unwrap();
        let parts = formats::read_parts(&mut &bytes[..], &ReadOptions::new(), Archives::All)
            .unwrap()
            .into_iter();
        let machines = Vec::from_iter(
            parts.map(|(key, it)| (key, it.machine.into_typed::<Tropical>().unwrap())),
        );
        let read = twolc::of_machines(
            &Vec::from_iter(machines.iter().map(|(key, it)| (&**key, it))),
            Limits::default(),
        )
        .unwrap();
        for string in TwoLevel::<2>::strings(3) {
            assert_eq!(
                accepts(&read, &typed(&string)),
                accepts(&rules, &typed(&string)),
                "{}",
                typed(&string)
            );
        }
    });
}

fn with(options: Options, lexicon: &str, source: &str) -> Ran {
    let compiled = twolc::compile(source, &options);
    let notes = compiled
        .iter()
        .flat_map(|it| &it.1)
        .map(|note| note.worded(Setting::to_string) + "\n")
        .collect();
    let lexicon = with_flags(lexicon);
    let analyser =
        compiled.and_then(|(rules, _)| twolc::analyser(&lexicon, &rules, false, Limits::default()));
    Ran { result: analyser.map(|machine| listed(&machine)), notes }
}

fn under(lexicon: &str, rules: &str) -> Ran {
    with(Options::new(), lexicon, &format!("Alphabet a b c ;\n{rules}"))
}

#[test]
fn variables_are_matched_mixed_or_free() {
    let rule = |choice| {
        under(
            "{aa} | {ab} | {ba} | {bb}",
            &format!("Rules \"r\" X:c <=> _ Y ; where X in (a b) Y in S {choice} ;")
                .replace("Rules", "Sets S = a b ; Rules"),
        )
    };
    rule("matched").gives("aa:ca ab:ab ba:ba bb:cb");
    rule("mixed").gives("aa:aa ab:cb ba:ca bb:bb");
    rule("freely").gives("aa:ca ab:cb ba:ca bb:cb");
    under(
        "{abc} | {bac}",
        "Rules \"r\" X:0 <=> _ Y Z ; where X in (a b) Y in (b a) matched and Z in (c) ;",
    )
    .gives("abc:bc bac:ac");
    under("a", "Rules \"r\" X:Y => _ ; where X in (a b) Y in (c) matched ;").fails(&[
        "line 2",
        "equally many",
        "^",
    ]);
}

#[test]
fn the_edge_is_seen_and_nothing_is_inserted_beyond_it() {
    under("{aba}", "Rules \"r\" a:0 <=> _ .#. ;").gives("aba:ab");
    under("{a#a}", "Rules \"r\" a:b <=> _ # ;").gives("a#a:b#b");
    under("{a#a}", "Rules \"r\" a:b <=> _ %# ;").gives("a#a:b#a");
    under("a", "Rules \"r\" 0:b => .#. _ ;").gives("a:a a:ba");
    under("{ab}", "Rules \"r\" #:0 <=> _ b ;").notes(&["`#` matches nothing", "says nothing"]);
}

#[test]
fn unknown_symbols_stay_flags_pass_and_diacritics_are_ignored_unless_mentioned() {
    let rule = "Rules \"r\" a:c <=> _ b ;";
    under("a z b | z a b", rule).gives("azb:azb zab:zcb");
    under("a \"@P.F.V@\" b \"@R.F.V@\" | a \"@R.F.W@\"", rule).gives("ab:cb");
    under("a \"@P.F.V@\" b", &format!("Alphabet %@P.F.V%@ ; {rule}")).gives("ab:ab");
    under("a ' b", &format!("Diacritics ' ; {rule} \"s\" b:a <=> ' _ ;")).gives("a'b:aa");
    under("a ' b", &format!("Diacritics ' ; {rule}")).gives("a'b:cb");
    under("d | a", "Rules \"r\" a:d => _ ;").gives("a:a a:d");
    let any = compile::<Tropical>("a ?", Limits::default()).unwrap();
    let forms =
        twolc::analyser(&any, &rules(&format!("Alphabet a b ; {rule}")), false, Limits::default())
            .unwrap();
    let closed = formats::expand_unknown_symbols(&forms, ["z"], Limits::default()).unwrap();
    assert_eq!(listed(&closed), "aa:aa ab:cb az:az");
}

#[test]
fn a_conflict_is_told_with_both_names_and_a_shortest_example() {
    let source = "Alphabet a b c ; Rules\n\"general\" a:b <=> c _ ;\n\"specific\" a:c <=> b c _ ;";
    let words = ["line 3", "\"general\" and \"specific\" demand a:b and a:c in `.#. b c _ .#.`"];
    with(Options::new(), "{ca} | {bca}", source)
        .gives("ca:cb")
        .notes(&[words[0], words[1], "no word", "resolve"]);
    with(Options::new().resolve(true), "{ca} | {bca}", source)
        .gives("bca:bcc ca:cb")
        .notes(&[words[1], "\"general\" gives way"]);
    under("{ba} | {ca} | {aa}", "Rules \"one\" a:b <=> b _ ; \"two\" a:b <=> c _ ;")
        .gives("aa:aa ba:bb ca:cb")
        .notes(&["\"one\" and \"two\" both restrict a:b", "`.#. b _ .#.`"]);
    let many = format!(
        "Alphabet a ; Rules {}",
        String::from_iter((1..7).map(|it| format!("\"{it}\" a:b => c^{it} _ ;")))
    );
    with(Options::new(), "a", &many).notes(&["3 more pairs of rules", "conflicts"]);
    assert_eq!(with(Options::new().conflicts(true), "a", &many).notes.lines().count(), 5);
}

#[test]
fn mistakes_have_a_line_and_a_caret() {
    for (source, words) in [
        ("Rules\n\"r\" a:b <=> _ c", "expected `;`"),
        ("Rules\n\"r a:b <=> _ c ;", "not closed"),
        ("Rules\n\"r\" a:b <=> c ;", "expected `_`"),
        ("Rules\na:b <=> _ c ;", "name in quotes"),
        ("Rules\n\"r\" a:b -> _ c ;", "one of the arrows"),
        ("Rules\n\"r\" a:b ==> _ c ;", "double arrows"),
        ("Rules\n\"r\" a:b c => _ ;", "more than single pairs"),
        ("Rules\n\"r\" a:b => _ d: ;", "no pair has `d` on the lexical side"),
        ("Rules\n\"r\" a:b:c => _ ;", "two sides"),
        ("Rules\n\"r\" a:b => _ c^x ;", "expected a power"),
        ("Sets\nS = a + ; Rules", "write %+"),
        ("Alphabet\nd: ; Rules", "whole pairs"),
        ("Alphabet\nd %\n; Rules", "blank trimmed"),
        ("Definitions D = a ; Rules\n\"r\" a:b => _ D: ;", "no side of a pair"),
        (&format!("Rules\n\"r\" a:b => _ {} ;", "[".repeat(10_000)), "nest more than"),
        (&format!("Rules\n\"r\" a:b => _ a{} ;", "*".repeat(10_000)), "nest more than"),
        (
            "Sets S = a b c d e f g h i j k ; Rules\n\"r\" a:b => _ ; where A in S B in S C in S D in S ;",
            "at most 10000 cases",
        ),
    ] {
        under("a", source).fails(&["line 3", words, "^"]);
    }
    let on_tapes = |rule: &str| {
        with(Options::new(), "a", &format!("Tapes x y z ; Alphabet <x=a z=a> ; Rules \"r\" {rule}"))
    };
    on_tapes("a => _ ;").fails(&["say which is meant"]);
    on_tapes("<x=a x=a> => _ ;").fails(&["each tape once"]);
    on_tapes(".#. x[a] .#. ;").gives("").notes(&["rejects every word"]);
    on_tapes("<w=a> => _ ;").fails(&["one of the tapes x, y, z"]);
    on_tapes("<x=a> => y[a] _ ;").fails(&["no column has `a` on the tape `y`"]);
}

#[test]
fn an_insertion_that_defeats_itself_gets_a_note() {
    under("a | b", "Rules \"r\" 0:c <=> a _ ;")
        .gives("b:b")
        .notes(&["say what stands on both sides"]);
    under("{ab}", "Rules \"r\" 0:c <=> a _ b ;").gives("ab:acb").notes(&[]);
}

#[test]
fn what_a_column_does_not_mention_is_free_also_where_it_is_demanded() {
    let source = "Tapes x y s ; Alphabet <x=a s=a> <x=a s=b> <x=a y=c s=c> ; Rules \"r\" <x=a s=b> <= .#. _ ;";
    with(Options::new(), "a", source).gives("a::b");
}

#[test]
fn a_test_of_pairs_names_each_rule_and_its_place() {
    let rules =
        rules("Alphabet a p %{N%}:n %0 ; Rules \"place\" %{N%}:m <=> _ p ; \"end\" a /<= _ .#. ;");
    let told = |pairs| {
        rules.test(pairs).map(|test| test.to_string()).unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(
        told("a {N}:n p a"),
        "\"place\" rejects at pair 3: a {N}:n [p] a\n\"end\" rejects at the end: a {N}:n p a [.#.]\n"
    );
    assert_eq!(told("a%{N%}:npa"), told("a {N}:n p a"));
    assert_eq!(told("z{N}:m@P.F.V@p%0"), "");
    assert_eq!(told("a:p p"), "the alphabet lacks pair 1: [a:p] p\n");
    assert!(told("a: p").contains("both sides") && told("a:a:a").contains("2 tapes"));
}

#[test]
fn a_script_takes_rules_as_a_machine() {
    let rules = "Tapes x y s ; Alphabet <x=a s=a> <y=b s=b> ; Rules \"words\" s[ a b ] ;";
    read(&[("main.foma", "regex keep(@\"r.twol\", 3, 1) ;"), ("r.twol", rules)], Options::new())
        .gives("ab:a");
    read(&[("main.foma", "regex @\"r.twol\" ;"), ("r.twol", "Rules\n\"r\"")], Options::new())
        .fails(&["r.twol", "line 2"]);
}
