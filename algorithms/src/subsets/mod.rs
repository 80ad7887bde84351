//! The weighted subset construction. Determinization on any tapes, eager or lazy, disambiguation and the
//! planner's factors all keep their subsets in the one [table](Subsets).
//!
//! Mohri, *Finite-state transducers in language and speech processing* (1997).

mod determinizer;
mod drift;
mod table;

use wmta_core::internal::Assembler;
use wmta_core::semiring::Semiring;
use wmta_core::{Limits, Result, StateId};

pub(crate) use determinizer::{Clash, Determinizer, Meeting, Transition};
pub(crate) use drift::{Watch, explain, has_weighted_cycle, proportional_limits};
pub(crate) use table::{Member, Subsets, factor_out};

use crate::support::real_time::{RealTime, label_of};

/// The deterministic machine with the same relation, trimmed.
pub(crate) fn determinize<W: Semiring>(
    source: RealTime<W>,
    meeting: Meeting,
    limits: Limits,
) -> Result<RealTime<W>> {
    let (machine, inputs) = (source.machine.clone(), source.tapes.inputs.len());
    let mut watch = Watch::new(&source, limits);
    let mut determinizer = Determinizer::new(source, meeting, watch.limits);
    let mut result = Assembler::new(machine.alphabets().to_vec(), determinizer.budget)?;
    let mut build = || {
        if let Some(weight) = determinizer.start()? {
            result.add_initial(StateId::new(0), weight);
        }
        let columns = machine.arc_list().columns();
        while result.current().index() < determinizer.subsets.len() {
            result.reserve(1, 1);
            let final_weight = determinizer.expand(result.current().number(), |it| {
                result.arcs().push(it.target, it.weight, |tape| match tape {
                    0 if it.letter_is_label => it.letter,
                    _ if tape < inputs => columns[tape][it.arc as usize],
                    _ => label_of(it.output),
                })
            })?;
            determinizer.check_function(limits)?;
            result.end_state(final_weight)?;
            watch.check(&mut determinizer)?;
        }
        Ok(())
    };
    if let Err(error) = build() {
        return Err(if watch.may_never_end {
            explain(error, &determinizer.subsets, &mut determinizer.source)
        } else {
            error
        });
    }
    let mut source = determinizer.into_source();
    source.tapes.known_states = 0;
    Ok(RealTime { machine: result.finish_trimmed()?, ..source })
}
