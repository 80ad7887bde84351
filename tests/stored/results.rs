//! `results.json` 1, as the release wrote it for `tiny.ron` and `cut.ron`.

use std::fs;

use wmta::reports::{Finding, Folder, Measurement, Record};

use crate::shell::{Shell, assert_includes};
use crate::stored;

fn record() -> Record {
    Record::read(&stored("run/results.json")).unwrap()
}

#[test]
fn a_stored_record_has_its_circumstances() {
    let record = record();
    let text = fs::read_to_string(stored("run/results.json")).unwrap();
    assert_eq!(Record::from_json(&text).unwrap(), record);
    let Record { format, version, started, quick, complete, input, measurements, .. } = &record;
    let _: (&u32, [&String; 3], &Vec<Measurement>) =
        (format, [version, started, input], measurements);
    assert_eq!((*format, &**version, *quick, *complete), (1, "0.1.0", true, true));
    assert_eq!(started, "2026-12-21T17:20:35Z");
    assert_eq!(input, "generated sentences, with words of Zipf-distributed frequencies");
    assert_eq!(measurements.len(), 7);
    let circumstances: Vec<String> = record.circumstances();
    assert!(circumstances.concat().contains("0.1.0"));
}

#[test]
fn a_stored_record_has_its_measurements() {
    let record = record();
    let found: &Measurement = record.measurement("tiny", "own-rules", "indexed").unwrap();
    let Measurement { experiment, case, method, seconds, spread, samples, .. } = found.clone();
    assert_eq!([experiment, case, method], ["tiny", "own-rules", "indexed"]);
    assert_eq!((seconds, spread, samples), (4.7684584905660375e-6, 0.0, vec![seconds]));
    assert_eq!((found.index_seconds, found.total_weight), (0.0, Some(1.5)));
    let counters: &std::collections::BTreeMap<String, u64> = &found.counters;
    let remarks: &std::collections::BTreeMap<String, String> = &found.remarks;
    assert_eq!((counters["bytes"], &*remarks["holds"]), (96, "⟨a, x⟩ ⟨b, y⟩"));

    let figures: [&str; 3] = Measurement::FIGURES;
    assert_eq!(figures, ["seconds", "index_seconds", "total_weight"]);
    assert_eq!(figures.map(|name| found.figure(name)), [seconds, 0.0, 1.5].map(Some));
    assert_eq!((found.figure("arcs"), found.figure("nonsense")), (Some(2.0), None));
    assert_eq!(record.measurement("cut", "apart", "paper").unwrap().total_weight, None);
}

#[test]
fn a_stored_record_has_its_claims() {
    let record = record();
    let findings: Vec<&Finding> = record.findings().collect();
    let held: Vec<Option<bool>> = findings.iter().map(|finding| finding.held).collect();
    assert_eq!(held, [Some(true), Some(false), None, None, Some(true), Some(false)]);
    let Finding { claim, source, computed, .. } = findings[0].clone();
    assert_eq!([claim, source.unwrap(), computed], ["gives", "A paper", "total_weight: 1.5"]);
    assert_eq!(findings[1].source, None::<String>);
}

#[test]
fn a_folder_saves_a_record_whole_and_puts_an_earlier_one_aside() {
    let shell = Shell::new();
    let mut folder = Folder::open(&shell.path("run")).unwrap();
    folder.save(&record()).unwrap();
    assert_eq!(folder.page(), shell.path("run/index.html"));
    assert!(folder.page().is_file());
    let original = Shell::with_stored("run").read_json("results.json");
    assert_includes(&shell.read_json("run/results.json"), &original);

    let mut later = record();
    later.started = "2031-01-01T00:00:00Z".into();
    Folder::open(&shell.path("run")).unwrap().save(&later).unwrap();
    assert_eq!(Record::read(&shell.path("run/results.json")).unwrap(), later);
    let earlier = fs::read_dir(shell.path("run/earlier")).unwrap().next().unwrap().unwrap();
    assert_eq!(Record::read(&earlier.path()).unwrap(), record());
}

#[test]
fn report_redraws_the_tables_claims_and_figures_of_a_stored_record() {
    let shell = Shell::with_stored("run");
    assert!(shell.out("report results.json --out drawn").contains("own-rules"));
    let totals = shell.read("drawn/tiny.totals.csv");
    let rows: Vec<&str> = totals.lines().collect();
    assert_eq!(rows, ["case,indexed,scanned,best", "own-rules,1.5,1.5,1.5", "own-words,2,2,"]);
    assert!(shell.read("drawn/tiny.columns.csv").lines().nth(1).unwrap().ends_with(",48,6,3"));
    for extension in ["md", "tex", "svg"] {
        assert!(shell.read(&format!("drawn/tiny.totals.{extension}")).contains("indexed"));
    }
    let page = shell.read("drawn/index.html");
    for stored_text in ["A paper", "level per", "own-rules, operand 2", "(1, 0; free)"] {
        assert!(page.contains(stored_text), "{stored_text}");
    }
}
