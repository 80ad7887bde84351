//! Edit distance and kernels against plain dynamic programming and counting; and matrices.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wmta_algorithms::edit_distance::{Costs, EditDistance};
use wmta_algorithms::kernel::{Kernel, normalized};
use wmta_algorithms::matrix::Matrix;
use wmta_core::semiring::{Real, Semiring, Tropical};
use wmta_core::{Tuple, Wmta};
use wmta_testing::{Sketch, check_nontrivial, relation};

fn string(numbers: &[u8]) -> Vec<String> {
    numbers.iter().map(|number| ["a", "b", "c"][usize::from(number % 3)].into()).collect()
}

fn acceptor<W: Semiring>(string: &[String]) -> Wmta<W> {
    Wmta::from_tuple(&Tuple::new([string], W::one())).unwrap()
}

/// Uniform costs, or uneven ones that forbid an edit; and the cost of a transposition.
fn costs(choice: u8) -> (Costs, f64) {
    let swap = [f64::INFINITY, 1.0, 0.25][usize::from(choice % 3)];
    let uniform = Costs::new().with_transpositions(swap).unwrap();
    let listed = [
        ("a", "b", 0.5),
        ("", "c", 2.25),
        ("b", "", 0.125),
        ("c", "a", f64::INFINITY),
        ("c", "c", 0.5),
    ];
    let uneven = listed
        .into_iter()
        .try_fold(uniform.clone(), |costs, (from, to, cost)| costs.with(from, to, cost));
    (if choice % 6 < 3 { uniform } else { uneven.unwrap().with_deletions(1.5).unwrap() }, swap)
}

fn by_table(x: &[String], y: &[String], (costs, swap): &(Costs, f64)) -> f64 {
    let mut table = vec![vec![0.0; y.len() + 1]; x.len() + 1];
    for (i, j) in (0..=x.len()).flat_map(|i| (0..=y.len()).map(move |j| (i, j))).skip(1) {
        let ways = [
            (i > 0).then(|| table[i - 1][j] + costs.of(&x[i - 1], "")),
            (j > 0).then(|| table[i][j - 1] + costs.of("", &y[j - 1])),
            (i > 0 && j > 0).then(|| table[i - 1][j - 1] + costs.of(&x[i - 1], &y[j - 1])),
            (i > 1
                && j > 1
                && x[i - 1] == y[j - 2]
                && x[i - 2] == y[j - 1]
                && x[i - 1] != x[i - 2])
                .then(|| table[i - 2][j - 2] + swap),
        ];
        table[i][j] = ways.into_iter().flatten().fold(f64::INFINITY, f64::min);
    }
    table[x.len()][y.len()]
}

fn by_counting(x: &[String], y: &[String], order: usize) -> f64 {
    (1..=order)
        .flat_map(|n| {
            x.windows(n).map(move |gram| y.windows(n).filter(|&other| other == gram).count())
        })
        .sum::<usize>() as f64
}

#[test]
fn the_distance_between_strings_is_the_table_s_and_the_alignment_adds_up_to_it() {
    check_nontrivial(500, |(x, y, choice): (Vec<u8>, Vec<u8>, u8)| {
        let (x, y, costs) = (string(&x), string(&y), costs(choice));
        let (distance, expected) = (EditDistance::new(costs.0.clone()), by_table(&x, &y, &costs));
        assert_eq!(distance.between(&acceptor(&x), &acceptor(&y)).unwrap(), expected);
        let edits = distance.align(&acceptor(&x), &acceptor(&y)).unwrap().unwrap();
        assert!(
            edits.iter().flat_map(|edit| &edit.from).eq(&x)
                && edits.iter().flat_map(|edit| &edit.to).eq(&y)
        );
        assert_eq!(edits.iter().map(|edit| edit.cost).sum::<f64>(), expected);
        assert_eq!(costs.0.is_symmetric(), choice % 6 < 3);
        expected > 0.0
    });
}

#[test]
fn so_is_the_distance_between_long_strings_and_between_a_long_and_a_short_one() {
    check_nontrivial(100, |(x, y, times, choice): (Vec<u8>, Vec<u8>, [u8; 2], u8)| {
        let long = |numbers: &[u8], times: u8| {
            let round = |round: u8| numbers.iter().map(move |number| number >> (round % 7));
            string(&Vec::from_iter((0..8 + times % 40).flat_map(round)))
        };
        let (x, y, costs) = (long(&x, times[0]), long(&y, times[1]), costs(choice));
        let distance = EditDistance::new(costs.0.clone()).between(&acceptor(&x), &acceptor(&y));
        assert_eq!(distance.unwrap(), by_table(&x, &y, &costs));
        x.len().max(y.len()) > 64
    });
}

