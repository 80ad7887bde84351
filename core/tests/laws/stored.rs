//! Files that a released wmta wrote. They must never be changed, and must always open whole.

use wmta_core::formats::{ReadOptions, read_as};
use wmta_core::semiring::Real;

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
