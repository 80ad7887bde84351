//! Rewrite rules; and replacing symbols and mapping weights, with notes on names that find nothing.

use wmta_algorithms::{map, replace, rewrite};
use wmta_core::internal::{Advice, excerpt};
use wmta_core::{Error, Limits, Note, NoteKind, Result, Wmta};

use super::operands::{Operands, name};
use super::options::{MapOptions, ReplaceOptions, RewriteOptions};
use crate::context::Context;
use crate::weight::BuiltIn;

pub(super) fn cdrewrite<W: BuiltIn>(
    operands: &[&Wmta<W>],
    options: &RewriteOptions,
    limits: Limits,
) -> Result<Wmta<W>> {
    let (&[change, left, right] | &[change, left, right, _]) = operands else {
        return Err(Error::Invalid(format!(
            "a rule takes 3 or 4 operands, not {}",
            operands.len()
        )));
    };
    let (sigma_star, &RewriteOptions { direction, optional: is_optional }) =
        (operands.get(3).copied(), options);
    rewrite::cdrewrite(
        rewrite::Rule { change, left, right, sigma_star, direction, is_optional },
        limits,
    )
}

pub(super) fn replace<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &ReplaceOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let (typed, tapes) =
        (&operands.typed, operands.typed.iter().map(|it| it.tapes()).max().unwrap_or(1));
    if options.names.len() + 1 != typed.len() {
        let problem = format!(
            "a replacement takes a root and an operand for each of its {} names, not {} in all",
            options.names.len(),
            typed.len()
        );
        return Err(Error::Invalid(problem));
    } else if let Some(at) = typed.iter().position(|it| ![1, tapes].contains(&it.tapes())) {
        let error = Error::UnequalTapes { left: typed[at].tapes(), right: tapes };
        return Err(error.about(name(operands.machines, at)));
    }
    let names = Vec::from_iter(options.names.iter().map(|name| as_known(name, typed, context)));
    let names = Vec::from_iter(names.iter().map(String::as_str));
    for (name, [is_called, stays]) in names.iter().zip(replace::uses(typed, &names)) {
        let name = excerpt(name);
        let fact = match (is_called, stays) {
            (_, true) => format!("`{name}` stays on the arcs that have another symbol beside it"),
            (false, _) => format!("no arc has the symbol `{name}`"),
            _ => continue,
        };
        context.note(Note::new(NoteKind::Ignored, fact));
    }
    let parts = Vec::from_iter(names.into_iter().zip(typed[1..].iter().copied()));
    (if options.lazy { replace::replace_lazily } else { replace::replace })(
        typed[0],
        &parts,
        context.limits,
    )
}

pub(super) fn map<W: BuiltIn>(
    machine: &Wmta<W>,
    options: &MapOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let MapOptions { unweighted, scale, add_cost, relabel, on } = options;
    let mapped = if *unweighted { map::unweighted(machine)? } else { machine.clone() };
    let mapped = scale.iter().try_fold(mapped, |it, &factor| map::scale_costs(&it, factor))?;
    let mapped = add_cost.iter().try_fold(mapped, |it, &cost| map::add_cost(&it, cost))?;
    if relabel.is_empty() {
        if !on.is_empty() {
            context.note(
                Note::new(NoteKind::Ignored, "no symbol is renamed").advising(Advice::unused("on")),
            );
        }
        return Ok(mapped);
    }
    let pairs = Vec::from_iter(
        relabel.iter().map(|(old, new)| [old, new].map(|it| as_known(it, &[machine], context))),
    );
    let pairs = Vec::from_iter(pairs.iter().map(|[old, new]| (&**old, &**new)));
    let renamed = map::relabel(&mapped, &pairs, on, context.limits)?;
    let tapes = || (0..machine.tapes()).filter(|tape| on.is_empty() || on.contains(tape));
    let mut absent = pairs.iter().filter(|pair| {
        !tapes().any(|it| machine.has_unknown_on(it) || has_symbol(machine, it, pair.0))
    });
    if let Some((first, _)) = absent.next() {
        let others = Some(absent.count())
            .filter(|&count| count > 0)
            .map(|count| format!(", nor {count} more of the table"));
        let fact =
            format!("no arc has the symbol `{}`{}", excerpt(first), others.unwrap_or_default());
        context.note(Note::new(NoteKind::Ignored, fact));
    }
    Ok(renamed)
}

fn has_symbol<W: BuiltIn>(machine: &Wmta<W>, tape: usize, name: &str) -> bool {
    machine.alphabets()[tape]
        .label(name)
        .is_some_and(|label| machine.labels_on(tape).binary_search(&label).is_ok())
}

/// A name with its accents composed, unless a machine has it as it was typed.
fn as_known<W: BuiltIn>(name: &str, machines: &[&Wmta<W>], context: &Context) -> String {
    let is_known =
        || machines.iter().flat_map(|it| it.alphabets()).any(|it| it.label(name).is_some());
    if name.is_ascii() || is_known() { name.into() } else { context.normalized(name).into() }
}
