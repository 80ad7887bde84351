use serde_json::Value;

use crate::Shell;

const MINE: &str = r#"(name: "mine", repetitions: 1, methods: [(name: "m", run: Compose())],
    cases: [(name: "c", data: Kernel(words: 5, order: 2))])"#;

#[test]
fn a_quick_table_1_has_the_fields_that_scripts_rely_on() {
    let shell = Shell::with(&[]);
    assert!(shell.out("reproduce table-1 --quick --out out").contains("never published"));
    let record: Value = serde_json::from_str(&shell.read("out/results.json")).unwrap();
    let measurements = record["measurements"].as_array().unwrap();
    let cases: Vec<&str> = measurements
        .iter()
        .step_by(2)
        .map(|measurement| measurement["case"].as_str().unwrap())
        .collect();
    assert_eq!(
        cases.join(" "),
        "kernel-2 kernel-3 kernel-4 kernel-5 kernel-6 kernel-7 edit edit-transpositions"
    );
    for pair in measurements.chunks(2) {
        assert_eq!(
            (pair[0]["method"].as_str(), pair[1]["method"].as_str()),
            (Some("standard"), Some("3-way"))
        );
        assert_eq!(pair[0]["experiment"], "table-1");
        assert_eq!(pair[0]["counters"]["t2_arcs"], pair[1]["counters"]["t2_arcs"]);
        assert!(
            pair[0]["counters"]["arcs_built"].as_u64().unwrap()
                > 5 * pair[1]["counters"]["arcs_built"].as_u64().unwrap()
        );
        assert!(pair[1]["seconds"].is_f64() && pair[1]["total_weight"].as_f64().unwrap() > 0.0);
    }
    assert!(
        shell.read("out/index.html").contains("<svg")
            && shell.read("out/table-1.times.svg").contains("kernel-7")
    );
}

#[test]
fn a_corpus_folder_may_hold_other_files_and_a_small_one_is_refused() {
    let sentence = "One two three four five. ".replace('.', "").repeat(4) + ".";
    let shell = Shell::with(&[
        ("mine.ron", MINE),
        ("texts/a", &sentence.repeat(2)),
        ("texts/b.dat", "\0\0"),
        ("short", &sentence),
    ]);
    shell.says("reproduce mine.ron --corpus texts", 0, &["skipped b.dat"]);
    assert!(
        shell
            .read("results/results.json")
            .contains("the corpus texts, of 2 sentences and 5 distinct words")
    );
    shell.says(
        "reproduce mine.ron --corpus short",
        1,
        &["too small", "1 sentences", "2 are needed"],
    );
    shell.says("reproduce table-1 --corpus texts", 1, &["kernel-2", "5 distinct words", "10000"]);
    shell.says("reproduce mine.ron --corpus texts/b.dat", 1, &["b.dat", "not text"]);
}

#[test]
fn a_shipped_experiment_can_be_printed_changed_and_run() {
    let shell = Shell::with(&[]);
    assert!(shell.out("reproduce --list").starts_with("table-1"));
    let text = shell.run("reproduce n-way --print").out;
    shell.write("typo.ron", text.replace("rivals: 3", "rivals: -3"));
    shell.says("reproduce typo.ron", 1, &["typo.ron", "line ", "cases[0].data"]);
    shell.write("mine.ron", text.replace("rivals: 3", "rivals: 1"));
    assert!(shell.out("reproduce mine.ron --quick").contains("cascade-8"));
    shell.says("reproduce table1", 1, &["table1", "table-1"]);
}

#[test]
fn someone_else_s_files_are_not_overwritten() {
    let shell = Shell::with(&[
        ("mine.ron", MINE),
        ("site/index.html", "mine"),
        ("data/results.json", "{}"),
    ]);
    shell.says("reproduce mine.ron --out site", 1, &["index.html is in the way"]);
    shell.says("reproduce mine.ron --out data", 1, &["results.json is in the way"]);
    assert_eq!(
        (shell.read("site/index.html"), shell.read("data/results.json")),
        ("mine".into(), "{}".into())
    );
}

