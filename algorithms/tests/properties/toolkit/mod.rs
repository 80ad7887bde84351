//! The algorithms that take some tapes as the input, replacement and maps. Here are the definitions that they are
//! held against, which walk paths and call no algorithm.

mod complement;
mod decide;
mod replace;
mod rewrite;
mod sequential;

use std::collections::{BTreeMap, BTreeSet};

use wmta_algorithms::rational::union;
use wmta_core::semiring::{Commutative, Semiring};
use wmta_core::{ArcRef, Builder, Limits, StateId, Violation, Witness, Wmta};
use wmta_testing::{RandomWeight, Sketch, Strings, relation_up_to};

/// Small, so that a construction without end is soon over.
fn limits() -> Limits {
    Limits::default().max_states(2000).max_arcs(30_000)
}

fn name<W: Semiring>(machine: &Wmta<W>, arc: ArcRef<'_, W>, tape: usize) -> String {
    machine.alphabets()[tape].name(arc.label(tape)).into()
}

fn on(tapes: &[usize], strings: &Strings) -> Strings {
    tapes.iter().map(|&tape| strings[tape].clone()).collect()
}

fn others(tapes: usize, inputs: &[usize]) -> Vec<usize> {
    (0..tapes).filter(|tape| !inputs.contains(tape)).collect()
}

/// A machine of 2 to 4 tapes, with 1 or 2 of them as its input. Few sketches are functions, so most are made into one:
/// read backwards, it is deterministic on the first input tape. Some of those have each path twice.
fn transducer<W: RandomWeight + Commutative>(
    sketch: &Sketch<5, 12>,
    choice: u8,
    is_cyclic: bool,
) -> (Wmta<W>, Vec<usize>) {
    let tapes = 2 + sketch.tapes % 3;
    let inputs = if choice.is_multiple_of(4) {
        vec![tapes - 1, 0]
    } else {
        vec![usize::from(choice) % tapes]
    };
    let machine = if is_cyclic { sketch.cyclic::<W>(tapes) } else { sketch.acyclic(tapes) };
    let function = || {
        let (mut builder, mut entered) = (Builder::new(tapes), BTreeSet::new());
        machine.states().for_each(|_| _ = builder.add_state());
        machine
            .initial_states()
            .iter()
            .for_each(|&(state, weight)| builder.set_initial(state, weight));
        machine
            .final_states()
            .last()
            .into_iter()
            .for_each(|(state, weight)| builder.set_final(state, weight));
        for (state, arc) in
            machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)))
        {
            let mut names = Vec::from_iter((0..tapes).map(|tape| name(&machine, arc, tape)));
            names[inputs[0]] =
                if names[inputs[0]].is_empty() { "c".into() } else { names[inputs[0]].clone() };
            if entered.insert((arc.target(), names[inputs[0]].clone())) {
                builder.add_arc(state, arc.target(), &names, arc.weight());
            }
        }
        builder.build().unwrap()
    };
    match choice / 4 % 4 {
        0 => (machine, inputs),
        1 => (union(&[&function(), &function()]).unwrap(), inputs),
        _ => (function(), inputs),
    }
}

/// The ⊕ of the paths from a state to each other that read these strings on these tapes, in at most so many arcs.
fn reach<W: Semiring>(
    machine: &Wmta<W>,
    from: StateId,
    (tapes, strings): (&[usize], &Strings),
    arcs: usize,
) -> BTreeMap<StateId, W> {
    let (mut level, mut ends) =
        (BTreeMap::from([((from, vec![0; tapes.len()]), W::one())]), BTreeMap::new());
    let add = |sum: &mut W, weight: W| *sum = *sum + weight;
    for _ in 0..=arcs {
        for ((state, positions), weight) in std::mem::take(&mut level) {
            if positions.iter().zip(strings).all(|(&at, string)| at == string.len()) {
                add(ends.entry(state).or_insert(W::zero()), weight);
            }
            for arc in machine.arcs(state) {
                let next =
                    tapes.iter().zip(&positions).zip(strings).map(|((&tape, &at), string)| {
                        match name(machine, arc, tape) {
                            symbol if symbol.is_empty() => Some(at),
                            symbol => (string.get(at) == Some(&symbol)).then_some(at + 1),
                        }
                    });
                if let Some(next) = next.collect() {
                    add(
                        level.entry((arc.target(), next)).or_insert(W::zero()),
                        weight * arc.weight(),
                    );
                }
            }
        }
    }
    ends
}

/// The ⊕ of the whole paths that read these strings on these tapes, and are not much longer.
fn weigh<W: Semiring>(machine: &Wmta<W>, tapes: &[usize], strings: &Strings) -> W {
    let arcs = strings.concat().len() + 12;
    let from = |&(start, weight): &(StateId, W)| {
        reach(machine, start, (tapes, strings), arcs)
            .into_iter()
            .map(move |(end, sum)| weight * sum * machine.final_weight(end))
    };
    machine.initial_states().iter().flat_map(from).fold(W::zero(), |sum, weight| sum + weight)
}

