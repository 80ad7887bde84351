use super::note::{Advice, Setting};
use crate::semiring::Semiring;
use crate::{Cycle, MAX_TAPES, StateId, Truncation, Witness};

/// The result of anything that can fail in wmta.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no answer. Fields count tapes from 0, and messages from 1.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A tape was named that the machine or tuple does not have.
    #[error("there is no tape {}: the tapes are numbered from 1 to {tapes}", tape.saturating_add(1))]
    NoSuchTape {
        /// The tape asked for.
        tape: usize,
        /// How many there are.
        tapes: usize,
    },

    /// Two things that must have the same number of tapes do not.
    #[error("the numbers of tapes differ: {left} and {right}")]
    UnequalTapes {
        /// The tapes of the first.
        left: usize,
        /// The tapes of the second.
        right: usize,
    },

    /// A machine would have no tape, or more than [`MAX_TAPES`].
    #[error("a machine has from 1 to {MAX_TAPES} tapes, not {0}")]
    TapeCount(usize),

    /// A machine is in another semiring than the one needed.
    #[error("the semirings differ: {expected} and {found}")]
    UnequalSemirings {
        /// The semiring needed.
        expected: &'static str,
        /// The semiring of the machine.
        found: &'static str,
    },

    /// A tape of named symbols met a tape of bare ids.
    #[error("a tape of named symbols meets a tape of bare ids; give the ids a symbol table")]
    NamesAndIds,

    /// A weight left the range that its semiring can hold.
    #[error("{semiring} weight out of range (overflow or underflow){}", overflow_remedy(semiring))]
    Overflow {
        /// The semiring's name.
        semiring: &'static str,
    },

    /// A construction passed its limit on states.
    #[error("the construction needs more than {0} states")]
    TooManyStates(usize),

    /// A construction passed its limit on arcs.
    #[error("the construction needs more than {0} arcs")]
    TooManyArcs(usize),

    /// An operation passed the bound that the limit on arcs sets on its other work.
    #[error("the operation needs more than {limit} {things}")]
    #[non_exhaustive]
    TooMuchWork {
        /// The bound.
        limit: usize,
        /// What was counted.
        things: &'static str,
    },

    /// An operation that needs finitely many tuples met a cycle that reads symbols.
    #[error("there are infinitely many tuples, because of the cycle {0}")]
    Infinite(Cycle),

    /// The sum over the paths through a cycle has no value.
    #[error(
        "the sum of the weights diverges (a negative cost, or cycles that add up to one or more) at the cycle {0}"
    )]
    Diverges(Cycle),

    /// A sum runs over all the symbols that an open machine does not know, and ⊕ is not idempotent.
    #[error(
        "the sum of the {semiring} weights diverges, since it runs over infinitely many unknown symbols; join their tape with strings, or keep it"
    )]
    DivergesOverUnknown {
        /// The semiring's name.
        semiring: &'static str,
    },

    /// The subset construction was given up on cycles. The text shows where it drifts.
    #[error("the subset construction may never end: {0}")]
    Drifts(String),

    /// An operation that needs one output for each input met two.
    #[error("the relation is no function: {0}")]
    NotFunctional(Box<Witness>),

    /// No machine that is deterministic on the input tapes has these outputs.
    #[error("the relation is not sequential: {0}")]
    NotSequential(Box<Witness>),

    /// Tapes cannot be synchronized, since a cycle reads more on one than on another.
    #[error("the delay between the tapes is unbounded, because of the cycle {0}")]
    UnboundedDelay(Cycle),

    /// An exact result was asked for, and could not be proved.
    #[error("the result is not proved exact: {0}")]
    NotExact(Box<Truncation>),

    /// A lazy machine was asked about a state that it has not reached.
    #[error("the machine has not reached a state {0}")]
    NoSuchState(StateId),

    /// A pattern, or an archive of machines, lacks the name that was asked for. The text lists those that it has.
    #[error("{0}")]
    NoSuchName(String),

    /// The semiring lacks what the operation needs, such as an order, costs or division.
    #[error("{0}")]
    UnfitSemiring(String),

    /// A file is of a kind or a version that wmta does not read. The text says how to convert it.
    #[error("{0}")]
    ForeignFormat(String),

    /// The format cannot hold the machine, so another must be chosen.
    #[error("{0}")]
    Unwritable(String),

    /// An argument makes no sense for the operation.
    #[error("{0}")]
    Invalid(String),

    /// A line of a text is malformed.
    #[error("line {line}: {problem}")]
    Syntax {
        /// The line, counting from 1.
        line: usize,
        /// The cause and the remedy.
        problem: String,
    },

    /// A binary file is malformed.
    #[error("damaged near byte {byte}: {problem}; copy or write the file again")]
    Damaged {
        /// How far reading had come.
        byte: u64,
        /// What is wrong.
        problem: String,
    },

    /// Something went wrong at a place in an expression.
    #[error("line {line}, column {column}:\n{excerpt}\n{cause}")]
    At {
        /// The line, counting from 1.
        line: usize,
        /// The character in that line, counting from 1.
        column: usize,
        /// That part of the line, and under it a caret.
        excerpt: String,
        /// What went wrong.
        cause: Box<Error>,
    },

    /// The operation's [`Monitor`](crate::Monitor) was cancelled.
    #[error("cancelled")]
    Cancelled,

    /// An error of the run-time layer, with the file or the input that it is about, or with advice.
    #[error("{}{cause}", subject.as_ref().map_or(String::new(), |subject| format!("{subject}: ")))]
    #[non_exhaustive]
    About {
        /// What it is about.
        subject: Option<String>,
        /// What went wrong.
        cause: Box<Error>,
        #[doc(hidden)]
        advice: Option<Box<Advice>>,
    },

    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    /// The same error about a file, an input or a machine of this name.
    #[must_use]
    pub fn about(self, subject: impl std::fmt::Display) -> Self {
        Self::About { subject: Some(subject.to_string()), cause: Box::new(self), advice: None }
    }

    /// The same error, with this in place of its usual advice.
    #[doc(hidden)]
    #[must_use]
    pub fn advising(self, advice: Advice) -> Self {
        Self::About { subject: None, cause: Box::new(self), advice: Some(Box::new(advice)) }
    }

    /// What went wrong, without its place or subject.
    pub fn root(&self) -> &Self {
        match self {
            Self::At { cause, .. } | Self::About { cause, .. } => cause.root(),
            root => root,
        }
    }

    /// Whether it comes of [`Limits`](crate::Limits), so that higher ones might avoid it.
    pub fn is_limit(&self) -> bool {
        matches!(
            self.root(),
            Self::TooManyStates(_) | Self::TooManyArcs(_) | Self::TooMuchWork { .. }
        )
    }

    /// The message, and then the settings that would help, each as `word` has it.
    pub fn worded(&self, word: fn(&Setting) -> String) -> String {
        self.advice()
            .map_or_else(|| self.to_string(), |advice| format!("{self}{}", advice.worded(word)))
    }

    #[doc(hidden)]
    pub fn advice(&self) -> Option<Advice> {
        let (clause, settings): (_, &[_]) = match self {
            Self::About { advice: Some(advice), .. } => return Some(Advice::clone(advice)),
            Self::At { cause, .. } | Self::About { cause, .. } => return cause.advice(),
            Self::NamesAndIds => (
                "{} gives one, and {} reads ids as names",
                &[("symbols", "FILE"), ("labels", "names")],
            ),
            Self::TooManyStates(_) => {
                ("raise {} if there is memory for more", &[("max_states", "")])
            }
            Self::TooManyArcs(_) => ("raise {} if there is memory for more", &[("max_arcs", "")]),
            Self::TooMuchWork { .. } => ("that bound follows {}", &[("max_arcs", "")]),
            Self::Infinite(_) => ("bound the tuples with {}", &[("max_length", "N")]),
            Self::Drifts(_) => (
                "`optimize` has an answer for such a machine, and {} sets how long this one tries",
                &[("max_states", "")],
            ),
            Self::NotFunctional(_) => (
                "with {}, `determinize` and `minimize` keep the best output of each input",
                &[("keep_best", "")],
            ),
            Self::NotSequential(_) => ("`disambiguate` takes such a function", &[]),
            _ => return None,
        };
        Some(Advice::new(clause, settings))
    }
}

