//! Weights of every size, from 10⁻¹² to 10¹², of either sign and in both precisions.

use wmta_algorithms::compose::compose;
use wmta_algorithms::optimize::{
    determinize, minimize, optimize, push_to_end, push_to_start, remove_epsilons,
};
use wmta_algorithms::search::{best, total};
use wmta_algorithms::{Equivalence, Tolerance, equivalent, equivalent_within};
use wmta_core::semiring::{Commutative, Log, Real, Tropical};
use wmta_core::{Error, Limits, StateId, Wmta};
use wmta_testing::{
    Relation, Sketch, check_nontrivial, relation, relation_of_short_paths, relation_up_to,
};

use crate::compose::meeting;
use crate::fixtures::written;

/// A sketch has four weights, each of which becomes one of these.
type Palette = [u8; 4];

fn limits() -> Limits {
    Limits::default().max_states(300)
}

fn optimized_forms<W: Commutative>(machine: &Wmta<W>) -> Vec<Wmta<W>> {
    let forms = [
        remove_epsilons(machine, limits()),
        determinize(machine, limits()),
        minimize(machine, limits()),
        optimize(machine, limits()).map(|optimized| optimized.machine),
        push_to_start(machine),
        push_to_end(machine),
    ];
    assert!(!machine.is_acyclic() || forms.iter().all(Result::is_ok), "{forms:?}");
    forms.into_iter().flatten().collect()
}

/// The greatest difference between the weights of a tuple, relative to `size`.
fn error<W: Copy>(
    a: &Relation<W>,
    b: &Relation<W>,
    value: fn(W) -> f64,
    size: impl Fn(f64) -> f64,
) -> f64 {
    assert!(a.keys().eq(b.keys()));
    let pairs = a.values().zip(b.values()).map(|(&a, &b)| (value(a), value(b)));
    pairs.map(|(a, b)| (a - b).abs() / size(a.abs())).fold(0.0, f64::max)
}

/// Whole numbers that add up without rounding, of which some are large and some cancel.
fn whole(large: f64, palette: Palette) -> impl Fn(u8) -> f64 {
    move |number| {
        let choices = [0.0, 50.0, -50.0, 100.0, large, large + 50.0, -large, 50.0 - large];
        choices[usize::from(palette[usize::from(number)]) % choices.len()]
    }
}

/// Positive numbers of any size, no sum of which is exact.
fn spread(palette: Palette) -> impl Fn(u8) -> f64 {
    move |number| {
        let choice = palette[usize::from(number)];
        (1.1 + 0.37 * f64::from(number)) * 10f64.powi(3 * i32::from(choice % 9) - 12)
    }
}

#[test]
fn where_no_sum_is_rounded_no_weight_changes_at_all() {
    fn holds<W: Commutative>(machine: Wmta<W>, value: fn(W) -> f64) -> bool {
        let expected = relation(&machine);
        for form in optimized_forms(&machine) {
            assert_eq!(error(&expected, &relation(&form), value, |_| 1.0), 0.0, "{form:?}");
            assert_eq!(equivalent(&machine, &form, limits()).unwrap(), Equivalence::Equal);
        }
        expected.len() > 1
    }
    check_nontrivial(400, |(sketch, palette): (Sketch<6, 12>, Palette)| {
        let (narrow, wide) = (whole(1e6, palette), whole(1e12, palette));
        holds(sketch.build(1, |_| false, |n| Tropical::new(narrow(n) as f32)), |w| {
            w.value().into()
        });
        holds(sketch.build(1, |_| false, |n| Tropical::new(wide(n))), Tropical::value)
    });
}

#[test]
fn each_tuple_keeps_its_weight_to_its_own_last_places() {
    fn holds<W: Commutative>(machine: Wmta<W>, value: fn(W) -> f64, floor: f64, most: f64) -> bool {
        let expected = relation_up_to(&machine, 4);
        for form in optimized_forms(&machine) {
            let error = error(&expected, &relation_up_to(&form, 4), value, |size| size.max(floor));
            assert!(error < most, "{error}: {machine:?} {form:?}");
            let answer = equivalent(&machine, &form, limits()).unwrap();
            assert!(!matches!(answer, Equivalence::Differ(..)), "{answer:?}: {machine:?} {form:?}");
        }
        expected.len() > 1
    }
    check_nontrivial(300, |(sketch, palette): (Sketch<5, 9>, Palette)| {
        let (weigh, reads) = (spread(palette), |symbols: &[&str]| !symbols[0].is_empty());
        let narrow = |number| Tropical::new(weigh(number) as f32);
        holds(sketch.build(1, |_| false, narrow), |w| w.value().into(), 1e-30, 1e-5);
        holds(sketch.build(1, |_| false, |n| Log::new(weigh(n))), Log::value, 1.0, 1e-13);
        holds(sketch.build(1, |_| false, |n| Real::new(weigh(n))), Real::value, 1e-300, 1e-12);
        holds(sketch.build(1, reads, |n| Tropical::new(weigh(n))), Tropical::value, 1e-30, 1e-13)
    });
}

