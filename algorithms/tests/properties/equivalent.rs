use wmta_algorithms::optimize::{optimize, push_to_start, synchronize};
use wmta_algorithms::rational::{reverse, union};
use wmta_algorithms::{Equivalence, equivalent};
use wmta_core::semiring::{Commutative, Natural, Real};
use wmta_core::{Limits, Tuple, Wmta};
use wmta_testing::{RandomWeight, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{counting, in_every_semiring, written};

fn limits() -> Limits {
    Limits::default().max_states(500)
}

/// The answer, after checking that a witness is one.
fn compared<W: RandomWeight + Commutative>(a: &Wmta<W>, b: &Wmta<W>) -> Equivalence<W> {
    let answer = equivalent(a, b, limits()).unwrap();
    if let Equivalence::Differ(first, second) = &answer {
        assert!(first.strings() == second.strings() && !first.weight().approx_eq(second.weight()));
        let length = first.strings().iter().map(Vec::len).max().unwrap();
        for (machine, tuple) in [(a, first), (b, second)] {
            assert!(
                relation_up_to(machine, length)
                    .get(tuple.strings())
                    .unwrap_or(&W::zero())
                    .approx_eq(tuple.weight())
            );
        }
    }
    answer
}

#[test]
fn acyclic_machines_are_always_decided() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<5, 10>) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes);
        let recut =
            reverse(&synchronize(&reverse(&machine).unwrap(), Limits::default()).unwrap()).unwrap();
        assert_eq!(compared(&machine, &recut), Equivalence::Equal);

        let altered = quickcheck::Arbitrary::shrink(sketch).next().unwrap().acyclic(sketch.tapes);
        let (answer, are_equal) =
            (compared(&recut, &altered), relation(&machine) == relation(&altered));
        assert!(answer != Equivalence::Undecided && (answer == Equivalence::Equal) == are_equal);
        !are_equal
    }
    check_nontrivial(150, |sketch: Sketch<5, 10>| in_every_semiring!(holds(&sketch)));
}

#[test]
fn a_cyclic_machine_equals_its_optimized_form_and_no_answer_is_wrong() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<3, 5>) -> bool {
        let machine = sketch.cyclic::<W>(sketch.tapes.min(2));
        assert_eq!(
            compared(&machine, &optimize(&machine, limits()).unwrap().machine),
            Equivalence::Equal
        );
        let other = union(&[
            &machine,
            &Wmta::from_tuple(&Tuple::from_chars(&["ab", "b"][..machine.tapes()], W::small(0)))
                .unwrap(),
        ])
        .unwrap();
        let differ = relation_up_to(&machine, 2) != relation_up_to(&other, 2);
        assert!(!differ || matches!(compared(&machine, &other), Equivalence::Differ(..)));
        differ
    }
    check_nontrivial(60, |sketch: Sketch<3, 5>| in_every_semiring!(holds(&sketch)));
}

#[test]
fn weights_may_lie_anywhere_on_a_cycle_but_must_not_differ_far_out() {
    let machine: Wmta<Real> = written(2, "0 1 a <eps> 0.5;1 0 b x 0.25;0 2 c c 3;2");
    assert_eq!(compared(&machine, &push_to_start(&machine).unwrap()), Equivalence::Equal);

    let ring = |last: u64| {
        counting(
            1,
            &((0..99).map(|state| format!("{state} {} a;{state};", state + 1)).collect::<String>()
                + &format!("99 0 a {last};99")),
        )
    };
    let Equivalence::Differ(witness, _) = compared::<Natural>(&ring(1), &ring(2)) else {
        panic!("no witness")
    };
    assert_eq!(witness.strings()[0].len(), 100);
}

#[test]
fn equal_relations_without_a_common_form_are_undecided_and_never_called_different() {
    let (first_a, first_b) = (
        counting(2, "0 0 a <eps>;0 1 <eps> <eps>;1 1 <eps> b;1"),
        counting(2, "0 0 <eps> b;0 1 <eps> <eps>;1 1 a <eps>;1"),
    );
    assert_eq!(compared(&first_a, &first_b), Equivalence::Undecided);
}
