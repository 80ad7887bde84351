//! foma's identity and unknown symbols: what they stand for, and nothing of how they are held.

use std::fs::File;

use serde_json::json;
use wmta::Limits;
use wmta::formats::{self, ReadOptions, expand_unknown_symbols};

use crate::machines::FORMS;
use crate::relation::{Machine, text, up_to};
use crate::shell::{Shell, assert_includes};

#[test]
fn a_stored_machine_is_expanded_over_the_symbols_that_it_does_not_name() {
    for form in FORMS {
        let file = File::open(crate::stored(&format!("machines/unknown.{form}"))).unwrap();
        let rules: Machine = formats::read_as(file, &ReadOptions::new()).unwrap().machine;
        assert!(rules.is_open());
        let expanded = expand_unknown_symbols(&rules, ["a", "b", "z"], Limits::default()).unwrap();
        assert!(!expanded.is_open());
        assert_eq!(up_to(1, &expanded), ":/0 a:b/1 z:b/5 z:z/0");
    }
}

#[test]
fn apply_and_compose_pass_other_symbols_through_a_stored_machine() {
    let shell = Shell::with_stored("machines");
    shell.write("word", text(1, "0 1 a;1 2 z;2"));
    for form in FORMS {
        assert_eq!(shell.ranked(&format!("apply unknown.{form} az qa")), ["bz/1", "bb/6", "qb/1"]);
        assert_includes(
            &shell.json(&format!("apply unknown.{form} b"))[0],
            &json!({"tapes": null}),
        );
        assert_eq!(shell.made(&format!("compose word unknown.{form}")), "az:bb/6 az:bz/1");
    }
}
