use wmta_algorithms::explain::Tracer;
use wmta_algorithms::join::{Pattern, join};
use wmta_core::semiring::{Commutative, Natural};
use wmta_core::{Alphabet, Error, Label, Wmta};
use wmta_testing::{
    JoinSketch, PatternSketch, RandomWeight, Relation, check_nontrivial, relation, relation_up_to,
};

use crate::fixtures::{counting, in_every_semiring};

const LENGTH: usize = 2;

#[test]
fn on_acyclic_machines_the_join_is_exact_and_its_definition() {
    fn holds<W: RandomWeight + Commutative>(case: &JoinSketch) -> bool {
        let machines = case.acyclic::<W>();
        let relations: Vec<_> = machines.iter().map(relation).collect();
        let all = case.pattern.assignments(&relations, Some(&case.values));
        let (join, expected) =
            (case.pattern.join(&machines, &case.values), all.project(&case.pattern.kept));
        assert_eq!(relation(&join.build().unwrap().exact().unwrap()), expected);
        assert_eq!(relation(&join.lazy().unwrap()), expected);
        if let Ok(explained) = join.traced(&mut Tracer::on()) {
            assert_eq!(relation(&explained.exact().unwrap()), expected);
        }
        case.pattern.meets_everywhere(&all)
    }
    check_nontrivial(200, |case: JoinSketch| in_every_semiring!(holds(&case)));
    check_nontrivial(1000, |case: JoinSketch| holds::<Natural>(&case));
}

#[test]
fn an_exact_verdict_is_never_wrong_and_what_must_be_exact_is() {
    check_nontrivial(700, |(case, max_delay): (JoinSketch, u8)| {
        let mut shape = case.pattern.clone();
        shape.kept = (0..case.pattern.names()).collect();
        let machines: Vec<Wmta<Natural>> = case.build(true, Natural::small);
        let relations: Vec<_> =
            machines.iter().map(|machine| relation_up_to(machine, LENGTH)).collect();
        let expected = shape.assignments(&relations, Some(&case.values));
        let join = shape.join(&machines, &case.values).max_delay(usize::from(max_delay) % 3);
        let verdict = join.build().unwrap();

        let is_led = |name| {
            shape
                .operands
                .iter()
                .zip(&machines)
                .any(|(names, it)| names.contains(&name) && it.is_acyclic())
        };
        let must_be_exact = (0..shape.names()).all(|name| !shape.is_on_cycle(name) || is_led(name));
        assert!(verdict.is_exact() || !must_be_exact);
        assert!(join.lazy().is_ok() || !must_be_exact);
        join.lazy().iter().for_each(|lazy| assert_eq!(relation_up_to(lazy, LENGTH), expected));
        let found = relation_up_to(&verdict.clone().allow_partial(), LENGTH);
        assert!(!verdict.is_exact() || found == expected);
        assert!(found.iter().all(|(strings, weight)| weight.value() <= expected[strings].value()));
        shape.meets_everywhere(&expected) && !machines.iter().all(Wmta::is_acyclic)
    });
}

#[test]
fn dropping_names_of_a_cyclic_join_is_a_projection() {
    use wmta_core::semiring::Boolean;
    check_nontrivial(300, |case: JoinSketch| {
        let machines: Vec<Wmta<Boolean>> = case.build(true, Boolean::small);
        let mut whole = case.pattern.clone();
        whole.kept = (0..case.pattern.names()).collect();
        let [all, some] = [&whole, &case.pattern]
            .map(|shape| shape.join(&machines, &case.values).max_delay(2).build().unwrap());
        let (Ok(all), Ok(some)) = (all.exact(), some.exact()) else { return false };
        let [expected, found]: [Relation<Boolean>; 2] =
            [all.project(&case.pattern.kept).unwrap(), some]
                .map(|it| wmta_testing::relation_up_to(&it, 1));
        assert_eq!(found, expected);
        all.state_count() > 0
    });
}

#[test]
fn the_random_patterns_have_every_kind_of_shape() {
    use quickcheck::{Arbitrary, Gen};
    let mut random = Gen::from_size_and_seed(8, 2004);
    let shapes: Vec<PatternSketch> =
        (0..200).map(|_| JoinSketch::arbitrary(&mut random).pattern).collect();
    let has_cycle = |shape: &PatternSketch| (0..shape.names()).any(|name| shape.is_on_cycle(name));
    let repeats = |names: &Vec<usize>| (1..names.len()).any(|at| names[..at].contains(&names[at]));
    let kinds: [&dyn Fn(&PatternSketch) -> bool; 6] = [
        &|shape| shape.operands.len() == 1,
        &|shape| shape.operands.len() == 5,
        &|shape| shape.operands.len() > 2 && !has_cycle(shape),
        &|shape| has_cycle(shape) && !shape.operands.iter().any(repeats),
        &|shape| shape.operands.iter().any(repeats),
        &|shape| shape.fixed.len() > 1,
    ];
    for (number, is_of_kind) in kinds.into_iter().enumerate() {
        assert!(shapes.iter().filter(|shape| is_of_kind(shape)).count() >= 5, "kind {number}");
    }
}

#[test]
fn a_mistake_in_a_pattern_gets_a_caret() {
    let mistakes = [
        ("", 1, "expected a name"),
        ("x y,, z", 5, "expected a name"),
        ("x y,", 5, "expected a name"),
        ("-> x", 1, "expected a name"),
        ("x y ->", 7, "leave the arrow out"),
        ("x y -> z", 8, "no tape is named `z`"),
        ("x y -> x, y", 9, "one machine"),
        ("x -> x -> x", 8, "one arrow"),
        ("é y; y z", 4, "commas between operands"),
        ("x - y", 3, "`->`"),
    ];
    for (pattern, place, words) in mistakes {
        let Err(error @ Error::At { column, .. }) = &pattern.parse::<Pattern>() else {
            panic!("{pattern}")
        };
        assert!(*column == place && error.to_string().contains(words), "{pattern}: {error}");
    }
    let pair = counting(2, "0 1 a b;1");
    for (pattern, words) in [
        ("x y z, z w", "operand 1 has 2 tapes"),
        ("x y", "1 list of names for 2"),
        ("a b, b c, c d", "3 lists"),
    ] {
        let error = join(pattern, &[&pair, &pair]).unwrap_err();
        assert!(matches!(error, Error::At { .. }) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn names_do_not_meet_bare_ids() {
    let ids = Wmta::from_labels(&Alphabet::ids(), &[Label::new(1)], Natural::new(1)).unwrap();
    let (pairs, names) = (ids.project(&[0, 0]).unwrap(), counting(2, "0 1 a a;1"));
    for pattern in ["x y, y z", "x y, x y", "x y, x x"] {
        assert!(matches!(join(pattern, &[&pairs, &names]), Err(Error::NamesAndIds)), "{pattern}");
    }
}
