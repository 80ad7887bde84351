//! The operations that read answers off machines.

use wmta_algorithms::join::Join;
use wmta_algorithms::{Equivalence, Tolerance, equivalent_within, search};
use wmta_core::formats::SemiringName;
use wmta_core::internal::Advice;
use wmta_core::{Error, Note, NoteKind, Result, for_semiring};

use super::meetings::Meets;
use super::operands::Operands;
use super::options::{BestOptions, JoinOptions, SpecialSymbols, TotalOptions};
use super::{bytes, emptiness, joining};
use crate::answer::{Answer, Listing, Printers, erased};
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::{BuiltIn, Weight};

pub(super) fn equivalent<W: BuiltIn>(
    operands: &Operands<'_, W>,
    tolerance: Option<f64>,
    context: &mut Context,
) -> Result<Answer> {
    let machines = operands.equally_wide()?;
    let is_coarse = operands.machines.iter().any(|machine| machine.has_single_precision);
    let default = if is_coarse { Tolerance::SinglePrecision } else { Tolerance::Rounding };
    let within = tolerance.map_or(default, Tolerance::Relative);
    Ok(Answer::Equivalence(
        match equivalent_within(machines[0], machines[1], within, context.limits)? {
            Equivalence::Equal => Equivalence::Equal,
            Equivalence::Differ(first, second) => {
                let (first, second) = (erased(first), erased(second));
                let [a, b] = [&first, &second].map(|tuple| tuple.weight().value());
                if tolerance.is_none() && !is_coarse && (a - b).abs() < 1e-5 * a.abs().min(b.abs())
                {
                    let note = Note::new(NoteKind::Ambiguous, "the weights agree in five digits");
                    let clause = "if one file was printed with few digits, {} allows for that";
                    context.note(note.advising(Advice::new(clause, &[("tolerance", "T")])));
                }
                Equivalence::Differ(first, second)
            }
            Equivalence::Undecided => Equivalence::Undecided,
        },
    ))
}

pub(super) fn tuples(
    machine: &Machine,
    max_length: Option<usize>,
    context: &mut Context,
) -> Result<Answer> {
    let limits = context.limits;
    let listing = for_semiring!(machine.semiring(), W => {
        let typed = machine.typed::<W>()?;
        let tuples = max_length.map_or_else(|| search::tuples(typed, limits), |most| search::tuples_up_to(typed, most, limits));
        Listing::new(tuples?, machine.printers())
    });
    if listing.is_empty() {
        context.note(machine.note_on_no_tuple()?);
    }
    Ok(Answer::Tuples(listing))
}

pub(super) fn best(
    machines: &[&Machine],
    options: &BestOptions,
    context: &mut Context,
) -> Result<Listing> {
    if let Some(costs) = as_tropical(machines, options)? {
        return Ok(best(&Vec::from_iter(&costs), options, context)?.with_weights(as_log));
    }
    for_semiring!(machines[0].semiring(), W => best_in(&Operands::<W>::new(machines)?, options, context))
}

/// A path weighs the same as a cost of either kind, and only the least of costs can be swept.
pub(super) fn as_tropical(
    machines: &[&Machine],
    options: &BestOptions,
) -> Result<Option<Vec<Machine>>> {
    let is_wanted =
        options.paths && options.join.is_some() && machines[0].semiring() == SemiringName::Log;
    is_wanted
        .then(|| machines.iter().map(|it| it.converted(SemiringName::Tropical)).collect())
        .transpose()
}

pub(super) fn as_log(cost: Weight) -> Weight {
    Weight::Log(cost.value())
}

fn best_in<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &BestOptions,
    context: &mut Context,
) -> Result<Listing> {
    let &BestOptions { count, paths, beam, max_active, ref join, ref special } = options;
    let searched = in_beam(query(operands, join, special, context)?, beam, max_active)
        .search_best(count, paths);
    let searched = searched
        .map_err(|error| if paths || W::IDEMPOTENT { error } else { advise_paths(error) })?;
    let (tuples, alphabets) = joining::accept_searched(searched, join.as_ref(), context)?;
    let printers = match operands.machines {
        [only] if join.is_none() => {
            context.statistics.work = None;
            only.printers()
        }
        _ => Printers::of_seen(&alphabets, &tuples),
    };
    if let Some(note) = note_on_beam(beam, max_active) {
        context.note(note);
    } else if tuples.is_empty() && count > 0 {
        context.note(emptiness::note(operands, &Meets::in_search(join).tapes(operands.machines)?));
    }
    Ok(Listing::new(tuples, printers))
}

pub(super) fn in_beam<W: BuiltIn>(
    join: Join<W>,
    beam: Option<f64>,
    max_active: Option<usize>,
) -> Join<W> {
    max_active.into_iter().fold(beam.into_iter().fold(join, Join::beam), Join::max_active)
}

pub(super) fn note_on_beam(beam: Option<f64>, max_active: Option<usize>) -> Option<Note> {
    let beam = beam.map(|beam| format!("a beam of {beam}"));
    let beam =
        beam.or_else(|| max_active.map(|most| format!("a limit of {most} on its active states")))?;
    let fact = format!(
        "a search with {beam} is not exact: it can miss tuples, also the best, and some of a tuple's paths"
    );
    Some(Note::new(NoteKind::Inexact, fact))
}

fn advise_paths(error: Error) -> Error {
    let limit = match error {
        Error::TooManyStates(_) => "max_states",
        Error::TooManyArcs(_) | Error::TooMuchWork { .. } => "max_arcs",
        _ => return error,
    };
    error.advising(Advice::new(
        "where weights add, the best tuple is hard to find: {} is fast, or raise {}",
        &[("paths", ""), (limit, "")],
    ))
}

pub(super) fn total<W: BuiltIn>(
    operands: &Operands<'_, W>,
    TotalOptions { join, special }: &TotalOptions,
    context: &mut Context,
) -> Result<Answer> {
    let total = match operands.typed[..] {
        // Planning would take longer than the total of a small machine.
        [only]
            if join.is_none()
                && operands.are_plain()
                && context.show_plan.is_none()
                && *special == SpecialSymbols::default() =>
        {
            search::total_within(only, context.limits)?
        }
        _ => joining::accept_searched(
            query(operands, join, special, context)?.search_total()?,
            join.as_ref(),
            context,
        )?,
    };
    if total.is_zero() {
        context.note(emptiness::note(operands, &Meets::in_search(join).tapes(operands.machines)?));
    }
    Ok(Answer::Weight(total.erased()))
}

pub(super) fn gradients(
    machines: &[&Machine],
    TotalOptions { join, special }: &TotalOptions,
    context: &mut Context,
) -> Result<Answer> {
    bytes::check_agreed(machines, &Meets::in_search(join).tapes(machines)?, context.limits)?;
    if join.as_ref().is_some_and(|it| it.allow_partial) {
        return Err(Error::Invalid("only an exact join has gradients".into()));
    }
    for_semiring!(machines[0].semiring(), W => {
        query(&Operands::<W>::new(machines)?, join, special, context)?.gradients().map(Answer::Gradients)
    })
}

/// The join of the operands, or else their composition.
fn query<W: BuiltIn>(
    operands: &Operands<'_, W>,
    join: &Option<JoinOptions>,
    special: &SpecialSymbols,
    context: &mut Context,
) -> Result<Join<W>> {
    match join {
        Some(options) => Ok(joining::prepared(operands, options, special, 0, context)?.0),
        None => {
            let composer = joining::composer(operands.machines, special, context);
            context
                .settle(operands.in_join(Join::composition(&operands.typed)?)?)
                .special_symbols(&composer)
        }
    }
}
