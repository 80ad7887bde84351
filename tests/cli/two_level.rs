//! Two-level rules and HFST's files.

use crate::Shell;

const RULES: &str = "Alphabet a n m p t ;\nRules\n\"place\"\nn:m <=> _ p ;\n";

fn shell() -> Shell {
    let shell = Shell::with(&[]);
    shell.write("r.twol", RULES);
    shell.write("l.lexc", "Multichar_Symbols +P +T\nLEXICON Root\nan S \"weight: 2\" ;\nLEXICON S\n+P:pa # ;\n+T:ta # ;\n");
    shell
}

#[test]
fn a_look_up_gives_the_same_with_nothing_built_as_in_the_analyser_and_in_each_format() {
    let shell = shell();
    let expected = "ampa,an+P,2;anta,an+T,2;anpa,(none)";
    assert_eq!(shell.out("apply l.lexc --rules r.twol --in 2 ampa anta anpa"), expected);
    for file in ["a.wmta", "a.hfst", "a.hfstol"] {
        shell.out(&format!("compile l.lexc --rules r.twol -o {file}"));
        assert_eq!(shell.out(&format!("apply {file} --in 2 ampa anta anpa")), expected);
    }
    shell.out("convert a.hfst -o a.far");
    assert_eq!(
        shell.out("convert a.far --part a --tokens chars | apply - --in 2 ampa anta anpa"),
        expected
    );
    assert_eq!(
        shell.out("apply a.hfstol --format hfst an+P an"),
        "an+P,ampa,2.000000;;an,an+?,inf"
    );
}

#[test]
fn answers_stay_the_same_when_many_inputs_have_the_analyser_built() {
    let inputs = ["ampa", "anpa", "anta"].repeat(100).join(" ");
    let printed = shell().out(&format!("apply l.lexc --rules r.twol --in surface {inputs}"));
    assert_eq!(printed, ["ampa,an+P,2;anpa,(none);anta,an+T,2"; 100].join(";"));
}

#[test]
fn rules_see_a_flag_that_they_mention_also_in_a_look_up() {
    let shell = shell();
    shell.write("f.lexc", "Multichar_Symbols @P.F.V@\nLEXICON Root\nn@P.F.V@p # ;\n");
    shell.write("f.twol", RULES.replace("t ;", "%@P.F.V%@ ;"));
    assert_eq!(shell.out("apply f.lexc --rules r.twol np"), "np,mp,0");
    assert_eq!(shell.out("apply f.lexc --rules f.twol np"), "np,np,0");
    assert!(
        shell
            .out("apply f.lexc --rules f.twol --in 2 --trace mp")
            .contains("look at flag diacritics")
    );
    shell.says("compile f.lexc | compose - f.twol", 1, &["`@P.F.V@`", "compose-intersect"]);
    shell.write("d.twol", RULES.replace("Rules", "Diacritics %@P.F.V%@ ; Rules"));
    assert_eq!(shell.out("compile f.lexc | compose - d.twol | tuples -"), "np,mp,0");
}

#[test]
fn a_trace_shows_the_lexical_form_or_the_rule_that_rejects() {
    let trace =
        |arguments: &str| shell().out(&format!("apply l.lexc --rules r.twol --trace {arguments}"));
    assert_eq!(trace("--in 2 ampa"), "ampa,2;  input    an+P;  lexical  anpa;  surface  ampa");
    assert_eq!(
        trace("--in 2 anpa"),
        "anpa,(none);  nearly an+P, but;    \"place\" rejects at pair 3: a n [p] a"
    );
    assert!(trace("--in 2 tata").contains("no lexical form comes near it"));
    assert!(trace("an").contains("lost at the lexicon"));
}

