//! What a record holds of a method besides its figures: why it has none, and how its result was checked.

use serde::{Deserialize, Serialize};

/// A method that gave no result on a case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The experiment's name.
    pub experiment: String,
    /// The case's name.
    pub case: String,
    /// The method's name.
    pub method: String,
    /// What stopped it.
    pub kind: FailureKind,
    /// The same in words.
    pub reason: String,
}

/// What stopped a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FailureKind {
    /// It exceeded a limit on states or arcs.
    Limit,
    /// It exceeded its time-out.
    Timeout,
    /// Anything else.
    Error,
}

impl Failure {
    #[doc(hidden)]
    pub fn new(names: [&str; 3], kind: FailureKind, reason: String) -> Self {
        let [experiment, case, method] = names.map(String::from);
        Self { experiment, case, method, kind, reason }
    }

    /// What stands in its cells.
    pub(crate) fn mark(&self) -> &'static str {
        match self.kind {
            FailureKind::Limit => "over limit",
            FailureKind::Timeout => "timed out",
            FailureKind::Error => "failed",
        }
    }
}

/// How a method's result was found to agree with another method's. The strongest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    /// The relations are equal.
    Proved,
    /// One or both are best tuples, and those agree.
    Best,
    /// They differ only in the last place, and each tuple there was weighed by the operands and does tie.
    Tied,
    /// Their weights agree, and they differ only in the last place, where the tuples could not be weighed.
    BestWeights,
    /// The totals agree, also with random costs on the strings.
    Probed,
    /// The totals agree.
    Totals,
    /// Nothing could be computed of both.
    Unchecked,
}

impl Agreement {
    pub(crate) const ALL: [Self; 7] = [
        Self::Proved,
        Self::Best,
        Self::Tied,
        Self::BestWeights,
        Self::Probed,
        Self::Totals,
        Self::Unchecked,
    ];

    /// As the remark `agreement` has it.
    pub fn remark(self) -> &'static str {
        self.words()[0]
    }

    /// The remark, and what follows "3 results".
    pub(crate) fn words(self) -> [&'static str; 2] {
        match self {
            Self::Proved => ["proved", "proved to be the same relation"],
            Self::Best => ["best tuples", "with the same best tuples"],
            Self::Tied => {
                ["tied", "with other tuples in the last place, which were weighed and do tie"]
            }
            Self::BestWeights => [
                "best weights",
                "with the same best weights, and other tuples in the last place, which were not weighed",
            ],
            Self::Probed => ["probed", "with the same totals under random costs on their strings"],
            Self::Totals => ["totals", "compared by the total alone"],
            Self::Unchecked => ["unchecked", "that could not be compared"],
        }
    }
}
