//! The algorithms in semirings that are made of others, or come from outside.

use std::cell::Cell;
use std::fmt;
use std::ops::{Add, Mul};
use std::str::FromStr;

use wmta_algorithms::compose::compose;
use wmta_algorithms::optimize::optimize;
use wmta_algorithms::search::{best, total, tuples};
use wmta_algorithms::{Equivalence, equivalent};
use wmta_core::semiring::{
    Commutative, Expectation, Lexicographic, Natural, One, ParseWeightError, Product, Real,
    Semiring, Tropical, Zero,
};
use wmta_core::{Error, Limits, Tuple, Wmta};
use wmta_testing::{
    RandomWeight, Relation, Sketch, assert_same_relation, check, check_nontrivial, relation,
};

use crate::fixtures::unless_diverging;

fn agrees_with_the_oracle<W: Commutative + fmt::Display>(a: &Wmta<W>, b: &Wmta<W>) {
    let (limits, expected) = (Limits::default(), relation(a));
    assert_eq!(relation(&compose(&[a, b]).unwrap()), expected.compose(&relation(b)));
    assert!(total(a).unwrap().approx_eq(expected.total()));
    let listed = tuples(a, limits).unwrap();
    assert_eq!(listed.len(), expected.len());
    assert_eq!(
        Relation::from_iter(listed.iter().map(|it| (it.strings().to_vec(), it.weight()))),
        expected
    );
    let optimized = optimize(a, limits).unwrap().machine;
    assert_same_relation(&optimized, a);
    assert_eq!(equivalent(a, &optimized, limits).unwrap(), Equivalence::Equal);
    match equivalent(a, b, limits).unwrap() {
        Equivalence::Differ(left, right) => {
            assert!(left.weight() != right.weight() && expected != relation(b))
        }
        verdict => assert!(verdict == Equivalence::Equal && expected == relation(b)),
    }
    match best(a, 1, limits) {
        Ok(best) => {
            assert!(expected.values().all(|&it| best[0].weight().rank(it).unwrap().is_le()))
        }
        Err(_) => assert_eq!(W::one().rank(W::zero()), None),
    }
}

#[test]
fn the_semirings_of_pairs_work_in_the_algorithms() {
    fn holds<W: RandomWeight + Commutative>([a, b]: &[Sketch; 2]) {
        agrees_with_the_oracle(&a.acyclic::<W>(2), &b.acyclic(2));
        let cyclic = a.with_any_cycles::<W>(1);
        let silent = cyclic.rewrite_arcs(cyclic.alphabets().to_vec(), |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |_| Default::default());
        });
        assert!(total(&cyclic).unwrap().approx_eq(relation(&silent.unwrap()).total()));
        assert_same_relation(&optimize(&cyclic, Limits::default()).unwrap().machine, &cyclic);
    }
    check(150, |sketches: [Sketch; 2]| {
        holds::<Expectation>(&sketches);
        holds::<Product<Tropical, Real>>(&sketches);
        holds::<Lexicographic<Tropical, Real>>(&sketches);
    });
}

#[test]
fn a_path_may_weigh_zero_although_none_of_its_arcs_does() {
    let weigh = |number: u8| match number {
        0 => Product::new(Tropical::zero(), Real::new(0.5)),
        1 => Product::new(Tropical::new(1.0), Real::zero()),
        _ => Product::small(number),
    };
    check(300, |sketches: [Sketch; 2]| {
        let [a, b] = sketches.each_ref().map(|it| it.build(2, |_| false, weigh));
        agrees_with_the_oracle(&a, &b);
    });
}

#[test]
fn weights_whose_products_are_all_zero_are_not_taken_to_be_in_one_ratio() {
    let machine = |last: u8| {
        let arcs = format!("0 1 a (1,0)\n0 1 b (0,{last})\n1 1 c\n1");
        format!("# wmta tapes=1 semiring=product(real,real)\n{arcs}")
            .parse::<Wmta<Product<Real, Real>>>()
            .unwrap()
    };
    assert!(matches!(
        equivalent(&machine(1), &machine(2), Limits::default()),
        Ok(Equivalence::Differ(..))
    ));
}

