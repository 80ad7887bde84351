//! The join against its definition, for random patterns of one to five operands.

mod hidden;
mod lists;
mod relations;
pub mod searches;
mod work;
