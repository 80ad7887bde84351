//! A drawing as a record keeps it: as a machine, so that no stored text is ever taken for markup.

use std::fmt::Display;

use serde::{Deserialize, Serialize};
use wmta_core::formats::{self, ReadOptions};
use wmta_core::internal::{Trace, TracedState};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Result, Wmta, for_semiring};

use crate::Drawing;

/// The states that the page draws of one machine.
const MAX_STATES: usize = 60;

/// A machine to draw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    /// What stands under it.
    pub caption: String,
    /// In wmta text.
    machine: String,
    /// What each state stands for. Empty for a machine that is not a stage of a construction.
    origins: Vec<String>,
    cut: Vec<usize>,
}

impl Figure {
    /// A machine as it is, which writes itself as wmta text.
    pub fn of_machine(caption: String, machine: &dyn Display) -> Self {
        Self { caption, machine: machine.to_string(), origins: Vec::new(), cut: Vec::new() }
    }

    /// A stage of a construction.
    pub fn of_trace<W: Semiring + Display>(trace: &Trace<W>) -> Self {
        Self {
            origins: trace.states.iter().map(|state| state.origin.clone()).collect(),
            cut: (0..trace.states.len()).filter(|&state| trace.states[state].is_cut).collect(),
            ..Self::of_machine(format!("{}. {}", trace.title, trace.legend), &trace.machine)
        }
    }

    pub(crate) fn drawing(&self) -> Result<Drawing> {
        let machine = formats::read(self.machine.as_bytes(), &ReadOptions::new())?.machine;
        for_semiring!(machine.semiring(), W => self.draw(machine.into_typed::<W>()?))
    }

    fn draw<W: Semiring + Display>(&self, machine: Wmta<W>) -> Result<Drawing> {
        if self.origins.is_empty() {
            return Ok(Drawing::new(&machine, MAX_STATES));
        } else if self.origins.len() != machine.state_count() {
            return Err(Error::Invalid("a figure does not have one origin for each state".into()));
        }
        let state = |(number, origin): (usize, &String)| TracedState {
            is_cut: self.cut.contains(&number),
            ..origin.clone().into()
        };
        let states = self.origins.iter().enumerate().map(state).collect();
        let (title, legend) = Default::default();
        let (plan, operands) = Default::default();
        Ok(Drawing::of_trace(
            &Trace { title, plan, legend, operands, machine, states, is_trimmed: true },
            MAX_STATES,
        ))
    }
}
