use wmta_core::Limits;
use wmta_core::semiring::Tropical;
use wmta_grammar::Options;
use wmta_grammar::expression::compile;

use crate::{foma, read, script};

#[test]
fn the_stack_and_its_commands_are_foma_s() {
    for (text, expected) in [
        ("regex b:c; regex a:b;\ncompose net", "a:c"),
        ("regex a:b; regex b:c;\nturn stack\ncompose", "a:c"),
        ("regex a; regex b; regex c;\nconcatenate", "cba"),
        ("regex a; regex b;\ndefine B\ndefine A;\nregex A B;", "ab"),
        ("regex a; regex b;\npop stack", "a"),
        ("define A\n  a | b;\npush A\nregex b;\nintersect net", "b"),
        ("regex a:b c;\ninvert net\nreverse\nupper-side", "cb"),
        ("regex a b;\nsubstitute symbol x for a", "xb"),
        ("define X c | d;\nregex a b;\nsubstitute defined X for a", "cb db"),
        ("regex a;\nclear stack\nregex b;\nquit\nregex c;", "b"),
        ("def F(x, y) y x; def F(x) F(x, x) ! twice\n; regex F(a, b) F(c);", "bacc"),
        ("def G(x) F(x -> b, a); def F(r, w) [w .o. r].l; regex G(a);", "b"),
        ("\u{feff}define A a;\r\n\u{feff}regex A b;\r\n", "ab"),
    ] {
        script(text).gives(expected).notes(&[]);
    }
    read(&[("main", "define A a; regex b;")], Options::new().name("A")).gives("a");
    read(&[("main", "define A a; regex b;")], Options::new().name("B")).fails(&["`B`", "A"]);
    script("regex a;\npop stack").gives("a").notes(&["ends empty", "name"]);
}

#[test]
fn a_command_s_name_is_a_symbol_only_in_a_bare_expression() {
    script("up | down").gives("down up").notes(&["read as a symbol"]);
    script("regex up | print;").gives("print up").notes(&[]);
    script("regex a;\ncompose").fails(&["two machines"]);
    script("regex a;\nfactorize").fails(&["`factorize`", "does not have"]);
    script("regex a;\npop stack now").fails(&["`now`"]);
}

#[test]
fn what_a_script_prints_becomes_notes() {
    let text = "echo Hello; you\nregex a:b | c;\ndown a\nup z\nwords\ntest functional\ntest identity\nprint size\nview net";
    let printed = [
        "Hello; you",
        "a → b",
        "z → (none)",
        "a:b, c:c",
        "functional: true",
        "identity: false",
        "2 states, 2 arcs",
        "`view net` is skipped",
    ];
    script(text).gives("a:b c:c").notes(&printed);
}

#[test]
fn files_are_found_beside_the_script_that_names_them() {
    let files = [
        ("main.foma", "source parts/more.foma\nregex W | P | @re\"e.re\";"),
        ("parts/more.foma", "define W @txt\"words\"; define P @stxt\"pairs\";"),
        ("parts/words", "ab\n\nc0\n"),
        ("parts/pairs", "a +N\nb 0\n\nc\n"),
        ("e.re", "x y;"),
    ];
    read(&files, Options::new()).gives("a+N:b ab:ab c0:c0 c:c xy:xy");
    assert!(compile::<Tropical>("@txt\"Cargo.toml\"", Limits::default()).is_err());
}

#[test]
fn an_error_gives_the_chain_of_sources() {
    let files = [
        ("main.foma", "\nsource a.foma"),
        ("a.foma", "\n\nsource b.foma"),
        ("b.foma", "regex a |;"),
    ];
    read(&files, Options::new()).fails(&[
        "main.foma: line 2: ",
        "a.foma: line 3: ",
        "b.foma: line 1, column 10",
        "^",
    ]);
    read(&[("a.foma", "regex a;\nsource b.foma"), ("b.foma", "source a.foma")], Options::new())
        .fails(&["never end"]);
    script("define F(x) F(x); regex F(a);").fails(&["call itself"]);
    let doubling: String =
        (1..30).map(|it| format!("def F{it}(x) F{0}(x) & F{0}(x);", it - 1)).collect();
    read(&[("main", &format!("def F0(x) x; {doubling} regex F29(a);"))], foma())
        .fails(&["at most"]);
}

#[test]
fn a_saved_stack_is_loaded_whether_or_not_it_may_be_written() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("saved.bin");
    let saving = format!(
        "regex a:b; regex c -> d;\nsave stack {0}\nwrite att > {0}.att\nclear\n",
        file.display()
    );
    let loading = format!("load stack {}\ndefine R\nregex {{ce}} .o. R;\nunion", file.display());
    script(&format!("{saving}{loading}")).gives("a:b ce:de").notes(&["allow_writes"]);
    assert!(!file.exists());
    read(&[("main", &format!("{saving}regex a;"))], Options::new().allow_writes(true))
        .gives("a")
        .notes(&[]);
    script(&loading).gives("a:b ce:de");
    script(&format!("read att {}.att\nregex {{ce}};\ncompose", file.display())).gives("ce:de");
}

