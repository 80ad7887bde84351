//! Gradients against finite differences of the total, which the planner finds in its own ways.

use wmta_algorithms::compose::Composer;
use wmta_algorithms::join::Join;
use wmta_algorithms::learn::Gradient;
use wmta_algorithms::map::relabel;
use wmta_algorithms::scores::Scores;
use wmta_core::semiring::{Commutative, Log, Tropical, Zero};
use wmta_core::{Builder, Error, Limits, Wmta};
use wmta_testing::{JoinSketch, RandomWeight, Sketch, check_nontrivial};

use super::assert_near;
use super::failure::backing_off;
use super::scores::{SHAPES, join, scores};
use crate::fixtures::written;

const STEP: f64 = 1e-5;

/// The direction in which the cost at some place is moved. Each has its own, so no two mistakes cancel.
fn direction(operand: usize, part: usize, place: usize) -> f64 {
    ((operand * 7919 + part * 104_729 + place * 31) as f64).sin()
}

fn moved(machine: &Wmta<Log>, operand: usize, by: f64) -> Wmta<Log> {
    let cost =
        |weight: Log, part, place| Log::new(weight.value() + by * direction(operand, part, place));
    let (mut builder, mut place) = (Builder::with_alphabets(machine.alphabets().to_vec()), 0);
    machine.states().for_each(|_| _ = builder.add_state());
    machine
        .initial_states()
        .iter()
        .for_each(|&(state, it)| builder.set_initial(state, cost(it, 2, state.index())));
    machine
        .final_states()
        .for_each(|(state, it)| builder.set_final(state, cost(it, 1, state.index())));
    for (state, arc) in
        machine.states().flat_map(|state| machine.arcs(state).map(move |arc| (state, arc)))
    {
        builder.add_labelled_arc(
            state,
            arc.target(),
            &Vec::from_iter(arc.labels()),
            cost(arc.weight(), 0, place),
        );
        place += 1;
    }
    builder.build().unwrap()
}

fn slope(operand: usize, Gradient { arcs, finals, initials, .. }: &Gradient) -> f64 {
    let parts = [arcs, finals, initials].into_iter().enumerate();
    parts
        .flat_map(|(part, own)| {
            own.iter().enumerate().map(move |(place, it)| it * direction(operand, part, place))
        })
        .sum()
}

/// `join` makes the join with one operand moved by some amount. It tells whether there was a finite total to check.
fn agrees(operands: usize, join: &dyn Fn(usize, f64) -> Join<Log>) -> bool {
    let (total, found) = match (join(0, 0.0).total(), join(0, 0.0).gradients()) {
        (Ok(total), Ok(found)) => (total, found),
        (Err(Error::NotExact(_) | Error::Diverges(_)), _) => return false,
        (Err(Error::DivergesOverUnknown { .. }), Err(Error::DivergesOverUnknown { .. })) => {
            return false;
        }
        (total, found) => panic!("{total:?} beside {found:?}"),
    };
    assert_near(found.total, total.value(), 1e-9);
    for (operand, gradient) in found.operands.iter().enumerate().take(operands) {
        let [less, more] = [-STEP, STEP].map(|by| join(operand, by).total().unwrap().value());
        assert_near(
            slope(operand, gradient),
            if total.is_zero() { 0.0 } else { (more - less) / (2.0 * STEP) },
            1e-5,
        );
    }
    !total.is_zero()
}

fn with_one_moved(machines: &[Wmta<Log>], first: usize, operand: usize, by: f64) -> Vec<Wmta<Log>> {
    machines
        .iter()
        .zip(first..)
        .map(|(it, at)| if at == operand { moved(it, at, by) } else { it.clone() })
        .collect()
}

fn agrees_on(
    case: &JoinSketch,
    machines: &[Wmta<Log>],
    options: &dyn Fn(Join<Log>) -> Join<Log>,
) -> bool {
    agrees(machines.len(), &|operand, by| {
        options(
            case.pattern.join(&with_one_moved(machines, 0, operand, by), &case.values).max_delay(4),
        )
    })
}

#[test]
fn gradients_equal_finite_differences_on_any_join() {
    check_nontrivial(250, |case: JoinSketch| agrees_on(&case, &case.acyclic(), &|join| join));
}

#[test]
fn and_through_cycles() {
    check_nontrivial(200, |case: JoinSketch| {
        agrees_on(&case, &case.build(true, Log::fading), &|join| join)
    });
}

