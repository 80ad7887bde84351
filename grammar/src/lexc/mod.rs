//! lexc: lexicons whose entries each go on in another lexicon.

mod entries;
mod reader;
mod splitter;
mod words;

use std::path::Path;

use wmta_core::Result;

pub(crate) use entries::Entries;

use crate::algebra::Machine;
use crate::session::Session;
use crate::syntax::Span;
use words::{Kind, Words};

/// Whether a file is a lexicon, by its name or by how it begins.
pub(crate) fn is_lexicon(path: &Path, text: &str) -> bool {
    let first = Words::new(text).next().filter(|word| word.kind == Kind::Plain);
    let has_heading = first.is_some_and(|word| match &text[word.range] {
        "Multichar_Symbols" | "MULTICHAR_SYMBOLS" | "Definitions" | "DEFINITIONS" => {
            text.contains("LEXICON")
        }
        first => first == "LEXICON",
    });
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lexc"))
        || has_heading && text.contains(';')
}

/// The machine of a whole text.
pub(crate) fn compile(session: &mut Session, whole: Span) -> Result<Machine> {
    let text = session.sources.text(whole);
    reader::Reader::new(session, whole, &text).read()
}
