//! The one table that declares each operation: its operands, which of their tapes meet, and what it does.

use wmta_algorithms::{
    complement, decide, difference, explain, failure, learn, ngram, optimize, project, rational,
    sequential,
};
use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::agree;
use wmta_core::{Limits, Note, NoteKind, Result, Wmta, for_semiring};

use super::meetings::Meets;
use super::operands::{Arity, Operands};
use super::options::{
    CrossMethod, IntersectMethod, PushLabelsOptions, SpecialSymbols, TestOptions,
};
use super::{Operation, emptiness, joining, learning, rewriting, searching, two_level};
use crate::answer::Answer;
use crate::context::Context;
use crate::machine::Machine;
use crate::rules::Rules;
use crate::weight::BuiltIn;

type Run<'a> = Box<dyn Fn(&[&Machine], &mut Context) -> Result<Answer> + 'a>;

pub(super) struct Declaration<'a> {
    pub arity: Arity,
    pub meets: Meets<'a>,
    /// Whether it obeys flag diacritics on the way, or keeps each tape's as they are. If not, they are
    /// eliminated first.
    pub takes_flags: bool,
    /// Whether it then also asks each operand for the [rules](Machine::rules) that it stands for.
    pub takes_rules: bool,
    /// Whether it follows failure arcs on the way, or keeps them as they are. If not, they are spelt out first.
    pub takes_failure_arcs: bool,
    pub run: Run<'a>,
}

impl<'a> Declaration<'a> {
    /// Whether it takes a machine as it is. An operation that takes every other kind of lazy operand takes scores too.
    pub fn takes(&self, machine: &Machine) -> bool {
        let is_a_query = self.takes_flags && self.takes_failure_arcs && self.takes_rules;
        (self.takes_flags || !machine.has_flags())
            && (self.takes_failure_arcs || !machine.has_failure_arcs())
            && (is_a_query || machine.scores().is_none())
    }

    fn of(self, arity: Arity, meets: Meets<'a>) -> Self {
        Self { arity, meets, ..self }
    }

    fn with_flags(self, takes_flags: bool) -> Self {
        Self { takes_flags, ..self }
    }

    fn with_failure_arcs(self, takes_failure_arcs: bool) -> Self {
        Self { takes_failure_arcs, ..self }
    }

    fn with_rules(self) -> Self {
        Self { takes_rules: true, ..self }
    }
}

/// An operation on one machine without flags, until its declaration says otherwise.
fn answers<'a>(run: impl Fn(&[&Machine], &mut Context) -> Result<Answer> + 'a) -> Declaration<'a> {
    Declaration {
        arity: Arity::Just(1),
        meets: Meets::Nowhere,
        takes_flags: false,
        takes_rules: false,
        takes_failure_arcs: false,
        run: Box::new(run),
    }
}

