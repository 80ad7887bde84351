//! Statements and commands. Each value is that of foma 0.10 or of HFST 3.16, whichever has the command.

use wmta_grammar::Options;

use crate::{foma, hfst, read, script};

fn with_file(text: &str, file: &str, options: Options) -> crate::Ran {
    read(&[("main", text), ("f", file)], options)
}

#[test]
fn a_statement_ends_where_theirs_does() {
    script("regex a;\ndefine A\nread regex A A;").gives("aa");
    read(&[("main", "regex a:b;\ndefine A\nreg A A;\ninv ne")], foma()).gives("bb:aa");
    read(&[("main", "Stem = p q;\nT=Stem;\nregex T r;")], foma()).gives("pqr:pqr");
    with_file("regex a;\nsource f\nregex c;", "regex b;\nquit\n", Options::new()).gives("b");
    with_file("read regex < f\nreverse", "a b;", Options::new()).gives("ba");
    with_file("re text f", "ab\n", foma()).gives("ab:ab");
    with_file("lexc f\ndeterminise\nau revoir\nregex b;", "LEXICON Root\na # ;", Options::new())
        .gives("a:a");
    read(&[("main", "regex a:b;\napply down\na\nc\n<ctrl-d>\ninvert")], hfst())
        .gives("b:a")
        .notes(&["a → b", "c → (none)"]);
    let stack = "regex a;\nregex b;\nregex c;\nregex d;\n";
    read(&[("main", &format!("{stack}turn\nconcatenate"))], foma()).gives("acbd:acbd");
    read(&[("main", &format!("{stack}rotate\nconcatenate"))], hfst()).gives("abcd:abcd");
}

#[test]
fn foma_s_dialect_skips_only_what_foma_does() {
    let after = |text: &str| read(&[("main", &format!("regex a;\n{text}"))], foma());
    for slip in ["regex [b;", "compose net", "push Nothing", "source absent", "nonsense"] {
        after(slip).gives("a:a").notes(&["skipped"]);
    }
    for lacking in [
        "factorize",
        "letter machine",
        "close",
        "regex a /// b;",
        "regex _allfinal(a);",
        "regex x <@ a;",
    ] {
        after(lacking).fails(&["does not have"]);
    }
    after("regex _eq(l l a r, l l, r);").fails(&["single symbols"]);
}

#[test]
fn substitutions_reach_either_side() {
    for (text, expected) in [
        ("regex a:b c:a;\nsubstitute defined X for a", "xyc:bxy"),
        ("regex a:b a;\nsubstitute label x:y z for a:b", "xa:ya za:za"),
        ("regex a:0 | b;\nsubstitute label NOTHING for a:0", "b:b"),
        ("regex a %0;\nsubstitute symbol x for 0", "ax"),
        ("regex a:b::2;\nsubstitute label c:0 for a:b", "c:/2"),
        ("regex a:b c;\nsubstitute label x : y\tfor\ta : b", "xc:yc"),
        ("regex a:b c;\nlabel net", "a:b c:c"),
        ("regex a:b c;\nsigma net", "a b c"),
    ] {
        script(&format!("define X x y;\n{text}")).gives(expected).notes(&[]);
    }
    script("regex a b;\nsubstitute symbol x for b c").gives("ab").notes(&["no `b c`"]);
    script("regex a:?;\nsubstitute label x:y for a:?\nregex x;\ncompose").gives("x:y");
    read(&[("main", "regex a:b;\nsubstitute symbol x 0 for a")], hfst()).gives("0:b x:b");
}

