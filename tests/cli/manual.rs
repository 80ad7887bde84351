//! The commands that the manual shows without their output: in `sh` blocks, and within sentences.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Shell;

/// Programs that a user of wmta need not have.
const OTHER_PROGRAMS: [&str; 2] = ["svm-train", "parallel"];

/// What the pages' commands read, besides the files of the lessons.
const FILES: [(&str, &str); 12] = [
    ("edits.txt", "# wmta tapes=2 semiring=real;0 0 a a 0.3;0 0 a b 0.3;0 0 b b 0.3;0 0.1"),
    ("pairs.tsv", "aa\tab;ab\tbb"),
    ("spellings.txt", "ab;bb"),
    ("heard.txt", "a cat sat;the dog"),
    ("written.txt", "cat a sat;a dog"),
    ("reviews.txt", "a good film;a bad film"),
    ("train.txt", "good;so good;bad;so bad"),
    ("train-labels.txt", "1;1;-1;-1"),
    ("test.txt", "very good;too bad"),
    ("test-labels.txt", "1;-1"),
    ("words.txt", "foxes;days"),
    ("x.txt", "cat;cut;cart"),
];

/// A full run of the experiments takes minutes, and a Slurm array needs a cluster. The runner's own tests run
/// each shipped experiment, so here one stands for all, and the names of the others are checked.
const PRELUDE: &str = r#"
set -e
wmta() {
    case "$*" in
        reproduce*--list* | reproduce*--print*) command wmta "$@" ;;
        reproduce | "reproduce --quick") command wmta reproduce section-5 --quick ;;
        reproduce*--quick*) command wmta "$@" ;;
        reproduce*--* | reproduce*.ron*) command wmta "$@" --quick ;;
        reproduce*) shift && for name; do command wmta reproduce "$name" --print; done ;;
        *) command wmta "$@" ;;
    esac
}
sbatch() {
    for task in $(seq $(echo "${1#--array=}" | tr - ' ')); do SLURM_ARRAY_TASK_ID=$task sh -c "$3"; done
}
"#;

fn pages() -> BTreeMap<PathBuf, String> {
    let folders = [".", "docs", "docs/examples", "docs/lessons"];
    let paths = folders.into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths = paths.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap().replace("\r\n", "\n")))
        .collect()
}

/// A page's lines of `sh` blocks and its spans of code, in order.
fn code(page: &str) -> Vec<String> {
    let mut found = Vec::new();
    for (at, part) in page.split("```").enumerate() {
        if at % 2 == 0 {
            let spans = part.split('`').skip(1).step_by(2);
            found.extend(spans.map(|span| span.replace('\n', " ").replace("\\|", "|")));
        } else if let Some(lines) = part.strip_prefix("sh\n") {
            found.extend(lines.lines().map(String::from));
        }
    }
    found
}

fn program(line: &str) -> &str {
    line.split(' ').next().unwrap()
}

/// Whether it is a command, and not a command's name or its synopsis.
fn is_runnable(line: &str) -> bool {
    let is_ours = program(line) == "wmta" && line.contains(' ') && !line.ends_with("COMMAND");
    let is_name = line.split(' ').count() == 2 && line != "wmta reproduce";
    is_ours && !is_name
        || ["sbatch ", "cat $"].iter().any(|start| line.starts_with(start))
        || OTHER_PROGRAMS.contains(&program(line))
}

fn sample_files() -> Shell {
    let shell = Shell::with(&FILES);
    for (name, lesson) in [
        ("english.foma", "english.foma"),
        ("english.lexc", "english.lexc"),
        ("words.lexc", "english.lexc"),
        ("english.twol", "english.twol"),
        ("mende.twol", "../../examples/data/mende.twol"),
    ] {
        shell.write(name, fs::read(Path::new("docs/lessons").join(lesson)).unwrap());
    }
    shell.write("tokens.txt", "-\na\n");
    shell.write("frames.npy", crate::models::npy("(2, 2)", &[-2.0, -0.5, -0.5, -1.0]));
    let copies: String = (32..127).map(|byte| format!("0 0 {byte} {byte}\n")).collect();
    shell.write("tagger.att", copies + "0\n");
    shell.out("convert tagger.att -o tagger.fst");
    // Twelve thousand words of three letters, in sentences of twenty, with the first ones frequent.
    let word =
        |number: usize| [1, 26, 676].map(|place| (b'a' + (number / place % 26) as u8) as char);
    let sentence = |line: usize| {
        let numbers = (0..20).map(|at| (20 * line + at) % if line < 600 { 12_000 } else { 50 });
        Vec::from_iter(numbers.map(|number| String::from_iter(word(number)))).join(" ") + ".\n"
    };
    shell.write("texts/corpus.txt", (0..900).map(sentence).collect::<String>());
    shell
}

