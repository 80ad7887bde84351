//! The constructions with their work shown, for the command line and the report page.
//!
//! Each function here is the public one of the same meaning, which calls it with a tracer that is
//! off. So a trace shows what really ran, and costs one test for each stage when no one wants it.

use wmta_core::internal::Trace;
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, StateId, Wmta};

use crate::construction::ENDED;

pub use crate::auto_intersect::{paper::traced as paper, sound::traced as sound};
pub use crate::compose::traced as compose;
pub use crate::cross::{pa::traced as cross_pa, pc::traced as cross_pc};
pub use crate::intersect::{
    auto::traced as intersect, intersect1::traced as intersect1, intersect2::traced as intersect2,
};

/// No one would read the steps of a larger construction.
pub const MAX_STATES: usize = 500;
/// The same for arcs.
pub const MAX_ARCS: usize = 5000;

/// Collects the stages of a construction, if it is on.
pub struct Tracer<W>(Option<Vec<Trace<W>>>);

impl<W> Tracer<W> {
    /// A tracer that collects nothing.
    pub fn off() -> Self {
        Self(None)
    }

    /// A tracer that collects every stage, and refuses one that is too large to read.
    pub fn on() -> Self {
        Self(Some(Vec::new()))
    }

    /// The stages so far, in order.
    pub fn stages(&self) -> &[Trace<W>] {
        self.0.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn record(&mut self, stage: impl FnOnce() -> Result<Trace<W>>) -> Result<()> {
        if let Some(stages) = &mut self.0 {
            stages.push(stage()?);
        }
        Ok(())
    }
}

impl<W: Semiring> Tracer<W> {
    /// Records a stage about which there is no more to say than where each state came from.
    pub(crate) fn record_machine(
        &mut self,
        [title, legend]: [&str; 2],
        machine: &Wmta<W>,
        origin: impl FnMut(StateId) -> String,
    ) -> Result<()> {
        self.record(|| {
            check_size(machine.state_count(), machine.arc_count())?;
            let states = machine.states().map(origin).map(Into::into).collect();
            Ok(Trace {
                title: title.into(),
                legend: legend.into(),
                machine: machine.clone(),
                states,
                is_trimmed: true,
            })
        })
    }
}

/// A state's number, or the report's ⊥ for an operand whose path has ended.
pub(crate) fn state_or_end(state: u32) -> String {
    if state == ENDED { "⊥".into() } else { state.to_string() }
}

pub(crate) fn check_size(states: usize, arcs: usize) -> Result<()> {
    if states <= MAX_STATES && arcs <= MAX_ARCS {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "a construction of over {MAX_STATES} states or {MAX_ARCS} arcs is too large to explain; \
         use smaller machines, or a smaller delay"
    )))
}
