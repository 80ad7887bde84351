use std::collections::BTreeMap;

use wmta_algorithms::learn::{Counts, Trainer, arc_counts, posteriors, prune, sample};
use wmta_algorithms::search::total;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Log, Natural, Real, Semiring, Tropical};
use wmta_core::{Builder, Limits, StateId, Wmta};
use wmta_testing::{Sketch, check_nontrivial, relation};

use crate::fixtures::{unless_diverging, written};

/// A path of an acyclic machine: its first state, the positions of its arcs, and its weight.
type Path<W> = (StateId, Vec<usize>, W);

fn paths<W: Semiring>(machine: &Wmta<W>) -> Vec<Path<W>> {
    let start = |&(state, weight): &(StateId, W)| (state, (state, Vec::new(), weight));
    let (mut pending, mut all) =
        (Vec::from_iter(machine.initial_states().iter().map(start)), Vec::new());
    while let Some((state, (first, arcs, weight))) = pending.pop() {
        for arc in machine.arcs(state) {
            pending.push((
                arc.target(),
                (first, [&arcs[..], &[arc.position()]].concat(), weight * arc.weight()),
            ));
        }
        let whole = weight * machine.final_weight(state);
        all.extend((!whole.is_zero()).then_some((first, arcs, whole)));
    }
    all
}

fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-8 * expected.abs().max(1e-3),
        "{found} is not {expected}"
    );
}

fn arc_weights(machine: &Wmta<Real>) -> Vec<f64> {
    machine.arc_list().weights().iter().map(|weight| weight.value()).collect()
}

/// The same machine with one arc's weight multiplied.
fn scaled(machine: &Wmta<Real>, position: usize, factor: f64) -> Wmta<Real> {
    let rewritten = machine.rewrite_arcs(machine.alphabets().to_vec(), |arc, arcs| {
        let weight =
            arc.weight() * Real::new(if arc.position() == position { factor } else { 1.0 });
        arcs.push(arc.target(), weight, |tape| arc.label(tape));
    });
    rewritten.unwrap()
}

/// An arc's expected count is the derivative of a log-likelihood by the logarithm of its weight.
fn derivatives(machine: &Wmta<Real>, log_likelihood: impl Fn(&Wmta<Real>) -> f64) -> Vec<f64> {
    const STEP: f64 = 1e-4;
    let at = |position, step: f64| log_likelihood(&scaled(machine, position, step.exp()));
    (0..machine.arc_count()).map(|arc| (at(arc, STEP) - at(arc, -STEP)) / (2.0 * STEP)).collect()
}

#[test]
fn posteriors_are_the_shares_of_the_paths() {
    check_nontrivial(300, |sketch: Sketch<5, 10>| {
        let machine = sketch.acyclic::<Real>(2);
        let all = paths(&machine);
        let Ok(counts) = posteriors(&machine) else {
            assert!(all.is_empty());
            return false;
        };
        let sum: f64 = all.iter().map(|path| path.2.value()).sum();
        let mut expected = vec![0.0; machine.arc_count()];
        all.iter()
            .for_each(|path| path.1.iter().for_each(|&arc| expected[arc] += path.2.value() / sum));
        arc_counts(&machine)
            .unwrap()
            .into_iter()
            .zip(&expected)
            .for_each(|(a, &b)| assert_close(a, b));
        expected.retain(|&count| count > 0.0);
        assert_eq!(
            [counts.state_count(), counts.arc_count()],
            [machine.state_count(), expected.len()]
        );
        arc_weights(&counts).into_iter().zip(expected).for_each(|(a, b)| assert_close(a, b));
        assert_close(counts.initial_states().iter().map(|it| it.1.value()).sum(), 1.0);
        assert_close(counts.final_states().map(|it| it.1.value()).sum(), 1.0);
        all.len() > 2
    });
}

#[test]
fn on_cycles_posteriors_are_the_derivatives_of_the_total() {
    check_nontrivial(100, |sketch: Sketch| {
        let machine = sketch.with_any_cycles::<Real>(1).trim();
        let counts = (machine.state_count() > 0).then(|| unless_diverging(posteriors(&machine)));
        let Some(counts) = counts.flatten() else { return false };
        let expected = derivatives(&machine, |it| total(it).unwrap().value().ln());
        assert_eq!(counts.arc_count(), expected.len());
        assert!(arc_weights(&counts).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6));
        !machine.graph().is_acyclic()
    });
}

