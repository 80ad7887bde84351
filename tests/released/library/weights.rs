//! The built-in semirings.

use std::cmp::Ordering;

use wmta::semiring::{
    Boolean, Float, Log, Natural, One, ParseWeightError, Real, Semiring, Tropical, Zero,
};

use crate::relation::rounded;

#[test]
fn weights_are_made_and_read_in_constants() {
    const VALUES: (bool, u64, f64, f64, f32) = (
        Boolean::new(true).value(),
        Natural::new(2).value(),
        Real::new(0.5).value(),
        Tropical::new(1.5).value(),
        Log::<f32>::new(2.5).value(),
    );
    assert_eq!(VALUES, (true, 2, 0.5, 1.5, 2.5));
}

#[test]
fn each_semiring_has_its_sum_product_and_identities() {
    let [no, yes] = [false, true].map(Boolean::new);
    assert_eq!([no + yes, no * yes, Boolean::zero(), Boolean::one()], [yes, no, no, yes]);
    let [a, b] = [2, 3].map(Natural::new);
    assert_eq!([a + b, a * b, Zero::zero(), One::one()].map(Natural::value), [5, 6, 0, 1]);
    let [a, b]: [Real; 2] = [2.0, 3.0].map(Real::new);
    assert_eq!([a + b, a * b, Zero::zero(), One::one()].map(Real::value), [5.0, 6.0, 0.0, 1.0]);
    let [a, b]: [Tropical; 2] = [2.0, 3.0].map(Tropical::new);
    let values = [a + b, a * b, Zero::zero(), One::one()].map(Tropical::value);
    assert_eq!(values, [2.0, 5.0, f64::INFINITY, 0.0]);
    let [a, b]: [Log; 2] = [2.0, 3.0].map(Log::new);
    let values = [a + b, a * b, Zero::zero(), One::one()].map(|weight| rounded(weight.value()));
    assert_eq!(values, [1.686738, 5.0, f64::INFINITY, 0.0]);
    assert!(no.is_zero() && yes.is_one());
    let [mut first, mut second] = [yes, no];
    first.set_zero();
    second.set_one();
    assert_eq!([first, second], [no, yes]);
    assert_eq!(Real::new(0.5f32) * Real::new(3.0), Real::<f32>::new(1.5));
}

#[test]
fn each_semiring_has_its_name_and_says_whether_it_is_idempotent() {
    fn facts<W: Semiring>() -> (&'static str, bool) {
        (W::NAME, W::IDEMPOTENT)
    }
    assert_eq!(facts::<Boolean>(), ("boolean", true));
    assert_eq!(facts::<Natural>(), ("natural", false));
    assert_eq!(facts::<Real>(), ("real", false));
    assert_eq!(facts::<Tropical<f32>>(), ("tropical", true));
    assert_eq!(facts::<Log>(), ("log", false));
}

#[test]
fn weights_divide_rank_and_repeat() {
    let (count, cost, real) = (Natural::new, Tropical::<f64>::new, Real::<f64>::new);
    assert_eq!((count(6).divide(count(3)), count(7).divide(count(3))), (Some(count(2)), None));
    assert_eq!(cost(5.0).divide(cost(2.0)), Some(cost(3.0)));
    let factor = count(4).common_factor(count(6));
    assert!(count(4).divide(factor).is_some() && count(6).divide(factor).is_some());
    assert_eq!((real(0.75).star(), real(1.0).star()), (Some(real(4.0)), None));
    assert_eq!((cost(1.0).star(), cost(-1.0).star()), (Some(cost(0.0)), None));
    assert_eq!(cost(1.0).rank(cost(2.0)), Some(Ordering::Less));
    assert_eq!(real(1.0).rank(real(2.0)), Some(Ordering::Greater));
    assert!(real(0.1 + 0.2).approx_eq(real(0.3)) && !real(1.0).approx_eq(real(2.0)));
    assert!(count(1 << 40).is_valid() && !(count(1 << 40) * count(1 << 40)).is_valid());
    let tolerances = [<f64 as Float>::TOLERANCE, <f32 as Float>::TOLERANCE.into()];
    assert!(tolerances.iter().all(|tolerance| (0.0..1.0).contains(tolerance)));
}

#[test]
fn weights_are_parsed_and_printed() {
    assert_eq!(
        ["1", "true", "0", "false"].map(str::parse),
        [true, true, false, false].map(|value| Ok(Boolean::new(value)))
    );
    assert_eq!("12".parse(), Ok(Natural::new(12)));
    assert_eq!("1e-3".parse(), Ok(Real::new(0.001f64)));
    assert_eq!("inf".parse(), Ok(Tropical::<f64>::zero()));
    assert_eq!("-1.5".parse(), Ok(Log::new(-1.5f32)));
    let printed = format!(
        "{} {} {} {} {}",
        Boolean::one(),
        Natural::new(12),
        Real::new(0.25),
        <Tropical>::zero(),
        Log::new(2.0)
    );
    assert_eq!(printed, "1 12 0.25 inf 2");
    let error: ParseWeightError = "heavy".parse::<Tropical>().unwrap_err();
    assert!(!error.to_string().is_empty());
}
