//! Names for ids that are the UTF-8 bytes or the code points of a text, as Pynini's are.

use crate::{Alphabet, Label, Result, SymbolTable, Tokens};

/// Where the ids of names in square brackets begin, as in Pynini.
pub const FIRST_GENERATED: u32 = 0xf0000;

/// What an id is of a text. A table of such ids has this as its title.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeUnit {
    /// A byte of its UTF-8.
    Byte,
    /// A code point.
    CodePoint,
}

impl CodeUnit {
    /// What the ids of a table are, if it was made by [`table`](Self::table).
    pub fn of(table: &SymbolTable) -> Option<Self> {
        [Self::Byte, Self::CodePoint].into_iter().find(|unit| table.origin().title == unit.title())
    }

    /// A table with names for these labels. All tables of bytes begin alike, and so join at no cost.
    pub(crate) fn table(self, labels: &[Label]) -> SymbolTable {
        let mut table = SymbolTable::new();
        table.origin_mut().title = self.title().into();
        let bytes = (1..=u32::from(u8::MAX)).map(Label::new).filter(|_| self == Self::Byte);
        // Different ids have different names.
        bytes
            .chain(labels.iter().copied())
            .for_each(|label| _ = table.insert(&self.name(label), label));
        table
    }

    /// Whether the ids tell all that a table does, so that a file of OpenFst's can do without it.
    pub(crate) fn makes_needless(table: &SymbolTable) -> bool {
        Self::of(table)
            .is_some_and(|unit| table.iter().all(|(label, name)| unit.name(label) == name))
    }

    /// The id that has this name, if one has.
    pub(crate) fn label(self, name: &str) -> Option<Label> {
        let bracketed = || name.strip_prefix('[')?.strip_suffix(']')?.parse().ok();
        let id = byte_named(name)
            .map(u32::from)
            .or_else(bracketed)
            .or(name.chars().next().map(u32::from));
        id.map(Label::new).filter(|&label| self.name(label) == name)
    }

    pub(crate) fn tokens(self) -> Tokens {
        if self == Self::Byte { Tokens::Bytes } else { Tokens::Chars }
    }

    pub(super) fn plural(self) -> &'static str {
        if self == Self::Byte { "bytes" } else { "characters" }
    }

    /// Whether a name is that of a byte, or one such as `[PL]`, for which Pynini generates a symbol.
    pub fn is_kept_whole(name: &str) -> bool {
        let inside = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        inside.is_some_and(|it| it.len() > 1 && !it.contains(['[', ']', ' ']))
            || byte_named(name).is_some()
    }

    /// The label of a name, which in a table of these units is its code if it has one.
    pub(super) fn intern(self, name: &str, alphabet: &mut Alphabet) -> Result<Label> {
        match (alphabet.label(name), alphabet.table_mut()) {
            (None, Some(table)) if Self::of(table) == Some(self) => {
                let mut ids =
                    self.label(name).into_iter().chain((FIRST_GENERATED..).map(Label::new));
                let label = ids.find(|&id| !table.contains(id)).unwrap_or_default();
                table.insert(name, label).map(|()| label)
            }
            _ => alphabet.intern(name),
        }
    }

    /// A character; `<0xC3>` for a byte that is part of one; or as Pynini writes any other id.
    pub(super) fn name(self, label: Label) -> String {
        match (self, char::from_u32(label.id())) {
            (Self::Byte, Some(byte @ '\u{80}'..='\u{ff}')) => byte_name(byte as u8).into(),
            (Self::Byte, Some(ascii @ ..'\u{80}')) => ascii.into(),
            (Self::CodePoint, Some(character)) => character.into(),
            _ => format!("[{}]", label.id()),
        }
    }

    fn title(self) -> &'static str {
        match self {
            Self::Byte => "wmta: bytes of UTF-8",
            Self::CodePoint => "wmta: code points",
        }
    }
}

/// `<0xC3>` for that byte.
pub(super) fn byte_name(byte: u8) -> &'static str {
    static NAMES: [[u8; 6]; 256] = {
        const DIGITS: &[u8] = b"0123456789ABCDEF";
        let (mut names, mut byte) = ([*b"<0x00>"; 256], 0);
        while byte < 256 {
            (names[byte][3], names[byte][4]) = (DIGITS[byte / 16], DIGITS[byte % 16]);
            byte += 1;
        }
        names
    };
    str::from_utf8(&NAMES[usize::from(byte)]).unwrap_or_default()
}

/// The byte beyond ASCII that a name stands for, if it does.
pub fn byte_named(name: &str) -> Option<u8> {
    let digits = name.strip_prefix("<0x")?.strip_suffix('>')?;
    u8::from_str_radix(digits, 16).ok().filter(|&byte| !byte.is_ascii() && byte_name(byte) == name)
}

/// The text of a string of symbols. A byte that is part of no character keeps its name.
pub fn text_of(names: impl Iterator<Item: AsRef<str>>) -> String {
    let mut bytes = Vec::new();
    for name in names {
        let name = name.as_ref();
        match byte_named(name) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend_from_slice(name.as_bytes()),
        }
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(byte_name));
    }
    text
}