#[test]
fn and_through_failure_arcs_and_special_symbols() {
    check_nontrivial(120, |case: JoinSketch| {
        let models = Vec::from_iter(case.acyclic().iter().map(|it| backing_off(it)[0].clone()));
        let named = |model| {
            relabel(model, &[(wmta_algorithms::failure::SYMBOL, "#0")], &[], Limits::default())
                .unwrap()
        };
        let phi = |join: Join<Log>| join.special_symbols(&Composer::new().phi("#0")).unwrap();
        agrees_on(&case, &Vec::from_iter(models.iter().map(named)), &phi)
            & agrees_on(&case, &models, &|join| join)
    });
}

#[test]
fn and_through_flags_unknown_symbols_and_unknown_words() {
    const ANY: &str = "@_IDENTITY_SYMBOL_@";
    let flags = written(1, "0 1 @P.F.A@ 1;0 1 @P.F.B@ 2;1 1 a 2;1 1 c 3;1 2 @R.F.A@ 1;1 2 b 1;2");
    let model = written(1, "0 1 @_FAILURE_SYMBOL_@ 1;0 1 a 2;1 0 <unk> 2;1 1 a 1;1 1");
    let edits = written(
        2,
        &format!("0 0 {ANY} {ANY} 1;0 0 {ANY} <eps> 3;0 0 <eps> {ANY} 2;0 0 a a 1;0 0 a {ANY} 2;0"),
    );
    for first in [flags, model] {
        let machines = [first, edits.clone()];
        assert!(agrees(2, &|operand, by| {
            let moved = with_one_moved(&machines, 0, operand, by);
            join("m, m x", &moved[0], &moved[1..]).given("x", ["a", "c", "q"]).unwrap()
        }));
    }
    let open = join("m x", &edits, &[]).given("x", ["a"]).unwrap();
    assert!(matches!(open.gradients(), Err(Error::DivergesOverUnknown { .. })));
}

type Case = (Vec<u8>, u8, Sketch<3, 14>, Sketch<3, 10>);

fn beside_scores<W: RandomWeight + Commutative>(
    (_, shape, first, second): &Case,
) -> (&'static str, Vec<Wmta<W>>) {
    let (pattern, tapes) = SHAPES[usize::from(*shape) % SHAPES.len()];
    let machine = |(&tapes, at): (&usize, usize)| match at {
        0 if shape / 8 % 3 == 0 => first.with_any_cycles(tapes),
        0 => first.build(tapes, |symbols| symbols.iter().all(|it| !it.is_empty()), W::small),
        _ => second.acyclic(tapes),
    };
    (pattern, tapes.iter().zip(0..).map(machine).collect())
}

#[test]
fn and_by_the_cells_of_a_matrix() {
    check_nontrivial(400, |case: Case| {
        let (pattern, machines) = beside_scores::<Log>(&case);
        agrees(1 + machines.len(), &|operand, by| {
            let own = scores(&case.0);
            let costs =
                own.costs().iter().zip(0..).map(|(cost, at)| {
                    cost + if operand == 0 { by * direction(0, 0, at) } else { 0.0 }
                });
            let scores = Scores::new(costs.collect(), &["b", "z", "a"]).unwrap();
            join(pattern, &scores.stand_in().unwrap(), &with_one_moved(&machines, 1, operand, by))
                .with_scores(0, &scores)
                .unwrap()
        })
    });
}

#[test]
fn in_the_tropical_semiring_the_gradient_counts_one_best_path() {
    check_nontrivial(400, |case: Case| {
        let ((pattern, machines), scores) = (beside_scores::<Tropical>(&case), scores(&case.0));
        let costs = |machine: &Wmta<Tropical>| {
            Vec::from_iter(machine.arc_list().weights().iter().map(|it| it.value()))
        };
        let join =
            join(pattern, &scores.stand_in().unwrap(), &machines).with_scores(0, &scores).unwrap();
        let (total, found) = (join.total().unwrap(), join.gradients().unwrap());
        assert_near(found.total, total.value(), 1e-9);
        let paid = |counts: &[f64], costs: &[f64]| {
            assert!(counts.iter().all(|count| count.fract() == 0.0));
            counts
                .iter()
                .zip(costs)
                .filter(|it| *it.0 > 0.0)
                .map(|(count, cost)| count * cost)
                .sum::<f64>()
        };
        let of_machine = |(own, machine): (&Gradient, &Wmta<Tropical>)| {
            let starts = machine
                .initial_states()
                .iter()
                .map(|(state, it)| own.initials[state.index()] * it.value());
            let finals = Vec::from_iter(machine.final_weights().iter().map(|it| it.value()));
            paid(&own.arcs, &costs(machine)) + paid(&own.finals, &finals) + starts.sum::<f64>()
        };
        let all = paid(&found.operands[0].arcs, scores.costs())
            + found.operands[1..].iter().zip(&machines).map(of_machine).sum::<f64>();
        assert_near(all, if total.is_zero() { 0.0 } else { total.value() }, 1e-9);
        !total.is_zero()
    });
}
