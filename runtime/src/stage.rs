use wmta_core::internal::Trace;
use wmta_reports::{Drawing, Figure, steps};

use crate::weight::BuiltIn;

/// One stage of a construction: all that it built, with where each state came from.
#[derive(Clone, Debug)]
pub struct Stage {
    title: String,
    steps: String,
    drawing: Drawing,
    figure: Figure,
}

impl Stage {
    pub(crate) fn new<W: BuiltIn>(trace: &Trace<W>) -> Self {
        Self {
            title: trace.title.clone(),
            steps: steps(trace),
            drawing: Drawing::of_trace(trace, trace.states.len()),
            figure: Figure::of_trace(trace),
        }
    }

    /// What was built.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Each state in the order that it was built, with its arcs and the moves that were refused.
    pub fn steps(&self) -> &str {
        &self.steps
    }

    /// The same as a drawing.
    pub fn drawing(&self) -> &Drawing {
        &self.drawing
    }

    /// The same as a record keeps it, with a caption that begins with `subject`.
    #[doc(hidden)]
    pub fn figure(&self, subject: &str) -> Figure {
        let mut figure = self.figure.clone();
        figure.caption.insert_str(0, &format!("{subject}. "));
        figure
    }
}
