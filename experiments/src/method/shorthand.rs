//! The methods of the shipped experiments.

use serde::Deserialize;
use wmta_algorithms::{compose, join};
use wmta_core::{Error, Result, for_semiring};
use wmta_datasets::report;
use wmta_runtime::{
    Answer, AutoIntersectMethod, AutoIntersectOptions, BestOptions, ComposeOptions, Context,
    CrossMethod, IntersectMethod, IntersectOptions, JoinOptions, Machine, Operation, Statistics,
};

use super::{Kind, Query};

/// An [`Operation`] or two under a short name, with the tapes left to each case.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename = "Operation", deny_unknown_fields)]
pub(crate) enum Shorthand {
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
    /// The string that the first operand turns into those of the others at the least cost in all.
    Median(#[serde(with = "Search")] join::Search),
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
    Search = "join::Search" { Auto, BestFirst, Sweep, Factors, Trellis, DepthFirst }
    StateTable = "compose::StateTable" { Auto, Dense, Packed, Tuples }
}

impl Shorthand {
    pub fn run(
        self,
        operands: &[&Machine],
        pairs: &[(usize, usize)],
        context: &mut Context,
    ) -> Result<(Answer, Kind, Statistics)> {
        let operation = self.operation(operands, pairs)?;
        let answer = match self {
            Self::IntersectAsAcceptors => {
                operation.run(&[&flattened(operands[0])?, &flattened(operands[1])?], context)?
            }
            _ => operation.run(&self.machines_among(operands), context)?,
        };
        let statistics = context.statistics().clone();
        let count = match self {
            Self::Best(count) | Self::BestOfWhole(count) => count,
            Self::Align(_) | Self::AlignWhole | Self::Median(_) => 1,
            _ => return Ok((answer, Kind::Relation, statistics)),
        };
        let best = match answer {
            Answer::Machine(whole) => {
                whole.best(BestOptions::default().count(count), context)?.into()
            }
            best => best,
        };
        Ok((best, Kind::Best(count), statistics))
    }

    /// The operands of its operation. The strings of an alignment or a median are in the options.
    fn machines_among<'m>(self, operands: &[&'m Machine]) -> Vec<&'m Machine> {
        match self {
            Self::Align(_) | Self::AlignWhole => vec![operands[0]],
            Self::Median(_) => vec![operands[0]; operands.len() - 1],
            _ => operands.into(),
        }
    }

    pub fn query(self, operands: &[&Machine], pairs: &[(usize, usize)]) -> Option<Query> {
        Query::of(&self.operation(operands, pairs).ok()?, &self.machines_among(operands))
    }

    /// How many operands it takes, or `None` if there may be any more.
    pub fn operand_count(self) -> Option<usize> {
        match self {
            Self::AutoIntersect | Self::AutoIntersectAsPublished | Self::Optimize => Some(1),
            Self::Compose { .. }
            | Self::Best(_)
            | Self::BestOfWhole(_)
            | Self::Align(_)
            | Self::AlignWhole
            | Self::Median(_) => None,
            _ => Some(2),
        }
    }

    /// The others compose only on the way to what is drawn.
    pub fn shows_stages(self) -> bool {
        !matches!(self, Self::IntersectAsAcceptors | Self::BestOfWhole(_) | Self::AlignWhole)
    }

    fn operation(self, machines: &[&Machine], pairs: &[(usize, usize)]) -> Result<Operation> {
        let operands = machines.len();
        let auto_intersect = |method, on| {
            Operation::AutoIntersect(
                AutoIntersectOptions::default().method(method).on(on).allow_partial(true),
            )
        };
        let intersect = |method| {
            Operation::Intersect(
                IntersectOptions::default().method(method).on(pairs.into()).allow_partial(true),
            )
        };
        Ok(match (self, operands, pairs) {
            (Self::Compose { strategy, filter, matcher, state_table }, _, _) => Operation::Compose(
                ComposeOptions::default()
                    .strategy(strategy)
                    .filter(filter)
                    .matcher(matcher)
                    .state_table(state_table),
            ),
            (Self::CrossPa, 2, _) => Operation::Cross(CrossMethod::Pa),
            (Self::CrossPc, 2, _) => Operation::Cross(CrossMethod::Pc),
            (Self::AutoIntersect, 1, &[on]) => auto_intersect(AutoIntersectMethod::Sound, on),
            (Self::AutoIntersectAsPublished, 1, &[on]) => {
                auto_intersect(AutoIntersectMethod::Paper, on)
            }
            (Self::Intersect, 2, [_, ..]) => intersect(IntersectMethod::Auto),
            (Self::Intersect1, 2, [_, ..]) => intersect(IntersectMethod::Intersect1),
            (Self::Intersect2, 2, [_, ..]) => intersect(IntersectMethod::Intersect2),
            (Self::IntersectAsAcceptors, 2, _) | (Self::BestOfWhole(_), _, _) => {
                Operation::Compose(ComposeOptions::default())
            }
            (Self::Optimize, 1, _) => Operation::Optimize,
            (Self::Best(count), _, _) => Operation::Best(BestOptions::default().count(count)),
            (Self::Align(search), 2.., _) => Operation::Best(
                BestOptions::default().join(Some(with_strings(machines)?.search(search))),
            ),
            (Self::Median(search), 2.., _) => {
                let names = Vec::from_iter((1..operands).map(|string| format!("x{string}")));
                let pattern = format!("m {} -> m", names.join(", m "));
                let join =
                    JoinOptions::default().pattern(pattern).given(texts(&names, &machines[1..])?);
                Operation::Best(BestOptions::default().join(Some(join.search(search))))
            }
            (Self::AlignWhole, 2.., _) => Operation::Join(with_strings(machines)?),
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
    let kept =
        names.get(machines.len() - 1..).filter(|others| !others.is_empty()).unwrap_or(&names);
    let pattern = format!("{} -> {}", names.join(" "), kept.join(" "));
    Ok(JoinOptions::default().pattern(pattern).given(texts(&names, &machines[1..])?))
}

/// The first few names, each with the one string of a machine.
fn texts(names: &[String], machines: &[&Machine]) -> Result<Vec<(String, String)>> {
    let text = |(at, machine): (usize, &&Machine)| match (
        names.get(at),
        &machine.tuples(&mut Context::new())?[..],
    ) {
        (Some(name), [only]) if only.tapes() == 1 => Ok((name.clone(), only.strings()[0].concat())),
        _ => Err(Error::Invalid(
            "it takes a machine, and then one string for each of its first tapes".into(),
        )),
    };
    machines.iter().enumerate().map(text).collect()
}

fn flattened(machine: &Machine) -> Result<Machine> {
    for_semiring!(machine.semiring(), W => report::flatten::<W>(machine.typed()?).map(Machine::from))
}
