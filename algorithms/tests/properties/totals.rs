use quickcheck::Gen;
use wmta_algorithms::compose::{Cache, Composer, compose};
use wmta_algorithms::search::{store, total, total_within, tuples_up_to};
use wmta_core::semiring::{Commutative, Log, Natural, Real, Semiring, Tropical};
use wmta_core::{Builder, Error, Limits, Wmta};
use wmta_testing::{RandomWeight, Sketch, below, check_nontrivial, relation, relation_up_to};

use crate::fixtures::{counting, in_every_semiring, where_cycles_converge, written};
use crate::search::ranked;

#[test]
fn totals_and_tuples_sum_cycles_in_full() {
    fn holds<W: RandomWeight>(sketch: &Sketch<5, 8>) -> bool {
        // On a tape that is always empty, the one tuple has all paths.
        let machine = sketch.with_any_cycles::<W>(2);
        let silent = machine.rewrite_arcs(machine.alphabets().to_vec(), |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |_| Default::default())
        });
        assert!(total(&machine).unwrap().approx_eq(relation_up_to(&silent.unwrap(), 0).total()));
        assert_eq!(
            ranked(&tuples_up_to(&machine, 2, Limits::default()).unwrap()),
            relation_up_to(&machine, 2)
        );
        !machine.trim().is_acyclic()
    }
    check_nontrivial(150, |sketch: Sketch<5, 8>| where_cycles_converge!(holds(&sketch)));
}

#[test]
fn a_lazy_composition_has_the_total_of_the_eager_one() {
    fn agrees<W: RandomWeight + Commutative>(machines: [Wmta<W>; 3]) -> bool {
        let (lazy, eager) = (
            Composer::new().cache(Cache::Nothing).lazy(&machines.each_ref()).unwrap(),
            compose(&machines.each_ref()).unwrap(),
        );
        assert!(total(&lazy).unwrap().approx_eq(total(&eager).unwrap()));
        assert_eq!(store(&lazy, Limits::default()).unwrap().arc_count(), eager.arc_count());
        eager.state_count() > 0
    }
    fn acyclic<W: RandomWeight + Commutative>(sketches: &[Sketch; 3]) -> bool {
        agrees(sketches.each_ref().map(|sketch| sketch.acyclic::<W>(2)))
    }
    fn cyclic<W: RandomWeight + Commutative>(sketches: &[Sketch; 3]) -> bool {
        agrees(sketches.each_ref().map(|sketch| sketch.with_any_cycles::<W>(2)))
    }
    check_nontrivial(100, |sketches: [Sketch; 3]| {
        in_every_semiring!(acyclic(&sketches)) & where_cycles_converge!(cyclic(&sketches))
    });
}

#[test]
fn a_lazy_total_does_not_store_the_arcs() {
    let chain = counting(
        1,
        &((0..30).map(|state| format!("{state} {} a;", state + 1)).collect::<String>() + "30"),
    );
    let (edits, limits) =
        (counting(2, "0 0 a a;0 0 a <eps>;0 0 <eps> a;0"), Limits::default().max_arcs(200));
    let composer = Composer::new().cache(Cache::Nothing).limits(limits);
    let short = counting(
        1,
        &((0..10).map(|state| format!("{state} {} a;", state + 1)).collect::<String>() + "10"),
    );
    assert!(matches!(composer.compose(&[&chain, &edits, &short]), Err(Error::TooManyArcs(_))));
    let expected = relation(&compose(&[&chain, &edits, &short]).unwrap()).total();
    assert_eq!(
        total_within(&composer.lazy(&[&chain, &edits, &short]).unwrap(), limits).unwrap(),
        expected
    );
}

#[test]
fn with_negative_costs_the_total_is_right_or_the_cycle_shown_is_negative() {
    check_nontrivial(400, |sketch: Sketch<6, 10>| {
        let machine = sketch.build(1, |_| true, |number| Tropical::new(f64::from(number) - 1.0));
        match total(&machine) {
            Ok(least) => {
                let silent = machine.rewrite_arcs(machine.alphabets().to_vec(), |arc, arcs| {
                    arcs.push(arc.target(), arc.weight(), |_| Default::default())
                });
                assert_eq!(least, relation_up_to(&silent.unwrap().trim(), 0).total());
            }
            Err(Error::Diverges(cycle)) => {
                let steps = cycle.states().iter().zip(cycle.states().iter().cycle().skip(1));
                let cheapest = |(&from, &to)| {
                    machine
                        .arcs(from)
                        .filter(|arc| arc.target() == to)
                        .map(|arc| arc.weight().value())
                        .reduce(f64::min)
                        .unwrap()
                };
                assert!(steps.map(cheapest).sum::<f64>() < 0.0);
            }
            Err(other) => panic!("{other}"),
        }
        !machine.trim().is_acyclic()
    });
}

/// A component too dense to eliminate, in which every state passes on `kept` of what it gets and
/// ends the rest. Arcs alternate between even and odd states, so plain iteration would swing.
fn dense<W: Semiring>(kept: f64, weigh: impl Fn(f64) -> W) -> Wmta<W> {
    const STATES: usize = 600;
    let (mut builder, mut random) = (Builder::new(1), Gen::from_size_and_seed(1, 7));
    let states: Vec<_> = (0..STATES).map(|_| builder.add_state()).collect();
    for (at, &state) in states.iter().enumerate() {
        for step in (0..9).map(|_| 2 * below(&mut random, STATES / 2) + 1).chain([1]) {
            builder.add_arc(state, states[(at + step) % STATES], &["a"], weigh(kept / 10.0));
        }
        builder.set_final(state, weigh((1.0 - kept).abs().max(1e-9)));
    }
    builder.set_initial(states[0], weigh(3.0));
    builder.build().unwrap()
}

#[test]
fn a_large_component_is_summed_to_the_end_however_slowly_it_converges() {
    for kept in [0.5, 0.999] {
        assert!((total(&dense(kept, Real::new)).unwrap().value() - 3.0).abs() < 1e-9);
        assert!(
            (total(&dense(kept, |p| Log::new(-p.ln()))).unwrap().value() + 3f64.ln()).abs() < 1e-9
        );
    }
    for kept in [1.0, 1.001] {
        assert!(matches!(total(&dense(kept, Real::new)), Err(Error::Diverges(_))));
    }
    assert!(matches!(total(&dense(0.5, |_| Natural::new(1))), Err(Error::Diverges(_))));
}

#[test]
fn only_cycles_on_a_path_count_and_they_are_named_as_in_the_file() {
    assert_eq!(total(&counting(1, "0 1 a;1 1 a;0 2 b 5;2")).unwrap(), Natural::new(5));
    let error = total(&written::<Real>(1, "0 1 a;0 2 b;2 3 c 2;3 2 d 0.5;3")).unwrap_err();
    assert!(
        matches!(&error, Error::Diverges(cycle) if cycle.states().iter().all(|state| [2, 3].contains(&state.index()))),
        "{error}"
    );
    assert_eq!(
        total(&written::<Tropical>(1, "0 1 a 0.3;1 2 a -0.1;2 0 a -0.2;0")).unwrap(),
        Tropical::new(0.0)
    );
}
