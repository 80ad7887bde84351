//! Hashing weights that have no order. All that they offer besides `==` is their `Debug` text.

use std::fmt::{Debug, Write};
use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

/// How many of a fraction's 52 bits are rounded away, which leaves six digits.
const DROPPED_BITS: u32 = 32;

/// A hash that equal weights share, and one that as a rule those share too that differ by rounding. `text` is a buffer.
pub(super) fn fingerprints(weight: &dyn Debug, text: &mut String) -> [u64; 2] {
    text.clear();
    // Whatever was written before a failure serves as well.
    let _ = write!(text, "{weight:?}");
    let mut hasher = FxHasher::default();
    for word in text.split(|it: char| !it.is_alphanumeric() && !".-".contains(it)) {
        match word.parse::<f64>() {
            Ok(fraction) if word.contains(['.', 'e']) => {
                // Adding zero turns −0 into 0.
                let bits = (fraction + 0.0).to_bits().wrapping_add(1 << (DROPPED_BITS - 1));
                (bits >> DROPPED_BITS).hash(&mut hasher);
            }
            _ => word.hash(&mut hasher),
        }
    }
    [FxBuildHasher.hash_one(text), hasher.finish()]
}
