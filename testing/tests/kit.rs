//! The kit finds what is wrong, and says it in few words.

use std::cmp::Ordering;
use std::ops::{Add, Mul};

use wmta_core::semiring::{Natural, One, Semiring, Tropical, Zero};
use wmta_core::{Alphabet, Builder, Label, Wmta};
use wmta_testing::{
    Check, JoinSketch, OpenSketch, PatternSketch, Sketch, TupleSketch, assert_commutative,
    assert_same_relation, assert_semiring_laws, check_nontrivial, relation, relation_up_to,
};

fn failure(work: impl Fn()) -> String {
    Check::new(1).find(|(): ()| work()).map_or(String::new(), |found| found.message)
}

fn counting(body: &str) -> Wmta<Natural> {
    format!("# wmta tapes=1 semiring=natural\n{}", body.replace(';', "\n")).parse().unwrap()
}

#[test]
fn a_machine_shrinks_to_the_least_that_fails_and_prints_as_text() {
    let is_short = |sketch: Sketch<8, 20, 4>| {
        assert!(relation(&sketch.acyclic::<Natural>(2)).keys().all(|strings| strings[1].len() < 2));
    };
    for seed in 0..10 {
        let found = Check::new(100).seed(seed).find(is_short).unwrap();
        let printed: Wmta<Natural> = format!("{:?}", found.input).parse().unwrap();
        assert_eq!((printed.state_count(), printed.arc_count()), (3, 2), "{found}");
        assert_eq!(format!("{:?}", relation(&printed)), "{⟨ε, a a⟩ Natural(1)}");
        assert!(found.message.contains("kit.rs") && found.message.contains("len() < 2"));
    }
}

#[test]
fn tuples_patterns_joins_and_open_machines_shrink_too() {
    let check = Check::new(200).seed(1);
    let tuple =
        check.find(|it: TupleSketch| assert!(it.tuple::<Natural>(2).strings()[0].len() < 2));
    let printed: Wmta<Natural> = format!("{:?}", tuple.unwrap().input).parse().unwrap();
    assert_eq!(format!("{:?}", relation(&printed)), "{⟨a a, ε⟩ Natural(1)}");

    let pattern = check.find(|it: PatternSketch| assert!(it.operands.len() < 2)).unwrap().input;
    assert_eq!([pattern.operands.len(), pattern.kept.len(), pattern.fixed.len()], [2, 1, 0]);

    let has_no_arc =
        |it: JoinSketch| assert!(it.acyclic::<Natural>().iter().all(|it| it.arc_count() == 0));
    let join = format!("{:?}", check.find(has_no_arc).unwrap().input);
    let (pattern, machine) = join.split_once('\n').unwrap();
    assert!(pattern.starts_with("'n0") && !pattern.contains(','), "{join}");
    assert_eq!(machine.parse::<Wmta<Natural>>().unwrap().arc_count(), 1);

    let open = check.find(|it: OpenSketch| assert!(!it.acyclic::<Natural>(1).is_open())).unwrap();
    assert_eq!(format!("{:?}", open.input).parse::<Wmta<Natural>>().unwrap().arc_count(), 1);
}

#[test]
fn a_property_that_shows_nothing_fails() {
    assert!(failure(|| check_nontrivial(10, |_: Sketch| false)).contains("only 0 of 10"));
    assert_eq!(failure(|| check_nontrivial(10, |_: Sketch| true)), "");
}

