//! A case's machines.

use wmta_core::Result;
use wmta_core::formats::SemiringName;
use wmta_reports::three_digits;
use wmta_runtime::{Context, Machine};

/// A case's inputs, each a list of operands.
pub(crate) struct Workload {
    machines: Vec<Machine>,
    inputs: Vec<Vec<usize>>,
}

impl Workload {
    /// Inputs share their large machines, which are known by being clones.
    pub fn new(inputs: Vec<Vec<Machine>>) -> Self {
        let mut machines: Vec<Machine> = Vec::new();
        let mut place = |machine: Machine| {
            machines.iter().position(|known| known.is_clone_of(&machine)).unwrap_or_else(|| {
                machines.push(machine);
                machines.len() - 1
            })
        };
        let inputs = inputs
            .into_iter()
            .map(|operands| operands.into_iter().map(&mut place).collect())
            .collect();
        Self { machines, inputs }
    }

    pub fn converted(self, semiring: SemiringName) -> Result<Self> {
        let convert = |machine: &Machine| machine.to_semiring(semiring, &mut Context::new());
        Ok(Self { machines: self.machines.iter().map(convert).collect::<Result<_>>()?, ..self })
    }

    /// The same machines without their indexes, so that each method builds those it needs.
    pub fn fresh(&self) -> Self {
        Self {
            machines: self.machines.iter().map(Machine::without_indexes).collect(),
            inputs: self.inputs.clone(),
        }
    }

    /// Each distinct machine once.
    pub fn machines(&self) -> &[Machine] {
        &self.machines
    }

    /// The operands of each input.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = Vec<Machine>> {
        self.inputs
            .iter()
            .map(|input| input.iter().map(|&machine| self.machines[machine].clone()).collect())
    }

    /// How many inputs there are, and the size of the first.
    pub fn sizes(&self) -> String {
        let first = self.inputs().next().unwrap_or_default();
        let each = |size: fn(&Machine) -> usize| {
            Vec::from_iter(first.iter().map(|machine| three_digits(size(machine) as f64)))
                .join(" + ")
        };
        let which = match self.inputs.len() {
            1 => "One input, of".into(),
            count => format!("{count} inputs, the first of"),
        };
        let semiring = first.first().map(Machine::semiring).unwrap_or_default();
        format!(
            "{which} {} states and {} arcs, with {semiring} weights.",
            each(Machine::state_count),
            each(Machine::arc_count)
        )
    }
}
