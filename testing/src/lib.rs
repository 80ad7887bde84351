//! Property-based tests of algorithms and semirings. wmta's own tests are written with this kit.
//!
//! A property takes random *sketches*, makes machines of them in the semiring that it wants, and asserts
//! that its algorithm agrees with the definition. If it fails, the sketches shrink, and the machines that
//! are left are printed as wmta text.
//!
//! ```
//! use wmta_algorithms::compose::compose;
//! use wmta_core::semiring::Natural;
//! use wmta_testing::{Sketch, check, relation};
//!
//! check(100, |(a, b): (Sketch, Sketch)| {
//!     let (a, b) = (a.acyclic::<Natural>(2), b.acyclic(2));
//!     assert_eq!(relation(&compose(&[&a, &b]).unwrap()), relation(&a).compose(&relation(&b)));
//! });
//! ```
//!
//! The natural semiring shows a path that is counted twice, which the tropical one hides. Unlike the rest of
//! wmta, this kit reports by panicking, as tests do.

mod generate;
mod harness;
mod laws;
mod oracle;

pub use generate::{JoinSketch, OpenSketch, PatternSketch, Sketch, TupleSketch, below};
pub use harness::{Check, Counterexample, check, check_nontrivial};
pub use laws::{assert_commutative, assert_semiring_laws, assert_text_round_trip};
pub use oracle::{
    Relation, Strings, assert_same_relation, assert_same_relation_up_to, closed, instances,
    relation, relation_of_short_paths, relation_up_to,
};
pub use quickcheck;
pub use wmta_algorithms::random::RandomWeight;
