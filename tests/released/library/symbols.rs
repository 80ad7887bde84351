//! Labels, symbol tables and alphabets.

use std::borrow::Cow;

use wmta::{Alphabet, Label, StateId, SymbolTable};

#[test]
fn labels_and_states_are_numbers() {
    const LABEL: (u32, bool, bool) =
        (Label::new(7).id(), Label::new(7).is_epsilon(), Label::EPSILON.is_epsilon());
    const STATE: (u32, usize) = (StateId::new(3).number(), StateId::new(3).index());
    assert_eq!((LABEL, STATE), ((7, false, true), (3, 3)));
    assert_eq!([Label::default(), Label::new(0)], [Label::EPSILON; 2]);
    assert!(matches!(Label::new(0), Label::EPSILON));
    assert!(Label::new(1) < Label::new(2) && StateId::new(1) < StateId::new(2));
    assert_eq!(StateId::new(3).to_string(), "3");
}

#[test]
fn a_table_gives_each_name_the_least_free_id_or_a_chosen_one() {
    let mut table = SymbolTable::new();
    assert!(table.is_empty() && table == SymbolTable::default());
    table.insert("dog", Label::new(2)).unwrap();
    let labels = ["cat", "eel", "cat", ""].map(|name| table.intern(name));
    assert_eq!(labels, [1, 3, 1, 0].map(Label::new));
    assert_eq!(
        (table.len(), table.label("dog"), table.label("ant")),
        (3, Some(Label::new(2)), None)
    );
    assert_eq!((table.name(Label::new(3)), table.name(Label::new(9))), (Some("eel"), None));
    assert!(table.contains(Label::new(1)) && !table.contains(Label::new(9)));
    assert!(
        table.insert("cat", Label::new(9)).is_err() && table.insert("ant", Label::new(1)).is_err()
    );
    let entries: Vec<(u32, &str)> = table.iter().map(|(label, name)| (label.id(), name)).collect();
    assert_eq!(entries, [(2, "dog"), (1, "cat"), (3, "eel")]);
}

#[test]
fn an_alphabet_of_names_grows_a_table_of_its_own() {
    let table: SymbolTable = ["a", "b"].into_iter().collect();
    let alphabet = Alphabet::from(table.clone());
    assert_eq!(alphabet.table(), Some(&table));
    let name: Cow<'_, str> = alphabet.name(Label::new(2));
    assert_eq!((&*name, &*alphabet.name(Label::EPSILON)), ("b", ""));
    assert_eq!(alphabet.spell([2, 0, 1].map(Label::new)), ["b", "a"]);
    let mut grown = alphabet.clone();
    assert_eq!(grown.intern("c").unwrap(), Label::new(3));
    assert_eq!((grown.label("c"), alphabet.label("c")), (Some(Label::new(3)), None));
    assert!(grown != alphabet && Alphabet::default().table().unwrap().is_empty());
}

#[test]
fn with_bare_ids_a_name_is_a_number() {
    let mut ids = const { Alphabet::ids() };
    assert_eq!((ids.table(), ids.label("12"), ids.label("a")), (None, Some(Label::new(12)), None));
    assert_eq!(ids.name(Label::new(12)), "12");
    assert_eq!(ids.intern("5").unwrap(), Label::new(5));
    assert!(ids.intern("a").is_err());
}
