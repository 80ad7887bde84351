//! Experiments on a user's own methods and data.

use std::fs;
use std::path::Path;

use wmta_core::{Error, Monitor, Result};
use wmta_experiments::{Experiment, Progress, Runner};
use wmta_reports::record::FailureKind;
use wmta_reports::{Record, terminal_report};
use wmta_runtime::{Context, Machine};

/// A file with a method for each `run`, named from `m0` on, and these cases.
fn file(runs: &[&str], cases: &str) -> String {
    let methods: String =
        runs.iter().zip(0..).map(|(run, at)| format!("(name: \"m{at}\", run: {run}),\n")).collect();
    format!("(name: \"own\", repetitions: 2, methods: [\n{methods}], cases: [\n{cases}])")
}

fn run_in(folder: &Path, runner: Runner, text: &str) -> Result<Record> {
    fs::write(folder.join("own.ron"), text).unwrap();
    runner.run(&[Experiment::read(&folder.join("own.ron"))?], |_, _| Ok(()))
}

fn run(runner: Runner, runs: &[&str], data: &str) -> Result<Record> {
    runner.run(&[file(runs, &format!("(name: \"c\", data: {data})")).parse()?], |_, _| Ok(()))
}

fn remarks<'r>(record: &'r Record, name: &str) -> Vec<&'r str> {
    assert_eq!(record.failures, []);
    record.measurements.iter().map(|it| it.remarks.get(name).map_or("", String::as_str)).collect()
}

const WORD_AND_RULE: &str = r#"[Expression("{ab} | {b}::1"), Expression("[a:x | b:y]*")]"#;

