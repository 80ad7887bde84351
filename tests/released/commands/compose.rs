//! `compose`, and the special symbols of every command that composes.

use crate::shell::Shell;

#[test]
fn every_strategy_and_filter_counts_each_path_once() {
    let shell = Shell::with(&[]);
    let natural = |lines: &str| format!("# wmta tapes=2 semiring=natural\n{lines}");
    shell.write("a", natural("0 1 a <eps> 2\n1 2 b x\n2\n"));
    shell.write("b", natural("0 1 <eps> y 3\n1 2 x z\n2\n"));
    shell.write("c", natural("0 1 y Y\n1 2 z Z 5\n2\n"));
    let strategies = ["auto", "combined", "lateral", "central", "pairwise"];
    let filters = ["sequence", "symmetric", "two-way", "two-way-mirrored"];
    let flags = strategies.map(|name| format!("--strategy {name}")).into_iter();
    for flag in flags.chain(filters.map(|name| format!("--filter {name}"))) {
        assert_eq!(shell.made(&format!("compose a b c {flag}")), "ab:YZ/30", "{flag}");
    }
    assert_eq!(shell.made("compose a b c --keep-tapes"), "ab:x:yz:YZ/30");
    assert_eq!(shell.numbers("total a b c"), "30");
    let unfiltered = shell.numbers("compose a b c --filter none | total -");
    assert!(unfiltered.parse::<f64>().unwrap() > 30.0);
}

#[test]
fn dead_ends_are_trimmed_unless_they_are_asked_for() {
    let shell = Shell::with(&[
        ("a", 1, "0 1 a;0 2 b;2 3 c;3 4 d;1;4"),
        ("b", 1, "0 1 a;0 2 b;2 3 c;3 4 e;1;4"),
    ]);
    assert_eq!(shell.facts("compose a b")["states"], 2);
    assert!(shell.facts("compose a b --no-trim")["states"].as_u64().unwrap() > 2);
    assert_eq!(shell.made("compose a b --no-trim"), "a/0");
}

#[test]
fn failure_rest_and_any_arcs_match_as_documented() {
    let shell = Shell::with(&[
        ("word", 1, "0 1 a;1 2 b;2"),
        ("fallback", 2, "0 0 a x 1;0 1 S <eps> 2;1 0 a y;1 0 b y 4;0"),
        ("others", 2, "0 0 a x 1;0 0 S S 2;0"),
    ]);
    for (operands, tuples, total) in [
        ("word fallback --phi S", "ab:xy/7", "7"),
        ("word others --rho S", "ab:xb/3", "3"),
        ("word others --sigma S", "ab:ab/4 ab:xb/3", "3"),
    ] {
        assert_eq!(shell.made(&format!("compose {operands}")), tuples);
        assert_eq!(shell.listed(&format!("best -n 5 {operands}")), tuples);
        assert_eq!(shell.numbers(&format!("total {operands}")), total);
    }
}

#[test]
fn an_empty_result_is_no_error() {
    let shell = Shell::with(&[("a", 1, "0 1 a;1"), ("b", 1, "0 1 b;1")]);
    assert_eq!(shell.made("compose a b"), "");
    assert_eq!(shell.out("total a b"), "inf\n");
    shell.quietly("best a b");
}