#[test]
fn posteriors_are_what_the_expectation_semiring_expects_of_each_arc() {
    check_nontrivial(100, |sketch: Sketch| {
        let machine = sketch.with_any_cycles::<Real>(1).trim();
        let posteriors = || unless_diverging(wmta_algorithms::learn::posteriors(&machine));
        let Some(counts) = (machine.state_count() > 0).then(posteriors).flatten() else {
            return false;
        };
        let plain = machine.map_weights(|it| Expectation::with_value(it, Real::zero())).unwrap();
        for (position, count) in counts.arc_list().weights().iter().enumerate() {
            let marked = plain.rewrite_arcs(plain.alphabets().to_vec(), |arc, arcs| {
                let value = Real::new(f64::from(arc.position() == position));
                arcs.push(
                    arc.target(),
                    Expectation::with_value(arc.weight().probability(), value),
                    |tape| arc.label(tape),
                );
            });
            let expected = total(&marked.unwrap()).unwrap().mean().unwrap().value();
            assert!((count.value() / expected - 1.0).abs() < 1e-9);
        }
        counts.arc_count() > 1
    });
}

thread_local! {
    static COMPARISONS: Cell<usize> = const { Cell::new(0) };
}

/// Real numbers without an order, whose text has a blank.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Amount(f64);

impl Add for Amount {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Mul for Amount {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Zero for Amount {
    fn zero() -> Self {
        Self(0.0)
    }
    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}

impl One for Amount {
    fn one() -> Self {
        Self(1.0)
    }
}

impl Semiring for Amount {
    const NAME: &'static str = "signed amount";

    fn approx_eq(self, other: Self) -> bool {
        COMPARISONS.set(COMPARISONS.get() + 1);
        (self.0 - other.0).abs() <= 1e-13 * self.0.abs()
    }
}

impl Commutative for Amount {}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2} units", self.0)
    }
}

impl FromStr for Amount {
    type Err = ParseWeightError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text.strip_suffix(" units").and_then(|number| number.parse().ok());
        number.map(Self).ok_or_else(|| ParseWeightError::new::<Self>(text, "as in `2 units`"))
    }
}

#[test]
fn weights_without_an_order_are_found_without_a_scan_and_up_to_rounding() {
    let comparisons = |count: usize, (least, rounding): (f64, f64)| {
        // Two states have an arc for each weight, the second's rounded otherwise.
        let mut builder = wmta_core::Builder::new(1);
        let [start, left, right, end] = [(); 4].map(|()| builder.add_state());
        builder.set_initial(start, Amount::one());
        builder.set_final(end, Amount::one());
        for (state, name, factor) in [(left, "l", 1.0), (right, "r", 1.0 + rounding)] {
            builder.add_arc(start, state, &[name], Amount::one());
            for at in 0..count {
                builder.add_arc(
                    state,
                    end,
                    &[at.to_string()],
                    Amount((least + 1e-11 * (2 + at) as f64) * factor),
                );
            }
        }
        COMPARISONS.set(0);
        assert_eq!(
            optimize(&builder.build().unwrap(), Limits::default()).unwrap().machine.state_count(),
            3
        );
        COMPARISONS.get()
    };
    // The second weights all agree in six digits.
    for weights in [(0.0, 1e-15), (1.0, 0.0)] {
        assert!(comparisons(5000, weights) < 12 * comparisons(500, weights));
    }
}

#[test]
fn a_machine_in_one_s_own_semiring_is_saved_or_refused() {
    let folder = tempfile::tempdir().unwrap();
    let machine = |amount| Wmta::from_tuple(&Tuple::from_chars(["a b"], Amount(amount))).unwrap();
    for path in ["m.txt", "m.txt.gz"].map(|name| folder.path().join(name)) {
        machine(-2.5).save_text(&path).unwrap();
        let refusal = machine(0.125).save_text(&path).unwrap_err().to_string();
        assert!(refusal.contains("Amount(0.125)") && refusal.contains("Amount(0.12)"), "{refusal}");
        assert_same_relation(&Wmta::load_text(&path).unwrap(), &machine(-2.5));
        let other = Wmta::<Natural>::load_text(&path).unwrap_err().to_string();
        assert!(other.contains("amount") && other.contains("natural"), "{other}");
    }
    assert!(machine(1.0).save_text(folder.path().join("m.fst")).is_err());
    let mistaken = machine(2.0).to_string().replace("units", "unit").parse::<Wmta<Amount>>();
    assert!(
        matches!(mistaken, Err(Error::Syntax { line: 3.., problem }) if problem.contains("as in `2 units`"))
    );
}
