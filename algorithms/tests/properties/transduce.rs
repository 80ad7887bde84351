use wmta_algorithms::search::tuples;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Natural, Zero};
use wmta_core::{Limits, Tuple};
use wmta_testing::{Relation, Sketch, check_nontrivial, relation_up_to};

use crate::fixtures::counting;

#[test]
fn transduction_is_intersection_with_a_tuple_and_then_projection() {
    const LENGTH: usize = 3;
    // Each choice names every tape, so that the oracle's bound on lengths cuts nothing off.
    const TAPES: [(&[usize], &[usize]); 4] =
        [(&[0], &[1, 2]), (&[2, 0], &[1]), (&[1, 2], &[2, 0, 0]), (&[0, 1, 2], &[1])];
    check_nontrivial(300, |(sketch, choice): (Sketch<5, 9>, u8)| {
        let (machine, (inputs, outputs)) =
            (sketch.cyclic::<Natural>(3), TAPES[choice as usize % TAPES.len()]);
        let (whole, transducer) =
            (relation_up_to(&machine, LENGTH), Transducer::new(&machine, inputs, outputs).unwrap());
        let known = whole.project(inputs).into_iter().map(|tuple| tuple.0).rev().step_by(5).take(4);
        for strings in known.chain([vec![vec!["b".into(); 2]; inputs.len()]]) {
            let input = Tuple::new(strings.clone(), Natural::new(7));
            let given: Relation<Natural> = [(strings, input.weight())].into_iter().collect();
            let matching = whole.combine(&given, |tuple, given| {
                inputs.iter().map(|&tape| &tuple[tape]).eq(given).then(|| tuple.clone())
            });
            assert_eq!(
                relation_up_to(&transducer.apply(&input).unwrap(), LENGTH),
                matching.project(outputs)
            );
        }
        !whole.is_empty()
    });
}

#[test]
fn text_is_split_by_longest_match_whatever_its_blanks_and_accents() {
    let machine = counting(2, "0 0 a 1;0 0 ab 2;0 0 b 3;0 0 é 4;0 0 o\u{308} 5;0 0 <eps> abb 0;0");
    let transducer = Transducer::new(&machine, &[0], &[1]).unwrap();
    let output = |text: &str| {
        let found = tuples(&transducer.apply_text(&[text]).unwrap(), Limits::default()).unwrap();
        found
            .first()
            .filter(|tuple| !tuple.weight().is_zero())
            .map(|tuple| tuple.strings()[0].concat())
    };
    let expected = [Some("231"), Some("13"), Some("4455"), Some(""), None];
    assert_eq!(
        ["abba", "a b", "ée\u{301}öo\u{308}", "", "ax"].map(output),
        expected.map(|text| text.map(String::from))
    );
}

#[test]
fn the_one_best_output_is_among_the_best_of_all() {
    use wmta_core::semiring::Tropical;
    use wmta_testing::TupleSketch;
    check_nontrivial(1000, |(sketch, input, has_gains): (Sketch<4, 14>, TupleSketch, bool)| {
        let cost = |number| Tropical::new(f64::from(number) - f64::from(u8::from(has_gains)));
        let (machine, input) = (sketch.build(3, |_| true, cost), input.tuple::<Tropical>(1));
        let (transducer, text) =
            (Transducer::new(&machine, &[1], &[2, 0]).unwrap(), input.strings()[0].concat());
        let (all, found) = (transducer.apply_text(&[&text]).unwrap(), transducer.best(&[&text], 1));
        let Ok(least) = wmta_algorithms::search::total(&all) else {
            assert!(found.is_err());
            return true;
        };
        let Some(best) = found.unwrap().pop() else {
            assert_eq!(least.value(), f64::INFINITY);
            return false;
        };
        let length = best.strings().iter().map(Vec::len).max().unwrap();
        assert_eq!(
            [best.weight(), relation_up_to(&all, length).weight(&best.strings().to_vec())],
            [least; 2]
        );
        true
    });
}
