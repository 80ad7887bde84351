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

fn worded(notes: &[wmta_core::Note]) -> String {
    notes.iter().map(|note| note.to_string()).collect()
}
