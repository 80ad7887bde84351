use std::collections::BTreeSet;

use wmta_algorithms::difference;
use wmta_algorithms::optimize::{
    Branch, Encode, determinize, encode, merge_parallel_arcs, minimize, optimize, push_to_end,
    push_to_start, remove_epsilons, synchronize,
};
use wmta_algorithms::rational::union;
use wmta_algorithms::search::total;
use wmta_core::semiring::{Commutative, Natural, Real, Tropical};
use wmta_core::{Builder, Error, Limits, StateId, Wmta};
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{Matrix, counting, in_every_semiring, where_cycles_converge, written};

/// Small, so that a determinization without end is soon over.
fn limits() -> Limits {
    Limits::default().max_states(200)
}

/// Runs every operation, and checks what each promises of its result besides the relation.
fn results<W: RandomWeight + Commutative>(
    machine: &Wmta<W>,
) -> Vec<(&'static str, wmta_core::Result<Wmta<W>>)> {
    let round_trip =
        |what| encode(machine, what).and_then(|(acceptor, codebook)| codebook.decode(&acceptor));
    let results = vec![
        (
            "remove_epsilons",
            remove_epsilons(machine, limits())
                .inspect(|result| assert_eq!(result.epsilon_arc_count(), 0)),
        ),
        ("merge_parallel_arcs", merge_parallel_arcs(machine)),
        ("encode labels", round_trip(Encode::Labels)),
        ("encode weights", round_trip(Encode::LabelsAndWeights)),
        (
            "determinize",
            determinize(machine, limits()).inspect(|result| assert!(result.is_deterministic())),
        ),
        (
            "minimize",
            minimize(machine, limits()).inspect(|result| assert!(result.is_deterministic())),
        ),
        ("push_to_start", push_to_start(machine)),
        ("push_to_end", push_to_end(machine)),
        ("synchronize", synchronize(machine, limits()).inspect(assert_synchronized)),
        ("optimize", Ok(optimize(machine, limits()).unwrap().machine)),
    ];
    for (name, result) in &results {
        let may_refuse = match result {
            Ok(_) => true,
            Err(Error::UnfitSemiring(_)) => name.starts_with("push") && W::NAME == "natural",
            Err(Error::Diverges(_)) => name.starts_with("push") && !machine.is_acyclic(),
            Err(Error::UnboundedDelay(cycle)) => {
                cycle.strings().iter().any(|string| string.len() != cycle.strings()[0].len())
            }
            Err(Error::Drifts(_) | Error::TooManyStates(_) | Error::Overflow { .. }) => {
                !machine.is_acyclic()
            }
            Err(_) => false,
        };
        assert!(may_refuse, "{name}: {result:?}");
    }
    results
}

fn assert_synchronized<W: RandomWeight>(machine: &Wmta<W>) {
    for arc in machine.states().flat_map(|state| machine.arcs(state)) {
        let goes_on = |tape| machine.arcs(arc.target()).any(|next| !next.label(tape).is_epsilon());
        assert!((0..machine.tapes()).all(|tape| !arc.label(tape).is_epsilon() || !goes_on(tape)));
    }
}

fn all_keep<W: RandomWeight + Commutative>(
    machine: &Wmta<W>,
    relation: impl Fn(&Wmta<W>) -> Relation<W>,
) -> bool {
    let expected = relation(machine);
    for (name, result) in results(machine) {
        result
            .iter()
            .for_each(|result| assert_eq!(relation(result), expected, "{name} in {}", W::NAME));
    }
    !expected.is_empty()
}

#[test]
fn every_operation_keeps_every_weight_on_acyclic_machines() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<6, 12>) -> bool {
        all_keep(&sketch.acyclic::<W>(sketch.tapes), relation)
    }
    check_nontrivial(150, |sketch: Sketch<6, 12>| in_every_semiring!(holds(&sketch)));
}

