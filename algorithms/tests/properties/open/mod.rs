//! Every operation on open machines. The oracle closes each machine over a few symbols: those that
//! some operand knows, and two that none does.

mod algebra;
mod joins;
mod patterns;
mod search;

use wmta_core::{Automaton, Symbol, Tuple, Wmta};
use wmta_testing::{OpenSketch as Sketch, RandomWeight, Relation, Strings, closed, instances};

const UNIVERSE: [&str; 4] = ["a", "b", "x", "y"];
/// Where a sum runs over dropped symbols, it takes this many to give each unknown one a value.
const WIDE_UNIVERSE: [&str; 6] = ["a", "b", "x", "y", "z", "w"];

/// The tuples over `UNIVERSE` of a machine without cycles.
fn relation<W: RandomWeight>(machine: &dyn Automaton<Weight = W>) -> Relation<W> {
    wmta_testing::relation(&closed(machine, &UNIVERSE))
}

fn relation_up_to<W: RandomWeight>(machine: &Wmta<W>, length: usize) -> Relation<W> {
    wmta_testing::relation_up_to(&closed(machine, &UNIVERSE), length)
}

/// The tuples that a listed one stands for, among those over `UNIVERSE`.
fn tuples_of<W: RandomWeight>(tuple: &Tuple<W>, known: &[&str]) -> Vec<(Strings, W)> {
    let others: Vec<&str> = UNIVERSE.into_iter().filter(|name| !known.contains(name)).collect();
    let symbols: Vec<Symbol<'_>> =
        (0..tuple.tapes()).flat_map(|tape| tuple.symbols(tape)).collect();
    let cut = |row: Vec<&str>| {
        let mut names = row.into_iter().map(String::from);
        (
            tuple
                .strings()
                .iter()
                .map(|string| names.by_ref().take(string.len()).collect())
                .collect(),
            tuple.weight(),
        )
    };
    instances(&symbols, &others).into_iter().map(cut).collect()
}

/// Those tuples whose symbols are all in `UNIVERSE`.
fn within_universe<W: RandomWeight>(relation: &Relation<W>) -> Relation<W> {
    relation.map(|strings| {
        strings.iter().flatten().all(|name| UNIVERSE.contains(&&**name)).then(|| strings.clone())
    })
}

/// Calls a generic function in a semiring with the path property, and in one that counts.
macro_rules! picking_and_counting {
    ($function:ident($($argument:expr),*)) => {{
        let picks = $function::<wmta_core::semiring::Tropical>($($argument),*);
        $function::<wmta_core::semiring::Natural>($($argument),*) && picks
    }};
}
use picking_and_counting;