#[test]
fn authors_are_warned_of_what_costs_hours() {
    script("define R a -> b || V _;\ndefine V e;\nregex {ea} .o. R;")
        .gives("ea:ea")
        .notes(&["line 1", "`V`", "line 2"]);
    script("define Upper A | B | C | D | E;\ndefine C p;\nregex C;").notes(&[]);
    script("define One a:b; define Two c:d; define Three d;\nregex a .o. One .o. Two .o. Three;")
        .gives("")
        .notes(&["`Two`"]);
}

#[test]
fn flags_meet_a_rule_unless_they_are_epsilon() {
    let cascade = "regex a \"@P.F.A@\" b \"@R.F.A@\" .o. b -> c || a _;";
    script(cascade).gives("ab:ab");
    script(&format!("set flag-is-epsilon ON\n{cascade}")).gives("ab:ac");
    script(&format!("set flag-is-epsilon ON\n{}", cascade.replace("-> c", "-> c::1")))
        .gives("ab:ac/1");
    script(
        "regex a \"@P.F.A@\" b \"@R.F.A@\";\neliminate flags\nregex b -> c || a _;\nturn\ncompose",
    )
    .gives("ab:ac");
    script("regex [a:\"@P.F.A@\" | b] \"@R.F.A@\";\ntwosided flag-diacritics").gives("a:");
}

#[test]
fn rules_in_groups_give_what_they_do_one_by_one() {
    let words: Vec<String> =
        (0..1500_u64).map(|it| format!("{{{:o}}}", it * it * 7919 % 2_000_003)).collect();
    let rules = [
        "1 -> 2 || _ 3",
        "2 3 -> 4",
        "[..] -> 5 || 4 _ 4",
        "6 -> 0 // 5 _",
        "7 (->) 1 || .#. _",
        "~$[1 1]",
    ];
    let at_once = format!("regex {} .o. {};", words.join("|"), rules.join(" .o. "));
    let in_turn = rules.iter().fold(format!("regex {};", words.join("|")), |all, rule| {
        format!("{all} define X; regex [X .o. {rule}].i.i;")
    });
    script(&at_once).gives(&script(&in_turn).result.unwrap());
    script(&at_once.replace(" .o. 7", " .o. 9 .o. 7")).gives("").notes(&["`9`"]);
}

#[test]
fn foma_s_dialect_has_its_abbreviations_and_its_escaped_names() {
    for (text, expected) in [
        ("re a:b;", "a:b"),
        ("reg a:b;\ninv", "b:a"),
        ("defin X a b;\nread re X;\nsub sym x for a\nrev", "bx:bx"),
        ("define +syl [a|e];\nregex {ab} .o. %+syl -> x;", "ab:xb"),
        ("define V a;\nregex \"V\";", "V:V"),
    ] {
        read(&[("main", text)], foma()).gives(expected).notes(&[]);
    }
    read(&[("main", "define V a;\nregex %V;")], foma()).gives("a:a").notes(&["in quotes"]);
    script("re a").gives("rea");
    let several = "regex a b;\nsubstitute symbol x y for a";
    read(&[("main", several)], foma()).gives("xb:xb").notes(&["only the first"]);
    script(several).fails(&["one symbol"]);
}

#[test]
fn commas_between_rules_and_contexts_are_read_as_in_foma() {
    script("regex [{aeb}|{ced}|{aed}] .o. e -> 0 || a _ b ,, c _ d ,, d -> y;")
        .gives("aeb:ab aed:aey ced:cy");
    script("regex [{ab}|{cb}|{db}] & [b => a _ ,, c _];").gives("ab cb");
    let shared = "regex [{ac}|{af}|{df}|{dg}] .o. a -> b || _ c, d -> e || _ f;";
    read(&[("main", shared)], foma()).gives("ac:bc af:bf df:ef dg:dg").notes(&["share"]);
    script(shared).fails(&["`,,`"]);
}

#[test]
fn the_ambiguous_part_is_extracted_and_a_test_shows_its_witness() {
    let after =
        |commands: &str| script(&format!("regex a:x | a:y | b:z | c:0 0:x | c:x;\n{commands}"));
    after("extract ambiguous").gives("a:x a:y c:x");
    after("extract unambiguous").gives("b:z");
    after("ambiguous upper").gives("a c");
    after("test unambiguous\ntest functional")
        .notes(&["unambiguous: false; ⟨a⟩ has two paths", "two outputs, ⟨x⟩ and ⟨y⟩"]);
    let delayed = "regex a:x b | a:y c;\ntest sequential\nsequentialize\ntest sequential";
    script(delayed).gives("ab:xb ac:yc").notes(&["sequential: false", "sequential: true"]);
}
