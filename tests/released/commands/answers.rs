//! `tuples`, `best`, `total`, `apply` and `info`.

use serde_json::json;

use crate::shell::{Shell, assert_includes};

const LEXICON: &str = "0 1 a x p 1;0 1 a y q 2;0 1 b x r 3;1";

#[test]
fn a_tuple_is_a_line_of_tapes_and_a_weight() {
    let shell = Shell::with(&[("m", 2, "0 1 a cat 0.5;1 2 b +Pl;0 2 \\s <eps> 2;2")]);
    assert_eq!(shell.out("tuples m"), "ab\tcat +Pl\t0.5\n\\s\t<eps>\t2\n");
    assert_eq!(shell.out("best m"), "ab\tcat +Pl\t0.5\n");
    let lines = json!([
        {"tapes": [["a", "b"], ["cat", "+Pl"]], "weight": 0.5},
        {"tapes": [[" "], []], "weight": 2},
    ]);
    assert_includes(&shell.json("tuples m").into(), &lines);
    assert_eq!(shell.out("compile -e a --semiring boolean | tuples -"), "a\t1\n");
    assert_eq!(shell.json("compile -e a --semiring boolean | tuples -")[0]["weight"], true);
}

#[test]
fn infinitely_many_tuples_need_a_bound() {
    let shell = Shell::with(&[("m", 1, "0 0 a 1;0")]);
    shell.fails("tuples m", 1);
    assert_eq!(shell.ranked("tuples m --max-length 2"), ["/0", "a/1", "aa/2"]);
    assert_eq!(shell.ranked("best m -n 3"), ["/0", "a/1", "aa/2"]);
}

#[test]
fn best_ranks_tuples_or_paths() {
    let shell = Shell::with(&[]);
    shell.write("m", "# wmta tapes=1 semiring=natural\n0 1 a 4\n0 1 b 3\n0 1 b 2\n1\n");
    assert_eq!(shell.ranked("best m -n 5"), ["b/5", "a/4"]);
    assert_eq!(shell.ranked("best m -n 5 --paths"), ["a/4", "b/3", "b/2"]);
    assert_eq!(shell.ranked("best m m --stats"), ["b/25"]);
    assert!(!shell.feed("best m m --stats", "").stderr.is_empty());
}

#[test]
fn total_sums_in_each_semiring() {
    let shell = Shell::with(&[]);
    shell.write("m", "0 1 a a 1\n0 1 b b 1\n1 2 c c 1\n2\n");
    let totals =
        [("boolean", "1"), ("natural", "2"), ("real", "2"), ("tropical", "2"), ("log", "1.306853")];
    for (semiring, total) in totals {
        assert_eq!(shell.numbers(&format!("total m --semiring {semiring}")), total);
        assert_eq!(shell.json(&format!("info m --semiring {semiring}"))[0]["semiring"], semiring);
    }
    shell.write("cycle", "# wmta tapes=1 semiring=real\n0 0 a 0.75\n0 3\n");
    assert_eq!(shell.numbers("total cycle"), "12");
    shell.write("negative", "# wmta tapes=1\n0 0 a -1\n0\n");
    shell.fails("total negative", 1);
}

#[test]
fn apply_answers_arguments_or_lines() {
    let shell = Shell::with(&[("m", 3, LEXICON)]);
    let answers = "a\tx\tp\t1\na\ty\tq\t2\nz\t(none)\n";
    assert_eq!(shell.out("apply m a z"), answers);
    assert_eq!(shell.answer("apply m", "a\nz\n"), answers);
    let lines = json!([
        {"input": "a", "tapes": [["x"], ["p"]], "weight": 1},
        {"input": "z", "tapes": null},
    ]);
    assert_includes(&shell.json("apply m a z -n 1").into(), &lines);
}

#[test]
fn apply_reads_and_writes_any_tapes() {
    let shell = Shell::with(&[
        ("m", 3, LEXICON),
        ("words", 1, "0 1 the;1 2 cat 1;2"),
        ("many", 2, "0 0 <eps> x 1;0 1 a <eps>;1"),
    ]);
    assert_eq!(shell.ranked("apply m --in 2 --out 3,1 x"), ["p:a/1", "r:b/3"]);
    assert_eq!(shell.ranked("apply m --in 1,2 a y b x"), ["q/2", "r/3"]);
    assert_eq!(shell.answer("apply m --in 1,2", "b\tx\n"), "b\tx\tr\t3\n");
    assert_eq!(shell.ranked("apply words 'the cat'"), ["[the][cat]/1"]);
    assert_eq!(shell.ranked("apply many a").len(), 10);
}

#[test]
fn info_has_the_fields_that_scripts_rely_on() {
    let shell =
        Shell::with(&[("m", 2, "start 0;start 1;0 1 <eps> <eps>;1 2 zebra x;2 2 a b;2 3 a c;2")]);
    let facts = json!({
        "tapes": 2, "semiring": "tropical", "states": 4, "arcs": 4, "initial_states": 2,
        "final_states": 1, "epsilon_arcs": 1, "acyclic": false, "deterministic": false,
    });
    assert_includes(&shell.json("info m")[0], &facts);
    assert!(shell.out("info m").contains("tropical"));
}
