use wmta_algorithms::compose::Composer;
use wmta_algorithms::edit_distance::EditDistance;
use wmta_algorithms::search;
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Error, Limits, Tuple, Wmta};
use wmta_grammar::expression;
use wmta_testing::{RandomWeight, Relation, check_nontrivial};

use super::{
    Sketch, WIDE_UNIVERSE, closed, picking_and_counting, relation, relation_up_to, tuples_of,
};

/// The relation of a list, in which no two tuples may stand for the same one.
fn unfolded<W: RandomWeight>(tuples: &[Tuple<W>], machine: &Wmta<W>) -> Relation<W> {
    let known: Vec<&str> = machine.known_symbols().collect();
    let all: Vec<_> = tuples.iter().flat_map(|tuple| tuples_of(tuple, &known)).collect();
    let relation: Relation<W> = all.iter().cloned().collect();
    assert_eq!(relation.len(), all.len());
    relation
}

#[test]
fn listed_tuples_are_disjoint_and_make_up_the_relation() {
    fn holds<W: RandomWeight>(sketch: &Sketch) -> bool {
        let (finite, cyclic) =
            (sketch.acyclic::<W>(sketch.tapes), sketch.cyclic::<W>(sketch.tapes.min(3)));
        assert_eq!(
            unfolded(&search::tuples(&finite, Limits::default()).unwrap(), &finite),
            relation(&finite)
        );
        assert_eq!(
            unfolded(&search::tuples_up_to(&cyclic, 2, Limits::default()).unwrap(), &cyclic),
            relation_up_to(&cyclic, 2)
        );
        finite.trim().is_open()
    }
    check_nontrivial(150, |sketch| picking_and_counting!(holds(&sketch)));
}

#[test]
fn the_best_tuples_begin_the_list() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch, count: usize) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes);
        let all = search::tuples(&machine, Limits::default()).unwrap();
        let best = search::best(&machine, count, Limits::default()).unwrap();
        assert_eq!(best.len(), count.min(all.len()));
        for (place, (found, listed)) in best.iter().zip(&all).enumerate() {
            assert!(
                found.weight().approx_eq(listed.weight())
                    && best[..place].iter().all(|earlier| earlier.strings() != found.strings())
            );
            assert!(all.iter().any(|tuple| tuple.strings() == found.strings()
                && tuple.weight().approx_eq(found.weight())));
        }
        best.iter().any(Tuple::has_unknown_symbols)
    }
    check_nontrivial(300, |(sketch, count): (Sketch, u8)| {
        picking_and_counting!(holds(&sketch, 1 + usize::from(count % 12)))
    });
}

#[test]
fn a_total_over_unknown_symbols_is_the_best_weight_or_diverges() {
    check_nontrivial(200, |sketch: Sketch<3>| {
        let tapes = sketch.tapes.min(3);
        let (costs, counts) = (sketch.acyclic::<Tropical>(tapes), sketch.acyclic::<Natural>(tapes));
        let best = wmta_testing::relation(&closed(&costs, &WIDE_UNIVERSE)).total();
        assert!(wmta_core::semiring::Semiring::approx_eq(search::total(&costs).unwrap(), best));
        let [narrow, wide] = [5, 6]
            .map(|size| wmta_testing::relation(&closed(&counts, &WIDE_UNIVERSE[..size])).total());
        let anything = expression::compile("?*", Limits::default()).unwrap();
        let lazy = Composer::new().keep_tapes(true).lazy(&[&anything, &counts]).unwrap();
        for total in [search::total(&counts), search::total(&lazy)] {
            match total {
                Ok(total) => assert_eq!([total; 2], [narrow, wide]),
                Err(error) => {
                    assert!(matches!(error, Error::DivergesOverUnknown { .. }) && narrow != wide)
                }
            }
        }
        costs.is_open()
    });
}

#[test]
fn marks_show_which_unknown_symbols_are_equal_where_that_can_matter() {
    let compiled = |source| expression::compile::<Tropical>(source, Limits::default()).unwrap();
    let best = |source, count| {
        let mut found: Vec<String> = search::best(&compiled(source), count, Limits::default())
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect();
        found.sort();
        found.concat()
    };
    assert_eq!(best("? ? | \"<?>\"", 1000).matches('⟨').count(), 5);
    assert_eq!(best("a:0 0:? 0:?", 1).matches("<?1>").count(), 0);
    assert_eq!(best("?:0 0:?", 9), "⟨<?1>, <?1>⟩ 0⟨<?1>, <?2>⟩ 0");
    assert_eq!(
        best("[keep(?, 1, 1)::1]+", 3),
        "⟨<?1> <?1>, <?1> <?1>⟩ 2⟨<?1> <?2>, <?1> <?2>⟩ 2⟨<?1>, <?1>⟩ 1"
    );

    let marked = &search::tuples(&compiled("?"), Limits::default()).unwrap()[0];
    assert!(Wmta::from_tuple(marked).is_err() && marked.concat(marked).is_err());
    assert!(EditDistance::default().between(&compiled("?"), &compiled("a")).is_err());
}
