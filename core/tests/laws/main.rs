//! The laws of semirings, indexes and formats, on seeded random values.

mod att;
mod builder;
mod index;
mod round_trips;
mod semirings;
mod stored;
mod tables;
mod text;

use quickcheck::{Gen, QuickCheck, Testable};

fn check(size: usize, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(size, 2004)).tests(500).quickcheck(property);
}
