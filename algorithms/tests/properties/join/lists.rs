//! Lists that are long enough to be joined, looked up and listed as rows, against the definition.

use wmta_algorithms::join::{Join, join};
use wmta_algorithms::optimize::optimize;
use wmta_algorithms::rational::union;
use wmta_algorithms::search::{tuples, tuples_up_to};
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::Natural;
use wmta_core::{Limits, Tuple, Wmta};
use wmta_testing::quickcheck::{Arbitrary, Gen};
use wmta_testing::{Relation, TupleSketch, check_nontrivial, relation};

use crate::fixtures::counting;

/// Short rows of few letters, so that many share a string or are equal.
#[derive(Clone, Debug)]
struct List(Vec<TupleSketch<4, 3>>);

impl Arbitrary for List {
    fn arbitrary(random: &mut Gen) -> Self {
        Self((0..200).map(|_| TupleSketch::arbitrary(random)).collect())
    }
}

impl List {
    fn machine(&self, tapes: usize) -> Wmta<Natural> {
        Wmta::from_tuples(tapes, self.0.iter().map(|row| row.tuple(tapes))).unwrap()
    }
}

#[test]
fn two_long_lists_on_one_name_agree_with_the_definition() {
    check_nontrivial(20, |(left, right): (List, List)| {
        let (left, right) = (left.machine(2), right.machine(2));
        let all = relation(&left).chain(&relation(&right));
        let mut is_by_rows = true;
        for (kept, tapes) in [("x z", &[0, 2][..]), ("y", &[1]), ("z y", &[2, 1])] {
            let verdict = join(&format!("x y, y z -> {kept}"), &[&left, &right]).unwrap();
            let joined = verdict.exact().unwrap();
            assert_eq!(relation(&joined), all.project(tapes));
            // The join of rows gives a prefix tree, and the others keep the lists' common last state.
            is_by_rows &= joined.arc_count() + 1 == joined.state_count();
        }
        is_by_rows
    });
}

fn table(rows: impl Iterator<Item = [String; 2]>) -> Wmta<Natural> {
    Wmta::from_tuples(2, rows.map(|row| Tuple::from_chars(row, Natural::new(1)))).unwrap()
}

#[test]
fn rows_that_differ_only_in_a_dropped_name_are_added_up_before_they_are_paired() {
    let words = table((0..1000).map(|at| [at, at % 2].map(|it| it.to_string())));
    let verdict = join("a n, b n -> n", &[&words, &words]).unwrap();
    assert_eq!(verdict.states_built(), 3);
    assert_eq!(relation(&verdict.exact().unwrap()).total(), Natural::new(2 * 500 * 500));
}

#[test]
fn a_join_of_optimized_lists_still_fits_where_its_prefix_tree_does_not() {
    let rows = (0..300).map(|at| [(); 2].map(|()| format!("{:04}-ending", at * 7919 % 9973)));
    let words = optimize(&table(rows), Limits::default()).unwrap().machine;
    let join = Join::new(&"x y, z y -> x z".parse().unwrap(), &[&words, &words]).unwrap();
    assert!(join.build().unwrap().states_built() > 2000);
    let joined = join.limits(Limits::default().max_states(1000)).build().unwrap();
    assert_eq!(relation(&joined.exact().unwrap()), relation(&words));
}

#[test]
fn a_long_list_gives_each_input_its_own_rows_best_first() {
    check_nontrivial(20, |(list, tape): (List, u8)| {
        let (machine, tape) = (list.machine(3), usize::from(tape % 3));
        let (rows, outputs) = (relation(&machine), [(tape + 2) % 3, (tape + 1) % 3]);
        let transducer = Transducer::new(&machine, &[tape], &outputs).unwrap();
        for text in ["", "a", "ab", "cab", "abca", "aaaaa", "x"] {
            let own = rows.map(|row| (row[tape].concat() == text).then(|| row.clone()));
            let found = transducer.best(&[text], 1000).unwrap();
            assert!(found.is_sorted_by_key(|tuple| std::cmp::Reverse(tuple.weight().value())));
            let entries = found.iter().map(|tuple| (tuple.strings().to_vec(), tuple.weight()));
            assert_eq!(entries.collect::<Relation<_>>(), own.project(&outputs));
            assert_eq!(found.len(), own.len());
        }
        machine.arc_count() > 256
    });
}

#[test]
fn two_dictionaries_cost_work_in_proportion_to_their_rows() {
    const ROWS: u64 = 2000;
    let dictionary = |factors: [u64; 2]| {
        table((0..ROWS).map(|at| factors.map(|factor| format!("{:05}", at * factor % 99_991))))
    };
    let (first, second) = (dictionary([7919, 4099]), dictionary([4099, 613]));
    let verdict = join("x y, y z", &[&first, &second]).unwrap();
    assert!(verdict.states_built() <= 5 * ROWS, "{}", verdict.states_built());
    let anything = counting(1, &((0..10).map(|it| format!("0 0 {it};")).collect::<String>() + "0"));
    let beside = join("x y, y z, z", &[&first, &second, &anything]).unwrap();
    assert!(beside.states_built() <= 5 * ROWS, "{}", beside.states_built());
    assert_eq!(relation(&verdict.exact().unwrap()).len() as u64, ROWS);
}

#[test]
fn a_list_that_shares_no_name_or_knows_other_symbols_is_joined_as_defined() {
    let digits =
        |from: usize| table((from..from + 150).map(|at| [at * 7, at].map(|it| format!("{it:x}"))));
    let (left, right) = (digits(0).project(&[1, 0]).unwrap(), digits(100));
    let decimal = table((0..300).map(|at| [at, at + 1].map(|it| it.to_string())));
    let two = counting(1, "0 1 p;0 1 q;1");
    for right in [right, decimal] {
        let all = relation(&left).chain(&relation(&right));
        let joined = join("x y, y z, u -> x y z", &[&left, &right, &two]).unwrap().exact().unwrap();
        assert!(all.len() > 10 && joined.arc_count() + 1 == joined.state_count());
        let doubled = all.iter().map(|(row, weight)| (row.clone(), *weight + *weight));
        assert_eq!(relation(&joined), doubled.collect());
    }
}

#[test]
fn a_long_list_has_the_tuples_that_spelling_them_gives_in_the_same_order() {
    check_nontrivial(30, |(list, tapes): (List, u8)| {
        let machine = list.machine(1 + usize::from(tapes % 3));
        let spelt = tuples_up_to(&machine, 100, Limits::default()).unwrap();
        assert_eq!(tuples(&machine, Limits::default()).unwrap(), spelt);
        assert!(tuples(&machine, Limits::default().max_states(3)).unwrap_err().is_limit());
        machine.arc_count() > 256
    });
}

#[test]
fn paths_over_symbols_that_the_others_lack_do_not_keep_a_list_from_being_joined_by_rows() {
    let words = table((0..300).map(|at| [at * 7, at].map(|it| it.to_string())));
    let letters = (0..30).map(|at| format!("{at} {0} p p;{at} {0} q q;", at + 1));
    let more = union(&[&words, &counting(2, &(letters.collect::<String>() + "30"))]).unwrap();
    let joined = join("w a, w b, w c", &[&words, &words, &more]).unwrap().exact().unwrap();
    assert_eq!(relation(&joined), relation(&words).project(&[0, 1, 1, 1]));
    assert_eq!(joined.arc_count() + 1, joined.state_count());
    let by_rows = join("w a, w b, w c", &[&words, &words, &words]).unwrap();
    assert_eq!(joined.to_string(), by_rows.exact().unwrap().to_string());
}