#[test]
fn rules_are_an_operand_of_any_command_as_source_and_of_two_as_an_archive() {
    let shell = shell();
    shell.out("compile l.lexc -o l.txt");
    shell.out("compile r.twol -o r.hfst");
    let forms = "an+P,ampa,2;an+T,anta,2";
    for command in [
        "compose-intersect l.txt r.twol",
        "compose-intersect l.txt r.hfst",
        "compose l.txt r.twol",
        "compose-intersect l.lexc r.twol",
    ] {
        assert_eq!(shell.out(&format!("{command} | tuples -")), forms, "{command}");
    }
    let searched =
        |arguments: &str| shell.feed_words(&Vec::from_iter(arguments.split(';')), "").out;
    assert_eq!(searched("best;l.txt;r.twol;-n5;--join;u l, l s -> u;--where;s=ampa"), "an+P\t2\n");
    assert_eq!(
        shell.out("compile l.lexc --rules r.hfst --keep-stages | apply - --in lexical anpa"),
        "anpa,an+P,ampa,2"
    );
    assert_eq!(shell.out("optimize r.twol | apply - znp"), shell.out("apply r.twol znp"));
    assert_eq!(searched("total;r.twol;--semiring=natural;--join;l s;--where;l=npnt"), "1\n");
    assert_eq!(shell.run("pair-test r.hfst anp").out, "\"place\" rejects at pair 3: a n [p]\n");
}

#[test]
fn a_test_of_pairs_fails_if_a_string_is_not_as_expected() {
    let statuses = ["an:mp", "an:mp anp", "anp --negative", "an:mp anp --negative"];
    assert_eq!(
        statuses.map(|it| shell().run(&format!("pair-test r.twol {it}")).status),
        [0, 1, 0, 1]
    );
}

#[test]
fn a_flag_that_has_no_meaning_is_refused() {
    for command in [
        "compile l.lexc --resolve",
        "compile r.twol --keep-stages",
        "compile r.twol --rules r.twol",
        "apply r.twol --name X a",
    ] {
        assert_eq!(shell().run(command).status, 2, "{command}");
    }
}

#[test]
fn the_examples_of_tiers_are_shown_as_they_are_and_give_what_is_shown() {
    let read = |path: &str| std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let (page, source, shell) =
        (read("docs/examples/tone.md"), read("examples/data/mende.twol"), shell());
    assert!(
        page.contains(&source)
            && read("docs/examples/arabic.md").contains(&read("examples/data/arabic.twol"))
    );
    shell.write("mende.twol", source);
    let command = page.split('`').find_map(|span| span.strip_prefix("wmta ")).unwrap();
    assert!(page.contains(&format!("```text\n{}```", shell.run(command).out)));
    assert_eq!(shell.out("apply mende.twol --in surface nìkílì"), "nìkílì,nikili,LHL,0");
}

#[test]
fn ties_come_in_one_order_however_many_inputs_came_before() {
    let shell = shell();
    shell.write("j.twol", "Alphabet a b a:0 a:b ; Rules \"r\" 0:b => a: _ ;");
    shell.out("compile -e X:{aa} -o j.txt");
    let printed = shell.out(&format!("apply j.txt --rules j.twol -n 2 {}", ["X"; 300].join(" ")));
    assert_eq!(printed, ["X,<eps>,0;X,a,0"; 300].join(";"));
}

#[test]
fn a_lexicon_with_the_keywords_of_rules_is_a_lexicon() {
    let shell = shell();
    shell.write("words", "Definitions V = a ;\nLEXICON Root\nb Rules ;\nLEXICON Rules\n<V> # ;\n");
    assert_eq!(shell.out("compile words | tuples -"), "ba,ba,0");
}

#[test]
fn an_empty_machine_is_written_in_hfst_s_formats() {
    for format in ["hfst", "hfstol"] {
        let shell = shell();
        shell.out(&format!("compile -e a-a -o e.{format}"));
        assert_eq!(shell.out(&format!("tuples e.{format}")), "");
    }
}

#[test]
fn rules_from_standard_input_keep_their_names_in_an_archive() {
    let shell = shell();
    assert_eq!(shell.feed("compile - -o r.far", RULES).status, 0);
    for pairs in ["anp", "an:mt"] {
        assert!(
            shell.run(&format!("pair-test r.far {pairs}")).out.starts_with("\"place\" rejects")
        );
    }
    shell.out("compile l.lexc -o l.hfst");
    assert_eq!(shell.out("compile l.hfst --rules r.far | apply - an+P"), "an+P,ampa,2");
    assert_eq!(
        shell.out("apply l.hfst --rules r.far --in surface --format hfst ampa"),
        "ampa,an+P,2.000000"
    );
}