#[test]
fn report_redraws_the_same_page_from_the_record_alone() {
    let shell = Shell::with(&[]);
    shell.out("reproduce auto-intersection --out run");
    let (page, record) = (shell.read("run/index.html"), shell.read("run/results.json"));
    let place = |text| page.find(text).unwrap();
    assert!(
        place("Kempe, Guingne and Nicart") < place("<table")
            && place("<table") < place("(1, ⟨a, ε⟩, 1)")
    );
    let mut links = page.split("href=\"").skip(1);
    assert!(
        links.all(|link| link.starts_with('#') || link.starts_with("data:"))
            && !page.contains("src=")
    );

    shell.write("sent.json", format!("\u{feff}{}", record.replace('\n', "\r\n")));
    assert!(shell.out("report sent.json").contains("[held] The construction of example 1"));
    assert_eq!(shell.read("sent/index.html"), page);
    shell.write("run/index.html", "");
    shell.out("report run");
    assert_eq!((shell.read("run/index.html"), shell.read("run/results.json")), (page, record));
    assert!(!shell.0.path().join("run/earlier").exists());

    shell.write("run/results.json", shell.read("sent.json"));
    shell.out("report run");
    shell.write("run/index.html", "my own page");
    shell.says("report run", 1, &["index.html is in the way"]);
    assert_eq!(shell.read("run/index.html"), "my own page");
}

#[test]
fn report_compares_two_runs_and_says_where_they_differ() {
    let shell =
        Shell::with(&[("small.ron", MINE), ("large.ron", &MINE.replace("words: 5", "words: 9"))]);
    ["small.ron --out a", "small.ron --out b", "large.ron --out c", "section-5 --quick --out d"]
        .iter()
        .for_each(|run| _ = shell.out(&format!("reproduce {run}")));
    assert!(shell.out("report a b").contains("[held] Both runs give the same total weights"));
    assert!(shell.out("report a c").contains("[did not hold] Both runs"));
    assert!(shell.read("c/comparison.html").contains("speed-up of the second"));
    shell.says("report a d", 1, &["in common"]);
    shell.says("report a small.ron", 1, &["small.ron", "not a record"]);
    shell.write("a/comparison.html", "mine");
    shell.says("report b a", 1, &["in the way"]);
    assert_eq!(shell.read("a/comparison.html"), "mine");
}

#[test]
fn strict_fails_just_if_a_claim_comes_out_otherwise_than_its_file_expects() {
    for (arcs, fails, status) in [(40, false, 0), (41, true, 0), (41, false, 1), (40, true, 1)] {
        let claim = format!(
            r#"claims: [(says: "So many.", fails: {fails}, check: Gives(method: "m", values: {{"t2_arcs": "{}"}}))], cases"#,
            arcs + 2
        );
        let shell = Shell::with(&[("mine.ron", &MINE.replace("cases", &claim))]);
        shell.says("reproduce mine.ron --strict", status, &["So many."][..status as usize]);
        let sentence = "Computed: with m";
        assert!(shell.out("reproduce mine.ron").contains(sentence));
    }
}

#[test]
fn a_failed_method_is_marked_everywhere_and_commands_need_leave() {
    let bounded =
        MINE.replace("Compose())", r#"Compose()), (name: "small", run: Compose(), max_states: 1)"#);
    let shell = Shell::with(&[
        ("mine.ron", &bounded),
        ("command.ron", &MINE.replace("Compose()", r#"Command("cat $1")"#)),
    ]);
    shell.says("reproduce mine.ron", 0, &["gave no result", "small on c"]);
    for file in ["index.html", "mine.times.csv", "mine.times.md", "mine.times.tex"] {
        assert!(shell.read(&format!("results/{file}")).contains("over limit"), "{file}");
    }
    assert!(shell.out("report results").contains("more than 1 states"));
    shell.says("reproduce mine.ron --strict", 1, &["small on c"]);
    shell.says("reproduce command.ron", 1, &["`cat $1`", "--allow-commands"]);
}

#[test]
fn strict_passes_over_a_claim_that_depends_on_the_computer() {
    let claim = r#"claims: [(says: "None.", informative: true, check: Gives(method: "m", values: {"t2_arcs": "0"}))], cases"#;
    let shell = Shell::with(&[("mine.ron", &MINE.replace("cases", claim))]);
    assert!(shell.out("reproduce mine.ron --strict").contains("[did not hold] None."));
}
