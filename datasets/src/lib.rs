//! Machines and inputs to work on: corpora, lattices, and the papers' workloads.
//!
//! Everything random takes a seed, and the same seed gives the same machines.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod corpus;
pub mod report;
mod sample;
pub mod synthetic;
pub mod table_1;
pub mod two_level;
pub mod words;

pub use corpus::Corpus;
pub use sample::Sample;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Builder, StateId, SymbolTable};

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The symbols `w1`, `w2`, …, with the ids 1, 2, ….
fn numbered_symbols(count: usize) -> Alphabet {
    (1..=count).map(|id| format!("w{id}")).collect::<SymbolTable>().into()
}

/// A machine with states from an initial one to a final one, `length` steps on, and no arcs yet.
fn line<W: Semiring>(
    alphabets: impl IntoIterator<Item = Alphabet>,
    length: usize,
) -> (Builder<W>, Vec<StateId>) {
    let mut builder = Builder::with_alphabets(alphabets);
    let states: Vec<StateId> = (0..=length).map(|_| builder.add_state()).collect();
    builder.set_initial(states[0], W::one());
    builder.set_final(states[length], W::one());
    (builder, states)
}
