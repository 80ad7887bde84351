use wmta_algorithms::optimize::synchronize;
use wmta_algorithms::rational::{concat, union};
use wmta_algorithms::sequential::{Keep, minimize};
use wmta_algorithms::{Equivalence, complement, difference, equivalent};
use wmta_core::semiring::{Boolean, Natural, Tropical};
use wmta_core::{Error, Limits, Wmta};
use wmta_testing::{
    RandomWeight, Sketch, assert_same_relation, check, check_nontrivial, closed, relation_up_to,
};

use super::{limits, transducer, weigh};
use crate::fixtures::written;

/// Its cycles read every tape, but for one at its end that reads the first alone.
fn in_step<W: RandomWeight + std::str::FromStr<Err: std::fmt::Display>>(
    sketch: &Sketch<3, 7>,
    tapes: usize,
) -> Wmta<W> {
    let (front, back) =
        (sketch.build(tapes, |_| false, W::small), ["b", "b", "b"][..tapes].join(" "));
    let tail = ["a", "<eps>", "<eps>"][..tapes].join(" ");
    concat(&[&front, &written(tapes, &format!("0 0 {back};0 1 {tail};1 1 {tail};0;1"))]).unwrap()
}

#[test]
fn cyclic_machines_with_a_bounded_delay_are_subtracted() {
    check_nontrivial(200, |[a, b, c]: [Sketch<3, 7>; 3]| {
        let tapes = 2 + a.tapes % 2;
        let (right, any) = (in_step::<Natural>(&b, tapes), c.cyclic::<Natural>(tapes));
        let pairs =
            [(union(&[&in_step(&a, tapes), &right]).unwrap(), right), (a.acyclic(tapes), any)];
        pairs.map(|(left, right)| {
            let removed = relation_up_to(&right, 3);
            let expected =
                relation_up_to(&left, 3).map(|it| (!removed.contains_key(it)).then(|| it.clone()));
            assert_eq!(
                relation_up_to(&difference(&left, &right, Limits::default()).unwrap(), 3),
                expected
            );
            !expected.is_empty()
        })[0]
    });
}

#[test]
fn a_complement_has_just_the_other_tuples_and_its_own_is_the_machine() {
    check(60, |sketch: Sketch<3, 7>| {
        let (tapes, limits) = (2 + sketch.tapes % 2, Limits::default());
        let machine = in_step::<Boolean>(&sketch, tapes);
        let others = complement(&machine, limits).unwrap();
        let (inside, outside) =
            (relation_up_to(&machine, 2), relation_up_to(&closed(&others, &["a", "b", "z"]), 2));
        assert!(inside.keys().all(|it| !outside.contains_key(it)));
        assert_eq!(inside.len() + outside.len(), 13_usize.pow(tapes as u32));
        assert_eq!(
            equivalent(&complement(&others, limits).unwrap(), &machine, limits).unwrap(),
            Equivalence::Equal
        );
    });
}

#[test]
fn tapes_that_run_apart_are_refused_with_their_cycle() {
    let (free, swap) =
        (written::<Tropical>(2, "0 0 a <eps>;0 0 <eps> b;0"), written::<Tropical>(2, "0 0 a b;0"));
    for (error, side) in [
        (difference(&free, &swap, limits()), "left"),
        (difference(&swap, &free, limits()), "right"),
    ] {
        let error = error.unwrap_err();
        assert!(
            matches!(error.root(), Error::UnboundedDelay(_)) && error.to_string().contains(side),
            "{error}"
        );
    }
    let tail = written::<Tropical>(2, "0 1 <eps> b;1 1 a <eps>;1");
    assert_same_relation(&synchronize(&tail, limits()).unwrap(), &tail);
}

/// Asserts that two machines are found to differ, on a tuple that they weigh as is said.
fn assert_differ(a: &Wmta<Tropical>, b: &Wmta<Tropical>) {
    let Equivalence::Differ(left, right) = equivalent(a, b, Limits::default()).unwrap() else {
        panic!("{a}{b}")
    };
    assert_ne!(left.weight(), right.weight());
    for (tuple, machine) in [(left, a), (right, b)] {
        assert_eq!(
            weigh(machine, &Vec::from_iter(0..a.tapes()), &tuple.strings().to_vec()),
            tuple.weight()
        );
    }
}

#[test]
fn a_function_is_equivalent_to_its_minimal_machine_whatever_its_delay() {
    check_nontrivial(200, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Tropical>(&sketch, 9 + choice % 3, true);
        let Ok(minimal) = minimize(&machine, &inputs, Keep::All, limits()) else { return false };
        assert_eq!(equivalent(&machine, &minimal, Limits::default()).unwrap(), Equivalence::Equal);
        true
    });
}

#[test]
fn machines_that_cannot_be_determinized_are_told_apart_on_long_tuples() {
    let far = |last: &str| {
        let chain = String::from_iter((0..80).map(|at| format!("{} {} d d;", at + 10, at + 11)));
        written::<Tropical>(
            2,
            &format!(
                "0 1 a a 1;1 1 a a 1;1 10 b b;0 2 a a 2;2 2 a a 2;2 10 c c;{chain}90 90 e <eps>;90 91 {last};91"
            ),
        )
    };
    let machine = far("f f");
    assert_differ(&machine, &far("f f 1"));
    assert_differ(&machine, &far("f g"));
    let drifting = written::<Tropical>(1, "0 1 a 1;1 1 a 1;1 3 b;0 2 a 2;2 2 a 2;2 3 c;3");
    let unrolled =
        written::<Tropical>(1, "0 1 a;1 4 a 2;4 1 a;1 3 b 1;4 3 b;0 2 a 2;2 2 a 2;2 3 c;3");
    assert_eq!(equivalent(&drifting, &unrolled, Limits::default()).unwrap(), Equivalence::Equal);
}
