//! Arcs as tuples, and the objects that yield or encode them.

use pyo3::prelude::*;
use wmta_pynini::{Path, Transition};

use super::{Fst, OPERATION, work};

/// The input, the output, the cost and the target.
pub(super) type Arc = (u32, u32, f64, u32);

pub(super) fn arc(Transition { labels: [input, output], cost, target }: Transition) -> Arc {
    (input, output, cost, target)
}

pub(super) fn transition((input, output, cost, target): Arc) -> Transition {
    Transition { labels: [input, output], cost, target }
}

#[pyclass(module = "wmta._native")]
pub struct Paths(pub(super) wmta_pynini::Paths);

#[pymethods]
impl Paths {
    fn next(&mut self) -> Option<Path> {
        self.0.next()
    }
}

#[pyclass(module = "wmta._native")]
pub struct Encoder(wmta_pynini::Encoder);

#[pymethods]
impl Encoder {
    #[new]
    fn new(has_labels: bool, has_weights: bool) -> Self {
        Self(wmta_pynini::Encoder::new(has_labels, has_weights))
    }

    fn encode_arc(&mut self, given: Arc) -> Arc {
        arc(self.0.encode_arc(transition(given)))
    }

    fn encode(&mut self, py: Python<'_>, fst: &Fst) -> PyResult<Fst> {
        work(py, OPERATION, || self.0.encode(&fst.0).map(Fst))
    }

    fn decode(&self, py: Python<'_>, fst: &Fst) -> PyResult<Fst> {
        work(py, OPERATION, || self.0.decode(&fst.0).map(Fst))
    }
}
