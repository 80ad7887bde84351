use std::fmt::Display;
use std::str::FromStr;

use wmta_core::semiring::{
    Boolean, Commutative, Expectation, Lexicographic, Log, Natural, Product, Real, Semiring,
    Tropical, Zero,
};
use wmta_testing::{assert_commutative, assert_semiring_laws, assert_text_round_trip, check};

fn laws<W: Commutative + Display + FromStr<Err: Display>>(
    numbers: [u8; 3],
    weigh: impl Fn(u8) -> W,
) {
    let weights = numbers.map(weigh);
    assert_semiring_laws(weights);
    assert_commutative(weights);
    assert_text_round_trip(weights);
    assert_eq!(W::one() + W::one() == W::one(), W::IDEMPOTENT);
}

/// The same in a semiring that has an order and a division.
fn laws_in_full<W: Commutative + Display + FromStr<Err: Display>>(
    numbers: [u8; 3],
    weigh: impl Fn(u8) -> W,
) {
    let [a, b, _] = numbers.map(&weigh);
    assert!(a.rank(b).is_some() && (b.is_zero() || (a * b).divide(b).is_some()));
    laws(numbers, weigh);
}

#[test]
fn every_semiring_obeys_the_laws() {
    check(300, |numbers: [u8; 3]| {
        laws_in_full(numbers, |_| Boolean::new(true));
        laws_in_full(numbers, |n| Natural::new(n.into()));
        laws_in_full(numbers, |n| Real::new(f64::from(n) / 97.0));
        laws_in_full(numbers, |n| Real::new(f32::from(n) / 97.0));
        laws_in_full(numbers, |n| Tropical::new(f64::from(n) / 7.0 - 9.0));
        laws_in_full(numbers, |n| Tropical::new(f32::from(n) / 97.0 - 1.0));
        laws_in_full(numbers, |n| Log::new(f64::from(n) / 7.0 - 9.0));
        laws_in_full(numbers, |n| Log::new(f32::from(n) / 97.0 - 1.0));
    });
}

#[test]
fn the_semirings_of_pairs_obey_the_laws() {
    let cost = |n: u8| Tropical::new(f64::from(n % 4) / 10.0 - 0.1);
    let count = |n: u8| Natural::new(u64::from(n / 64));
    let real = |n: u8| Real::new(f64::from(n % 16) / 13.0);
    check(200, |numbers: [u8; 3]| {
        laws(numbers, |n| Product::new(cost(n), count(n)));
        laws(numbers, |n| Product::new(real(n), Product::new(cost(n / 16), count(n))));
        laws(numbers, |n| Expectation::new(real(n), real(n / 16)));
        laws(numbers, |n| {
            Expectation::with_value(Log::new(cost(n).value()), Log::new(real(n).value()))
        });
        laws_in_full(numbers, |n| Lexicographic::new(cost(n), cost(n / 4)));
        laws_in_full(numbers, |n| Lexicographic::new(cost(n), count(n)));
        laws_in_full(numbers, |n| {
            Lexicographic::new(Lexicographic::new(cost(n), cost(n / 4)), real(n / 16))
        });
    });
    assert_eq!(Product::<Log, Expectation>::NAME, "product(log,expectation(real))");
    assert!("(1,2,3)".parse::<Expectation>().is_err() && "1,2".parse::<Lexicographic>().is_err());
}

#[test]
fn an_overflow_spreads_to_whatever_depends_on_it() {
    fn spreads<W: Semiring>(huge: W, ordinary: W) {
        let overflow = huge * huge;
        assert!(huge.is_valid());
        for result in [
            overflow,
            overflow + ordinary,
            ordinary + overflow,
            overflow * ordinary,
            ordinary * overflow,
        ] {
            assert!(!result.is_valid(), "{} gives {result:?}", W::NAME);
        }
    }
    spreads(Natural::new(1 << 32), Natural::new(1));
    spreads(Real::new(1e200), Real::new(1e-300));
    for huge in [1e308, -1e308] {
        spreads(Tropical::new(huge), Tropical::new(1.0));
        spreads(Log::new(huge), Log::new(1.0));
    }
}

#[test]
fn a_real_underflow_is_never_taken_for_zero() {
    let underflow = Real::new(1e-200) * Real::new(1e-200);
    assert!(!underflow.is_zero() && !underflow.is_valid());
    assert!(!(underflow * Real::new(1e300)).is_valid());
    assert_eq!(underflow + Real::new(0.5), Real::new(0.5));
}

#[test]
fn a_cycle_that_converges_only_by_rounding_has_no_star() {
    assert_eq!((0..10).fold(Real::zero(), |sum, _| sum + Real::new(0.1)).star(), None);
    assert_eq!((0..10).fold(Log::zero(), |sum, _| sum + Log::new(10f64.ln())).star(), None);
    assert_eq!(Tropical::new(0.3 - 0.1 - 0.2).star(), Some(Tropical::new(0.0)));
    assert_eq!((Tropical::new(-1e-6).star(), Natural::new(1).star()), (None, None));
}

#[test]
fn text_that_a_semiring_cannot_hold_is_refused() {
    for text in ["nan", "-inf", "1e999", "1,5", ""] {
        assert!(text.parse::<Tropical>().is_err() && text.parse::<Log>().is_err(), "{text}");
    }
    for text in ["-0.5", "inf", "1e-999", "1e-320", "nan"] {
        assert!(text.parse::<Real>().is_err(), "{text}");
    }
    for text in ["-1", "1.5", "18446744073709551615"] {
        assert!(text.parse::<Natural>().is_err(), "{text}");
    }
    assert!("Infinity".parse::<Tropical>().unwrap().is_zero());
}
