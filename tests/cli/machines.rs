//! Reading, composing, writing and looking at machines.

use crate::Shell;

fn shell() -> Shell {
    Shell::with(&[
        ("a.txt", "# wmta tapes=2;0 1 a x 1;0 1 b y 2;0 2 c x;1 0.5"),
        ("b.txt", "# wmta tapes=2;0 1 y Y 4;0 1 x X 8;1 0.25"),
        ("loop.txt", "# wmta tapes=1 semiring=boolean;0 0 a\\sb;0"),
        ("stuck.txt", "# wmta tapes=2;0 1 x x"),
        ("empty.txt", ""),
    ])
}

#[test]
fn composition_matches_symbols_by_name() {
    let shell = shell();
    assert_eq!(shell.out("compose a.txt b.txt | tuples -"), "b,Y,6.75;a,X,9.75");
    assert_eq!(
        shell
            .out("compose a.txt b.txt --keep-tapes --strategy central --filter two-way | tuples -"),
        "b,y,Y,6.75;a,x,X,9.75"
    );
    assert_eq!(shell.out("total a.txt b.txt"), "6.75");
    assert!(shell.out("compose a.txt b.txt | info - --json").contains(r#""states":2,"arcs":2"#));
    assert!(
        shell
            .out("compose a.txt b.txt --no-trim | info - --json")
            .contains(r#""states":3,"arcs":3"#)
    );
}

#[test]
fn tuples_keep_awkward_names_apart() {
    let shell = shell();
    assert_eq!(shell.out("tuples loop.txt --max-length 1"), "<eps>,1;a\\sb,1");
    assert_eq!(
        shell.out("tuples loop.txt --max-length 1 --json"),
        r#"{"tapes":[[]],"weight":true};{"tapes":[["a b"]],"weight":true}"#
    );
}

#[test]
fn an_empty_result_says_why() {
    let shell = shell();
    shell.says("compose b.txt a.txt", 0, &["tape 2 of b.txt and tape 1 of a.txt share no symbol"]);
    shell.says("total a.txt stuck.txt", 0, &["stuck.txt has no final state"]);
    shell.says("info empty.txt", 0, &["empty machine"]);
}

#[test]
fn errors_name_the_cause_and_the_remedy() {
    let shell = shell();
    shell.says("compose a.txt loop.txt", 1, &["a.txt", "tropical", "loop.txt", "boolean"]);
    shell.says("tuples loop.txt", 1, &["cycle 0 → 0", "--max-length"]);
    shell.says("compose a.txt b.txt --max-arcs 1", 1, &["--max-arcs"]);
    shell.says("info absent.txt", 1, &["absent.txt"]);
    shell.says("info -", 1, &["standard input", "empty"]);
    shell.says("compose - -", 2, &["only once"]);
    shell.says("compose a.txt", 2, &[]);
}

#[test]
fn the_output_may_be_an_input_and_a_failure_leaves_it_alone() {
    let shell = shell();
    let before = shell.read("a.txt");
    shell.says("compose a.txt b.txt --max-states 1 -o a.txt", 1, &["--max-states"]);
    assert_eq!(shell.read("a.txt"), before);
    assert_eq!(shell.out("compose a.txt b.txt -o a.txt"), "");
    assert_eq!(shell.out("tuples a.txt"), "b,Y,6.75;a,X,9.75");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let shell = shell();
    let mut child =
        shell.command(&crate::words("tuples loop.txt --max-length 1000")).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
