//! What a sweep would cost, and getting a machine and its table ready for one.

use std::sync::OnceLock;

use wmta_core::Label;
use wmta_core::internal::Budget;
use wmta_core::semiring::Commutative;

use super::best_path::Swept;
use super::grid::Keep;
use super::{Reading, Table};
use crate::compose::Work;
use crate::operators::engine::{PreparedJoin, Strings};
use crate::operators::{Attempt, BoundQuery, Goal, Stop, Tuples, optional, product};
use crate::query::{Operand, Query, Role};
use crate::support::tracer::Tracer;

/// By default, a sweep may take this many steps, which is some minutes.
const MAX_STEPS: u64 = 1 << 38;
/// What a cell is taken to cost, for each state, while the operands have yet to be joined.
const STEPS_PER_CELL_OF_SEVERAL: usize = 64;
const STEPS_PER_OPEN_ENTRY: usize = 256;
/// A table or a machine of this size costs less than the choice is worth.
const SMALL_TABLE: usize = 1 << 14;
const MAX_SHARED_ARCS: usize = 1 << 20;

/// What the sweeps of one join share.
pub(crate) struct Sweep<W> {
    /// One machine's table for all its symbols, if that is not much larger than the machine.
    table: OnceLock<Option<Table<W>>>,
    joined: OnceLock<Box<Joined<W>>>,
}

/// The join of several operands without their strings. Its tapes are the outputs, and then the fixed ones.
struct Joined<W> {
    join: PreparedJoin<W>,
    /// The name that each of its tapes has among the operands.
    names: Vec<usize>,
    sweep: Sweep<W>,
}

impl<W: Commutative> Sweep<W> {
    pub fn new() -> Self {
        Self { table: OnceLock::new(), joined: OnceLock::new() }
    }

    /// About how many steps it would take, if it suits the goal and the limits allow it.
    pub fn steps(&self, query: &BoundQuery<'_, W>) -> Option<usize> {
        self.estimate(query).map(|(steps, _)| steps)
    }

    /// The same, and what it can keep. For the one best path, a window of a grid that is too large will do.
    fn estimate(&self, query: &BoundQuery<'_, W>) -> Option<(usize, Keep)> {
        let (goal @ Goal { limits, .. }, operands) = (query.goal, &query.join.operands[..]);
        let (count, cells) =
            (query.positions().count(), query.positions().try_fold(1, usize::checked_mul)?);
        let states =
            operands.iter().map(|it| it.machine.state_count()).try_fold(1, usize::checked_mul)?;
        let for_a_cell = match operands {
            _ if !(1..32).contains(&count) || goal.beam.is_some() => return None,
            _ if !(goal.is_total() || W::IDEMPOTENT) => return None,
            [only] if let Some(machine) = only.as_stored() => {
                let kinds = states.saturating_mul(states).saturating_mul(1 << count);
                let steps = machine.arc_count().min(kinds);
                // Steps between different states are the slower.
                if states == 1 { steps } else { 3 * (steps + states) }
            }
            _ if count > 1 => STEPS_PER_CELL_OF_SEVERAL.checked_mul(states)?,
            _ => return None,
        };
        let (planes, room) =
            (query.positions().next()?, Budget::new(limits, size_of::<W>(), 0).states);
        let fitting = room / (cells / planes).checked_mul(states)?.max(1);
        let keep = match goal.is_total() {
            true if planes <= fitting || (count > 1 && fitting >= 2) => Keep::FirstPlane,
            false if planes <= fitting => Keep::All,
            false if count > 1 && goal.count == 1 && fitting >= 4 => {
                Keep::Window(1 << fitting.ilog2())
            }
            _ => return None,
        };
        let all = cells.checked_mul(states).filter(|&all| limits.allows_states(all));
        let is_allowed = |&steps: &usize| steps as u64 <= MAX_STEPS && limits.allows_arcs(steps);
        let steps = all.and(cells.checked_mul(for_a_cell)).filter(is_allowed)?;
        let arcs = operands.iter().map(|it| it.machine.arc_count()).sum::<usize>();
        let has_table = self.joined.get().is_some() || matches!(self.table.get(), Some(Some(_)));
        // The table of open channels has an entry for each choice of a symbol from every string.
        let symbols =
            query.join.layout.fixed().map(|(name, ..)| distinct(query.string(name)).len());
        let filling = match operands.len() > 1 && query.join.layout.is_open() {
            true => symbols.fold(STEPS_PER_OPEN_ENTRY, usize::saturating_mul),
            false => 0,
        };
        Some((steps.saturating_add(filling) + if has_table { 0 } else { 16 * arcs }, keep))
    }

