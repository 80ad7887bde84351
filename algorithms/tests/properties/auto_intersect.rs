use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wmta_algorithms::auto_intersect::{Bounds, Verdict, auto_intersect, paper, sound};
use wmta_core::semiring::Natural;
use wmta_core::{Builder, Cycle, Wmta};
use wmta_datasets::report;
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{Matrix, counting, in_every_semiring};

const LENGTH: usize = 4;

fn equal_tapes<W: RandomWeight>(relation: Relation<W>) -> Relation<W> {
    relation.map(|strings| (strings[0] == strings[1]).then(|| strings.clone()))
}

/// The paths of a machine on which the delay between its first two tapes stays within a limit.
fn within_delay<W: RandomWeight>(machine: &Wmta<W>, limit: usize) -> Wmta<W> {
    let mut builder = Builder::with_alphabets(machine.alphabets().to_vec());
    let copies: Vec<Vec<_>> =
        machine.states().map(|_| (0..=2 * limit).map(|_| builder.add_state()).collect()).collect();
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, weight)| builder.set_initial(copies[state.index()][limit], weight));
    for (state, delay) in
        machine.states().flat_map(|state| (0..=2 * limit).map(move |delay| (state, delay)))
    {
        builder.set_final(copies[state.index()][delay], machine.final_weight(state));
        for arc in machine.arcs(state) {
            let next = (delay + usize::from(!arc.label(0).is_epsilon()))
                .checked_sub(usize::from(!arc.label(1).is_epsilon()));
            if let Some(&target) = next.and_then(|next| copies[arc.target().index()].get(next)) {
                builder.add_labelled_arc(
                    copies[state.index()][delay],
                    target,
                    &arc.labels().collect::<Vec<_>>(),
                    arc.weight(),
                );
            }
        }
    }
    builder.build().unwrap()
}

fn delay(cycle: &Cycle) -> isize {
    cycle.strings()[0].len() as isize - cycle.strings()[1].len() as isize
}

#[test]
fn on_acyclic_machines_both_methods_are_exact_in_any_semiring() {
    fn holds<W: RandomWeight>(sketch: &Sketch<7, 16>) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes.max(2));
        let (expected, published) =
            (equal_tapes(relation(&machine)), paper(&machine, 0, 1, Bounds::default()).unwrap());
        assert!(published.test_succeeded);
        for verdict in [
            published.verdict,
            auto_intersect(&machine, 0, 1).unwrap(),
            auto_intersect(&machine, 1, 0).unwrap(),
        ] {
            assert_eq!(relation(&verdict.exact().unwrap()), expected);
        }
        assert_eq!(
            relation(&auto_intersect(&machine, 1, 1).unwrap().exact().unwrap()),
            relation(&machine)
        );
        !expected.is_empty()
    }
    check_nontrivial(150, |sketch: Sketch<7, 16>| {
        in_every_semiring!(holds(&sketch)) & holds::<Matrix>(&sketch)
    });
}

#[test]
fn an_exact_verdict_is_never_wrong_and_a_truncated_one_holds_just_the_paths_within_its_delay() {
    static EXACT: AtomicUsize = AtomicUsize::new(0);
    static LACKING: AtomicUsize = AtomicUsize::new(0);
    check_nontrivial(400, |sketch: Sketch<4, 6>| {
        let machine = sketch.cyclic::<Natural>(2);
        let whole = equal_tapes(relation_up_to(&machine, LENGTH));
        let judge = |verdict: Verdict<Natural>| {
            let found = relation_up_to(&verdict.clone().allow_partial(), LENGTH);
            let Some(cut) = verdict.truncation() else {
                EXACT.fetch_add(1, Relaxed);
                return assert_eq!(found, whole);
            };
            assert_eq!(
                found,
                equal_tapes(relation_up_to(&within_delay(&machine, cut.delay()), LENGTH))
            );
            assert!(
                cut.cycles()
                    .is_none_or(|[rising, falling]| delay(rising) > 0 && delay(falling) < 0)
            );
            LACKING.fetch_add(usize::from(found != whole), Relaxed);
        };
        for bounds in [0, 1, 2].map(|limit| Bounds::default().max_delay(limit)) {
            judge(sound(&machine, 0, 1, bounds).unwrap());
            judge(paper(&machine, 0, 1, bounds).unwrap().verdict);
        }
        !whole.is_empty()
    });
    // The limits are small enough that calling a truncated result exact would have shown.
    assert!(EXACT.load(Relaxed) > 300 && LACKING.load(Relaxed) > 100, "{EXACT:?} {LACKING:?}");
}

