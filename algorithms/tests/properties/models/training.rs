//! Training within a join.

use wmta_algorithms::failure::spell_out;
use wmta_algorithms::join::Join;
use wmta_algorithms::learn::Trainer;
use wmta_core::semiring::{Log, Real};
use wmta_core::{Limits, Wmta};
use wmta_testing::{JoinSketch, Sketch, check_nontrivial};

use super::assert_near;
use super::failure::backing_off;
use super::scores::join;
use crate::fixtures::written;

fn probabilities(machine: &Wmta<Log>) -> Vec<f64> {
    machine.arc_list().weights().iter().map(|it| (-it.value()).exp()).collect()
}

#[track_caller]
fn assert_learnt(trainer: &Trainer, expected: &[f64]) {
    let learnt = probabilities(&trainer.model().unwrap());
    assert_eq!(learnt.len(), expected.len(), "{learnt:?}");
    learnt.into_iter().zip(expected).for_each(|(own, &expected)| assert_near(own, expected, 1e-9));
}

#[test]
fn one_machine_learns_the_same_as_the_only_operand_of_a_join() {
    check_nontrivial(100, |sketch: Sketch<3, 14>| {
        let machine = sketch.with_any_cycles::<Log>(2);
        let joined = Trainer::of_join(join("x y", &machine, &[]), &["y"], &[vec![0]]);
        let [direct, joined] = [Trainer::new(&machine, &[1]), joined].map(|trainer| {
            let mut trainer = trainer.unwrap().smoothing(0.25).unwrap();
            ["", "a", "ab", "bba"]
                .iter()
                .zip(1..)
                .for_each(|(row, count)| trainer.add(&[row], count.into()).unwrap());
            trainer.round().and_then(|_| trainer.round()).map(|counts| (counts, trainer))
        });
        let (Ok(direct), Ok(joined)) = (&direct, &joined) else {
            assert_eq!(direct.is_err(), joined.is_err());
            return false;
        };
        assert_near(direct.0.log_likelihood(), joined.0.log_likelihood(), 1e-9);
        assert_learnt(&joined.1, &probabilities(&direct.1.model().unwrap()));
        true
    });
}

#[test]
fn no_round_lowers_the_likelihood_whichever_operands_are_learnt() {
    check_nontrivial(100, |(case, chosen, is_conditional): (JoinSketch, u8, bool)| {
        let (machines, mut free) = (case.acyclic::<Log>(), case.pattern.clone());
        free.fixed.clear();
        let learnt = Vec::from_iter(
            (0..machines.len()).filter(|at| (chosen | 1) >> at & 1 == 1).map(|at| vec![at]),
        );
        let trainer =
            Trainer::of_join(free.join(&machines, &case.values), &["n0"], &learnt).unwrap();
        let mut trainer = trainer
            .conditioned_on(&[0][..is_conditional.into()])
            .unwrap()
            .limits(Limits::default());
        [&case.values[0][..], &[], &["a".to_string()]]
            .iter()
            .for_each(|row| trainer.add_symbols(&[row.to_vec()], 1.0).unwrap());
        let rounds = Vec::from_iter(
            (0..4).map_while(|_| trainer.round().ok()).map(|it| it.log_likelihood()),
        );
        assert!(rounds.windows(2).skip(1).all(|pair| pair[1] >= pair[0] - 1e-9), "{rounds:?}");
        assert_eq!(trainer.models().unwrap().len(), learnt.len());
        rounds.len() == 4
    });
}

#[test]
fn smoothing_keeps_every_arc_and_a_condition_makes_a_channel() {
    let channel = written::<Real>(2, "0 0 a a;0 0 a b;0 0 b b;0 0 <eps> c;0");
    let mut trainer = Trainer::new(&channel, &[0, 1]).unwrap().smoothing(1.0).unwrap();
    trainer.add(&["aaa", "aab"], 1.0).unwrap();
    let mut conditional = trainer.clone().conditioned_on(&[0]).unwrap();
    trainer.round().and(conditional.round()).unwrap();
    assert_learnt(&trainer, &[3.0 / 9.0, 2.0 / 9.0, 1.0 / 9.0, 1.0 / 9.0]);
    assert_learnt(&conditional, &[8.0 / 9.0 * 0.6, 8.0 / 9.0 * 0.4, 8.0 / 9.0, 1.0 / 9.0]);
}

#[test]
fn an_unknown_symbol_has_one_weight_and_one_machine_in_two_places_has_one_set() {
    let edits = written::<Real>(
        2,
        "0 0 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@;0 0 @_IDENTITY_SYMBOL_@ <eps>;0",
    );
    let mut alone = Trainer::new(&edits, &[0, 1]).unwrap();
    let twice = Join::new(&"m x, m y".parse().unwrap(), &[&edits, &edits]).unwrap();
    let mut tied = Trainer::of_join(twice, &["m", "x", "y"], &[vec![0, 1]]).unwrap();
    alone
        .add(&["pqr", "pqr"], 1.0)
        .and(alone.add(&["pqr", "pr"], 1.0))
        .and(tied.add(&["pqr", "pqr", "pr"], 1.0))
        .unwrap();
    for mut trainer in [alone, tied] {
        trainer.round().unwrap();
        assert_learnt(&trainer, &[5.0 / 8.0, 1.0 / 8.0]);
    }
}

#[test]
fn a_state_of_a_trained_model_sums_to_one_with_what_it_inherits() {
    check_nontrivial(300, |(sketch, tapes): (Sketch<4, 14>, bool)| {
        let [model, _] = backing_off(&sketch.with_any_cycles::<Log>(1 + usize::from(tapes)).trim());
        let trained = Trainer::new(&model, &[0]).and_then(|trainer| {
            let mut trainer = trainer.smoothing(0.5)?;
            ["", "a", "ab", "bba"].iter().try_for_each(|row| trainer.add(&[row], 1.0))?;
            trainer.round().and_then(|_| trainer.model())
        });
        let Ok(trained) = trained else { return false };
        let plain = spell_out(&trained, Limits::default()).unwrap();
        for state in plain.states() {
            let weights =
                plain.arcs(state).map(|arc| arc.weight()).chain([plain.final_weight(state)]);
            let sum: f64 = weights.map(|it| (-it.value()).exp()).sum();
            assert!(sum == 0.0 || (sum - 1.0).abs() < 1e-9, "{state} sums to {sum} in {plain}");
        }
        trained.has_failure_arcs()
    });
}
