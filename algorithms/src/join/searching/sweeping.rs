//! When to sweep, and getting a machine and its table ready for that.

use std::sync::{Arc, OnceLock};

use wmta_core::semiring::Commutative;
use wmta_core::{Error, Label, Limits, Result};

use super::{Given, Goal};
use crate::compose::Work;
use crate::join::Search;
use crate::join::engine::{Layout, Strings};
use crate::join::facts::Machines;
use crate::join::grid::sweep::Keep;
use crate::join::grid::{Reading, Swept, Table};
use crate::join::plan::Plan;
use crate::join::prepared::Prepared;

/// The sparse search may take one state for this many steps of the sweep that it would spare. A
/// state costs about as much as 2,000 steps, so a search that gives up adds a quarter to the time.
const STEPS_PER_STATE: usize = 8000;
/// By default, a sweep may take this many steps, which is some minutes.
const MAX_STEPS: usize = 1 << 38;
/// How many times as much room each further try has.
const GROWTH: usize = 8;
/// What a cell is taken to cost while the operands have yet to be joined.
const STEPS_PER_CELL_OF_SEVERAL: usize = 64;
/// A table or a machine of this size costs less than the choice is worth.
const SMALL_TABLE: usize = 1 << 14;
const MAX_SHARED_ARCS: usize = 1 << 20;

/// Reads an answer off a swept grid, or off the search of a join in which no path reads the strings.
type OnGrid<'f, W, T> =
    &'f dyn Fn(&Given<'_, W>, Option<&mut Swept<'_, '_, W>>) -> Result<Option<T>>;

