//! The methods that an experiment can name.

use serde::Deserialize;
use wmta_algorithms::{compose, join};
use wmta_core::{Error, Result, for_semiring};
use wmta_datasets::report;
use wmta_runtime::{
    Answer, AutoIntersectMethod, AutoIntersectOptions, BestOptions, ComposeOptions, Context,
    CrossMethod, IntersectMethod, IntersectOptions, JoinOptions, Listing, Machine, Operation,
    Statistics,
};

/// The counters and remarks that some method gives.
pub(crate) const FIGURES: &[&str] = &[
    "t2_arcs",
    "states_built",
    "arcs_built",
    "lookups",
    "bytes",
    "cells",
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
    pub run: Run,
    /// It is there to show a wrong answer, so it need not agree with the others.
    #[serde(default)]
    pub may_be_wrong: bool,
}

/// An [`Operation`] as a file names it, with the tapes left to each case.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename = "Operation", deny_unknown_fields)]
pub(crate) enum Run {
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
    /// The best tuple of a machine's other tapes, with the string of each further operand on one of its first.
    Align(#[serde(with = "Search")] join::Search),
    /// The same, of a join that is built in full first.
    AlignWhole,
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
    Search = "join::Search" { Auto, BestFirst, Sweep }
    StateTable = "compose::StateTable" { Auto, Dense, Packed, Tuples }
}

/// A method, and the pairs of tapes that a case wants it on.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub run: Run,
    pub pairs: &'a [(usize, usize)],
}

impl Task<'_> {
    /// The result as a machine, and how the work went.
    pub fn run(
        self,
        operands: &[&Machine],
        context: &mut Context,
    ) -> Result<(Machine, Statistics)> {
        let operation = self.operation(operands)?;
        let answer = match self.run {
            Run::IntersectAsAcceptors => {
                operation.run(&[&flattened(operands[0])?, &flattened(operands[1])?], context)?
            }
            Run::Align(_) | Run::AlignWhole => operation.run(&operands[..1], context)?,
            _ => operation.run(operands, context)?,
        };
        let statistics = context.statistics().clone();
        let machine = match (self.run, answer) {
            (Run::BestOfWhole(count), Answer::Machine(whole)) => {
                as_machine(&whole.best(BestOptions::default().count(count), context)?, operands)?
            }
            (Run::AlignWhole, Answer::Machine(whole)) => {
                as_machine(&whole.best(BestOptions::default(), context)?, operands)?
            }
            (_, Answer::Tuples(best)) => as_machine(&best, operands)?,
            (_, answer) => answer.try_into()?,
        };
        context.take_notes();
        Ok((machine, statistics))
    }

    fn operation(self, machines: &[&Machine]) -> Result<Operation> {
        let operands = machines.len();
        let auto_intersect = |method, on| {
            Operation::AutoIntersect(
                AutoIntersectOptions::default().method(method).on(on).allow_partial(true),
            )
        };
        let intersect = |method| {
            Operation::Intersect(
                IntersectOptions::default()
                    .method(method)
                    .on(self.pairs.into())
                    .allow_partial(true),
            )
        };
        Ok(match (self.run, operands, self.pairs) {
            (Run::Compose { strategy, filter, matcher, state_table }, _, []) => Operation::Compose(
                ComposeOptions::default()
                    .strategy(strategy)
                    .filter(filter)
                    .matcher(matcher)
                    .state_table(state_table),
            ),
            (Run::CrossPa, 2, []) => Operation::Cross(CrossMethod::Pa),
            (Run::CrossPc, 2, []) => Operation::Cross(CrossMethod::Pc),
            (Run::AutoIntersect, 1, &[on]) => auto_intersect(AutoIntersectMethod::Sound, on),
            (Run::AutoIntersectAsPublished, 1, &[on]) => {
                auto_intersect(AutoIntersectMethod::Paper, on)
            }
            (Run::Intersect, 2, [_, ..]) => intersect(IntersectMethod::Auto),
            (Run::Intersect1, 2, [_, ..]) => intersect(IntersectMethod::Intersect1),
            (Run::Intersect2, 2, [_, ..]) => intersect(IntersectMethod::Intersect2),
            (Run::IntersectAsAcceptors, 2, _) | (Run::BestOfWhole(_), _, []) => {
                Operation::Compose(ComposeOptions::default())
            }
            (Run::Optimize, 1, []) => Operation::Optimize,
            (Run::Best(count), _, []) => Operation::Best(BestOptions::default().count(count)),
            (Run::Align(search), 2.., []) => Operation::Best(
                BestOptions::default().join(Some(with_strings(machines)?.search(search))),
            ),
            (Run::AlignWhole, 2.., []) => Operation::Join(with_strings(machines)?),
            (_, _, pairs) => {
                return Err(Error::Invalid(format!(
                    "it does not fit {operands} operands with {} pairs of tapes in `on`; docs/experiments.md says what each takes",
                    pairs.len()
                )));
            }
        })
    }
}

/// The join of the first machine with the one string of each other.
fn with_strings(machines: &[&Machine]) -> Result<JoinOptions> {
    let names: Vec<String> = (1..=machines[0].tapes()).map(|tape| format!("t{tape}")).collect();
    let text = |machine: &Machine| match &machine.tuples(&mut Context::new())?[..] {
        [only] if only.tapes() == 1 && machines.len() <= names.len() + 1 => {
            Ok(only.strings()[0].concat())
        }
        _ => Err(Error::Invalid(
            "it takes a machine, and then one string for each of its first tapes".into(),
        )),
    };
    let given =
        machines[1..].iter().zip(&names).map(|(machine, name)| Ok((name.clone(), text(machine)?)));
    let kept =
        names.get(machines.len() - 1..).filter(|others| !others.is_empty()).unwrap_or(&names);
    let pattern = format!("{} -> {}", names.join(" "), kept.join(" "));
    Ok(JoinOptions::default().pattern(pattern).given(given.collect::<Result<_>>()?))
}

fn flattened(machine: &Machine) -> Result<Machine> {
    for_semiring!(machine.semiring(), W => report::flatten::<W>(machine.typed()?).map(Machine::from))
}

fn as_machine(tuples: &Listing, operands: &[&Machine]) -> Result<Machine> {
    Machine::from_tuples(tuples.tapes(), operands[0].semiring(), tuples)
}
