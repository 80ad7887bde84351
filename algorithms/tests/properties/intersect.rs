use wmta_algorithms::auto_intersect::{Bounds, Verdict};
use wmta_algorithms::compose::compose;
use wmta_algorithms::intersect::{auto, cross_eps, intersect, intersect1, intersect2};
use wmta_algorithms::project::project_away;
use wmta_algorithms::search::total;
use wmta_core::semiring::{Commutative, Natural};
use wmta_core::{Limits, Wmta};
use wmta_datasets::{report, synthetic};
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::in_every_semiring;

const LENGTH: usize = 3;

/// For machines of three tapes, with tapes that are joined twice among them.
const PAIRS: [&[(usize, usize)]; 5] =
    [&[(1, 0)], &[(0, 0), (1, 1)], &[(2, 0), (0, 1)], &[(0, 2), (1, 2)], &[(0, 0), (0, 1), (2, 2)]];

fn by_definition<W: RandomWeight>(
    a: &Relation<W>,
    b: &Relation<W>,
    pairs: &[(usize, usize)],
) -> Relation<W> {
    a.combine(b, |left, right| {
        let unjoined = (0..right.len())
            .filter(|&tape| pairs.iter().all(|&(_, k)| k != tape))
            .map(|tape| &right[tape]);
        pairs
            .iter()
            .all(|&(j, k)| left[j] == right[k])
            .then(|| left.iter().chain(unjoined).cloned().collect())
    })
}

fn by_each_method<W: Commutative>(
    a: &Wmta<W>,
    b: &Wmta<W>,
    pairs: &[(usize, usize)],
    bounds: Bounds,
) -> [Verdict<W>; 3] {
    [intersect1, intersect2, auto].map(|method| method(a, b, pairs, bounds).unwrap())
}

#[test]
fn on_acyclic_machines_all_methods_are_exact_and_equal() {
    fn holds<W: RandomWeight + Commutative>(
        sketches: &[Sketch<5, 10>; 2],
        pairs: &[(usize, usize)],
    ) -> bool {
        let [a, b] = sketches.each_ref().map(|sketch| sketch.acyclic::<W>(3));
        let expected = by_definition(&relation(&a), &relation(&b), pairs);
        for verdict in by_each_method(&a, &b, pairs, Bounds::default()) {
            assert_eq!(relation(&verdict.exact().unwrap()), expected);
        }
        !expected.is_empty()
    }
    check_nontrivial(200, |(sketches, choice): ([Sketch<5, 10>; 2], u8)| {
        in_every_semiring!(holds(&sketches, PAIRS[choice as usize % PAIRS.len()]))
    });
}

#[test]
fn on_cyclic_machines_an_exact_verdict_is_right_and_auto_is_never_less_exact() {
    check_nontrivial(300, |(sketches, choice): ([Sketch<3, 5>; 2], u8)| {
        let [a, b] = sketches.each_ref().map(|sketch| sketch.cyclic::<Natural>(3));
        let pairs = PAIRS[choice as usize % PAIRS.len()];
        let expected =
            by_definition(&relation_up_to(&a, LENGTH), &relation_up_to(&b, LENGTH), pairs);
        let verdicts =
            by_each_method(&a, &b, pairs, Bounds::default().max_delay(sketches[0].tapes % 3));
        assert!(
            verdicts[2].is_exact() >= verdicts[1].is_exact()
                && (verdicts[1].is_exact() || pairs.len() > 1)
        );
        for verdict in verdicts {
            let found = relation_up_to(&verdict.clone().allow_partial(), LENGTH);
            assert!(!verdict.is_exact() || found == expected);
            assert!(
                found.iter().all(|(strings, weight)| weight.value() <= expected[strings].value())
            );
        }
        !expected.is_empty()
    });
}

#[test]
fn auto_is_exact_if_either_operand_is_acyclic() {
    check_nontrivial(300, |(sketches, choice): ([Sketch; 2], u8)| {
        let (finite, infinite) = (sketches[0].acyclic::<Natural>(3), sketches[1].cyclic(3));
        let pairs = PAIRS[choice as usize % PAIRS.len()];
        let agrees = |a, b| {
            let expected =
                by_definition(&relation_up_to(a, LENGTH), &relation_up_to(b, LENGTH), pairs);
            let found = auto(a, b, pairs, Bounds::default().max_delay(0)).unwrap().exact().unwrap();
            assert_eq!(relation_up_to(&found, LENGTH), expected);
            !expected.is_empty()
        };
        agrees(&finite, &infinite) | agrees(&infinite, &finite)
    });
}

#[test]
fn cross_eps_keeps_every_tape_and_composition_is_intersection_then_projection() {
    check_nontrivial(200, |sketches: [Sketch; 2]| {
        let [a, b] = sketches.each_ref().map(|sketch| sketch.cyclic::<Natural>(2));
        let joined = relation_up_to(&a, 2)
            .pair(&relation_up_to(&b, 2))
            .map(|strings| (strings[1] == strings[2]).then(|| strings.clone()));
        assert_eq!(
            relation_up_to(&cross_eps(&a, &b, (1, 0), Limits::default()).unwrap(), 2),
            joined
        );

        let [a, b] = sketches.each_ref().map(|sketch| sketch.acyclic::<Natural>(3));
        let projected =
            project_away(&intersect(&a, &b, &[(2, 0)]).unwrap().exact().unwrap(), &[2]).unwrap();
        assert_eq!(relation(&projected), relation(&compose(&[&a, &b]).unwrap()));
        !joined.is_empty()
    });
}

#[test]
fn section_5_s_synchronized_forms_are_the_same_relations() {
    let [given, synchronized] =
        [report::section_5::<Natural>(), report::section_5_synchronized()].map(Result::unwrap);
    for (given, synchronized) in given.iter().zip(&synchronized) {
        assert_eq!(relation_up_to(given, 13), relation_up_to(synchronized, 13));
        let flat = report::flatten(given).unwrap();
        assert!(
            compose(&[&flat, &flat]).unwrap().state_count() > 0,
            "flattening alone loses nothing"
        );
    }
}

#[test]
fn auto_does_not_pair_every_chain_with_every_other() {
    for first_words in [1, 6000] {
        let [a, b] = synthetic::pair_lexicons(3000, first_words, false, 1).unwrap();
        let verdict = intersect(&a, &b, &[(0, 0), (1, 1)]).unwrap();
        assert!(verdict.states_built() < a.state_count() as u64);
        let [in_a, in_b] = [&a, &b].map(relation);
        let shared = in_a
            .into_iter()
            .filter_map(|(strings, weight)| Some((*in_b.get(&strings)? * weight).value()));
        assert_eq!(total(&verdict.exact().unwrap()).unwrap().value(), shared.sum::<f64>());
    }
}

#[test]
fn an_edit_transducer_does_not_guess_at_a_lexicon() {
    let [lexicon, _] = synthetic::pair_lexicons(50, 100, false, 1).unwrap();
    let edits = wmta_datasets::words::letter_edits()
        .unwrap()
        .map_weights(|_| wmta_core::semiring::Real::new(1.0))
        .unwrap();
    for (a, b) in [(&lexicon, &edits), (&edits, &lexicon)] {
        let verdict = auto(
            a,
            b,
            &[(0, 0), (1, 1)],
            Bounds::default().limits(Limits::default().max_states(10_000)),
        )
        .unwrap();
        assert_eq!(relation(&verdict.exact().unwrap()).len(), 50);
    }
}
