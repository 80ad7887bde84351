//! Of equal weights the shorter tuple comes first, in every search.

use wmta_algorithms::compose::Composer;
use wmta_algorithms::join::Join;
use wmta_algorithms::search::best;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Limits, Tuple, Wmta};
use wmta_testing::{Relation, Sketch, check_nontrivial, relation};

use crate::fixtures::written;
use crate::join::searches::SEARCHES;

fn length(strings: &[Vec<String>]) -> usize {
    strings.iter().map(Vec::len).sum()
}

/// Asserts the weights and the lengths of the best tuples, and tells whether length had to decide.
#[track_caller]
fn assert_in_order<W: Commutative>(
    all: &Relation<W>,
    search: impl Fn(usize) -> Vec<Tuple<W>>,
) -> bool {
    let mut scores = Vec::from_iter(all.iter().map(|(strings, &weight)| (weight, length(strings))));
    scores.sort_by(|a, b| a.0.rank(b.0).unwrap().then(a.1.cmp(&b.1)));
    for count in [1, 2, 5] {
        let found =
            Vec::from_iter(search(count).iter().map(|it| (it.weight(), length(it.strings()))));
        assert_eq!(found, scores[..count.min(scores.len())]);
    }
    scores.windows(2).take(5).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 < pair[1].1)
}

#[test]
fn in_a_stored_or_a_lazy_machine() {
    fn holds<W: Commutative>(machine: &Wmta<W>, copy: &str) -> bool
    where
        Wmta<W>: std::str::FromStr<Err = wmta_core::Error>,
    {
        let (all, copy): (_, Wmta<W>) = (relation(machine), copy.parse().unwrap());
        let lazy = Composer::new().lazy(&[machine, &copy]).unwrap();
        assert_in_order(&all.compose(&relation_of_copies(&all)), |count| {
            best(&lazy, count, Limits::default()).unwrap()
        });
        assert_in_order(&all, |count| best(machine, count, Limits::default()).unwrap())
    }
    fn relation_of_copies<W: Commutative>(all: &Relation<W>) -> Relation<W> {
        let outputs = std::collections::BTreeSet::from_iter(all.keys().map(|it| it[1].clone()));
        outputs.into_iter().map(|string| (vec![string; 2], W::one())).collect()
    }
    let copy =
        |semiring| format!("# wmta tapes=2 semiring={semiring}\n0 0 a a\n0 0 b b\n0 0 c c\n0");
    check_nontrivial(300, |sketch: Sketch<7, 18>| {
        let costs =
            sketch.acyclic::<Tropical>(2).map_weights(|it| Tropical::new(it.value().floor() % 2.0));
        holds(
            &sketch.acyclic::<Natural>(2).map_weights(|_| Natural::new(1)).unwrap(),
            &copy("natural"),
        ) | holds(&costs.unwrap(), &copy("tropical"))
    });
}

#[test]
fn in_a_look_up_and_in_a_join_of_fixed_strings() {
    check_nontrivial(400, |sketch: Sketch<6, 24>| {
        let machine = sketch.acyclic::<Tropical>(3).map_weights(|_| Tropical::new(0.0)).unwrap();
        let all = relation(&machine);
        let Some(first) = all.keys().nth(all.len() / 2) else { return false };
        let outputs = |fixed: usize| {
            all.map(|strings| {
                (strings[..fixed] == first[..fixed]).then(|| strings[fixed..].to_vec())
            })
        };
        for search in SEARCHES {
            let join =
                Join::new(&"x y z -> z".parse().unwrap(), &[&machine]).unwrap().search(search);
            let join =
                join.given("x", first[0].clone()).unwrap().given("y", first[1].clone()).unwrap();
            assert_in_order(&outputs(2), |count| join.best(count).unwrap());
        }
        let transducer = Transducer::new(&machine, &[0], &[1, 2]).unwrap();
        assert_in_order(&outputs(1), |count| transducer.best(&[first[0].concat()], count).unwrap())
    });
}

#[test]
fn among_endless_ties_whose_weights_round() {
    let machine = written::<Tropical>(2, "0 0 <eps> -;0 0 a a 0.1;0 0 b b 0.7;0 0 c c 0.2;0 0.3");
    let transducer = Transducer::new(&machine, &[0], &[1]).unwrap();
    let stored = transducer.apply_text(&["abcab"]).unwrap();
    for found in [transducer.best(&["abcab"], 8), best(&stored, 8, Limits::default())] {
        let lengths = Vec::from_iter(found.unwrap().iter().map(|it| length(it.strings())));
        assert_eq!(lengths, [5, 6, 6, 6, 6, 6, 6, 7]);
    }
}

#[test]
fn a_sweep_gives_the_shortest_of_the_best_paths() {
    let arcs = "0 0 a a a;0 0 b b b;0 0 a b a 1;0 0 a b <eps> 1;0 0 a <eps> a 1;0 0 <eps> b b 1;0 0 b <eps> <eps> 1;0";
    let join = Join::new(&"x y m -> m".parse().unwrap(), &[&written::<Tropical>(3, arcs)]).unwrap();
    let join = join.given_text("x", "aabab").unwrap().given_text("y", "abbb").unwrap();
    for search in SEARCHES {
        let best = &join.clone().search(search).best(1).unwrap()[0];
        assert_eq!((best.weight().value(), length(best.strings())), (2.0, 4));
    }
}