#[test]
fn composition_and_search_keep_weights_of_any_size() {
    fn holds<W: Commutative + std::fmt::Display>(
        sketches: &[Sketch<3, 6>],
        weigh: impl Fn(u8) -> W,
        value: fn(W) -> f64,
    ) {
        let machines: Vec<_> = sketches.iter().map(|it| it.build(2, |_| false, &weigh)).collect();
        let expected = machines.iter().map(relation).reduce(|a, b| a.compose(&b)).unwrap();
        let composed = compose(&machines.iter().collect::<Vec<_>>()).unwrap();
        assert!(error(&expected, &relation(&composed), value, |size| size) < 1e-13);
        let top = expected.values().copied().min_by(|a, b| a.rank(*b).unwrap()).unwrap();
        let found = best(&composed, 1, Limits::default()).unwrap()[0].weight();
        for (ours, right) in [(found, top), (total(&composed).unwrap(), expected.total())] {
            assert!((value(ours) - value(right)).abs() <= 1e-13 * value(right).abs());
        }
    }
    check_nontrivial(150, |(sketches, letters, palette): ([Sketch<3, 6>; 3], u8, Palette)| {
        let sketches = meeting(&sketches, letters);
        holds(&sketches, |n| Tropical::new(whole(1e12, palette)(n)), Tropical::value);
        holds(&sketches, |n| Tropical::new(spread(palette)(n)), Tropical::value);
        holds(&sketches, |n| Real::new(spread(palette)(n)), Real::value);
        palette.iter().any(|choice| choice % 9 != palette[0] % 9)
    });
}

#[test]
fn machines_are_equivalent_just_if_their_whole_weights_are_equal() {
    check_nontrivial(400, |(sketch, palette): (Sketch<4, 7>, Palette)| {
        let weigh = whole(1e12, palette);
        let build = |more: f64| {
            sketch.build(1, |_| false, |n| Tropical::new(weigh(n) + if n < 2 { more } else { 0.0 }))
        };
        let (a, b) = (build(0.0), build(1.0));
        let differ = error(&relation(&a), &relation(&b), Tropical::value, |_| 1.0) > 0.0;
        assert_eq!(equivalent(&a, &b, limits()).unwrap() != Equivalence::Equal, differ);
        differ
    });
}

#[test]
fn a_cycle_is_negative_whatever_the_scale_and_the_cost_of_reaching_it() {
    check_nontrivial(300, |(sketch, size): (Sketch<5, 8>, u8)| {
        let cost = |number: u8| f64::from(number) - 1.0;
        let plain = sketch.build(1, |_| true, |number| Tropical::new(cost(number)));
        let silent = plain.rewrite_arcs(plain.alphabets().to_vec(), |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |_| Default::default())
        });
        // Eighty arcs are enough for a negative cycle to go below every simple path.
        let diverges = relation_of_short_paths(&silent.unwrap(), 80).total().value() < -7.0;
        let scale = 1.1 * 10f64.powi(3 * i32::from(size % 9) - 12);
        let scaled = sketch.build(1, |_| true, |number| Tropical::new(scale * cost(number)));
        for entry in ["0", "1e9", "-1e12", "1e300"] {
            let machine =
                written::<Tropical>(1, &format!("0 1 x {entry};1")).concat(&scaled).unwrap();
            assert_eq!(matches!(total(&machine), Err(Error::Diverges(_))), diverges, "{machine:?}");
            assert_eq!(best(&machine, 1, limits()).is_err(), diverges);
        }
        !plain.trim().is_acyclic()
    });
}

#[test]
fn a_cycle_that_is_zero_but_for_rounding_stays_so_when_it_is_pushed() {
    let machine = written::<Tropical>(1, "0 1 a 1000.3;1 2 a -1000.1;2 0 a -0.2;0 77.7");
    assert_eq!(total(&machine).unwrap(), Tropical::new(77.7));
    assert_eq!(total(&push_to_start(&machine).unwrap()).unwrap(), Tropical::new(77.7));
}

