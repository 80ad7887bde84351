//! The commands of the multi-tape algebra.

use std::io::{BufRead, BufReader, Write};

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("one.txt", "# wmta tapes=3 semiring=natural;0 1 a x <eps>;1 1 b y a;1 2 <eps> z b;2"),
        ("three.txt", "# wmta tapes=3 semiring=natural;0 0 a <eps> x;0 1 a a y;1 1 <eps> a z;1"),
        ("pair.txt", "# wmta tapes=2 semiring=natural;0 1 a x 2;0 1 a y 3;1"),
        ("cut.txt", "# wmta tapes=2 semiring=natural;0 1 <eps> x 5;1 2 a <eps>;2"),
    ])
}

#[test]
fn the_rational_operations_and_products_give_their_tuples() {
    let shell = shell();
    assert_eq!(shell.out("union pair.txt cut.txt | tuples -"), "a,x,7;a,y,3");
    assert_eq!(shell.out("concat pair.txt cut.txt | reverse - | tuples -"), "aa,xy,15;aa,xx,10");
    assert_eq!(shell.out("closure cut.txt --plus | tuples - --max-length 2"), "aa,xx,25;a,x,5");
    assert_eq!(shell.out("closure cut.txt --min 2 --max 3 | tuples -"), "aaa,xxx,125;aa,xx,25");
    assert_eq!(
        shell.out("cross cut.txt pair.txt --method pc | project - --drop 1,3 | tuples -"),
        "x,y,15;x,x,10"
    );
    assert_eq!(shell.out("cross cut.txt pair.txt | project - --keep 3,3 | tuples -"), "a,a,25");
    for method in ["auto", "intersect1", "intersect2"] {
        assert_eq!(
            shell.out(&format!("intersect pair.txt cut.txt --method {method} | tuples -")),
            "a,x,10"
        );
    }
    assert_eq!(shell.out("intersect cut.txt pair.txt --on 1=1 | tuples -"), "a,x,y,15;a,x,x,10");
}

#[test]
fn a_result_without_proof_is_written_only_on_request() {
    let shell = shell();
    assert_eq!(shell.out("auto-intersect one.txt --on 1,3 | tuples -"), "ab,xyz,ab,1");
    shell.says("auto-intersect one.txt --on 1,3 --method paper", 0, &["δmax = 1", "succeeds"]);
    let cycles = [
        "within 64",
        "tape 1 runs ahead on the cycle 0 → 0, which reads ⟨a, ε, x⟩",
        "tape 2 runs ahead on the cycle 1 → 1",
    ];
    shell.says("auto-intersect three.txt --on 1,2", 3, &cycles);
    assert_eq!(shell.run("auto-intersect three.txt --on 1,2").out, "");
    let partial = "auto-intersect three.txt --on 1,2 --max-delay 1 --allow-partial | tuples -";
    shell.says(partial, 0, &["not proved exact", "within 1"]);
    assert_eq!(shell.out(partial), "a,a,y,1;aa,aa,xyz,1");
}

#[test]
fn errors_give_both_values() {
    let shell = shell();
    shell.says("project one.txt --keep 4", 1, &["no tape 4", "1 to 3"]);
    shell.says("project one.txt --keep 0", 2, &["counting from 1"]);
    shell.says("project one.txt --drop 1,2,3", 1, &["not 0"]);
    shell.says("union one.txt pair.txt", 1, &["one.txt has 3", "pair.txt has 2"]);
    shell.says("intersect one.txt pair.txt", 1, &["one.txt has 3", "--on"]);
    shell.says("intersect one.txt pair.txt --on 3=3", 1, &["pair.txt: there is no tape 3"]);
    shell.says("concat one.txt one.txt --max-states 3", 1, &["--max-states"]);
    shell.says("apply three.txt --in 1,2 a a a", 1, &["2 input tapes", "for 1"]);
}

#[test]
fn apply_ranks_its_outputs_and_says_when_there_are_none() {
    let shell = shell();
    assert_eq!(shell.out("apply pair.txt a b"), "a,y,3;a,x,2;b,(none)");
    assert_eq!(shell.out("apply three.txt --in 1,2 --out 3,1 aa aaa"), "aa,aaa,xyzz,aa,1");
    shell.says("apply pair.txt b", 0, &["`b` has a symbol that is not on tape 1"]);
    let lines = shell.feed("apply pair.txt --in 2 --json", "y\r\n\n").out;
    assert_eq!(
        lines,
        "{\"input\":\"y\",\"tapes\":[[\"a\"]],\"weight\":3}\n{\"input\":\"\",\"tapes\":null}\n"
    );
}

#[test]
fn apply_answers_a_line_before_it_has_the_next() {
    let shell = shell();
    let mut child = shell.command(&crate::words("apply cut.txt")).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"a\n").unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(answer.unwrap().unwrap(), "a\tx\t5");
    assert!(child.wait().unwrap().success());
}
