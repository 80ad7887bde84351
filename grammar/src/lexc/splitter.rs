//! Splitting an entry into symbols, by longest match.

use rustc_hash::FxHashMap;
use wmta_core::Result;
use wmta_core::internal::{Flag, normalized_characters};

use crate::algebra::Symbols;
use crate::network::{EPSILON, Symbol};

/// A `0` without `%`. It is ε, unless it is part of a longer symbol.
const ZERO: char = '\u{10ffff}';

#[derive(Clone, Copy, Default)]
struct Node {
    symbol: Option<Symbol>,
    has_children: bool,
}

/// A prefix tree of the longer symbols, and of the characters met so far.
pub(super) struct Splitter {
    nodes: Vec<Node>,
    children: FxHashMap<(u32, char), u32>,
    characters: Vec<char>,
    /// The first tag in the last text that was split into characters, which its author seldom means.
    pub undeclared: Option<String>,
}

impl Splitter {
    pub fn new() -> Self {
        Self {
            nodes: vec![Node::default()],
            children: FxHashMap::default(),
            characters: Vec::new(),
            undeclared: None,
        }
    }

    /// Makes a word one symbol.
    pub fn declare(&mut self, word: &str, symbols: &mut Symbols) -> Result<()> {
        self.unescape(word, symbols)?;
        let name: String =
            self.characters.iter().map(|&it| if it == ZERO { '0' } else { it }).collect();
        self.insert(&name, symbols).map(drop)
    }

    fn insert(&mut self, name: &str, symbols: &mut Symbols) -> Result<Symbol> {
        let mut node = 0;
        for character in name.chars() {
            self.nodes[node as usize].has_children = true;
            node = *self.children.entry((node, character)).or_insert_with(|| {
                self.nodes.push(Node::default());
                self.nodes.len() as u32 - 1
            });
        }
        let symbol = if ["@0@", "@_EPSILON_SYMBOL_@"].contains(&name) {
            EPSILON
        } else {
            symbols.intern_or_fail(name)?
        };
        Ok(*self.nodes[node as usize].symbol.insert(symbol))
    }

    fn unescape(&mut self, text: &str, symbols: &mut Symbols) -> Result<()> {
        let normalized = symbols.normalized(text);
        if normalized != text {
            // A letter that Unicode writes as several code points stays one symbol.
            for letter in
                normalized_characters(text).iter().filter(|it| it.chars().nth(1).is_some())
            {
                self.insert(letter, symbols)?;
            }
        }
        let mut characters = normalized.chars();
        self.characters.clear();
        while let Some(character) = characters.next() {
            self.characters.push(match character {
                '%' => characters.next().unwrap_or('%'),
                '0' => ZERO,
                other => other,
            });
        }
        Ok(())
    }

    /// Writes the symbols of one side of an entry.
    pub fn split(
        &mut self,
        text: &str,
        symbols: &mut Symbols,
        string: &mut Vec<Symbol>,
    ) -> Result<()> {
        self.unescape(text, symbols)?;
        string.clear();
        let mut at = 0;
        while let Some(&first) = self.characters.get(at) {
            let (symbol, length) = match self.longest(&self.characters[at..]) {
                Some((_, 1)) | None if first == ZERO => (EPSILON, 1),
                Some(found) => found,
                None => (self.insert(first.encode_utf8(&mut [0; 4]), symbols)?, 1),
            };
            if length == 1 && matches!(first, '+' | '@' | '<' | '[') && self.undeclared.is_none() {
                self.undeclared = tag(&self.characters[at..]);
            }
            string.push(symbol);
            at += length;
        }
        Ok(())
    }

    pub fn is_undeclared_tag(&self, name: &str) -> bool {
        let characters = Vec::from_iter(name.chars());
        name.starts_with(['+', '@', '<', '['])
            && tag(&characters).is_some_and(|tag| tag == name)
            && self.longest(&characters).is_none_or(|(_, length)| length < characters.len())
    }

    #[inline]
    fn longest(&self, characters: &[char]) -> Option<(Symbol, usize)> {
        let (mut node, mut longest) = (0, None);
        for (&character, length) in characters.iter().zip(1..) {
            let Some(&child) =
                self.children.get(&(node, if character == ZERO { '0' } else { character }))
            else {
                break;
            };
            let Node { symbol, has_children } = self.nodes[child as usize];
            (node, longest) = (child, symbol.map(|symbol| (symbol, length)).or(longest));
            if !has_children {
                break;
            }
        }
        longest
    }
}

/// The `+Noun`, `<n>`, `[N]` or flag diacritic with which some characters begin.
fn tag(characters: &[char]) -> Option<String> {
    let text: String =
        characters.iter().take(40).map(|&it| if it == ZERO { '0' } else { it }).collect();
    let (first, rest) = text.split_at(1);
    let name =
        &rest[..rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len())];
    let length = match first {
        "+" => name
            .starts_with(|it: char| it.is_uppercase() || it.is_ascii_digit())
            .then_some(1 + name.len()),
        "@" => rest.find('@').map(|end| end + 2).filter(|&end| Flag::parse(&text[..end]).is_some()),
        _ => (!name.is_empty() && rest[name.len()..].starts_with(['>', ']']))
            .then_some(2 + name.len()),
    };
    Some(text[..length?].into())
}
