//! The operations that read answers off machines.

use wmta_algorithms::compose::Cache;
use wmta_algorithms::join::{Join, Searched};
use wmta_algorithms::{Equivalence, Tolerance, equivalent_within, search};
use wmta_core::internal::Advice;
use wmta_core::{Automaton, Error, Note, NoteKind, Result, Tuple, for_semiring};

use super::joining;
use super::operands::Operands;
use super::options::{BestOptions, JoinOptions, SpecialSymbols, TotalOptions};
use crate::answer::{Listing, Printers, erased};
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::{BuiltIn, Weight};

pub(super) fn equivalent<W: BuiltIn>(
    operands: &Operands<'_, W>,
    tolerance: Option<f64>,
    context: &mut Context,
) -> Result<Equivalence<Weight>> {
    let machines = operands.equally_wide()?;
    let is_coarse = operands.machines.iter().any(|machine| machine.has_single_precision);
    let default = if is_coarse { Tolerance::SinglePrecision } else { Tolerance::Rounding };
    let within = tolerance.map_or(default, Tolerance::Relative);
    Ok(match equivalent_within(machines[0], machines[1], within, context.limits)? {
        Equivalence::Equal => Equivalence::Equal,
        Equivalence::Differ(first, second) => {
            let (first, second) = (erased(first), erased(second));
            let [a, b] = [&first, &second].map(|tuple| tuple.weight().value());
            if tolerance.is_none() && !is_coarse && (a - b).abs() < 1e-5 * a.abs().min(b.abs()) {
                let note = Note::new(NoteKind::Ambiguous, "the weights agree in five digits");
                let clause = "if one file was printed with few digits, {} allows for that";
                context.note(note.advising(Advice::new(clause, &[("tolerance", "T")])));
            }
            Equivalence::Differ(first, second)
        }
        Equivalence::Undecided => Equivalence::Undecided,
    })
}

pub(super) fn tuples(
    machine: &Machine,
    max_length: Option<usize>,
    context: &mut Context,
) -> Result<Listing> {
    let limits = context.limits;
    let listing = for_semiring!(machine.semiring(), W => {
        let typed = machine.typed::<W>()?;
        let tuples = max_length.map_or_else(|| search::tuples(typed, limits), |most| search::tuples_up_to(typed, most, limits));
        Listing::new(tuples?, machine.printers())
    });
    if listing.is_empty() {
        context.note(machine.note_on_no_tuple()?);
    }
    Ok(listing)
}

pub(super) fn best<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &BestOptions,
    context: &mut Context,
) -> Result<Listing> {
    let &BestOptions { count, paths, beam, ref join, ref special } = options;
    let limits = context.limits;
    let listing = match join {
        Some(options) => on_join(operands, options, special, context, |join| {
            let join = beam.into_iter().fold(join, Join::beam);
            Ok(join.search_best(count, paths)?.map(|(tuples, alphabets)| {
                let printers = Printers::of_seen(&alphabets, &tuples);
                Listing::new(tuples, printers)
            }))
        }),
        None => on_composition(operands, special, context, |machine| {
            let search = if paths { search::best_paths } else { search::best };
            let pruned = beam.map(|beam| search::within_beam(machine, beam, limits)).transpose()?;
            let tuples: Vec<Tuple<W>> =
                search(pruned.as_ref().map_or(machine, |it| it), count, limits)?;
            let printers = match machine.as_stored() {
                Some(_) => operands.machines[0].printers(),
                None => Printers::of_seen(machine.alphabets(), &tuples),
            };
            Ok(Listing::new(tuples, printers))
        }),
    };
    let listing = listing
        .map_err(|error| if paths || W::IDEMPOTENT { error } else { advise_paths(error) })?;
    beam.into_iter().for_each(|beam| context.note(note_on_beam(beam)));
    Ok(listing)
}

pub(super) fn note_on_beam(beam: f64) -> Note {
    let fact = format!(
        "a search with a beam of {beam} is not exact: it can miss tuples, also the best, and some of a tuple's paths"
    );
    Note::new(NoteKind::Inexact, fact)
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
) -> Result<W> {
    let limits = context.limits;
    match join {
        Some(options) => on_join(operands, options, special, context, |join| join.search_total()),
        None => on_composition(operands, special, context, |machine| {
            search::total_within(machine, limits)
        }),
    }
}

fn on_join<W: BuiltIn, T>(
    operands: &Operands<'_, W>,
    options: &JoinOptions,
    special: &SpecialSymbols,
    context: &mut Context,
    search: impl FnOnce(Join<W>) -> Result<Searched<T>>,
) -> Result<T> {
    if *special != SpecialSymbols::default() {
        return Err(Error::Invalid("special symbols are for a composition, not for a join".into()));
    }
    let join = joining::prepared(operands, options, context)?;
    joining::accept_searched(search(join), options, context)
}

/// Searches the only operand, or the lazy composition of several.
fn on_composition<W: BuiltIn, T>(
    operands: &Operands<'_, W>,
    special: &SpecialSymbols,
    context: &mut Context,
    search: impl FnOnce(&dyn Automaton<Weight = W>) -> Result<T>,
) -> Result<T> {
    let composer = joining::composer(operands.machines, special, context).cache(Cache::Nothing);
    let obeying = operands.obeying(context.limits);
    let machines: Vec<&dyn Automaton<Weight = W>> = match &obeying {
        Some(lazy) => lazy.iter().map(Box::as_ref).collect(),
        None => operands.typed.iter().map(|&machine| machine as _).collect(),
    };
    if let [only] = machines[..] {
        return search(only);
    }
    let lazy = composer.lazy(&machines)?;
    let found = search(&lazy)?;
    context.statistics.work = Some(lazy.work());
    Ok(found)
}
