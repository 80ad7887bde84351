//! Splitting a text for all tapes of a name.

use wmta_core::Wmta;
use wmta_core::internal::{Splitter, normalized};
use wmta_core::semiring::Semiring;

/// The symbols of a text, by longest match, unless a tape can read it in no such way. Where the tapes
/// would split it differently, the fewest symbols win among the splits that all can read.
pub(super) fn split<W: Semiring>(
    text: &str,
    tapes: &[(&Wmta<W>, usize)],
    matches_accents: bool,
) -> Option<Vec<String>> {
    // Two texts must spell an unknown letter alike.
    let text = &*if matches_accents { normalized(text) } else { text.into() };
    let splitters: Vec<Splitter> =
        tapes.iter().map(|&(machine, tape)| Splitter::new(machine, tape)).collect();
    let can_read = |symbols: &Vec<String>| {
        tapes.iter().all(|&(machine, tape)| {
            let label = |symbol: &String| machine.alphabets()[tape].label(symbol);
            let is_on_tape = |label| machine.labels_on(tape).binary_search(&label).is_ok();
            symbols
                .iter()
                .map(label)
                .all(|label| label.map_or_else(|| machine.has_unknown_on(tape), is_on_tape))
        })
    };
    let tries: &[_] = match matches_accents {
        true => &[Splitter::split, Splitter::split_equivalent],
        false => &[Splitter::split_as_it_is],
    };
    tries.iter().find_map(|split| {
        let splits = tapes.iter().zip(&splitters).filter_map(|(&(machine, tape), splitter)| {
            let mut alphabet = machine.alphabets()[tape].clone();
            split(splitter, text, &mut alphabet).map(|labels| alphabet.spell(labels))
        });
        splits.filter(can_read).min_by_key(Vec::len)
    })
}