#[test]
fn every_operation_keeps_every_weight_on_cyclic_machines_and_optimize_always_ends() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        all_keep(&sketch.cyclic::<W>(sketch.tapes), |machine| {
            relation_up_to(machine, if sketch.tapes > 2 { 2 } else { 3 })
        })
    }
    check_nontrivial(120, |sketch: Sketch| in_every_semiring!(holds(&sketch)));
}

#[test]
fn every_operation_sums_epsilon_cycles_in_full() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        all_keep(&sketch.with_any_cycles::<W>(sketch.tapes.min(2)), |machine| {
            relation_up_to(machine, 2)
        })
    }
    check_nontrivial(80, |sketch: Sketch| where_cycles_converge!(holds(&sketch)));
}

#[test]
fn operations_that_need_no_commuting_keep_the_order_of_weights() {
    check_nontrivial(100, |sketch: Sketch<6, 12>| {
        let machine = sketch.acyclic::<Matrix>(sketch.tapes);
        for operation in [remove_epsilons, determinize, synchronize] {
            assert_eq!(
                relation(&operation(&machine, Limits::default()).unwrap()),
                relation(&machine)
            );
        }
        !relation(&machine).is_empty()
    });
}

/// What a machine reads from a state on, with each arc's labels as one letter.
fn future<W: RandomWeight>(machine: &Wmta<W>, from: StateId, length: usize) -> Relation<W> {
    let mut builder = Builder::new(1);
    machine.states().for_each(|_| _ = builder.add_state());
    for state in machine.states() {
        machine.arcs(state).for_each(|arc| {
            builder.add_arc(
                state,
                arc.target(),
                &[format!("{:?}", arc.labels().collect::<Vec<_>>())],
                arc.weight(),
            )
        });
        builder.set_final(state, machine.final_weight(state));
    }
    builder.set_initial(from, W::one());
    relation_up_to(&builder.build().unwrap(), length)
}

#[test]
fn no_two_states_of_a_minimal_machine_have_proportional_futures() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch<4, 6>) -> bool {
        let machines =
            [sketch.acyclic::<W>(sketch.tapes.min(2)), sketch.cyclic(sketch.tapes.min(2))];
        let minimal = machines
            .iter()
            .filter_map(|machine| minimize(machine, limits()).ok())
            .filter(|minimal| (2..=7).contains(&minimal.state_count()));
        let is_minimal = |minimal: Wmta<W>| {
            let futures: Vec<_> = minimal
                .states()
                .map(|state| future(&minimal, state, minimal.state_count() + 1))
                .collect();
            for (a, b) in futures
                .iter()
                .enumerate()
                .flat_map(|(at, a)| futures[..at].iter().map(move |b| (a, b)))
            {
                let (&first_a, &first_b) = (a.values().next().unwrap(), b.values().next().unwrap());
                let in_proportion =
                    a.values().zip(b.values()).all(|(&a, &b)| (a * first_b).approx_eq(b * first_a));
                assert!(a.keys().ne(b.keys()) || !in_proportion, "{minimal:?}");
            }
            // Two copies with other weights are the same relation times a factor.
            let scaled = Wmta::from_tuple(&wmta_core::Tuple::from_chars(
                vec![""; minimal.tapes()],
                W::small(1),
            ))
            .unwrap()
            .concat(&minimal)
            .unwrap();
            assert_eq!(
                minimize(&union(&[&minimal, &scaled]).unwrap(), limits()).unwrap().state_count(),
                minimal.state_count()
            );
        };
        minimal.map(is_minimal).count() > 0
    }
    check_nontrivial(150, |sketch: Sketch<4, 6>| in_every_semiring!(holds(&sketch)));
}

#[test]
fn merging_futures_finds_a_copy_of_a_machine_and_keeps_both_weights() {
    check_nontrivial(200, |sketch: Sketch<6, 12>| {
        let machine = sketch.cyclic::<Natural>(2);
        let [once, twice] = [machine.clone(), union(&[&machine, &machine]).unwrap()]
            .map(|machine| optimize(&machine, limits()).unwrap());
        assert!(
            once.branch != Branch::FuturesMerged
                || twice.machine.state_count() == once.machine.state_count()
        );
        once.branch == Branch::FuturesMerged
    });
}

