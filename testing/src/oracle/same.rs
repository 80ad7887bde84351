use std::collections::BTreeSet;

use wmta_core::Wmta;
use wmta_core::semiring::Semiring;

use super::{closed, relation_up_to};

/// How long the tuples are on which two machines with cycles are compared.
const LENGTH_WITH_CYCLES: usize = 3;

/// Asserts that two machines give every tuple the same weight, up to rounding, by enumerating their paths.
///
/// If either has a cycle, only tuples of up to three symbols on each tape are compared. Open machines are
/// compared over the symbols that either knows and as many fresh ones as there are tapes. For large machines
/// there is [`equivalent`](wmta_algorithms::equivalent).
///
/// # Panics
/// With the shortest tuple on which they differ; and as [`relation_up_to`] does.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::optimize;
/// use wmta_core::{Limits, semiring::Log};
/// use wmta_testing::{Sketch, assert_same_relation, check};
///
/// check(20, |sketch: Sketch| {
///     let machine = sketch.cyclic::<Log>(2);
///     assert_same_relation(&optimize(&machine, Limits::default()).unwrap().machine, &machine);
/// });
/// ```
#[track_caller]
pub fn assert_same_relation<W: Semiring>(left: &Wmta<W>, right: &Wmta<W>) {
    let are_acyclic = left.trim().is_acyclic() && right.trim().is_acyclic();
    assert_same_relation_up_to(
        left,
        right,
        if are_acyclic { usize::MAX } else { LENGTH_WITH_CYCLES },
    );
}

/// [`assert_same_relation`] on the tuples of at most `length` symbols on each tape.
#[track_caller]
pub fn assert_same_relation_up_to<W: Semiring>(left: &Wmta<W>, right: &Wmta<W>, length: usize) {
    assert_eq!(left.tapes(), right.tapes(), "the numbers of tapes differ");
    let tables = left.alphabets().iter().chain(right.alphabets()).filter_map(|it| it.table());
    let known: BTreeSet<&str> =
        tables.flat_map(|table| table.iter()).map(|(_, name)| name).collect();
    let fresh =
        (1..).map(|number| format!("other{number}")).filter(|name| !known.contains(&**name));
    let fresh: Vec<String> = fresh.take(left.tapes()).collect();
    let universe: Vec<&str> = known.iter().copied().chain(fresh.iter().map(|it| &**it)).collect();
    let [left, right] =
        [left, right].map(|it| relation_up_to(&closed(it, &universe).trim(), length));
    let differing =
        left.keys().chain(right.keys()).filter(|it| !left.weight(it).approx_eq(right.weight(it)));
    if let Some(strings) =
        differing.min_by_key(|strings| strings.iter().map(Vec::len).sum::<usize>())
    {
        let (tuple, left, right) =
            (super::relation::spelt(strings), left.weight(strings), right.weight(strings));
        panic!(
            "the relations differ: {tuple} weighs {left:?} on the left and {right:?} on the right"
        );
    }
}