#[test]
fn pruning_keeps_just_the_arcs_of_the_paths_within_the_beam() {
    check_nontrivial(300, |(sketch, beam): (Sketch<5, 10>, u8)| {
        let machine: Wmta<Tropical> =
            sketch.build(2, |_| false, |it| Tropical::new(0.7 * f64::from(it) - 0.7));
        let (all, beam) = (paths(&machine), 0.7 * f64::from(beam % 3));
        let best = all.iter().map(|path| path.2.value()).fold(f64::INFINITY, f64::min);
        let near: Vec<_> = all.iter().filter(|path| path.2.value() <= best + beam + 0.01).collect();
        let is_kept = |arc| near.iter().any(|path| path.1.contains(&arc));
        let pruned = prune(&machine, beam).unwrap();
        assert_eq!(
            pruned.arc_count(),
            (0..machine.arc_count()).filter(|&arc| is_kept(arc)).count()
        );
        let mut kept: Vec<f64> = paths(&pruned).iter().map(|path| path.2.value()).collect();
        kept.retain(|&cost| cost <= best + beam + 0.01);
        assert_eq!(kept.len(), near.len());
        near.len() < all.len()
    });
}

#[test]
fn samples_follow_the_relation() {
    const DRAWS: usize = 2000;
    check_nontrivial(30, |sketch: Sketch<5, 10>| {
        let machine = sketch.acyclic::<Real>(2);
        let expected = relation(&machine);
        let Ok(drawn) = sample(&machine, DRAWS, 1, Limits::default()) else {
            assert!(expected.is_empty());
            return false;
        };
        assert_eq!(sample(&machine, 5, 1, Limits::default()).unwrap(), drawn[..5]);
        assert!(drawn.iter().all(|tuple| expected.contains_key(tuple.strings())));
        for (strings, weight) in &expected {
            let mean = DRAWS as f64 * weight.value() / expected.total().value();
            let count = drawn.iter().filter(|tuple| tuple.strings() == strings).count();
            assert!((count as f64 - mean).abs() < 5.0 * mean.sqrt() + 2.0, "{count} for {mean}");
        }
        expected.len() > 1
    });
}

/// The texts of some samples on these tapes.
fn rows(machine: &Wmta<Real>, tapes: &[usize], count: usize) -> Vec<Vec<String>> {
    let drawn = sample(machine, count, 3, Limits::default()).unwrap_or_default();
    drawn
        .iter()
        .map(|tuple| tapes.iter().map(|&tape| tuple.strings()[tape].concat()).collect())
        .collect()
}

fn trainer<W: Semiring>(machine: &Wmta<W>, tapes: &[usize], rows: &[Vec<String>]) -> Trainer {
    let mut trainer = Trainer::new(machine, tapes).unwrap();
    rows.iter().for_each(|row| trainer.add(row, 1.0).unwrap());
    trainer
}

fn probabilities(machine: &Wmta<Log>) -> Wmta<Real> {
    machine.map_weights(|cost| Real::new((-cost.value()).exp())).unwrap()
}

const GIVEN: [&[usize]; 4] = [&[0], &[2, 0], &[0, 1, 2], &[1]];

