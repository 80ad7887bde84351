//! Machines that speak of every other symbol.

use crate::Shell;

fn shell() -> Shell {
    let identity = "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@;0";
    Shell::with(&[
        ("ab.att", &format!("0\t0\ta\tb;0\t0\tb\tb;{identity}")),
        ("bc.att", &format!("0\t0\tb\tc;0\t0\tc\tc;{identity}")),
        ("dead.att", "0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@;0\t2\ta\ta;1"),
        ("open.txt", "# wmta tapes=3 version=2;known q \\<?>;0 1 <?2> <?> <?2>;1"),
        ("ids.att", "0 1 2 2;1"),
        ("hfst.syms", "@_EPSILON_SYMBOL_@ 0;@_UNKNOWN_SYMBOL_@ 1;@_IDENTITY_SYMBOL_@ 2;a 3"),
    ])
}

#[test]
fn rules_pass_new_letters_when_they_are_inverted_composed_and_saved() {
    let shell = shell();
    assert_eq!(shell.out("project ab.att --keep 2,1 --to att | apply - xb"), "xb,xa,0;xb,xb,0");
    shell.out("compose ab.att bc.att --keep-tapes -o stages.wmta");
    assert_eq!(shell.out("apply stages.wmta cat"), "cat,cbt,cct,0");
    assert_eq!(shell.feed("apply ab.att", "a\ta é\n").out, "a\ta é\tb\\tb\\sé\t0\n");
}

#[test]
fn a_known_symbol_on_no_arc_stays_known_in_every_format() {
    for format in ["text", "wmta", "att", "foma", "openfst"] {
        let shell = shell();
        shell.out(&format!("optimize dead.att -o small --to {format}"));
        assert_eq!(shell.out("reverse small | apply - a b"), "a,(none);b,b,0", "{format}");
    }
}

#[test]
fn a_table_that_names_the_ids_says_what_is_known() {
    let shell = shell();
    shell.out("convert ids.att -o ids.fst");
    shell.write("names.att", "0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@\n1");
    assert_eq!(shell.out("apply ids.fst --symbols hfst.syms a b"), "a,(none);b,b,0");
    assert_eq!(shell.out("apply ids.att --symbols hfst.syms a b"), "a,(none);b,b,0");
    assert_eq!(shell.out("apply names.att --symbols hfst.syms a b"), "a,a,0;b,b,0");
    shell.says("info names.att", 0, &["only the symbols on its arcs"]);
}

#[test]
fn rho_may_be_the_identity_symbol() {
    let composed = "compile -e {cat} | compose - ab.att --rho @_IDENTITY_SYMBOL_@ | tuples -";
    assert_eq!(shell().out(composed), "cat,cbt,0");
}

#[test]
fn an_unknown_letter_is_one_symbol_composed_or_not() {
    assert!(shell().out("apply ab.att --in 1,2 \u{e9} e\u{301}").ends_with(",0"));
}

#[test]
fn learning_the_symbols_of_another_operand_is_within_the_limits() {
    let shell = shell();
    let arcs: String = (0..100_000).map(|number| format!("0 1 w{number} w{number}\n")).collect();
    shell.write("many.att", arcs + "1");
    shell.out("compile -e ?:? -o any.txt");
    for command in ["union", "concat", "cross --method pc"] {
        shell.says(&format!("{command} any.txt many.att --max-arcs 100"), 1, &["than 100 arcs"]);
    }
}

#[test]
fn version_2_lists_what_is_known_and_numbers_what_is_not() {
    let shell = shell();
    assert_eq!(
        shell.out("convert open.txt"),
        r"# wmta tapes=3 semiring=tropical version=2;known,q,\<?>;start,0;0,1,<?1>,<?2>,<?1>;1"
    );
    assert!(shell.out("draw open.txt").contains("&lt;?1&gt;:&lt;?2&gt;:&lt;?1&gt;"));
    assert!(shell.out("info open.txt").contains("known          2 symbols"));
    assert!(!shell.out("compile -e a | compose - ab.att").contains("version"));
    for (text, problem) in [
        ("# wmta tapes=1;known a", "version=2"),
        ("# wmta tapes=1 version=2;known <?1>", "neither ε nor unknown"),
        ("# wmta tapes=1 version=2;0 1 <?0>", "from 1 to 256"),
        ("# wmta tapes=1 version=2 labels=ids", "names"),
    ] {
        shell.write("bad.txt", text.replace(';', "\n"));
        shell.says("info bad.txt", 1, &[problem]);
    }
}

#[test]
fn what_has_no_answer_over_every_symbol_is_refused() {
    let shell = shell();
    shell.says("compile -e ? --semiring natural | total -", 1, &["diverges"]);
    shell.says("compile -e ?:? --semiring real | project - --keep 1", 1, &["diverges"]);
    shell.says("compile -e ?:0[0:?] | auto-intersect - --on 1,2", 3, &["unknown symbol"]);
    shell.says("compile -e a:0? | synchronize -", 1, &["different arcs"]);
    shell.says("compose ids.att ab.att", 1, &["--symbols"]);
}