fn overflow_remedy(semiring: &str) -> &'static str {
    match semiring {
        "natural" | "real" => "; the log semiring has a far wider range",
        _ => "; scale the weights down",
    }
}

/// Fails unless `tape` is one of `tapes` tapes.
pub fn check_tape(tape: usize, tapes: usize) -> Result<()> {
    if tape < tapes { Ok(()) } else { Err(Error::NoSuchTape { tape, tapes }) }
}

/// Turns the trace of an overflow into an error.
pub fn check_weight<W: Semiring>(weight: W) -> Result<W> {
    if weight.is_valid() { Ok(weight) } else { Err(Error::Overflow { semiring: W::NAME }) }
}

pub(crate) fn check_equal_tapes(left: usize, right: usize) -> Result<()> {
    if left == right { Ok(()) } else { Err(Error::UnequalTapes { left, right }) }
}

pub(crate) fn check_tape_count(tapes: usize) -> Result<()> {
    if (1..=MAX_TAPES).contains(&tapes) { Ok(()) } else { Err(Error::TapeCount(tapes)) }
}

/// The weight of a finite cost, unless the semiring cannot hold that.
pub fn weight_of_cost<W: Semiring>(cost: f64) -> Result<W> {
    // A real weight that would underflow comes as the least one.
    let fits = |weight: &W| {
        weight
            .rounded_cost()
            .is_some_and(|[own, _]| (own - cost).abs() <= 1e-6 * cost.abs().max(1.0))
    };
    W::of_cost(cost)
        .filter(|weight| weight.is_valid() && fits(weight))
        .ok_or(Error::Overflow { semiring: W::NAME })
}
