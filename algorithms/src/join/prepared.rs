//! A join that is sure to be exact, ready for any strings.

use std::sync::{Arc, OnceLock};

use wmta_core::semiring::Commutative;
use wmta_core::{Automaton, Limits, Result, Wmta};

use super::engine::{Layout, LazyJoin, Strings};
use super::facts::Machines;
use super::grid::Table;
use super::plan::{Plan, Query};
use crate::search;
use crate::support::tracer::Tracer;

pub(crate) struct Prepared<W> {
    pub(super) layout: Arc<Layout>,
    pub(super) machines: Arc<[Wmta<W>]>,
    /// For each operand and state, its best way to an end; or `None` if that is no help.
    to_end: OnceLock<Option<Vec<Vec<W>>>>,
    /// One machine's table for all its symbols, if that is not much larger than the machine.
    pub(super) table: OnceLock<Option<Table<W>>>,
}

impl<W: Commutative> Prepared<W> {
    /// The plan defers nothing.
    pub(super) fn new(plan: Plan, machines: Arc<[Wmta<W>]>) -> Result<Self> {
        let layout = Arc::new(Layout::new(plan, &machines)?);
        Ok(Self { layout, machines, to_end: OnceLock::new(), table: OnceLock::new() })
    }

    /// One machine with strings on some tapes. Each tape is a name.
    pub fn transducer(machine: Wmta<W>, inputs: &[usize], outputs: &[usize]) -> Result<Self> {
        let tapes = 0..machine.tapes();
        let query = Query {
            names: tapes.clone().map(|tape| (tape + 1).to_string()).collect(),
            is_fixed: tapes.clone().map(|tape| inputs.contains(&tape)).collect(),
            operands: vec![tapes.collect()],
            kept: outputs.into(),
        };
        let machines: Arc<[Wmta<W>]> = [machine].into();
        Self::new(Plan::new(query, &Machines(&machines), 0), machines)
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// `strings` is `None` if one has a symbol that its tapes lack.
    pub fn lazy(&self, strings: Option<&Strings>, limits: Limits) -> Result<LazyJoin<W>> {
        LazyJoin::new(&self.layout, &self.machines, strings.cloned(), limits)
    }

    /// The trimmed result, in which each tuple weighs `weight` times as much.
    pub fn build(&self, strings: Option<&Strings>, weight: W, limits: Limits) -> Result<Wmta<W>> {
        self.lazy(strings, limits)?.times(weight).build(&mut Tracer::off())
    }

    /// A bound for A*, which also lets it stop early where costs are negative.
    pub(super) fn to_end(&self) -> Option<&[Vec<W>]> {
        let of = |machine: &Wmta<W>| match machine.has_unweighted_arcs() && machine.never_improves()
        {
            true => Some(Vec::new()),
            false => search::best_suffixes(machine).ok(),
        };
        let helps = |all: &Vec<Vec<W>>| {
            all.iter().flatten().any(|own| !own.is_one())
                || !self.machines.iter().all(Automaton::never_improves)
        };
        self.to_end
            .get_or_init(|| self.machines.iter().map(of).collect::<Option<_>>().filter(helps))
            .as_deref()
    }
}

impl<W: Commutative> std::fmt::Debug for Prepared<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prepared").field("plan", &self.layout.plan).finish_non_exhaustive()
    }
}
