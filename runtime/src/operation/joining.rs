//! Composition, auto-intersection, intersection and the join, with their notes and verdicts.

use wmta_algorithms::auto_intersect::{Bounds, Verdict};
use wmta_algorithms::compose::{Composer, Filter};
use wmta_algorithms::explain;
use wmta_algorithms::join::{Join, Pattern, Searched};
use wmta_core::internal::{Advice, check_tape, excerpt};
use wmta_core::{Alphabet, Error, Label, Note, NoteKind, Result, Tokens, Truncation, Wmta};

use super::operands::{Operands, check_equal_tapes, name};
use super::options::{
    AutoIntersectMethod, AutoIntersectOptions, ComposeOptions, IntersectMethod, IntersectOptions,
    JoinOptions, SpecialSymbols,
};
use super::searching::{in_beam, note_on_beam};
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::BuiltIn;

/// The composer for these operands, with a note for a special symbol that none of them has.
pub(super) fn composer(
    machines: &[&Machine],
    special: &SpecialSymbols,
    context: &mut Context,
) -> Composer {
    let inputs: Vec<_> = machines[1..].iter().map(|machine| &machine.alphabets()[0]).collect();
    with_special_symbols(special, &inputs, "no operand after the first has", context)
}

/// A composer with these symbols, and a note that begins with `none_has` for each that is on no input tape.
pub(super) fn with_special_symbols(
    special: &SpecialSymbols,
    inputs: &[&Alphabet],
    none_has: &str,
    context: &mut Context,
) -> Composer {
    type Kind = (fn(Composer, &str) -> Composer, fn(&Alphabet, &str) -> Option<Label>);
    let kinds: [Kind; 3] = [
        (Composer::phi, explain::failure_label),
        (Composer::rho, Alphabet::label),
        (Composer::sigma, Alphabet::label),
    ];
    let mut composer = Composer::new().limits(context.limits);
    for (symbol, (set, label)) in
        [&special.phi, &special.rho, &special.sigma].into_iter().zip(kinds)
    {
        let Some(symbol) = symbol else { continue };
        if inputs.iter().all(|alphabet| label(alphabet, symbol).is_none()) {
            let fact = format!("{none_has} `{}` on its input tape", excerpt(symbol));
            context.note(Note::new(NoteKind::Ignored, fact));
        }
        composer = set(composer, symbol);
    }
    composer
}

pub(super) fn compose<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &ComposeOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let &ComposeOptions { strategy, filter, matcher, state_table, trim, keep_tapes, ref special } =
        options;
    if filter == Filter::Unfiltered && !W::IDEMPOTENT {
        context.note(Note::new(
            NoteKind::Inexact,
            "without a filter, paths with ε are counted more than once, so weights can be wrong",
        ));
    }
    let composer = composer(operands.machines, special, context)
        .strategy(strategy)
        .filter(filter)
        .matcher(matcher)
        .state_table(state_table)
        .trim(trim)
        .keep_tapes(keep_tapes);
    context.tell_plan(|| explain::plan_of_composition(&composer, &operands.typed));
    let mut kept = context.workspace.take();
    let workspace = kept.as_mut().and_then(|any| any.downcast_mut());
    let result = match operands.lazy(context.limits)? {
        Some(lazy) => composer.compose_counting(&Vec::from_iter(lazy.iter().map(Box::as_ref))),
        None => {
            context.traced(|tracer| explain::compose(&composer, &operands.typed, tracer, workspace))
        }
    };
    context.workspace = kept;
    let (machine, work) = result?;
    context.statistics.work = Some(work);
    Ok(machine)
}