#[test]
fn any_operation_or_pipeline_is_a_method_and_its_tapes_count_from_1() {
    let runs = [
        "Pipeline([Compose(), Project([2])])",
        "Pipeline([Determinize, Compose(strategy: Pairwise, trim: false), ProjectAway([1]), Optimize])",
        r#"Join(pattern: "i, i o -> o")"#,
        "Pipeline([Intersect(on: [(1, 1)]), Project([2]), Tuples])",
        r#"Best(count: 1, join: (pattern: "i, i o -> o"))"#,
        "Total",
    ];
    let record = run(Runner::new(), &runs, WORD_AND_RULE).unwrap();
    assert_eq!(
        remarks(&record, "agreement"),
        ["", "proved", "proved", "proved", "best tuples", "totals"]
    );
    assert_eq!(remarks(&record, "holds")[0], "⟨xy⟩ ⟨y⟩");
    let backwards =
        run(Runner::new(), &[r#"Apply((inputs: [2]), ["yx"])"#], r#"Expression("[a:x | b:y]*")"#);
    assert_eq!(remarks(&backwards.unwrap(), "holds"), ["⟨ba⟩"]);
}

#[test]
fn methods_with_equal_totals_and_different_relations_disagree() {
    let disagreement =
        |runs: &[&str], data| run(Runner::new(), runs, data).unwrap_err().to_string();
    let words = r#"Expression("{ab} | {cc}")"#;
    assert!(
        disagreement(&["Identity", "Reverse"], words)
            .contains("m0 gives ⟨ab⟩ 0, and m1 gives no ⟨ab⟩")
    );
    assert!(disagreement(&["Best(5)", "Reverse"], words).contains("no ⟨ab⟩"));
    assert!(disagreement(&["Identity", "Project([1, 1])"], words).contains("2 tapes"));
    assert!(
        disagreement(&["Best(2)", "Prune(0.5)"], r#"Expression("a | b::1")"#)
            .contains("no tuple in place 2")
    );
    // The result that tells the most is what the others are compared with.
    assert!(
        disagreement(&["Total", "Best(1)", "Identity", "Reverse"], words).contains("m2 gives ⟨ab⟩")
    );
    assert!(
        disagreement(&["Identity", "Pipeline([Reverse, Best(1)])"], r#"Expression("{ab} | {cd}")"#)
            .contains("m0 gives no")
    );
}

#[test]
fn best_tuples_that_differ_are_weighed() {
    let agreement = |runs: &[&str], data| {
        remarks(&run(Runner::new(), runs, data).unwrap(), "agreement")[1].to_owned()
    };
    let disagreement =
        |runs: &[&str], data| run(Runner::new(), runs, data).unwrap_err().to_string();
    let (backwards, twice) =
        ("Pipeline([Reverse, Best(1)])", "Pipeline([Reverse, Reverse, Best(1)])");
    let words = r#"Expression("{ab} | {cd}::1")"#;
    assert_eq!(agreement(&[twice, backwards], words), "best weights");
    assert!(
        disagreement(&["Best(1)", backwards], words)
            .contains("m1 gives ⟨ba⟩ 0, where the operands hold no ⟨ba⟩")
    );
    let dearer = r#"Expression("{ab} | {ba}::1")"#;
    assert!(
        disagreement(&[backwards, "Best(1)"], dearer)
            .contains("m0 gives ⟨ba⟩ 0, where the operands hold ⟨ba⟩ 1")
    );
    // Both words are the best, and each method has one.
    assert_eq!(
        agreement(
            &["Best(1)", r#"Pipeline([Best(1), Reverse, Best(1)])"#],
            r#"Expression("{ab} | {ba}")"#
        ),
        "tied"
    );
    assert_eq!(agreement(&["Best(1)", "Best()"], r#"Expression("{ab} | {cd}::1")"#), "best tuples");
    // Several of the best paths have one tuple.
    let ambiguous = "Random(tapes: 1, states: 6, symbols: 1, acyclic: true)";
    for other in ["Identity()", "Determinize", "Best(3)", "Best(count: 9, paths: true)"] {
        assert!(agreement(&["Best(count: 20, paths: true)", other], ambiguous).starts_with("best"));
    }
}

#[test]
fn where_equivalence_is_undecided_the_results_are_probed() {
    let given = |text: &'static str| {
        move |_: &[&Machine], context: &mut Context| {
            Machine::compile(text, Default::default(), context)
        }
    };
    let runner = Runner::new().register("same", given("[0:b]* [a:0]*"));
    let data = r#"Expression("[a:0]* [0:b]*")"#;
    assert_eq!(
        remarks(&run(runner, &["Identity", r#"Function("same")"#], data).unwrap(), "agreement"),
        ["", "probed"]
    );
    // These differ only in the order of two letters, in tuples that are too long to be listed. The
    // dear ones keep them from being functions, whose equivalence is decided.
    let [ordered, swapped] = ["c d", "d c"]
        .map(|end| format!("[a:0]^70 [a:0 | e:0]* [0:b]* {end} | [z:x | z:y | x:z | y:z]::1000"));
    let runner = Runner::new().register("swapped", move |_, context| {
        Machine::compile(&swapped, Default::default(), context)
    });
    let error =
        run(runner, &["Identity", r#"Function("swapped")"#], &format!("Expression({ordered:?})"));
    assert!(error.unwrap_err().to_string().contains("random costs"));
}

#[test]
fn a_method_that_fails_is_a_marked_cell_and_the_run_goes_on() {
    let runner = Runner::new().register("panics", |operands, _| Ok(operands[7].clone())).register(
        "loops",
        |operands, context| -> Result<Machine> {
            loop {
                operands[0].determinize(context)?;
            }
        },
    );
    let runs = [
        "Determinize, max_states: 100",
        "Determinize",
        r#"Function("panics")"#,
        r#"Function("loops"), timeout: 0.05"#,
        "Difference",
    ];
    let claim = r#"claims: [(says: "", check: Less(figure: "states", method: "m1", than: ["m0"], by: 1))], cases"#;
    let text = file(&runs, r#"(name: "c", sweep: ("n", [11, 2]), data: NthFromEnd(n: n))"#)
        .replace("cases", claim);
    let record = runner.run(&[text.parse().unwrap()], |_, _| Ok(())).unwrap();
    let kinds: Vec<_> =
        record.failures.iter().filter(|it| it.case == "c-11").map(|it| it.kind).collect();
    assert_eq!(
        kinds,
        [FailureKind::Limit, FailureKind::Error, FailureKind::Timeout, FailureKind::Error]
    );
    assert!(record.complete && record.measurement("own", "c-2", "m0").is_some());
    assert_eq!(record.findings().next().unwrap().held, None);
    let report = terminal_report(&record, &record.experiments[0]);
    for words in
        ["over limit", "timed out", "failed", "more than 100 states", "panicked", "2 operands"]
    {
        assert!(report.contains(words), "{words}: {report}");
    }
}

#[test]
fn cancelling_the_run_is_no_failure_of_a_method() {
    let monitor = Monitor::new();
    let outer = monitor.clone();
    let runner = Runner::new().register("cancels", move |_, _| {
        outer.cancel();
        Err::<Machine, _>(Error::Cancelled)
    });
    let mut was_recorded = false;
    let experiment =
        file(&[r#"Function("cancels")"#], r#"(name: "c", data: Expression("a"))"#).parse().unwrap();
    let result = monitor.watch(|| {
        runner.run(&[experiment], |step, _| {
            was_recorded |= matches!(step, Progress::Measured);
            Ok(())
        })
    });
    assert!(matches!(result, Err(Error::Cancelled)) && !was_recorded);
}

#[test]
fn a_sweep_runs_on_expressions_tables_grammars_and_random_machines() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("words.txt"), "a\nb\nc\nd\n").unwrap();
    fs::write(folder.path().join("rules.foma"), "define Three a | b | c;\nregex Three Three;")
        .unwrap();
    let cases = r#"
        (name: "power", sweep: ("n", [1, 2, 3]), semiring: Natural, data: Expression("[a | b]^${n}")),
        (name: "table", sweep: ("n", [2, 4]), semiring: Natural, data: Table(path: "words.txt", lines: n)),
        (name: "grammar", semiring: Natural, data: Grammar(path: "rules.foma")),
        (name: "defined", semiring: Natural, data: Grammar(path: "rules.foma", name: "Three", dialect: Foma)),
        (name: "random", sweep: ("size", [10, 20, 80]), data: Random(tapes: 3, states: size))"#;
    let record = run_in(folder.path(), Runner::new(), &file(&["Trim"], cases)).unwrap();
    let totals: Vec<f64> = record.measurements.iter().map(|it| it.total_weight.unwrap()).collect();
    assert_eq!(totals[..7], [2.0, 4.0, 8.0, 2.0, 4.0, 9.0, 3.0]);
    assert_eq!(record.measurement("own", "random-80", "m0").unwrap().counters["states"], 80);

    assert!(record.input.is_empty() && !record.circumstances().concat().contains("sentences"));
    let section = &record.experiments[0];
    assert!(section.cases[1].input.starts_with(r#"Expression("[a | b]^2"). One input"#));
    assert!(terminal_report(&record, section).contains("with x for size: m0 ∝ x^"));
    let too_many =
        run_in(folder.path(), Runner::new(), &file(&["Trim"], &cases.replace("[2, 4]", "[5]")));
    assert!(too_many.unwrap_err().to_string().contains("it has 4 lines"));
}

#[test]
fn a_mistake_in_a_method_or_a_sweep_has_its_line_and_field() {
    let case = r#"(name: "c", sweep: ("n", [1, 2]), data: NthFromEnd(n: n))"#;
    let in_methods = [
        ("Determinise", "run`: `Determinise` is not a method; there are: Align"),
        ("Project([0])", "count from 1"),
        (r#"Apply((inputs: [0]), ["a"])"#, "count from 1"),
        ("Best(cuont: 2)", "cuont"),
        ("Pipeline([])", "no step"),
        ("Pipeline([Trim, Nothing])", "run[1]`"),
        (r#"Pipeline([Command("cat")])"#, "operations and functions"),
        (r#"Command("cat $1 > out")"#, "no shell"),
        (r#"Command("cat $1 |")"#, "missing"),
        (r#"Command("cat 'a")"#, "quote"),
        (r#"Command("cat $HOME")"#, "names no file"),
        (r#"Command("cat $1"), max_arcs: 5"#, "cannot bound"),
        ("Trim, timeout: 0", "out of range"),
    ];
    let in_cases = [
        (("(n: n)", "(n: 3)"), "change nothing"),
        (("[1, 2]", "[1.5]"), "cases[0].data"),
        (("[1, 2]", "[]"), "its values"),
        (("sweep", "x: 1, sweep"), "neither x"),
        (("NthFromEnd", "Nth"), "Expression"),
        (("NthFromEnd(n: n)", r#"Table("${n}")"#), "Table(path:"),
        (("NthFromEnd(n: n)", r#"[Table(path: "t", line: n)]"#), "cases[0].data[0]"),
    ];
    let methods = in_methods.map(|(run, words)| (file(&[run], case), 2, words));
    let cases = in_cases
        .map(|((right, wrong), words)| (file(&["Trim"], &case.replace(right, wrong)), 4, words));
    for (text, expected, words) in methods.into_iter().chain(cases) {
        let error = text.parse::<Experiment>().unwrap_err();
        assert!(
            matches!(&error, Error::Syntax { line, problem } if *line == expected && problem.contains(words)),
            "{text}: {error}"
        );
    }
    assert!(
        run(Runner::new(), &[r#"Function("absent")"#], WORD_AND_RULE)
            .unwrap_err()
            .to_string()
            .contains("`absent`")
    );
}

#[cfg(unix)]
#[test]
fn commands_run_only_if_allowed_and_without_a_shell() {
    let parent = tempfile::tempdir().unwrap();
    let folder = &parent.path().join("a b; $(touch x)");
    fs::create_dir(folder).unwrap();
    let runs = [
        "Identity",
        r#"Command("cat $1 | cat")"#,
        r#"Command("cp $1.txt $out.txt")"#,
        r#"Command("dd if=$1.wmta of=$out.wmta")"#,
        r#"Command("sh -c 'touch \"ran > here\"; cat \"$1\"' sh $1.att")"#,
        r#"Command("cat $1 | sh -c 'echo broken >&2; exit 3'")"#,
        r#"Command("sleep 60"), timeout: 0.05"#,
        r#"Command("no-such-program $1")"#,
        r#"Command("true")"#,
        r#"Command("cat $2")"#,
    ];
    let text = file(&runs, r#"(name: "c", data: Expression("{ab} | c::0.1"))"#);
    let refusal = run_in(folder, Runner::new(), &text).unwrap_err().to_string();
    assert!(refusal.contains("it would run `cat $1 | cat`") && !folder.join("ran > here").exists());

    let record = run_in(folder, Runner::new().allow_commands(true), &text).unwrap();
    assert!(folder.join("ran > here").exists() && fs::read_dir(folder).unwrap().count() == 2);
    assert!(record.measurements[1..].iter().all(|it| it.remarks["agreement"] == "proved"));
    let expected = [
        "exit status: 3: broken",
        "more than 0.05 s",
        "cannot be started",
        "wrote nothing",
        "there is no $2",
    ];
    assert_eq!(record.failures.len(), expected.len(), "{:?}", record.failures);
    assert!(
        record.failures.iter().zip(expected).all(|(it, words)| it.reason.contains(words)),
        "{:?}",
        record.failures
    );
}
