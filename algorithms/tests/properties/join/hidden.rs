//! Joins with a hidden string. A bound that overestimated would lose a best tuple, so the search of the
//! factors is compared with one that has no such bound, and with the definition.

use wmta_algorithms::compose::Composer;
use wmta_algorithms::join::{Join, Search};
use wmta_algorithms::optimize::{determinize, optimize};
use wmta_core::internal::Budget;
use wmta_core::semiring::{Commutative, Log, Natural, Semiring, Tropical};
use wmta_core::{Limits, Tuple, Wmta};
use wmta_datasets::synthetic::relatives;
use wmta_grammar::expression::compile;
use wmta_testing::{Sketch, check_nontrivial, relation};

use super::searches::{SEARCHES, assert_best, searches_give};
use crate::fixtures::written;
use crate::special::{spelt_out, with_special_arcs};

const EDITS: &str = "[? | [?:? | ?:0 | 0:?]::1]*";

fn compiled<W: wmta_core::formats::FileWeight>(source: &str) -> Wmta<W> {
    compile(source, Limits::default()).unwrap()
}

/// `m, m x0, m x1 … -> m`.
fn hidden<W: Commutative>(
    host: Option<&Wmta<W>>,
    channel: &Wmta<W>,
    strings: &[Vec<&str>],
) -> Join<W> {
    let lists =
        host.map(|_| "m".into()).into_iter().chain((0..strings.len()).map(|at| format!("m x{at}")));
    let pattern = format!("{} -> m", Vec::from_iter(lists).join(", ")).parse().unwrap();
    let operands = Vec::from_iter(host.into_iter().chain(vec![channel; strings.len()]));
    let fix = |join: Join<W>, (string, at): (&Vec<&str>, usize)| {
        join.given(&format!("x{at}"), string.clone()).unwrap()
    };
    strings.iter().zip(0..).fold(Join::new(&pattern, &operands).unwrap(), fix)
}

fn assert_same_scores(found: &[Tuple<Tropical>], expected: &[Tuple<Tropical>]) {
    let score = |it: &Tuple<Tropical>| (it.weight().value(), it.strings()[0].len());
    assert!(found.iter().map(score).eq(expected.iter().map(score)), "{found:?} {expected:?}");
}

#[test]
fn the_bounds_of_factors_lose_no_best_string_and_no_shorter_one() {
    let channels =
        [EDITS, "[? | ?:?::1.5 | ?:0::0.75 | 0:?::2 | {ab}:{ba}::0.25 | c:a::0]*"].map(compiled);
    let in_quarters = |cost: Tropical| Tropical::new((4.0 * cost.value()).round() / 4.0);
    check_nontrivial(150, |(host, seed, choice): (Sketch<4, 12, 3>, u64, usize)| {
        let strings = relatives(&["a", "b", "c"], 1 + choice % 4, 4, 0.5, seed);
        let host = (choice / 4 % 2 == 0)
            .then(|| host.cyclic::<Tropical>(1).map_weights(in_quarters).unwrap());
        let join = hidden(host.as_ref(), &channels[choice / 8 % 2], &strings);
        let [plain, bounded] =
            [Search::BestFirst, Search::Factors].map(|it| join.clone().search(it));
        for count in [1, 4] {
            assert_same_scores(&bounded.best(count).unwrap(), &plain.best(count).unwrap());
        }
        assert_eq!(bounded.total().unwrap(), plain.total().unwrap());
        bounded.search_total().unwrap().work.cells > 0
    });
}

#[test]
fn a_median_is_found_where_a_match_is_a_gain() {
    let channel = compiled::<Tropical>("[?::-1 | [?:? | ?:0 | 0:?]::1.5]*");
    check_nontrivial(40, |(seed, choice): (u64, usize)| {
        let join =
            hidden(None, &channel, &relatives(&["a", "b", "c"], 2 + choice % 2, 7, 0.6, seed));
        let [swept, bounded] = [Search::Sweep, Search::Factors].map(|it| join.clone().search(it));
        let found = bounded.best(3).unwrap();
        assert_same_scores(&found, &swept.best(3).unwrap());
        found[0].weight().value() < 0.0
    });
}