    /// It gives up if the machine or its table would take longer to make than the sweep.
    pub fn run(&self, query: &BoundQuery<'_, W>) -> Attempt<Tuples<W>> {
        let (goal, (steps, keep)) = (query.goal, self.estimate(query).ok_or(Stop::GaveUp)?);
        let Some(reading) = reading(query) else { return self.run_joined(query, steps) };
        let (Reading { machine, tapes, strings, .. }, own) = (&reading, OnceLock::new());
        let whole = self.table.get_or_init(|| {
            let symbols = || tapes.iter().map(|&tape| machine.labels_on(tape).to_vec()).collect();
            // A table is shared between inputs only while it takes no longer to fill than a large sweep.
            let is_shared = !machine.is_open() && machine.arc_count() <= MAX_SHARED_ARCS;
            let most = 4 * machine.arc_count() + SMALL_TABLE;
            is_shared.then(|| Table::new(&reading, symbols(), most).ok()?).flatten()
        });
        if whole.is_none() {
            let room = Budget::new(goal.limits, 0, size_of::<W>() + 4).arcs;
            let symbols = strings.iter().map(|it| distinct(it)).collect();
            let table = Table::new(&reading, symbols, (steps / 4 + SMALL_TABLE).min(room))?;
            table.into_iter().for_each(|table| _ = own.set(table));
        }
        let table = whole.as_ref().or(own.get()).ok_or(Stop::GaveUp)?;
        let cells = machine.state_count() * query.positions().product::<usize>();
        query.add_work(Work { cells: cells as u64, ..Work::default() });

        let Some(mut swept) = Swept::new(&reading, table, keep)? else { return Ok(Vec::new()) };
        if goal.is_total() || swept.total().is_ok_and(|total| total.is_zero()) {
            return Ok(Goal::of_total(swept.total()?));
        } else if goal.count == 1
            && let Some(best) = swept.best_output(goal.limits)?
        {
            return Ok(vec![best]);
        } else if !swept.is_whole() {
            return Err(Stop::GaveUp);
        }
        // With the exact distance of each cell to the end, A* looks only at the answers.
        let to_end = |words: &[u32]| {
            let positions = query.join.layout.fixed().map(|(.., slot)| words[slot] as usize);
            swept.grid.value(words[0] as usize, positions)
        };
        Ok(product::in_general_engine(query, goal, Some(&to_end))?)
    }

    fn run_joined(&self, query: &BoundQuery<'_, W>, steps: usize) -> Attempt<Tuples<W>> {
        if self.joined.get().is_none() {
            _ = self.joined.set(Box::new(Joined::new(query, steps)?));
        }
        let Joined { join, names, sweep } = &**self.joined.get().ok_or(Stop::GaveUp)?;
        let Some(strings) = query.strings_of(join, names) else { return Ok(Vec::new()) };
        let query = BoundQuery { join, strings: &strings, ..*query };
        reading(&query).ok_or(Stop::GaveUp).and_then(|_| sweep.run(&query))
    }
}

impl<W: Commutative> Joined<W> {
    fn new(query: &BoundQuery<'_, W>, steps: usize) -> Attempt<Self> {
        let (mut free, mut names) = (query.join.query().clone(), query.join.query().kept.clone());
        let outputs = names.len();
        for (name, tape, _) in query.join.layout.fixed() {
            let is_first = std::mem::take(&mut free.is_fixed[name]);
            let own = if is_first { name } else { free.detach(tape) };
            free.kept.push(own);
            names.push(name);
        }
        let most = steps / STEPS_PER_CELL_OF_SEVERAL + SMALL_TABLE;
        let limits = query.goal.limits.at_most_states(most).at_most_arcs(most);
        let machine =
            optional(PreparedJoin::new(free, query.join.operands.clone()).and_then(|free| {
                free.lazy(Some(&Strings::default()), limits)?.build(&mut Tracer::off())
            }))?;
        let mut one = Query::numbered(vec![(0..names.len()).collect()], (0..outputs).collect());
        one.is_fixed[outputs..].fill(true);
        let join = PreparedJoin::new(one, [Operand::stored(machine)].into())?;
        Ok(Self { join, names, sweep: Sweep::new() })
    }
}

/// The join as one machine with strings, if it is that.
fn reading<'a, W: Commutative>(query: &'a BoundQuery<'_, W>) -> Option<Reading<'a, W>> {
    let ([operand], layout) = (&query.join.operands[..], &query.join.layout) else { return None };
    let Query { operands, kept, .. } = query.join.query();
    let is_plain = !layout.tree.roles.contains(&Role::Led) && layout.has_ids_of_its_operands();
    let output = |&name: &usize| {
        (operands[0].iter().position(|&own| own == name).unwrap_or(0), query.alphabet(name))
    };
    operand.as_stored().filter(|_| is_plain).map(|machine| Reading {
        machine,
        tapes: layout.fixed().map(|(_, id, _)| id.tape).collect(),
        strings: layout.fixed().map(|(name, ..)| query.string(name)).collect(),
        outputs: kept.iter().map(output).collect(),
    })
}

fn distinct(string: &[Label]) -> Vec<Label> {
    let mut symbols = string.to_vec();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
