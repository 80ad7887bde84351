//! Building machines and tuples, and looking into them.

use std::time::Duration;

use wmta::semiring::{Tropical, Zero};
use wmta::{
    Alphabet, ArcList, ArcRef, Automaton, Builder, IndexUsage, Label, Limits, MAX_TAPES, StateId,
    Tuple, Wmta,
};

use crate::relation::{Machine, cost, machine, made, tuples_of, word};

#[test]
fn a_built_machine_has_the_states_and_arcs_that_it_was_given() {
    let mut builder = Builder::<Tropical>::new(2);
    let states @ [start, middle, end] = [(); 3].map(|()| builder.add_state());
    assert_eq!(states, [0, 1, 2].map(StateId::new));
    builder.add_arc(middle, end, &["", ""], cost(0.0));
    builder.add_arc(start, middle, &[String::from("a"), String::new()], cost(1.5));
    builder.add_arc(start, end, &["never", "taken"], Tropical::zero());
    builder.set_initial(start, cost(9.0));
    builder.set_initial(start, cost(0.25));
    builder.set_final(end, cost(2.0));
    let built: Machine = builder.build().unwrap();

    assert_eq!((built.tapes(), built.state_count(), built.arc_count()), (2, 3, 2));
    assert_eq!(built.states().collect::<Vec<_>>(), states);
    assert_eq!(built.initial_states(), [(start, cost(0.25))]);
    assert_eq!(built.final_states().collect::<Vec<_>>(), [(end, cost(2.0))]);
    assert_eq!([end, start].map(|state| built.final_weight(state)), [cost(2.0), Tropical::zero()]);
    assert_eq!([start, StateId::new(9)].map(|state| built.arcs(state).len()), [1, 0]);
    let arc: ArcRef<'_, Tropical> = built.arcs(start).next().unwrap();
    let a = built.alphabets()[0].label("a").unwrap();
    assert_eq!((arc.target(), arc.weight(), arc.is_epsilon()), (middle, cost(1.5), false));
    assert_eq!([0, 1, 5].map(|tape| arc.label(tape)), [a, Label::EPSILON, Label::EPSILON]);
    assert_eq!(arc.labels().collect::<Vec<_>>(), [a, Label::EPSILON]);
    assert!(built.arcs(middle).all(ArcRef::is_epsilon));
    assert_eq!(
        (built.epsilon_arc_count(), built.is_acyclic(), built.is_deterministic()),
        (1, true, false)
    );
    assert_eq!(tuples_of(&built), "a:/3.75");
}

#[test]
fn a_builder_takes_labels_and_whole_tuples() {
    let mut names = Alphabet::default();
    let x = names.intern("x").unwrap();
    let mut builder = Builder::with_alphabets([Alphabet::ids(), names]);
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_initial(start, cost(0.0));
    builder.set_final(end, cost(0.0));
    builder.add_labelled_arc(start, end, &[Label::new(7), x], cost(1.0));
    builder.add_tuple(start, end, &Tuple::from_chars(["12", "xyz"], cost(2.0)));
    let built = builder.build().unwrap();
    assert_eq!((built.arc_count(), &*tuples_of(&built)), (4, "12:xyz/2 7:x/1"));

    let mut mistaken = Builder::new(1);
    mistaken.set_final(StateId::new(0), cost(0.0));
    assert!(mistaken.build().is_err());
}

#[test]
fn a_machine_has_up_to_256_tapes_at_least() {
    let most: usize = MAX_TAPES;
    assert!(most >= 256);
    assert_eq!(Builder::<Tropical>::new(256).build().unwrap().tapes(), 256);
}

#[test]
fn tuples_are_paired_joined_and_projected() {
    let stem = Tuple::from_chars(["cat", "chat"], cost(2.0));
    let plural = Tuple::new([vec!["+Pl"], vec!["", "s"]], cost(3.0));
    assert_eq!((plural.tapes(), plural.weight()), (2, cost(3.0)));
    assert_eq!(plural.strings(), [["+Pl"], ["s"]]);
    assert_eq!(stem.concat(&plural).unwrap().to_string(), "⟨c a t +Pl, chats⟩ 5");
    let projected = stem.pair(&plural).unwrap().project(&[3, 1]).unwrap();
    assert_eq!(projected, Tuple::from_chars(["s", "chat"], cost(5.0)));

    let [stems, plurals] = [&stem, &plural].map(|tuple| Wmta::from_tuple(tuple).unwrap());
    assert_eq!(made(stems.concat(&plurals)), "cat[+Pl]:chats/5");
    assert_eq!(made(stems.pair(&plurals).unwrap().project(&[3, 1, 1])), "s:chat:chat/5");
    assert_eq!(made(Wmta::from_tuples(2, [&stem, &plural])), "[+Pl]:s/3 cat:chat/2");
    assert_eq!(made(Wmta::from_tuples(2, vec![stem.clone(), stem])), "cat:chat/2");
}

#[test]
fn a_machine_is_trimmed_reweighted_and_written_as_text() {
    let untidy = machine(1, "0 1 a 0.1;0 2 b;2 2 b;1 2");
    assert!(!untidy.is_acyclic() && untidy.is_deterministic());
    assert_eq!((untidy.trim().state_count(), &*tuples_of(&untidy.trim())), (2, "a/2.1"));
    assert_eq!(made(untidy.map_weights(|weight| cost(2.0 * weight.value()))), "a/4.2");
    assert_eq!(made(untidy.to_string().parse()), "a/2.1");
    assert!(Limits::default().max_states(3).max_arcs(3).check(&untidy).is_ok());
}

#[test]
fn a_machine_without_indexes_has_spent_nothing_on_them() {
    let fresh = word("ab").without_indexes();
    let IndexUsage { indexes, bytes, build_time, .. } = fresh.index_usage();
    assert_eq!((indexes, bytes, build_time), (0usize, 0usize, Duration::ZERO));
    assert_eq!((fresh.index_usage(), &*tuples_of(&fresh)), (IndexUsage::default(), "ab/0"));
}

#[test]
fn a_list_of_arcs_is_filled_and_cleared() {
    let mut arcs = ArcList::<Tropical>::new(2);
    assert!(arcs.is_empty());
    arcs.push(StateId::new(4), cost(1.0), |tape| Label::new(tape as u32 + 5));
    assert_eq!((arcs.tapes(), arcs.len(), &arcs), (2, 1, &arcs.clone()));
    let arc = arcs.iter().next().unwrap();
    assert_eq!((arc.target().number(), arc.label(1).id(), arc.weight()), (4, 6, cost(1.0)));
    arcs.clear();
    assert_eq!(arcs, ArcList::new(2));
}

#[test]
fn a_stored_machine_is_an_automaton() {
    let stored = machine(1, "0 1 a 1;0 1 b 2;1 3");
    let (start, end) = (StateId::new(0), StateId::new(1));
    assert_eq!(stored.list_initial().unwrap(), [(start, cost(0.0))]);
    assert_eq!(stored.weigh_final(end).unwrap(), cost(3.0));
    let mut arcs = ArcList::new(1);
    let b = Automaton::alphabets(&stored)[0].label("b").unwrap();
    stored.list_arcs_with(start, &[(0, b)], &mut arcs).unwrap();
    stored.list_arcs(start, &mut arcs).unwrap();
    assert_eq!((arcs.len(), arcs.iter().next().unwrap().weight()), (3, cost(2.0)));
    assert!(stored.never_improves() && !machine(1, "0 1 a -1;1").never_improves());
    assert_eq!(stored.as_stored().map(Wmta::arc_count), Some(2));
}
