use rustc_hash::FxHashMap;
use wmta_core::internal::excerpt;
use wmta_core::semiring::{Semiring, Tropical};
use wmta_core::{Error, Result};

/// What each edit costs. Unless it is set otherwise, keeping a symbol is free, every substitution,
/// insertion and deletion costs 1, and there are no transpositions.
///
/// A cost is at least 0, and an infinite one forbids its edit.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Costs {
    /// By what is read and then what is written, with the empty name for ε.
    listed: FxHashMap<String, FxHashMap<String, f64>>,
    /// The greatest of those that is finite.
    greatest_listed: f64,
    substitution: f64,
    insertion: f64,
    deletion: f64,
    pub(super) transposition: f64,
}

impl Default for Costs {
    fn default() -> Self {
        Self {
            listed: FxHashMap::default(),
            greatest_listed: 0.0,
            substitution: 1.0,
            insertion: 1.0,
            deletion: 1.0,
            transposition: f64::INFINITY,
        }
    }
}

impl Costs {
    /// Levenshtein's costs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the cost of turning one symbol into another. The empty name is ε.
    ///
    /// # Errors
    /// If the cost is negative or not a number, both names are empty, or this edit has a cost already.
    pub fn with(mut self, from: &str, to: &str, cost: f64) -> Result<Self> {
        if from.is_empty() && to.is_empty() {
            return Err(Error::Invalid("an edit has a symbol on at least one side".into()));
        }
        match self.listed.entry(from.into()).or_default().insert(to.into(), checked(cost)?) {
            Some(_) => Err(Error::Invalid(format!(
                "the edit from `{}` to `{}` has two costs; keep one",
                excerpt(from),
                excerpt(to)
            ))),
            None if cost.is_finite() => {
                Ok(Self { greatest_listed: self.greatest_listed.max(cost), ..self })
            }
            None => Ok(self),
        }
    }

    /// Sets the cost of every substitution that has none of its own.
    ///
    /// # Errors
    /// If the cost is negative or not a number; and so for the next three.
    pub fn with_substitutions(self, cost: f64) -> Result<Self> {
        Ok(Self { substitution: checked(cost)?, ..self })
    }

    /// Sets the cost of every insertion that has none of its own.
    pub fn with_insertions(self, cost: f64) -> Result<Self> {
        Ok(Self { insertion: checked(cost)?, ..self })
    }

    /// Sets the cost of every deletion that has none of its own.
    pub fn with_deletions(self, cost: f64) -> Result<Self> {
        Ok(Self { deletion: checked(cost)?, ..self })
    }

    /// Allows two neighbours to change places, at this cost.
    pub fn with_transpositions(self, cost: f64) -> Result<Self> {
        Ok(Self { transposition: checked(cost)?, ..self })
    }

    /// Whether two neighbours may change places.
    pub fn allows_transpositions(&self) -> bool {
        self.transposition.is_finite()
    }

    /// The cost of turning one symbol into another. The empty name is ε.
    pub fn of(&self, from: &str, to: &str) -> f64 {
        let listed = self.listed.get(from).and_then(|row| row.get(to)).copied();
        listed.unwrap_or(match (from, to) {
            _ if from == to => 0.0,
            ("", _) => self.insertion,
            (_, "") => self.deletion,
            _ => self.substitution,
        })
    }

    /// The costs of a substitution, an insertion and a deletion that have none of their own.
    pub(super) fn defaults(&self) -> [f64; 3] {
        [self.substitution, self.insertion, self.deletion]
    }

    pub(super) fn lists_any(&self) -> bool {
        !self.listed.is_empty()
    }

    /// The costs that were set for turning a symbol into others.
    pub(super) fn listed_for(&self, from: &str) -> Option<&FxHashMap<String, f64>> {
        self.listed.get(from)
    }

    /// Whether no sum of costs can overflow.
    pub(super) fn cannot_overflow(&self) -> bool {
        let costs = self.defaults().into_iter().chain([self.transposition, self.greatest_listed]);
        costs.map(Tropical::new).all(Semiring::cannot_overflow)
    }

    /// Whether every edit costs as much as its reverse, so that distances are the same both ways.
    pub fn is_symmetric(&self) -> bool {
        self.insertion == self.deletion
            && self
                .listed
                .iter()
                .all(|(from, row)| row.iter().all(|(to, &cost)| self.of(to, from) == cost))
    }
}

fn checked(cost: f64) -> Result<f64> {
    if cost >= 0.0 {
        Ok(cost)
    } else {
        Err(Error::Invalid(format!("the cost of an edit is 0 or more, not {cost}")))
    }
}
