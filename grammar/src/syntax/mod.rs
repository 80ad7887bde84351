//! The Xerox notation as text: where it stands, its tokens, and its expressions.

mod doubts;
mod lexer;
mod parser;
mod rules;
mod source;
mod tree;

pub(crate) use lexer::{is_blank, note_on_space, skip_blanks_and_comments};
pub(crate) use parser::Parser;
pub(crate) use source::{Sources, Span};
pub(crate) use tree::{
    Arrow, Binary, Context, Expression, FileKind, Form, Mapping, Replacement, RuleGroup,
    TapeFunction, Unary, WordList,
};
