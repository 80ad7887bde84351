//! The rational operations, projections and cross products.

use wmta_algorithms::construction::share_symbols;
use wmta_algorithms::project::project_away;
use wmta_algorithms::{Term, cross, rational};
use wmta_core::semiring::{Commutative, Natural};
use wmta_core::{Limits, Wmta};
use wmta_testing::{RandomWeight, Relation, Sketch, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{Matrix, in_every_semiring};

const LENGTH: usize = 2;

fn short<W: RandomWeight>(machine: &Wmta<W>) -> Relation<W> {
    relation_up_to(machine, LENGTH)
}

#[test]
fn union_and_concatenation_follow_their_definitions() {
    fn holds<W: RandomWeight>(sketches: &[Sketch; 3]) -> bool {
        let machines = sketches.each_ref().map(|sketch| sketch.cyclic::<W>(sketches[0].tapes));
        let [a, b, c] = machines.each_ref().map(short);
        let concatenated = a.concat(&b).up_to(LENGTH).concat(&c).up_to(LENGTH);
        assert_eq!(short(&rational::concat(&machines.each_ref()).unwrap()), concatenated);
        assert_eq!(
            short(&rational::union(&machines.each_ref()).unwrap()),
            [a, b, c].into_iter().flatten().collect()
        );
        !concatenated.is_empty()
    }
    check_nontrivial(60, |sketches: [Sketch; 3]| {
        in_every_semiring!(holds(&sketches)) & holds::<Matrix>(&sketches)
    });
}

#[test]
fn a_closure_is_the_sum_of_the_powers() {
    fn holds<W: RandomWeight>(sketch: &Sketch) -> bool {
        // A first symbol keeps the empty tuple out, which would be repeated without end.
        let tapes = sketch.tapes.min(2);
        let mark =
            Wmta::from_tuple(&wmta_core::Tuple::from_chars(&["a", ""][..tapes], W::small(1)))
                .unwrap();
        let machine = mark.concat(&sketch.cyclic(tapes)).unwrap();
        let once = short(&machine);
        let plus: Relation<W> =
            once.clone().into_iter().chain(once.concat(&once).up_to(LENGTH)).collect();
        assert_eq!(short(&rational::closure_plus(&machine).unwrap()), plus);
        assert_eq!(
            short(&rational::closure(&machine).unwrap()),
            plus.into_iter().chain([(vec![Vec::new(); tapes], W::one())]).collect()
        );
        !once.is_empty()
    }
    check_nontrivial(100, |sketch: Sketch| {
        in_every_semiring!(holds(&sketch)) & holds::<Matrix>(&sketch)
    });
}

#[test]
fn a_bounded_closure_is_the_sum_of_the_powers_between_its_bounds() {
    check_nontrivial(150, |(sketch, least, more): (Sketch, u8, Option<u8>)| {
        let mark =
            Wmta::from_tuple(&wmta_core::Tuple::from_chars(["a"], Natural::small(1))).unwrap();
        // Without an upper bound, the empty string would be repeated without end.
        let machine =
            if more.is_some() { sketch.cyclic(1) } else { mark.concat(&sketch.cyclic(1)).unwrap() };
        let least = usize::from(least % 3);
        let most = more.map(|more| least + usize::from(more % 3));
        let empty = Relation::from_iter([(vec![Vec::new()], Natural::new(1))]);
        let powers = std::iter::successors(Some(empty), |it| {
            Some(it.concat(&short(&machine)).up_to(LENGTH))
        });
        let expected =
            Relation::from_iter(powers.take(most.unwrap_or(LENGTH) + 1).skip(least).flatten());
        assert_eq!(
            short(&rational::repeat(&machine, least, most, Limits::default()).unwrap()),
            expected
        );
        !expected.is_empty()
    });
}

#[test]
fn a_term_is_the_machine_that_its_operations_build_one_by_one() {
    check_nontrivial(200, |(sketches, program): ([Sketch; 3], Vec<u8>)| {
        let machines = sketches.each_ref().map(|sketch| sketch.cyclic::<Natural>(1));
        let mark = Wmta::from_tuple(&wmta_core::Tuple::from_chars(["a"], Natural::new(2))).unwrap();
        let shared =
            share_symbols(&[&mark, &machines[0], &machines[1], &machines[2]], Limits::default())
                .unwrap();
        let path = Term::path(shared[0].labels_on(0).into(), Natural::new(2));
        let mut made =
            Vec::from_iter(shared.iter().map(|it| (Term::machine(it.clone()), it.clone())));
        for &step in program.iter().take(5) {
            let ((a, own), (b, other)) =
                (&made[made.len() - 1], &made[usize::from(step / 4) % made.len()]);
            let (terms, both) = (vec![b.clone(), a.clone()], [other, own]);
            let marked =
                (Term::concat(vec![a.clone(), path.clone()]), own.concat(&shared[0]).unwrap());
            made.push(match step % 4 {
                0 => (Term::union(terms), rational::union(&both).unwrap()),
                1 => (Term::concat(terms), rational::concat(&both).unwrap()),
                2 => (marked.0.repeat(0, None).unwrap(), rational::closure(&marked.1).unwrap()),
                _ => {
                    (marked.0.repeat(1, None).unwrap(), rational::closure_plus(&marked.1).unwrap())
                }
            });
        }
        let (term, machine) = &made[made.len() - 1];
        let built = term.build(machine.alphabets().to_vec(), Limits::default()).unwrap();
        assert_eq!(short(&built), short(machine));
        !short(machine).is_empty()
    });
}

#[test]
fn reversal_and_complementary_projection_follow_their_definitions() {
    check_nontrivial(200, |sketch: Sketch| {
        let (machine, finite) =
            (sketch.cyclic::<Natural>(sketch.tapes), sketch.acyclic::<Natural>(4));
        let backwards = short(&machine).map(|strings| {
            Some(strings.iter().map(|string| string.iter().rev().cloned().collect()).collect())
        });
        assert_eq!(short(&rational::reverse(&machine).unwrap()), backwards);
        assert_eq!(
            relation(&project_away(&finite, &[3, 1]).unwrap()),
            relation(&finite).project(&[0, 2])
        );
        assert!(project_away(&finite, &[1, 1]).is_err());
        !backwards.is_empty()
    });
}

#[test]
fn cross_pa_and_cross_pc_both_pair_every_two_tuples() {
    fn by_pc<W: RandomWeight>([a, b]: &[Sketch; 2]) -> ([Wmta<W>; 2], Relation<W>) {
        let (a, b) = (a.cyclic::<W>(a.tapes), b.cyclic(b.tapes));
        let expected = short(&a).pair(&short(&b));
        assert_eq!(short(&cross::pc(&a, &b).unwrap()), expected);
        ([a, b], expected)
    }
    fn holds<W: RandomWeight + Commutative>(sketches: &[Sketch; 2]) -> bool {
        let ([a, b], expected) = by_pc::<W>(sketches);
        assert_eq!(short(&cross::pa(&a, &b, Limits::default()).unwrap()), expected);
        !expected.is_empty()
    }
    check_nontrivial(50, |sketches: [Sketch; 2]| {
        in_every_semiring!(holds(&sketches)) && !by_pc::<Matrix>(&sketches).1.is_empty()
    });
}
