//! AT&T text as OpenFst, foma, HFST, lttoolbox or a person wrote it. See `docs/formats.md`.
//!
//! The format does not say what its columns, its ε or its labels are, so the whole text is looked
//! over first.

mod columns;
mod dialect;
mod lookalikes;
mod read;
mod survey;
mod text;
mod write;

pub(super) use read::read;
pub(super) use text::Text;
pub(super) use write::write;

/// What other tools call ε. `ε` itself is ε only in a file that has none of these.
pub(super) const EPSILON_NAMES: [&str; 4] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];

/// How HFST spells the characters that would part fields.
const SPELLINGS: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];

fn is_whole_number(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}
