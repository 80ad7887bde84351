use wmta_core::semiring::{Log, Real, Semiring};
use wmta_core::{Error, Result, Wmta};

use super::{costs, normalizers};
use crate::search::distance;
use crate::support::reweigh::{Part, reweigh};

/// The same states and arcs, each arc weighing how often a random path takes it. An initial or final
/// weight is the probability that a path begins or ends there.
///
/// An arc on no path is left out, and so is one whose count is too small for an `f64`. It takes the
/// time of two [totals](crate::search::total): the forward–backward algorithm.
///
/// # Errors
/// If there is no path, their sum diverges or costs over 10¹², or the weights are no probabilities or costs.
///
/// # Examples
/// ```
/// use wmta_core::{Wmta, semiring::Real};
///
/// let machine: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 0 a 0.75\n0 1".parse()?;
/// let counts = wmta_algorithms::learn::posteriors(&machine)?;
/// let the_loop = counts.states().flat_map(|state| counts.arcs(state)).next().unwrap();
/// assert!((the_loop.weight().value() - 3.0).abs() < 1e-12);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn posteriors<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<Real>> {
    of_costs(&costs(machine)?.trim_in_place()?)
}

/// The [posterior](posteriors) of each arc, state by state and in order, with 0 for one on no path.
///
/// # Errors
/// As for [`posteriors`].
pub fn arc_counts<W: Semiring>(machine: &Wmta<W>) -> Result<Vec<f64>> {
    counts_and_total(&costs(machine)?).map(|(counts, _)| counts)
}

pub(super) fn counts_and_total(machine: &Wmta<Log>) -> Result<(Vec<f64>, Log)> {
    let useful = machine.trim_in_place()?;
    let ((onward, total), before) = (normalizers(&useful)?, distance::from_start(&useful)?);
    check_precision(total.value())?;
    let arcs = machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)));
    let through = arcs
        .map(|(source, arc)| before[source.index()] * arc.weight() * onward[arc.target().index()]);
    Ok((through.map(|through| (total.value() - through.value()).exp()).collect(), total))
}

/// A path's share is the difference of two costs, which rounding swamps if they are huge.
pub(super) fn check_precision(total: f64) -> Result<()> {
    const LARGEST_COST: f64 = 1e12;
    match total.is_finite() && total.abs() > LARGEST_COST {
        true => Err(Error::Invalid(format!(
            "the paths cost {total:e}, which is too much to tell their shares; rule a symbol out with an infinite cost"
        ))),
        false => Ok(()),
    }
}

fn of_costs(machine: &Wmta<Log>) -> Result<Wmta<Real>> {
    let (onward, total) = normalizers(machine)?;
    check_precision(total.value())?;
    let before = distance::from_start(machine)?;
    reweigh(machine, &|part, weight| {
        let through = match part {
            Part::Initial(state) => weight * onward[state.index()],
            Part::Arc(source, arc) => {
                before[source.index()] * weight * onward[arc.target().index()]
            }
            Part::Final(state) => before[state.index()] * weight,
        };
        let count = (total.value() - through.value()).exp();
        Real::new(if count < f64::MIN_POSITIVE { 0.0 } else { count })
    })
}
