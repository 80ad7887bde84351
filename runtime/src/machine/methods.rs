//! Each operation as a method. All go through [`Operation::run`], which tells their errors.

use wmta_algorithms::Equivalence;
use wmta_algorithms::decide::{Decision, Property};
use wmta_core::formats::SemiringName;
use wmta_core::{Result, Tokens};

use super::Machine;
use crate::answer::Listing;
use crate::context::Context;
use crate::operation::{
    ApplyOptions, AutoIntersectOptions, BestOptions, ComposeIntersectOptions, ComposeOptions,
    CrossMethod, IntersectOptions, JoinOptions, MapOptions, Operation, PushLabelsOptions,
    ReplaceOptions, RewriteOptions, SampleOptions, SequentialOptions, TestOptions, TotalOptions,
};
use crate::weight::Weight;

/// Defines methods from `name(arguments) -> result = operation, on [other operands]`.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $operation:expr $(, on $others:expr)?;)*) => {
        impl Machine {$(
            $(#[$doc])*
            pub fn $name(&self, $($argument: $type,)* context: &mut Context) -> Result<$result> {
                $operation.run(&[&[self][..] $(, &$others[..])?].concat(), context)?.try_into()
            }
        )*}
    };
}

methods! {
    /// [`Operation::Compose`], with this machine first.
    compose(others: &[&Self], options: ComposeOptions) -> Self = Operation::Compose(options), on others;
    /// [`Operation::ComposeIntersect`], with compiled rules. [`Rules::analyser`](crate::Rules::analyser) takes any.
    compose_intersect(rules: &[&Self], options: ComposeIntersectOptions) -> Self = Operation::ComposeIntersect(options), on rules;
    /// [`Operation::Cross`].
    cross(other: &Self, method: CrossMethod) -> Self = Operation::Cross(method), on [other];
    /// [`Operation::Project`].
    project(tapes: &[usize]) -> Self = Operation::Project(tapes.into());
    /// [`Operation::ProjectAway`].
    project_away(tapes: &[usize]) -> Self = Operation::ProjectAway(tapes.into());
    /// [`Operation::AutoIntersect`].
    auto_intersect(options: AutoIntersectOptions) -> Self = Operation::AutoIntersect(options);
    /// [`Operation::Intersect`].
    intersect(other: &Self, options: IntersectOptions) -> Self = Operation::Intersect(options), on [other];
    /// [`Operation::Join`], with this machine first.
    join(others: &[&Self], options: JoinOptions) -> Self = Operation::Join(options), on others;
    /// [`Operation::Union`].
    union(others: &[&Self]) -> Self = Operation::Union, on others;
    /// [`Operation::Concat`], with this machine first.
    concat(others: &[&Self]) -> Self = Operation::Concat, on others;
    /// [`Operation::Closure`].
    closure() -> Self = Operation::Closure;
    /// [`Operation::ClosurePlus`].
    closure_plus() -> Self = Operation::ClosurePlus;
    /// [`Operation::Repeat`].
    repeat(least: usize, most: Option<usize>) -> Self = Operation::Repeat(least, most);
    /// [`Operation::Cdrewrite`], with this machine as the change.
    cdrewrite(others: &[&Self], options: RewriteOptions) -> Self = Operation::Cdrewrite(options), on others;
    /// [`Operation::Reverse`].
    reverse() -> Self = Operation::Reverse;
    /// [`Operation::Difference`].
    difference(other: &Self) -> Self = Operation::Difference, on [other];
    /// [`Operation::Complement`].
    complement() -> Self = Operation::Complement;
    /// [`Operation::Replace`], with this machine as the root.
    replace(parts: &[&Self], options: ReplaceOptions) -> Self = Operation::Replace(options), on parts;
    /// [`Operation::Map`].
    map(options: MapOptions) -> Self = Operation::Map(options);
    /// [`Operation::Trim`].
    trim() -> Self = Operation::Trim;
    /// [`Operation::RemoveEpsilons`].
    remove_epsilons() -> Self = Operation::RemoveEpsilons;
    /// [`Operation::Determinize`].
    determinize() -> Self = Operation::Determinize;
    /// [`Operation::Minimize`].
    minimize() -> Self = Operation::Minimize;
    /// [`Operation::DeterminizeOn`].
    determinize_on(options: SequentialOptions) -> Self = Operation::DeterminizeOn(options);
    /// [`Operation::MinimizeOn`].
    minimize_on(options: SequentialOptions) -> Self = Operation::MinimizeOn(options);
    /// [`Operation::Disambiguate`].
    disambiguate(on: &[usize]) -> Self = Operation::Disambiguate(on.into());
    /// [`Operation::PushLabels`].
    push_labels(options: PushLabelsOptions) -> Self = Operation::PushLabels(options);
    /// [`Operation::PushToStart`].
    push_to_start() -> Self = Operation::PushToStart;
    /// [`Operation::PushToEnd`].
    push_to_end() -> Self = Operation::PushToEnd;
    /// [`Operation::Synchronize`].
    synchronize() -> Self = Operation::Synchronize;
    /// [`Operation::Optimize`].
    optimize() -> Self = Operation::Optimize;
    /// [`Operation::EliminateFlags`].
    eliminate_flags() -> Self = Operation::EliminateFlags;
    /// [`Operation::PruneNgrams`].
    prune_ngrams(threshold: f64) -> Self = Operation::PruneNgrams(threshold);
    /// [`Operation::Close`].
    close(symbols: &[&str]) -> Self = Operation::Close(symbols.iter().map(|&name| name.into()).collect());
    /// [`Operation::ToSemiring`].
    to_semiring(semiring: SemiringName) -> Self = Operation::ToSemiring(semiring);
    /// [`Operation::WithTokens`].
    with_tokens(tokens: &[Tokens]) -> Self = Operation::WithTokens(tokens.into());
    /// [`Operation::Equivalent`].
    equivalent(other: &Self) -> Equivalence<Weight> = Operation::Equivalent, on [other];
    /// [`Operation::EquivalentWithin`].
    equivalent_within(other: &Self, tolerance: f64) -> Equivalence<Weight> = Operation::EquivalentWithin(tolerance), on [other];
    /// [`Operation::Test`].
    test(property: Property, on: &[usize]) -> Decision = Operation::Test(TestOptions::default().property(property).on(on.into()));
    /// [`Operation::Tuples`].
    tuples() -> Listing = Operation::Tuples;
    /// [`Operation::TuplesUpTo`].
    tuples_up_to(max_length: usize) -> Listing = Operation::TuplesUpTo(max_length);
    /// [`Operation::Best`] of this machine alone.
    best(options: BestOptions) -> Listing = Operation::Best(options);
    /// [`Operation::Total`] of this machine alone.
    total() -> Weight = Operation::Total(TotalOptions::default());
    /// [`Operation::Posteriors`].
    posteriors() -> Self = Operation::Posteriors;
    /// [`Operation::Prune`].
    prune(beam: f64) -> Self = Operation::Prune(beam);
    /// [`Operation::Sample`].
    sample(options: SampleOptions) -> Listing = Operation::Sample(options);
    /// [`Operation::Apply`]. For many inputs, a [`Lookup`](crate::Lookup) is faster.
    apply(texts: &[&str], options: ApplyOptions) -> Listing = Operation::Apply(options, texts.iter().map(|&text| text.into()).collect());
}
