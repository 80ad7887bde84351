//! The operations that make a machine.

use wmta_algorithms::{difference, explain, learn, optimize, project, rational};
use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::agree;
use wmta_core::{Note, NoteKind, Result, Wmta};

use super::operands::Operands;
use super::options::CrossMethod;
use super::{Operation, emptiness, joining};
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::BuiltIn;

pub(super) fn build<W: BuiltIn>(
    operation: &Operation,
    operands: &Operands<'_, W>,
    context: &mut Context,
) -> Result<Machine> {
    let mut result = construct(operation, operands, context)?;
    context.limits.check(&result)?;
    if result.final_states().next().is_none() {
        context.note(emptiness::note(operands, &operation.joined_tapes(operands.machines)?));
    }
    // Each tape of a machine that was open has the symbols of all, and perhaps flags.
    if *operation != Operation::Identity
        && operands.typed.iter().any(|operand| operand.is_open() || operand.has_flags())
    {
        result = result.without_unused_symbols()?;
    }
    Ok(Machine::new(result))
}

fn construct<W: BuiltIn>(
    operation: &Operation,
    operands: &Operands<'_, W>,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let (first, last, limits) =
        (operands.typed[0], operands.typed[operands.typed.len() - 1], context.limits);
    match operation {
        Operation::Compose(options) => joining::compose(operands, options, context),
        Operation::Cross(CrossMethod::Pa) => {
            context.traced(|tracer| explain::cross_pa(first, last, limits, tracer))
        }
        Operation::Cross(CrossMethod::Pc) => {
            let both = agree(&operands.typed, limits)?;
            context.traced(|tracer| explain::cross_pc(&both[0], &both[1], tracer))
        }
        Operation::Project(tapes) => project::project(first, tapes),
        Operation::ProjectAway(tapes) => project::project_away(first, tapes),
        Operation::AutoIntersect(options) => joining::auto_intersect(first, options, context),
        Operation::Intersect(options) => joining::intersect(operands, options, context),
        Operation::Join(options) => joining::join(operands, options, context),
        Operation::Union | Operation::Concat => {
            let join =
                if *operation == Operation::Union { rational::union } else { rational::concat };
            join(&agree(operands.equally_wide()?, limits)?.iter().collect::<Vec<_>>())
        }
        Operation::Closure => rational::closure(first),
        Operation::ClosurePlus => rational::closure_plus(first),
        Operation::Reverse => rational::reverse(first),
        Operation::Difference => {
            operands.equally_wide().and_then(|_| difference(first, last, limits))
        }
        Operation::Trim => Ok(first.trim()),
        Operation::RemoveEpsilons => optimize::remove_epsilons(first, limits),
        Operation::Determinize => optimize::determinize(first, limits),
        Operation::Minimize => optimize::minimize(first, limits),
        Operation::PushToStart => optimize::push_to_start(first),
        Operation::PushToEnd => optimize::push_to_end(first),
        Operation::Synchronize => optimize::synchronize(first, limits),
        Operation::Optimize => optimized(first, context),
        Operation::Prune(beam) => learn::prune(first, *beam),
        Operation::Close(symbols) => expand_unknown_symbols(first, symbols, limits),
        Operation::Identity | Operation::EliminateFlags => Ok(first.clone()),
        Operation::ToSemiring(_)
        | Operation::WithTokens(_)
        | Operation::Equivalent
        | Operation::EquivalentWithin(_)
        | Operation::Tuples
        | Operation::TuplesUpTo(_)
        | Operation::Best(_)
        | Operation::Total(_)
        | Operation::Posteriors
        | Operation::Sample(_)
        | Operation::Apply(..) => unreachable!("`Operation::run` answers these itself"),
    }
}

fn optimized<W: BuiltIn>(machine: &Wmta<W>, context: &mut Context) -> Result<Wmta<W>> {
    let optimized = optimize::optimize(machine, context.limits)?;
    context.statistics.optimized = Some((optimized.branch, optimized.gave_up.is_some()));
    if let Some(reason) = optimized.gave_up {
        let epsilons =
            if optimized.machine.epsilon_arc_count() > 0 { ", and still has ε-arcs" } else { "" };
        context.note(
            Note::new(
                NoteKind::NotMinimal,
                format!("the result is equivalent, but not minimal{epsilons}: {reason}"),
            )
            .advising(reason.advice()),
        );
    }
    Ok(optimized.machine)
}
