//! Warnings on tokens that mean what they do in foma or HFST, and perhaps not what their author meant.

use wmta_core::NoteKind;
use wmta_core::internal::excerpt;

use super::lexer::{Kind, note_on_space};
use super::{Expression, Form, Parser};
use crate::Dialect;

impl Parser<'_> {
    pub(super) fn note_doubtful_atom(&mut self) {
        let (text, dialect) = (self.spelt(), self.spelling.dialect);
        let (before, after) = (&self.text[..self.span.start], &self.text[self.span.end..]);
        let begins_line = before.trim_end_matches([' ', '\t']).ends_with('\n');
        let is_in_word =
            before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic);
        let fact = match text {
            _ if self.kind == Kind::Word
                && let Some(fact) = note_on_space(text) =>
            {
                return self.sources.warn(self.span, NoteKind::Ambiguous, fact);
            }
            "def" | "define" | "regex" if begins_line => {
                "is a symbol here, since the statement before it has no `;`"
            }
            "ε" | "Σ" if dialect == Dialect::Foma && is_in_word => {
                "is no letter even within a word, as in foma; `%` before it makes it one"
            }
            "←" => "is a symbol, as in foma and HFST; the arrow is `<-`",
            "\"@0@\"" if dialect != Dialect::Wmta => {
                "is a symbol of that name, as in foma and HFST; ε is 0"
            }
            _ if self.kind == Kind::Word && text.contains('?') => {
                "is one symbol, as in foma; a space would make `?` any symbol"
            }
            _ if text.starts_with('"')
                && dialect == Dialect::Wmta
                && [r"\t", r"\n", r"\r"].iter().any(|escape| text.contains(escape)) =>
            {
                r"has a backslash, as in foma, and no control character as in HFST; write that as in \u0009"
            }
            _ => return,
        };
        self.sources.warn(self.span, NoteKind::Ambiguous, format!("`{}` {fact}", excerpt(text)));
    }

    /// On a suffix that may have been meant as a part of a word.
    pub(super) fn note_doubtful_suffix(&mut self, operand: &Expression) {
        let (text, after) = (self.spelt(), &self.text[self.span.end..]);
        let is_on_symbol =
            matches!(&operand.form, Form::Word(word) if !(self.spelling.is_defined)(word));
        if ["₁", "₂", "⁻¹"].contains(&text) && is_on_symbol
            || text.starts_with('.') && after.starts_with(char::is_alphanumeric)
        {
            let fact = format!(
                "`{text}` is an operator, as in foma; in quotes it can be part of a symbol"
            );
            self.sources.warn(self.span, NoteKind::Ambiguous, fact);
        }
    }

    pub(super) fn note_doubtful_arrow(&mut self) {
        let arrow = self.spelt();
        if !arrow.is_ascii() {
            let fact = format!(
                "`{arrow}` is the arrow of a rule here, but in foma an implication, and in HFST a symbol"
            );
            self.sources.warn(self.span, NoteKind::Ambiguous, fact);
        }
    }
}