#[test]
fn two_machines_are_told_apart_by_their_shortest_tuple() {
    let differ = |a, b| failure(|| assert_same_relation(&counting(a), &counting(b)));
    assert_eq!(differ("0 1 a;0 1 a;1", "0 1 <eps> 2;1 2 a;2"), "");
    assert!(
        differ("0 0 a;0", "0 1 a;1 0 a 2;0;1")
            .contains("⟨a a⟩ weighs Natural(1) on the left and Natural(2)")
    );
    assert!(differ("0 1 a;1 2 a;2 3 a;3 4 a;4 5 b;5", "0 1 a").contains("⟨a a a a b⟩"));

    let two_unknown = |numbers: [u16; 2]| {
        let mut builder =
            Builder::with_alphabets(vec![Alphabet::open(Default::default()).unwrap(); 2]);
        let [start, end] = [(); 2].map(|()| builder.add_state());
        builder.set_initial(start, Natural::one());
        builder.set_final(end, Natural::one());
        builder.add_labelled_arc(start, end, &numbers.map(Label::unknown), Natural::one());
        builder.build().unwrap()
    };
    assert_same_relation(&two_unknown([1, 2]), &two_unknown([2, 1]));
    assert!(
        failure(|| assert_same_relation(&two_unknown([1, 1]), &two_unknown([1, 2])))
            .contains("other1")
    );
    assert!(failure(|| drop(relation(&two_unknown([1, 1])))).contains("closed"));
}

#[test]
fn the_oracle_sums_a_cycle_or_says_that_it_cannot() {
    let costs: Wmta<Tropical> = "# wmta tapes=1\n0 0 <eps> 1\n0 1 a 2\n1".parse().unwrap();
    assert_eq!(relation(&costs).total(), Tropical::new(2.0));
    assert!(
        failure(|| drop(relation_up_to(&counting("0 0 <eps>;0"), 1))).contains("cannot follow")
    );
    assert!(failure(|| drop(relation_up_to(&counting("0 0 <eps> 2;0"), 1))).contains("diverges"));
    assert!(failure(|| drop(relation(&counting("0 0 a;0 0 b;0")))).contains("cannot follow"));
}

/// Whole numbers, with one mistake.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Faulty<const FAULT: u8>(u32);

impl<const FAULT: u8> Add for Faulty<FAULT> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0 + u32::from(FAULT == 1 && self.0 == 2 && other.0 == 2))
    }
}

impl<const FAULT: u8> Mul for Faulty<FAULT> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 + u32::from(FAULT == 2 && self.0 == 2 && other.0 == 3))
    }
}

impl<const FAULT: u8> Zero for Faulty<FAULT> {
    fn zero() -> Self {
        Self(0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl<const FAULT: u8> One for Faulty<FAULT> {
    fn one() -> Self {
        Self(1)
    }
}

impl<const FAULT: u8> Semiring for Faulty<FAULT> {
    const NAME: &'static str = "faulty";
    const IDEMPOTENT: bool = FAULT == 3;

    fn divide(self, divisor: Self) -> Option<Self> {
        self.0
            .checked_div(divisor.0)
            .map(Self)
            .filter(|quotient| FAULT == 4 || *quotient * divisor == self)
    }
    fn common_factor(self, other: Self) -> Self {
        let greatest = Natural::new(self.0.into()).common_factor(Natural::new(other.0.into()));
        if FAULT == 5 { self + other } else { Self(greatest.value() as u32) }
    }
    fn star(self) -> Option<Self> {
        (FAULT == 6 || self.is_zero()).then(Self::one)
    }
    fn rank(self, other: Self) -> Option<Ordering> {
        Some(if FAULT == 7 { self.0.cmp(&other.0) } else { other.0.cmp(&self.0) })
    }
}

#[test]
fn each_broken_law_is_named() {
    fn broken<const FAULT: u8>() -> String {
        failure(|| assert_semiring_laws([2, 3].map(Faulty::<FAULT>)))
    }
    let expected = [
        (broken::<1>(), "a + (b + c)"),
        (broken::<2>(), "a * b + a * c"),
        (broken::<3>(), "idempotent"),
        (broken::<4>(), "divide"),
        (broken::<5>(), "common_factor"),
        (broken::<6>(), "star"),
        (broken::<7>(), "no worse"),
        (failure(|| assert_commutative([2, 3].map(Faulty::<2>))), "a * b == b * a"),
    ];
    assert_eq!(broken::<0>(), "");
    for (message, law) in expected {
        assert!(message.to_lowercase().contains(law), "{law}: {message}");
    }
}
