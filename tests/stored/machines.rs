//! wmta text 1 and wmta binary 1. Each `.txt` and `.wmta` is what the release made of its `.by-hand.txt`.

use std::fs::File;

use serde_json::{Value, json};
use wmta::formats::{self, ReadOptions};
use wmta::semiring::Tropical;
use wmta::{Label, Wmta};

use crate::shell::{Shell, assert_includes};
use crate::stored;

pub const FORMS: [&str; 3] = ["by-hand.txt", "txt", "wmta"];

/// Asserts the facts and the short tuples of a machine in each of its forms.
#[track_caller]
fn opens(semiring: &str, facts: Value, tuples: &[&str]) {
    let shell = Shell::with_stored("machines");
    for file in FORMS.map(|form| format!("{semiring}.{form}")) {
        assert_includes(&shell.json(&format!("info {file}"))[0], &facts);
        assert_eq!(shell.listed(&format!("tuples {file} --max-length 2")), tuples.join(" "));
        let loaded = formats::read(File::open(shell.path(&file)).unwrap(), &ReadOptions::new());
        assert_eq!(loaded.unwrap().machine.semiring().as_str(), semiring);
    }
}

#[test]
fn a_boolean_machine_with_gaps_in_its_state_numbers_opens() {
    let facts = json!({"tapes": 1, "semiring": "boolean", "states": 3, "arcs": 3});
    opens("boolean", facts, &["0/1", "a/1", "ab/1"]);
}

#[test]
fn a_natural_machine_of_ids_opens_with_counts_that_no_float_holds() {
    let shell = Shell::with_stored("machines");
    for form in FORMS {
        let tuples = shell.out(&format!("tuples natural.{form}"));
        assert_eq!(tuples, "1\t2\t18014398509481986\n7\t70000\t6\n");
        let facts = json!({"tapes": 2, "semiring": "natural", "states": 3, "arcs": 3});
        assert_includes(&shell.json(&format!("info natural.{form}"))[0], &facts);
    }
}

#[test]
fn a_real_machine_with_mixed_tapes_and_two_initial_states_opens() {
    let facts = json!({"tapes": 3, "states": 4, "arcs": 3, "initial_states": 2, "final_states": 2});
    let tuples = ["[+Pl]:9:éb/0.00025", "[+Pl]::é/0.5", "a[+Pl]:59:éb/0.000125", "a[+Pl]:5:é/0.25"];
    opens("real", facts, &tuples);
}

#[test]
fn a_log_machine_with_a_cycle_opens() {
    let facts = json!({"tapes": 2, "states": 3, "arcs": 3, "initial_states": 2, "acyclic": false});
    opens("log", facts, &[":y/0.625", "a:x/1.8", "ab:x/3.8", "b:y/2.625", "bb:y/4.625"]);
}

#[test]
fn a_tropical_machine_with_every_escape_opens() {
    let shell = Shell::with_stored("machines");
    let tuples = json!([
        {"tapes": [[" ", "\n", "\\"], ["\t", "\r", "<eps>"]], "weight": -1.5},
        {"tapes": [["é"], ["#"]], "weight": 0.1},
        {"tapes": [["start"], ["猫"]], "weight": 3},
    ]);
    for form in FORMS {
        assert_includes(&shell.json(&format!("tuples tropical.{form}")).into(), &tuples);
    }
}

#[test]
fn stored_weights_keep_every_digit_and_stored_ids_stay_ids() {
    let shell = Shell::with_stored("machines");
    shell.write("named.syms", "<eps> 0\nfive 5\nnine 9\n");
    for form in FORMS {
        assert!(shell.out(&format!("convert log.{form}")).contains("0.30000000000000004"));
        let middle = shell.made(&format!("project real.{form} --keep 2 --symbols named.syms"));
        assert_eq!(middle, "/0.5 [five]/0.25 [five][nine]/0.000125 [nine]/0.00025");
    }
}

#[test]
fn a_table_that_two_tapes_share_keeps_its_ids_and_its_unused_names() {
    let file = File::open(stored("machines/shared-table.wmta")).unwrap();
    let machine: Wmta<Tropical> = formats::read_as(file, &ReadOptions::new()).unwrap().machine;
    assert_eq!(crate::relation::tuples_of(&machine), "[cat]:[chat]/1.5");
    for alphabet in machine.alphabets() {
        let labels = ["cat", "chat", "unused"].map(|name| alphabet.label(name));
        assert_eq!(labels, [3, 10, 12].map(|id| Some(Label::new(id))));
    }
}

#[test]
fn the_empty_machine_opens() {
    let shell = Shell::with_stored("machines");
    for file in ["empty.txt", "empty.wmta"] {
        let facts = json!({"tapes": 2, "semiring": "real", "states": 0, "arcs": 0});
        assert_includes(&shell.json(&format!("info {file}"))[0], &facts);
    }
}
