//! A matrix is the machine of its arcs, and a beam only drops paths.

use wmta_algorithms::join::Join;
use wmta_algorithms::scores::{Scores, ctc};
use wmta_algorithms::search::{self, store};
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Commutative, Log, Real, Tropical};
use wmta_core::{Limits, Wmta};
use wmta_testing::{RandomWeight, Sketch, check, check_nontrivial, relation};

use super::assert_near;
use super::failure::backing_off;
use crate::fixtures::written;
use crate::join::searches::{assert_best, searches_give};

/// Up to four frames, with a symbol that no other operand has, and some costs that are negative or infinite.
pub fn scores(numbers: &[u8]) -> Scores {
    let cost = |&it: &u8| if it % 11 == 0 { f64::INFINITY } else { f64::from(it % 16) / 4.0 - 0.5 };
    Scores::new(
        numbers.iter().cycle().take(numbers.len() % 5 * 3).map(cost).collect(),
        &["b", "z", "a"],
    )
    .unwrap()
}

/// Patterns whose first operand is the matrix, with the tapes of the others.
pub const SHAPES: [(&str, &[usize]); 7] = [
    ("x, x y -> y", &[2]),
    ("x, y x -> x y", &[2]),
    ("x, x y, y z -> z", &[2, 2]),
    ("x, x y, y -> y x", &[2, 1]),
    ("x, x y z -> z y", &[3]),
    ("x, x y, x y -> y", &[2, 2]),
    ("x", &[]),
];

pub fn join<W: Commutative>(pattern: &str, first: &Wmta<W>, others: &[Wmta<W>]) -> Join<W> {
    Join::new(&pattern.parse().unwrap(), &Vec::from_iter([first].into_iter().chain(others)))
        .unwrap()
}

type Case = (Vec<u8>, u8, Sketch<3, 14>, Sketch<3, 10>);

/// The join with a matrix, and with the same as a stored machine. Only arcs that read a frame lead back in the first graph.
fn both<W: RandomWeight + Commutative>((numbers, shape, first, second): &Case) -> [Join<W>; 2] {
    let (scores, (pattern, tapes)) = (scores(numbers), SHAPES[usize::from(*shape) % SHAPES.len()]);
    let reads = |symbols: &[&str]| !symbols[usize::from(pattern.contains("y x ->"))].is_empty();
    let machine = |(&tapes, at): (&usize, usize)| match at {
        0 => first.build(tapes, reads, W::small),
        _ if shape / 8 % 2 == 0 => backing_off(&second.acyclic(tapes))[0].clone(),
        _ => second.build(tapes, reads, W::small),
    };
    let others = Vec::from_iter(tapes.iter().zip(0..).map(machine));
    let stored = store(&scores.machine::<W>().unwrap(), Limits::default()).unwrap();
    [
        join(pattern, &scores.stand_in().unwrap(), &others).with_scores(0, &scores).unwrap(),
        join(pattern, &stored, &others),
    ]
}

#[test]
fn a_matrix_is_its_machine_and_a_wide_beam_gives_the_exact_answer() {
    fn holds<W: RandomWeight + Commutative>(case: &Case) -> bool {
        let [lazy, stored] = both::<W>(case);
        let built = stored.build().unwrap().exact().unwrap();
        if built.path_count() > 2000 {
            return false;
        }
        let (expected, wide) = (relation(&built), lazy.clone().beam(1000.0).max_active(1000));
        searches_give(&lazy, &expected);
        [1, 4]
            .into_iter()
            .for_each(|count| assert_best(&wide.best(count).unwrap(), &expected, count));
        wmta_testing::assert_same_relation(&wide.lattice().unwrap().exact().unwrap(), &built);
        !expected.is_empty()
    }
    check_nontrivial(400, |case: Case| {
        holds::<Log>(&case) & holds::<Real>(&case) & holds::<Tropical>(&case)
    });
}

