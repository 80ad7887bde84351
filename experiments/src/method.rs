//! The methods that an experiment can name.

use serde::Deserialize;
use wmta_algorithms::auto_intersect::{Bounds, Verdict};
use wmta_algorithms::compose::{self, Cache, Composer, Work};
use wmta_algorithms::explain::{self, Tracer};
use wmta_algorithms::optimize::optimize;
use wmta_algorithms::search;
use wmta_core::{Automaton, Error, Limits, Result, Wmta};
use wmta_datasets::report;

use crate::workload::Weight;

/// The counters and remarks that some method gives.
pub(crate) const FIGURES: &[&str] = &[
    "t2_arcs",
    "states_built",
    "arcs_built",
    "lookups",
    "bytes",
    "states",
    "arcs",
    "index_bytes",
    "filter_states",
    "filter_arcs",
    "holds",
    "verdict",
    "test",
    "delay_max",
    "delay_max2",
    "branch",
    "input_states",
    "input_arcs",
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Method {
    pub name: String,
    pub run: Operation,
    /// It is there to show a wrong answer, so it need not agree with the others.
    #[serde(default)]
    pub may_be_wrong: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Operation {
    Compose {
        #[serde(default, with = "Strategy")]
        strategy: compose::Strategy,
        #[serde(default, with = "Filter")]
        filter: compose::Filter,
        #[serde(default, with = "Matcher")]
        matcher: compose::Matcher,
        #[serde(default, with = "StateTable")]
        state_table: compose::StateTable,
    },
    CrossPa,
    CrossPc,
    AutoIntersect,
    AutoIntersectAsPublished,
    Intersect,
    Intersect1,
    Intersect2,
    /// The alternative that the report's section 5 shows to fail.
    IntersectAsAcceptors,
    Optimize,
    /// The best tuples of a lazy composition.
    Best(usize),
    /// The same, of a composition that is built in full first.
    BestOfWhole(usize),
}

/// Lets a file name the variants of an option, so that the algorithms need not know serde.
macro_rules! spelt_as {
    ($($name:ident = $remote:literal { $($variant:ident),* })*) => {$(
        #[derive(Deserialize)]
        #[serde(remote = $remote)]
        enum $name { $($variant),* }
    )*};
}

spelt_as! {
    Strategy = "compose::Strategy" { Combined, Lateral, Central, Pairwise }
    Filter = "compose::Filter" { Sequence, Symmetric, TwoWay, TwoWayMirrored, Unfiltered }
    Matcher = "compose::Matcher" { Indexed, Scan }
    StateTable = "compose::StateTable" { Auto, Dense, Packed, Tuples }
}

/// An operation, and the pairs of tapes that a case wants it on.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub operation: Operation,
    pub pairs: &'a [(usize, usize)],
}

pub(crate) struct Answer<W> {
    pub machine: Wmta<W>,
    pub is_exact: bool,
    pub counters: Vec<(&'static str, u64)>,
    pub remarks: Vec<(&'static str, String)>,
}

impl<W: Weight> Answer<W> {
    fn with_work(machine: Wmta<W>, work: Work) -> Self {
        Self {
            counters: vec![
                ("states_built", work.states),
                ("arcs_built", work.arcs),
                ("lookups", work.lookups),
                ("bytes", work.bytes),
            ],
            ..machine.into()
        }
    }
}

impl<W: Weight> From<Wmta<W>> for Answer<W> {
    fn from(machine: Wmta<W>) -> Self {
        Self { machine, is_exact: true, counters: Vec::new(), remarks: Vec::new() }
    }
}

impl<W: Weight> From<Verdict<W>> for Answer<W> {
    fn from(verdict: Verdict<W>) -> Self {
        let words = verdict
            .truncation()
            .map_or("exact".into(), |cut| format!("truncated at {}", cut.delay()));
        Self {
            is_exact: verdict.is_exact(),
            counters: vec![("states_built", verdict.states_built())],
            remarks: vec![("verdict", words)],
            machine: verdict.allow_partial(),
        }
    }
}

impl Task<'_> {
    pub fn run<W: Weight>(
        self,
        operands: &[&Wmta<W>],
        tracer: &mut Tracer<W>,
    ) -> Result<Answer<W>> {
        let bounds = Bounds::default();
        Ok(match (self.operation, operands, self.pairs) {
            (Operation::Compose { strategy, filter, matcher, state_table }, _, []) => {
                let composer = Composer::new()
                    .strategy(strategy)
                    .filter(filter)
                    .matcher(matcher)
                    .state_table(state_table);
                let (machine, work) = explain::compose(&composer, operands, tracer)?;
                Answer::with_work(machine, work)
            }
            (Operation::CrossPa, [a, b], []) => {
                explain::cross_pa(a, b, Limits::default(), tracer)?.into()
            }
            (Operation::CrossPc, [a, b], []) => explain::cross_pc(a, b, tracer)?.into(),
            (Operation::AutoIntersect, [machine], &[(j, k)]) => {
                explain::sound(machine, j, k, bounds, tracer)?.into()
            }
            (Operation::AutoIntersectAsPublished, [machine], &[(j, k)]) => {
                let outcome = explain::paper(machine, j, k, bounds, tracer)?;
                let mut answer = Answer::from(outcome.verdict);
                answer.counters.extend([
                    ("delay_max", outcome.limits.max() as u64),
                    ("delay_max2", outcome.limits.max2() as u64),
                ]);
                answer.remarks.push((
                    "test",
                    if outcome.test_succeeded { "succeeds" } else { "fails" }.into(),
                ));
                answer
            }
            (Operation::Intersect, [a, b], [_, ..]) => {
                explain::intersect(a, b, self.pairs, bounds, tracer)?.into()
            }
            (Operation::Intersect1, [a, b], [_, ..]) => {
                explain::intersect1(a, b, self.pairs, bounds, tracer)?.into()
            }
            (Operation::Intersect2, [a, b], [_, ..]) => {
                explain::intersect2(a, b, self.pairs, bounds, tracer)?.into()
            }
            (Operation::IntersectAsAcceptors, [a, b], _) => {
                compose::compose(&[&report::flatten(a)?, &report::flatten(b)?])?.into()
            }
            (Operation::Optimize, [machine], []) => {
                let optimized = optimize(machine, Limits::default())?;
                let over_budget = if optimized.gave_up.is_some() { ", over budget" } else { "" };
                Answer {
                    counters: vec![
                        ("input_states", machine.state_count() as u64),
                        ("input_arcs", machine.arc_count() as u64),
                    ],
                    remarks: vec![("branch", format!("{}{over_budget}", optimized.branch))],
                    ..optimized.machine.into()
                }
            }
            (Operation::Best(count), _, []) => {
                let lazy = Composer::new().cache(Cache::Nothing).lazy(operands)?;
                Answer::with_work(best_as_machine(&lazy, count)?, lazy.work())
            }
            (Operation::BestOfWhole(count), _, []) => {
                let (whole, work) = Composer::new().compose_counting(operands)?;
                Answer::with_work(best_as_machine(&whole, count)?, work)
            }
            (_, _, pairs) => {
                return Err(Error::Invalid(format!(
                    "it does not fit {} operands with {} pairs of tapes in `on`; docs/experiments.md says what each takes",
                    operands.len(),
                    pairs.len()
                )));
            }
        })
    }
}

fn best_as_machine<W: Weight>(
    machine: &dyn Automaton<Weight = W>,
    count: usize,
) -> Result<Wmta<W>> {
    Wmta::from_tuples(machine.alphabets().len(), search::best(machine, count, Limits::default())?)
}
