use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::ops::Deref;

use wmta_core::semiring::Semiring;

/// A string of symbols for each tape.
pub type Strings = Vec<Vec<String>>;

/// A finite weighted relation, with each operation as its definition reads. It derefs to a map from tuples
/// to their weights, none of which is zero. Collecting tuples adds up the weights of equal ones.
#[derive(Clone)]
pub struct Relation<W>(BTreeMap<Strings, W>);

impl<W> Deref for Relation<W> {
    type Target = BTreeMap<Strings, W>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<W> IntoIterator for Relation<W> {
    type Item = (Strings, W);
    type IntoIter = std::collections::btree_map::IntoIter<Strings, W>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, W> IntoIterator for &'a Relation<W> {
    type Item = (&'a Strings, &'a W);
    type IntoIter = std::collections::btree_map::Iter<'a, Strings, W>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

pub(super) fn spelt(strings: &Strings) -> String {
    let spell =
        |string: &Vec<String>| if string.is_empty() { "ε".into() } else { string.join(" ") };
    format!("⟨{}⟩", Vec::from_iter(strings.iter().map(spell)).join(", "))
}

impl<W: Debug> Debug for Relation<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tuples =
            self.0.iter().map(|(strings, weight)| format!("{} {weight:?}", spelt(strings)));
        write!(f, "{{{}}}", Vec::from_iter(tuples).join("; "))
    }
}

/// Weights are compared up to rounding.
impl<W: Semiring> PartialEq for Relation<W> {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| a.0 == b.0 && a.1.approx_eq(*b.1))
    }
}

impl<W: Semiring> FromIterator<(Strings, W)> for Relation<W> {
    fn from_iter<I: IntoIterator<Item = (Strings, W)>>(tuples: I) -> Self {
        let mut sums = BTreeMap::new();
        for (strings, weight) in tuples {
            let sum = sums.entry(strings).or_insert(W::zero());
            *sum = *sum + weight;
        }
        sums.retain(|_, weight| !weight.is_zero());
        Self(sums)
    }
}

impl<W: Semiring> Relation<W> {
    /// The weight of some strings, which is zero if it lacks them.
    pub fn weight(&self, strings: &Strings) -> W {
        self.0.get(strings).copied().unwrap_or_else(W::zero)
    }

    /// The ⊕ of all weights.
    pub fn total(&self) -> W {
        self.0.values().fold(W::zero(), |sum, &weight| sum + weight)
    }

    /// Each tuple changed, or dropped.
    pub fn map(&self, change: impl Fn(&Strings) -> Option<Strings>) -> Self {
        self.0.iter().filter_map(|(strings, &weight)| Some((change(strings)?, weight))).collect()
    }

    /// Each tuple of this with each of the other, combined or dropped.
    pub fn combine(
        &self,
        other: &Self,
        combine: impl Fn(&Strings, &Strings) -> Option<Strings>,
    ) -> Self {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        pairs.filter_map(|((left, &a), (right, &b))| Some((combine(left, right)?, a * b))).collect()
    }

    /// The tuples of at most `length` symbols on each tape.
    pub fn up_to(&self, length: usize) -> Self {
        self.map(|strings| {
            strings.iter().all(|string| string.len() <= length).then(|| strings.clone())
        })
    }

    /// These tapes, in this order and with repeats.
    pub fn project(&self, tapes: &[usize]) -> Self {
        self.map(|strings| Some(tapes.iter().map(|&tape| strings[tape].clone()).collect()))
    }

    /// The tuples of both. The weights of a shared one add up.
    pub fn union(&self, other: &Self) -> Self {
        self.0.clone().into_iter().chain(other.0.clone()).collect()
    }

    /// Each tuple of this beside each of the other: their cross product.
    pub fn pair(&self, other: &Self) -> Self {
        self.combine(other, |left, right| Some([&left[..], right].concat()))
    }

    /// Each tuple of this followed by each of the other, tape by tape.
    pub fn concat(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            Some(left.iter().zip(right).map(|(head, tail)| [&head[..], tail].concat()).collect())
        })
    }

    /// Joins this relation's last tape to the other's first, and keeps it once.
    pub fn chain(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            (left.last() == right.first()).then(|| [left, &right[1..]].concat())
        })
    }

    /// Joins the same tapes and drops them. A relation of one tape counts as two equal tapes.
    pub fn compose(&self, other: &Self) -> Self {
        self.combine(other, |left, right| {
            let (kept_left, kept_right) =
                (&left[..1.max(left.len() - 1)], &right[1.min(right.len() - 1)..]);
            (left.last() == right.first()).then(|| [kept_left, kept_right].concat())
        })
    }
}
