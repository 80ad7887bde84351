//! From rows to their prefix tree, in which the tapes advance together.
//!
//! The tree is the one that adding the rows in their order would give: each has a chain of states
//! of its own, from where it parts from all rows before it. Sorting finds those places.

use super::{Cells, RowOrder, Sorted};
use crate::build::Assembler;
use crate::control::Budget;
use crate::semiring::Semiring;
use crate::{Alphabet, Label, Result, StateId};

/// Where a row leaves the states of the rows before it, or ends among them.
#[derive(Clone, Copy)]
struct Fork {
    state: u32,
    row: u32,
    /// How many arcs lead to the state.
    depth: u32,
    /// The row's own states. The first follows the fork.
    chain: (u32, u32),
}

impl Cells<'_> {
    /// The states and arcs of the prefix tree. A row's weight is on the state where it ends.
    ///
    /// # Errors
    /// If the tree would outgrow the budget, or the work is cancelled.
    pub fn prefix_tree<W: Semiring>(
        &self,
        mut weights: Vec<W>,
        alphabets: Vec<Alphabet>,
        budget: Budget,
    ) -> Result<Assembler<W>> {
        let sorted = self.sort(RowOrder::ArcByArc)?;
        sorted.add_up(&mut weights);
        let by_row = self.forks(&sorted, budget)?;
        let mut by_state = by_row.clone();
        by_state
            .sort_unstable_by_key(|fork| u64::from(fork.state) << u32::BITS | u64::from(fork.row));

        let mut tree = Assembler::new(alphabets, budget)?;
        let states = by_row.last().map_or(1, |fork| fork.chain.1 as usize);
        tree.reserve_exact(states, states - 1);
        tree.add_initial(tree.current(), W::one());
        let add_arc = |tree: &mut Assembler<W>, row: u32, depth: u32, target: u32| {
            let strings = self.row(row);
            let label = |tape: usize| strings[tape].get(depth as usize).copied();
            tree.arcs()
                .push(StateId::new(target), W::one(), |tape| label(tape).unwrap_or(Label::EPSILON));
        };
        let mut done = 0;
        let mut end_state = |tree: &mut Assembler<W>, mut final_weight: W| {
            while let Some(fork) =
                by_state.get(done).filter(|it| it.state == tree.current().number())
            {
                self.prefetch(|turns| by_state.get(done + turns).map(|fork| fork.row));
                match fork.chain {
                    (first, end) if first < end => add_arc(tree, fork.row, fork.depth, first),
                    _ => final_weight = weights[fork.row as usize],
                }
                done += 1;
            }
            tree.end_state(final_weight)
        };
        end_state(&mut tree, W::zero())?;
        for (at, &Fork { row, depth, chain: (first, end), .. }) in by_row.iter().enumerate() {
            self.prefetch(|turns| by_row.get(at + turns).map(|fork| fork.row));
            for (state, depth) in (first..end).zip(depth + 1..) {
                let is_last = state + 1 == end;
                if !is_last {
                    add_arc(&mut tree, row, depth, state + 1);
                }
                end_state(&mut tree, if is_last { weights[row as usize] } else { W::zero() })?;
            }
        }
        Ok(tree)
    }

    /// The fork of each distinct row, in the order of the rows.
    fn forks(&self, sorted: &Sorted, budget: Budget) -> Result<Vec<Fork>> {
        let unplaced = Fork { state: 0, row: 0, depth: 0, chain: (0, 0) };
        let (mut forks, mut states) = (vec![None::<Fork>; self.rows()], 1);
        for (meeting, row) in meetings(sorted, self.rows()).into_iter().zip(0..) {
            let Some((earlier, depth)) = meeting else { continue };
            let earlier = forks[earlier as usize].unwrap_or(unplaced);
            let state = match depth - earlier.depth {
                0 => earlier.state,
                further => earlier.chain.0 + further - 1,
            };
            let first = states as u32;
            states += self.length(row) - depth as usize;
            budget.check_states(states)?;
            forks[row as usize] = Some(Fork { state, row, depth, chain: (first, states as u32) });
        }
        budget.check_arcs(states - 1)?;
        Ok(forks.into_iter().flatten().collect())
    }
}

/// For each distinct row, an earlier one that has the most arcs in common with it, and how many. That
/// one's own fork is no deeper. The first row meets itself at the root.
fn meetings(sorted: &Sorted, rows: usize) -> Vec<Option<(u32, u32)>> {
    let mut meetings = vec![None; rows];
    // Runs of rows that have yet to meet the next, each as its earliest row and the depth where it will.
    let mut open: Vec<(u32, u32)> = Vec::new();
    for (place, mut earliest) in sorted.rows.iter().copied().enumerate() {
        let with_next = sorted.shared.get(place + 1).copied().unwrap_or(0);
        while let Some((other, depth)) = open.pop_if(|&mut (_, depth)| depth >= with_next) {
            meetings[earliest.max(other) as usize] = Some((earliest.min(other), depth));
            earliest = earliest.min(other);
        }
        open.push((earliest, with_next));
    }
    open.into_iter().for_each(|(first, _)| meetings[first as usize] = Some((first, 0)));
    meetings
}
