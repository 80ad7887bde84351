//! When two machines' weights count as the same.

use wmta_core::internal::check_weight;
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Wmta};

use super::{ULPS, ULPS_ON_CYCLES, WideSum, gap, noise, ulp};

/// By how much the weights of [equivalent](crate::equivalent_within) machines may differ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// By a few units in the last place of the numbers that go into them.
    #[default]
    Rounding,
    /// The same for weights that have been `f32`, as those of OpenFst's files have.
    SinglePrecision,
    /// By [rounding](Self::Rounding), and by this share of their size or of 1, whichever is greater. A real weight is
    /// taken as its logarithm.
    Relative(f64),
}

/// A [`Tolerance`] worked out for two machines.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// For each weight on a path.
    ulps: f64,
    relative: f64,
    noise: f64,
}

impl Allowance {
    pub fn new<W: Semiring>(tolerance: Tolerance, machines: [&Wmta<W>; 2]) -> Result<Self> {
        let (ulps, relative) = match tolerance {
            Tolerance::Rounding => (ULPS, 0.0),
            Tolerance::SinglePrecision => (ULPS * f64::from(f32::EPSILON) / precision::<W>(), 0.0),
            Tolerance::Relative(share) if (0.0..f64::INFINITY).contains(&share) => (ULPS, share),
            Tolerance::Relative(share) => {
                return Err(Error::Invalid(format!("a tolerance is 0 or more, not {share}")));
            }
        };
        // The errors of many sums grow about as the root of their number.
        let summed = machines.into_iter().filter(|machine| !machine.is_deterministic());
        let ulps = ulps + (summed.map(Wmta::arc_count).sum::<usize>() as f64).sqrt();
        Ok(Self { ulps, relative, noise: noise(machines[0]).max(noise(machines[1])) })
    }

    /// For one weight.
    pub fn of<W: Semiring>(&self, weight: W) -> f64 {
        weight
            .rounded_cost()
            .map_or(0.0, |[cost, ulp]| self.ulps * ulp + self.noise + self.share_of(cost))
    }

    pub fn are_same<W: Semiring>(&self, a: W, b: W) -> bool {
        gap(a, b) <= self.of(a).max(self.of(b))
    }

    /// For the weights of a tuple with this many symbols, each of which may have added a rounding.
    pub fn are_same_sums<W: Semiring>(&self, a: W, b: W, symbols: usize) -> bool {
        gap(a, b) <= self.of(a).max(self.of(b)) + symbols as f64 * (ulp(a) + self.noise)
    }

    fn share_of(&self, cost: f64) -> f64 {
        self.relative * cost.abs().max(1.0)
    }
}

/// The relative precision of a semiring's numbers.
fn precision<W: Semiring>() -> f64 {
    if size_of::<W>() < size_of::<f64>() { f32::EPSILON.into() } else { f64::EPSILON }
}

/// The weights of the paths that read the same letters in two machines.
#[derive(Clone, Copy)]
pub(crate) struct Balance<W> {
    /// Those that are exact. Only their ratio matters.
    exact: [W; 2],
    /// Those that are rounded, and the sum of the units in their last places.
    costs: [WideSum; 2],
    ulps: f64,
    /// How many of them differ.
    unequal: u32,
}

impl<W: Semiring> Balance<W> {
    pub fn new() -> Self {
        Self { exact: [W::one(); 2], costs: Default::default(), ulps: 0.0, unequal: 0 }
    }

    pub fn times(mut self, weights: [W; 2]) -> Result<Self> {
        if let [Some([left, _]), Some([right, _])] = weights.map(W::rounded_cost) {
            self.costs = [self.costs[0] + left, self.costs[1] + right];
            self.ulps += ulp(weights[0]).max(ulp(weights[1]));
            self.unequal += u32::from(left != right);
            let is_finite = self.costs.iter().all(|sum| sum.value().is_finite());
            return if is_finite { Ok(self) } else { Err(Error::Overflow { semiring: W::NAME }) };
        }
        let [left, right] = [0, 1].map(|side| check_weight(self.exact[side] * weights[side]));
        let (left, right) = (left?, right?);
        let factor = left.common_factor(right);
        self.exact =
            left.divide(factor).zip(right.divide(factor)).map_or([left, right], Into::into);
        Ok(self)
    }

    /// Whether both paths weigh the same.
    pub fn is_even(&self, allowance: &Allowance) -> bool {
        self.exact.iter().all(W::is_zero) || self.has_ratio_of(&Self::new(), allowance)
    }

    pub fn has_ratio_of(&self, other: &Self, allowance: &Allowance) -> bool {
        let size = self.costs.iter().chain(&other.costs).map(|sum| sum.value().abs());
        let most = allowance.ulps * (self.ulps + other.ulps)
            + allowance.share_of(size.fold(0.0, f64::max))
            + allowance.noise * f64::from(self.unequal + other.unequal);
        (self.exact[0] * other.exact[1]).approx_eq(self.exact[1] * other.exact[0])
            && self.shift_from(other) <= most
    }

    /// Whether what evens this one also evens another of its ratio: if they are the same, or a weight cancels.
    pub fn speaks_for(&self, other: &Self) -> bool {
        self.exact == other.exact || self.exact.iter().any(|&it| it.divide(it) == Some(W::one()))
    }

    /// Whether two pairs of paths that went on from `fork` differ in their ratio, by more than the
    /// weights since then explain.
    pub fn has_drifted_from(&self, other: &Self, fork: &Self, allowance: &Allowance) -> bool {
        let since =
            |figure: fn(&Self) -> f64| (figure(self) + figure(other) - 2.0 * figure(fork)).max(0.0);
        let size = [self, other].map(|it| (it.costs[0] - fork.costs[0]).value().abs());
        let most = allowance.ulps.max(ULPS_ON_CYCLES) * since(|it| it.ulps)
            + allowance.noise * since(|it| it.unequal.into())
            + allowance.share_of(size[0].max(size[1]));
        self.shift_from(other) > most
    }

    /// Whether the ratios differ by more than the last of this one's weights explain by themselves.
    pub fn is_apart_from(&self, other: &Self, last: [W; 2]) -> bool {
        self.shift_from(other) > ULPS_ON_CYCLES * ulp(last[0]).max(ulp(last[1]))
    }

    fn shift_from(&self, other: &Self) -> f64 {
        let lead = |balance: &Self| balance.costs[0] - balance.costs[1];
        (lead(self) - lead(other)).value().abs()
    }
}