#[test]
fn a_round_gives_each_arc_its_share_of_the_derivatives_of_the_likelihood() {
    check_nontrivial(60, |(sketch, choice): (Sketch, u8)| {
        // Weights near one make the samples long, and the hidden cycles matter.
        let machine: Wmta<Real> =
            sketch.build(3, |_| true, |it| Real::new(0.1 * f64::from(it + 1))).trim();
        let tapes = GIVEN[usize::from(choice % 4)];
        let data = rows(&machine, tapes, 6);
        if data.is_empty() || unless_diverging(total(&scaled(&machine, 0, 1.1))).is_none() {
            return false;
        }
        let log_likelihood = |machine: &Wmta<Real>| {
            let transducer = Transducer::new(machine, tapes, tapes).unwrap();
            data.iter()
                .map(|row| total(&transducer.apply_text(row).unwrap()).unwrap().value().ln())
                .sum()
        };
        let mut trainer = trainer(&machine, tapes, &data);
        assert_close(trainer.round().unwrap().log_likelihood(), log_likelihood(&machine));

        // What enters a state leaves it, so a state's count is that of its arcs over their probability.
        let (model, counts) =
            (probabilities(&trainer.model().unwrap()), derivatives(&machine, log_likelihood));
        let used: Vec<f64> = counts.into_iter().filter(|&count| count > 1e-9).collect();
        assert_eq!(model.arc_count(), used.len());
        for state in model.states() {
            let (own, weights) =
                (&used[model.arc_range(state)], &arc_weights(&model)[model.arc_range(state)]);
            let sum: f64 = weights.iter().sum();
            assert_close(sum + model.final_weight(state).value(), 1.0);
            let all: f64 = own.iter().sum();
            assert!(
                own.iter()
                    .zip(weights)
                    .all(|(count, weight)| (count / all - weight / sum).abs() < 1e-5)
            );
        }
        assert_close(total(&model).unwrap().value(), 1.0);
        used.len() > 1
    });
}

#[test]
fn the_sweep_counts_as_the_trellis_does() {
    check_nontrivial(200, |(sketch, choice): (Sketch<4, 12>, u8)| {
        let tapes = GIVEN[usize::from(choice % 4)];
        let machine: Wmta<Real> =
            sketch.build(3, |_| true, |it| Real::new(0.05 * f64::from(it + 1)));
        let machine = machine
            .filter_arcs(|arc| tapes.iter().any(|&tape| !arc.label(tape).is_epsilon()))
            .unwrap()
            .trim();
        let data = rows(&machine, tapes, 20);
        if data.is_empty() {
            return false;
        }
        // The sweep declines a row that was seen so seldom.
        let mut seldom = Trainer::new(&machine, tapes).unwrap();
        data.iter().for_each(|row| seldom.add(row, 1e-30).unwrap());
        let [(swept, a), (listed, b)] = [trainer(&machine, tapes, &data), seldom].map(|mut it| {
            (it.round().unwrap().log_likelihood(), probabilities(&it.model().unwrap()))
        });
        assert_close(swept, listed * 1e30);
        let all = |model: &Wmta<Real>| {
            let ends = model.initial_states().iter().copied().chain(model.final_states());
            Vec::from_iter(ends.map(|end| end.1.value()).chain(arc_weights(model)))
        };
        assert_eq!(all(&a).len(), all(&b).len());
        all(&a).into_iter().zip(all(&b)).for_each(|(a, b)| assert_close(a, b));
        a.arc_count() > 1
    });
}

#[test]
fn training_never_lowers_the_likelihood() {
    check_nontrivial(100, |(sketch, choice): (Sketch, u8)| {
        let machine: Wmta<Real> =
            sketch.build(3, |_| true, |it| Real::new(0.1 * f64::from(it + 1)));
        let tapes = GIVEN[usize::from(choice % 4)];
        let data = rows(&machine, tapes, 20);
        if data.is_empty() {
            return false;
        }
        let mut trainer = trainer(&machine, tapes, &data);
        let rounds: Vec<f64> = (0..6).map(|_| trainer.round().unwrap().log_likelihood()).collect();
        assert!(rounds[1..].is_sorted_by(|a, b| *a <= b + 1e-9), "{rounds:?}");
        rounds[5] < -1.0
    });
}

/// One state, with these probabilities for a:a, a:b, a:ε, ε:b and the end.
fn edits(weights: [f64; 5]) -> Wmta<Real> {
    let mut builder = Builder::new(2);
    let state = builder.add_state();
    builder.set_initial(state, Real::new(1.0));
    builder.set_final(state, Real::new(weights[4]));
    for (symbols, weight) in [["a", "a"], ["a", "b"], ["a", ""], ["", "b"]].iter().zip(weights) {
        builder.add_arc(state, state, symbols, Real::new(weight));
    }
    builder.build().unwrap()
}

