use std::collections::{BTreeMap, BTreeSet};

use wmta_algorithms::search::{store, tuples};
use wmta_algorithms::sequential::{
    Determinized, Keep, determinize, disambiguate, minimize, push_labels_to_end,
    push_labels_to_start,
};
use wmta_core::semiring::{Commutative, Log, Natural, One, Semiring, Tropical};
use wmta_core::{Builder, Error, Limits, Result, Tuple, Wmta};
use wmta_testing::{
    OpenSketch, RandomWeight, Sketch, Strings, assert_same_relation, check_nontrivial, closed,
    relation, relation_up_to,
};

use super::{assert_true, is_deterministic_on, limits, outputs, transducer};
use crate::fixtures::{in_every_semiring, written};

/// The result, unless it was refused for a reason that holds.
fn unless_refused<W: Semiring>(
    result: Result<Wmta<W>>,
    machine: &Wmta<W>,
    inputs: &[usize],
) -> Option<Wmta<W>> {
    match result.as_ref().map_err(Error::root) {
        Ok(_) => {}
        Err(Error::NotFunctional(witness) | Error::NotSequential(witness)) => {
            assert_true(machine, inputs, witness)
        }
        Err(Error::UnboundedDelay(_)) => assert!(inputs.len() > 1 && !machine.is_acyclic()),
        Err(
            Error::Drifts(_)
            | Error::TooManyStates(_)
            | Error::TooMuchWork { .. }
            | Error::Overflow { .. },
        ) => {
            assert!(!machine.is_acyclic())
        }
        Err(error) => panic!("{error}"),
    }
    result.ok()
}

#[test]
fn determinizing_and_minimizing_keep_the_relation_or_show_why_they_cannot() {
    fn holds<W: RandomWeight + Commutative>(
        sketch: &Sketch<5, 12>,
        choice: u8,
        is_cyclic: bool,
    ) -> bool {
        let (machine, inputs) = transducer::<W>(sketch, choice, is_cyclic);
        let results = [
            determinize(&machine, &inputs, Keep::All, limits()),
            minimize(&machine, &inputs, Keep::All, limits()),
        ];
        let results = Vec::from_iter(
            results.into_iter().filter_map(|it| unless_refused(it, &machine, &inputs)),
        );
        for result in &results {
            assert_same_relation(result, &machine);
            assert!(is_deterministic_on(result, &inputs), "{result}");
            assert!(outputs(result, &inputs, 3).values().all(|outputs| outputs.len() == 1));
        }
        results.iter().any(|result| result.arc_count() > 0)
    }
    check_nontrivial(500, |(sketch, choice, is_cyclic): (Sketch<5, 12>, u8, bool)| {
        in_every_semiring!(holds(&sketch, choice, is_cyclic))
    });
}

#[test]
fn the_lazy_machine_is_the_same_relation_and_deterministic_too() {
    check_nontrivial(400, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Natural>(&sketch, choice, false);
        let lazy = Determinized::new(&machine, &inputs, Keep::All, limits()).unwrap();
        let Some(whole) = unless_refused(store(&lazy, limits()), &machine, &inputs) else {
            return false;
        };
        assert!(is_deterministic_on(&whole, &inputs));
        assert_eq!(relation(&lazy), relation(&machine));
        whole.arc_count() > 0
    });
}

#[test]
fn each_input_keeps_one_of_its_best_outputs() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<5, 12>, choice: u8) -> bool {
        let (machine, inputs) = transducer::<W>(sketch, choice % 4, false);
        let (all, kept) = (
            outputs(&machine, &inputs, 99),
            minimize(&machine, &inputs, Keep::Best, limits()).unwrap(),
        );
        assert!(is_deterministic_on(&kept, &inputs));
        let kept = outputs(&kept, &inputs, 99);
        assert!(kept.keys().eq(all.keys()));
        for (kept, all) in kept.values().zip(all.values()) {
            let [(output, weight)] = &kept[..] else { panic!("{kept:?}") };
            assert!(all.iter().any(|it| it.0 == *output && it.1.approx_eq(*weight)));
            assert!(
                all.iter().all(|it| it.1.approx_eq(*weight) || weight.rank(it.1).unwrap().is_le())
            );
        }
        all.values().any(|outputs| outputs.len() > 1)
    }
    check_nontrivial(300, |(sketch, choice): (Sketch<5, 12>, u8)| {
        in_every_semiring!(holds(&sketch, choice))
    });
}

#[test]
fn the_best_output_is_kept_on_cycles_too() {
    check_nontrivial(300, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Tropical>(&sketch, 1 + choice % 3, true);
        let Some(kept) =
            unless_refused(determinize(&machine, &inputs, Keep::Best, limits()), &machine, &inputs)
        else {
            return false;
        };
        assert!(is_deterministic_on(&kept, &inputs));
        for (input, all) in outputs(&machine, &inputs, 2) {
            assert!(
                all.iter()
                    .all(|it| super::weigh(&kept, &inputs, &input).value() <= it.1.value() + 1e-9)
            );
        }
        let all = relation_up_to(&machine, 2);
        assert!(
            relation_up_to(&kept, 2)
                .iter()
                .all(|(strings, weight)| all.weight(strings).approx_eq(*weight))
        );
        true
    });
}

