//! `join`, `best --join`, `total --join`, and `apply` on batches.

use std::io::{BufRead, BufReader, Write};

use crate::{Ran, Shell, words};

fn shell() -> Shell {
    let shell = Shell::with(&[
        ("list", "# wmta tapes=2;0 1 a b 1;1 2 b <eps>;0 2 b b 2;2"),
        ("bc", "# wmta tapes=2;0 0 a b;0 1 <eps> <eps>;1 1 <eps> c;1"),
        ("cb", "# wmta tapes=2;0 0 <eps> b;0 1 <eps> <eps>;1 1 a c;1"),
        ("path", "# wmta tapes=2;0 1 a x 0;0 2 a y 3;1 3 b x 9;2 3 b y 0;3"),
    ]);
    shell.out("compile -e [?|[?:?|?:0|0:?]::1]* -o edits");
    shell
}

/// Runs a command in which `P` stands for the pattern.
fn run(shell: &Shell, pattern: &str, command: &str) -> Ran {
    let with_pattern = |word| if word == "P" { pattern } else { word };
    shell.pipe(
        String::new(),
        command.split(" | ").map(|part| words(part).into_iter().map(with_pattern).collect()),
    )
}

#[test]
fn best_and_total_agree_with_the_built_join() {
    fn weights(ran: &Ran) -> Vec<&str> {
        ran.out.lines().filter_map(|line| line.rsplit('\t').next()).collect()
    }
    let shell = shell();
    for (pattern, operands) in [
        ("x y, x y", "list edits"),
        ("x y, y z -> z", "list edits --where z=bb"),
        ("m x, m y, m z -> m", "edits edits list --where x=abb --where y=b"),
    ] {
        for search in ["best -n 2", "total"] {
            let built = run(&shell, pattern, &format!("join P {operands} | {search} -"));
            let lazy = run(&shell, pattern, &format!("{search} --join P {operands}"));
            assert!(!built.out.is_empty(), "{pattern}: {}", built.err);
            assert_eq!(weights(&lazy), weights(&built), "{pattern}: {}", lazy.err);
        }
    }
}

#[test]
fn rows_of_given_strings_are_answered_as_each_would_be_alone() {
    let (shell, pattern) = (shell(), "m x, m y, m z -> m");
    let fed = |command: &str, rows| {
        let words = words(command).into_iter().map(|word| if word == "P" { pattern } else { word });
        shell.feed_words(&Vec::from_iter(words), rows)
    };
    for search in ["best -n 2", "total"] {
        let command = format!("{search} --join P edits edits list");
        let alone = [["abb", "b"], ["", "ba"]].map(|[x, y]| {
            let answers =
                run(&shell, pattern, &format!("{command} --where x={x} --where y={y}")).out;
            String::from_iter(answers.lines().map(|line| format!("{x}\t{y}\t{line}\n")))
        });
        assert_eq!(
            fed(&format!("{command} --given x,y"), "abb\tb\r\n\r\n\tba").out,
            alone.concat()
        );
        let short = fed(&format!("{command} --given x,y"), "a\tb\nb\n");
        assert!(short.status == 1 && short.err.contains("line 2") && short.err.contains("--given"));
        assert!(fed(&format!("{command} --given x --where x=a"), "a").err.contains("two strings"));
    }
    shell.says("best list --given x", 2, &["--join"]);
}

#[test]
fn given_rows_keep_their_paths_apart_their_accents_alike_and_their_print() {
    let shell = shell();
    shell.write(
        "twice",
        "# wmta tapes=2 semiring=real\n0 1 a b 0.25\n0 2 a b 0.25\n0 3 a c 0.4\n1\n2\n3\n",
    );
    shell.write("model", "# wmta tapes=1\n0 1 a 1\n1 0 <phi> 1\n1\n");
    for (pattern, command, text) in [
        ("x y -> y", "best twice --paths -n 3", "a"),
        ("x y", "total edits --where y=e\u{301}", "é"),
        ("m, m x -> m", "best model edits --phi <phi>", "aa"),
    ] {
        let alone = run(&shell, pattern, &format!("{command} --join P --where x={text}")).out;
        let given = [&words(command)[..], &["--join", pattern, "--given", "x"]].concat();
        let expected = String::from_iter(alone.lines().map(|line| format!("{text}\t{line}\n")));
        assert!(!alone.is_empty() && shell.feed_words(&given, text).out == expected, "{alone}");
    }
}

#[test]
fn a_loop_that_weighs_one_leaves_a_look_up_its_best_output() {
    let shell = Shell::with(&[("loop", "# wmta tapes=2 semiring=real;0 1 a a;1 1 b <eps>;1")]);
    assert_eq!(shell.out("apply loop --in 2 a -n 1"), "a,a,1");
}

#[test]
fn every_query_prints_its_plan_and_goes_on() {
    let shell = shell();
    shell.write("rows", "ab\tb\n");
    shell.write("lines", "ab\nb\n");
    for command in [
        "compose list edits",
        "join P list edits",
        "intersect list edits",
        "intersect list list --method intersect2",
        "apply list ab",
        "best list edits",
        "total --join P list edits --where x=ab",
        "train list rows",
        "edit-distance lines",
    ] {
        let [plain, planned] =
            ["", " --plan"].map(|flag| run(&shell, "x y, y z", &format!("{command}{flag}")));
        assert!(!plain.out.is_empty() && planned.out == plain.out, "{command}: {}", planned.err);
        assert!(
            planned.err.contains("\n  1. ") && !plain.err.contains("plan:"),
            "{command}: {}",
            planned.err
        );
    }
}

