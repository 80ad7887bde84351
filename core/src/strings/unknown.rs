//! How an unknown symbol is named in Rust, and shown to people.

use std::borrow::Cow;
use std::fmt;

/// foma's and HFST's name for one unknown symbol, on each tape of an arc that has this name.
pub const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// Their name for an unknown symbol that differs from every other on its arc.
pub const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

/// A symbol of a [`Tuple`](crate::Tuple).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol<'a> {
    /// The symbol of this name.
    Known(&'a str),
    /// Any symbol that the machine does not know. Within a tuple, equal numbers are one symbol and
    /// different numbers are different symbols. Without a number, it does not matter which it is.
    Unknown(Option<u16>),
}

impl<'a> Symbol<'a> {
    /// What a name stands for in an open machine.
    pub(crate) fn of_open_name(name: &'a str) -> Self {
        match number_of(name) {
            None if name != UNKNOWN => Self::Known(name),
            number => Self::Unknown(number),
        }
    }

    /// The name that [`of_open_name`](Self::of_open_name) turns into this symbol.
    #[doc(hidden)]
    pub fn name(self) -> Cow<'a, str> {
        match self {
            Self::Known(name) => name.into(),
            Self::Unknown(None) => UNKNOWN.into(),
            Self::Unknown(Some(1)) => IDENTITY.into(),
            Self::Unknown(Some(number)) => format!("@_IDENTITY_SYMBOL_{number}_@").into(),
        }
    }
}

/// Writes a name as it is, and an unknown symbol as its mark: `<?>`, or `<?1>` with a number.
impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Known(name) => f.write_str(name),
            Self::Unknown(None) => f.write_str("<?>"),
            Self::Unknown(Some(number)) => write!(f, "<?{number}>"),
        }
    }
}

/// The number of the unknown symbol that has this name.
pub(crate) fn number_of(name: &str) -> Option<u16> {
    let number = match name.strip_prefix("@_IDENTITY_SYMBOL_")? {
        "@" => return Some(1),
        rest => rest.strip_suffix("_@")?.parse().ok()?,
    };
    (Symbol::Unknown(Some(number)).name() == name).then_some(number)
}

/// Whether an open machine takes this name for an unknown symbol, and so cannot know it.
pub fn is_reserved(name: &str) -> bool {
    matches!(Symbol::of_open_name(name), Symbol::Unknown(_))
}

/// The digits of the mark that a text begins with, if it begins with one.
pub(crate) fn leading_mark(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("<?")?;
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    after.starts_with('>').then_some(digits)
}

/// Whether a part of a text could be taken for a mark.
pub(crate) fn has_mark(text: &str) -> bool {
    text.match_indices('<').any(|(at, _)| leading_mark(&text[at..]).is_some())
}
