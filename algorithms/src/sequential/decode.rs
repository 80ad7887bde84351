//! Back from [real time](RealTime): an arc writes one symbol on each tape, and a chain after it writes the rest.

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Limits, Result, StateId, Wmta};

use crate::support::interner::TupleTable;
use crate::support::outputs::Outputs;
use crate::support::real_time::{RealTime, Tapes, output_at};

/// For each tape, its place among the inputs or else among the outputs.
pub(super) struct Places(Vec<Result<usize, usize>>);

impl Places {
    pub fn new(Tapes { inputs, outputs, alphabets, .. }: &Tapes) -> Self {
        let place = |tape: usize| {
            inputs
                .iter()
                .position(|&it| it == tape)
                .ok_or_else(|| outputs.partition_point(|&it| it < tape))
        };
        Self((0..alphabets.len()).map(place).collect())
    }

    /// The labels of an arc that reads what an arc of the source does, or nothing, and begins an output.
    #[inline]
    pub fn labels<'a, W: Semiring>(
        &'a self,
        source: &'a RealTime<W>,
        arc: Option<usize>,
        output: u32,
    ) -> impl Fn(usize) -> Label + 'a {
        move |tape| match self.0[tape] {
            Ok(place) => {
                arc.map_or(Label::EPSILON, |arc| source.machine.arc_list().labels(place)[arc])
            }
            Err(place) => source.outputs.first(output, place),
        }
    }
}

/// The source is trim, or has no path.
pub(super) fn decode<W: Semiring>(mut source: RealTime<W>, limits: Limits) -> Result<Wmta<W>> {
    let (machine, places) = (source.machine.clone(), Places::new(&source.tapes));
    let budget = Budget::for_machine::<W>(limits, source.tapes.alphabets.len(), 2);
    // The first and the last state are no part of the result.
    let budget = Budget { states: budget.states + 2, ..budget };
    let mut result = Assembler::new(source.tapes.alphabets.clone(), budget)?;
    let (&[(start, initial_weight)], Some((end, final_weight))) =
        (machine.initial_states(), machine.final_states().next())
    else {
        return result.finish();
    };
    result.reserve(machine.state_count(), machine.arc_count());
    let (column, mut chains, mut needs_end) =
        (machine.arc_list().labels(machine.tapes() - 1), TupleTable::new(2), false);
    // The state from which an output is written on the way to a target.
    let before = |chains: &mut TupleTable, output: u32, target: StateId| match output {
        Outputs::NONE => target,
        _ => StateId::new(machine.state_count() as u32 + chains.intern(&[output, target.number()])),
    };
    for state in machine.states() {
        let mut own_final_weight = if state == end { final_weight } else { W::zero() };
        for arc in machine.arcs(state) {
            let output = output_at(column, arc.position());
            if state == start {
                result.add_initial(
                    before(&mut chains, output, arc.target()),
                    initial_weight * arc.weight(),
                );
            } else if arc.target() == end && output == Outputs::NONE {
                own_final_weight = own_final_weight + arc.weight() * final_weight;
            } else {
                needs_end |= arc.target() == end;
                let target = before(&mut chains, source.outputs.pop(output), arc.target());
                result.arcs().push(
                    target,
                    arc.weight(),
                    places.labels(&source, Some(arc.position()), output),
                );
            }
        }
        result.end_state(own_final_weight)?;
    }
    for chain in 0.. {
        if chain as usize == chains.len() {
            break;
        }
        let (output, target) = (chains.get(chain)[0], StateId::new(chains.get(chain)[1]));
        let target = before(&mut chains, source.outputs.pop(output), target);
        result.arcs().push(target, W::one(), places.labels(&source, None, output));
        result.end_state(W::zero())?;
    }
    let mut is_kept = vec![true; result.current().index()];
    (is_kept[start.index()], is_kept[end.index()]) = (false, needs_end);
    result.finish_keeping(&is_kept)
}
