//! What a composition does only with large operands or results, against a lazy one, which never does.

use std::collections::HashMap;

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::compose::Composer;
use wmta_algorithms::search::store;
use wmta_core::semiring::Natural;
use wmta_core::{ArcList, Automaton, Builder, Limits, StateId, Wmta};
use wmta_testing::{Sketch, below, check_nontrivial};

use crate::fixtures::counting;

/// Words with all that may stand in the way of copying them: a way in or out at the middle, a symbol
/// given late, a dead end, and a word that leads back into itself.
#[derive(Clone, Debug)]
struct Lexicon(Wmta<Natural>);

impl Arbitrary for Lexicon {
    fn arbitrary(random: &mut Gen) -> Self {
        let (mut builder, heaviest) = (Builder::new(2), 1 + 2 * below(random, 2));
        let weight = |random: &mut Gen| Natural::new(1 + below(random, heaviest) as u64);
        let mut states = vec![builder.add_state()];
        builder.set_initial(states[0], weight(random));
        builder.set_final(states[0], weight(random));
        while states.len() < 4200 {
            let (mut state, length) = (states[0], 1 + below(random, 12));
            let recent = |random: &mut Gen, states: &[StateId]| {
                states[states.len() - 1 - below(random, states.len().min(20))]
            };
            for at in 0..length {
                let gives = at == 0 || below(random, 30) == 0;
                let output = if gives { ["a", "b", ""][below(random, 3)] } else { "" };
                let target = match below(random, 10) {
                    0 if at + 1 == length => recent(random, &states),
                    2.. if at + 1 == length => states[0],
                    _ => *states.push_mut(builder.add_state()),
                };
                let input = ["x", "y", "z", ""][below(random, 4)];
                builder.add_arc(state, target, &[input, output], weight(random));
                state = target;
                match below(random, 60) {
                    0 => builder.set_final(state, weight(random)),
                    1 => builder.set_initial(state, weight(random)),
                    2 => {
                        builder.add_arc(state, recent(random, &states), &["x", ""], weight(random))
                    }
                    _ => {}
                }
            }
        }
        Self(builder.build().unwrap())
    }
}

/// A line for each state, with states numbered as a walk meets them; and the machine's own numbers.
fn walk(machine: &dyn Automaton<Weight = Natural>) -> (Vec<String>, Vec<StateId>) {
    let mut order = Vec::from_iter(machine.list_initial().unwrap().iter().map(|it| it.0));
    let mut numbers: HashMap<StateId, usize> = order.iter().copied().zip(0..).collect();
    let mut lines = Vec::new();
    while let Some(&state) = order.get(lines.len()) {
        let mut arcs = ArcList::new(machine.alphabets().len());
        machine.list_arcs(state, &mut arcs).unwrap();
        let mut line = machine.weigh_final(state).unwrap().to_string();
        for arc in arcs.iter() {
            let target = numbers.entry(arc.target()).or_insert_with(|| {
                order.push(arc.target());
                order.len() - 1
            });
            line += &format!("; {target} {:?} {}", Vec::from_iter(arc.labels()), arc.weight());
        }
        lines.push(line);
    }
    (lines, order)
}

#[test]
fn the_insides_of_a_lexicons_words_are_copied_as_they_would_be_built() {
    fn property((lexicon, others, choices): (Lexicon, [Sketch<3, 6>; 2], [bool; 3])) -> bool {
        let [has_last, keeps_tapes, trims] = choices;
        let [model, last] = others.map(|sketch| sketch.reading([false; 2]).cyclic(2));
        let operands = &[&lexicon.0, &model, &last][..2 + usize::from(has_last)];
        let composer = Composer::new().keep_tapes(keeps_tapes).trim(trims);
        let ((eager, work), lazy) =
            (composer.compose_counting(operands).unwrap(), composer.lazy(operands).unwrap());
        let (found, order) = walk(&eager);
        let (expected, _) = if trims {
            walk(&store(&lazy, Limits::default()).unwrap().trim())
        } else {
            walk(&lazy)
        };
        assert_eq!(found.iter().zip(&expected).find(|(a, b)| a != b), None);
        let (states, arcs) = (eager.state_count(), eager.arc_count());
        assert_eq!(states, expected.len());
        if !trims && arcs > 0 {
            assert_eq!((work.states, work.arcs), (states as u64, arcs as u64));
            let fits = |states, arcs| {
                let limits = Limits::default().max_states(states).max_arcs(arcs);
                composer.clone().limits(limits).compose(operands).is_ok()
            };
            assert!(fits(states, arcs) && !fits(states - 1, arcs) && !fits(states, arcs - 1));
        }
        // Copied states come last.
        !order.is_sorted()
    }
    check_nontrivial(60, property);
}

#[test]
fn a_large_product_without_a_dead_end_may_still_have_a_cycle_that_leads_nowhere() {
    let parallel = |arc: &str| arc.repeat(30);
    let (word, plain) = (parallel("0 1 a;") + "1", parallel("0 1 a a;") + "1");
    for (first, second, third, states) in [
        ("", "", None, 2),
        ("0 2 b;2 2 b;", "0 2 b b;2 2 b b;", None, 2),
        ("", "0 2 <eps> b;2 3 <eps> b;3 2 <eps> <eps>;", None, 2),
        ("", "", Some("0 0 a a;0 1 <eps> b;1 1 <eps> b;0"), 2),
    ] {
        let mut operands = vec![
            counting(1, &(first.to_owned() + &word)),
            counting(2, &(second.to_owned() + &plain)),
        ];
        operands.extend(third.map(|text| counting(2, text)));
        let built = |trim| Composer::new().trim(trim).compose(&Vec::from_iter(&operands)).unwrap();
        assert_eq!(built(true).to_string(), built(false).trim().to_string());
        assert_eq!(built(true).state_count(), states);
    }
}

#[test]
fn a_product_much_larger_than_its_operands_is_trimmed_like_any_other() {
    check_nontrivial(300, |(first, second): (Sketch<4, 40, 1>, Sketch<3, 40, 1>)| {
        let (first, second) = (first.acyclic::<Natural>(1), second.cyclic(2));
        let built = |trim| Composer::new().trim(trim).compose(&[&first, &second]).unwrap();
        assert_eq!(built(true).to_string(), built(false).trim().to_string());
        built(true).arc_count() >= 3 * (first.arc_count() + second.arc_count())
    });
}
