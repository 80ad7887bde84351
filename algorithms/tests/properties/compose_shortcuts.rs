//! The engine's shortcuts for common shapes, each against a way that does not take it.

use wmta_algorithms::compose::{Composer, Filter, Matcher, StateTable, Workspace};
use wmta_core::semiring::{Natural, One};
use wmta_core::{Builder, Tuple, Wmta};
use wmta_testing::{Sketch, check_nontrivial, relation_of_short_paths};

use crate::compose::all_agree;
use crate::fixtures::counting;

#[test]
fn a_wide_state_between_narrow_ones_agrees_with_the_definition() {
    fn agrees<const ARCS: usize>(
        (ends, middle): ([Sketch<4, 8, 3>; 2], Sketch<3, ARCS, 3>),
    ) -> bool {
        let [first, last] = ends.map(|sketch| sketch.acyclic::<Natural>(sketch.tapes.min(2)));
        let filters = [Filter::Sequence, Filter::Symmetric];
        all_agree(
            &[first, middle.acyclic(2), last],
            filters.map(|it| Composer::new().filter(it)).into_iter(),
        )
    }
    // Only the second has rows long enough for directories of their own.
    check_nontrivial(200, agrees::<40>);
    check_nontrivial(100, agrees::<150>);
}

#[test]
fn comparing_the_labels_of_two_narrow_states_agrees_with_the_general_walk() {
    fn agrees<const ARCS: usize>(
        (left, right, tapes): (Sketch<4, 14, 3>, Sketch<3, ARCS, 3>, [bool; 2]),
    ) -> bool {
        let tapes = tapes.map(|is_two| 1 + usize::from(is_two));
        let operands = [left.cyclic::<Natural>(tapes[0]), right.cyclic(tapes[1])];
        let [compared, walked] = [Composer::new(), Composer::new().matcher(Matcher::Scan)]
            .map(|composer| composer.compose(&operands.each_ref()).unwrap());
        let arcs = if ARCS < 20 { 4 } else { 2 };
        assert_eq!(
            relation_of_short_paths(&compared, arcs),
            relation_of_short_paths(&walked, arcs)
        );
        assert_eq!(compared.arc_count(), walked.arc_count());
        compared.arc_count() > 0
    }
    check_nontrivial(500, agrees::<14>);
    // These have more arcs at a state than are compared at once.
    check_nontrivial(60, agrees::<100>);
}

/// Copies a letter, or swaps two.
fn swaps() -> Wmta<Natural> {
    let mut builder = Builder::new(2);
    let home = builder.add_state();
    builder.set_initial(home, Natural::one());
    builder.set_final(home, Natural::one());
    for a in ["a", "b", "c", "d", "e"] {
        builder.add_arc(home, home, &[a, a], Natural::one());
        for b in ["a", "b", "c", "d", "e"] {
            builder.add_tuple(home, home, &Tuple::new([[a, b], [b, a]], Natural::new(2)));
        }
    }
    builder.build().unwrap()
}

#[test]
fn looking_ahead_drops_only_what_trimming_would() {
    check_nontrivial(200, |(sketch, other): (Sketch<8, 20, 5>, Sketch<6, 9, 5>)| {
        let (first, swaps, sparse) = (sketch.cyclic::<Natural>(1), swaps(), other.cyclic(2));
        let mut spared = false;
        for operands in
            [&[&first, &swaps][..], &[&first, &swaps, &sparse], &[&sparse, &first, &swaps]]
        {
            let (trimmed, work) = Composer::new().compose_counting(operands).unwrap();
            let (whole, all_work) = Composer::new().trim(false).compose_counting(operands).unwrap();
            assert_eq!(trimmed.to_string(), whole.trim().to_string());
            spared |= work.states < all_work.states;
        }
        spared
    });
}