#[test]
fn a_prefix_is_not_followed_if_its_words_lack_the_symbols_of_the_string() {
    let letters = Vec::from_iter("abcdefgh".split_inclusive(|_| true));
    let word = |number: usize| [512, 64, 8, 1].map(|place| letters[number / place % 8]).concat();
    let rows = (0..4096).map(word).chain(["wxyzq".into()]);
    let words =
        Wmta::from_tuples(1, rows.map(|it| Tuple::from_chars([it], Tropical::new(0.0)))).unwrap();
    let words = determinize(&words, Limits::default()).unwrap();
    let join =
        hidden(Some(&words), &compiled(EDITS), &[vec!["q", "z", "w", "x", "y", "z", "a", "w"]]);
    let searched = join.search(Search::Factors).search_best(1, false).unwrap();
    assert_eq!(searched.answer.0, [Tuple::from_chars(["wxyzq"], Tropical::new(4.0))]);
    assert!(searched.work.states < 30, "{:?}", searched.work);
}

#[test]
fn one_string_under_a_large_model_is_bounded_by_the_whole_model() {
    // Any word may follow any other, but is cheap only after one, which a merged state would hide.
    let (words, mut arcs) = (3000, String::new());
    for word in 1..=words {
        let (follower, cost) = (word * 7 % words + 1, if word % 2 == 0 { 0.1 } else { 6.0 });
        arcs += &format!(
            "0 {word} w{word} 8;{word} {follower} w{follower} {cost};{word} 0 <eps> 1;{word};"
        );
    }
    let (model, channel) = (written(1, &arcs), compiled("[?:?::1 | 0:?::9 | ?:0::20]*"));
    let join = hidden::<Tropical>(Some(&model), &channel, &[vec!["x"; 8]]);
    let [found, plain] = [Search::Factors, Search::BestFirst]
        .map(|it| join.clone().search(it).search_best(1, false).unwrap());
    assert!(found.answer.0[0].weight().approx_eq(plain.answer.0[0].weight()));
    assert!(found.work.cells >= 9 * 3000 && found.work.states < 30_000, "{:?}", found.work);
}

#[test]
fn where_weights_add_the_best_words_are_those_of_the_definition() {
    let channel =
        compiled::<Log>("[[a | b | c] | [[a | b | c]:[a | b | c | 0] | 0:[a | b | c]]::2]*");
    check_nontrivial(60, |(host, seed): (Sketch<4, 10, 3>, u64)| {
        let words = optimize(&host.acyclic::<Log>(1), Limits::default()).unwrap().machine;
        let join = hidden(Some(&words), &channel, &relatives(&["a", "b", "c"], 3, 2, 0.5, seed));
        let weighed = |strings: &Vec<Vec<String>>| {
            (
                strings.clone(),
                join.clone()
                    .given("m", &strings[0])
                    .unwrap()
                    .search(Search::BestFirst)
                    .total()
                    .unwrap(),
            )
        };
        searches_give(&join, &relation(&words).keys().map(weighed).collect())
    });
}

#[test]
fn in_every_search_special_arcs_are_the_ordinary_arcs_that_they_stand_for() {
    let composer = Composer::new().sigma("c").rho("d").phi("e");
    let channel = "0 0 a x;0 0 a y 2;0 0 b y;0 0 x x 3;0 0 <eps> x 2;0";
    fn holds<W: Commutative>(
        machines: [Wmta<W>; 3],
        strings: &[Vec<&str>],
        composer: &Composer,
    ) -> bool {
        let [special, plain, channel] = &machines;
        let expected =
            relation(&hidden(Some(plain), channel, strings).build().unwrap().exact().unwrap());
        let join = hidden(Some(special), channel, strings).special_symbols(composer).unwrap();
        for search in SEARCHES {
            assert_best(&join.clone().search(search).best(3).unwrap(), &expected, 3);
        }
        assert!(join.total().unwrap().approx_eq(expected.total()));
        !expected.is_empty()
    }
    check_nontrivial(150, |(sketch, seed): (Sketch<4, 12, 5>, u64)| {
        let (special, strings) =
            (with_special_arcs(&sketch, 1), relatives(&["x", "y"], 2, 3, 0.3, seed));
        let counting: [Wmta<Natural>; 3] =
            [special.clone(), spelt_out(&special), written(2, channel)];
        let cost = |count: Natural| Tropical::new(-(count.value() as f64).ln());
        let is_finite = counting[..2]
            .iter()
            .all(|it| it.filter_arcs(|arc| arc.is_epsilon()).unwrap().is_acyclic());
        is_finite
            && holds(
                counting.each_ref().map(|it| it.map_weights(cost).unwrap()),
                &strings,
                &composer,
            )
            && holds(counting, &strings, &composer)
    });
}

