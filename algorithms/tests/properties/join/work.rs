//! How much a join builds, counted and not timed.

use wmta_algorithms::compose::{Composer, Strategy};
use wmta_algorithms::join::{Join, join};
use wmta_algorithms::search::{total, tuples};
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Natural, Real, Tropical};
use wmta_core::{Limits, Tuple, Wmta};
use wmta_datasets::{Sample, synthetic};
use wmta_grammar::expression::compile;
use wmta_testing::relation;

use super::searches::SEARCHES;
use crate::fixtures::{counting, written};

fn edits() -> Wmta<Tropical> {
    compile("[? | [?:? | ?:0 | 0:?]::1]*", Limits::default()).unwrap()
}

fn aligning(texts: &[&str]) -> Join<Tropical> {
    let machine = synthetic::alignment_machine(texts.len(), &["A", "C", "G", "T"], true).unwrap();
    let names: Vec<String> = (0..texts.len()).map(|tape| format!("t{tape}")).collect();
    let join =
        Join::new(&format!("{} steps -> steps", names.join(" ")).parse().unwrap(), &[&machine])
            .unwrap();
    names.iter().zip(texts).fold(join, |join, (name, text)| join.given_text(name, text).unwrap())
}

#[test]
fn equal_strings_cost_work_in_proportion_to_their_length() {
    let text = "GATTACAC".repeat(250);
    let searched = aligning(&[&*text; 3]).search_best(1, false).unwrap();
    assert_eq!(searched.answer.0[0].weight(), Tropical::new(0.0));
    assert!(searched.work.states < 10 * 2000 && searched.work.cells == 0, "{:?}", searched.work);
}

#[test]
fn unrelated_strings_are_swept_once_the_search_stops_paying() {
    let texts = ["GATTACA", "CCGT", "TGGACT"].map(|text| text.repeat(9));
    let work = aligning(&texts.each_ref().map(|text| &**text)).search_best(2, false).unwrap().work;
    assert!(work.cells == 64 * 37 * 55 && work.states < work.cells / 20, "{work:?}");
}

#[test]
fn limits_bound_every_search() {
    for search in SEARCHES {
        let join = aligning(&["GATTACA", "CCGTCCGT", "TGGACT"])
            .search(search)
            .limits(Limits::default().max_states(50));
        assert!(join.best(1).unwrap_err().is_limit() && join.total().unwrap_err().is_limit());
        assert!(
            join.build().unwrap_err().is_limit() && join.beam(1e9).best(1).unwrap_err().is_limit()
        );
    }
}

#[test]
fn each_place_of_a_lattice_at_most_triples_its_join_with_an_edit_transducer() {
    let states = |places: usize| {
        let arcs = (0..places)
            .flat_map(|at| [0, 1].map(|k| format!("{at} {} a{} b{};", at + 1, at + k, at + k)));
        let lattice: Wmta<Tropical> = written(2, &format!("{}{places}", arcs.collect::<String>()));
        let verdict = join("x y, x y", &[&lattice, &edits()]).unwrap();
        let built = verdict.states_built();
        assert_eq!(total(&verdict.exact().unwrap()).unwrap(), Tropical::new(places as f64));
        built
    };
    let counts: Vec<u64> = (6..=13).map(states).collect();
    assert!(counts.windows(2).all(|pair| pair[1] <= 3 * pair[0]), "{counts:?}");
}

#[test]
fn two_long_lattices_stay_in_step() {
    let arcs = (0..200)
        .flat_map(|at| ["a x", "b y", "a y"].map(|labels| format!("{at} {} {labels};", at + 1)));
    let lattice: Wmta<Tropical> = written(2, &format!("{}200", arcs.collect::<String>()));
    assert!(join("x y, x y", &[&lattice, &lattice]).unwrap().states_built() < 1000);
}

#[test]
fn a_list_whose_join_is_no_list_gets_the_same_relation_from_the_general_engine() {
    let list = |tail: &str| {
        let row = |number| {
            Tuple::from_chars(["k".into(), "l".into(), format!("{tail}{number}")], Natural::new(2))
        };
        Wmta::from_tuples(3, (0..40).map(row)).unwrap()
    };
    let joined = join("x y u, x y v -> u v", &[&list("p"), &list("q")]).unwrap().exact().unwrap();
    let found = relation(&joined);
    assert!(found.len() == 1600 && found.values().all(|&weight| weight == Natural::new(4)));
}

#[test]
fn look_up_stays_polynomial_on_a_very_ambiguous_word() {
    let machine = counting(2, "0 0 a x;0 0 a x;0 1 a x;1 0 a x;0");
    let outputs =
        Transducer::new(&machine, &[0], &[1]).unwrap().best(&["a".repeat(40)], 5).unwrap();
    // The Pell numbers count these paths.
    let pell = (0..40).fold([0, 1], |[before, last], _| [last, 2 * last + before])[1];
    assert_eq!(outputs, [Tuple::from_chars(["x".repeat(40)], Natural::new(pell))]);
}

#[test]
fn a_long_cascade_is_narrowed_from_both_ends() {
    let sample = Sample::zipf(2000, 1, 4).unwrap();
    let ends = [0, 1].map(|variant| sample.lattices(variant, Real::new).unwrap().remove(0));
    let stages: Vec<_> =
        (0..6).map(|seed| synthetic::confusions(sample.alphabet(), 3, seed).unwrap()).collect();
    let operands: Vec<&Wmta<Real>> =
        [&ends[0]].into_iter().chain(&stages).chain([&ends[1]]).collect();
    let [(narrowed, less), (walked, more)] = [Strategy::Combined, Strategy::Lateral]
        .map(|strategy| Composer::new().strategy(strategy).compose_counting(&operands).unwrap());
    assert_eq!(
        (narrowed.arc_count(), narrowed.state_count()),
        (walked.arc_count(), walked.state_count())
    );
    assert!(
        (total(&narrowed).unwrap().value() / total(&walked).unwrap().value() - 1.0).abs() < 1e-12
    );
    assert!(narrowed.arc_count() > 0 && 5 * less.lookups < more.lookups, "{less:?} {more:?}");
}

#[test]
fn a_text_is_split_so_that_every_tape_of_its_name_can_read_it() {
    let (words, any) = (written(1, "0 0 ab;0 0 c;0"), edits());
    let join = Join::new(&"x y, x -> x".parse().unwrap(), &[&any, &words]).unwrap();
    let read = join.clone().given_text("x", "abc").unwrap().given("y", ["c"]).unwrap();
    let found = tuples(&read.build().unwrap().exact().unwrap(), Limits::default()).unwrap();
    assert_eq!(found, [Tuple::new([["ab", "c"]], Tropical::new(1.0))]);
    let unreadable = join.clone().given_text("x", "ad").unwrap();
    assert!(unreadable.best(1).unwrap().is_empty());
    assert!(unreadable.notes()[0].to_string().contains("`ad`"));
    assert!(join.clone().given_text("z", "c").is_err() && read.given_text("x", "c").is_err());
}
