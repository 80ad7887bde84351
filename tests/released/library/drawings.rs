//! Drawings: which format comes out, and nothing of its layout.

use wmta::reports::Drawing;

use crate::relation::machine;

#[test]
fn a_drawing_has_the_states_nearest_to_the_start_in_each_format() {
    let chain = machine(1, "0 1 zebra;1 2 b;2 3 c;3 4 walrus;4");
    let (whole, near) = (Drawing::new(&chain, 40), Drawing::new(&chain, 2));
    for (text, mark) in
        [(whole.svg(), "<svg"), (whole.dot(), "digraph"), (whole.tikz(), "tikzpicture")]
    {
        assert!(text.contains(mark) && text.contains("walrus"), "{mark}");
    }
    assert!(near.svg().contains("zebra") && !near.svg().contains("walrus"));
    assert_eq!((whole.cut(), near.cut().map(str::is_empty)), (None, Some(false)));
}
