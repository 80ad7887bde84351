//! The engine's shortcuts for common shapes, each against a way that does not take it.

use wmta_algorithms::compose::{Composer, Filter, Matcher, StateTable};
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
    check_nontrivial(500, |(sketches, tapes): ([Sketch<4, 14, 3>; 2], [bool; 2])| {
        let operands = [0, 1].map(|at| sketches[at].cyclic::<Natural>(1 + usize::from(tapes[at])));
        let [compared, walked] = [Composer::new(), Composer::new().matcher(Matcher::Scan)]
            .map(|composer| composer.compose(&operands.each_ref()).unwrap());
        assert_eq!(relation_of_short_paths(&compared, 4), relation_of_short_paths(&walked, 4));
        assert_eq!(compared.arc_count(), walked.arc_count());
        compared.arc_count() > 0
    });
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
