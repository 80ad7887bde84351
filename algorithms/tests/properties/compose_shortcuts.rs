//! The engine's shortcuts for common shapes, each against a way that does not take it.

use wmta_algorithms::compose::{Composer, Filter, Matcher, StateTable, Workspace};
use wmta_core::semiring::{Natural, One};
use wmta_core::{Alphabet, ArcRef, Builder, Label, Limits, Tuple, Wmta};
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

/// The machine on bare ids, of which many share their lowest byte, also with ε.
fn with_alike_ids(machine: &Wmta<Natural>) -> Wmta<Natural> {
    let mut builder = Builder::with_alphabets(vec![Alphabet::ids(); machine.tapes()]);
    machine.states().for_each(|_| _ = builder.add_state());
    machine.initial_states().iter().for_each(|&(state, it)| builder.set_initial(state, it));
    for state in machine.states() {
        builder.set_final(state, machine.final_weight(state));
        for arc in machine.arcs(state) {
            let id = |(label, alphabet): (Label, &Alphabet)| match label.is_epsilon() {
                true => label,
                false => Label::new(128 * u32::from(alphabet.name(label).as_bytes()[0])),
            };
            let labels = Vec::from_iter(arc.labels().zip(machine.alphabets()).map(id));
            builder.add_labelled_arc(state, arc.target(), &labels, arc.weight());
        }
    }
    builder.build().unwrap()
}

/// Whether the result has arcs. It must be that of the general walk in size, and on paths of a few arcs.
fn agrees_with_the_walk(operands: &[Wmta<Natural>], arcs: usize) -> bool {
    let with_ids = Vec::from_iter(operands.iter().map(with_alike_ids));
    let mut has_arcs = false;
    for (operands, trim) in [(operands, true), (operands, false), (&with_ids, true)] {
        let [direct, walked] = [Composer::new(), Composer::new().matcher(Matcher::Scan)]
            .map(|composer| composer.trim(trim).compose(&Vec::from_iter(operands)).unwrap());
        let size = |machine: &Wmta<_>| (machine.state_count(), machine.arc_count());
        assert_eq!(size(&direct), size(&walked));
        assert_eq!(relation_of_short_paths(&direct, arcs), relation_of_short_paths(&walked, arcs));
        has_arcs |= trim && direct.arc_count() > 0;
    }
    has_arcs
}

#[test]
fn comparing_the_labels_of_two_states_agrees_with_the_general_walk() {
    fn agrees<const LEFT: usize, const RIGHT: usize>(
        (left, right, tapes): (Sketch<4, LEFT, 3>, Sketch<3, RIGHT, 3>, [bool; 2]),
    ) -> bool {
        let tapes = tapes.map(|is_two| 1 + usize::from(is_two));
        let operands = [left.cyclic(tapes[0]), right.cyclic(tapes[1])];
        agrees_with_the_walk(&operands, (4200 / (LEFT * RIGHT)).clamp(1, 4))
    }
    check_nontrivial(300, agrees::<14, 14>);
    // These have more arcs at a state than are compared at once.
    check_nontrivial(60, agrees::<14, 150>);
    check_nontrivial(20, agrees::<14, 600>);
    // Here the first state is the wider, or either is.
    check_nontrivial(100, agrees::<120, 14>);
    check_nontrivial(40, agrees::<150, 150>);
}

#[test]
fn halves_that_are_kept_agree_with_the_general_walk() {
    fn agrees<const ARCS: usize>(
        (ends, middle): ([Sketch<4, 10, 3>; 2], Sketch<3, ARCS, 3>),
    ) -> bool {
        let [first, last] = ends.map(|sketch| sketch.cyclic(sketch.tapes.min(2)));
        agrees_with_the_walk(&[first, middle.cyclic(2), last], if ARCS < 100 { 2 } else { 1 })
    }
    check_nontrivial(100, agrees::<60>);
    check_nontrivial(50, agrees::<200>);
}

#[test]
fn halves_that_share_a_place_or_are_forgotten_are_looked_up_again() {
    let letter = |at: usize| ["a", "b", "c", "d", "e"][(at + at * at / 7) % 5];
    let lattice = |length: usize| {
        let arcs = (0..5 * length)
            .map(|at| format!("{} {} {} {};", at / 5, at / 5 + 1, letter(at), at + 1));
        counting(1, &format!("{}{length}", arcs.collect::<String>()))
    };
    let pairs = (0..15).map(|at| format!("0 {} {} {};", at % 2, letter(at), letter(3 * at)));
    let gaps = ["a", "b", "c", "d", "e"].map(|it| format!("0 0 {it} <eps>;0 0 <eps> {it};"));
    let middle = counting(2, &(pairs.chain(gaps).collect::<String>() + "1 0 b b;0"));
    let (long, short) = (lattice(9000), lattice(2));
    for operands in [[&long, &middle, &short], [&short, &middle, &long]] {
        let [direct, walked] = [Composer::new(), Composer::new().matcher(Matcher::Scan)]
            .map(|composer| composer.trim(false).compose(&operands).unwrap());
        // An arc's weight tells where in the lattices it is from.
        let states = |machine: &Wmta<Natural>| {
            let arc =
                |arc: ArcRef<'_, Natural>| (Vec::from_iter(arc.labels()), arc.weight().to_string());
            sorted(machine.states().map(|state| sorted(machine.arcs(state).map(arc))))
        };
        assert!(direct.state_count() > 9000);
        assert_eq!(states(&direct), states(&walked));
    }
}

