//! An operand that accepts one string, with the weight one, fixes its name. So a search of a word's composition
//! has every operator that a search with a fixed name has.

use wmta_core::Result;
use wmta_core::semiring::Commutative;

use super::Draft;
use crate::planner::Purpose;
use crate::support::strings::only_string;
use crate::support::tracer::Tracer;

pub(super) fn apply<W: Commutative>(draft: &mut Draft<W>, _: &mut Tracer<W>) -> Result<bool> {
    let Draft { query, operands, constants, purpose, .. } = draft;
    let has_names = |operand: &crate::query::Operand<W>, tape: usize| {
        operand.machine.alphabets()[tape].table().is_some()
    };
    for at in (0..operands.len()).rev().filter(|_| *purpose != Purpose::AsGiven) {
        let (Some(machine), &[name]) = (operands[at].as_stored(), &query.operands[at][..]) else {
            continue;
        };
        let mut string = Default::default();
        if query.is_fixed[name]
            || !only_string(machine, &mut string).is_some_and(|weight| weight.is_one())
        {
            continue;
        }
        // Where names meet bare ids, that is an error and not a string that no one reads.
        let tapes = &query.tapes()[name];
        if tapes.len() > 1
            && tapes
                .iter()
                .all(|id| has_names(&operands[id.operand], id.tape) == has_names(&operands[at], 0))
        {
            constants.push((name, Some(machine.alphabets()[0].spell(string))));
            query.is_fixed[name] = true;
            query.operands.remove(at);
            operands.remove(at);
        }
    }
    Ok(!constants.is_empty())
}