#[test]
fn after_pushing_the_ways_on_from_each_state_sum_to_one() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        let pushed = push_to_start(&sketch.with_any_cycles::<W>(1)).unwrap();
        for state in pushed.states() {
            assert!(
                pushed
                    .arcs(state)
                    .fold(pushed.final_weight(state), |sum, arc| sum + arc.weight())
                    .approx_eq(W::one())
            );
        }
        pushed.state_count() > 1
    }
    check_nontrivial(200, |sketch: Sketch| where_cycles_converge!(holds(&sketch)));
}

#[test]
fn minimizing_needs_no_total_keeps_small_differences_and_makes_no_cost_negative() {
    let divergent: Wmta<Real> = written(1, "0 1 a 2;1 0 a 2;0;1");
    assert!(total(&divergent).is_err());
    assert_eq!(minimize(&divergent, limits()).unwrap().state_count(), 1);

    let states = |difference: &str| {
        minimize(
            &written::<Tropical>(
                1,
                &format!("0 1 a;0 2 b;1 3 x;2 3 x;1 3 y 1;2 3 y {difference};3"),
            ),
            limits(),
        )
        .unwrap()
        .state_count()
    };
    assert_eq!([states("1.000000000001"), states("1.0000000000000002")], [4, 3]);

    let minimal =
        minimize(&written::<Tropical>(1, "0 1 a;0 2 b;1 3 x 9;2 3 x 5;1 3 y 4;2 3 y;3"), limits())
            .unwrap();
    let costs: BTreeSet<String> = minimal
        .states()
        .flat_map(|state| minimal.arcs(state))
        .map(|arc| arc.weight().to_string())
        .collect();
    assert_eq!(
        (minimal.state_count(), Vec::from_iter(costs)),
        (3, ["0", "4", "5"].map(String::from).to_vec())
    );
}

#[test]
fn a_determinization_without_end_shows_where_weights_drift() {
    let text = "0 1 a 1;0 2 a 2;1 1 b 3;2 2 b 4;1 3 c;2 3 d;3";
    let errors = [
        determinize(&written::<Tropical>(1, text), Limits::default()).unwrap_err(),
        determinize(&written::<Real>(1, text), Limits::default()).unwrap_err(),
        determinize(&counting(1, text), Limits::default()).unwrap_err(),
    ];
    for error in errors {
        assert!(
            error
                .to_string()
                .contains("after ⟨a⟩, each further ⟨b⟩ moves the weights of states 1 and 2"),
            "{error}"
        );
    }
}

#[test]
fn difference_removes_just_the_tuples_of_its_right_side() {
    check_nontrivial(300, |[a, b]: [Sketch; 2]| {
        let tapes = a.tapes.min(3);
        let (a, b) = (
            a.cyclic::<Natural>(tapes),
            if tapes == 1 { b.cyclic::<Tropical>(1) } else { b.acyclic(tapes) },
        );
        let (all, removed) = (relation_up_to(&a, 3), relation_up_to(&b, 3));
        let expected = all.map(|strings| (!removed.contains_key(strings)).then(|| strings.clone()));
        assert_eq!(relation_up_to(&difference(&a, &b, Limits::default()).unwrap(), 3), expected);
        expected != all
    });
}

#[test]
fn a_subset_is_made_once_however_its_states_are_reached() {
    let sizes = [
        // Only one path leads to 1 and to 2, and two lead to 3 and so to 4.
        ("0 1 a;0 2 a;0 2 b;1 3 c;2 3 c;3 4 d;4", 5),
        ("0 1 a;0 2 a;1 3 b;2 4 b;1 3 c;2 4 c;3 5 d;4 6 d;5;6", 4),
        // The start is also reached by an arc.
        ("0 1 a;0 2 a;1 0 b;2 3 c;3", 3),
    ];
    for (arcs, states) in sizes {
        let result = determinize(&counting(1, arcs), limits()).unwrap();
        assert_eq!(result.state_count(), states, "{arcs}");
    }
}
