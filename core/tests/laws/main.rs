//! The laws of semirings, indexes and formats, on seeded random values.

mod att;
mod builder;
mod index;
mod lists;
mod round_trips;
mod semirings;
mod stored;
mod tables;
mod text;

/// Some notes as the command line words them.
fn worded(notes: &[wmta_core::Note]) -> String {
    notes.iter().map(|note| note.worded(wmta_core::Setting::flag)).collect()
}