#[test]
fn the_distance_between_lattices_is_the_least_over_their_strings() {
    check_nontrivial(200, |(sketches, choice): ([Sketch<6, 10, 3>; 2], u8)| {
        let ([x, y], costs) = (sketches.map(|sketch| sketch.acyclic::<Tropical>(1)), costs(choice));
        let (in_x, in_y) = (relation(&x), relation(&y));
        let pairs = in_x.iter().flat_map(|x| in_y.iter().map(move |y| (x, y)));
        let expected = pairs
            .map(|((x, &a), (y, &b))| (a * b).value() + by_table(&x[0], &y[0], &costs))
            .fold(f64::INFINITY, f64::min);
        assert!(
            Tropical::new(EditDistance::new(costs.0).between(&x, &y).unwrap())
                .approx_eq(Tropical::new(expected))
        );
        expected.is_finite()
    });
}

#[test]
fn the_kernel_counts_pairs_of_equal_n_grams_and_weighs_them_in_lattices() {
    check_nontrivial(
        300,
        |(x, y, sketches, order): (Vec<u8>, Vec<u8>, [Sketch<6, 10, 3>; 2], u8)| {
            let (x, y, order) = (string(&x), string(&y), 1 + usize::from(order % 4));
            let ([plain_x, plain_y], [lattice_x, lattice_y]) = (
                [&x, &y].map(|string| acceptor(string)),
                sketches.map(|sketch| sketch.acyclic::<Real>(1)),
            );
            let kernel = Kernel::new([&plain_x, &plain_y, &lattice_x, &lattice_y], order).unwrap();
            assert_eq!(kernel.between(&plain_x, &plain_y).unwrap(), by_counting(&x, &y, order));

            let (in_x, in_y) = (relation(&lattice_x), relation(&lattice_y));
            let pairs = in_x.iter().flat_map(|x| in_y.iter().map(move |y| (x, y)));
            let expected: f64 = pairs
                .map(|((x, &a), (y, &b))| (a * b).value() * by_counting(&x[0], &y[0], order))
                .sum();
            // The kernel has counted the n-grams of its own items, and composes any others.
            let [same_x, same_y] =
                [&lattice_x, &lattice_y].map(|it| it.map_weights(|it| it).unwrap());
            for (x, y) in [(&lattice_x, &lattice_y), (&same_x, &same_y)] {
                assert!(Real::new(kernel.between(x, y).unwrap()).approx_eq(Real::new(expected)));
            }
            expected > 0.0
        },
    );
}

#[test]
fn what_would_give_a_wrong_number_is_refused() {
    let [known, other] = [&[0, 1], &[0, 2]].map(|numbers| acceptor::<Real>(&string(numbers)));
    assert!(
        Kernel::new([&known], 2)
            .unwrap()
            .between(&known, &other)
            .unwrap_err()
            .to_string()
            .contains("`c`")
    );
    assert!(Kernel::new([&known], 0).is_err() && Kernel::new([&known], usize::MAX).is_err());
    assert!(
        Costs::new().with("a", "b", -1.0).is_err()
            && Costs::new().with_insertions(f64::NAN).is_err()
    );
    assert_eq!(
        [
            normalized(0.0, [0.0, 3.0]),
            normalized(3.0, [3.0, 3.0]),
            normalized(2f64.powi(900), [2f64.powi(900), 2f64.powi(902)])
        ],
        [0.0, 1.0, 0.5]
    );
}

#[test]
fn shards_are_the_whole_matrix_and_a_symmetric_one_computes_each_pair_once() {
    let calls = AtomicUsize::new(0);
    let rows = |matrix: Matrix| {
        let mut rows = Vec::new();
        let cell = |row: usize, column: usize| {
            calls.fetch_add(1, Relaxed);
            Ok::<_, ()>((1000 * row + column) as f64)
        };
        matrix
            .for_each_row(cell, |row, values| {
                rows.push((row, values.to_vec()));
                Ok(())
            })
            .unwrap();
        rows
    };
    let whole = rows(Matrix::symmetric(150));
    assert_eq!(
        (calls.load(Relaxed), whole[7].1[3], whole[3].1[7]),
        (150 * 151 / 2, 3007.0, 3007.0)
    );
    for matrix in [Matrix::symmetric(150), Matrix::new(5, 3), Matrix::new(4, 0)] {
        for parts in [2, 7] {
            assert_eq!(
                (0..parts)
                    .flat_map(|part| rows(matrix.clone().shard(part, parts)))
                    .collect::<Vec<_>>(),
                rows(matrix.clone())
            );
        }
    }
    assert_eq!(
        Matrix::new(90, 90).for_each_row(
            |row, column| if row > 4 && column > 1 { Err((row, column)) } else { Ok(0.0) },
            |_, _| Ok(())
        ),
        Err((5, 2))
    );
}
