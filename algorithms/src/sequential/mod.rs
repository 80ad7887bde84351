//! Machines with some tapes as their input: making them deterministic or unambiguous there, and small.
//!
//! A machine is *deterministic on* its input tapes if it has one initial state and no two arcs of a state read the
//! same letter on them. An arc that reads nothing there belongs to a chain that writes a delayed output: it is the
//! only arc of its state, or it begins the output at the end of the input. A weighted relation that has such
//! a machine is *sequential*. [`decide`](crate::decide) tests for that.
//!
//! Several input tapes are first [synchronized](crate::optimize::synchronize), so that each tuple of inputs is one
//! string of letters. With no input tape named, the labels of an arc are one letter as they stand.

mod decode;
mod disambiguate;
mod encode;
mod input;
mod lazy;
mod shift;

use wmta_core::internal::Advice;
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{Error, Limits, Result, Violation, Wmta};

pub use disambiguate::disambiguate;
pub(crate) use input::{Input, Purpose, check_tapes};
pub use lazy::Determinized;

use crate::optimize::{self, minimize_deterministic};
use crate::rational::reverse;
use crate::search::check_order;
use crate::subsets::{self, Meeting};
use crate::support::real_time::RealTime;

/// What becomes of an input that has several outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// Every tuple must stay, so it is an error.
    #[default]
    All,
    /// It keeps the output of the best weight, and of those a shortest.
    Best,
}

/// An equivalent machine that is deterministic on the `inputs`. Each other symbol is written as soon as the input
/// decides it and an arc has room for it.
///
/// A new state is a set of old ones, each with the output that it has still to write and the weight that it has
/// still to pay. There can be exponentially many. On cycles there can be no end of them, so there the default limits
/// follow the size of the machine. Mohri, *Finite-state transducers in language and speech processing* (1997).
///
/// # Errors
/// [`Error::NotFunctional`] if an input has two outputs, and [`Error::NotSequential`] if no finite delay decides
/// between two. [`Error::Drifts`], as the [root](Error::root), if weights drift apart. Also if a tape does not exist, an unknown symbol would have
/// to be delayed, an ε-cycle diverges, a weight overflows, or the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::sequential::{Keep, determinize};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a x\n0 2 a y\n1 3 b <eps>\n2 3 c <eps>\n3".parse()?;
/// let text = determinize(&machine, &[0], Keep::All, Limits::default())?.to_string();
/// assert!(text.contains("0\t1\ta\t<eps>\n1\t2\tb\tx\n1\t2\tc\ty\n"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn determinize<W: Semiring>(
    machine: &Wmta<W>,
    inputs: &[usize],
    keep: Keep,
    limits: Limits,
) -> Result<Wmta<W>> {
    if inputs.is_empty() {
        return optimize::determinize(machine, limits);
    }
    let input = Input::new(machine, inputs, Purpose::Build, limits)?;
    input.reopen(
        decode::decode(shift::avoid_chains(deterministic(&input, keep, limits)?)?, limits)?,
        true,
    )
}

/// The machine of [`determinize`] with the fewest states, not counting the chains that write a delayed output.
///
/// Outputs and weights are pushed to the start, which makes states with the same future alike. Mohri, *Minimization
/// algorithms for sequential transducers* (2000).
///
/// # Errors
/// As for [`determinize`] and [`optimize::minimize`].
///
/// # Examples
/// ```
/// use wmta_algorithms::sequential::{Keep, minimize};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n0 2 b <eps>\n1 3 c x\n2 3 c y\n3".parse()?;
/// assert_eq!(minimize(&machine, &[0], Keep::All, Limits::default())?.state_count(), 3);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn minimize<W: Commutative>(
    machine: &Wmta<W>,
    inputs: &[usize],
    keep: Keep,
    limits: Limits,
) -> Result<Wmta<W>> {
    if inputs.is_empty() {
        return optimize::minimize(machine, limits);
    }
    let input = Input::new(machine, inputs, Purpose::Build, limits)?;
    let RealTime { machine, tapes, outputs, noise } =
        shift::to_start(deterministic(&input, keep, limits)?, limits)?;
    let minimal =
        RealTime { machine: minimize_deterministic(machine, noise)?, tapes, outputs, noise };
    input.reopen(decode::decode(shift::avoid_chains(minimal)?, limits)?, true)
}

/// The same states, arcs and weights, trimmed, with each symbol of the other tapes on as early an arc as can have it.
///
/// # Errors
/// If a tape does not exist or none is named, or the strings outgrow the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::sequential::push_labels_to_start;
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a <eps>\n1 2 b x\n2".parse()?;
/// let text = push_labels_to_start(&machine, &[0], Limits::default())?.to_string();
/// assert!(text.contains("0\t1\ta\tx\n1\t2\tb\t<eps>\n"));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn push_labels_to_start<W: Semiring>(
    machine: &Wmta<W>,
    inputs: &[usize],
    limits: Limits,
) -> Result<Wmta<W>> {
    if inputs.is_empty() {
        return Err(Error::Invalid(
            "pushing labels needs an input tape, whose symbols stay".into(),
        ));
    }
    let input = Input::new(&machine.trim(), inputs, Purpose::KeepArcs, limits)?;
    let pushed = shift::to_start(input.arc_for_arc()?, limits)?;
    input.reopen(decode::decode(shift::avoid_chains(pushed)?, limits)?, false)
}

/// The mirror image of [`push_labels_to_start`].
///
/// # Errors
/// As for that.
pub fn push_labels_to_end<W: Commutative>(
    machine: &Wmta<W>,
    inputs: &[usize],
    limits: Limits,
) -> Result<Wmta<W>> {
    reverse(&push_labels_to_start(&reverse(machine)?, inputs, limits)?)
}

impl Keep {
    fn meeting<W: Semiring>(self, input: &Input<W>) -> Result<Meeting> {
        if self == Self::All || input.tapes.outputs.is_empty() {
            return Ok(Meeting::Add);
        }
        input.check_in_step()?;
        check_order::<W>().map(|()| Meeting::KeepBest)
    }
}

fn deterministic<W: Semiring>(input: &Input<W>, keep: Keep, limits: Limits) -> Result<RealTime<W>> {
    let meeting = keep.meeting(input)?;
    let result = subsets::determinize(input.in_real_time(meeting, limits)?.0, meeting, limits);
    let result = match result {
        _ if input.lag.is_none() => result,
        // The outputs drift only as the tapes are aligned here.
        Err(Error::NotSequential(witness)) => Err(Error::Drifts(witness.to_string())),
        Ok(_)
            if let (Some(witness), _) =
                input.find_out_of_step(Violation::TwoOutputs, limits)? =>
        {
            Err(Error::NotFunctional(Box::new(witness)))
        }
        _ => result,
    };
    result.map_err(|error| match error {
        _ if meeting == Meeting::KeepBest && (matches!(error, Error::Drifts(_)) || (error.is_limit() && !input.machine.is_acyclic())) => {
            let clause = "`apply` with {} finds each input's best output on the machine as it is, and {} sets how long this tries";
            let is_of_arcs = matches!(error, Error::TooManyArcs(_) | Error::TooMuchWork { .. });
            error.advising(Advice::new(clause, &[("count", "1"), (if is_of_arcs { "max_arcs" } else { "max_states" }, "")]))
        }
        Error::Drifts(_) => error.advising(Advice::new("`disambiguate` may have an answer, and {} sets how long this tries", &[("max_states", "")])),
        error => error,
    })
}
