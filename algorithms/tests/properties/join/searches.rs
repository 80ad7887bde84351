//! The sweep, the best-first search, look-up and the built result agree.

use wmta_algorithms::join::{Join, Search};
use wmta_algorithms::search;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Commutative, Log, Natural, Real, Semiring, Tropical};
use wmta_core::{Error, Limits, Tuple, Wmta};
use wmta_testing::{JoinSketch, RandomWeight, Relation, Sketch, check_nontrivial, relation};

use crate::fixtures::{in_every_semiring, where_cycles_converge, written};

pub const SEARCHES: [Search; 6] = [
    Search::Auto,
    Search::BestFirst,
    Search::Sweep,
    Search::Factors,
    Search::Trellis,
    Search::DepthFirst,
];

/// The tuples have their own weights, are distinct, and weigh what the best ones do.
#[track_caller]
pub fn assert_best<W: Semiring>(found: &[Tuple<W>], all: &Relation<W>, count: usize) {
    let mut weights: Vec<W> = all.values().copied().collect();
    weights.sort_by(|a, b| a.rank(*b).unwrap());
    let distinct: Relation<W> =
        found.iter().map(|it| (it.strings().to_vec(), it.weight())).collect();
    assert_eq!([found.len(), distinct.len()], [count.min(weights.len()); 2]);
    for (tuple, weight) in found.iter().zip(weights) {
        assert!(
            tuple.weight().approx_eq(weight) && all[tuple.strings()].approx_eq(weight),
            "{tuple:?}"
        );
    }
}

/// Returns whether a grid was swept.
pub fn searches_give<W: Commutative>(join: &Join<W>, expected: &Relation<W>) -> bool {
    let total = search::total(&join.build().unwrap().exact().unwrap()).unwrap();
    // Adding up thousands of tuples one by one rounds more than any search does.
    assert!(expected.len() > 50 || total.approx_eq(expected.total()));
    SEARCHES.into_iter().fold(false, |has_swept, search| {
        let join = join.clone().search(search);
        [1, 3]
            .into_iter()
            .for_each(|count| assert_best(&join.best(count).unwrap(), expected, count));
        let searched = join.search_total().unwrap();
        assert!(
            searched.answer.approx_eq(total),
            "{search:?}: {:?} is not {total:?}",
            searched.answer
        );
        assert!(search != Search::BestFirst || searched.work.cells == 0);
        has_swept || searched.work.cells > 0
    })
}

#[test]
fn every_search_of_any_join_gives_what_the_definition_does() {
    fn holds<W: RandomWeight + Commutative>(case: &JoinSketch) -> bool {
        let machines = case.acyclic::<W>();
        let relations: Vec<_> = machines.iter().map(relation).collect();
        let all = case.pattern.assignments(&relations, Some(&case.values));
        searches_give(
            &case.pattern.join(&machines, &case.values),
            &all.project(&case.pattern.kept),
        );
        case.pattern.meets_everywhere(&all)
    }
    check_nontrivial(250, |case: JoinSketch| in_every_semiring!(holds(&case)));
}

#[test]
fn with_most_names_fixed_the_operands_are_joined_and_swept() {
    fn holds<W: RandomWeight + Commutative>(case: &JoinSketch) -> bool {
        let mut shape = case.pattern.clone();
        shape.fixed = (1..case.pattern.names()).collect();
        let machines = case.acyclic::<W>();
        let relations: Vec<_> = machines.iter().map(relation).collect();
        let expected = shape.assignments(&relations, Some(&case.values)).project(&shape.kept);
        searches_give(&shape.join(&machines, &case.values), &expected)
    }
    check_nontrivial(150, |case: JoinSketch| in_every_semiring!(holds(&case)));
}

/// A machine of four tapes that has strings on the first few, of which each arc reads one.
fn reading<W: RandomWeight + Commutative>(
    sketch: &Sketch<3, 24>,
    texts: &[Vec<bool>],
    weigh: impl Fn(u8) -> W,
) -> (Wmta<W>, Vec<String>) {
    let machine =
        sketch.build(4, |symbols| symbols[..texts.len()].iter().any(|it| !it.is_empty()), weigh);
    let text = |bits: &Vec<bool>| {
        bits.iter().take(4 - texts.len() / 2).map(|&bit| if bit { 'a' } else { 'b' }).collect()
    };
    (machine, texts.iter().map(text).collect())
}

fn given<W: Commutative>(machine: &Wmta<W>, texts: &[String]) -> Join<W> {
    let join = Join::new(&"t0 t1 t2 t3 -> t3 t0".parse().unwrap(), &[machine]).unwrap();
    texts
        .iter()
        .zip(0..)
        .fold(join, |join, (text, tape)| join.given_text(&format!("t{tape}"), text).unwrap())
}

