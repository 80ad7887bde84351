//! A number that must not be 0.

use std::num::NonZeroUsize;

pub fn at_least_one(text: &str) -> Result<NonZeroUsize, String> {
    let count: usize = text.parse().map_err(|error| format!("{error}"))?;
    NonZeroUsize::new(count).ok_or_else(|| "it must be at least 1".into())
}