#[test]
fn one_active_state_loses_a_path_that_begins_badly() {
    let shell = shell();
    assert_eq!(shell.out("apply path ab -n 1"), "ab,yy,3");
    let narrow = shell.run("apply path ab -n 1 --max-active 1");
    assert!(narrow.out == "ab\txx\t9\n" && narrow.err.contains("not exact"), "{}", narrow.err);
}

#[test]
fn a_mistake_in_a_pattern_gets_a_caret() {
    let shell = shell();
    for (pattern, carets) in [
        ("x y, y z -> w", "            ^"),
        ("x y,, y z", "    ^"),
        ("x y; y z", "   ^"),
        ("x y, y z w", "     ^^^^^"),
        ("x y, y z -> x -> z", "              ^^"),
    ] {
        let ran = run(&shell, pattern, "join P list list");
        let lines: Vec<&str> =
            ran.err.lines().skip_while(|line| !line.ends_with(pattern)).collect();
        assert!(ran.status == 1 && lines.len() > 1, "{}", ran.err);
        assert_eq!(&lines[1][lines[0].len() - pattern.len()..], carets, "{}", ran.err);
    }
}

#[test]
fn no_flag_of_a_join_is_ignored() {
    let shell = shell();
    shell.says("best list --where x=a", 2, &["--where", "--join"]);
    shell.says("total list --max-delay 3", 2, &["--max-delay", "--join"]);
    for (flags, status, word) in [
        ("--where q=a", 1, "`q`"),
        ("--where x=a --where x=b", 1, "two strings"),
        ("--where x", 2, "x=cat"),
        ("--where x=q", 0, "named x"),
        ("--max-states 1", 1, "--max-states"),
    ] {
        let ran = run(&shell, "x y, y z", &format!("join P list list {flags}"));
        assert!(ran.status == status && ran.err.contains(word), "{flags}: {}", ran.err);
    }
}

#[test]
fn a_join_that_is_not_proved_exact_is_searched_only_if_allowed() {
    let shell = shell();
    assert_eq!(
        run(&shell, "x y, x y", "best -n 2 --join P bc cb").out,
        "<eps>\t<eps>\t0\na\tbc\t0\n"
    );
    assert_eq!(run(&shell, "x y, x y", "total --join P bc cb --max-delay 2").out, "0\n");
    for command in ["join P", "best -n 9 --join P"] {
        let ran = run(&shell, "x y, x y", &format!("{command} bc cb --max-delay 2"));
        assert!(ran.status == 3 && ran.out.is_empty(), "{command}: {}", ran.err);
    }
    let part = run(&shell, "x y, x y", "best -n 9 --join P bc cb --max-delay 2 --allow-partial");
    assert!(part.out.contains("a\tbc\t0") && part.err.contains("not proved exact"), "{}", part.err);
}

#[test]
fn the_steps_and_the_drawing_of_each_plan_say_why_it_is_exact() {
    let shell = shell();
    for (pattern, operands, plan, reason) in [
        ("x y, y z", "list list", "chain", "no cycle"),
        ("x y, x y", "list list", "whole strings", "every row"),
        ("x y, x y", "list edits", "reads first", "bounds each leftover"),
        ("x y, x y", "bc cb --where x=a", "given string", "no cycle"),
        ("x y, x y", "bc bc", "leftovers", "no state has to be cut"),
    ] {
        let shown = format!("join P {operands} --explain --draw steps.svg -o result");
        let steps = run(&shell, pattern, &shown).out;
        for text in [steps, shell.read("steps.svg")] {
            assert!(text.contains(plan) && text.contains(reason), "{operands}: {text}");
        }
        assert_eq!(shell.read("result"), run(&shell, pattern, &format!("join P {operands}")).out);
    }
}

#[test]
fn a_beam_says_that_it_is_inexact_and_can_lose_the_best() {
    let shell = shell();
    assert_eq!(shell.out("apply path ab -n 1 --beam 3"), "ab,yy,3");
    assert_eq!(shell.out("apply path ab -n 1 --beam 2"), "ab,xx,9");
    shell.says("apply path ab --beam 2", 0, &["beam"]);
    shell.says("best path --beam 2", 0, &["beam"]);
    shell.says("best path --beam=-1", 2, &["0 or more"]);
}

#[test]
fn intersect_cross_eps_keeps_both_joined_tapes() {
    let shell = shell();
    assert_eq!(
        shell.out("intersect list list --on 2=1 --method cross-eps | tuples -"),
        "ab,b,b,b,3;b,b,b,b,4"
    );
    shell.says("intersect list list --method cross-eps", 1, &["one pair"]);
}

#[test]
fn an_unknown_letter_is_the_same_composed_and_decomposed() {
    let shell = shell();
    let total =
        run(&shell, "x y", "total --join P edits --where x=caf\u{e9} --where y=cafe\u{301}");
    assert_eq!(total.out, "0\n");
    assert!(shell.out("apply edits --in 1,2 caf\u{e9} cafe\u{301}").ends_with(",0"));
}

#[test]
fn a_batch_keeps_its_order() {
    let inputs: Vec<String> = (0..3000).map(|number| "a".repeat(1 + number * 7 % 40)).collect();
    let ran = shell().feed("apply cb -n 1", &inputs.join("\n"));
    assert!(ran.out.lines().map(|line| line.split('\t').next().unwrap()).eq(&inputs));
}

#[test]
fn a_line_that_comes_alone_is_answered_before_the_next_comes() {
    let shell = shell();
    let mut child = shell.command(&words("apply list")).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(output).lines();
    for (sent, expected) in [("ab\n", "ab\tb\t1"), ("b\r\na", "b\tb\t2"), ("b\n", "ab\tb\t1")] {
        input.write_all(sent.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
