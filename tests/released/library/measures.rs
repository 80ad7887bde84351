//! Edit distances, kernels, and matrices of them.

use wmta::edit_distance::{Costs, Edit, EditDistance};
use wmta::kernel::{self, Kernel, normalized};
use wmta::matrix::Matrix;
use wmta::semiring::Real;
use wmta::{Alphabet, Label, Limits, SymbolTable, Tuple, Wmta};

use crate::relation::{machine, rounded, word};

#[test]
fn each_edit_has_its_cost() -> wmta::Result<()> {
    let edits = [("a", "a"), ("a", "e"), ("a", "o"), ("", "a"), ("a", "")];
    assert_eq!(edits.map(|(from, to)| Costs::new().of(from, to)), [0.0, 1.0, 1.0, 1.0, 1.0]);
    let costs = Costs::default().with("a", "e", 0.5)?.with_substitutions(2.0)?;
    let costs = costs.with_insertions(3.0)?.with_deletions(4.0)?;
    assert_eq!(edits.map(|(from, to)| costs.of(from, to)), [0.0, 0.5, 2.0, 3.0, 4.0]);
    assert!(Costs::new().is_symmetric() && !costs.is_symmetric() && costs != Costs::new());
    assert_eq!(EditDistance::new(costs).between(&word("bad"), &word("beds"))?, 3.5);
    Ok(())
}

#[test]
fn the_edit_distance_is_measured_and_aligned() -> wmta::Result<()> {
    let (form, from) = (word("form"), word("from"));
    assert_eq!(EditDistance::default().between(&form, &from)?, 2.0);
    assert_eq!(
        EditDistance::default().between(&machine(1, "0 1 a 0.25;0 1 b 2;1"), &word("b"))?,
        1.25
    );
    let swapping =
        EditDistance::new(Costs::new().with_transpositions(0.5)?).limits(Limits::default());
    let edits: Vec<Edit> = swapping.align(&form, &from)?.unwrap();
    let spelt =
        |Edit { from, to, cost, .. }: Edit| -> (Vec<String>, Vec<String>, f64) { (from, to, cost) };
    let steps = edits
        .into_iter()
        .map(spelt)
        .map(|(from, to, cost)| format!("{}:{}/{cost}", from.concat(), to.concat()));
    assert_eq!(steps.collect::<Vec<_>>(), ["f:f/0", "or:ro/0.5", "m:m/0"]);
    let never = EditDistance::new(Costs::new().with_deletions(f64::INFINITY)?);
    assert_eq!(
        (never.between(&form, &word("f"))?, never.align(&form, &word("f"))?),
        (f64::INFINITY, None)
    );
    Ok(())
}

#[test]
fn the_kernel_counts_the_n_grams_in_common() -> wmta::Result<()> {
    let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], Real::new(1.0)));
    let (x, y) = (word("abab")?, word("cab")?);
    let bigrams = Kernel::new([&x, &y], 2)?.limits(Limits::default());
    assert_eq!([bigrams.between(&x, &y)?, bigrams.between(&x, &x)?].map(rounded), [6.0, 13.0]);
    assert_eq!([normalized(3.0, [4.0, 9.0]), normalized(0.0, [0.0, 9.0])], [0.5, 0.0]);

    let alphabet = Alphabet::from(SymbolTable::from_iter(["a", "b"]));
    let middle: Wmta<Real> = kernel::transducer(&alphabet, &[1, 2].map(Label::new), 2)?;
    assert_eq!((middle.tapes(), middle.arc_count()), (2, 2 * (3 * 2 + 2) + 2));
    Ok(())
}

#[test]
fn a_matrix_is_handed_over_row_by_row() {
    let rows = |matrix: Matrix| {
        let mut rows = Vec::new();
        let cell = |row: usize, column: usize| match row {
            3 => Err("no such row"),
            _ => Ok((10 * row + column) as f64),
        };
        let take = |number: usize, row: &[f64]| {
            rows.push((number, row.to_vec()));
            Ok(())
        };
        matrix.for_each_row(cell, take).map(|()| rows)
    };
    assert_eq!(rows(Matrix::new(2, 2)), Ok(vec![(0, vec![0.0, 1.0]), (1, vec![10.0, 11.0])]));
    assert_eq!(rows(Matrix::symmetric(2)), Ok(vec![(0, vec![0.0, 1.0]), (1, vec![1.0, 11.0])]));
    assert_eq!(rows(Matrix::new(2, 1).shard(1, 2)), Ok(vec![(1, vec![10.0])]));
    assert_eq!(rows(Matrix::new(4, 1)), Err("no such row"));
    assert_eq!(Matrix::new(4, 1).shard(0, 2).rows(), 0..2);
}
