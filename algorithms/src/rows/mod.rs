//! Machines that are lists of rows, such as dictionaries, taken as the tables that they are.

mod buckets;
mod index;
mod join;
mod search;
mod unfolding;

use wmta_core::Wmta;
use wmta_core::semiring::Semiring;

pub(crate) use buckets::Buckets;
pub(crate) use index::RowIndex;
pub(crate) use join::join;
pub(crate) use unfolding::Rows;

/// The arcs of a list for which rows gain nothing.
const SHORT_LIST: usize = 256;

pub(crate) fn may_be_list<W: Semiring>(machine: &Wmta<W>) -> bool {
    !machine.is_open() && machine.is_acyclic()
}

/// Whether it has so many rows that those which begin alike matter. A machine with more paths than
/// arcs shares suffixes, which its rows would lose.
pub(crate) fn is_long_list<W: Semiring>(machine: &Wmta<W>) -> bool {
    machine.arc_count() > SHORT_LIST
        && may_be_list(machine)
        && machine.path_count() as usize <= machine.arc_count()
}
