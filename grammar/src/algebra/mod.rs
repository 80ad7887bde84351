//! What the operators of the notation compute.
//!
//! A machine is a [`Network`] for as long as that is right: while it has no weights and at most two
//! tapes, and either ⊕ is idempotent or the operator cannot give a tuple two paths. Otherwise it is a
//! `Wmta` in the grammar's semiring, which only `weighted.rs` knows.

mod ambiguity;
mod cascade;
mod convert;
mod derived;
mod operators;
mod symbols;
mod weighted;

use std::any::Any;
use std::sync::Arc;

use wmta_core::internal::Budget;
use wmta_core::{Error, Limits, Result};

pub(crate) use ambiguity::Extract;
pub(crate) use cascade::Composed;
pub(crate) use convert::{export, import};
pub(crate) use symbols::Symbols;
pub(crate) use weighted::{Operation, Weighted, Weights};

use crate::Dialect;
use crate::network::{Bounds, Graph, Letter, Network, Symbol};

#[derive(Clone)]
pub(crate) struct Machine {
    pub tapes: usize,
    body: Body,
}

#[derive(Clone)]
enum Body {
    /// Each path weighs one.
    Plain(Arc<Network>),
    Weighted(Arc<dyn Any + Send + Sync>),
}

impl Machine {
    pub fn plain(network: Network, tapes: usize) -> Self {
        Self { tapes, body: Body::Plain(network.into()) }
    }

    /// With one tape if that is enough.
    pub fn narrow(network: Network) -> Self {
        let tapes = 2 - usize::from(network.is_acceptor());
        Self::plain(network, tapes)
    }

    pub fn network(&self) -> Option<&Arc<Network>> {
        if let Body::Plain(network) = &self.body { Some(network) } else { None }
    }

    fn has_boundary(&self) -> bool {
        self.network().is_some_and(|network| network.has_boundary())
    }
}

/// A graph whose marks are weights, with what its unknown symbols exclude.
pub(crate) struct Marked<'a> {
    pub graph: &'a Graph,
    pub known: &'a [Symbol],
}

pub(crate) struct Algebra {
    pub symbols: Symbols,
    pub weights: Box<dyn Weights>,
    pub bounds: Bounds,
    limits: Limits,
    pub dialect: Dialect,
    /// Where an operator departed from its definition to follow foma, or ignored weights.
    pub remarks: Vec<&'static str>,
}

impl Algebra {
    pub fn new(
        weights: Box<dyn Weights>,
        limits: Limits,
        dialect: Dialect,
        normalize: bool,
    ) -> Self {
        let bounds = Bounds { budget: Budget::new(limits, 64, 24), gives_up: false };
        let symbols = Symbols::new(normalize && dialect == Dialect::Wmta, normalize);
        Self { symbols, weights, bounds, limits, dialect, remarks: Vec::new() }
    }

    /// The acceptor of a string of symbols.
    pub fn string<'n>(&mut self, names: impl Iterator<Item = &'n str> + Clone) -> Result<Machine> {
        match names.clone().map(|name| self.symbols.intern(name)).collect::<Option<Vec<_>>>() {
            Some(symbols) => {
                Ok(Machine::plain(Network::string(symbols.into_iter().map(Letter::same)), 1))
            }
            None => self.weights.string(&names.collect::<Vec<_>>()),
        }
    }

    /// The machine as a `Wmta`.
    pub fn weighted(&self, machine: &Machine) -> Result<Machine> {
        match machine.network() {
            Some(network) if network.has_boundary() => Err(Error::Invalid(
                "`.#.` is the edge of a word, and belongs in the context of a rule".into(),
            )),
            Some(network) => self.import(network, machine.tapes),
            None => Ok(machine.clone()),
        }
    }

    /// A network whose marks are weights, as a `Wmta`.
    pub fn import(&self, network: &Network, tapes: usize) -> Result<Machine> {
        self.weights.import(
            Marked { graph: network.graph(), known: network.known() },
            tapes,
            &self.symbols,
        )
    }

    /// The machine's tuples without their weights.
    pub fn support(&mut self, machine: &Machine) -> Result<Arc<Network>> {
        self.exported(machine, false)
    }

    /// The machine with marks for its weights, and if ⊕ is not idempotent for each of its arcs.
    pub fn marked(&mut self, machine: &Machine) -> Result<Arc<Network>> {
        self.exported(machine, true)
    }

    fn exported(&mut self, machine: &Machine, has_marks: bool) -> Result<Arc<Network>> {
        if let Some(network) = machine.network() {
            return Ok(Arc::clone(network));
        }
        let (graph, known) = self.weights.export(machine, has_marks, &mut self.symbols)?;
        Network::new(graph, &known, self.bounds).map(Arc::new)
    }

    /// An operation in the semiring.
    pub fn run(&mut self, operation: Operation<'_>, operands: &[&Machine]) -> Result<Machine> {
        let operands: Vec<Machine> =
            operands.iter().map(|it| self.weighted(it)).collect::<Result<_>>()?;
        self.weights.run(operation, &operands)
    }

    /// An operation on networks if that is right, and otherwise in the semiring. It `adds` if it can
    /// give a tuple more paths than its network has.
    fn either(
        &mut self,
        operands: &[&Machine],
        adds: bool,
        on_networks: &dyn Fn(&[&Network], Bounds) -> Result<Network>,
        tapes: usize,
        operation: Operation<'_>,
    ) -> Result<Machine> {
        // Only a context has a boundary, and its weights mean nothing.
        let is_context = operands.iter().any(|operand| operand.has_boundary());
        let are_plain = operands.iter().all(|operand| operand.network().is_some());
        if is_context || are_plain && tapes <= 2 && (!adds || self.weights.is_idempotent()) {
            let networks: Vec<Arc<Network>> =
                operands.iter().map(|it| self.support(it)).collect::<Result<_>>()?;
            // What cannot be made deterministic may still be small as it is.
            let gives_up = !is_context && self.dialect != Dialect::Foma;
            match on_networks(
                &Vec::from_iter(networks.iter().map(Arc::as_ref)),
                Bounds { gives_up, ..self.bounds },
            ) {
                Err(Error::TooMuchWork { .. }) if gives_up => {}
                network => return Ok(Machine::plain(network?, tapes.min(2))),
            }
        }
        self.run(operation, operands)
    }
}