pub(super) fn auto_intersect<W: BuiltIn>(
    machine: &Wmta<W>,
    options: &AutoIntersectOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let ((j, k), bounds) = (options.on, bounds(options.max_delay, context));
    let verdict = match options.method {
        AutoIntersectMethod::Sound => {
            context.traced(|tracer| explain::sound(machine, j, k, bounds, tracer))?
        }
        AutoIntersectMethod::Paper => {
            let outcome = context.traced(|tracer| explain::paper(machine, j, k, bounds, tracer))?;
            let (max, max2) = (outcome.limits.max(), outcome.limits.max2());
            let test = match (outcome.test_succeeded, outcome.verdict.is_exact()) {
                (true, true) => "succeeds",
                (true, false) => "succeeds, which is no proof",
                (false, _) => "fails",
            };
            context.note(Note::new(
                NoteKind::Work,
                format!(
                    "with the limits δmax = {max} and δmax2 = {max2}, rebuilt from the report's prose, its test {test}"
                ),
            ));
            context.statistics.paper = Some((outcome.limits, outcome.test_succeeded));
            outcome.verdict
        }
    };
    accept(verdict, options.allow_partial, context)
}

pub(super) fn intersect<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &IntersectOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let (pairs, bounds) = (pairs(operands.machines, options)?, bounds(options.max_delay, context));
    let (a, b) = (operands.typed[0], operands.typed[1]);
    let method = match options.method {
        IntersectMethod::Auto => explain::intersect,
        IntersectMethod::Intersect1 => explain::intersect1,
        IntersectMethod::Intersect2 => explain::intersect2,
        IntersectMethod::CrossEps => explain::cross_eps,
    };
    if options.method != IntersectMethod::Auto {
        context.tell_plan(|| {
            format!(
                "the intersection of T1 and T2\n  1. the report's {:?}, as asked",
                options.method
            )
        });
    }
    let verdict = context.traced(|tracer| method(a, b, &pairs, bounds, tracer))?;
    if verdict.truncation().is_some_and(is_cut_at_a_delay) {
        let fact = format!(
            "what follows is about the product of the two, in which B's tapes are numbered from {}",
            a.tapes() + 1
        );
        context.note(Note::new(NoteKind::Inexact, fact));
    }
    accept(verdict, options.allow_partial, context)
}

pub(super) fn join<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &JoinOptions,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let exact = options.clone().beam(None).max_active(None);
    let (join, _) = prepared(operands, &exact, &SpecialSymbols::default(), 0, context)?;
    let verdict = match note_on_beam(options.beam, options.max_active) {
        None => context.traced(|tracer| join.traced(tracer))?,
        Some(_) if context.is_explaining() => {
            return Err(Error::Invalid("a search in a beam shows no steps".into()));
        }
        Some(note) => in_beam(join, options.beam, options.max_active)
            .lattice()
            .inspect(|_| context.note(note))?,
    };
    accept(verdict, options.allow_partial, context)
}

/// The pattern of a join, which fits the operands.
pub(super) fn pattern(options: &JoinOptions, machines: &[&Machine]) -> Result<Pattern> {
    let tapes: Vec<usize> = machines.iter().map(|machine| machine.tapes()).collect();
    let pattern = options.pattern.parse().and_then(|pattern: Pattern| {
        pattern.check(&tapes, &|operand| name(machines, operand)).map(|()| pattern)
    });
    pattern.map_err(|error| error.about("the pattern"))
}

