//! Relations by definition: enumerate the paths, and add the weights. Nothing here calls an algorithm.

mod open;
mod paths;
mod relation;
mod same;

pub use open::{closed, instances};
pub use paths::{relation, relation_of_short_paths, relation_up_to};
pub use relation::{Relation, Strings};
pub use same::{assert_same_relation, assert_same_relation_up_to};
