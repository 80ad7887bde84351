use wmta_algorithms::compose::Composer;
use wmta_algorithms::optimize::minimize;
use wmta_algorithms::search::{best, best_paths};
use wmta_core::semiring::{Commutative, Log, Natural, Real, Tropical};
use wmta_core::{Automaton, Error, Limits, Tuple};
use wmta_datasets::words;
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{counting, in_every_semiring, where_cycles_converge, written};
use crate::search::ranked;

/// Checks the best tuples against all that have at most `length` symbols a tape.
fn finds_the_best<W: RandomWeight + Commutative>(
    machine: &dyn Automaton<Weight = W>,
    known: &Relation<W>,
    length: usize,
) -> bool {
    for count in [1, 4] {
        let found = best(machine, count, Limits::default()).unwrap();
        let (listed, short) = (ranked(&found), ranked(&found).up_to(length));
        assert_eq!(
            short,
            known.map(|strings| short.contains_key(strings).then(|| strings.clone()))
        );
        for (_, &passed_over) in known.iter().filter(|(strings, _)| !listed.contains_key(*strings))
        {
            let last = found[count - 1].weight();
            assert!(last.approx_eq(passed_over) || last.rank(passed_over).unwrap().is_le());
        }
    }
    known.len() > 1
}

#[test]
fn the_best_tuples_of_acyclic_machines_are_distinct_and_beaten_by_none() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<6, 14>) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes);
        assert_eq!(
            ranked(&best(&machine, usize::MAX, Limits::default()).unwrap()),
            relation(&machine)
        );
        finds_the_best(&machine, &relation(&machine), usize::MAX)
    }
    check_nontrivial(150, |sketch: Sketch<6, 14>| in_every_semiring!(holds(&sketch)));
}

#[test]
fn so_are_those_of_machines_with_any_cycles() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        let machine = sketch.with_any_cycles::<W>(sketch.tapes.min(3));
        finds_the_best(&machine, &relation_up_to(&machine, 2), 2)
    }
    check_nontrivial(100, |sketch: Sketch| where_cycles_converge!(holds(&sketch)));
}

#[test]
fn a_lazy_search_is_right_with_and_without_negative_costs() {
    check_nontrivial(300, |(sketches, negative): ([Sketch<5, 10>; 2], bool)| {
        let [a, b] = sketches.map(|sketch| {
            sketch.build(
                2,
                |_| false,
                |number| Tropical::new(f64::from(number) - if negative { 2.0 } else { 0.0 }),
            )
        });
        finds_the_best(
            &Composer::new().lazy(&[&a, &b]).unwrap(),
            &relation(&a).compose(&relation(&b)),
            usize::MAX,
        )
    });
}

#[test]
fn the_best_paths_are_all_paths_in_order() {
    check_nontrivial(200, |sketch: Sketch<5, 10>| {
        let (machine, counts) =
            (sketch.acyclic::<Real>(2), sketch.build(2, |_| false, |_| Natural::new(1)));
        let paths = best_paths(&machine, usize::MAX, Limits::default()).unwrap();
        assert_eq!(paths.len() as u64, relation(&counts).total().value());
        assert_eq!(
            paths
                .iter()
                .map(|path| (path.strings().to_vec(), path.weight()))
                .collect::<Relation<_>>(),
            relation(&machine)
        );
        let few = best_paths(&machine, 3, Limits::default()).unwrap();
        assert!(
            few.len() == paths.len().min(3)
                && few
                    .iter()
                    .zip(&paths)
                    .all(|(a, b)| (a.weight().value() - b.weight().value()).abs() < 1e-12)
        );
        paths.len() > 1
    });
}

#[test]
fn ties_and_divergent_totals_do_not_hold_the_exact_search_up() {
    let limits = Limits::default().max_states(5000);
    let arcs: String = (0..60)
        .map(|state| format!("{state} {0} a a 0.3;{state} {0} b b 0.3;", state + 1))
        .collect();
    assert_eq!(best(&written::<Log>(2, &format!("{arcs}60")), 3, limits).unwrap().len(), 3);

    let shown =
        |tuples: Vec<Tuple<Natural>>| tuples.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(
        shown(best(&counting(1, "0 0 a;0 1 b;1"), 3, limits).unwrap()),
        ["⟨b⟩ 1", "⟨ab⟩ 1", "⟨aab⟩ 1"]
    );
    assert!(matches!(best(&counting(1, "0 0 a 2;0"), 1, limits), Err(Error::Diverges(_))));
}

#[test]
fn correcting_a_word_builds_a_small_part_of_the_product() {
    let dictionary =
        minimize(&words::word_list(5000, 1, |_| Tropical::new(0.0)).unwrap(), Limits::default())
            .unwrap();
    let (word, edits) = (words::misspelt_word(1).unwrap(), words::letter_edits().unwrap());
    let lazy = Composer::new().lazy(&[&word, &edits, &dictionary]).unwrap();
    assert!(best(&lazy, 1, Limits::default()).unwrap()[0].weight().value() <= 2.0);
    assert!(
        5 * lazy.work().arcs
            < Composer::new().compose_counting(&[&word, &edits, &dictionary]).unwrap().1.arcs
    );
}

#[test]
fn asking_a_stored_machine_for_more_only_adds_to_the_list() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        let machine = sketch.build(2, |_| true, |_| W::fading(0));
        let [few, more] = [2, 6].map(|count| best(&machine, count, Limits::default()).unwrap());
        assert_eq!(few, more[..few.len()]);
        more.len() > few.len()
    }
    check_nontrivial(150, |sketch: Sketch| {
        holds::<Tropical>(&sketch) & holds::<wmta_core::semiring::Boolean>(&sketch)
    });
}
