//! The rational operations, difference and equivalence.

use wmta::rational::{closure, closure_plus, concat, reverse, union};
use wmta::semiring::{Tropical, Zero};
use wmta::{Equivalence, Limits, Tuple, difference, equivalent};

use crate::relation::{cost, machine, made, up_to};

#[test]
fn the_rational_operations_work_tape_by_tape() {
    let (a, c) = (machine(2, "0 1 a x 1;1 2 b <eps>;2"), machine(2, "0 1 c y 2;1"));
    assert_eq!(made(union(&[&a, &c, &a])), "ab:x/1 c:y/2");
    assert_eq!(made(concat(&[&a, &c, &a])), "abcab:xyx/4");
    assert_eq!(made(reverse(&a)), "ba:x/1");
    assert_eq!(up_to(2, &closure(&c).unwrap()), ":/0 c:y/2 cc:yy/4");
    assert_eq!(up_to(2, &closure_plus(&c).unwrap()), "c:y/2 cc:yy/4");
    assert_eq!(made(difference(&union(&[&a, &c]).unwrap(), &c, Limits::default())), "ab:x/1");
}

#[test]
fn equivalence_is_proved_or_refuted_by_a_tuple() {
    let a = machine(2, "0 1 a <eps> 1;1 2 <eps> x;2");
    let compared = |lines| equivalent(&a, &machine(2, lines), Limits::default()).unwrap();
    assert_eq!(compared("0 1 a x;1 1"), Equivalence::Equal);
    let witness = |weight| Tuple::from_chars(["b", "y"], weight);
    match compared("0 1 a x;0 1 b y;1 1") {
        Equivalence::Differ(first, second) => {
            assert_eq!((first, second), (witness(Tropical::zero()), witness(cost(1.0))));
        }
        Equivalence::Equal | Equivalence::Undecided => panic!("the machines differ"),
    }
}