#[test]
fn loops_are_told_apart_behind_and_before_any_cost() {
    let looping = |ends: &str, cost: &str| written::<Tropical>(1, &format!("{ends};0 0 b {cost}"));
    for (ends, cost) in
        [("start 0 1e12;0", "50"), ("start 0 1e12;0", "1.0001"), ("0 1e12", "1.0001")]
    {
        let answer = equivalent(&looping(ends, "1"), &looping(ends, cost), limits()).unwrap();
        assert!(matches!(answer, Equivalence::Differ(a, b) if a.weight() != b.weight()));
    }
    let two = written::<Tropical>(1, "0 1 x;0 2 y;1 1 b 1;2 2 b 1.0001;1 1e12;2 1e12");
    assert_eq!(minimize(&two, limits()).unwrap().state_count(), 3);
}

#[test]
fn a_loop_that_barely_converges_is_summed() {
    let sum = total(&written::<Log>(1, "0 0 a 1e-12;0")).unwrap().value();
    assert!((sum - 1e-12f64.ln()).abs() < 1e-9);
    let many = "0 0 a 0.001;".repeat(1000) + "0";
    assert!(matches!(total(&written::<Real>(1, &many)), Err(Error::Diverges(_))));
}

#[test]
fn a_machine_is_equivalent_to_itself_in_single_precision_only_if_that_is_allowed() {
    check_nontrivial(100, |(sketch, palette): (Sketch<5, 9>, Palette)| {
        let weigh = spread(palette);
        let machine = sketch.build(2, |_| true, |number| Tropical::new(weigh(number)));
        let rounded = |machine: &Wmta<Tropical>| {
            machine.map_weights(|weight| Tropical::new(f64::from(weight.value() as f32))).unwrap()
        };
        let within = |other: &Wmta<Tropical>| {
            equivalent_within(&machine, other, Tolerance::SinglePrecision, limits()).unwrap()
        };
        assert_eq!(within(&rounded(&machine)), Equivalence::Equal);
        assert_eq!(
            within(&rounded(&optimize(&machine, limits()).unwrap().machine)),
            Equivalence::Equal
        );
        equivalent(&machine, &rounded(&machine), limits()).unwrap() != Equivalence::Equal
    });
}

#[test]
fn large_costs_elsewhere_and_a_second_way_in_hide_no_difference() {
    for (rest, arc, costs) in [
        ("0 2 x 1e12;0 3 x 5;0 1 y -1e12;2 1 p;3 1 q;1", "0 1 a", ["0.001", "0.002"]),
        ("0 1 a 1e12;0 2 b 1e12;2 1 d;1;2", "1 2 c", ["0.001", "-0.001"]),
        ("0 1 a 1e12;1 0 b 1e12;1", "1 1 c", ["1", "1.0001"]),
    ] {
        let [a, b] =
            costs.map(|cost| written::<Tropical>(1, &format!("start 0;{arc} {cost};{rest}")));
        assert!(matches!(equivalent(&a, &b, limits()), Ok(Equivalence::Differ(..))), "{rest}");
    }
}

#[test]
fn moving_decimal_costs_between_arcs_changes_nothing_but_for_rounding() {
    check_nontrivial(300, |(sketch, potentials): (Sketch<5, 9>, [u8; 5])| {
        let machine =
            sketch.build(1, |symbols| !symbols[0].is_empty(), |n| Tropical::new(f64::from(n)));
        // In tenths, so that each cost is the nearest number to a short decimal.
        let (tenths, mut text) =
            (|state: StateId| f64::from(potentials[state.index()]), String::new());
        for &(state, weight) in machine.initial_states() {
            text += &format!("start {state} {};", (weight.value() + tenths(state)) / 10.0);
        }
        for state in machine.states() {
            for arc in machine.arcs(state) {
                let name = wmta_core::formats::escape(&machine.alphabets()[0].name(arc.label(0)))
                    .into_owned();
                let cost = (arc.weight().value() + tenths(arc.target()) - tenths(state)) / 10.0;
                text += &format!("{state} {} {name} {cost};", arc.target());
            }
            text += &format!(
                "{state} {};",
                (machine.final_weight(state).value() - tenths(state)) / 10.0
            );
        }
        let moved = written::<Tropical>(1, &text);
        let plain = machine.map_weights(|weight| Tropical::new(weight.value() / 10.0)).unwrap();
        for form in optimized_forms(&moved) {
            assert!(
                !matches!(equivalent(&plain, &form, limits()), Ok(Equivalence::Differ(..))),
                "{text}"
            );
            let [ours, right] = [&form, &plain].map(|machine| total(machine).unwrap().value());
            assert!(ours == right || (ours - right).abs() < 1e-12, "{text}");
        }
        let size = |machine| minimize(machine, limits()).ok().map(|minimal| minimal.state_count());
        assert_eq!(size(&moved), size(&plain), "{text}");
        !machine.trim().is_acyclic()
    });
}