#[test]
fn the_work_for_a_median_grows_slowly_with_the_strings_and_the_answers() {
    let letters = Vec::from_iter("abcdefghijklmnopqrstuvwxyz".split_inclusive(|_| true));
    for (strings, length, count) in [(3, 18, 1), (5, 18, 1), (11, 18, 1), (5, 18, 10), (5, 54, 1)] {
        let join = hidden::<Tropical>(
            None,
            &compiled(EDITS),
            &relatives(&letters, strings, length, 0.2, 1),
        );
        let work = join.search_best(count, false).unwrap().work;
        assert!(
            work.states < 15 * (strings * length) as u64,
            "{strings} {length} {count}: {work:?}"
        );
    }
}

#[test]
fn symbols_that_no_string_has_cost_no_column() {
    let cells = |symbols: u32| {
        let letter = |number: u32| char::from_u32(0x4e00 + number % symbols).unwrap();
        let word = |at: u32| {
            Tuple::from_chars(
                [String::from_iter([at, at / 7, at / 3].map(letter))],
                Tropical::new(0.0),
            )
        };
        let words = Wmta::from_tuples(1, (0..6000).map(word)).unwrap();
        let join =
            hidden(Some(&words), &compiled(EDITS), &[vec!["一", "丁", "x"], vec!["一", "y"]]);
        join.search_best(2, false).unwrap().work.cells
    };
    assert!((1..=2 * cells(26)).contains(&cells(6000)));
}

#[test]
fn a_cycle_that_is_not_rational_gives_a_best_tuple_that_can_be_proved() {
    let edits = compiled::<Tropical>("[a | b | [a:b | b:a | [a | b]:0 | 0:[a | b]]::1]*");
    let (begins, ends) = (compiled("{ab} [a | b]*"), compiled("[a | b]* {ba}"));
    let triangle = Join::new(
        &"x y, y z, z x, x, z".parse().unwrap(),
        &[&edits, &edits, &edits, &begins, &ends],
    );
    assert_eq!(
        triangle.unwrap().best(1).unwrap(),
        [Tuple::from_chars(["aba"; 3], Tropical::new(0.0))]
    );
}

#[test]
fn an_allowance_does_not_raise_what_a_limit_on_states_leaves_for_columns() {
    let limits = Limits::default().max_states(1000).for_search().at_most_arcs(usize::MAX);
    assert_eq!(Budget::new(limits, 0, 8).arcs, 1 << 20);
}

#[test]
fn a_bound_follows_failure_arcs_however_many_and_on_whichever_tape() {
    fn best<W: wmta_core::formats::FileWeight + Commutative>(
        pattern: &str,
        host: &Wmta<W>,
    ) -> String {
        let join = Join::new(&pattern.parse().unwrap(), &[host, &written(2, "0 0 a a;0 0 b b;0")])
            .unwrap();
        let join = join.special_symbols(&Composer::new().phi("F")).unwrap().given("x", ["a", "b"]);
        join.unwrap().search(Search::Factors).best(1).unwrap()[0].to_string()
    }
    let chain = String::from_iter((0..20).map(|at| format!("{at} {} F 1;", at + 1)));
    assert_eq!(
        best::<Log>("m, m x -> m", &written(1, &(chain + "20 20 a 1;20 20 b 1;20"))),
        "⟨ab⟩ 22"
    );
    assert_eq!(
        best::<Tropical>("t m, m x -> m", &written(2, "0 1 a a 1;1 0 F F 1;0 1 b b 1;1")),
        "⟨ab⟩ 3"
    );
}

#[test]
fn one_string_meets_a_cyclic_lexicon_in_a_state_for_each_position() {
    let (words, text) = (
        compiled::<Tropical>("[{ab} | {ba} | {aab} | {bbab}]*"),
        relatives(&["a", "b", "c"], 1, 60, 0.0, 1),
    );
    let work = hidden(Some(&words), &compiled(EDITS), &text).search_best(2, false).unwrap().work;
    assert!(work.states <= 2 * 61 * words.state_count() as u64 && work.cells == 0, "{work:?}");
}

#[test]
fn a_string_on_two_equal_tapes_is_searched_as_one_on_a_single_tape() {
    let (words, edits) = (compiled::<Tropical>("{abba} | {baab} | {bb}"), compiled(EDITS));
    let [single, double] = [&[0][..], &[0, 0]].map(|tapes| {
        let word = compiled("{abab}").project(tapes).unwrap();
        let join = Join::composition(&[&word, &edits, &words]).unwrap().search(Search::Factors);
        join.search_best(2, false).map(|it| (it.answer.0, it.work.cells)).unwrap()
    });
    assert!(single == double && single.0.len() == 2 && single.1 > 0, "{single:?} {double:?}");
}