#[test]
fn the_minimal_machine_has_a_state_for_each_distinct_future() {
    check_nontrivial(400, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Tropical>(&sketch, 1 + choice % 3, false);
        let minimal = minimize(&machine, &inputs, Keep::Best, limits()).unwrap();
        let mut futures = BTreeMap::<Vec<String>, Vec<(Vec<String>, Strings, Tropical)>>::new();
        for (input, output) in outputs(&minimal, &inputs, 99) {
            for at in 0..=input[0].len() {
                futures.entry(input[0][..at].into()).or_default().push((
                    input[0][at..].into(),
                    output[0].0.clone(),
                    output[0].1,
                ));
            }
        }
        let normalized = |future: &Vec<(Vec<String>, Strings, Tropical)>| {
            let (_, first, weight) = &future[0];
            let shared = |tape: usize| {
                (0..first[tape].len())
                    .take_while(|&at| {
                        future.iter().all(|it| it.1[tape].get(at) == Some(&first[tape][at]))
                    })
                    .count()
            };
            let rest = |output: &Strings| {
                Vec::from_iter(
                    output.iter().zip(0..).map(|(string, tape)| string[shared(tape)..].to_vec()),
                )
            };
            Vec::from_iter(future.iter().map(|it| {
                (it.0.clone(), rest(&it.1), ((it.2.value() - weight.value()) * 1e6).round() as i64)
            }))
        };
        let go_on = futures.values().filter(|future| future.iter().any(|it| !it.0.is_empty()));
        let reading = minimal
            .states()
            .filter(|&state| minimal.arcs(state).any(|arc| !arc.label(inputs[0]).is_epsilon()))
            .count();
        assert_eq!(reading, BTreeSet::from_iter(go_on.map(normalized)).len());
        reading > 1
    });
}

#[test]
fn pushing_labels_moves_only_outputs_and_leaves_none_that_could_come_earlier() {
    check_nontrivial(400, |(sketch, choice, is_cyclic): (Sketch<5, 12>, u8, bool)| {
        let (machine, inputs) = transducer::<Natural>(&sketch, choice, is_cyclic);
        let (early, late) = (
            push_labels_to_start(&machine, &inputs, limits()).unwrap(),
            push_labels_to_end(&machine, &inputs, limits()).unwrap(),
        );
        assert_same_relation(&early, &machine);
        assert_same_relation(&late, &machine);
        assert_eq!(
            early.project(&inputs).unwrap().to_string(),
            machine.trim().project(&inputs).unwrap().to_string()
        );
        let is_inner = |&state: &_| {
            early.final_weight(state).value() == 0
                && early.initial_states().iter().all(|it| it.0 != state)
        };
        for (state, tape) in early.states().filter(is_inner).flat_map(|it| {
            super::others(early.tapes(), &inputs).into_iter().map(move |tape| (it, tape))
        }) {
            let have_room = early
                .arc_list()
                .iter()
                .all(|arc| arc.target() != state || arc.label(tape).is_epsilon());
            let next = BTreeSet::from_iter(early.arcs(state).map(|arc| arc.label(tape)));
            assert!(
                !(have_room && next.len() == 1 && !next.first().unwrap().is_epsilon()),
                "{early}"
            );
        }
        early.arc_count() > 1
    });
}

#[test]
fn disambiguation_keeps_the_relation_on_one_path_for_each_input() {
    fn holds<W: RandomWeight + Commutative>(
        sketch: &Sketch<5, 12>,
        choice: u8,
        is_cyclic: bool,
    ) -> bool {
        let (machine, inputs) = transducer::<W>(sketch, choice, is_cyclic);
        let paths = |machine: &Wmta<W>| machine.map_weights(|_| Natural::one()).unwrap();
        if let Some(result) = unless_refused(disambiguate(&machine, &[], limits()), &machine, &[]) {
            assert_same_relation(&result, &machine);
            let (letters, _) = wmta_algorithms::optimize::encode(
                &paths(&result),
                wmta_algorithms::optimize::Encode::Labels,
            )
            .unwrap();
            assert!(relation_up_to(&letters, 3).values().all(|count| count.is_one()));
        }
        let Some(result) =
            unless_refused(disambiguate(&machine, &inputs, limits()), &machine, &inputs)
        else {
            return false;
        };
        assert_same_relation(&result, &machine);
        assert!(
            relation_up_to(&paths(&result), 3)
                .project(&inputs)
                .values()
                .all(|count| count.is_one())
        );
        result.arc_count() > 0
    }
    check_nontrivial(400, |(sketch, choice, is_cyclic): (Sketch<5, 12>, u8, bool)| {
        in_every_semiring!(holds(&sketch, choice, is_cyclic))
    });
}

