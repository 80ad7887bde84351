//! Pairing, concatenation, projection and trimming, on tuples and on machines.

use wmta_core::semiring::{Natural, One};
use wmta_core::{Tuple, Wmta};
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{Matrix, counting, in_every_semiring};

type Texts = ([String; 2], u8);

fn tuple<W: RandomWeight>((texts, weight): &Texts) -> Tuple<W> {
    Tuple::from_chars(texts, W::small(weight % 4))
}

fn alone<W: RandomWeight>(tuple: &Tuple<W>) -> Relation<W> {
    [(tuple.strings().to_vec(), tuple.weight())].into_iter().collect()
}

#[test]
fn pairing_and_concatenation_of_tuples_are_associative_and_have_identities() {
    check_nontrivial(200, |texts: [Texts; 3]| {
        let [a, b, c] = texts.each_ref().map(tuple::<Matrix>);
        for operation in [Tuple::pair, Tuple::concat] {
            assert_eq!(
                operation(&operation(&a, &b).unwrap(), &c).unwrap(),
                operation(&a, &operation(&b, &c).unwrap()).unwrap()
            );
        }
        let (no_tapes, empty) =
            (Tuple::from_chars([""; 0], Matrix::one()), Tuple::from_chars(["", ""], Matrix::one()));
        for same in [a.pair(&no_tapes), no_tapes.pair(&a), a.concat(&empty), empty.concat(&a)] {
            assert_eq!(same.unwrap(), a);
        }
        a != b
    });
}

#[test]
fn the_interchange_law_holds_for_weights_only_if_they_commute() {
    fn sides<W: RandomWeight>(texts: &[Texts; 4]) -> [Tuple<W>; 2] {
        let [s, t, u, v] = texts.each_ref().map(tuple::<W>);
        [
            s.concat(&t).unwrap().pair(&u.concat(&v).unwrap()).unwrap(),
            s.pair(&u).unwrap().concat(&t.pair(&v).unwrap()).unwrap(),
        ]
    }
    check_nontrivial(200, |texts: [Texts; 4]| {
        let ([left, right], [matrix_left, matrix_right]) =
            (sides::<Natural>(&texts), sides::<Matrix>(&texts));
        assert_eq!(left, right);
        assert_eq!(matrix_left.strings(), matrix_right.strings());
        matrix_left != matrix_right
    });
}

#[test]
fn a_machine_of_one_tuple_obeys_the_tuple_s_laws() {
    check_nontrivial(200, |texts: [Texts; 2]| {
        let [a, b] = texts.each_ref().map(tuple::<Matrix>);
        let [first, second] = [&a, &b].map(|tuple| Wmta::from_tuple(tuple).unwrap());
        assert_eq!(relation(&first.pair(&second).unwrap()), alone(&a.pair(&b).unwrap()));
        assert_eq!(relation(&first.concat(&second).unwrap()), alone(&a.concat(&b).unwrap()));
        assert_eq!(
            relation(&first.project(&[1, 0, 1]).unwrap()),
            alone(&a.project(&[1, 0, 1]).unwrap())
        );
        a != b
    });
}

#[test]
fn the_algebra_of_machines_follows_its_definitions() {
    fn holds<W: RandomWeight>([a, b]: &[Sketch; 2]) -> bool {
        let (first, second, other) = (a.cyclic::<W>(a.tapes), b.cyclic(a.tapes), b.cyclic(b.tapes));
        let short = |machine: &Wmta<W>| relation_up_to(machine, 2);
        assert_eq!(
            short(&first.concat(&second).unwrap()),
            short(&first).concat(&short(&second)).up_to(2)
        );
        assert_eq!(short(&first.pair(&other).unwrap()), short(&first).pair(&short(&other)));
        let (finite, tapes) = (a.acyclic::<W>(4), [b.tapes - 1, 0, a.tapes - 1]);
        assert_eq!(relation(&finite.project(&tapes).unwrap()), relation(&finite).project(&tapes));
        !short(&first).is_empty() && !short(&second).is_empty()
    }
    check_nontrivial(60, |sketches: [Sketch; 2]| {
        in_every_semiring!(holds(&sketches)) & holds::<Matrix>(&sketches)
    });
}

#[test]
fn trimming_keeps_the_relation_and_just_the_useful_states() {
    check_nontrivial(300, |sketch: Sketch<12, 12>| {
        let machine = sketch.cyclic::<Natural>(2);
        let trimmed = machine.trim();
        assert_eq!(relation_up_to(&trimmed, 3), relation_up_to(&machine, 3));

        let reaches = |from: usize, to: usize| {
            let mut reached = vec![from];
            for _ in machine.states() {
                let sources = machine.states().filter(|state| reached.contains(&state.index()));
                reached = sources
                    .flat_map(|state| machine.arcs(state))
                    .map(|arc| arc.target().index())
                    .chain([from])
                    .collect();
            }
            reached.contains(&to)
        };
        let is_useful = |&state: &usize| {
            machine.initial_states().iter().any(|(start, _)| reaches(start.index(), state))
                && machine.final_states().any(|(end, _)| reaches(state, end.index()))
        };
        assert_eq!(trimmed.state_count(), (0..machine.state_count()).filter(is_useful).count());
        let has_cycle = machine.states().any(|state| {
            machine.arcs(state).any(|arc| reaches(arc.target().index(), state.index()))
        });
        assert_eq!(machine.is_acyclic(), !has_cycle);
        trimmed.state_count() < machine.state_count()
    });
}

#[test]
fn trimming_finds_a_long_path_that_zigzags_through_the_numbering() {
    let zigzag = |step: usize| if step.is_multiple_of(2) { step } else { 100 - step };
    let arcs: String =
        (1..50).map(|step| format!("{} {} a;", zigzag(step), zigzag(step - 1))).collect();
    assert_eq!(counting(1, &format!("start 51;{arcs}51 200 b;0")).trim().state_count(), 50);
}
