//! Every command in the lessons and the manual prints what its page shows, and makes the drawings that are there.
//!
//! With `WMTA_REFRESH` set, the pages and the drawings are rewritten instead.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::{Ran, Shell};

const LESSONS: &str = "docs/lessons";

/// The text files directly in a folder, by name.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: &Path| fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    paths
        .filter(|path| path.is_file() && path.extension().is_none_or(|it| it != "png"))
        .map(|path| (path.file_name().unwrap().to_str().unwrap().into(), read(&path)))
        .collect()
}

fn run(shell: &Shell, line: &str, status_before: i32) -> Ran {
    let words = shlex::split(line).unwrap();
    let mut commands = words.split(|word| word == "|").peekable();
    let input = match commands.next_if(|command| command[0] != "wmta") {
        None => String::new(),
        Some([name, file]) if name == "cat" => shell.read(file),
        Some([name, text]) if name == "echo" => {
            text.replace("$?", &status_before.to_string()) + "\n"
        }
        Some([name, text]) if name == "printf" => text.replace("\\n", "\n").replace("\\t", "\t"),
        Some(other) => panic!("cannot run {other:?}"),
    };
    shell.pipe(
        input,
        commands.map(|command| {
            assert_eq!(command[0], "wmta");
            command[1..].iter().map(String::as_str).collect()
        }),
    )
}

/// The page with what each of its commands prints now.
fn replayed(shell: &Shell, page: &str) -> String {
    let (mut text, mut is_console, mut status) = (String::new(), false, 0);
    for line in page.lines() {
        if line.starts_with("```") {
            assert_eq!(status, 0, "a command that fails must be followed by `echo $?`:\n{text}");
            is_console = line == "```console";
        } else if is_console {
            let Some(command) = line.strip_prefix("$ ") else { continue };
            assert!(status == 0 || command == "echo $?", "a command failed:\n{text}");
            let ran = run(shell, command, status);
            text += &format!("{line}\n{}{}", ran.err.replace("drawings\\", "drawings/"), ran.out);
            status = ran.status;
            continue;
        }
        text += &format!("{line}\n");
    }
    text
}

fn assert_fresh(path: &Path, text: &str) {
    if std::env::var_os("WMTA_REFRESH").is_some() {
        fs::write(path, text).unwrap();
    }
    let there = fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n");
    assert!(there == text, "{} is stale; it should be:\n{text}", path.display());
}

fn add_exercises(shell: &Shell) {
    for folder in ["exercises", "answers"] {
        for (name, text) in files(&Path::new(LESSONS).join(folder)) {
            shell.write(&format!("{folder}/{name}"), text);
        }
    }
}

#[test]
fn each_lesson_has_an_exercise_that_is_not_yet_solved() {
    let (mut pages, shell) = (files(Path::new(LESSONS)), Shell::with(&[]));
    pages.retain(|name, _| name.starts_with(|it: char| it.is_ascii_digit()));
    add_exercises(&shell);
    for page in pages.values() {
        let name = page.split("](exercises/").nth(1).unwrap().split(')').next().unwrap();
        let ran = run(&shell, &format!("wmta equivalent exercises/{name} answers/{name}"), 0);
        assert!(ran.out.starts_with("not equivalent:\n⟨"), "{name}: {}", ran.err);
    }
    assert_eq!(files(&Path::new(LESSONS).join("answers")).len(), pages.len());
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let mut pages = files(Path::new("docs"));
    pages.retain(|_, page| page.contains("```console"));
    assert!(!pages.is_empty());
    for (name, page) in pages {
        assert_fresh(&Path::new("docs").join(name), &replayed(&Shell::with(&[]), &page));
    }
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    let (shell, readme) = (Shell::with(&[]), Path::new("README.md"));
    for (name, text) in files(Path::new(LESSONS)) {
        shell.write(&format!("{LESSONS}/{name}"), text);
    }
    let page = fs::read_to_string(readme).unwrap().replace("\r\n", "\n");
    assert!(page.contains("```console"));
    assert_fresh(readme, &replayed(&shell, &page));
}

#[test]
fn the_lessons_show_what_their_commands_print_and_draw() {
    let (folder, shell) = (Path::new(LESSONS), Shell::with(&[]));
    let (pages, machines): (BTreeMap<_, _>, BTreeMap<_, _>) =
        files(folder).into_iter().partition(|(name, _)| name.ends_with(".md"));
    machines.iter().for_each(|(name, text)| shell.write(name, text));
    add_exercises(&shell);
    fs::create_dir(shell.0.path().join("drawings")).unwrap();

    let mut now: Vec<_> =
        pages.iter().map(|(name, page)| (folder.join(name), replayed(&shell, page))).collect();
    let drawings = files(&shell.0.path().join("drawings"));
    now.extend(
        drawings.iter().map(|(name, svg)| (folder.join("drawings").join(name), svg.clone())),
    );
    now.iter().for_each(|(path, text)| assert_fresh(path, text));

    let links = pages.values().flat_map(|page| page.split("](drawings/").skip(1));
    let mut shown: Vec<&str> = links.map(|rest| rest.split(')').next().unwrap()).collect();
    shown.sort_unstable();
    assert!(shown.len() > 9 && drawings.keys().eq(shown), "each drawing is shown once");
    assert!(files(&folder.join("drawings")).keys().eq(drawings.keys()), "a drawing has no command");
}

#[test]
fn every_lesson_s_snippets_are_doctests() {
    let root = fs::read_to_string("src/lib.rs").unwrap();
    for (name, _) in files(Path::new(LESSONS)).iter().filter(|(_, text)| text.contains("```rust")) {
        assert!(root.contains(name), "src/lib.rs does not include {name}");
    }
}
