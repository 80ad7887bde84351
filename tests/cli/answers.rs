//! Answers are whole, and bounded.

use std::collections::BTreeSet;

use crate::Shell;

fn shell(grammar: &str) -> Shell {
    let shell = Shell::with(&[]);
    shell.write("g.foma", grammar);
    shell.out("compile g.foma -o m");
    shell
}

#[test]
fn flookup_s_format_prints_a_finite_set_whole_and_tells_of_an_endless_one() {
    let shell = shell("regex a (->) b .o. c -> c+;");
    // The second line has more outputs than a round holds.
    let ran = shell.feed("apply m --format flookup", &format!("a\n{}\nc\n", "a".repeat(16)));
    let answers =
        Vec::from_iter(ran.out.trim_end().split("\n\n").map(|it| BTreeSet::from_iter(it.lines())));
    assert_eq!(Vec::from_iter(answers.iter().map(BTreeSet::len)), [2, 1 << 16, 1000]);
    assert_eq!(ran.out.lines().count(), 2 + (1 << 16) + 1000 + 3);
    assert!(
        ran.err.lines().count() == 1 && ran.err.contains("`c` has endless outputs"),
        "{}",
        ran.err
    );
}

#[test]
fn whoever_gives_a_number_gets_no_note() {
    let shell = shell("regex c .o. c -> c+;");
    for flags in ["m", "m --format flookup", "g.foma --keep-stages"] {
        let ran = shell.run(&format!("apply {flags} -n 2 c"));
        assert_eq!((ran.out.trim_end().lines().count(), &*ran.err), (2, ""));
    }
    shell.says("apply m c", 0, &["more than 10"]);
}

#[test]
fn the_symbols_of_answers_count_against_the_limits() {
    let shell = shell("regex (a:0) [0:b]*;");
    shell.out("convert m --to-semiring log -o sums");
    for command in ["best m", "best sums --paths", "apply m a"] {
        shell.says(&format!("{command} -n 500 --max-arcs 50000"), 1, &["symbols in its answers"]);
        shell.out(&format!("{command} -n 100 --max-arcs 50000"));
    }
}

#[test]
fn a_line_that_needs_the_whole_budget_gets_it() {
    let shell = shell("regex a:0 [0:b]*;");
    let alone = shell.feed("apply m -n 100 --max-arcs 5000", "a\n");
    let together = shell.feed("apply m -n 100 --max-arcs 5000", &"a\n".repeat(6));
    assert_eq!((together.status, together.out), (0, alone.out.repeat(6)));
}

#[test]
fn a_flag_on_one_side_gets_a_note_and_in_flookup_s_format_flookup_s_answer() {
    let shell = shell(r#"regex ("@P.F.V@":0 x) "@R.F.V@" a:b;"#);
    shell.says("compile g.foma", 0, &["`@P.F.V@` stands on one side"]);
    shell.says("tuples m", 0, &["`@P.F.V@` stands on one side"]);
    for machine in ["m", "g.foma"] {
        let down = shell.run(&format!("apply {machine} --format flookup xa"));
        assert_eq!((&*down.out, &*down.err), ("xa\txb\n\n", ""));
    }
    assert_eq!(shell.out("apply m --format flookup --in 2 xb"), "xb,+?");
    shell.write("shifted.foma", r#"regex x:"@P.F.V@" "@P.F.V@":0 "@P.G.V@":0 "@R.F.V@";"#);
    assert_eq!(shell.run("compile shifted.foma").err, "");
}

#[test]
fn in_flookup_s_format_a_saved_stack_passes_texts_on() {
    let shell = shell("regex a:xy | a:q;\nregex x y:z | q:r;\nsave stack two.bin");
    shell.out("compile g.foma --allow-writes");
    assert_eq!(shell.out("apply two.bin --format flookup a b"), "a,xz;a,r;;b,+?");
    assert_eq!(shell.out("apply two.bin --format flookup --in 2 xz"), "xz,a");
    assert_eq!(shell.out("apply two.bin --format flookup -n 1 a"), "a,xz");
    shell.write("g.foma", "regex a:b | a:c;\nregex c:d;\nsave stack late.bin");
    shell.out("compile g.foma --allow-writes");
    assert_eq!(shell.out("apply late.bin --format flookup -n 1 a"), "a,d");
    assert_eq!(shell.out("apply two.bin --format flookup --part 1 -n 1 a"), "a,xy");
}

#[test]
fn flookup_s_format_joins_the_bytes_of_an_unknown_letter() {
    let shell = shell(r"regex [a:b | \a]*;");
    assert_eq!(shell.out("apply m --tokens bytes --format flookup éa"), "éa,éb");
}

#[test]
fn the_limit_on_the_symbols_of_answers_does_not_cut_flookup_s_format_short() {
    let shell = shell("regex a:[[b | c] {defg} [h | i]];");
    assert_eq!(shell.out("apply m --format flookup a --max-arcs 16").split(';').count(), 4);
    shell.says("apply m a --max-arcs 16", 1, &["16 symbols"]);
}

#[test]
fn in_every_style_a_word_is_found_with_its_accents_in_the_other_form() {
    let lexicon = "# wmta tapes=2;0 1 e x;1 2 \u{301} <eps>;2 3 a y;0 4 \u{e9} z;4 3 b z;3";
    let shell = Shell::with(&[("m.txt", lexicon)]);
    for (word, output) in [("e\u{301}b", "zz"), ("\u{e9}a", "xy")] {
        assert_eq!(shell.out(&format!("apply m.txt {word}")), format!("{word},{output},0"));
        let like_flookup = shell.out(&format!("apply m.txt --format flookup {word}"));
        assert_eq!(like_flookup, format!("{word},{output}"));
    }
}
