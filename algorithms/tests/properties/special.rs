//! The phi, rho and sigma matchers.

use wmta_algorithms::compose::{Composer, Filter, Strategy};
use wmta_algorithms::search::total;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Natural, Tropical, Zero};
use wmta_core::{Builder, StateId, Tuple, Wmta};
use wmta_testing::{Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{counting, written};

const PLAIN: [&str; 4] = ["a", "b", "x", "y"];

/// A sketch over a to e, in which c is sigma and d is rho. Its e arcs are made into a chain of
/// failure arcs that leads forward.
pub fn with_special_arcs(sketch: &Sketch<4, 12, 5>, tapes: usize) -> Wmta<Natural> {
    let machine = sketch.cyclic::<Natural>(tapes);
    let mut builder = copy_of_states(&machine, |state| machine.final_weight(state));
    for state in machine.states() {
        let mut has_failure_arc = false;
        for arc in machine.arcs(state) {
            let names: Vec<_> = arc
                .labels()
                .zip(machine.alphabets())
                .map(|(label, alphabet)| alphabet.name(label))
                .collect();
            if names[0] != "e" {
                builder.add_arc(state, arc.target(), &names, arc.weight());
            } else if arc.target() > state && !std::mem::replace(&mut has_failure_arc, true) {
                builder.add_arc(state, arc.target(), &["e"; 2][..tapes], arc.weight());
            }
        }
    }
    builder.build().unwrap()
}

fn copy_of_states(
    machine: &Wmta<Natural>,
    final_weight: impl Fn(StateId) -> Natural,
) -> Builder<Natural> {
    let mut builder = Builder::new(machine.tapes());
    for state in machine.states() {
        builder.add_state();
        builder.set_final(state, final_weight(state));
    }
    machine.initial_states().iter().for_each(|&(state, weight)| builder.set_initial(state, weight));
    builder
}

type Written = (Vec<String>, StateId, Natural);

fn arcs_reading(machine: &Wmta<Natural>, state: StateId, input: &str) -> Vec<Written> {
    let named = machine.arcs(state).map(|arc| {
        (
            arc.labels()
                .zip(machine.alphabets())
                .map(|(label, alphabet)| alphabet.name(label).into())
                .collect::<Vec<String>>(),
            arc.target(),
            arc.weight(),
        )
    });
    named.filter(|(names, _, _)| names[0] == input).collect()
}

fn by_definition(machine: &Wmta<Natural>, state: StateId, symbol: &str) -> Vec<Written> {
    let through = |special: &'static str| {
        let replace = |name: String| if name == special { symbol.into() } else { name };
        arcs_reading(machine, state, special)
            .into_iter()
            .map(|(names, target, weight)| {
                (names.into_iter().map(replace).collect(), target, weight)
            })
            .collect()
    };
    let backed_off = || {
        let onward = |(_, target, first): Written| {
            by_definition(machine, target, symbol)
                .into_iter()
                .map(move |(names, target, weight)| (names, target, first * weight))
        };
        arcs_reading(machine, state, "e").into_iter().flat_map(onward).collect()
    };
    [[arcs_reading(machine, state, symbol), through("c")].concat(), through("d"), backed_off()]
        .into_iter()
        .find(|arcs| !arcs.is_empty())
        .unwrap_or_default()
}

fn final_by_definition(machine: &Wmta<Natural>, state: StateId) -> Natural {
    match arcs_reading(machine, state, "e").pop() {
        Some((_, target, weight)) if machine.final_weight(state).is_zero() => {
            weight * final_by_definition(machine, target)
        }
        _ => machine.final_weight(state),
    }
}

/// The same machine with an ordinary arc for everything that a special one stands for.
pub fn spelt_out(machine: &Wmta<Natural>) -> Wmta<Natural> {
    let mut builder = copy_of_states(machine, |state| final_by_definition(machine, state));
    for state in machine.states() {
        for (names, target, weight) in PLAIN
            .iter()
            .flat_map(|symbol| by_definition(machine, state, symbol))
            .chain(arcs_reading(machine, state, ""))
        {
            builder.add_arc(state, target, &names, weight);
        }
    }
    builder.build().unwrap()
}

