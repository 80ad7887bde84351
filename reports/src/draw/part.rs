//! Names for the parts of a drawing, by which a page lights them up.

use std::fmt;

use wmta_core::StateId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// Its circles, its texts and its initial arrow.
    State(StateId),
    /// The arrow of all arcs between two states.
    Edge(StateId, StateId),
    /// One line of such an arrow's label.
    Line(StateId, StateId, usize),
    /// The word under each dead state.
    Dead,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::State(state) => write!(f, "state-{state}"),
            Self::Edge(from, to) => write!(f, "edge-{from}-{to}"),
            Self::Line(from, to, line) => write!(f, "line-{from}-{to}-{line}"),
            Self::Dead => f.write_str("dead"),
        }
    }
}

impl serde::Serialize for Part {
    fn serialize<S: serde::Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(self)
    }
}