impl Operation {
    pub(super) fn declaration(&self, context: &Context) -> Declaration<'_> {
        use Arity::{AtLeast, Just};
        /// The same with the operands in their semiring's type.
        macro_rules! typed {
            (|$operands:ident, $context:ident| $body:expr) => {
                answers(move |machines, $context| {
                    for_semiring!(machines[0].semiring(), W => {
                        let $operands = &Operands::<W>::new(machines)?;
                        $body
                    })
                })
            };
        }
        /// One whose body gives a machine.
        macro_rules! builds {
            (|$operands:ident, $context:ident| $body:expr) => {
                typed!(|$operands, $context| self.built($body?, $operands, $context))
            };
            (|$machine:ident| $body:expr) => {
                builds!(|operands, context| {
                    let $machine = operands.typed[0];
                    $body
                })
            };
        }
        let (limits, is_quiet) = (context.limits, !context.is_explaining());
        match self {
            Self::Compose(options) => {
                builds!(|all, context| joining::compose(all, options, context))
                    .of(AtLeast(2), Meets::InChain)
                    .with_flags(is_quiet && options.special == SpecialSymbols::default())
                    .with_failure_arcs(is_quiet && options.special == SpecialSymbols::default())
                    .with_rules()
            }
            Self::ComposeIntersect(options) => {
                builds!(|all, context| two_level::compose_intersect(all, options, context))
                    .of(AtLeast(2), Meets::Nowhere)
                    .with_flags(true)
                    .with_rules()
            }
            Self::PairTest(pairs) => answers(|all, context| {
                Rules::of_machines(all, context)?.test(pairs, context).map(Answer::PairTest)
            })
            .of(AtLeast(1), Meets::Nowhere)
            .with_flags(true)
            .with_rules(),
            Self::Cross(method) => {
                builds!(|both, context| cross(both, *method, context)).of(Just(2), Meets::Nowhere)
            }
            Self::Project(tapes) => builds!(|it| project::project(it, tapes)),
            Self::ProjectAway(tapes) => builds!(|it| project::project_away(it, tapes)),
            Self::AutoIntersect(options) => {
                builds!(|it, context| joining::auto_intersect(it.typed[0], options, context))
                    .of(Just(1), Meets::Within(options.on))
            }
            Self::Intersect(options) => {
                builds!(|both, context| joining::intersect(both, options, context))
                    .of(Just(2), Meets::InPairs(options))
                    .with_failure_arcs(is_quiet && options.method == IntersectMethod::Auto)
            }
            Self::Join(options) => builds!(|all, context| joining::join(all, options, context))
                .of(AtLeast(1), Meets::ByPattern(options))
                .with_flags(is_quiet)
                .with_failure_arcs(is_quiet)
                .with_rules(),
            Self::Union => builds!(|all, context| side_by_side(rational::union, all, limits))
                .of(AtLeast(1), Meets::Widened),
            Self::Concat => builds!(|all, context| side_by_side(rational::concat, all, limits))
                .of(AtLeast(1), Meets::Widened),
            Self::Closure => builds!(|it| rational::closure(it)),
            Self::ClosurePlus => builds!(|it| rational::closure_plus(it)),
            Self::Repeat(least, most) => builds!(|it| rational::repeat(it, *least, *most, limits)),
            Self::Cdrewrite(options) => {
                builds!(|all, context| rewriting::cdrewrite(&all.typed, options, limits))
                    .of(AtLeast(3), Meets::Everywhere)
            }
            Self::Reverse => builds!(|it| rational::reverse(it)),
            Self::Difference => builds!(|both, context| both
                .equally_wide()
                .and_then(|it| difference(it[0], it[1], limits)))
            .of(Just(2), Meets::SideBySide),
            Self::Complement => builds!(|it| complement(it, limits)),
            Self::Replace(options) => {
                builds!(|all, context| rewriting::replace(all, options, context))
                    .of(AtLeast(1), Meets::Nowhere)
            }
            Self::Map(options) => {
                builds!(|it, context| rewriting::map(it.typed[0], options, context))
                    .with_flags(true)
                    .with_failure_arcs(options.relabel.is_empty())
            }
            Self::Identity => {
                builds!(|it| Result::<_>::Ok(it.clone())).with_flags(true).with_failure_arcs(true)
            }
            Self::Trim => {
                builds!(|it, context| trimmed(it, context)).with_flags(true).with_failure_arcs(true)
            }
            Self::RemoveEpsilons => {
                builds!(|it| optimize::remove_epsilons(it, limits)).with_flags(true)
            }
            Self::Determinize => builds!(|it| optimize::determinize(it, limits)).with_flags(true),
            Self::Minimize => builds!(|it| optimize::minimize(it, limits)).with_flags(true),
            Self::DeterminizeOn(options) => {
                builds!(|it| sequential::determinize(it, options.inputs(), options.keep(), limits))
                    .with_flags(options.inputs().is_empty())
            }
            Self::MinimizeOn(options) => {
                builds!(|it| sequential::minimize(it, options.inputs(), options.keep(), limits))
                    .with_flags(options.inputs().is_empty())
            }
            Self::Disambiguate(on) => builds!(|it| sequential::disambiguate(it, on, limits)),
            Self::PushLabels(options) => builds!(|it| push_labels(it, options, limits)),
            Self::PushToStart => builds!(|it| optimize::push_to_start(it)),
            Self::PushToEnd => builds!(|it| optimize::push_to_end(it)),
            Self::Synchronize => builds!(|it| optimize::synchronize(it, limits)),
            Self::Optimize => {
                builds!(|it, context| optimized(it.typed[0], context)).with_flags(true)
            }
            Self::EliminateFlags => builds!(|it| Result::<_>::Ok(it.clone())),
            Self::Close(symbols) => builds!(|it| expand_unknown_symbols(it, symbols, limits)),
            Self::Prune(beam) => builds!(|it| learn::prune(it, *beam)),
            Self::PruneNgrams(threshold) => {
                builds!(|it| ngram::prune(it, ngram::Pruning::of_threshold(*threshold)?))
                    .with_failure_arcs(true)
            }
            Self::ToSemiring(other) => {
                answers(|it, context| Self::Identity.run(&[&it[0].converted(*other)?], context))
                    .with_flags(true)
                    .with_failure_arcs(true)
            }
            Self::WithTokens(tokens) => {
                answers(move |it, _| it[0].tokenized(tokens, limits).map(Answer::Machine))
                    .with_flags(true)
                    .with_failure_arcs(true)
            }
            Self::Equivalent => typed!(|both, context| searching::equivalent(both, None, context))
                .of(Just(2), Meets::SideBySide),
            Self::EquivalentWithin(share) => {
                typed!(|both, context| searching::equivalent(both, Some(*share), context))
                    .of(Just(2), Meets::SideBySide)
            }
            Self::Test(TestOptions { property, on }) => {
                typed!(|it, _context| decide::test(it.typed[0], *property, on, limits)
                    .map(Answer::Decision))
                // As for `determinize`, flags are then symbols.
                .with_flags(*property == decide::Property::Deterministic && on.is_empty())
            }
            Self::Tuples => answers(|it, context| searching::tuples(it[0], None, context)),
            Self::TuplesUpTo(length) => {
                answers(|it, context| searching::tuples(it[0], Some(*length), context))
            }
            Self::Best(options) => {
                answers(|all, context| searching::best(all, options, context).map(Answer::Tuples))
                    .of(AtLeast(1), Meets::in_search(&options.join))
                    .with_failure_arcs(true)
                    .with_flags(true)
                    .with_rules()
            }
            Self::Total(options) => typed!(|all, context| searching::total(all, options, context))
                .of(AtLeast(1), Meets::in_search(&options.join))
                .with_failure_arcs(true)
                .with_flags(true)
                .with_rules(),
            // Spelling characters out in bytes would make other arcs, so no tapes are said to meet.
            Self::Gradients(options) => {
                answers(|all, context| searching::gradients(all, options, context))
                    .of(AtLeast(1), Meets::Nowhere)
                    .with_flags(true)
                    .with_failure_arcs(true)
                    .with_rules()
            }
            Self::Apply(options, texts) => answers(|it, context| {
                super::Lookup::new(it[0], options, context)?
                    .apply(texts, context)
                    .map(Answer::Tuples)
            })
            .with_flags(true)
            .with_failure_arcs(true),
            Self::Posteriors => {
                answers(|it, context| learning::posteriors(it[0], context).map(Answer::Machine))
            }
            Self::Sample(options) => {
                answers(|it, context| learning::sample(it[0], options, context).map(Answer::Tuples))
                    .with_failure_arcs(true)
            }
        }
    }

    fn built<W: BuiltIn>(
        &self,
        mut result: Wmta<W>,
        operands: &Operands<'_, W>,
        context: &mut Context,
    ) -> Result<Answer> {
        context.limits.check(&result)?;
        if result.final_states().next().is_none() {
            let joined = self.declaration(context).meets.joined_tapes(operands.machines)?;
            context.note(emptiness::note(operands, &joined));
        }
        // Each tape of a machine that was open has the symbols of all, and perhaps flags.
        if *self != Self::Identity && operands.typed.iter().any(|it| it.is_open() || it.has_flags())
        {
            result = result.without_unused_symbols()?;
        }
        Ok(Answer::Machine(Machine::new(result)))
    }
}

