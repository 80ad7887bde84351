//! A twolc file, parsed.

use crate::syntax::Span;

#[derive(Default)]
pub(super) struct File {
    pub tapes: Vec<Word>,
    /// Pairs or columns, with the variables that they share.
    pub alphabet: Vec<(Vec<Expression>, Vec<Variables>)>,
    pub diacritics: Vec<Word>,
    pub sets: Vec<(Word, Vec<Word>)>,
    pub definitions: Vec<(Word, Expression)>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub atom: Atom,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// A symbol, or the name of a set, a definition, a variable or a tape.
    Name(String),
    Zero,
    /// `.#.`
    Edge,
    /// `#` without an escape, which in a context is the edge or the symbol.
    Hash,
}

pub(super) struct Expression {
    pub form: Form,
    pub span: Span,
}

pub(super) enum Form {
    Word(Word),
    /// A side that is `?` or left out is `None`.
    Pair([Option<Word>; 2]),
    /// `<tape=symbol …>`
    Column(Vec<(Word, Option<Word>)>),
    /// `tape[…]`
    Tier(Word, Box<Expression>),
    Any,
    Sequence(Vec<Expression>),
    Unary(Unary, Box<Expression>),
    /// Operators of one precedence, which group to the left.
    Binary(Box<Expression>, Vec<(Binary, Expression)>),
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    /// At least and at most so many times.
    Repeat(usize, Option<usize>),
    Complement,
    OtherPair,
    Containing,
    ContainingOne,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Union,
    Intersect,
    Subtract,
    Ignore,
}

pub(super) struct Rule {
    pub name: String,
    pub span: Span,
    pub centre: Expression,
    /// Without one, the centre is what the whole word must be.
    pub arrow: Option<Arrow>,
    pub contexts: Vec<[Expression; 2]>,
    pub exceptions: Vec<[Expression; 2]>,
    pub variables: Vec<Variables>,
}

#[derive(Clone, Copy)]
pub(super) struct Arrow {
    /// `=>`
    pub restricts: bool,
    /// `<=`
    pub coerces: bool,
    /// `/<=`
    pub prohibits: bool,
    /// Whether it is a double one, after an expression in `<[ ]>`.
    pub is_double: bool,
}

/// One block of a `where` clause: each variable with its values.
pub(super) struct Variables {
    pub lists: Vec<(Word, Vec<Word>)>,
    pub choice: Choice,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Freely,
    /// All take the same place of their lists.
    Matched,
    /// No two do.
    Mixed,
}

impl Expression {
    /// Visits it and all that it holds.
    pub fn visit<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        match &self.form {
            Form::Tier(_, inner) | Form::Unary(_, inner) => inner.visit(visit),
            Form::Sequence(parts) => parts.iter().for_each(|part| part.visit(visit)),
            Form::Binary(first, rest) => {
                first.visit(visit);
                rest.iter().for_each(|(_, part)| part.visit(visit));
            }
            Form::Word(_) | Form::Pair(_) | Form::Column(_) | Form::Any => {}
        }
    }
}

impl Rule {
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let contexts = self.contexts.iter().chain(&self.exceptions).flatten();
        [&self.centre].into_iter().chain(contexts)
    }
}
