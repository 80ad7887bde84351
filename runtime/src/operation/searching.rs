//! The operations that read answers off machines.

use wmta_algorithms::compose::Cache;
use wmta_algorithms::{Equivalence, search};
use wmta_core::internal::Advice;
use wmta_core::{Automaton, Error, Note, NoteKind, Result, Tuple};

use super::operands::Operands;
use super::options::{BestOptions, SpecialSymbols};
use super::{emptiness, joining};
use crate::answer::{Listing, Spacing, erased};
use crate::context::Context;
use crate::weight::{BuiltIn, Weight};

pub(super) fn equivalent<W: BuiltIn>(
    operands: &Operands<'_, W>,
    context: &Context,
) -> Result<Equivalence<Weight>> {
    let machines = operands.equally_wide()?;
    Ok(match wmta_algorithms::equivalent(machines[0], machines[1], context.limits)? {
        Equivalence::Equal => Equivalence::Equal,
        Equivalence::Differ(first, second) => Equivalence::Differ(erased(first), erased(second)),
        Equivalence::Undecided => Equivalence::Undecided,
    })
}

pub(super) fn tuples<W: BuiltIn>(
    operands: &Operands<'_, W>,
    max_length: Option<usize>,
    context: &mut Context,
) -> Result<Listing> {
    let machine = operands.typed[0];
    let tuples = match max_length {
        Some(length) => search::tuples_up_to(machine, length, context.limits)?,
        None => search::tuples(machine, context.limits)?,
    };
    if tuples.is_empty() && machine.trim().state_count() > 0 {
        let advice = Advice::new("raise {}", &[("max_length", "")]);
        context.note(
            Note::new(NoteKind::Empty, "the result is empty: every tuple is longer")
                .advising(advice),
        );
    } else if tuples.is_empty() {
        context.note(emptiness::note(operands, &[]));
    }
    Ok(Listing::new(tuples, Spacing::of(machine, 0..machine.tapes())))
}

pub(super) fn best<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &BestOptions,
    context: &mut Context,
) -> Result<Listing> {
    let limits = context.limits;
    let listing = on_composition(operands, &options.special, context, |machine| {
        let search = if options.paths { search::best_paths } else { search::best };
        let tuples: Vec<Tuple<W>> = search(machine, options.count, limits)?;
        let spacing = match machine.as_stored() {
            Some(stored) => Spacing::of(stored, 0..stored.tapes()),
            None => Spacing::of_lazy(machine.alphabets(), &tuples),
        };
        Ok(Listing::new(tuples, spacing))
    });
    let listing = listing.map_err(|error| {
        if options.paths || W::IDEMPOTENT { error } else { advise_paths(error) }
    })?;
    if listing.is_empty() && options.count > 0 {
        context.note(emptiness::note(operands, &emptiness::chain(operands)));
    }
    Ok(listing)
}

fn advise_paths(error: Error) -> Error {
    let limit = match error {
        Error::TooManyStates(_) => "max_states",
        Error::TooManyArcs(_) => "max_arcs",
        _ => return error,
    };
    error.advising(Advice::new(
        "where weights add, the best tuple is hard to find: {} is fast, or raise {}",
        &[("paths", ""), (limit, "")],
    ))
}

pub(super) fn total<W: BuiltIn>(
    operands: &Operands<'_, W>,
    special: &SpecialSymbols,
    context: &mut Context,
) -> Result<Weight> {
    let limits = context.limits;
    let total = on_composition(operands, special, context, |machine| {
        search::total_within(machine, limits)
    })?;
    if total.is_zero() {
        context.note(emptiness::note(operands, &emptiness::chain(operands)));
    }
    Ok(total.erased())
}

/// Searches the only operand, or the lazy composition of several.
fn on_composition<W: BuiltIn, T>(
    operands: &Operands<'_, W>,
    special: &SpecialSymbols,
    context: &mut Context,
    search: impl FnOnce(&dyn Automaton<Weight = W>) -> Result<T>,
) -> Result<T> {
    let composer = joining::composer(operands.machines, special, context).cache(Cache::Nothing);
    if let [only] = operands.typed[..] {
        return search(only);
    }
    let lazy = composer.lazy(&operands.typed)?;
    let found = search(&lazy)?;
    context.statistics.work = Some(lazy.work());
    Ok(found)
}
