//! Lists that are long enough to be joined and looked up by hashing, against the definition.

use wmta_algorithms::join::join;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::Natural;
use wmta_core::{Tuple, Wmta};
use wmta_testing::quickcheck::{Arbitrary, Gen};
use wmta_testing::{Relation, TupleSketch, check_nontrivial, relation};

/// Short rows of few letters, so that many share a string or are equal.
#[derive(Clone, Debug)]
struct List(Vec<TupleSketch<4, 3>>);

impl Arbitrary for List {
    fn arbitrary(random: &mut Gen) -> Self {
        Self((0..200).map(|_| TupleSketch::arbitrary(random)).collect())
    }
}

impl List {
    fn machine(&self, tapes: usize) -> Wmta<Natural> {
        Wmta::from_tuples(tapes, self.0.iter().map(|row| row.tuple(tapes))).unwrap()
    }
}

#[test]
fn two_long_lists_on_one_name_agree_with_the_definition() {
    check_nontrivial(20, |(left, right): (List, List)| {
        let (left, right) = (left.machine(2), right.machine(2));
        let expected = relation(&left).compose(&relation(&right));
        let joined = join("x y, y z -> x z", &[&left, &right]).unwrap().exact().unwrap();
        assert_eq!(relation(&joined), expected);
        left.arc_count() > 256 && !expected.is_empty()
    });
}

#[test]
fn a_long_list_gives_each_input_its_own_rows_best_first() {
    check_nontrivial(20, |(list, tape): (List, u8)| {
        let (machine, tape) = (list.machine(3), usize::from(tape % 3));
        let (rows, outputs) = (relation(&machine), [(tape + 2) % 3, (tape + 1) % 3]);
        let transducer = Transducer::new(&machine, &[tape], &outputs).unwrap();
        for text in ["", "a", "ab", "cab", "abca", "aaaaa", "x"] {
            let own = rows.map(|row| (row[tape].concat() == text).then(|| row.clone()));
            let found = transducer.best(&[text], 1000).unwrap();
            assert!(found.is_sorted_by_key(|tuple| std::cmp::Reverse(tuple.weight().value())));
            let entries = found.iter().map(|tuple| (tuple.strings().to_vec(), tuple.weight()));
            assert_eq!(entries.collect::<Relation<_>>(), own.project(&outputs));
            assert_eq!(found.len(), own.len());
        }
        machine.arc_count() > 256
    });
}

#[test]
fn two_dictionaries_cost_work_in_proportion_to_their_rows() {
    const ROWS: u64 = 2000;
    let dictionary = |[from, to]: [u64; 2]| {
        let row = |at: u64| [from, to].map(|factor| format!("{:05}", at * factor % 99_991));
        let rows = (0..ROWS).map(|at| Tuple::from_chars(row(at), Natural::new(1)));
        Wmta::from_tuples(2, rows).unwrap()
    };
    let verdict = join("x y, y z", &[&dictionary([7919, 4099]), &dictionary([4099, 613])]).unwrap();
    assert!(verdict.states_built() <= 5 * ROWS, "{}", verdict.states_built());
    assert_eq!(relation(&verdict.exact().unwrap()).len() as u64, ROWS);
}
