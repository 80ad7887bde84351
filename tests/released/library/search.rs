//! Totals, and the best tuples and paths.

use wmta::Limits;
use wmta::search::{best, best_paths, store, total, total_within, tuples, tuples_up_to};

use crate::relation::{cost, machine, made, ranked};

#[test]
fn tuples_and_paths_come_best_first() {
    let (finite, limits) = (machine(1, "0 1 a 3;0 1 b 1;0 1 b 2;1"), Limits::default());
    assert_eq!(ranked(&tuples(&finite, limits).unwrap()), ["b/1", "a/3"]);
    assert_eq!(ranked(&best(&finite, 2, limits).unwrap()), ["b/1", "a/3"]);
    assert_eq!(ranked(&best_paths(&finite, 2, limits).unwrap()), ["b/1", "b/2"]);
    assert_eq!(made(store(&finite, limits)), "a/3 b/1");
}

#[test]
fn a_machine_with_a_cycle_has_a_total_and_short_tuples() {
    let (endless, limits) = (machine(1, "0 0 a 1;0 0.5"), Limits::default());
    assert_eq!([total(&endless).unwrap(), total_within(&endless, limits).unwrap()], [cost(0.5); 2]);
    assert_eq!(ranked(&tuples_up_to(&endless, 2, limits).unwrap()), ["/0.5", "a/1.5", "aa/2.5"]);
}