/// Each short input with its short outputs.
fn outputs<W: Semiring>(
    machine: &Wmta<W>,
    inputs: &[usize],
    length: usize,
) -> BTreeMap<Strings, Vec<(Strings, W)>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for (strings, weight) in relation_up_to(machine, length) {
        all.entry(on(inputs, &strings))
            .or_default()
            .push((on(&others(machine.tapes(), inputs), &strings), weight));
    }
    all
}

fn is_deterministic_on<W: Semiring>(machine: &Wmta<W>, inputs: &[usize]) -> bool {
    let letter =
        |arc: ArcRef<'_, W>| Vec::from_iter(inputs.iter().map(|&tape| name(machine, arc, tape)));
    let is_silent = |arc: &ArcRef<'_, W>| letter(*arc).concat().is_empty();
    let only_writes = |state: StateId| {
        let mut chain = std::iter::successors(Some(state), |&it| {
            machine.arcs(it).next().map(|arc| arc.target())
        });
        chain
            .by_ref()
            .take(machine.state_count())
            .all(|it| machine.arcs(it).all(|arc| is_silent(&arc)))
    };
    machine.initial_states().len() <= 1
        && machine.states().all(|state| {
            let is_forced = |arc: ArcRef<'_, W>| {
                !arc.is_epsilon()
                    && machine.final_weight(state).is_zero()
                    && (machine.arcs(state).len() == 1 || only_writes(arc.target()))
            };
            BTreeSet::from_iter(machine.arcs(state).map(letter)).len() == machine.arcs(state).len()
                && machine.arcs(state).filter(is_silent).all(is_forced)
        })
}

/// Asserts that a witness of a closed machine shows what it says.
fn assert_true<W: Semiring>(machine: &Wmta<W>, inputs: &[usize], witness: &Witness) {
    let (trimmed, all) =
        (machine.trim_in_place().unwrap(), [inputs, &others(machine.tapes(), inputs)].concat());
    let whole = |input: &Strings, output: &Strings| [input.clone(), output.clone()].concat();
    let walk = |from: StateId, strings: &Strings| {
        reach(&trimmed, from, (&all[..strings.len()], strings), strings.concat().len() + 12)
    };
    let after = |strings: &Strings| {
        Vec::from_iter(
            trimmed.initial_states().iter().flat_map(|start| walk(start.0, strings).into_keys()),
        )
    };
    match witness.violation {
        Violation::TwoOutputs => {
            assert_ne!(witness.outputs[0], witness.outputs[1]);
            assert!(
                witness
                    .outputs
                    .iter()
                    .all(|it| !weigh(machine, &all, &whole(&witness.input, it)).is_zero()),
                "{witness}"
            );
        }
        Violation::TwoPaths => {
            let paths = machine.map_weights(|_| wmta_core::semiring::Real::new(1.0_f64)).unwrap();
            assert!(weigh(&paths, inputs, &witness.input).value() > 1.0, "{witness}");
        }
        Violation::OutputsDrift => {
            let delay = |rounds: usize| {
                let string = |side: usize, tape: usize| {
                    [
                        witness.outputs[side][tape].concat(),
                        witness.repeated_outputs[side][tape].concat().repeat(rounds),
                    ]
                    .concat()
                };
                Vec::from_iter((0..witness.outputs[0].len()).map(|tape| {
                    let [left, right] = [0, 1].map(|side| string(side, tape));
                    let shared =
                        left.bytes().zip(right.bytes()).take_while(|(a, b)| a == b).count();
                    [left[shared..].to_owned(), right[shared..].to_owned()]
                }))
            };
            assert_ne!(delay(0), delay(1), "{witness}");
            // The cycles of several input tapes are those of the machine that has them in step.
            for side in (0..2).filter(|_| inputs.len() == 1) {
                let cycle = whole(&witness.repeated_input, &witness.repeated_outputs[side]);
                assert!(
                    after(&whole(&witness.input, &witness.outputs[side]))
                        .iter()
                        .any(|it| walk(*it, &cycle).contains_key(it)),
                    "{witness}"
                );
            }
        }
        Violation::WeightsDrift if inputs.len() == 1 && !witness.states.is_empty() => {
            assert!(
                witness.states.iter().all(|state| after(&witness.input).contains(state)),
                "{witness}"
            );
            let [left, right] = [0, 1].map(|side| {
                walk(witness.states[side], &witness.repeated_input)[&witness.states[side]]
            });
            assert!(!left.approx_eq(right), "{witness}");
        }
        Violation::WeightsDrift => {
            assert!(!machine.is_acyclic() && !witness.repeated_input.concat().is_empty())
        }
        Violation::TwoInitialStates => assert!(
            witness
                .states
                .iter()
                .all(|&it| trimmed.initial_states().iter().any(|start| start.0 == it))
        ),
        Violation::EpsilonArc => {
            assert!(after(&witness.input).contains(&witness.states[0]), "{witness}")
        }
        Violation::TwoArcs => assert!(
            trimmed.arcs(witness.states[0]).len() > 1 && !after(&witness.input).is_empty(),
            "{witness}"
        ),
    }
}
