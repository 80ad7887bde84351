use std::fmt;

use wmta_algorithms::edit_distance::Edit;
use wmta_core::Symbol;
use wmta_core::internal::Printer;

use crate::weight::Weight;

/// A cheapest way to edit one item into another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alignment {
    /// The edits in order, with the symbols that are kept. There are none if there is no way.
    pub edits: Vec<Edit>,
    /// Their costs, and those of the two strings. It is infinite if there is no way.
    pub distance: f64,
}

/// Writes a line for each edit (its kind, what it reads and writes, and its cost), and then the distance.
impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Edit { from, to, cost, .. } in &self.edits {
            let kind = match (from.len(), to.len()) {
                _ if from == to => "keep",
                (0, _) => "insert",
                (_, 0) => "delete",
                (1, _) => "replace",
                _ => "swap",
            };
            let [from, to] = [from, to]
                .map(|names| Printer::spaced(names.iter().map(|name| Symbol::Known(name))));
            writeln!(f, "{kind}\t{from}\t{to}\t{}", Weight::Tropical(*cost))?;
        }
        writeln!(f, "distance\t{}", Weight::Tropical(self.distance))
    }
}
