//! An operand that accepts one string, with the weight one, fixes its name. So a search of a word's composition
//! has every operator that a search with a fixed name has.

use wmta_core::Result;
use wmta_core::semiring::Commutative;

use super::Draft;
use crate::planner::Purpose;
use crate::query::Operand;
use crate::support::strings::only_string;
use crate::support::tracer::Tracer;

/// OpenFst's acceptors have two equal tapes. If such a one has one path and only one of its names is shared, it
/// is an acceptor of that name.
pub(super) fn merge_equal_tapes<W: Commutative>(
    draft: &mut Draft<W>,
    _: &mut Tracer<W>,
) -> Result<bool> {
    let Draft { query, operands, purpose, .. } = draft;
    // The names get new numbers, which those that are fixed must not.
    let (may_change, mut has_changed) =
        (*purpose != Purpose::AsGiven && !query.is_fixed.contains(&true), false);
    for at in (0..operands.len()).filter(|_| may_change) {
        let (Some(machine), &[first, second]) = (operands[at].as_stored(), &query.operands[at][..])
        else {
            continue;
        };
        let is_string =
            machine.arc_count() + 1 == machine.state_count() && machine.path_count() == 1;
        if !is_string || machine.is_open() || !machine.is_acceptor() {
            continue;
        }
        let (tape, shared, private) =
            match [first, second].map(|name| query.tapes()[name].len() > 1) {
                [true, false] => (0, first, second),
                [false, true] => (1, second, first),
                _ => continue,
            };
        (operands[at], query.operands[at]) =
            (Operand::stored(machine.project(&[tape])?), vec![shared]);
        let kept =
            Vec::from_iter(query.kept.iter().map(|&it| if it == private { shared } else { it }));
        (*query, has_changed) = (query.part(&Vec::from_iter(0..operands.len()), &kept).0, true);
    }
    Ok(has_changed)
}

pub(super) fn apply<W: Commutative>(draft: &mut Draft<W>, _: &mut Tracer<W>) -> Result<bool> {
    let Draft { query, operands, constants, purpose, .. } = draft;
    let has_names =
        |operand: &Operand<W>, tape: usize| operand.machine.alphabets()[tape].table().is_some();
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