#[test]
fn on_longer_strings_the_searches_and_look_up_agree_with_the_built_result() {
    fn holds_with<W: RandomWeight + Commutative>(
        sketch: &Sketch<3, 24>,
        texts: &[Vec<bool>],
        weigh: fn(u8) -> W,
    ) -> bool {
        let (machine, texts) = reading(sketch, texts, weigh);
        let join = given(&machine, &texts);
        let built =
            search::tuples(&join.build().unwrap().exact().unwrap(), Limits::default()).unwrap();
        let expected: Relation<W> =
            built.iter().map(|it| (it.strings().to_vec(), it.weight())).collect();
        let transducer =
            Transducer::new(&machine, &Vec::from_iter(0..texts.len()), &[3, 0]).unwrap();
        for count in [1, 2] {
            let best = transducer.best(&texts, count).unwrap();
            assert_best(&best, &expected, count);
            assert_eq!(best.len(), built.len().min(count));
        }
        searches_give(&join, &expected) && !expected.is_empty()
    }
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<3, 24>, texts: &[Vec<bool>]) -> bool {
        holds_with(sketch, texts, W::small)
    }
    check_nontrivial(100, |(sketch, texts, count): (Sketch<3, 24>, [Vec<bool>; 3], usize)| {
        let texts = &texts[..1 + count % 3];
        holds_with(&sketch, texts, |number| {
            Tropical::new([-1.5, 0.25, 3.0, 1e12][usize::from(number)])
        });
        in_every_semiring!(holds(&sketch, texts))
    });
}

#[test]
fn a_window_that_moves_over_the_grid_finds_the_best_path() {
    check_nontrivial(60, |(texts, cells): ([[u8; 20]; 2], u8)| {
        let steps = "0 0 a a m;0 0 b b m;0 0 a b s 3;0 0 b a s 3;0 1 a <eps> d 4;0 1 b <eps> d 4;\
                     1 1 a <eps> d 1;1 1 b <eps> d 1;1 0 a a m;1 0 b b m;0 0 <eps> a i 2;0 0 <eps> b i 2;0;1";
        let texts = texts.map(|text| text.map(|byte| ["a", "b"][usize::from(byte % 2)]).concat());
        let join =
            Join::new(&"x y z -> z".parse().unwrap(), &[&written::<Tropical>(3, steps)]).unwrap();
        let join = join
            .given_text("x", &texts[0])
            .unwrap()
            .given_text("y", &texts[1])
            .unwrap()
            .search(Search::Sweep);
        // Only a default limit, which is about memory, leaves room for a window.
        let small = Limits::default().or_at_most(170 + 2 * usize::from(cells), usize::MAX);
        let windowed = join.clone().limits(small).search_best(1, false).unwrap();
        assert_eq!(windowed.answer.0, join.best(1).unwrap());
        windowed.work.cells > 0 && windowed.work.states == 0
    });
}

#[test]
fn cycles_that_read_no_string_are_summed_by_every_search() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<3, 8>, texts: &[String]) -> bool {
        let join = given(&sketch.with_any_cycles::<W>(4), texts);
        let expected = search::total(&join.build().unwrap().exact().unwrap()).unwrap();
        for search in SEARCHES {
            assert!(join.clone().search(search).total().unwrap().approx_eq(expected), "{search:?}");
        }
        !expected.is_zero()
    }
    check_nontrivial(200, |(sketch, text): (Sketch<3, 8>, u8)| {
        let texts = [["a"], ["b"], [""], ["ab"]][usize::from(text) % 4].map(String::from);
        where_cycles_converge!(holds(&sketch, &texts))
    });
}

#[test]
fn a_divergence_or_an_overflow_is_an_error_only_on_a_path() {
    let total = |body: &str, text: &str, search| {
        let machine: Wmta<Tropical> = written(1, body);
        Join::new(&"x".parse().unwrap(), &[&machine])
            .unwrap()
            .given_text("x", text)
            .unwrap()
            .search(search)
            .total()
    };
    for search in SEARCHES {
        let negative_loop = "0 1 a 1;0 2 b;2 2 <eps> -1;1;2";
        assert_eq!(total(negative_loop, "a", search).unwrap(), Tropical::new(1.0));
        assert!(matches!(total(negative_loop, "b", search), Err(Error::Diverges(_))));
        assert_eq!(total("0 0 a 1e308;0", "a", search).unwrap(), Tropical::new(1e308));
        assert!(matches!(total("0 0 a 1e308;0", "aa", search), Err(Error::Overflow { .. })));
    }
    let doubling: Wmta<Natural> = written(1, "0 0 a 2;0");
    let halving: Wmta<Real> = written(1, "0 0 a 1e-10;0");
    let pattern = "x".parse().unwrap();
    for search in SEARCHES {
        let long = "a".repeat(70);
        let counted = Join::new(&pattern, &[&doubling])
            .unwrap()
            .given_text("x", &long)
            .unwrap()
            .search(search)
            .total();
        let scaled = Join::new(&pattern, &[&halving])
            .unwrap()
            .given_text("x", &long)
            .unwrap()
            .search(search)
            .total();
        assert!(matches!(
            (counted, scaled),
            (Err(Error::Overflow { .. }), Err(Error::Overflow { .. }))
        ));
    }
}

#[test]
fn a_beam_loses_only_paths_and_a_wide_one_loses_none() {
    fn holds<W: RandomWeight + Commutative>(case: &JoinSketch) -> bool {
        let machines = case.acyclic::<W>();
        let join = case.pattern.join(&machines, &case.values);
        let expected = relation(&join.build().unwrap().exact().unwrap());
        assert_best(&join.clone().beam(1e9).best(3).unwrap(), &expected, 3);
        for tuple in join.beam(0.5).best(3).unwrap() {
            let whole = expected[tuple.strings()];
            assert!(tuple.weight().approx_eq(whole) || tuple.weight().rank(whole).unwrap().is_gt());
        }
        !expected.is_empty()
    }
    check_nontrivial(100, |case: JoinSketch| {
        holds::<Tropical>(&case) & holds::<Log>(&case) & holds::<Real>(&case)
    });
}