#[test]
fn a_narrow_beam_gives_true_paths_and_its_lattice_has_the_best_of_them() {
    check_nontrivial(600, |(case, width, active): (Case, u8, u8)| {
        let [lazy, stored] = both::<Tropical>(&case);
        let narrow = lazy.beam(f64::from(width % 8) / 2.0).max_active(usize::from(active % 4) + 1);
        let (lattice, best) = (narrow.lattice().unwrap().exact().unwrap(), narrow.best(1).unwrap());
        let built = stored.build().unwrap().exact().unwrap();
        if built.path_count() > 2000 {
            return false;
        }
        let all = relation(&built);
        assert!(
            relation(&lattice)
                .iter()
                .all(|(strings, weight)| all[strings].value() <= weight.value() + 1e-9)
        );
        if let Some(best) = best.first() {
            assert!(all[best.strings()].value() <= best.weight().value() + 1e-9);
            assert_near(search::total(&lattice).unwrap().value(), best.weight().value(), 1e-9);
        }
        !best.is_empty()
    });
}

#[test]
fn a_frame_keeps_at_most_the_active_states_and_a_search_that_ends_nowhere_is_widened() {
    let graph = written::<Tropical>(
        2,
        "0 1 a p;0 2 a q 1;0 3 a r 2;1 4 a p 9;2 4 a q 5;3 4 a r;4;0 5 a s -3;5 6 a s",
    );
    let scores = Scores::new(vec![0.0; 2], &["a"]).unwrap();
    let join =
        join("x, x y -> y", &scores.stand_in().unwrap(), &[graph]).with_scores(0, &scores).unwrap();
    let best =
        |join: Join<Tropical>| join.best(1).unwrap().first().map(|it| it.strings()[0].concat());
    let found = [1, 2, 3, 4].map(|active| best(join.clone().max_active(active)));
    assert_eq!(found, [None, Some("pp".into()), Some("qq".into()), Some("rr".into())]);
    assert_eq!(best(join.beam(2.0)), Some("rr".into()));
}

#[test]
fn a_path_that_gains_more_than_the_beam_between_frames_is_in_the_lattice() {
    let (graph, scores) = (
        written::<Tropical>(2, "0 1 a x;1 2 <eps> y -3;2"),
        Scores::new(vec![1.0], &["a"]).unwrap(),
    );
    let join =
        join("x, x y -> y", &scores.stand_in().unwrap(), &[graph]).with_scores(0, &scores).unwrap();
    assert_eq!(join.beam(2.0).best(2).unwrap()[0].to_string(), "⟨xy⟩ -2");
}

#[test]
fn a_real_weight_that_underflows_is_an_error_and_an_accent_makes_no_word() {
    let scores = Scores::new(vec![400.0; 2], &["e\u{301}"]).unwrap();
    let stand_in = scores.stand_in::<Real>().unwrap();
    assert_eq!(stand_in.tokens(), [Some(wmta_core::Tokens::Chars)]);
    assert!(join("x", &stand_in, &[]).with_scores(0, &scores).unwrap().best_paths(1).is_err());
}

#[test]
fn the_ctc_topology_drops_repeats_and_then_blanks() {
    let topology = ctc::<Log>(&["a", "-", "b"], "-", Limits::default()).unwrap();
    let collapse = Transducer::new(&topology, &[0], &[1]).unwrap();
    check(100, |numbers: Vec<u8>| {
        let mut frames =
            Vec::from_iter(numbers.iter().map(|&it| ["a", "-", "b"][usize::from(it) % 3]));
        let outputs = collapse.best(&[frames.concat()], 2).unwrap();
        frames.dedup();
        frames.retain(|&it| it != "-");
        assert_eq!(
            Vec::from_iter(
                outputs.iter().map(|it| (it.strings()[0].concat(), it.weight().value()))
            ),
            [(frames.concat(), 0.0)]
        );
    });
}
