//! Sorting rows and building their prefix tree, against comparing them and adding them one by one.

use std::collections::BTreeMap;

use wmta_core::internal::{Budget, Cells, RowOrder};
use wmta_core::semiring::{Natural, One};
use wmta_core::{Alphabet, Builder, Label, Wmta};
use wmta_testing::Check;
use wmta_testing::quickcheck::{Arbitrary, Gen};

/// Rows that often tie for longer than one key of the sort, with labels of few bits or of many.
#[derive(Clone, Debug)]
struct Table {
    tapes: usize,
    largest: Label,
    rows: Vec<Vec<Vec<Label>>>,
}

impl Arbitrary for Table {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut pick = |choices: &[u32]| *random.choose(choices).unwrap();
        let (tapes, largest) = (pick(&[1, 2, 3, 7]), pick(&[2, 31, 32, 70_000, u32::MAX]));
        let (count, stem) = (pick(&[0, 1, 5, 60]), pick(&[0, 3, 24, 70]));
        let mut string = |_| {
            let mut ids = vec![largest; pick(&[0, stem, stem, stem]) as usize];
            ids.extend((0..pick(&[0, 0, 1, 2])).map(|_| pick(&[1, largest])));
            ids.into_iter().map(Label::new).collect()
        };
        let rows = (0..count).map(|_| (0..tapes).map(&mut string).collect()).collect();
        Self { tapes: tapes as usize, largest: Label::new(largest), rows }
    }
}

impl Table {
    fn cells(&self) -> Cells<'_> {
        Cells::new(self.rows.iter().flatten().map(|it| &it[..]).collect(), self.tapes, self.largest)
    }
}

fn arcs(row: &[Vec<Label>]) -> Vec<Vec<Label>> {
    let arc = |at| row.iter().map(|it| it.get(at).copied().unwrap_or(Label::EPSILON)).collect();
    (0..row.iter().map(Vec::len).max().unwrap()).map(arc).collect()
}

#[test]
fn rows_are_sorted_as_by_comparing_them_whole() {
    fn property(table: Table) {
        for order in [RowOrder::TapeByTape, RowOrder::ArcByArc] {
            let mut equal: BTreeMap<_, Vec<u32>> = BTreeMap::new();
            for (row, number) in table.rows.iter().zip(0..) {
                let key = if order == RowOrder::ArcByArc { arcs(row) } else { row.clone() };
                equal.entry(key).or_default().push(number);
            }
            let sorted = table.cells().sort(order).unwrap();
            assert_eq!(sorted.rows, Vec::from_iter(equal.values().map(|rows| rows[0])));
            let repeats = equal.values().flat_map(|rows| rows[1..].iter().map(|&it| (it, rows[0])));
            assert_eq!(sorted.repeats, Vec::from_iter(repeats));
        }
    }
    Check::new(300).run(property);
}

#[test]
fn the_prefix_tree_is_the_one_that_adding_rows_in_order_gives() {
    fn property(table: Table) {
        let alphabets = vec![Alphabet::ids(); table.tapes];
        let weights = Vec::from_iter((1..=table.rows.len() as u64).map(Natural::new));
        let mut builder = Builder::with_alphabets(alphabets.clone());
        let (root, mut children, mut sums) =
            (builder.add_state(), BTreeMap::new(), BTreeMap::new());
        builder.set_initial(root, Natural::one());
        for (row, &weight) in table.rows.iter().zip(&weights) {
            let end = arcs(row).into_iter().fold(root, |state, labels| {
                *children.entry((state, labels.clone())).or_insert_with(|| {
                    let child = builder.add_state();
                    builder.add_labelled_arc(state, child, &labels, Natural::one());
                    child
                })
            });
            let sum = sums.entry(end).and_modify(|sum| *sum = *sum + weight).or_insert(weight);
            builder.set_final(end, *sum);
        }
        let expected: Wmta<Natural> = builder.build().unwrap();
        let tree = |budget| table.cells().prefix_tree(weights.clone(), alphabets.clone(), budget);
        let exact = Budget { states: expected.state_count(), arcs: expected.arc_count() };
        assert_eq!(tree(exact).unwrap().finish().unwrap().to_string(), expected.to_string());
        assert!(tree(Budget { states: exact.states - 1, ..exact }).is_err());
    }
    Check::new(300).run(property);
}
