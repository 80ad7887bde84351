//! Choosing how a join is done, and building its result.

use std::sync::Arc;

use wmta_core::semiring::Commutative;
use wmta_core::{Result, Wmta};

use super::deferred::Deferred;
use super::facts::Machines;
use super::plan::{Plan, Query, Role};
use super::prepared::Prepared;
use super::{Fixed, describe, rows};
use crate::auto_intersect::{Bounds, Verdict};
use crate::compose::Composer;
use crate::compose::product::{Column, Factor, Product, Source};
use crate::support::lists::may_be_list;
use crate::support::prefixes::share_prefixes;
use crate::support::tracer::Tracer;

/// Each try at a cycle without a leader can take a million states, so not every name gets one.
const MAX_VARIANTS: usize = 6;

pub(crate) struct Chosen<W> {
    query: Query,
    machines: Arc<[Wmta<W>]>,
    pub(super) method: Method<W>,
}

pub(super) enum Method<W> {
    /// The operands are lists, and this is their join.
    Rows(Wmta<W>),
    /// The engine of composition takes the operands in this order, on these tapes.
    Chain(Vec<(usize, [usize; 2])>),
    Engine(Prepared<W>),
    Deferred(Deferred<W>),
}

impl<W: Commutative> Chosen<W> {
    pub fn new(
        query: Query,
        machines: &[Wmta<W>],
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Self> {
        let is_cyclic = query.cyclic_names().contains(&true);
        let lists = Vec::from_iter((0..machines.len()).filter(|&at| may_be_list(&machines[at])));
        if lists.len() == machines.len() {
            if let Some(rows) = rows::join(&query, machines, bounds.limits)? {
                return Ok(Self { query, machines: machines.into(), method: Method::Rows(rows) });
            }
        } else if let Some([first, rest]) = query.split(&lists) {
            let (own, others): (Vec<_>, Vec<_>) =
                (0..machines.len()).partition(|at| lists.contains(at));
            let pick = |operands: Vec<usize>| operands.into_iter().map(|at| machines[at].clone());
            if let Some(rows) = rows::join(&first, &Vec::from_iter(pick(own)), bounds.limits)? {
                describe::rows_first(&first, &lists).record(
                    &rows,
                    |_| "(prefix)".into(),
                    tracer,
                )?;
                return Self::new(
                    rest,
                    &Vec::from_iter([rows].into_iter().chain(pick(others))),
                    bounds,
                    tracer,
                );
            }
        }
        let machines: Arc<[_]> =
            if is_cyclic { compacted(machines, tracer)?.into() } else { machines.into() };
        let plan = Plan::new(query.clone(), &Machines(&machines), 0);
        let method = match plan.chain() {
            _ if !plan.deferred.is_empty() => Method::Deferred(Deferred::new(plan, &machines)?),
            Some(order) => Method::Chain(order),
            None => Method::Engine(Prepared::new(plan, Arc::clone(&machines))?),
        };
        Ok(Self { query, machines, method })
    }

    /// The chain, in an order that the method has.
    pub(super) fn product(&self, order: &[(usize, [usize; 2])]) -> Product<'_, W> {
        let factor = |&(operand, joined): &(usize, _)| {
            Factor::new(Source::Stored(&self.machines[operand]), joined)
        };
        let column = |&name: &usize| {
            order.iter().zip(0..).find_map(|(&(own, _), operand)| {
                Some(Column {
                    operand,
                    tape: self.query.operands[own].iter().position(|&it| it == name)?,
                })
            })
        };
        Product {
            factors: order.iter().map(factor).collect(),
            kept: self.query.kept.iter().filter_map(column).collect(),
        }
    }

    /// The result if it is proved exact at the first try, and otherwise the number of states built.
    pub fn proved(
        &self,
        fixed: &Fixed,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Result<Verdict<W>, u64>> {
        let (machine, states) = match &self.method {
            Method::Rows(machine) => {
                describe::rows(&self.query).record(machine, |_| "(prefix)".into(), tracer)?;
                (machine.clone(), machine.state_count() as u64)
            }
            Method::Chain(order) => {
                let title = describe::title(&self.query);
                let composer = Composer::new().limits(bounds.limits);
                let (machine, work) =
                    self.product(order).traced(&composer, &title, tracer, None)?;
                tracer.set_plan(describe::chain(order.iter().map(|link| link.0)));
                (machine, work.states)
            }
            Method::Engine(prepared) => {
                let lazy =
                    prepared.lazy(prepared.layout().strings(fixed).as_ref(), bounds.limits)?;
                (lazy.build(tracer)?, lazy.work().states)
            }
            Method::Deferred(deferred) => {
                return deferred.at_once(
                    deferred.tree().layout().strings(fixed).as_ref(),
                    bounds,
                    tracer,
                );
            }
        };
        Ok(Ok(Verdict::proved(machine, states)))
    }

    /// The result. Where the first try proves nothing, the cycles are cut in other places.
    pub(super) fn verdict(
        &self,
        fixed: &Fixed,
        bounds: Bounds,
        tracer: &mut Tracer<W>,
    ) -> Result<Verdict<W>> {
        let states_built = match self.proved(fixed, bounds, tracer)? {
            Ok(verdict) => return Ok(verdict),
            Err(states_built) => states_built,
        };
        let is_cyclic = self.query.cyclic_names();
        let plan = |variant| Plan::new(self.query.clone(), &Machines(&self.machines), variant);
        let unled = plan(0)
            .roles
            .into_iter()
            .zip(is_cyclic)
            .filter(|&(role, is_cyclic)| is_cyclic && role != Role::Led);
        Verdict::best_of(unled.count().min(MAX_VARIANTS), states_built, &mut |variant| {
            let deferred = Deferred::new(plan(variant), &self.machines)?;
            let layout = deferred.tree().layout();
            let mut verdict = deferred.in_turn(layout.strings(fixed).as_ref(), bounds, tracer)?;
            let names =
                layout.plan.query.kept.iter().map(|&name| layout.plan.query.names[name].clone());
            verdict.truncation = verdict.truncation.map(|cut| cut.of_tapes_named(names.collect()));
            Ok(verdict)
        })
    }

    /// The general engine, which can do any plan that needs no verdict.
    pub(super) fn general(query: Query, machines: &[Wmta<W>]) -> Result<Option<Prepared<W>>> {
        let plan = Plan::new(query, &Machines(machines), 0);
        plan.deferred.is_empty().then(|| Prepared::new(plan, machines.into())).transpose()
    }
}

/// The machines trimmed, and with their common prefixes merged. Two lists with a chain of arcs for
/// each row would otherwise pair each chain with all that begin alike.
pub(crate) fn compacted<W: Commutative>(
    machines: &[Wmta<W>],
    tracer: &mut Tracer<W>,
) -> Result<Vec<Wmta<W>>> {
    let compact = |(given, number): (&Wmta<W>, usize)| {
        let used = share_prefixes(&given.trim())?;
        if tracer.is_on()
            && (given.arc_list() != used.arc_list() || given.state_count() != used.state_count())
        {
            let title = format!("T{number}, trimmed and with its common prefixes merged");
            tracer.record_machine([&title, "What follows uses these states."], &used, |_| {
                format!("(T{number})")
            })?;
        }
        Ok(used)
    };
    machines.iter().zip(1..).map(compact).collect()
}