#[test]
fn a_state_with_very_many_moves_has_them_all_or_meets_the_limit() {
    let repeated = |arc: &str, times: usize| arc.repeat(times) + "1";
    let ends = counting(1, &repeated("0 1 a;", 12));
    let nothing = counting(1, "0");
    for (arc, first, moves) in
        [("0 1 a a;", &ends, 144 * 500), ("0 1 <eps> a;", &nothing, 12 * 500)]
    {
        let operands = [first, &counting(2, &repeated(arc, 500)), &ends];
        let within =
            |arcs| Composer::new().limits(Limits::default().max_arcs(arcs)).compose(&operands);
        assert_eq!(within(moves).unwrap().arc_count(), moves);
        assert!(within(moves - 1).unwrap_err().is_limit());
    }
    let wide = counting(1, &repeated("0 1 a;", 500));
    for operands in [[&wide, &ends], [&ends, &wide]] {
        let within =
            |arcs| Composer::new().limits(Limits::default().max_arcs(arcs)).compose(&operands);
        assert_eq!(within(12 * 500).unwrap().arc_count(), 12 * 500);
        assert!(within(12 * 500 - 1).unwrap_err().is_limit());
    }
}

#[test]
fn nothing_is_looked_up_for_operands_that_must_wait_for_the_first() {
    let silent: String = (0..50).map(|at| format!("{at} {} a <eps>;", at + 1).repeat(2)).collect();
    let middle = counting(2, &("0 0 <eps> <eps>;".repeat(20) + "0"));
    let word = counting(1, &("0 1 a;".repeat(10) + "0"));
    let lookups = |first: &str| {
        let composer = Composer::new().trim(false);
        composer.compose_counting(&[&counting(2, first), &middle, &word]).unwrap().1.lookups
    };
    assert!(lookups(&silent) < lookups(&(silent.clone() + "50")));
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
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

/// Asserts that composing with trimming is trimming afterwards, and tells whether it built fewer states.
fn trimming_spares_states(operands: &[&Wmta<Natural>]) -> bool {
    let (trimmed, work) = Composer::new().compose_counting(operands).unwrap();
    let (whole, all_work) = Composer::new().trim(false).compose_counting(operands).unwrap();
    assert_eq!(trimmed.to_string(), whole.trim().to_string());
    work.states < all_work.states
}

#[test]
fn looking_ahead_drops_only_what_trimming_would() {
    check_nontrivial(200, |(sketch, other): (Sketch<8, 20, 5>, Sketch<6, 9, 5>)| {
        let (first, swaps, sparse) = (sketch.cyclic::<Natural>(1), swaps(), other.cyclic(2));
        let mut spared = false;
        for operands in
            [&[&first, &swaps][..], &[&first, &swaps, &sparse], &[&sparse, &first, &swaps]]
        {
            spared |= trimming_spares_states(operands);
        }
        spared
    });
    check_nontrivial(200, |(sketch, other): (Sketch<8, 20, 5>, Sketch<6, 9, 5>)| {
        trimming_spares_states(&[&sketch.cyclic(1), &swaps(), &other.cyclic(2), &swaps()])
    });
}

#[test]
fn a_state_table_that_changes_midway_numbers_states_as_any_other() {
    // The first product is sparse and stays hashed. The second is a full grid, and gets an array.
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

#[test]
fn a_move_after_which_the_first_operand_could_never_end_makes_no_state() {
    let letters = || ('a'..='m').map(String::from);
    let each = |arc: &str| letters().map(|it| arc.replace('_', &it)).collect::<String>();
    // It skips a part of T1, and then a part of T3.
    let skips = counting(2, &(each("0 0 _ <eps>;") + &each("1 1 <eps> _;") + "0 1 <eps> <eps>;1"));
    let word = counting(1, "0 1 a;1 2 b;2 3 c;3");
    let built =
        |trim| Composer::new().trim(trim).compose_counting(&[&word, &skips, &word]).unwrap();
    let ((trimmed, work), (whole, _)) = (built(true), built(false));
    assert_eq!((trimmed.state_count(), work.states, whole.state_count()), (8, 8, 20));
    assert_eq!(relation_of_short_paths(&trimmed, 8), relation_of_short_paths(&whole, 8));
}
