//! The flags for reading, writing and limits, on each command that has them.

use serde_json::json;

use crate::shell::{Shell, assert_includes};

/// Three folders, each with the machine that gives ⟨a, a⟩ the real weight ¼ + ½, and the flags
/// without which it does not.
const READINGS: [(&str, &str); 3] = [
    ("parts", "--tapes 2 --labels names --epsilon ø --part 2 --encoding windows-1252"),
    ("ids", "--labels ids --symbols both.syms"),
    ("sides", "--isymbols in.syms --osymbols out.syms"),
];

/// Each command that makes a machine of `M`, and the short tuples of that.
const MAKERS: [(&str, &str); 18] = [
    ("compose M M", "a:a/0.5625"),
    ("cross M M", "a:a:a:a/0.5625"),
    ("project M --keep 2", "a/0.75"),
    ("auto-intersect M --on 1,2", "a:a/0.75"),
    ("intersect M M", "a:a/0.5625"),
    ("union M M", "a:a/1.5"),
    ("concat M M", "aa:aa/0.5625"),
    ("closure M", ":/1 a:a/0.75 aa:aa/0.5625"),
    ("reverse M", "a:a/0.75"),
    ("difference M other", "a:a/0.75"),
    ("trim M", "a:a/0.75"),
    ("rmepsilon M", "a:a/0.75"),
    ("determinize M", "a:a/0.75"),
    ("minimize M", "a:a/0.75"),
    ("push M", "a:a/0.75"),
    ("synchronize M", "a:a/0.75"),
    ("optimize M", "a:a/0.75"),
    ("convert M", "a:a/0.75"),
];

const AMPLE: &str = "--max-states 100000 --max-arcs 100000";

fn shell() -> Shell {
    let shell = Shell::with(&[]);
    shell.write("parts/m", b"0 1 b b\n1\n--\n0 1 a a 0.25\n0 1 a a 0.5\n1 2 \xf8 \xf8\n2\n");
    shell.write("ids/m", "0 1 5 5 0.25\n0 1 5 5 0.5\n1 2 0 0\n2\n");
    shell.write("sides/m", "0 1 1 2 0.25\n0 1 1 2 0.5\n1 2 0 0\n2\n");
    shell.write("both.syms", "<eps> 0\na 5\n");
    shell.write("in.syms", "<eps> 0\na 1\nb 2\n");
    shell.write("out.syms", "<eps> 0\nb 1\na 2\n");
    shell.write("same", "# wmta tapes=2 semiring=real\n0 1 a a 0.75\n1\n");
    shell.write("other", "# wmta tapes=2 semiring=real\n0 1 b b\n1\n");
    shell
}

/// The command on each reading, with `M` for the machine and `F` for its folder.
fn on_each_reading(command: &str) -> [String; 3] {
    READINGS.map(|(folder, flags)| {
        let command = command.replace('M', &format!("{folder}/m")).replace('F', folder);
        format!("{command} --semiring real {flags}")
    })
}

#[test]
fn every_command_that_makes_a_machine_takes_the_flags_for_reading_and_writing() {
    let shell = shell();
    for (number, (command, tuples)) in MAKERS.into_iter().enumerate() {
        let [first, second, third] = on_each_reading(command);
        shell.write(&format!("{number}.printed"), shell.out(&format!("{first} --to text {AMPLE}")));
        shell.quietly(&format!("{second} -o {number}.txt"));
        shell.quietly(&format!("{third} --output {number}.bin --to wmta"));
        assert!(shell.bytes(&format!("{number}.bin")).starts_with(b"\x89WMTA"));
        for extension in ["printed", "txt", "bin"] {
            let found = shell.listed(&format!("tuples {number}.{extension} --max-length 2"));
            assert_eq!(found, tuples, "{command}");
        }
    }
}

#[test]
fn a_result_beyond_the_limits_is_an_error() {
    let shell = shell();
    let commands = MAKERS.map(|(command, _)| command.replace('M', "same"));
    for command in commands.iter().map(String::as_str).chain(["compile -e a"]) {
        shell.fails(&format!("{command} --max-states 0"), 1);
        shell.fails(&format!("{command} --max-arcs 0"), 1);
    }
}

#[test]
fn every_command_that_answers_takes_the_flags_for_reading() {
    let shell = shell();
    let within_limits = |command: &str| on_each_reading(&format!("{command} {AMPLE}"));
    for (command, tuples) in
        [("tuples M", "a:a/0.75"), ("best M", "a:a/0.75"), ("apply M a", "a/0.75")]
    {
        for command in within_limits(command) {
            assert_eq!(shell.listed(&command), tuples, "{command}");
        }
    }
    let numbers =
        [("total M", "0.75"), ("kernel F --order 1", "0.5625"), ("edit-distance F", "1.386294")];
    for (command, number) in numbers {
        for command in within_limits(command) {
            assert_eq!(shell.numbers(&command), number, "{command}");
        }
    }
    for command in within_limits("equivalent M same") {
        assert_eq!(shell.status(&command), 0, "{command}");
    }
    for command in on_each_reading("info M") {
        let facts = json!({"tapes": 2, "semiring": "real", "arcs": 3, "epsilon_arcs": 1});
        assert_includes(&shell.json(&command)[0], &facts);
    }
    for command in on_each_reading("draw M") {
        assert!(shell.out(&command).contains("<svg"), "{command}");
    }
}
