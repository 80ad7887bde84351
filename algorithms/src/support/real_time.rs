//! A machine in real time: each arc reads one letter on the input tapes, and writes a string on each of the others.

use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, StateId, Violation, Witness, Wmta};

use super::letters::Letters;
use super::outputs::Outputs;

/// In a pair of arcs, the one of a path that does not move.
pub(crate) const NO_ARC: u32 = u32::MAX;

/// Which tapes of a machine are its input.
#[derive(Clone)]
pub(crate) struct Tapes {
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub alphabets: Vec<Alphabet>,
    /// The states below this number are those that the user knows.
    pub known_states: usize,
}

impl Tapes {
    pub fn new<W: Semiring>(machine: &Wmta<W>, inputs: Vec<usize>) -> Self {
        let outputs = (0..machine.tapes()).filter(|tape| !inputs.contains(tape)).collect();
        Self {
            inputs,
            outputs,
            alphabets: machine.alphabets().to_vec(),
            known_states: machine.state_count(),
        }
    }
}

pub(crate) struct RealTime<W> {
    /// Its tapes are the inputs, and then one with the [label](label_of) of each arc's output. It has one initial
    /// and one final state, whose arcs read ε and carry what stands before and after the input.
    ///
    /// A machine [of letters](Self::of_letters) has neither that tape nor those states.
    pub machine: Wmta<W>,
    pub tapes: Tapes,
    pub outputs: Outputs,
    /// What any of its weights may be off by.
    pub noise: f64,
}

/// No output has ε for its label, so the machine has no ε-arc.
#[inline]
pub(crate) fn label_of(output: u32) -> Label {
    Label::new(output + 1)
}

/// The output of the arc at a position, given the [column](RealTime::output_column) of all.
#[inline]
pub(crate) fn output_at(column: &[Label], arc: usize) -> u32 {
    column.get(arc).map_or(Outputs::NONE, |label| label.id() - 1)
}

impl<W: Semiring> RealTime<W> {
    /// A machine without ε-arcs, of which all tapes are the input.
    pub fn of_letters(machine: Wmta<W>, noise: f64) -> Self {
        let tapes = Tapes::new(&machine, (0..machine.tapes()).collect());
        Self { machine, tapes, outputs: Outputs::new(0), noise }
    }

    pub fn letters(&self) -> Letters<'_> {
        Letters::of_columns(&self.machine.arc_list().columns()[..self.tapes.inputs.len()])
    }

    pub fn output_column(&self) -> &[Label] {
        self.machine.arc_list().columns().get(self.tapes.inputs.len()).map_or(&[], Vec::as_slice)
    }

    /// The witness of two paths, given as pairs of arcs: those of a prefix, and those of a cycle after it.
    pub fn witness(
        &self,
        violation: Violation,
        prefix: &[[u32; 2]],
        cycle: &[[u32; 2]],
    ) -> Witness {
        let (Tapes { inputs, outputs, alphabets, known_states }, list) =
            (&self.tapes, self.machine.arc_list());
        let side = |pairs: &[[u32; 2]], side: usize| {
            Vec::from_iter(pairs.iter().filter(|it| it[side] != NO_ARC).map(|it| it[side] as usize))
        };
        let read = |pairs: &[[u32; 2]]| {
            let labels =
                |place: usize| side(pairs, 0).into_iter().map(move |arc| list.labels(place)[arc]);
            inputs
                .iter()
                .zip(0..)
                .map(|(&tape, place)| alphabets[tape].spell(labels(place)))
                .collect()
        };
        let written = |arcs: Vec<usize>| {
            let string = |(&tape, place): (&usize, usize)| {
                let own =
                    |&arc: &usize| self.outputs.string(output_at(self.output_column(), arc), place);
                alphabets[tape]
                    .spell(arcs.iter().flat_map(|arc| self.outputs.strings.labels(own(arc))))
            };
            outputs.iter().zip(0..).map(string).collect()
        };
        let targets = |pair: &[u32; 2]| pair.map(|arc| list.targets().get(arc as usize).copied());
        let states = match violation {
            Violation::TwoPaths => prefix.iter().map(targets).find(|[p, q]| p != q),
            _ => cycle.last().map(targets),
        };
        let is_known = |state: &Option<StateId>| state.is_some_and(|it| it.index() < *known_states);
        let states =
            states.filter(|both| both.iter().all(is_known)).into_iter().flatten().flatten();
        let mut witness =
            Witness::new(violation, read(prefix), states.collect(), alphabets[0].is_open());
        witness.repeated_input = read(cycle);
        [witness.outputs, witness.repeated_outputs] =
            [prefix, cycle].map(|pairs| [0, 1].map(|own| written(side(pairs, own))));
        witness
    }
}
