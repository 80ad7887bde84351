//! What an expression stands for: a machine, or a cascade that is yet to be composed.

use std::sync::{Arc, OnceLock};

use crate::algebra::Machine;
use crate::network::{Network, Symbol};
use crate::syntax::Span;

#[derive(Clone)]
pub(crate) struct Value {
    pub span: Span,
    pub name: Option<Arc<str>>,
    pub body: Body,
}

#[derive(Clone)]
pub(crate) enum Body {
    Machine(Machine),
    Cascade(Arc<Cascade>),
}

pub(crate) struct Cascade {
    pub parts: Vec<Value>,
    /// Whether it is the inverse of its only part.
    pub is_inverse: bool,
    pub flags_pass: bool,
    /// Whether an empty result deserves a warning, which within a function it does not.
    pub warns: bool,
    pub depth: usize,
    pub stages: usize,
    pub composed: OnceLock<Machine>,
}

/// A part of a cascade that is no cascade itself.
#[derive(Clone)]
pub(crate) struct Stage {
    pub machine: Machine,
    pub name: String,
    pub span: Span,
    /// Whether flags pass by it, and its own by the stages before it.
    pub flags_pass: bool,
}

/// The stages of a grammar's result, ready for many strings.
pub(crate) struct Staged {
    pub stages: Vec<Stage>,
    pub supports: Vec<Arc<Network>>,
    pub names: Vec<String>,
    /// For each tape, how many stages lie before it.
    pub places: Vec<usize>,
    pub known: Vec<Symbol>,
}

impl Value {
    pub fn new(machine: Machine, span: Span) -> Self {
        Self { span, name: None, body: Body::Machine(machine) }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Another machine under the same name.
    pub fn changed_to(self, machine: Machine) -> Self {
        Self { body: Body::Machine(machine), ..self }
    }

    pub fn cascade(&self) -> Option<&Cascade> {
        if let Body::Cascade(cascade) = &self.body { Some(cascade) } else { None }
    }

    pub fn is_cascade(&self) -> bool {
        self.cascade().is_some()
    }
}
