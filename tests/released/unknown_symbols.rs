//! foma's identity and unknown symbols: what they stand for, and nothing of how they are held.

use std::fs::File;

use serde_json::json;
use wmta::formats::{self, ReadOptions, expand_unknown_symbols, has_unknown_symbols};
use wmta::{Builder, Limits};

use crate::relation::{Machine, cost, text, tuples_of, up_to, word};
use crate::shell::{Shell, assert_includes};
use crate::stored_machines::FORMS;

#[test]
fn a_stored_machine_is_expanded_over_the_symbols_that_it_does_not_name() {
    for form in FORMS {
        let file = File::open(crate::stored(&format!("machines/unknown.{form}"))).unwrap();
        let rules: Machine = formats::read_as(file, &ReadOptions::new()).unwrap().machine;
        assert!(has_unknown_symbols(&rules));
        let expanded = expand_unknown_symbols(&rules, ["a", "b", "z"], Limits::default()).unwrap();
        assert!(!has_unknown_symbols(&expanded));
        assert_eq!(up_to(1, &expanded), ":/0 a:b/1 z:b/5 z:z/0");
    }
    assert!(!has_unknown_symbols(&word("a")));
}

#[test]
fn a_built_machine_is_expanded_likewise() {
    let mut builder = Builder::new(2);
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_initial(start, cost(0.0));
    builder.set_final(end, cost(0.0));
    builder.add_arc(start, end, &["a", "a"], cost(1.0));
    builder.add_arc(start, end, &["@_IDENTITY_SYMBOL_@"; 2], cost(2.0));
    builder.add_arc(start, end, &["@_UNKNOWN_SYMBOL_@"; 2], cost(3.0));
    let rules = builder.build().unwrap();
    assert!(has_unknown_symbols(&rules));
    let symbols = ["a", "x", "y"].map(String::from);
    let expanded = expand_unknown_symbols(&rules, symbols, Limits::default()).unwrap();
    assert_eq!(tuples_of(&expanded), "a:a/1 x:x/2 x:y/3 y:x/3 y:y/2");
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
