//! Recording the stages of a construction.

use wmta_core::internal::{Trace, TracedState};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, StateId, Wmta};

/// No one would read the steps of a larger construction.
pub const MAX_STATES: usize = 500;
/// The same for arcs.
pub const MAX_ARCS: usize = 5000;

/// Collects the stages of a construction, if it is on.
pub struct Tracer<W> {
    stages: Option<Vec<Trace<W>>>,
    pub(crate) show_plan: Option<fn(&str)>,
}

impl<W> Tracer<W> {
    /// A tracer that collects nothing.
    pub fn off() -> Self {
        Self::showing(None)
    }

    /// The same, which gives `show_plan` the plan of a join before it runs.
    pub fn showing(show_plan: Option<fn(&str)>) -> Self {
        Self { stages: None, show_plan }
    }

    /// A tracer that collects every stage, and refuses one that is too large to read.
    pub fn on() -> Self {
        Self::off().collecting()
    }

    /// The same with this one's way to show a plan.
    #[must_use]
    pub fn collecting(self) -> Self {
        Self { stages: Some(Vec::new()), ..self }
    }

    /// The stages so far, in order.
    pub fn stages(&self) -> &[Trace<W>] {
        self.stages.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_on(&self) -> bool {
        self.stages.is_some()
    }

    /// Gives the last stage its plan.
    pub(crate) fn set_plan(&mut self, plan: Vec<String>) {
        if let Some(stage) = self.stages.as_mut().and_then(|stages| stages.last_mut()) {
            stage.plan = plan;
        }
    }

    /// Gives the last stage its operands.
    pub(crate) fn set_operands(&mut self, operands: impl FnOnce() -> Vec<(String, Wmta<W>)>) {
        if let Some(stage) = self.stages.as_mut().and_then(|stages| stages.last_mut()) {
            stage.operands = operands();
        }
    }

    pub(crate) fn record(&mut self, stage: impl FnOnce() -> Result<Trace<W>>) -> Result<()> {
        if let Some(stages) = &mut self.stages {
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
        origin: impl FnMut(StateId) -> TracedState,
    ) -> Result<()> {
        self.record(|| {
            check_size(machine.state_count(), machine.arc_count())?;
            let states = machine.states().map(origin).collect();
            Ok(Trace {
                title: title.into(),
                plan: Vec::new(),
                legend: legend.into(),
                operands: Vec::new(),
                machine: machine.clone(),
                states,
                is_trimmed: true,
            })
        })
    }
}

pub(crate) fn check_size(states: usize, arcs: usize) -> Result<()> {
    if states <= MAX_STATES && arcs <= MAX_ARCS {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "a construction of over {MAX_STATES} states or {MAX_ARCS} arcs is too large to explain; \
         use smaller machines, or a smaller delay if one is allowed"
    )))
}