/// Runs the chosen commands of each page in a folder of its own, and counts them.
fn run_commands(choose: impl Fn(&[String]) -> Vec<String>) -> usize {
    let folder = Path::new(env!("CARGO_BIN_EXE_wmta")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for (name, page) in pages() {
        let commands =
            choose(&Vec::from_iter(code(&page).into_iter().filter(|it| is_runnable(it))));
        if commands.is_empty() {
            continue;
        }
        let shell = sample_files();
        for command in &commands {
            let script = PRELUDE.to_owned() + command;
            let mut sh = Command::new("sh");
            let ran = sh.args(["-c", &script]).env("PATH", &path).current_dir(shell.0.path());
            let ran = ran.output().unwrap();
            let said = String::from_utf8_lossy(&ran.stderr);
            assert!(ran.status.success(), "{}: {command}\n{said}", name.display());
        }
        count += commands.len();
    }
    count
}

fn needs_another_program(command: &str) -> bool {
    OTHER_PROGRAMS.contains(&program(command))
}

#[test]
fn every_command_succeeds() {
    let own =
        |all: &[String]| all.iter().filter(|it| !needs_another_program(it)).cloned().collect();
    assert!(run_commands(own) > 25);
}

#[test]
#[ignore = "needs LIBSVM and GNU parallel; `just compare` runs it"]
fn the_commands_of_other_programs_succeed() {
    let whole_page = |all: &[String]| match all.iter().any(|it| needs_another_program(it)) {
        true => all.to_vec(),
        false => Vec::new(),
    };
    assert!(run_commands(whole_page) >= OTHER_PROGRAMS.len());
}

#[test]
fn every_flag_in_a_synopsis_belongs_to_its_command() {
    let shell = Shell::with(&[]);
    let help = shell.out("help");
    let listed = help.split(';').filter_map(|line| line.strip_prefix("  "));
    let commands: BTreeSet<&str> = listed.map(program).filter(|it| !it.is_empty()).collect();
    let (mut helps, mut checked) = (BTreeMap::new(), 0);
    for (name, page) in pages() {
        for line in code(&page) {
            let line = line.strip_prefix("wmta ").unwrap_or(&line).split(" | ").next().unwrap();
            let flags = line.split([' ', '[', ']']).filter(|word| word.starts_with("--"));
            for flag in flags.filter(|_| commands.contains(program(line))) {
                let help = helps.entry(format!("help {}", program(line)));
                let help = help.or_insert_with_key(|command| shell.out(command));
                assert!(help.split([' ', ';', ',']).any(|it| it == flag), "{name:?}: {line}");
                checked += 1;
            }
        }
    }
    assert!(checked > 50);
}

#[test]
fn every_recipe_and_example_that_is_named_exists() {
    let justfile = fs::read_to_string("justfile").unwrap();
    let recipes: BTreeSet<&str> =
        justfile.lines().filter_map(|it| it.split([' ', ':']).next()).collect();
    let mut checked = 0;
    for line in pages().values().flat_map(|page| code(page)) {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["just", recipe, ..] => assert!(recipes.contains(recipe), "{line}"),
            ["cargo", "run", "--example", name, ref arguments @ ..] => {
                let source = format!("examples/{name}.rs");
                let mut files = arguments.iter().copied().filter(|it| it.contains('/'));
                assert!(Path::new(&source).exists(), "{line}");
                assert!(files.all(|file| Path::new(file).exists()), "{line}");
            }
            _ => continue,
        }
        checked += 1;
    }
    assert!(checked > 20);
}

#[test]
fn the_index_reaches_every_page() {
    let pages = pages();
    let index = &pages[Path::new("docs/README.md")];
    let names = pages.keys().filter_map(|path| path.strip_prefix("docs").ok()?.to_str());
    for name in names.filter(|name| *name != "README.md" && !name.starts_with("lessons")) {
        assert!(index.contains(&format!("({name}")), "{name}");
    }
}
