//! Writes an algorithm and a semiring, tests them, races the algorithm, and learns some weights.
//!
//! Usage: own-algorithm [FOLDER]

mod compose;
mod width;

use std::path::{Path, PathBuf};

use compose::{EpsilonOrder, compose};
use width::Width;
use wmta::experiments::{Experiment, Runner};
use wmta::learn::{Trainer, sample};
use wmta::reports::Folder;
use wmta::semiring::{Commutative, Natural, Real, Tropical};
use wmta::testing::{self, Check, RandomWeight, Sketch, relation};
use wmta::{Limits, Result, Wmta, graph};

fn is_composition<W: RandomWeight + Commutative>(order: EpsilonOrder, [a, b]: [Sketch; 2]) {
    let (a, b) = (a.acyclic::<W>(2), b.acyclic(2));
    let composed = compose(&a, &b, order, Limits::default()).unwrap();
    assert_eq!(relation(&composed), relation(&a).compose(&relation(&b)));
}

fn test_the_algorithm() {
    let check = Check::new(300);
    check.run(|sketches| is_composition::<Tropical>(EpsilonOrder::Any, sketches));
    let found = check.find(|sketches| is_composition::<Natural>(EpsilonOrder::Any, sketches));
    println!("{}\n", found.expect("counting paths shows the bug"));

    check.run(|sketches| is_composition::<Natural>(EpsilonOrder::FirstThenSecond, sketches));
    println!("With the filter, every case passes.");
}

fn try_the_semiring(folder: &Path) -> Result<()> {
    let weights = [1, 7, 200].map(Width);
    testing::assert_semiring_laws(weights);
    testing::assert_commutative(weights);
    testing::assert_text_round_trip(weights);
    testing::check(100, |sketches| {
        is_composition::<Width>(EpsilonOrder::FirstThenSecond, sketches)
    });

    let roads: Wmta<Width> =
        "# wmta tapes=1 semiring=width\n0 1 a 9\n1 2 b 4\n0 2 c 3\n2".parse()?;
    roads.save_text(folder.join("roads.txt"))?;
    let roads: Wmta<Width> = Wmta::load_text(folder.join("roads.txt"))?;
    println!("The widest ways to the states are {:?}.", graph::forward_distances(&roads)?);
    Ok(())
}

fn race(mut folder: Folder) -> Result<()> {
    let runner = Runner::new().register("compose", |operands, context| {
        let (a, b) = (operands[0].typed::<Tropical>()?, operands[1].typed()?);
        compose(a, b, EpsilonOrder::FirstThenSecond, context.current_limits())
    });
    let experiment: Experiment = include_str!("../race.ron").parse()?;
    let record = runner.run(&[experiment], |_, record| folder.save(record))?;
    assert_eq!(record.failures, []);
    println!("The race is in {}.", folder.page().display());
    Ok(())
}

fn learn() -> Result<()> {
    let model = |[keep, drop]: [f64; 2]| -> Result<Wmta<Real>> {
        format!("# wmta tapes=2 semiring=real\n0 0 a a {keep}\n0 0 a <eps> {drop}\n0 0.2").parse()
    };
    let mut trainer = Trainer::new(&model([0.4, 0.4])?, &[0, 1])?;
    for row in sample(&model([0.6, 0.2])?, 5000, 1, Limits::default())? {
        trainer.add(&[row.strings()[0].concat(), row.strings()[1].concat()], 1.0)?;
    }
    trainer.round()?;
    let learnt = trainer.model()?;
    let arcs = learnt.states().flat_map(|state| learnt.arcs(state));
    println!(
        "The arcs have learnt {:.2?}.",
        Vec::from_iter(arcs.map(|arc| (-arc.weight().value()).exp()))
    );
    Ok(())
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).map_or("results".into(), PathBuf::from);
    let folder = Folder::open(&path)?;
    test_the_algorithm();
    try_the_semiring(&path)?;
    learn()?;
    race(folder)
}
