use wmta_algorithms::decide::{Decision, Property, ambiguous_inputs, test};
use wmta_algorithms::sequential::{Keep, determinize};
use wmta_core::semiring::{Commutative, Log, Natural, One, Semiring, Tropical};
use wmta_core::{Limits, Tuple, Violation, Witness, Wmta};
use wmta_testing::{
    OpenSketch, RandomWeight, Sketch, Strings, check, check_nontrivial, closed, relation_up_to,
};

use super::{assert_true, is_deterministic_on, limits, name, outputs, transducer};
use crate::fixtures::written;

/// The witness, which is true, or `None` if the property holds; unless that is undecided.
fn decided<W: Commutative>(
    machine: &Wmta<W>,
    property: Property,
    inputs: &[usize],
) -> Option<Option<Witness>> {
    match test(machine, property, inputs, Limits::default().max_states(20_000)).unwrap() {
        Decision::Holds => Some(None),
        Decision::Fails(witness) => {
            assert_true(machine, inputs, &witness);
            Some(Some(*witness))
        }
        Decision::Undecided(reason) => {
            assert!(
                !machine.is_acyclic()
                    && (inputs.len() > 1
                        || matches!(property, Property::Sequential | Property::Twins)),
                "{reason}"
            );
            None
        }
    }
}

fn length(strings: &Strings) -> usize {
    strings.iter().map(Vec::len).max().unwrap_or(0)
}

#[test]
fn no_input_with_two_outputs_or_two_paths_is_shorter_than_the_witness() {
    check_nontrivial(800, |(sketch, choice, is_cyclic): (Sketch<5, 12>, u8, bool)| {
        let (machine, inputs) =
            transducer::<Tropical>(&sketch, choice % 8 + choice / 200 * 8, is_cyclic);
        let all = outputs(
            &machine.map_weights(|_| Natural::one()).unwrap(),
            &inputs,
            if is_cyclic { 3 } else { 99 },
        );
        let mut has_witness = false;
        for property in [Property::Functional, Property::Unambiguous] {
            let is_bad = |own: &Vec<(Strings, Natural)>| {
                own.len() > 1 || (property == Property::Unambiguous && !own[0].1.is_one())
            };
            let shortest = all.iter().filter(|it| is_bad(it.1)).map(|it| length(it.0)).min();
            match decided(&machine, property, &inputs) {
                Some(None) => assert_eq!(shortest, None),
                Some(Some(_)) if is_cyclic && inputs.len() > 1 => {}
                Some(Some(witness)) => {
                    has_witness = true;
                    assert!(shortest.is_none_or(|it| length(&witness.input) <= it), "{witness}");
                }
                None => {}
            }
        }
        has_witness
    });
}

#[test]
fn the_ambiguous_inputs_are_those_with_several_paths() {
    check_nontrivial(300, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Natural>(&sketch, choice % 8, false);
        let counts =
            relation_up_to(&machine.map_weights(|_| Natural::one()).unwrap(), 99).project(&inputs);
        let found = relation_up_to(&ambiguous_inputs(&machine, &inputs, limits()).unwrap(), 99);
        assert!(found.keys().eq(counts.iter().filter(|it| !it.1.is_one()).map(|it| it.0)));
        !found.is_empty()
    });
}

#[test]
fn determinism_is_as_defined() {
    check_nontrivial(600, |(sketch, choice): (Sketch<5, 12>, u8)| {
        let (machine, inputs) = transducer::<Tropical>(&sketch, choice, true);
        let made = determinize(&machine, &inputs, Keep::Best, limits()).ok();
        assert!(made.iter().all(|it| decided(it, Property::Deterministic, &inputs) == Some(None)));
        let holds = decided(&machine, Property::Deterministic, &inputs) == Some(None);
        assert_eq!(holds, is_deterministic_on(&machine.trim(), &inputs));
        !holds
    });
}

/// The length of the shortest input and cycle, up to four letters, that break the twins property of a machine whose
/// arcs all read on `input`.
fn shortest_drift<W: Semiring>(machine: &Wmta<W>, input: usize) -> Option<usize> {
    let written = |arcs: &[usize], tape: usize| {
        String::from_iter(arcs.iter().map(|&arc| name(machine, machine.arc_list().get(arc), tape)))
    };
    let delay = |paths: [&[usize]; 2], tape: usize| {
        let [left, right] = paths.map(|arcs| written(arcs, tape));
        let shared = left.bytes().zip(right.bytes()).take_while(|(a, b)| a == b).count();
        [left[shared..].to_owned(), right[shared..].to_owned()]
    };
    let weight = |arcs: &[usize]| {
        arcs.iter().fold(W::one(), |all, &arc| all * machine.arc_list().weights()[arc])
    };
    let mut paths =
        Vec::from_iter(machine.initial_states().iter().map(|start| (vec![start.0], Vec::new())));
    (1..=4).find(|&length| {
        paths = Vec::from_iter(paths.iter().flat_map(|(states, arcs): &(Vec<_>, Vec<usize>)| {
            machine.arcs(states[length - 1]).map(move |arc| {
                (
                    [states.clone(), vec![arc.target()]].concat(),
                    [arcs.clone(), vec![arc.position()]].concat(),
                )
            })
        }));
        let pairs = paths.iter().flat_map(|a| paths.iter().map(move |b| [a, b]));
        pairs.filter(|[a, b]| written(&a.1, input) == written(&b.1, input)).any(|[a, b]| {
            (0..length).filter(|&at| a.0[at] == a.0[length] && b.0[at] == b.0[length]).any(|at| {
                !weight(&a.1[at..]).approx_eq(weight(&b.1[at..]))
                    || (0..machine.tapes()).any(|tape| {
                        delay([&a.1[..at], &b.1[..at]], tape) != delay([&a.1, &b.1], tape)
                    })
            })
        })
    })
}

