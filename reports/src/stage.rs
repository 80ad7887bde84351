use std::any::Any;

use wmta_core::for_semiring;
use wmta_core::formats::SemiringName;
use wmta_core::internal::Trace;

use crate::draw::Drawing;
use crate::figure::Figure;
use crate::steps::steps;
use crate::walkthrough::Walkthrough;

/// One stage of a construction: all that it built, with where each state came from.
#[derive(Clone, Debug)]
pub struct Stage {
    title: String,
    steps: String,
    drawing: Drawing,
    figure: Figure,
    walkthrough: Walkthrough,
}

impl Stage {
    /// The stage of a `Trace` in this semiring. It is not generic, so that drawing is compiled here.
    #[doc(hidden)]
    pub fn of_trace(semiring: SemiringName, trace: &dyn Any) -> Option<Self> {
        for_semiring!(semiring, W => trace.downcast_ref::<Trace<W>>().map(|trace| {
            let drawing = Drawing::of_trace(trace, trace.states.len());
            Self {
                title: trace.title.clone(),
                steps: steps(trace),
                walkthrough: Walkthrough::new(trace, &drawing),
                drawing,
                figure: Figure::of_trace(trace),
            }
        }))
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

    /// The same for a page that steps through it.
    #[doc(hidden)]
    pub fn walkthrough(&self) -> &Walkthrough {
        &self.walkthrough
    }

    /// The same as a record keeps it, with a caption that begins with `subject`.
    #[doc(hidden)]
    pub fn figure(&self, subject: &str) -> Figure {
        let mut figure = self.figure.clone();
        figure.caption.insert_str(0, &format!("{subject}. "));
        figure
    }
}