#[test]
fn an_open_machine_keeps_its_relation_or_is_refused_for_a_reason() {
    check_nontrivial(1500, |(sketch, is_cyclic, choice): (OpenSketch<4>, bool, u8)| {
        let tapes = 2 + usize::from(choice.is_multiple_of(4));
        let machine =
            if is_cyclic { sketch.cyclic::<Tropical>(tapes) } else { sketch.acyclic(tapes) };
        let inputs =
            if choice.is_multiple_of(8) { vec![0, 1] } else { vec![usize::from(choice % 2)] };
        assert_same_relation(&push_labels_to_start(&machine, &inputs, limits()).unwrap(), &machine);
        let results = [
            determinize(&machine, &inputs, Keep::All, limits()),
            minimize(&machine, &inputs, Keep::All, limits()),
            disambiguate(&machine, &inputs, limits()),
        ];
        let universe = Vec::from_iter(BTreeSet::from_iter(
            machine.known_symbols().chain(["x", "y", "z", "a", "b", "c"]),
        ));
        for (result, is_deterministic) in results.into_iter().zip([true, true, false]) {
            if result.as_ref().is_err_and(|error| error.to_string().contains("unknown symbol")) {
                assert!(machine.is_open());
            } else if let Some(result) =
                unless_refused(result, &closed(&machine, &universe), &inputs)
            {
                assert_same_relation(&result, &machine);
                assert!(
                    !is_deterministic || is_deterministic_on(&closed(&result, &universe), &inputs)
                );
            }
        }
        machine.is_open()
    });
}

#[test]
fn an_unknown_symbol_is_copied_on_its_own_arc_or_not_at_all() {
    let rule = |text| wmta_grammar::expression::compile::<Tropical>(text, limits()).unwrap();
    let after = determinize(&rule("a -> x || b _"), &[0], Keep::All, limits()).unwrap();
    assert!(after.is_open() && is_deterministic_on(&after, &[0]));
    let before = determinize(&rule("a -> x || _ b"), &[0], Keep::All, limits()).unwrap_err();
    assert!(before.to_string().contains("unknown symbol"), "{before}");
}

#[test]
fn outputs_that_fit_on_the_arcs_need_no_chain_however_long_they_are() {
    let word = "ab".repeat(20_000);
    let pair = Wmta::from_tuple(&Tuple::from_chars([&word, &word], <Log>::one())).unwrap();
    let minimal = minimize(&pair, &[0], Keep::All, Limits::default()).unwrap();
    assert_eq!(minimal.arc_count(), word.len());
    assert_eq!(tuples(&minimal, Limits::default()).unwrap()[0].strings()[1].concat(), word);
}

#[test]
fn a_drift_in_a_large_machine_is_found_long_before_its_limits() {
    // Two closures of 400 words, of which only the end tells which was meant.
    let mut builder = Builder::new(2);
    let [x, y, end] = [(); 3].map(|()| builder.add_state());
    builder.set_final(end, <Tropical>::one());
    for (home, output) in [(x, "x"), (y, "y")] {
        builder.set_initial(home, Tropical::one());
        builder.add_arc(home, end, &[output, ""], Tropical::one());
        (100..500).for_each(|word| {
            builder.add_tuple(
                home,
                home,
                &Tuple::from_chars([&*format!("{word} "), output], Tropical::one()),
            )
        });
    }
    let machine = builder.build().unwrap();
    let Err(Error::NotSequential(witness)) =
        determinize(&machine, &[0], Keep::All, Limits::default().max_states(4000))
    else {
        panic!()
    };
    assert_true(&machine, &[0], &witness);
}

#[test]
fn a_drift_that_another_path_makes_up_for_is_no_error() {
    let machine = written::<Tropical>(1, "0 1 a;0 2 a;1 1 a;2 2 a 1;1 2 a 500;1 3 b;2 3 c;3");
    assert_same_relation(
        &determinize(&machine, &[0], Keep::All, Limits::default()).unwrap(),
        &machine,
    );
}

#[test]
fn an_output_at_the_end_has_room_for_the_other_tapes() {
    let machine = written::<Tropical>(3, "0 0 x <eps> b;0 0 x <eps> a;0 1 y x <eps>;1");
    assert_eq!(minimize(&machine, &[2], Keep::All, limits()).unwrap().state_count(), 2);
}

#[test]
fn comparing_ever_longer_outputs_counts_against_the_limits() {
    let machine =
        written::<Tropical>(4, "start 0;start 1;2 2 y a x y;2 1 <eps> a x <eps>;1 2 y a y x;1;2");
    let error = determinize(&machine, &[1], Keep::Best, Limits::default().max_arcs(200_000))
        .unwrap_err()
        .to_string();
    let states =
        error.split('(').next_back().and_then(|it| it.split(' ').next()?.parse::<usize>().ok());
    assert!(states.is_some_and(|states| states < 2000), "{error}");
}
