//! Experiment files and the runner.

use wmta_core::Error;
use wmta_experiments::{Experiment, Progress, Runner};
use wmta_reports::Record;

const SMALL: &str = r#"Experiment(
    name: "small",
    repetitions: 3,
    methods: [
        (name: "right", run: Compose()),
        (name: "wrong", run: Compose(filter: Unfiltered), may_be_wrong: true),
    ],
    cases: [
        (name: "one", data: EpsilonChains(operands: 2, length: 3), published: {"arcs": 1}),
        (name: "two", data: EpsilonChains(operands: 3, length: 3)),
    ],
    views: [(name: "sizes", title: "Sizes", show: EachMethod("states"))],
    claims: [
        (says: "More.", check: Less(figure: "total_weight", method: "right", than: ["wrong"], by: 2)),
        (says: "Less.", check: Less(figure: "total_weight", method: "wrong", than: ["right"], by: 1)),
        (says: "Near.", check: NearPublished(figure: "arcs", method: "right", within: 0.5)),
        (says: "Level.", check: Level(figure: "t2_arcs", method: "right", within: 1)),
        (says: "Level.", check: Level(figure: "lookups", method: "right", within: 1)),
    ],
)"#;

fn run(runner: Runner, text: &str) -> wmta_core::Result<Record> {
    runner.run(&[text.parse()?], |_, _| Ok(()))
}

#[test]
fn claims_can_hold_and_can_fail() {
    let record = run(Runner::new(), SMALL).unwrap();
    let held: Vec<_> = record.experiments[0].claims.iter().map(|finding| finding.held).collect();
    assert_eq!(held, [true, false, false, true, false].map(Some));
    assert!(
        record.complete
            && record.measurements.iter().all(|measurement| measurement.samples.len() == 3)
    );
}

#[test]
fn methods_that_disagree_fail_the_run() {
    let error =
        run(Runner::new(), &SMALL.replace(", may_be_wrong: true", "")).unwrap_err().to_string();
    assert!(error.contains("case one") && error.contains("disagree"), "{error}");
}

#[test]
fn the_observer_has_each_case_before_the_next_begins() {
    let mut seen = Vec::new();
    let stop_early = |progress: Progress<'_>, record: &Record| match progress {
        Progress::Beginning { case: "two", .. } => Err(Error::Invalid("stopped".into())),
        _ => {
            seen.push((record.measurements.len(), record.complete));
            Ok(())
        }
    };
    assert!(Runner::new().run(&[SMALL.parse().unwrap()], stop_early).is_err());
    assert_eq!(seen, [(0, false), (2, false)]);
}

#[test]
fn a_mistake_is_reported_with_its_line_and_field() {
    let mistakes = [
        ("repetitions: 3", "repetitions: 0", 3, "`repetitions`"),
        ("repetitions: 3", "repetitons: 3", 3, "repetitons"),
        ("repetitions: 3", "format: 2, repetitions: 3", 3, "`format`"),
        ("filter: Unfiltered", "filter: Nothing", 6, "methods[1].run"),
        ("operands: 3", "operands: \"3\"", 10, "cases[1].data"),
        ("name: \"two\"", "name: \"one\"", 10, "cases[1].name"),
        ("name: \"small\"", "name: \"../up\"", 2, "`name`"),
        ("EachMethod(\"states\")", "EachMethod(\"stats\")", 12, "views[0].show"),
        ("than: [\"right\"]", "than: [\"rite\"]", 15, "claims[1].check"),
    ];
    for (right, wrong, expected_line, field) in mistakes {
        let error = SMALL.replace(right, wrong).parse::<Experiment>().unwrap_err();
        assert!(
            matches!(&error, Error::Syntax { line, problem } if *line == expected_line && problem.contains(field)),
            "{wrong}: {error}"
        );
    }
}

#[test]
fn an_experiment_can_use_the_user_s_machines() {
    let folder = tempfile::tempdir().unwrap();
    let plan = r#"(name: "own", repetitions: 1, methods: [(name: "m", run: Compose())], cases: [(name: "c", data: Files(["a.txt", "a.txt"]))])"#;
    std::fs::write(folder.path().join("own.ron"), plan).unwrap();
    std::fs::write(folder.path().join("a.txt"), "# wmta tapes=1 semiring=natural\n0 1 a 3\n1")
        .unwrap();
    let record = Runner::new()
        .run(&[Experiment::read(&folder.path().join("own.ron")).unwrap()], |_, _| Ok(()))
        .unwrap();
    assert_eq!(record.measurements[0].total_weight, Some(9.0));
}

#[test]
fn the_shipped_claims_that_need_no_clock_come_out_as_expected() {
    let record =
        Runner::new().quick(true).run(&Experiment::shipped().unwrap(), |_, _| Ok(())).unwrap();
    let unexpected: Vec<_> = record.findings().filter(|finding| finding.is_unexpected()).collect();
    assert!(unexpected.is_empty(), "{unexpected:#?}");
    assert!(record.findings().filter(|finding| finding.held.is_some()).count() >= 25);
    for finding in record.findings().filter(|finding| finding.source.is_some()) {
        let has_place = finding.claim.contains("(section") || finding.claim.contains("(Table");
        assert!(has_place && finding.tried.is_some(), "{finding:?}");
    }
}

#[test]
fn no_shipped_claim_on_time_decides_a_strict_run() {
    let shipped = Experiment::shipped().unwrap();
    let lines = shipped.iter().flat_map(|experiment| experiment.text().lines());
    let timed = Vec::from_iter(lines.filter(|line| line.contains(r#"figure: "seconds""#)));
    assert!(timed.len() > 5);
    assert!(timed.iter().all(|line| line.contains("informative: true")), "{timed:#?}");
}