#[test]
fn special_arcs_compose_as_the_ordinary_arcs_that_they_stand_for() {
    check_nontrivial(300, |(sketch, last): (Sketch<4, 12, 5>, Sketch)| {
        let input = counting(2, "0 1 p x;0 1 p a 2;1 2 q <eps>;1 2 q b 3;2 3 r y;2 3 r a;0;2;3");
        let (special, last) =
            (with_special_arcs(&sketch, sketch.tapes.min(2)), last.cyclic::<Natural>(2));
        let (plain, anything) = (spelt_out(&special), counting(1, "0 0 c;0"));
        let expected = relation(&input).chain(&relation_up_to(&plain, 3));
        for (strategy, filter) in [
            (Strategy::Combined, Filter::Sequence),
            (Strategy::Central, Filter::Symmetric),
            (Strategy::Pairwise, Filter::TwoWay),
        ] {
            let composer = Composer::new()
                .strategy(strategy)
                .filter(filter)
                .keep_tapes(true)
                .sigma("c")
                .rho("d")
                .phi("e");
            assert_eq!(
                relation_up_to(&composer.compose(&[&input, &special]).unwrap(), 3),
                expected
            );
            assert_eq!(
                relation_up_to(&composer.compose(&[&input, &special, &anything]).unwrap(), 3),
                expected
            );
            let longer =
                Composer::new().keep_tapes(true).compose(&[&input, &plain, &last]).unwrap();
            assert_eq!(
                relation_up_to(&composer.compose(&[&input, &special, &last]).unwrap(), 3),
                relation_up_to(&longer, 3)
            );
        }
        !expected.is_empty()
    });
}

#[test]
fn a_back_off_model_composes_exactly_where_epsilon_would_cheat() {
    let model = |back_off: &str| {
        written::<Tropical>(
            1,
            &format!("0 1 a 1;1 2 b 9;1 0 {back_off} 1;0 2 b 2;2 0 {back_off} 0.5;0 4"),
        )
    };
    let cost = |composer: Composer, model: Wmta<Tropical>| {
        total(&composer.compose(&[&written(1, "0 1 a;1 2 b;2"), &model]).unwrap()).unwrap().value()
    };
    assert_eq!(
        (cost(Composer::new().phi("phi"), model("phi")), cost(Composer::new(), model("<eps>"))),
        (14.5, 8.5)
    );
}

#[test]
fn failure_arcs_without_a_meaning_are_refused() {
    for (arcs, cause) in [
        ("0 1 f f;1 0 f f", "cycle"),
        ("0 1 a a;0 2 f f;1 2 f f;2 3 f f;3 4 a a;3 2 f f", "cycle 2 → 3 → 2"),
        ("0 1 f f;0 2 f f", "several arcs"),
        ("0 1 f x", "writes another symbol"),
    ] {
        let error = Composer::new()
            .phi("f")
            .compose(&[&counting(1, "0 1 a;1"), &counting(2, arcs)])
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(
        Composer::new()
            .phi("f")
            .rho("f")
            .compose(&[&counting(1, "0"), &counting(1, "0 1 f")])
            .is_err()
    );
}

#[test]
fn a_failure_arc_that_is_a_loop_consumes_the_symbol() {
    let input = counting(1, "0 1 a;1 2 b;2 3 c;3");
    for (output, expected) in [("f", "xbc"), ("y", "xyy"), ("<eps>", "x")] {
        let model = counting(2, &format!("0 1 a x;1 0 f <eps> 7;0 0 f {output} 5;0"));
        let composed = Composer::new().phi("f").compose(&[&input, &model]).unwrap();
        let tuples = Vec::from_iter(relation(&composed));
        assert_eq!((tuples.len(), tuples[0].0[1].concat()), (1, expected.into()));
        assert_eq!(tuples[0].1, Natural::new(7 * 5 * 5));
    }
}

#[test]
fn epsilon_as_the_failure_symbol_is_like_any_other() {
    check_nontrivial(200, |sketch: Sketch<4, 12, 5>| {
        let input = counting(1, "0 1 a;0 1 x 2;1 2 b 3;1 2 a;0;1;2");
        let special = with_special_arcs(&sketch, 1);
        let named = special.filter_arcs(|arc| !arc.is_epsilon()).unwrap();
        let failure = named.alphabets()[0].label("e");
        let unnamed = named
            .rewrite_arcs(named.alphabets().to_vec(), |arc, arcs| {
                let label = Some(arc.label(0)).filter(|&label| Some(label) != failure);
                arcs.push(arc.target(), arc.weight(), |_| label.unwrap_or_default())
            })
            .unwrap();
        let composed =
            |phi, model| relation(&Composer::new().phi(phi).compose(&[&input, model]).unwrap());
        assert_eq!(composed("<eps>", &unnamed), composed("e", &named));
        !composed("e", &named).is_empty()
    });
}

#[test]
fn a_transducer_meets_special_symbols_as_a_composition_does() {
    check_nontrivial(200, |sketch: Sketch<4, 12, 5>| {
        let (special, composer) =
            (with_special_arcs(&sketch, 2), Composer::new().sigma("c").rho("d").phi("e"));
        let transducer =
            Transducer::new(&special, &[0], &[1]).unwrap().special_symbols(&composer).unwrap();
        let outputs = ["a", "xa", "aby"].map(|text| {
            let word = Wmta::from_tuple(&Tuple::from_chars([text], Natural::new(1))).unwrap();
            let expected =
                relation_up_to(&composer.compose(&[&word, &special]).unwrap(), 3).project(&[1]);
            assert_eq!(relation_up_to(&transducer.apply_text(&[text]).unwrap(), 3), expected);
            expected
        });
        outputs.iter().any(|outputs| !outputs.is_empty())
    });
}
