//! A machine with failure arcs of its own means what their definition says, on every route.

use std::collections::BTreeSet;

use wmta_algorithms::failure::{SYMBOL, spell_out};
use wmta_algorithms::join::Join;
use wmta_core::semiring::{Commutative, Natural, Semiring, Tropical};
use wmta_core::{Builder, Limits, StateId, Wmta};
use wmta_testing::{
    JoinSketch, RandomWeight, Sketch, assert_same_relation, check_nontrivial, relation,
};

use crate::fixtures::{in_every_semiring, written};
use crate::join::searches::searches_give;

fn names<W: Semiring>(machine: &Wmta<W>, state: StateId) -> Vec<(Vec<String>, StateId, W)> {
    let names = |arc: wmta_core::ArcRef<'_, W>| {
        arc.labels()
            .zip(machine.alphabets())
            .map(|(label, own)| own.name(label).into_owned())
            .collect()
    };
    machine.arcs(state).map(|arc| (names(arc), arc.target(), arc.weight())).collect()
}

/// The machine in which two states of three back off to a later one; and the same with the arcs that this stands for.
pub fn backing_off<W: RandomWeight>(machine: &Wmta<W>) -> [Wmta<W>; 2] {
    let shorter = |state: StateId| {
        let later = StateId::new(state.number() + 1 + state.number() % 2);
        (state.number() % 3 < 2 && later.index() < machine.state_count())
            .then_some((later, W::small(2)))
    };
    [false, true].map(|is_spelt_out| {
        let mut builder = Builder::new(machine.tapes());
        machine.states().for_each(|_| _ = builder.add_state());
        machine
            .initial_states()
            .iter()
            .for_each(|&(state, weight)| builder.set_initial(state, weight));
        for state in machine.states() {
            let (mut next, mut hidden, mut end) =
                (Some((state, W::one())), BTreeSet::new(), W::zero());
            while let Some((at, paid)) = next {
                for (labels, target, weight) in
                    names(machine, at).into_iter().filter(|it| !hidden.contains(&it.0))
                {
                    builder.add_arc(
                        state,
                        target,
                        &Vec::from_iter(labels.iter().map(String::as_str)),
                        paid * weight,
                    );
                }
                hidden.extend(
                    names(machine, at)
                        .into_iter()
                        .map(|it| it.0)
                        .chain([vec![String::new(); machine.tapes()]]),
                );
                end = if end.is_zero() { paid * machine.final_weight(at) } else { end };
                next = shorter(at).filter(|_| is_spelt_out).map(|(at, weight)| (at, paid * weight));
            }
            builder.set_final(state, end);
            if let Some((target, weight)) = shorter(state).filter(|_| !is_spelt_out) {
                builder.add_arc(state, target, &[SYMBOL, "", "", ""][..machine.tapes()], weight);
            }
        }
        builder.build().unwrap()
    })
}

#[test]
fn spelling_out_gives_each_state_the_labels_that_it_lacks() {
    check_nontrivial(200, |sketch: Sketch<5, 12>| {
        let machine = sketch.acyclic::<Natural>(sketch.tapes);
        let [model, expected] = backing_off(&machine);
        assert_same_relation(&spell_out(&model, Limits::default()).unwrap(), &expected);
        relation(&expected) != relation(&machine)
    });
}

#[test]
fn every_search_of_any_join_follows_failure_arcs() {
    fn holds<W: RandomWeight + Commutative>(case: &JoinSketch) -> bool {
        let pairs = Vec::from_iter(case.acyclic::<W>().iter().map(backing_off));
        let [models, plain] =
            [0, 1].map(|at| Vec::from_iter(pairs.iter().map(|pair| pair[at].clone())));
        let expected =
            relation(&case.pattern.join(&plain, &case.values).build().unwrap().exact().unwrap());
        let join = case.pattern.join(&models, &case.values);
        assert!(
            relation(&join.build().unwrap().exact().unwrap()).total().approx_eq(expected.total())
        );
        searches_give(&join, &expected);
        !expected.is_empty()
    }
    check_nontrivial(120, |case: JoinSketch| in_every_semiring!(holds(&case)));
}

#[test]
fn any_tape_of_a_model_can_be_the_input() {
    fn holds<W: RandomWeight + Commutative>(
        sketch: &Sketch<6, 20>,
        tape: usize,
        text: &[&str],
    ) -> bool {
        let [model, plain] = backing_off(&sketch.acyclic::<W>(sketch.tapes));
        let pattern = ["a", "b", "c", "d"][..sketch.tapes].join(" ").parse().unwrap();
        let name = ["a", "b", "c", "d"][tape % sketch.tapes];
        let join = |machine| {
            Join::new(&pattern, &[machine]).unwrap().given(name, text.iter().copied()).unwrap()
        };
        let expected = relation(&join(&plain).build().unwrap().exact().unwrap());
        searches_give(&join(&model), &expected);
        !expected.is_empty()
    }
    check_nontrivial(300, |(sketch, tape, text): (Sketch<6, 20>, usize, u8)| {
        let texts: [&[&str]; 5] = [&[], &["a"], &["b"], &["a", "b"], &["b", "b"]];
        in_every_semiring!(holds(&sketch, tape, texts[usize::from(text) % 5]))
    });
}

#[test]
fn a_word_that_a_model_lacks_is_scored_as_unk_wherever_it_comes_from() {
    let model = written::<Tropical>(
        1,
        &format!("0 1 {SYMBOL} 1;1 1 tea 2;1 2 <unk> 7;2 1 tea;2 1 {SYMBOL} 4;1"),
    );
    let lattice = written::<Tropical>(1, "0 1 mint;1 2 tea;2");
    let copy = written::<Tropical>(2, "0 0 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@;0");
    let join = |pattern: &str, operands: &[&Wmta<Tropical>]| {
        Join::new(&pattern.parse().unwrap(), operands)
            .unwrap()
            .tokens(Some(wmta_core::Tokens::Words))
    };
    let shown = |tuples: wmta_core::Result<Vec<wmta_core::Tuple<Tropical>>>| {
        Vec::from_iter(
            tuples.unwrap().iter().map(|it| (it.strings()[0].join(" "), it.weight().value())),
        )
    };
    let expected = [("mint tea".to_string(), 8.0)];
    assert_eq!(shown(join("m, m", &[&model, &lattice]).best(2)), expected);
    assert_eq!(shown(join("m, m x, x -> m", &[&model, &copy, &lattice]).best(2)), expected);
    assert_eq!(
        shown(join("m, m x -> m", &[&model, &copy]).given_text("x", "mint tea").unwrap().best(2)),
        expected
    );
    assert_eq!(
        shown(
            join("m, m x -> m", &[&model, &copy]).prepare(&["x"]).unwrap().best(&["mint tea"], 2)
        ),
        expected
    );
    assert_eq!(shown(join("m", &[&model]).given("m", ["mint", "tea"]).unwrap().best(2)), expected);
    assert_eq!(
        shown(join("m", &[&model]).prepare(&["m"]).unwrap().best(&["mint tea"], 2)),
        [("<unk> tea".into(), 8.0)]
    );
}
