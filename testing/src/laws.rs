//! The laws that the algorithms rely on, tried on every three of some weights.

use std::cmp::Ordering;
use std::fmt::{Debug, Display};
use std::str::FromStr;

use wmta_core::semiring::Semiring;

/// Asserts the laws of a semiring, and what [`Semiring`] promises of each optional item, on these weights
/// with zero and one. Time is cubic in their number. Weights are compared by [`Semiring::approx_eq`].
///
/// # Panics
/// With the first law that is broken, and the weights that break it.
///
/// # Examples
/// ```
/// use wmta_core::semiring::Tropical;
///
/// wmta_testing::assert_semiring_laws([-1.5, 0.25, 7.0].map(Tropical::new));
/// ```
#[track_caller]
pub fn assert_semiring_laws<W: Semiring>(weights: impl IntoIterator<Item = W>) {
    let weights = with_identities(weights);
    let divides = |a: W, b: W| b.is_zero() || (b * a).divide(b).is_some();
    let has_division = weights.iter().all(|&a| weights.iter().all(|&b| divides(a, b)));
    for &a in &weights {
        for &b in &weights {
            for &c in &weights {
                let laws = Laws { a, b, c };
                laws.of_the_operations();
                laws.of_division(has_division);
                laws.of_the_star();
                laws.of_the_order();
            }
        }
    }
}

/// Asserts that ⊗ commutes on these weights, as [`Commutative`](wmta_core::semiring::Commutative) promises.
#[track_caller]
pub fn assert_commutative<W: Semiring>(weights: impl IntoIterator<Item = W>) {
    let weights = with_identities(weights);
    for (&a, &b) in weights.iter().flat_map(|a| weights.iter().map(move |b| (a, b))) {
        Laws { a, b, c: W::one() }.same("a * b == b * a", a * b, b * a);
    }
}

/// Asserts that these weights, their sums and their products read back from their text exactly, as saving needs.
#[track_caller]
pub fn assert_text_round_trip<W: Semiring + Display + FromStr<Err: Display>>(
    weights: impl IntoIterator<Item = W>,
) {
    let weights = with_identities(weights);
    for weight in weights.iter().flat_map(|&a| weights.iter().flat_map(move |&b| [a + b, a * b])) {
        let back = weight.to_string().parse::<W>().map_err(|error| error.to_string());
        assert!(
            back == Ok(weight),
            "{weight:?} is written `{weight}`, which reads back as {back:?}"
        );
    }
}

#[track_caller]
fn with_identities<W: Semiring>(weights: impl IntoIterator<Item = W>) -> Vec<W> {
    let weights: Vec<W> = [W::zero(), W::one()].into_iter().chain(weights).collect();
    for weight in &weights {
        assert!(weight.is_valid(), "{weight:?} is not a valid {} weight", W::NAME);
    }
    weights
}

#[derive(Clone, Copy)]
struct Laws<W> {
    a: W,
    b: W,
    c: W,
}

impl<W: Semiring> Laws<W> {
    #[track_caller]
    fn holds(&self, law: &str, holds: bool, found: &dyn Debug) {
        let Self { a, b, c } = self;
        assert!(
            holds,
            "{} weights break the law `{law}`: a = {a:?}, b = {b:?} and c = {c:?} give {found:?}",
            W::NAME
        );
    }

    #[track_caller]
    fn same(&self, law: &str, left: W, right: W) {
        self.holds(law, left.approx_eq(right), &[left, right]);
    }

    #[track_caller]
    fn of_the_operations(&self) {
        let (Self { a, b, c }, zero, one) = (*self, W::zero(), W::one());
        self.holds("a.approx_eq(a)", a.approx_eq(a), &false);
        self.holds("a.approx_eq(b) == b.approx_eq(a)", a.approx_eq(b) == b.approx_eq(a), &false);
        self.holds("!one.approx_eq(zero)", !one.approx_eq(zero), &false);
        self.holds("a.is_zero() == (a == zero)", a.is_zero() == (a == zero), &a.is_zero());
        self.holds("a.is_one() == (a == one)", a.is_one() == (a == one), &a.is_one());
        self.same("a + zero == a", a + zero, a);
        self.same("a * one == a", a * one, a);
        self.same("one * a == a", one * a, a);
        self.holds("(a * zero).is_zero()", (a * zero).is_zero(), &(a * zero));
        self.holds("(zero * a).is_zero()", (zero * a).is_zero(), &(zero * a));
        self.same("a + b == b + a", a + b, b + a);
        self.same("(a + b) + c == a + (b + c)", (a + b) + c, a + (b + c));
        self.same("(a * b) * c == a * (b * c)", (a * b) * c, a * (b * c));
        self.same("a * (b + c) == a * b + a * c", a * (b + c), a * b + a * c);
        self.same("(b + c) * a == b * a + c * a", (b + c) * a, b * a + c * a);
        if W::IDEMPOTENT {
            self.same("IDEMPOTENT: a + a == a", a + a, a);
        }
    }

    #[track_caller]
    fn of_division(&self, has_division: bool) {
        let Self { a, b, c } = *self;
        for dividend in [a, b * a] {
            if let Some(quotient) = dividend.divide(b) {
                self.same("b * x.divide(b) == x, for x = a and x = b * a", b * quotient, dividend);
            }
        }
        let factor = a.common_factor(b);
        if has_division && !(a.is_zero() && b.is_zero()) {
            let quotients = [a, b].map(|it| it.divide(factor));
            self.holds("a.common_factor(b) divides a and b", !quotients.contains(&None), &factor);
            self.same(
                "(c * a).common_factor(c * b) == c * a.common_factor(b)",
                (c * a).common_factor(c * b),
                c * factor,
            );
        }
    }

    #[track_caller]
    fn of_the_star(&self) {
        let (a, one) = (self.a, W::one());
        let Some(star) = a.star() else { return };
        self.same("a.star() == one + a * a.star()", star, one + a * star);
        self.same("a.star() == one + a.star() * a", star, one + star * a);
        let rank = star.rank(one);
        self.holds(
            "a.star() is no worse than one",
            rank != Some(Ordering::Greater) || star.approx_eq(one),
            &star,
        );
    }

    #[track_caller]
    fn of_the_order(&self) {
        let Self { a, b, c } = *self;
        let (rank, has_order) = (a.rank(b), W::one().rank(W::zero()).is_some());
        self.holds("all weights have a rank, or none", rank.is_some() == has_order, &rank);
        let Some(order) = rank else { return };
        let is_no_worse = |x: W, y: W| x.rank(y).is_some_and(Ordering::is_le) || x.approx_eq(y);
        self.holds(
            "b.rank(a) is the reverse of a.rank(b)",
            b.rank(a) == Some(order.reverse()),
            &rank,
        );
        self.holds("only equal weights tie", order.is_ne() || a.approx_eq(b), &rank);
        self.holds("a + b is no worse than a", is_no_worse(a + b, a), &(a + b));
        if order.is_le() {
            self.holds(
                "the order is transitive",
                !is_no_worse(b, c) || is_no_worse(a, c),
                &a.rank(c),
            );
            let is_kept = is_no_worse(c * a, c * b) && is_no_worse(a * c, b * c);
            self.holds("* keeps the order", is_kept, &[c * a, c * b]);
            if W::IDEMPOTENT {
                self.same("an idempotent + picks the better weight", a + b, a);
            }
        }
    }
}
