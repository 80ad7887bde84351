//! The notation against its definitions.

mod commands;
mod lexc;
mod notation;
mod operators;
#[path = "../random/mod.rs"]
mod random;
mod rules;
mod scripts;
mod stages;
mod two_level;

use std::fs;

use wmta_algorithms::flags::eliminate_flags;
use wmta_algorithms::search::tuples_up_to;
use wmta_core::semiring::Tropical;
use wmta_core::{Limits, Result, Setting, Wmta};
use wmta_grammar::{Dialect, Grammar, Options};
use wmta_testing::check;

/// Its tuples of up to eight symbols in order, as in `ab:c/1.5`.
fn listed(machine: &Wmta<Tropical>) -> String {
    let plain = eliminate_flags(machine, Limits::default()).unwrap();
    let line = |tuple: &wmta_core::Tuple<Tropical>| {
        let strings: Vec<String> = tuple.strings().iter().map(|string| string.concat()).collect();
        strings.join(":")
            + &if tuple.weight().value() == 0.0 {
                String::new()
            } else {
                format!("/{}", tuple.weight())
            }
    };
    let mut lines: Vec<String> =
        tuples_up_to(&plain, 8, Limits::default()).unwrap().iter().map(line).collect();
    lines.sort();
    lines.join(" ")
}

/// What came of a grammar: its tuples or its error, and its notes.
struct Ran {
    result: Result<String>,
    notes: String,
}

/// Reads the first of some files.
fn read(files: &[(&str, &str)], options: Options) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut grammar = Grammar::new::<Tropical>(options);
    let machine = grammar.read(&folder.path().join(files[0].0)).and_then(|()| grammar.machine());
    let notes =
        grammar.take_notes().iter().map(|note| note.worded(Setting::to_string) + "\n").collect();
    Ran { result: machine.map(|machine| listed(&machine)), notes }
}

fn script(text: &str) -> Ran {
    read(&[("main.foma", text)], Options::new())
}

fn foma() -> Options {
    Options::new().dialect(Dialect::Foma)
}

fn hfst() -> Options {
    Options::new().dialect(Dialect::Hfst)
}

impl Ran {
    #[track_caller]
    fn gives(&self, tuples: &str) -> &Self {
        assert_eq!(
            self.result.as_ref().map_err(ToString::to_string),
            Ok(&tuples.into()),
            "{}",
            self.notes
        );
        self
    }

    #[track_caller]
    fn notes(&self, words: &[&str]) -> &Self {
        assert!(
            words.iter().all(|word| self.notes.contains(word))
                && words.is_empty() == self.notes.is_empty(),
            "{}",
            self.notes
        );
        self
    }

    #[track_caller]
    fn fails(&self, words: &[&str]) {
        let error = self.result.as_ref().unwrap_err().worded(Setting::to_string);
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
}
