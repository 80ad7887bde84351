//! `reproduce` and `report`.

use serde_json::json;

use crate::SHIPPED;
use crate::shell::{Shell, assert_includes};

#[test]
fn the_shipped_experiments_are_listed_and_printed() {
    let shell = Shell::with_stored("experiments");
    let list = shell.out("reproduce --list");
    for name in SHIPPED {
        assert!(list.split_whitespace().any(|word| word == name), "{name}");
    }
    let chosen = shell.out(&format!("reproduce {} --list", SHIPPED.join(" ")));
    assert!(SHIPPED.iter().all(|name| chosen.contains(name)));
    shell.write("mine.ron", shell.out("reproduce n-way --print"));
    assert!(shell.out("reproduce mine.ron --list").contains("n-way"));
    assert_eq!(shell.out("reproduce tiny.ron --print"), shell.read("tiny.ron"));
    assert!(!shell.path("results").exists());
    shell.fails("reproduce absent.ron", 1);
}

#[test]
fn a_run_writes_the_fields_and_files_that_scripts_rely_on() {
    let shell = Shell::with_stored("experiments");
    assert!(shell.out("reproduce tiny.ron").contains("own-rules"));
    let record = shell.read_json("results/results.json");
    let experiment = json!({
        "name": "tiny", "title": "Two words & their rules", "seed": 7, "repetitions": 2,
        "inputs": 1, "methods": ["indexed", "scanned", "best"],
    });
    let wanted = json!({"quick": false, "complete": true, "experiments": [experiment]});
    assert_includes(&record, &wanted);
    assert!(
        record["format"].is_u64() && record["version"].is_string() && record["machine"].is_object()
    );
    let claim = json!({"claim": "gives", "source": "A paper", "held": true});
    assert_includes(&record["experiments"][0]["claims"][0], &claim);

    let first = &record["measurements"][0];
    let wanted = json!({
        "experiment": "tiny", "case": "own-rules", "method": "indexed", "total_weight": 1.5,
        "counters": {"states": 2, "arcs": 2, "t2_arcs": 2},
    });
    assert_includes(first, &wanted);
    assert!(first["samples"][1].is_number() && first["remarks"]["holds"].is_string());
    for figure in ["seconds", "spread", "index_seconds"] {
        assert!(first[figure].is_number(), "{figure}");
    }
    for counter in [
        "states_built",
        "arcs_built",
        "lookups",
        "bytes",
        "index_bytes",
        "filter_states",
        "filter_arcs",
    ] {
        assert!(first["counters"][counter].is_u64(), "{counter}");
    }
    for file in
        ["index.html", "tiny.totals.csv", "tiny.totals.md", "tiny.totals.tex", "tiny.totals.svg"]
    {
        assert!(shell.read(&format!("results/{file}")).contains("indexed"), "{file}");
    }
}

#[test]
fn a_quick_run_takes_its_sentences_from_a_corpus() {
    let shell = Shell::with_stored("experiments");
    shell.write("novels/one.txt", ("One two three four five ".repeat(4) + ".\n").repeat(2));
    for (corpus, name, out) in [("novels", "novels", "a"), ("novels/one.txt", "one.txt", "b")] {
        shell.out(&format!("reproduce least.ron --quick --corpus {corpus} --out {out}"));
        let record = shell.read_json(&format!("{out}/results.json"));
        assert_includes(&record, &json!({"quick": true, "measurements": [{"case": "c"}]}));
        assert!(record["input"].as_str().unwrap().contains(name));
    }
}

#[test]
fn report_redraws_a_run_or_compares_two() {
    let record = Shell::with_stored("run").bytes("results.json");
    let shell = Shell::with(&[]);
    for path in ["results/results.json", "old/results.json", "sent.json"] {
        shell.write(path, &record);
    }
    for (command, page) in [
        ("report", "results/index.html"),
        ("report old", "old/index.html"),
        ("report sent.json", "sent/index.html"),
        ("report old results", "results/comparison.html"),
        ("report old sent.json --out both", "both/comparison.html"),
    ] {
        assert!(shell.out(command).contains("own-rules"), "{command}");
        assert!(shell.read(page).contains("own-rules"), "{command}");
    }
}
