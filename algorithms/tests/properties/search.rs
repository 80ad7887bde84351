use wmta_algorithms::search::{Order, for_each_tuple, total, tuples, tuples_up_to};
use wmta_core::semiring::Natural;
use wmta_core::{Error, Limits, Tuple, Wmta};
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{Matrix, counting, in_every_semiring};

/// The relation of a list in which no tuple stands twice, and none before a better one.
pub fn ranked<W: RandomWeight>(tuples: &[Tuple<W>]) -> Relation<W> {
    let relation: Relation<W> =
        tuples.iter().map(|tuple| (tuple.strings().to_vec(), tuple.weight())).collect();
    assert_eq!(relation.len(), tuples.len(), "a tuple is repeated");
    let weights: Vec<W> = tuples.iter().map(Tuple::weight).collect();
    assert!(
        weights
            .is_sorted_by(|a, b| a.approx_eq(*b) || a.rank(*b).is_none_or(|order| order.is_le())),
        "{weights:?}"
    );
    relation
}

#[test]
fn totals_and_tuples_follow_their_definitions() {
    fn holds<W: RandomWeight>(sketch: &Sketch<6, 12>) -> bool {
        let (finite, infinite) =
            (sketch.acyclic::<W>(sketch.tapes), sketch.cyclic::<W>(sketch.tapes));
        assert!(total(&finite).unwrap().approx_eq(relation(&finite).total()));
        assert_eq!(ranked(&tuples(&finite, Limits::default()).unwrap()), relation(&finite));
        assert_eq!(
            ranked(&tuples_up_to(&infinite, 2, Limits::default()).unwrap()),
            relation_up_to(&infinite, 2)
        );
        !relation(&finite).is_empty()
    }
    check_nontrivial(150, |sketch: Sketch<6, 12>| {
        in_every_semiring!(holds(&sketch)) & holds::<Matrix>(&sketch)
    });
}

#[test]
fn an_infinite_relation_is_refused_with_its_cycle() {
    let error =
        tuples(&counting(2, "0 1 a x;1 2 b <eps>;2 1 c y;2"), Limits::default()).unwrap_err();
    assert!(error.to_string().ends_with("the cycle 1 → 2 → 1, which reads ⟨bc, y⟩"), "{error}");
    assert_eq!(tuples(&counting(1, "0 1 a;0 2 b;2 2 b;1"), Limits::default()).unwrap().len(), 1);
}

#[test]
fn a_bound_that_no_tuple_meets_costs_nothing_and_too_many_tuples_are_an_error() {
    let arcs: String =
        (0..60).map(|state| format!("{state} {0} a;{state} {0} b;", state + 1)).collect();
    let (machine, limits) = (counting(1, &format!("{arcs}60")), Limits::default().max_states(1000));
    assert_eq!(tuples_up_to(&machine, 59, limits).unwrap(), []);
    assert!(matches!(tuples(&machine, limits), Err(Error::TooManyStates(1000))));
}

#[test]
fn unranked_tuples_are_the_same_ones_by_name_and_come_before_the_last_is_found() {
    fn unranked(machine: &Wmta<Natural>, most: usize) -> Vec<Tuple<Natural>> {
        let mut found = Vec::new();
        let _ = for_each_tuple(
            machine,
            Order::Unranked,
            Some(60),
            Limits::default().max_states(1000),
            &mut |tuple| {
                found.push(tuple);
                if found.len() < most { Ok(()) } else { Err(Error::Cancelled) }
            },
        );
        found
    }
    check_nontrivial(200, |sketch: Sketch<6, 12>| {
        let machine = sketch.acyclic::<Natural>(sketch.tapes);
        let found = unranked(&machine, usize::MAX);
        let found = found.iter().map(|tuple| (tuple.strings().to_vec(), tuple.weight()));
        assert!(found.eq(relation(&machine)));
        relation(&machine).len() > 1
    });
    let arcs: String =
        (0..60).map(|state| format!("{state} {0} a;{state} {0} b;", state + 1)).collect();
    assert_eq!(unranked(&counting(1, &format!("{arcs}60")), 5000).len(), 5000);
}