impl<W: Commutative> Given<'_, W> {
    /// Lets the sparse search go on while it costs a fraction of a sweep, and then sweeps. So the
    /// time is within a constant factor of the better of the two.
    pub(super) fn race<T>(
        &self,
        keep: Keep,
        sparse: &dyn Fn(Limits) -> Result<T>,
        on_grid: OnGrid<'_, W, T>,
    ) -> Result<T> {
        let Goal { search, limits, .. } = self.goal;
        let Some((steps, keep)) = self.steps_of_sweep(keep).filter(|_| search != Search::BestFirst)
        else {
            return sparse(limits);
        };
        let longest = self.fixed().map(|(name, ..)| self.strings.of_name[name].len()).max();
        let mut steps = steps;
        // A sweep whose machine or table is too large gets more room as the sparse search gets more time.
        loop {
            let allowance = (steps / STEPS_PER_STATE).min(self.budget(0).states);
            if search == Search::Auto && Some(allowance) > longest {
                match sparse(limits.at_most_states(allowance)) {
                    Err(error) if error.is_limit() => {}
                    answer => return answer,
                }
            }
            let cells = self.work.get().cells;
            match self.sweep(keep, steps, on_grid)? {
                Some(answer) => return Ok(answer),
                None if self.work.get().cells > cells
                    || search == Search::Sweep
                    || steps > MAX_STEPS / GROWTH =>
                {
                    break;
                }
                None if allowance == self.budget(0).states => break,
                None => steps = steps.max(STEPS_PER_STATE) * GROWTH,
            }
        }
        sparse(limits)
    }

    /// About how many steps a sweep would take, if the limits allow one; and what it can keep.
    /// For the one best path, a window of a grid that is too large will do.
    fn steps_of_sweep(&self, keep: Keep) -> Option<(usize, Keep)> {
        let sides = || self.fixed().map(|(name, ..)| self.strings.of_name[name].len() + 1);
        let (count, cells) = (sides().count(), sides().try_fold(1, usize::checked_mul)?);
        let (states, for_a_cell) = match &self.join.machines[..] {
            _ if !(1..32).contains(&count) => return None,
            [machine] => {
                let states = machine.state_count();
                let steps = machine
                    .arc_count()
                    .min(states.saturating_mul(states).saturating_mul(1 << count));
                // Steps between different states are the slower.
                (states, if states == 1 { steps } else { 3 * (steps + states) })
            }
            _ if count > 1 => (1, STEPS_PER_CELL_OF_SEVERAL),
            _ => return None,
        };
        let (planes, room) = (sides().next()?, self.budget(size_of::<W>()).states);
        let fitting = room / (cells / planes).checked_mul(states)?.max(1);
        let keep = match keep {
            Keep::FirstPlane if count > 1 && fitting >= 2 => keep,
            _ if planes <= fitting => {
                if keep == Keep::FirstPlane {
                    keep
                } else {
                    Keep::All
                }
            }
            Keep::All | Keep::Window(_) if count > 1 && self.goal.count == 1 && fitting >= 4 => {
                Keep::Window(1 << fitting.ilog2())
            }
            _ => return None,
        };
        let all = cells.checked_mul(states).filter(|&all| self.goal.limits.allows_states(all));
        let is_allowed = |&steps: &usize| steps <= MAX_STEPS && self.goal.limits.allows_arcs(steps);
        let steps = all.and(cells.checked_mul(for_a_cell)).filter(is_allowed)?;
        let has_table = matches!(self.join.table.get(), Some(Some(_)) | None);
        let filling =
            self.join.machines.iter().map(|it| if has_table { 0 } else { 16 * it.arc_count() });
        Some((steps + filling.sum::<usize>(), keep))
    }

    /// The answer by a sweep of about this many steps, unless the machines do not lend themselves to one.
    fn sweep<T>(&self, keep: Keep, steps: usize, on_grid: OnGrid<'_, W, T>) -> Result<Option<T>> {
        let Some(reading) = self.reading() else { return self.sweep_joined(keep, steps, on_grid) };
        let (Reading { machine, tapes, strings, .. }, own) = (&reading, OnceLock::new());
        let whole = self.join.table.get_or_init(|| {
            let symbols = || tapes.iter().map(|&tape| machine.labels_on(tape).to_vec()).collect();
            // A table is shared between inputs only while it takes no longer to fill than a large sweep.
            let is_shared = !machine.is_open() && machine.arc_count() <= MAX_SHARED_ARCS;
            let most = 4 * machine.arc_count() + SMALL_TABLE;
            is_shared.then(|| Table::new(&reading, symbols(), most).ok()?).flatten()
        });
        if whole.is_none() {
            let most = (steps / 4 + SMALL_TABLE).min(self.budget(size_of::<W>() + 4).arcs);
            let table =
                Table::new(&reading, strings.iter().map(|it| distinct(it)).collect(), most)?;
            table.into_iter().for_each(|table| _ = own.set(table));
        }
        let Some(table) = whole.as_ref().or(own.get()) else { return Ok(None) };
        let cells = strings.iter().fold(machine.state_count(), |cells, it| cells * (it.len() + 1));
        self.work.set(self.work.get() + Work { cells: cells as u64, ..Work::default() });
        on_grid(self, Swept::new(&reading, table, keep)?.as_mut())
    }

    /// Joins the operands without the strings, if that is small, and sweeps the one machine.
    fn sweep_joined<T>(
        &self,
        keep: Keep,
        steps: usize,
        on_grid: OnGrid<'_, W, T>,
    ) -> Result<Option<T>> {
        let Layout { plan, slots, .. } = &*self.join.layout;
        let (mut query, mut names) = (plan.query.clone(), Vec::new());
        let outputs: Vec<usize> = (0..query.kept.len()).collect();
        for (name, slots) in slots.iter().enumerate().filter(|&(name, _)| plan.query.is_fixed[name])
        {
            query.is_fixed[name] = false;
            for (&(tape, _), number) in slots.iter().zip(0..) {
                let own = if number == 0 { name } else { query.detach(tape) };
                query.kept.push(own);
                names.push(name);
            }
        }
        let (machines, inputs) =
            (&self.join.machines, Vec::from_iter(outputs.len()..query.kept.len()));
        let most = steps / STEPS_PER_CELL_OF_SEVERAL + SMALL_TABLE;
        let limits = self.goal.limits.at_most_states(most).at_most_arcs(most);
        let joined = Prepared::new(Plan::new(query, &Machines(machines), 0), Arc::clone(machines))
            .and_then(|free| free.build(Some(&Strings::default()), W::one(), limits));
        let joined = match joined {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            // What goes wrong without the strings need not with them.
            Err(_) => return Ok(None),
            Ok(machine) => Prepared::transducer(machine, &inputs, &outputs)?,
        };
        let spelt = |(&tape, &name): (&usize, &usize)| {
            (
                tape,
                Some(
                    self.join
                        .layout
                        .alphabet(name, self.strings)
                        .spell(self.strings.of_name[name].iter().copied()),
                ),
            )
        };
        let strings =
            joined.layout.strings(&inputs.iter().zip(&names).map(spelt).collect::<Vec<_>>());
        let Some(strings) = strings else { return on_grid(self, None) };
        let given = Given::new(&joined, &strings, self.goal);
        let steps = given.steps_of_sweep(keep).filter(|_| given.reading().is_some());
        let answer = steps.map_or(Ok(None), |(steps, keep)| given.sweep(keep, steps, on_grid));
        self.work.set(self.work.get() + given.work());
        answer
    }
}

fn distinct(string: &[Label]) -> Vec<Label> {
    let mut symbols = string.to_vec();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
