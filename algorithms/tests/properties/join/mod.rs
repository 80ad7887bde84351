//! The join against its definition, for random patterns of one to five operands.

mod lists;
mod relations;
mod searches;
mod work;
