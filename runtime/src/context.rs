//! What goes into an operation besides its operands, and what comes out besides its answer.

use std::any::Any;
use std::borrow::Cow;

use wmta_algorithms::auto_intersect::DelayLimits;
use wmta_algorithms::compose::{Work, Workspace};
use wmta_algorithms::explain::Tracer;
use wmta_algorithms::join::Join;
use wmta_algorithms::optimize::Branch;
use wmta_core::formats::Loaded;
use wmta_core::internal::normalized;
use wmta_core::{Limits, Note, NoteKind, Result, Truncation, Wmta};

use crate::weight::BuiltIn;

/// The limits of some operations, and their notes. One context can serve any number in a row.
///
/// To follow or cancel them, run them under [`Monitor::watch`](wmta_core::Monitor::watch).
#[derive(Debug, Default)]
pub struct Context {
    pub(crate) limits: Limits,
    pub(crate) keeps_code_points: bool,
    pub(crate) show_plan: Option<fn(&str)>,
    pub(crate) statistics: Statistics,
    notes: Vec<Note>,
    /// A [`Workspace`] of the semiring of the last machine that was recycled.
    pub(crate) workspace: Option<Box<dyn Any + Send + Sync>>,
    #[cfg(feature = "reports")]
    stages: Option<Vec<crate::Stage>>,
}

/// How an operation went. What it has nothing to say about is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The work of a composition, whole or lazy.
    pub work: Option<Work>,
    /// The states that an intersection or an auto-intersection built.
    pub states_built: Option<u64>,
    /// Where that was cut short, if it was.
    pub truncation: Option<Truncation>,
    /// The rebuilt limits of the report's auto-intersection, and whether its test succeeded.
    pub paper: Option<(DelayLimits, bool)>,
    /// The way that `optimize` took, and whether it gave up a better one.
    pub optimized: Option<(Branch, bool)>,
}

impl Context {
    /// A context with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds each construction.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The limits, for an algorithm of your own to keep to.
    pub fn current_limits(&self) -> Limits {
        self.limits
    }

    /// Whether the accents of a text are composed (Unicode's NFC) before it is split into symbols,
    /// as they are by default.
    #[must_use]
    pub fn normalize(self, normalize: bool) -> Self {
        Self { keeps_code_points: !normalize, ..self }
    }

    /// Gives `show` the plan of each query in words, before it runs.
    #[must_use]
    pub fn show_plan(self, show: Option<fn(&str)>) -> Self {
        Self { show_plan: show, ..self }
    }

    pub(crate) fn with_same_settings(&self) -> Self {
        let Self { limits, keeps_code_points, show_plan, .. } = *self;
        Self { limits, keeps_code_points, show_plan, ..Self::default() }
    }

    pub(crate) fn tell_plan(&self, plan: impl FnOnce() -> String) {
        if let Some(show) = self.show_plan {
            show(&plan());
        }
    }

    /// A join with these settings.
    pub(crate) fn settle<W: BuiltIn>(&self, join: Join<W>) -> Join<W> {
        let join = join.limits(self.limits).normalize(!self.keeps_code_points);
        self.show_plan.into_iter().fold(join, Join::show_plan)
    }

    /// The notes since the last call, in order. An operation that failed may have left some too.
    pub fn take_notes(&mut self) -> Vec<Note> {
        std::mem::take(&mut self.notes)
    }

    /// How the last operation went.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    pub(crate) fn recycle<W: BuiltIn>(&mut self, machine: Wmta<W>) {
        let mut workspace = self
            .workspace
            .take()
            .and_then(|any| any.downcast::<Workspace<W>>().ok())
            .unwrap_or_default();
        workspace.recycle(machine);
        self.workspace = Some(workspace);
    }

    pub(crate) fn note(&mut self, note: Note) {
        self.notes.push(note);
    }

    pub(crate) fn drop_notes(&mut self, kind: NoteKind) {
        self.notes.retain(|note| note.kind() != kind);
    }

    /// A text as it is to be split into symbols.
    pub(crate) fn normalized<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.keeps_code_points { text.into() } else { normalized(text) }
    }

    /// What was read from the file `name`, whose notes are kept.
    pub(crate) fn loaded<M>(&mut self, name: &str, loaded: Result<Loaded<M>>) -> Result<M> {
        let loaded = loaded.map_err(|error| error.about(name))?;
        // Every operation here obeys flag diacritics.
        let notes = loaded.notes.into_iter().filter(|note| note.kind() != NoteKind::Flags);
        self.notes.extend(notes.map(|note| note.about(name)));
        Ok(loaded.machine)
    }

    pub(crate) fn is_explaining(&self) -> bool {
        #[cfg(feature = "reports")]
        return self.stages.is_some();
        #[cfg(not(feature = "reports"))]
        false
    }

    /// Runs a construction, and keeps its stages if they are wanted.
    pub(crate) fn traced<W: BuiltIn, T>(
        &mut self,
        construct: impl FnOnce(&mut Tracer<W>) -> Result<T>,
    ) -> Result<T> {
        #[cfg(feature = "reports")]
        if let Some(stages) = &mut self.stages {
            let mut tracer = Tracer::showing(self.show_plan).collecting();
            let made = construct(&mut tracer)?;
            stages.extend(
                tracer
                    .stages()
                    .iter()
                    .filter_map(|trace| crate::Stage::of_trace(W::SEMIRING, trace)),
            );
            return Ok(made);
        }
        construct(&mut Tracer::showing(self.show_plan))
    }
}

#[cfg(feature = "reports")]
impl Context {
    /// Keeps the stages of each composition, cross product and intersection. One of more than 500
    /// states or 5,000 arcs is then an error.
    #[must_use]
    pub fn explaining(self, explains: bool) -> Self {
        Self { stages: explains.then(Vec::new), ..self }
    }

    /// The stages since the last call, in order. A result that was refused as not exact has them too.
    pub fn take_stages(&mut self) -> Vec<crate::Stage> {
        self.stages.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