#[test]
fn compile_replace_compiles_each_stretch() {
    let stem = r#"0:"^[" 0:%{ [a b | c::1] 0:%} P:%^ 0:2 0:"^]""#;
    script(&format!("regex x {stem} | y;\ncompile-replace lower"))
        .gives("xabP:xabab xcP:xcc/1 y:y");
    script(&format!("regex [{stem}].i;\ncompile-replace upper")).gives("abab:abP cc:cP/1");
    script("set retokenize OFF\nregex 0:\"^[\" a b 0:%^ 0:2 0:\"^]\";\ncompile-replace lower")
        .gives("ab:abb");
    script("regex \"^[\" a %; b \"^]\";\ncompile-replace lower").fails(&["would be lost"]);
    script("regex \"^[\" a+ \"^]\";\ncompile-replace lower").fails(&["cycle"]);
    script("regex \"^[\" a;\ncompile-replace lower").fails(&["not closed"]);
    script("regex \"^[\" a %| \"^]\";\ncompile-replace lower").fails(&["a stretch", "expected"]);
}

#[test]
fn lists_are_the_slots_of_a_merge() {
    let lists = "list C k t b;\nlist V a i\n u;\n";
    script(&format!("{lists}regex [k t b] .m>. [C V C V C] .<m. [u* i];")).gives("kutib");
    script(&format!("{lists}unlist V\nregex [k t] .m>. [C V C] .<m. a*;")).gives("kVt");
    script(&format!("{lists}regex a .m>. [C V C V];")).gives("CaCV");
}

#[test]
fn saved_definitions_are_loaded_whether_or_not_they_may_be_written() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("defs").display().to_string();
    let (saving, loading) = (
        format!("define A a:b; define B c;\nsave defined {file}\n"),
        format!("load defined {file}\nregex A B;"),
    );
    script(&format!("{saving}undefine A B\n{loading}")).gives("ac:bc");
    read(&[("main", &format!("{saving}regex a;"))], Options::new().allow_writes(true)).gives("a");
    script(&loading).gives("ac:bc").notes(&[]);
}

#[test]
fn prolog_text_is_read_as_it_is_written() {
    let clauses = "network(n).\r\n% a comment\narc(n, 1, 2, \"%0\":\"0\", 1.5).\narc(n,0,1,\":\").\nfinal(n, 2).\n";
    with_file("read prolog f", clauses, Options::new()).gives(":0::/1.5");
    with_file("regex @pl\"f\";", "network(n).\narc(n, 0).", Options::new())
        .fails(&["line 2", "expected a clause"]);
    read(&[("main", clauses)], Options::new()).fails(&["Prolog"]);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("net").display().to_string();
    let rule = r#"%" -> %\ , %? -> %0 , ", " -> 0"#;
    let text =
        format!("regex {rule};\nwrite prolog > {file}\nregex [%\" %? \", \" z] .o. @pl\"{file}\";");
    read(&[("main", &text)], Options::new().allow_writes(true)).gives("\"?, z:\\0z");
}

#[test]
fn att_text_and_word_lists_are_read_as_in_their_scripts() {
    let read = |command: &str, file: &str| with_file(command, file, Options::new());
    read("read att f", "1\t2\t0\t3\n0\t1\tε\t@0@\n2\n").gives("ε0:3").notes(&[]);
    read("read att f", "0\t1\t<eps>\ta\n1\n").gives("<eps>:a").notes(&["`load stack`"]);
    read("load stack f", "0\t1\t<eps>\ta\n1\n").gives(":a");
    read("set att-epsilon E\nread att f", "0\t1\tE\ta\n1\n").gives(":a");
    read("read text f", "a\n\n \n").gives("  a").notes(&["line 3"]);
    script("regex a;\nsubstitute symbol x\u{a0}for a").notes(&["U+00A0"]).fails(&["NEW for OLD"]);
    read("read spaced-text f", "a\u{a0}b @_EPSILON_SYMBOL_@\nx\n").gives("a\u{a0}b:x");
    with_file("read text f", "ab:c\nd\\:\n", hfst()).gives("ab:c d::d:");
    with_file("regex @txt\"f\";", "a:b\n", hfst()).gives("a:b:a:b");
    with_file("read spaced-text f", "a:b cd\n0\n", hfst()).gives("0:0 acd:bcd");
}

#[test]
fn two_level_rules_are_known_by_their_keywords() {
    let ran = script("! rules\nAlphabet a t ;\nRules\n\"none\"\n<[ ? ? ? ]> /<== _ ;");
    ran.gives(":");
}
