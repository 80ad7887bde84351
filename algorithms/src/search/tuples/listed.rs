//! The tuples of a long list, by sorting its rows.
//!
//! The [speller](super::speller) takes a step along all rows that begin alike before it takes the next,
//! and so misses the cache at each. Here each row is read once.

use wmta_core::internal::{Budget, RowOrder, check_weight, checkpoint};
use wmta_core::semiring::Semiring;
use wmta_core::{Result, Tuple, Wmta};

use super::spelling::Spelling;
use crate::rows::{Rows, is_long_list};
use crate::support::weights::Ranked;

/// With more steps than this for each label of the machine, its rows would take more memory than it does.
const MAX_STEPS: usize = 4;

/// Gives `visit` the tuples best first, if the machine is a long list whose rows share little
/// and fit the budget. Tells whether it was.
pub(super) fn visit_ranked<W: Semiring>(
    machine: &Wmta<W>,
    spelling: &Spelling,
    budget: Budget,
    visit: &mut dyn FnMut(Tuple<W>) -> Result<()>,
) -> Result<bool> {
    let most =
        budget.states.min(budget.arcs).min(MAX_STEPS * machine.arc_count() * machine.tapes());
    let numbers = Vec::from_iter(spelling.numbers.iter().map(Some));
    let unfold = || Rows::of(machine, &numbers, most);
    let Some(mut rows) = is_long_list(machine).then(unfold).transpose()?.flatten() else {
        return Ok(false);
    };
    let mut weights = std::mem::take(&mut rows.weights);
    let cells = rows.cells();
    let sorted = cells.sort(RowOrder::TapeByTape)?;
    sorted.add_up(&mut weights);

    let mut ranked = Vec::from_iter(sorted.rows.iter().map(|&row| (weights[row as usize], row)));
    ranked.iter().try_for_each(|&(weight, _)| check_weight(weight).map(drop))?;
    ranked.retain(|(weight, _)| !weight.is_zero());
    ranked.sort_by_key(|&(weight, _)| Ranked(weight));
    for (at, &(weight, row)) in ranked.iter().enumerate() {
        cells.prefetch(|turns| ranked.get(at + turns).map(|&(_, row)| row));
        checkpoint(at + 1)?;
        visit(Tuple::new(spelling.names(cells.row(row)), weight))?;
    }
    Ok(true)
}
