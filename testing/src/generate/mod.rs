//! Random machines, tuples and patterns that shrink.

mod join;
mod machine;
mod open;
mod pattern;
mod shrink;
mod tuple;

use std::fmt::{self, Display};
use std::sync::{Arc, Mutex, PoisonError};

pub use join::JoinSketch;
pub use machine::Sketch;
pub use open::OpenSketch;
pub use pattern::PatternSketch;
use quickcheck::Gen;
pub use tuple::TupleSketch;

/// How many tapes a sketch has labels for.
const MOST_TAPES: usize = 4;

/// A random number under a small bound, for writing a generator of your own.
///
/// # Panics
/// If the bound is 0.
pub fn below(random: &mut Gen, bound: usize) -> usize {
    *random.choose(&Vec::from_iter(0..bound)).expect("no number is below 0")
}

#[track_caller]
fn check_tapes(tapes: usize) {
    assert!((1..=MOST_TAPES).contains(&tapes), "a sketch has 1 to {MOST_TAPES} tapes, not {tapes}");
}

/// What a property last made of a sketch or of its clones. Only the property knows the semiring and the
/// tapes, so this is what a counter-example shows.
#[derive(Clone, Default)]
struct Made(Arc<Mutex<Option<Box<dyn Display + Send>>>>);

impl Made {
    fn keep<T: Display + Clone + Send + 'static>(&self, made: T) -> T {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(made.clone()));
        made
    }

    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(made) => write!(f, "\n{made}"),
            None => write!(f, "a sketch that was not used"),
        }
    }
}