#[test]
fn training_recovers_a_model_from_its_samples() {
    let known = [0.35, 0.2, 0.1, 0.05, 0.3];
    let mut seen = BTreeMap::new();
    rows(&edits(known), &[0, 1], 20_000)
        .into_iter()
        .for_each(|row| *seen.entry(row).or_insert(0.0) += 1.0);
    let mut trainer = Trainer::new(&edits([0.2; 5]), &[0, 1]).unwrap();
    seen.iter().for_each(|(row, &count)| trainer.add(row, count).unwrap());
    (0..40).for_each(|_| drop(trainer.round().unwrap()));
    let learnt = arc_weights(&probabilities(&trainer.model().unwrap()));
    assert!(
        learnt.len() == 4 && learnt.iter().zip(known).all(|(a, b)| (a - b).abs() < 0.01),
        "{learnt:?}"
    );
}

#[test]
fn counts_are_the_same_on_any_threads_and_add_up_over_shards() {
    let machine = edits([0.3, 0.2, 0.1, 0.1, 0.3]);
    let mut data = rows(&machine, &[0, 1], 500);
    data[300] = vec!["a".into(), "aa".into()];
    data[400] = vec!["z".into(), "".into()];
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| trainer(&machine, &[0, 1], &data).counts().unwrap())
    };
    let whole = on_threads(1);
    assert_eq!((&whole, whole.impossible()), (&on_threads(5), &[300, 400][..]));

    let [mut first, mut second] =
        [&data[..200], &data[200..]].map(|shard| trainer(&machine, &[0, 1], shard));
    let mut sum = first.counts().unwrap();
    let sent = second.counts().unwrap().to_bytes();
    sum.merge(&Counts::from_bytes(&sent).unwrap()).unwrap();
    assert!((0..sent.len()).all(|length| Counts::from_bytes(&sent[..length]).is_err()));
    assert_eq!(sum.impossible(), whole.impossible());
    first.update(&sum).unwrap();
    second.update(&whole).unwrap();
    let [a, b] = [first, second].map(|it| arc_weights(&probabilities(&it.model().unwrap())));
    a.into_iter().zip(b).for_each(|(a, b)| assert_close(a, b));
    let mut other = Trainer::new(&machine.project(&[1, 0]).unwrap(), &[0]).unwrap();
    assert!(other.update(&sum).is_err());
}

#[test]
fn a_long_row_neither_underflows_nor_overflows() {
    for weight in [0.001_f64, 1000.0, 1e-200] {
        let machine = written::<Real>(1, &format!("0 0 a {weight:e};0 0 b 0.5;0 0.25"));
        let mut trainer = trainer(&machine, &[0], &[vec!["aaab".repeat(1000)]]);
        let expected = 3000.0 * weight.ln() + 1002.0 * 0.5_f64.ln();
        assert_close(trainer.round().unwrap().log_likelihood(), expected);
        assert_close(arc_weights(&probabilities(&trainer.model().unwrap()))[0], 3000.0 / 4001.0);
    }
}

#[test]
fn what_is_no_distribution_is_an_error() {
    let diverging = written::<Real>(2, "0 0 <eps> a 1;0 1 b b;1");
    assert!(
        posteriors(&diverging).is_err() && sample(&diverging, 1, 0, Limits::default()).is_err()
    );
    assert!(trainer(&diverging, &[0], &[vec!["b".into()]]).round().is_err());
    assert!(trainer(&diverging, &[1], &[vec!["ab".into()]]).round().is_ok());
    assert!(trainer(&diverging, &[1], &[vec!["ba".into()]]).round().is_err());
    assert!(posteriors(&written::<Natural>(1, "0 1 a;1")).is_err());
    assert!(prune(&written::<Tropical>(1, "0 0 a -1;0"), 1.0).is_err());
    assert!([&[][..], &[0, 0], &[2]].iter().all(|tapes| Trainer::new(&diverging, tapes).is_err()));
    let slow = written::<Real>(1, "0 0 a 0.999;0");
    assert!(sample(&slow, 10, 0, Limits::default().max_arcs(100)).is_err());
}
