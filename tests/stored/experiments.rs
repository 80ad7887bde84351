//! Experiment files, which between them use every field, data set, method, check and view.

use wmta::experiments::{Experiment, Runner};
use wmta::reports::Record;

use crate::relation::rounded;
use crate::stored;

fn read(name: &str) -> Experiment {
    Experiment::read(&stored(&format!("experiments/{name}.ron"))).expect(name)
}

fn run(name: &str, runner: Runner) -> Record {
    runner.run(&[read(name)], |_, _| Ok(())).unwrap()
}

/// The total weight of each of some methods on a case, in a quick run's record.
fn totals(record: &Record, case: &str, methods: &[&str]) -> Vec<f64> {
    let experiment = &record.measurements[0].experiment;
    let total = |method: &&str| record.measurement(experiment, case, method)?.total_weight;
    methods.iter().map(|method| rounded(total(method).expect(method))).collect()
}

fn quickly(name: &str) -> Record {
    run(name, Runner::new().quick(true))
}

#[test]
fn every_stored_experiment_is_read() {
    let names = [
        "auto-intersections",
        "compositions",
        "crosses",
        "cut",
        "intersections",
        "least",
        "optimizations",
        "searches",
        "tiny",
    ];
    for name in names {
        assert_eq!(read(name).name(), name);
    }
}

#[test]
fn an_experiment_on_one_s_own_machines_is_measured_and_judged() {
    let record = run("tiny", Runner::new());
    assert_eq!(totals(&record, "own-rules", &["indexed", "scanned", "best"]), [1.5; 3]);
    assert_eq!(totals(&record, "own-words", &["indexed", "scanned"]), [2.0; 2]);
    assert!(record.measurement("tiny", "own-words", "best").is_none());
    assert!(record.measurements.iter().all(|measurement| measurement.samples.len() == 2));
    let held: Vec<_> = record.findings().map(|finding| finding.held).collect();
    assert_eq!(held, [true, false, true, true, true, false].map(Some));
}

#[test]
fn the_methods_of_composition_agree_on_every_data_set() {
    let record = quickly("compositions");
    for case in ["kernel", "edit", "swaps", "passage", "cascade", "fans", "chains"] {
        let totals = ["combined", "lateral", "central", "pairwise"].map(|method| {
            record.measurement("compositions", case, method).unwrap().total_weight.unwrap()
        });
        assert!(totals.iter().all(|total| (total - totals[0]).abs() <= 1e-6 * totals[0]), "{case}");
    }
    let edit = record.measurement("compositions", "edit", "combined").unwrap();
    assert_eq!(edit.counters["t2_arcs"], 15);
}

#[test]
fn the_multi_tape_methods_find_the_report_s_results() {
    assert_eq!(totals(&quickly("crosses"), "trees", &["pa", "pc"]), [4.0; 2]);

    let record = quickly("intersections");
    for case in ["section-5", "synchronized"] {
        assert_eq!(totals(&record, case, &["auto", "second", "acceptors"]), [1.0, 1.0, 0.0]);
    }
    assert_eq!(totals(&record, "lexicons", &["auto", "first", "second"]), [2.0; 3]);
    assert_eq!(record.findings().next().unwrap().held, Some(true));

    let record = quickly("auto-intersections");
    for case in ["one", "two", "copy"] {
        assert_eq!(totals(&record, case, &["sound", "paper"]), [1.0; 2]);
    }
    let two = record.measurement("auto-intersections", "two", "paper").unwrap();
    assert_eq!((two.counters["delay_max"], two.counters["delay_max2"]), (2, 3));
    assert_eq!([&two.remarks["verdict"], &two.remarks["test"]], ["exact", "succeeds"]);
}

#[test]
fn optimization_and_search_are_measured() {
    let record = quickly("optimizations");
    assert_eq!(totals(&record, "probabilities", &["optimize"]), [1.0]);
    let third = record.measurement("optimizations", "third", "optimize").unwrap();
    assert_eq!((third.counters["input_states"], third.counters["states"]), (4, 8));
    assert!(third.counters.contains_key("input_arcs") && third.remarks.contains_key("branch"));

    let found = totals(&quickly("searches"), "spelling", &["lazy", "whole"]);
    assert!(found[0] == found[1] && found[0] <= 2.0, "{found:?}");
}