/// Whether a path runs through cycles of both signs, by the definition of shortest paths.
fn has_opposed_cycles(machine: &Wmta<Natural>) -> bool {
    let machine = machine.trim();
    let states = machine.state_count();
    let least = |sign: i64| {
        let mut least = vec![vec![None::<i64>; states]; states];
        let lower = |least: &mut Vec<Vec<Option<i64>>>, from: usize, to: usize, sum: i64| {
            least[from][to] = Some(least[from][to].map_or(sum, |known| known.min(sum)))
        };
        for (state, arc) in
            machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)))
        {
            lower(
                &mut least,
                state.index(),
                arc.target().index(),
                sign * (i64::from(arc.label(1).is_epsilon())
                    - i64::from(arc.label(0).is_epsilon())),
            );
        }
        for (via, from, to) in
            (0..states.pow(3)).map(|n| (n / states / states, n / states % states, n % states))
        {
            if let (Some(there), Some(onward)) = (least[from][via], least[via][to]) {
                lower(&mut least, from, to, there + onward);
            }
        }
        least
    };
    let (falling, rising) = (least(1), least(-1));
    let mut pairs = (0..states * states).map(|n| (n / states, n % states));
    pairs.any(|(p, q)| {
        falling[p][p].is_some_and(|sum| sum < 0)
            && rising[q][q].is_some_and(|sum| sum < 0)
            && (falling[p][q].is_some() || falling[q][p].is_some())
    })
}

#[test]
fn without_opposed_cycles_the_sound_method_always_succeeds() {
    check_nontrivial(600, |sketch: Sketch<6, 8>| {
        let machine = sketch.cyclic::<Natural>(2);
        let opposed = has_opposed_cycles(&machine);
        let cut_short = sound(&machine, 0, 1, Bounds::default().max_delay(0)).unwrap();
        assert!(cut_short.truncation().is_none_or(|cut| cut.cycles().is_some() == opposed));
        if !opposed {
            let exact = auto_intersect(&machine, 0, 1).unwrap().exact().unwrap();
            assert_eq!(
                relation_up_to(&exact, LENGTH),
                equal_tapes(relation_up_to(&machine, LENGTH))
            );
        }
        !opposed
    });
}

#[test]
fn the_published_test_passes_a_correspondence_problem_that_has_a_solution() {
    let machine = report::correspondence_problem::<Natural>().unwrap();
    let published = paper(&machine, 0, 1, Bounds::default()).unwrap();
    assert!(published.test_succeeded && !published.verdict.is_exact());
    assert_eq!(
        (
            published.limits.max(),
            published.limits.max2(),
            published.verdict.allow_partial().state_count()
        ),
        (8, 10, 0)
    );
    let is_solved = |delay| {
        sound(&machine, 0, 1, Bounds::default().max_delay(delay))
            .unwrap()
            .allow_partial()
            .state_count()
            > 0
    };
    assert!(!is_solved(15) && is_solved(16));
}

#[test]
fn growth_without_end_is_a_verdict_and_not_an_error() {
    let any_two_strings = counting(2, "0 0 a <eps>;0 0 b <eps>;0 0 <eps> a;0 0 <eps> b;0");
    let verdict = auto_intersect(&any_two_strings, 0, 1).unwrap();
    // Each level doubles the states, and 2¹⁸ leftovers on either side pass the million.
    assert_eq!(verdict.truncation().map(|cut| cut.delay()), Some(16));
}