fn cross<W: BuiltIn>(
    both: &Operands<'_, W>,
    method: CrossMethod,
    context: &mut Context,
) -> Result<Wmta<W>> {
    let (both, limits) = (&both.typed, context.limits);
    context.traced(|tracer| match method {
        CrossMethod::Pa => explain::cross_pa(both[0], both[1], limits, tracer),
        CrossMethod::Pc => {
            agree(both, limits).and_then(|it| explain::cross_pc(&it[0], &it[1], tracer))
        }
    })
}

fn side_by_side<W: BuiltIn>(
    combine: fn(&[&Wmta<W>]) -> Result<Wmta<W>>,
    operands: &Operands<'_, W>,
    limits: Limits,
) -> Result<Wmta<W>> {
    combine(&Vec::from_iter(&agree(operands.equally_wide()?, limits)?))
}

/// An arc to a dead end keeps a state from backing off, so it can go only once the failure arcs have.
fn trimmed<W: BuiltIn>(only: &Operands<'_, W>, context: &mut Context) -> Result<Wmta<W>> {
    let (machine, trimmed) = (only.typed[0], only.typed[0].trim());
    if !machine.has_failure_arcs() || trimmed.arc_count() == machine.arc_count() {
        return Ok(trimmed);
    }
    let plain = failure::spell_out(machine, context.limits)?.trim();
    context.note(super::note_on_spelling_out(only.machines[0], plain.arc_count()));
    Ok(plain)
}

fn push_labels<W: BuiltIn>(
    machine: &Wmta<W>,
    options: &PushLabelsOptions,
    limits: Limits,
) -> Result<Wmta<W>> {
    let push = if options.to_end {
        sequential::push_labels_to_end
    } else {
        sequential::push_labels_to_start
    };
    push(machine, if options.on.is_empty() { &[0] } else { &options.on }, limits)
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
