//! Scripts and lexicons on the command line: flags in every command, stages, traces and flookup's format.

use crate::Shell;

const LEXICON: &str = "Multichar_Symbols +Neg @P.NEG.ON@ @R.NEG.ON@ @D.NEG@
LEXICON Root
@P.NEG.ON@ Prefix ;
Stem ;
LEXICON Prefix
+Neg:iN Stem ;
LEXICON Stem
pur End ;
LEXICON End
@D.NEG@e # ;
@R.NEG.ON@ity # ;
";

fn shell() -> Shell {
    let shell = Shell::with(&[]);
    shell.write("words.lexc", LEXICON);
    let script = "read lexc words.lexc\ndefine Words;\ndefine Nasal N -> m || _ p;\ndefine Plain N -> n;\nregex Words .o. Nasal .o. Plain;\n";
    shell.write("main.foma", script);
    shell.out("compile main.foma -o main.wmta");
    shell
}

#[test]
fn every_command_obeys_flags_in_every_format() {
    let shell = shell();
    let both = "pure,pure,0;+Negpurity,impurity,0";
    for file in ["main.wmta", "main.txt", "main.att", "main.fst"] {
        shell.out(&format!("convert main.wmta -o {file}"));
        assert!(shell.out(&format!("info {file}")).contains("flags"));
        assert_eq!(shell.out(&format!("apply {file} --in 2 purity")), "purity,(none)");
    }
    shell.out("compile -e ?* -o any");
    for command in
        ["trim", "optimize", "eliminate-flags", "push", "closure --plus", "compose any", "union"]
    {
        let operands = if command == "union" { "main.wmta main.wmta" } else { "main.wmta" };
        let mut listed: Vec<String> = shell
            .out(&format!("{command} {operands} | tuples - --max-length 8"))
            .split(';')
            .map(String::from)
            .collect();
        listed.retain(|line| !line.contains("purepure"));
        listed.sort_by_key(String::len);
        assert_eq!(listed.join(";"), both, "{command}");
    }
    assert_eq!(shell.out("best main.wmta -n 9").matches(';').count(), 1);
    assert_eq!(shell.out("reverse main.wmta | apply - --in 2 ytirupmi"), "ytirupmi,ytirup+Neg,0");
    assert_eq!(shell.out("compile main.foma --semiring natural | total -"), "2");
    assert!(!shell.out("eliminate-flags main.wmta").contains('@'));
}

#[test]
fn each_machine_s_flags_are_its_own() {
    let shell = Shell::with(&[
        ("sets", "# wmta tapes=1;0 1 @P.F.A@;1 2 a;2"),
        ("needs", "# wmta tapes=1;0 1 a;1 2 @R.F.A@;2"),
    ]);
    for command in ["concat sets needs", "compose sets needs"] {
        assert_eq!(shell.out(&format!("{command} | tuples -")), "");
    }
    assert_eq!(shell.out("compose sets sets | tuples -"), "a,0");
}

#[test]
fn flookup_s_format_has_no_weights_and_no_notes_on_failures() {
    let ran =
        shell().feed("apply main.wmta --in 2 --format flookup", "impurity\npu re\n\nnaïve\npure");
    assert_eq!(ran.out, "impurity\t+Negpurity\n\npu re\t+?\n\n\t+?\n\nnaïve\t+?\n\npure\tpure\n\n");
    assert_eq!(ran.err, "");
}

#[test]
fn stages_keep_their_names_and_any_of_them_is_an_input() {
    let shell = shell();
    for file in ["stages.wmta", "stages.txt"] {
        shell.says(
            &format!("compile main.foma --keep-stages -o {file}"),
            0,
            &["2 `Words`, 3 `Nasal`"],
        );
    }
    for source in ["stages.wmta", "stages.txt", "main.foma --keep-stages"] {
        assert_eq!(
            shell.out(&format!("apply {source} --in Words --out last iNpurity")),
            "iNpurity,impurity,0"
        );
        let trace = shell.run(&format!("apply {source} --trace --in 4 impurity")).out;
        assert_eq!(
            trace,
            "impurity\t0\n  input  +Negpurity\n  Words  iNpurity\n  Nasal  impurity\n"
        );
        shell.says(&format!("apply {source} --in Stop x"), 2, &["`Stop`", "Nasal"]);
    }
    shell.says("convert stages.wmta -o stages.att", 1, &["tapes"]);
}

#[test]
fn a_trace_names_the_stage_at_which_a_word_is_lost() {
    let shell = shell();
    assert!(shell.out("apply main.foma --trace --in last inpurity").contains("lost at Words"));
    assert!(shell.out("apply main.foma --trace --in last iNpurity").contains("lost at Plain"));
    assert!(shell.out("apply main.foma --trace purity").contains("flag diacritics"));
    assert!(
        shell
            .out("apply main.foma --trace --json --in last x")
            .contains(r#""lost":{"stage":"Words","forms":["x"]}"#)
    );
}

#[test]
fn a_trace_works_where_the_stages_are_too_large_to_build() {
    let shell = Shell::with(&[]);
    let rule = |number| format!("t{number} -> 0 || _ ?* x{number}");
    shell.write(
        "big.foma",
        format!("regex {};", (0..24).map(rule).collect::<Vec<_>>().join(" .o. ")),
    );
    shell.says("compile big.foma --keep-stages --max-states 3000", 1, &["--trace"]);
    assert!(shell.out("apply big.foma --trace --max-states 3000 t3t20x20").ends_with("x20  t3x20"));
}

#[test]
fn no_flag_of_a_grammar_is_ignored() {
    let shell = shell();
    shell.says("apply main.wmta --dialect foma pure", 2, &["--dialect"]);
    shell.says("compile --table words.lexc --keep-stages", 2, &["--keep-stages"]);
    shell.says("compile main.foma --dialect sfst", 2, &["foma"]);
    assert_eq!(shell.out("apply main.foma --name Nasal iNp"), "iNp,imp,0");
    shell.write("saves.foma", "regex a;\nsave stack saved.bin\n");
    shell.out("compile saves.foma --allow-writes");
    assert_eq!(shell.out("tuples saved.bin"), "a,a,0");
}