/// The join with its options set, and the notes on its texts; and how each of so many `later` texts is cut.
/// The `special` symbols of a search count where the join names none.
pub(super) fn prepared<W: BuiltIn>(
    operands: &Operands<'_, W>,
    options: &JoinOptions,
    special: &SpecialSymbols,
    later: usize,
    context: &mut Context,
) -> Result<(Join<W>, Vec<Tokens>)> {
    if options.beam.is_some() || options.max_active.is_some() {
        return Err(Error::Invalid(
            "a join's own beam makes a lattice; a search has its beam in its own options".into(),
        ));
    }
    let special = match [&options.special, special]
        .map(|it| Some(it).filter(|&it| *it != SpecialSymbols::default()))
    {
        [Some(own), Some(other)] if own != other => {
            return Err(Error::Invalid(
                "the search and its join name different special symbols; keep one set".into(),
            ));
        }
        [own, _] => own.unwrap_or(special),
    };
    let inputs = Vec::from_iter(operands.machines.iter().map(|machine| &machine.alphabets()[0]));
    let composer = with_special_symbols(special, &inputs, "no operand has", context);
    let join = Join::new(&pattern(options, operands.machines)?, &operands.typed)?;
    let join = context.settle(operands.in_join(join)?);
    let mut join = options
        .max_delay
        .into_iter()
        .fold(join, Join::max_delay)
        .search(options.search)
        .special_symbols(&composer)?;
    let mut tokens =
        Tokens::for_each(&options.tokens, options.given.len() + later, "fixed names")?.into_iter();
    for ((name, text), tokens) in options.given.iter().zip(&mut tokens) {
        join = join.tokens(tokens).given_text(name, text)?;
    }
    join.notes().into_iter().for_each(|note| context.note(note));
    Ok((join.tokens(None), tokens.flatten().collect()))
}

/// The answer of a search, if that is exact or need not be.
pub(super) fn accept_searched<T>(
    Searched { answer, work, truncation }: Searched<T>,
    options: Option<&JoinOptions>,
    context: &mut Context,
) -> Result<T> {
    context.statistics.work = Some(work);
    context.statistics.truncation = truncation.clone();
    let allow_partial = options.is_some_and(|options| options.allow_partial);
    truncation.map_or(Ok(()), |cut| allow(&cut, allow_partial, false, context))?;
    Ok(answer)
}

/// The pairs of tapes that an intersection joins, all of which exist.
pub(super) fn pairs(
    machines: &[&Machine],
    options: &IntersectOptions,
) -> Result<Vec<(usize, usize)>> {
    if options.on.is_empty() {
        check_equal_tapes(machines, Advice::new("say which to join, as in {}", &[("on", "1=1")]))?;
        return Ok((0..machines[0].tapes()).map(|tape| (tape, tape)).collect());
    }
    for (operand, tape) in options.on.iter().flat_map(|&(j, k)| [(0, j), (1, k)]) {
        check_tape(tape, machines[operand].tapes())
            .map_err(|error| error.about(name(machines, operand)))?;
    }
    Ok(options.on.clone())
}

fn bounds(max_delay: Option<usize>, context: &Context) -> Bounds {
    let bounds = Bounds::default().limits(context.limits);
    max_delay.map_or(bounds, |delay| bounds.max_delay(delay))
}

fn accept<W: BuiltIn>(
    verdict: Verdict<W>,
    allow_partial: bool,
    context: &mut Context,
) -> Result<Wmta<W>> {
    context.statistics.states_built = Some(verdict.states_built());
    context.statistics.truncation = verdict.truncation().cloned();
    verdict
        .truncation()
        .map_or(Ok(()), |truncation| allow(truncation, allow_partial, true, context))?;
    Ok(verdict.allow_partial())
}

fn allow(
    truncation: &Truncation,
    allow_partial: bool,
    is_machine: bool,
    context: &mut Context,
) -> Result<()> {
    let reason = Error::NotExact(Box::new(truncation.clone()));
    if allow_partial {
        context.note(Note::new(NoteKind::Inexact, reason.to_string()));
        return Ok(());
    }
    Err(reason.advising(match is_cut_at_a_delay(truncation) {
        _ if !is_machine => Advice::new(
            "Use {} to have the answer for that part, and {} to set how far it goes.",
            &[("allow_partial", ""), ("max_delay", "N")],
        ),
        true => Advice::new(
            "No machine was written. Use {} to have that part, and {} to set how far it goes.",
            &[("allow_partial", ""), ("max_delay", "N")],
        ),
        false => Advice::new(
            "No machine was written. Use {} to have the other paths.",
            &[("allow_partial", "")],
        ),
    }))
}

fn is_cut_at_a_delay(truncation: &Truncation) -> bool {
    truncation.delay() < usize::MAX
}
