//! From rows to a machine.

use std::collections::VecDeque;
use std::ops::Range;

use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Label, Limits, Result, StateId, Wmta};

/// The prefix tree of some rows, whose tapes advance together. `cells` has their strings, row by row.
pub(super) fn of_rows<W: Semiring>(
    cells: &[&[Label]],
    weights: &[W],
    alphabets: Vec<Alphabet>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let tapes = alphabets.len();
    let strings = |row: u32| &cells[row as usize * tapes..][..tapes];
    let length = |row: u32| strings(row).iter().map(|string| string.len()).max().unwrap_or(0);
    let mut result = Assembler::new(alphabets, Budget::for_machine::<W>(limits, tapes, 0))?;
    // What is left of a row that is alone becomes a chain at once, and its states lie side by side.
    let states_for =
        |rows: &[u32], depth: usize| if let [only] = *rows { length(only) + 1 - depth } else { 1 };
    let mut rows = Vec::from_iter(0..weights.len() as u32);
    let (mut states, mut pending) = (states_for(&rows, 0), VecDeque::from([(0..rows.len(), 0)]));
    result.add_initial(result.current(), W::one());
    while let Some((range, depth)) = pending.pop_front() {
        let add_arc = |result: &mut Assembler<W>, row: u32, depth: usize, target: usize| {
            let label = |tape: usize| strings(row)[tape].get(depth).copied().unwrap_or_default();
            result.arcs().push(StateId::new(target as u32), W::one(), label);
        };
        if let [only] = rows[range.clone()] {
            for depth in depth..length(only) {
                let next = result.current().index() + 1;
                add_arc(&mut result, only, depth, next);
                result.end_state(W::zero())?;
            }
            result.end_state(weights[only as usize])?;
            continue;
        }
        let mut final_weight = W::zero();
        for run in runs_at(depth, &mut rows, range, (cells, tapes)) {
            if length(rows[run.start]) == depth {
                final_weight =
                    rows[run].iter().fold(W::zero(), |sum, &row| sum + weights[row as usize]);
            } else {
                add_arc(&mut result, rows[run.start], depth, states);
                states += states_for(&rows[run.clone()], depth + 1);
                pending.push_back((run, depth + 1));
            }
        }
        result.end_state(final_weight)?;
    }
    result.finish_trimmed()
}

/// Sorts some of the rows by their labels at a depth, and returns the runs that agree there.
fn runs_at(
    depth: usize,
    rows: &mut [u32],
    range: Range<usize>,
    (cells, tapes): (&[&[Label]], usize),
) -> Vec<Range<usize>> {
    let (mut end, rows) = (range.start, &mut rows[range]);
    let strings = rows.iter().flat_map(|&row| &cells[row as usize * tapes..][..tapes]);
    let labels: Vec<Label> =
        strings.map(|string| string.get(depth).copied().unwrap_or_default()).collect();
    let mut keyed: Vec<(&[Label], u32)> = labels.chunks(tapes).zip(rows.iter().copied()).collect();
    keyed.sort_unstable();
    rows.iter_mut().zip(&keyed).for_each(|(row, &(_, sorted))| *row = sorted);
    let run = |alike: &[_]| {
        end += alike.len();
        end - alike.len()..end
    };
    keyed.chunk_by(|a, b| a.0 == b.0).map(run).collect()
}
