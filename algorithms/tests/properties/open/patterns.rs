//! The join of open machines, for random patterns.

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::search;
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Error, Limits, Tuple, Wmta};
use wmta_testing::{PatternSketch, RandomWeight, Relation, Strings, check_nontrivial};

use super::{Sketch, WIDE_UNIVERSE, closed, relation, within_universe};
use crate::join::searches::SEARCHES;

#[derive(Clone, Debug)]
struct Case(PatternSketch, [Sketch<3>; 3], usize);

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        let shapes = std::iter::repeat_with(|| PatternSketch::random(random, 3, 2));
        let shape = shapes.into_iter().find(|shape| shape.names() <= 3).unwrap();
        Self(shape, Arbitrary::arbitrary(random), Arbitrary::arbitrary(random))
    }
}

fn holds<W: RandomWeight + Commutative>(Case(shape, sketches, choice): &Case) -> bool {
    let machines: Vec<Wmta<W>> = shape
        .operands
        .iter()
        .zip(sketches)
        .map(|(names, sketch)| sketch.acyclic(names.len()))
        .collect();
    let over = |universe: &[&str]| -> Vec<Relation<W>> {
        machines.iter().map(|machine| wmta_testing::relation(&closed(machine, universe))).collect()
    };
    let (narrow, wide) = (over(&WIDE_UNIVERSE[..5]), over(&WIDE_UNIVERSE));
    if wide.iter().map(|relation| relation.len()).product::<usize>() > 300_000 {
        return false;
    }
    let free = shape.assignments(&over(&WIDE_UNIVERSE[..4]), None);
    let Some(values): Option<&Strings> = free.keys().nth(choice % free.len().max(1)) else {
        return false;
    };
    let [narrow, wide] = [narrow, wide]
        .map(|all| within_universe(&shape.assignments(&all, Some(values)).project(&shape.kept)));

    let join = shape.join(&machines, values);
    let verdict = match join.build() {
        Ok(verdict) => verdict,
        Err(error) => {
            assert!(
                matches!(error, Error::DivergesOverUnknown { .. }) && !W::IDEMPOTENT,
                "{error}"
            );
            // Over a wider universe, the sum is larger.
            assert!(narrow != wide || narrow.is_empty());
            return true;
        }
    };
    let is_cyclic = (0..shape.names()).any(|name| shape.is_on_cycle(name));
    if let Some(cut) = verdict.truncation() {
        assert!(is_cyclic && cut.loses_unknown_symbols());
        assert!(
            relation(&verdict.allow_partial()).keys().all(|strings| wide.contains_key(strings))
        );
        return false;
    }
    let built = verdict.exact().unwrap();
    assert_eq!(relation(&built), wide);
    join.lazy().iter().for_each(|lazy| assert_eq!(relation(lazy), wide));
    assert!(is_cyclic || join.lazy().is_ok());

    let weights = |tuples: Vec<Tuple<W>>| tuples.iter().map(Tuple::weight).collect::<Vec<_>>();
    let (total, best) =
        (search::total(&built), weights(search::best(&built, 2, Limits::default()).unwrap()));
    for search in SEARCHES {
        let join = join.clone().search(search);
        match (join.total(), &total) {
            (Ok(found), Ok(expected)) => assert!(found.approx_eq(*expected)),
            (found, _) => {
                assert!(matches!((found, &total), (Err(Error::DivergesOverUnknown { .. }), Err(_))))
            }
        }
        let found = weights(join.best(2).unwrap());
        assert!(found.len() == best.len() && found.iter().zip(&best).all(|(a, b)| a.approx_eq(*b)));
    }
    machines.iter().any(Wmta::is_open)
}

#[test]
fn a_join_of_open_machines_is_its_definition_and_every_search_agrees() {
    check_nontrivial(250, |case: Case| holds::<Tropical>(&case) & holds::<Natural>(&case));
}
