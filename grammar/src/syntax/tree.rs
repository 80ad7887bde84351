//! Expressions, parsed. A run of operators is a list, so only brackets make the tree deep.

use super::Span;
use crate::network::Side;
use crate::rules::Length;

#[derive(Debug)]
pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Form {
    /// A defined name, or else a symbol.
    Word(String),
    /// One that can be nothing else. The empty one is ε.
    Symbol(String),
    /// A symbol for each character.
    Characters(String),
    Any,
    Boundary,
    /// The empty language.
    Nothing,
    File(FileKind, String),
    /// The operators apply in this order.
    Unary(Box<Expression>, Vec<(Unary, Span)>),
    /// Operators of one precedence, which group to the left.
    Binary(Box<Expression>, Vec<(Binary, Span, Expression)>),
    Call(String, Vec<Expression>),
    /// With tapes that count from 1.
    OnTapes(TapeFunction, Vec<Expression>, Vec<(usize, Span)>),
    /// `` `[A, old, new] ``
    Substitution(Box<Expression>, [String; 2]),
    Rules(Vec<RuleGroup>),
    Restriction(Box<Expression>, Vec<Context>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Machine,
    /// AT&T text as foma and HFST read it.
    Att,
    Prolog,
    Words(WordList),
    Expression,
}

/// A word on each line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WordList {
    /// Whether spaces part its symbols. In foma, a second line before an empty one is then its output.
    pub is_spaced: bool,
    /// Whether a command reads it, and not an expression. In HFST, a colon then parts two sides.
    pub is_command: bool,
}

impl FileKind {
    pub const fn text(is_command: bool) -> Self {
        Self::Words(WordList { is_spaced: false, is_command })
    }

    pub const fn spaced_text(is_command: bool) -> Self {
        Self::Words(WordList { is_spaced: true, is_command })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Optional,
    /// At least and at most so many times.
    Repeat(usize, Option<usize>),
    Weigh(String),
    Complement,
    OtherSymbol,
    Containing,
    ContainingOne,
    ContainingAtMostOne,
    Side(Side),
    Invert,
    Reverse,
    EliminateFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Cross,
    Ignore,
    IgnoreInside,
    Concat,
    Precede,
    Follow,
    Union,
    Intersect,
    Subtract,
    Imply,
    /// Each implies the other.
    Agree,
    PriorityUnion(Side),
    Shuffle,
    Compose,
    ComposeLeniently,
    Merge {
        is_filler_first: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TapeFunction {
    Keep,
    Drop,
    Same,
    Join,
}

/// What stands left and right of `_`.
pub(crate) type Context = [Option<Expression>; 2];

/// Mappings with the contexts that they share.
#[derive(Debug)]
pub(crate) struct RuleGroup {
    pub mappings: Vec<Mapping>,
    pub contexts: Vec<Context>,
    pub sides: [Side; 2],
}

#[derive(Debug)]
pub(crate) struct Mapping {
    pub upper: Expression,
    pub arrow: Arrow,
    pub arrow_span: Span,
    pub lower: Replacement,
    /// Whether what is matched stands in `[. .]`.
    pub is_dotted: bool,
}

#[derive(Debug)]
pub(crate) enum Replacement {
    /// Nothing follows the arrow, so what precedes it is a transducer.
    Implied,
    By(Expression),
    /// What stands on either side of `...`.
    Markup([Option<Expression>; 2]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrow {
    /// Where it looks for matches.
    pub sides: &'static [Side],
    pub is_optional: bool,
    pub length: Option<Length>,
    pub is_leftward: bool,
}
