//! The rational operations, and the commands that simplify and compare.

use serde_json::json;

use crate::relation::DRIFTING;
use crate::shell::{Shell, assert_includes};

/// ac at 1 and bc at 2, with an ε-arc, a second path for ac, and a dead end.
const UNTIDY: &str = "0 1 a 1;0 2 a 3;0 6 b 2;1 3 <eps>;2 4 c;3 4 c;6 7 c;0 5 z;4;7";

#[test]
fn the_rational_operations_work_tape_by_tape() {
    let shell = Shell::with(&[("a", 2, "0 1 a x 1;1 2 b <eps>;2"), ("c", 2, "0 1 c y 2;1")]);
    assert_eq!(shell.made("union a c a"), "ab:x/1 c:y/2");
    assert_eq!(shell.made("concat a c a"), "abcab:xyx/4");
    assert_eq!(shell.made("union a | concat -"), "ab:x/1");
    assert_eq!(shell.made("concat a c | reverse -"), "cba:yx/3");
    assert_eq!(shell.made("union a c | difference - c"), "ab:x/1");
    assert_eq!(shell.listed("closure c | tuples - --max-length 2"), ":/0 c:y/2 cc:yy/4");
    assert_eq!(shell.listed("closure c --plus | tuples - --max-length 2"), "c:y/2 cc:yy/4");
}

#[test]
fn each_simplification_does_its_job_and_keeps_the_tuples() {
    let shell = Shell::with(&[("m", 1, UNTIDY)]);
    for (command, facts) in [
        ("trim", json!({"states": 7})),
        ("rmepsilon", json!({"epsilon_arcs": 0})),
        ("determinize", json!({"deterministic": true})),
        ("minimize", json!({"deterministic": true, "states": 3, "arcs": 3})),
        ("optimize", json!({"deterministic": true, "states": 3, "arcs": 3})),
    ] {
        assert_includes(&shell.facts(&format!("{command} m")), &facts);
        assert_eq!(shell.made(&format!("{command} m")), "ac/1 bc/2");
    }
}

#[test]
fn push_moves_the_weights_to_either_end() {
    let shell = Shell::with(&[("m", 1, "0 1 a 3;1 2 b 2;2")]);
    let ends = |command: &str| {
        let pushed: crate::relation::Machine = shell.out(command).parse().unwrap();
        [pushed.initial_states()[0].1.value(), pushed.final_states().next().unwrap().1.value()]
    };
    assert_eq!((ends("push m"), ends("push m --to-end")), ([5.0, 0.0], [0.0, 5.0]));
}

#[test]
fn synchronize_leaves_one_way_to_cut_a_tuple() {
    let shell = Shell::with(&[("m", 2, "0 1 a <eps>;1 2 <eps> x;0 2 a x 1;2")]);
    assert_eq!(shell.facts("synchronize m | minimize -")["arcs"], 1);
    assert_eq!(shell.made("synchronize m"), "a:x/0");
}

#[test]
fn optimize_has_an_answer_where_determinize_has_none() {
    let shell = Shell::with(&[("m", 1, DRIFTING)]);
    shell.fails("determinize m --max-states 200", 1);
    assert_eq!(shell.listed("optimize m | tuples - --max-length 3"), "abc/4 abd/6 ac/1 ad/2");
}

#[test]
fn equivalent_answers_with_its_exit_status() {
    let shell = Shell::with(&[
        ("a", 2, "0 1 a <eps> 1;1 2 <eps> x;2"),
        ("b", 2, "0 1 a x;1 1"),
        ("c", 2, "0 1 a x;1 1;0 1 witness x"),
    ]);
    assert_eq!(shell.status("equivalent a b"), 0);
    let differ = shell.feed("equivalent a c", "");
    assert_eq!(differ.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&differ.stdout).contains("witness"));
}