#[test]
fn an_unambiguous_machine_is_sequential_just_if_it_has_twins_and_can_be_determinized() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<5, 12>, choice: u8) -> bool {
        let (machine, inputs) = transducer::<W>(sketch, 9 + choice % 3, true);
        let drift = decided(&machine, Property::Twins, &inputs)
            .unwrap()
            .map(|it| length(&it.input) + length(&it.repeated_input));
        assert_eq!(drift.filter(|&length| length <= 4), shortest_drift(&machine.trim(), inputs[0]));
        assert_eq!(
            decided(&machine, Property::Sequential, &inputs).unwrap().is_none(),
            drift.is_none()
        );
        assert_eq!(determinize(&machine, &inputs, Keep::All, limits()).is_ok(), drift.is_none());
        drift.is_some()
    }
    let drifting = std::cell::Cell::new(0);
    check(600, |(sketch, choice): (Sketch<5, 12>, u8)| {
        drifting.set(
            drifting.get()
                + usize::from(holds::<Tropical>(&sketch, choice) & holds::<Log>(&sketch, choice)),
        );
    });
    assert!((50..550).contains(&drifting.get()), "{} drift", drifting.get());
}

#[test]
fn any_machine_that_is_called_sequential_or_a_function_with_twins_can_be_determinized() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<5, 12>, choice: u8) -> bool {
        let (machine, inputs) = transducer::<W>(sketch, choice, true);
        let [functional, sequential, twins] =
            [Property::Functional, Property::Sequential, Property::Twins]
                .map(|it| decided(&machine, it, &inputs).map(|it| it.is_none()));
        let ends = determinize(&machine, &inputs, Keep::All, limits()).is_ok();
        assert!(sequential.is_none_or(|it| it == ends));
        assert!(ends || !W::IDEMPOTENT || [functional, twins] != [Some(true); 2]);
        sequential.is_some()
    }
    check_nontrivial(300, |(sketch, choice): (Sketch<5, 12>, u8)| {
        holds::<Tropical>(&sketch, choice) & holds::<Log>(&sketch, choice)
    });
}

#[test]
fn an_open_machine_has_the_properties_that_it_has_over_many_symbols() {
    check_nontrivial(300, |(sketch, choice): (OpenSketch<4>, u8)| {
        let (machine, inputs) = (sketch.cyclic::<Tropical>(2), [usize::from(choice % 2)]);
        let universe = Vec::from_iter(std::collections::BTreeSet::from_iter(
            machine.known_symbols().chain(["x", "y", "z", "v", "w"]),
        ));
        for property in [
            Property::Deterministic,
            Property::Functional,
            Property::Unambiguous,
            Property::Sequential,
        ] {
            let [open, closed] = [machine.clone(), closed(&machine, &universe)]
                .map(|it| test(&it, property, &inputs, limits()).unwrap());
            assert_eq!(
                std::mem::discriminant(&open),
                std::mem::discriminant(&closed),
                "{property}"
            );
        }
        machine.is_open()
    });
}

#[test]
fn input_tapes_that_run_apart_are_decided_where_their_join_is_exact() {
    let on_two = |body: &str| {
        test(&written::<Tropical>(3, body), Property::Functional, &[0, 1], Limits::default())
            .unwrap()
    };
    let Decision::Fails(witness) = on_two("0 0 a <eps> x;0 0 <eps> b y;0") else { panic!() };
    assert_eq!(
        (witness.violation, witness.input.concat().concat()),
        (Violation::TwoOutputs, "ab".into())
    );
    assert_eq!(on_two("0 0 a <eps> x;0 1 c c <eps>;1"), Decision::Holds);
}

#[test]
fn an_ambiguous_part_does_not_hide_a_drift() {
    let machine = written::<Tropical>(
        1,
        "0 1 a 1;1 1 a 1;1 3 b;0 2 a 2;2 2 a 2;2 3 c;0 4 d 1;0 5 d 5;4 3 e;5 3 e;3",
    );
    assert_eq!(
        decided(&machine, Property::Sequential, &[0]).flatten().unwrap().violation,
        Violation::WeightsDrift
    );
}

#[test]
fn a_long_list_is_tested_without_its_square() {
    let rows = (0..20_000).map(|row| {
        Tuple::from_chars([format!("aaa{}", row % 19_999), format!("{row}")], <Tropical>::one())
    });
    let list = Wmta::from_tuples(2, rows).unwrap();
    let Decision::Fails(witness) =
        test(&list, Property::Functional, &[0], Limits::default().max_states(200_000)).unwrap()
    else {
        panic!()
    };
    assert_eq!(witness.input[0].concat(), "aaa0");
}
