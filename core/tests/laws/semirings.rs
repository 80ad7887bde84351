use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::str::FromStr;

use wmta_core::semiring::{Boolean, Commutative, Log, Natural, Real, Semiring, Tropical, Zero};

use crate::check;

fn laws<W: Commutative + Display + FromStr<Err: Debug>>(numbers: [u8; 3], weigh: fn(u8) -> W) {
    let [a, b, c] = numbers.map(|number| if number % 8 == 0 { W::zero() } else { weigh(number) });
    let same = |law: &str, left: W, right: W| {
        assert!(left.approx_eq(right), "{} {law}: {left:?} and {right:?}", W::NAME)
    };
    same("⊕ associates", (a + b) + c, a + (b + c));
    same("⊕ commutes", a + b, b + a);
    same("⊗ associates", (a * b) * c, a * (b * c));
    same("⊗ commutes", a * b, b * a);
    same("⊗ distributes", a * (b + c), a * b + a * c);
    same("zero is ⊕'s identity", a + W::zero(), a);
    same("one is ⊗'s identity", a * W::one(), a);
    same("zero annihilates", a * W::zero(), W::zero());
    assert_eq!(a + a == a, W::IDEMPOTENT || a.is_zero());
    if !b.is_zero() {
        same("division undoes ⊗", b * (a * b).divide(b).unwrap(), a * b);
    }
    let factor = a.common_factor(b);
    if !factor.is_zero() {
        same("a common factor divides", factor * a.divide(factor).unwrap(), a);
        same("a common factor scales", (c * a).common_factor(c * b), c * factor);
    }
    if let Some(star) = a.star() {
        same("a star unfolds", W::one() + a * star, star);
    }
    assert_ne!((a + b).rank(a), Some(Ordering::Greater), "a sum is never worse than its term");
    assert_eq!(a.to_string().parse::<W>().unwrap(), a);
}

#[test]
fn every_semiring_obeys_the_laws() {
    check(
        256,
        (|numbers| {
            laws(numbers, |_| Boolean::new(true));
            laws(numbers, |n| Natural::new(n.into()));
            laws(numbers, |n| Real::new(f64::from(n) / 97.0));
            laws(numbers, |n| Real::new(f32::from(n) / 97.0));
            laws(numbers, |n| Tropical::new(f64::from(n) / 7.0 - 9.0));
            laws(numbers, |n| Tropical::new(f32::from(n) / 97.0 - 1.0));
            laws(numbers, |n| Log::new(f64::from(n) / 7.0 - 9.0));
            laws(numbers, |n| Log::new(f32::from(n) / 97.0 - 1.0));
        }) as fn([u8; 3]),
    );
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
