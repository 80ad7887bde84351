//! Files that a released wmta wrote. They must never be changed, and must always open whole.

use wmta_core::formats::{ReadOptions, read_as};
use wmta_core::semiring::{Real, Tropical};

#[test]
fn version_1_of_both_formats_opens_whole() {
    let expected = r##"Wmta of 3 tapes, 3 states and 3 arcs
  start 0 Real(0.5)
  start 1 Real(1.0)
  0 → 1 ["a b", "<eps>", "7"] Real(0.1)
  1 → 1 ["", "é", ""] Real(1.0)
  1 → 2 ["#", "\\", "4000000000"] Real(1e-300)
  final 2 Real(2.0)
"##;
    for file in
        [&include_bytes!("stored/version-1.txt")[..], include_bytes!("stored/version-1.wmta")]
    {
        let machine = read_as::<Real>(file, &ReadOptions::new()).unwrap().machine;
        assert_eq!(format!("{machine:?}"), expected);
        assert!(machine.alphabets()[2].table().is_none());
    }
}

#[test]
fn version_2_of_both_formats_opens_whole() {
    let expected = r#"Wmta of 3 tapes, 2 states and 3 arcs
  start 0 Real(0.5)
  0 → 0 ["@_IDENTITY_SYMBOL_@", "@_IDENTITY_SYMBOL_@", "@_IDENTITY_SYMBOL_2_@"] Real(0.25)
  0 → 1 ["a", "@_IDENTITY_SYMBOL_@", ""] Real(1.0)
  1 → 1 ["<?1>", "é", "@_IDENTITY_SYMBOL_@"] Real(1e-300)
  final 1 Real(2.0)
"#;
    for file in
        [&include_bytes!("stored/version-2.txt")[..], include_bytes!("stored/version-2.wmta")]
    {
        let machine = read_as::<Real>(file, &ReadOptions::new()).unwrap().machine;
        assert_eq!(format!("{machine:?}"), expected);
        assert!(machine.known_symbols().eq(["on no arc", "a", "<?1>", "é"]));
        let last_arc = machine.states().flat_map(|state| machine.arcs(state)).last().unwrap();
        let unknown = last_arc.labels().zip(machine.alphabets());
        let unknown: Vec<_> = unknown.map(|(label, on)| on.unknown_number(label)).collect();
        assert_eq!(unknown, [None, None, Some(1)]);
    }
}

#[test]
fn version_3_of_both_formats_opens_whole() {
    let expected = r#"Wmta of 3 tapes, 2 states and 2 arcs
  start 0 Tropical(0.0)
  0 → 1 ["a", "b", "é"] Tropical(0.5)
  0 → 1 ["c", "c", "c"] Tropical(0.0)
  final 1 Tropical(0.0)
"#;
    for file in
        [&include_bytes!("stored/version-3.txt")[..], include_bytes!("stored/version-3.wmta")]
    {
        let machine = read_as::<Tropical>(file, &ReadOptions::new()).unwrap().machine;
        assert_eq!(format!("{machine:?}"), expected);
        assert_eq!(machine.tape_names(), ["input", "Lex", "Spé"]);
    }
}

#[test]
fn the_tokenizations_of_both_formats_open_whole() {
    use wmta_core::Tokens::{Bytes, Chars, Words};
    let expected = r#"Wmta of 3 tapes, 4 states and 3 arcs
  start 0 Tropical(0.0)
  0 → 3 ["a", "AE", "<0xC3>"] Tropical(0.0)
  1 → 2 ["t", "", ""] Tropical(0.0)
  3 → 1 ["", "", "<0xA9>"] Tropical(0.0)
  final 2 Tropical(0.0)
"#;
    for file in
        [&include_bytes!("stored/version-4.txt")[..], include_bytes!("stored/version-4.wmta")]
    {
        let machine = read_as::<Tropical>(file, &ReadOptions::new()).unwrap().machine;
        assert_eq!(format!("{machine:?}"), expected);
        assert_eq!(machine.tokens(), [Chars, Words, Bytes].map(Some));
    }
}
