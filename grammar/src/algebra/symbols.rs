//! The names of a grammar's symbols.

use std::borrow::Cow;

use wmta_core::internal::{Flag, Tokenizer, is_reserved, normalized};
use wmta_core::{Error, Label, Result, SymbolTable, Tokens};

use crate::network::{BOUNDARY, RESERVED, Symbol, UNKNOWN};

pub(crate) struct Symbols {
    table: SymbolTable,
    /// The flag diacritics among them, in order.
    flags: Vec<Symbol>,
    /// Whether the accents of new names are composed.
    pub normalize: bool,
    /// Whether a text that is looked up finds a symbol whose accents have another form.
    matches_accents: bool,
}

impl Symbols {
    pub fn new(normalize: bool, matches_accents: bool) -> Self {
        Self { table: SymbolTable::new(), flags: Vec::new(), normalize, matches_accents }
    }

    /// A name as it was written, with its accents composed if they are to be.
    pub fn normalized<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.normalize { normalized(name) } else { name.into() }
    }

    /// `None` if a network cannot have it: there are too many, or it is foma's name for unknown ones.
    pub fn intern(&mut self, name: &str) -> Option<Symbol> {
        if let Some(label) = self.table.label(name) {
            return Some(label.id() as Symbol);
        } else if self.table.len() + 1 == usize::from(RESERVED) || is_reserved(name) {
            return None;
        }
        let symbol = self.table.intern(name).id() as Symbol;
        self.flags.extend(Flag::parse(name).map(|_| symbol));
        Some(symbol)
    }

    pub fn intern_or_fail(&mut self, name: &str) -> Result<Symbol> {
        self.intern(name).ok_or_else(|| match is_reserved(name) {
            true => {
                Error::Invalid(format!("`{name}` is foma's name for an unknown symbol; write `?`"))
            }
            false => Error::Invalid(format!(
                "rules and lexicons can have at most {} symbols together",
                RESERVED - 1
            )),
        })
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            UNKNOWN.. => "?",
            BOUNDARY => ".#.",
            _ => self.table.name(Label::new(symbol.into())).unwrap_or_default(),
        }
    }

    pub fn flags(&self) -> &[Symbol] {
        &self.flags
    }

    pub fn is_flag(&self, symbol: Symbol) -> bool {
        self.flags.binary_search(&symbol).is_ok()
    }

    /// A text as a tape cuts it that knows these symbols, and takes any other.
    pub fn split(&mut self, text: &str, tokens: Tokens, known: &[Symbol]) -> Result<Vec<Symbol>> {
        let mut tokenizer = Tokenizer::of_symbols(known.iter().map(|&symbol| self.name(symbol)));
        (tokenizer.options.tokens, tokenizer.options.normalizes) =
            (Some(tokens), self.matches_accents);
        let names = tokenizer.symbols(text).unwrap_or_else(|unknown| vec![unknown.0]);
        names.iter().map(|name| self.intern_or_fail(name)).collect()
    }
}
