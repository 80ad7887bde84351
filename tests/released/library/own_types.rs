//! A semiring and an automaton of a user's own, with only the required items and with all.

use std::cmp::Ordering;
use std::ops::{Add, Mul};
use std::rc::Rc;

use wmta::semiring::{Commutative, One, Semiring, Tropical, Zero};
use wmta::{
    Alphabet, ArcList, Automaton, Label, Limits, Result, StateId, Tuple, Wmta, compose, search,
};

use crate::relation::{Machine, cost, machine, made, ranked};

/// Defines the widths of a road: ⊕ takes the wider way, and ⊗ the narrower step.
macro_rules! width {
    ($name:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        struct $name(u8);

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }
        }

        impl Mul for $name {
            type Output = Self;
            fn mul(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }
        }

        impl Zero for $name {
            fn zero() -> Self {
                Self(0)
            }
            fn is_zero(&self) -> bool {
                self.0 == 0
            }
        }

        impl One for $name {
            fn one() -> Self {
                Self(u8::MAX)
            }
        }

        impl Commutative for $name {}
    };
}

width!(Plain);
width!(Full);

impl Semiring for Plain {
    const NAME: &'static str = "plain";
}

impl Semiring for Full {
    const NAME: &'static str = "full";
    const IDEMPOTENT: bool = true;

    fn is_valid(self) -> bool {
        true
    }
    fn approx_eq(self, other: Self) -> bool {
        self == other
    }
    fn divide(self, divisor: Self) -> Option<Self> {
        (self.0 <= divisor.0).then_some(self)
    }
    fn common_factor(self, other: Self) -> Self {
        self + other
    }
    fn star(self) -> Option<Self> {
        Some(Self::one())
    }
    fn rank(self, other: Self) -> Option<Ordering> {
        Some(other.0.cmp(&self.0))
    }
}

/// Reads the ids 1, 2, 3, … at a cost of 1 each, and may stop anywhere.
struct Counter([Alphabet; 1]);

impl Automaton for Counter {
    type Weight = Tropical;

    fn alphabets(&self) -> &[Alphabet] {
        &self.0
    }
    fn list_initial(&self) -> Result<Vec<(StateId, Tropical)>> {
        Ok(vec![(StateId::new(0), cost(0.0))])
    }
    fn weigh_final(&self, _: StateId) -> Result<Tropical> {
        Ok(cost(0.0))
    }
    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<Tropical>) -> Result<()> {
        let next = state.number() + 1;
        arcs.push(StateId::new(next), cost(1.0), |_| Label::new(next));
        Ok(())
    }
}

/// The same, with every provided item written out. It holds an `Rc`, so it is not `Send`.
struct Promising(Rc<Counter>);

impl Automaton for Promising {
    type Weight = Tropical;

    fn alphabets(&self) -> &[Alphabet] {
        self.0.alphabets()
    }
    fn list_initial(&self) -> Result<Vec<(StateId, Tropical)>> {
        self.0.list_initial()
    }
    fn weigh_final(&self, state: StateId) -> Result<Tropical> {
        self.0.weigh_final(state)
    }
    fn list_arcs(&self, state: StateId, arcs: &mut ArcList<Tropical>) -> Result<()> {
        self.0.list_arcs(state, arcs)
    }
    fn list_arcs_with(
        &self,
        state: StateId,
        wanted: &[(usize, Label)],
        arcs: &mut ArcList<Tropical>,
    ) -> Result<()> {
        self.0.list_arcs_with(state, wanted, arcs)
    }
    fn searchable_width(&self, _: StateId) -> Option<usize> {
        Some(1)
    }
    fn never_improves(&self) -> bool {
        true
    }
    fn as_stored(&self) -> Option<&Wmta<Tropical>> {
        None
    }
}

type Any = dyn Automaton<Weight = Tropical>;

#[test]
fn a_semiring_needs_only_a_name() {
    let (narrow, wide) = (Plain(2), Plain(5));
    assert_eq!((Plain::NAME, Plain::IDEMPOTENT), ("plain", false));
    assert!(narrow.is_valid() && narrow.approx_eq(narrow) && !narrow.approx_eq(wide));
    assert_eq!((narrow.divide(Plain::one()), wide.divide(narrow)), (Some(narrow), None));
    assert_eq!((narrow.common_factor(wide), narrow.star()), (wide, Some(Plain::one())));
    assert_eq!((narrow.rank(wide), Full(2).rank(Full(5))), (None, Some(Ordering::Greater)));
    let road = Tuple::from_chars(["a"], narrow).concat(&Tuple::from_chars(["b"], wide));
    assert_eq!(road.unwrap(), Tuple::from_chars(["ab"], narrow));
}

#[test]
fn an_automaton_needs_only_its_alphabets_states_and_arcs() {
    let (counter, state) = (Counter([Alphabet::ids()]), StateId::new(6));
    let mut arcs = ArcList::new(1);
    for wanted in [7, 8] {
        counter.list_arcs_with(state, &[(0, Label::new(wanted))], &mut arcs).unwrap();
        assert_eq!(arcs.len(), 1);
    }
    assert_eq!(counter.searchable_width(state), None);
    assert!(!counter.never_improves() && counter.as_stored().is_none());

    let ids: Machine = "# wmta tapes=1 labels=ids\n0 1 1\n1 2 2\n0 2 2\n2 0.5".parse().unwrap();
    assert_eq!(made(compose::<Any>(&[&ids, &counter])), "12/2.5");
}

#[test]
fn an_endless_automaton_that_never_improves_is_searched() {
    let endless = Promising(Rc::new(Counter([Alphabet::ids()])));
    let best = search::best::<Any>(&endless, 3, Limits::default()).unwrap();
    assert_eq!(ranked(&best), ["/0", "1/1", "12/2"]);
    let boxed: Box<Any> = Box::new(machine(1, "0 1 a 4;1"));
    assert_eq!(search::total::<Any>(&boxed).unwrap(), cost(4.0));
}