#[test]
fn a_state_table_that_changes_midway_numbers_states_as_any_other() {
    // Each state of the lexicon occurs once, and of the grid's operands many times.
    let entry = |number: usize| {
        let (sounds, word) = (format!("{number}{:07}", number * 31), (number % 7).to_string());
        Tuple::from_chars([sounds, word], Natural::one())
    };
    let lexicon = Wmta::from_tuples(2, (0..3000).map(entry)).unwrap();
    let chain = |length: usize, arc: &str| {
        counting(
            2,
            &((0..length).map(|at| format!("{at} {} {arc};", at + 1)).collect::<String>()
                + &length.to_string()),
        )
    };
    let digits = (0..7).map(|digit| format!("0 {0} {digit} {digit};{0};", digit + 1));
    let model = counting(
        2,
        &(digits.collect::<String>() + &(8..3000).map(|at| format!("{at};")).collect::<String>()),
    );
    let (deletes, inserts) = (chain(400, "a <eps>"), chain(400, "<eps> b"));
    for (operands, filter) in
        [([&lexicon, &model], Filter::Sequence), ([&deletes, &inserts], Filter::Unfiltered)]
    {
        let composer = Composer::new().filter(filter);
        let plain = composer.clone().state_table(StateTable::Tuples);
        let result = composer.compose(&operands).unwrap();
        assert!(result.state_count() > 20_000);
        assert_eq!(result.to_string(), plain.compose(&operands).unwrap().to_string());
    }
}

#[test]
fn a_state_table_that_goes_back_to_hashing_numbers_states_as_any_other() {
    // At first each state of the larger operand is new, and then each meets many of the other's.
    let chain = |states: std::ops::Range<usize>, step: usize, labels: &str| {
        states.map(|at| format!("{at} {} {labels};", at + step)).collect::<String>()
    };
    let long = chain(0..3000, 1, "a a") + &chain(3000..3300, 1, "b b") + "3300";
    let far = chain(0..400, 0, "b b") + &chain(0..400, 1, "b b") + &chain(1000..3000, 1, "c c");
    let operands = [counting(2, &long), counting(2, &format!("0 0 a a;{far}0;150"))];
    let plain = Composer::new().state_table(StateTable::Tuples).compose(&operands.each_ref());
    let (plain, mut workspace) = (plain.unwrap(), Workspace::new());
    assert!(plain.state_count() > 20_000);
    for _ in 0..2 {
        let result = Composer::new().compose_in(&mut workspace, &operands.each_ref()).unwrap();
        assert_eq!(result.to_string(), plain.to_string());
    }
}

#[test]
fn a_state_that_waits_for_a_symbol_in_vain_is_one_that_trimming_would_remove() {
    // After some letters it reads on and writes nothing, or the other way round.
    fn sink(reads: bool) -> Wmta<Natural> {
        let loops = if reads { "a <eps>;1 1 b <eps>" } else { "<eps> a;1 1 <eps> b" };
        counting(2, &format!("0 0 a a;0 0 b b;0 1 <eps> <eps>;1 1 {loops};1"))
    }
    let word = counting(1, "0 1 a;1 2 b;2 3 a;3");
    for sink in [true, false].map(sink) {
        let built = |trim| Composer::new().trim(trim).compose_counting(&[&word, &sink, &word]);
        assert!(built(true).unwrap().1.arcs < built(false).unwrap().1.arcs);
    }

    fn property((ends, reads): ([Sketch<4, 7, 2>; 2], bool)) -> bool {
        let sink = sink(reads);
        let [first, last] = ends.map(|sketch| sketch.cyclic::<Natural>(2));
        let mut is_any = false;
        for filter in [Filter::Sequence, Filter::Symmetric] {
            let built =
                |trim| Composer::new().filter(filter).trim(trim).compose(&[&first, &sink, &last]);
            let trimmed = built(true).unwrap();
            assert_eq!(trimmed.to_string(), built(false).unwrap().trim().to_string());
            is_any |= trimmed.arc_count() > 0;
        }
        is_any
    }
    check_nontrivial(300, property);
}
