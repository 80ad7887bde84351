//! What users store besides machines. These files must never be changed, and must always open whole.

use std::path::Path;

use wmta::experiments::{Experiment, Runner};
use wmta::learn::{Counts, Trainer};
use wmta::reports::{FailureKind, Record};
use wmta::semiring::Real;
use wmta::{Wmta, search};

use crate::Shell;

const STORED: &str = "tests/cli/stored";

fn run(name: &str, runner: Runner) -> Record {
    let experiment = Experiment::read(&Path::new(STORED).join(name)).unwrap();
    runner.run(&[experiment], |_, _| Ok(())).unwrap()
}

fn assert_is_of_own_work(record: &Record) {
    let cases = ["table-2", "table-4", "power-1", "power-2"];
    for method in ["steps", "join", "total"] {
        let total = |case| record.measurement("own-work", case, method).unwrap().total_weight;
        assert_eq!(cases.map(total), [1.0, 1.0, 2.0, 4.0].map(Some), "{method}");
    }
    let agreement =
        |it| &record.measurement("own-work", "table-4", it).unwrap().remarks["agreement"];
    assert_eq!(["join", "best", "total"].map(agreement), ["proved", "best tuples", "totals"]);
    let failures = record.failures.iter().map(|it| (&*it.case, &*it.method, it.kind));
    assert!(failures.eq(cases.map(|case| (case, "cramped", FailureKind::Limit))));
    let finding = record.findings().next().unwrap();
    assert!(finding.held == Some(false) && !finding.is_unexpected());
}

#[test]
fn an_experiment_with_pipelines_sweeps_and_limits_runs() {
    assert_is_of_own_work(&run("own-work.ron", Runner::new()));
}

#[cfg(unix)]
#[test]
fn an_experiment_with_a_function_and_a_command_runs() {
    let runner = Runner::new().register("mine", |operands, context| operands[0].trim(context));
    let record = run("other-methods.ron", runner.allow_commands(true));
    assert_eq!((record.measurements.len(), record.failures.len()), (8, 0));
    let remark = |method, name| {
        &record.measurement("other-methods", "stages", method).unwrap().remarks[name]
    };
    assert_eq!([remark("command", "agreement"), remark("apply", "holds")], ["proved", "⟨b, c⟩"]);
}

#[test]
fn a_record_with_failures_opens_whole_and_is_redrawn() {
    let text = include_str!("stored/results.json");
    assert_is_of_own_work(&Record::from_json(text).unwrap());
    let shell = Shell::with(&[]);
    shell.write("run/results.json", text);
    assert!(shell.out("report run").contains("over limit"));
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&shell.read("run/results.json")), json(text));
}

/// The counts are of the rows (aa, ab), seen three times, and (b, b), which the machine cannot give.
#[test]
fn version_1_of_expected_counts_updates_its_trainer() {
    let machine: Wmta<Real> =
        "# wmta tapes=2 semiring=real\n0 0 a a 0.25\n0 0 a b 0.25\n0 0.5".parse().unwrap();
    let counts = Counts::from_bytes(include_bytes!("stored/counts-1.bin")).unwrap();
    assert_eq!(counts.impossible(), [1]);
    assert!((counts.log_likelihood() - 3.0 * (1.0_f64 / 32.0).ln()).abs() < 1e-12);
    let mut trainer = Trainer::new(&machine, &[0, 1]).unwrap();
    trainer.update(&counts).unwrap();
    let best = search::best_paths(&trainer.model().unwrap(), 1, Default::default()).unwrap();
    assert!((best[0].weight().value() - 3.0_f64.ln()).abs() < 1e-12);
}
