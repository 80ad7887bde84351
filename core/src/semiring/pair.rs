//! What the semirings of two weights share: their names, and their text `(a,b)`.

use std::str::FromStr;

/// A name such as `product(log,real)`, put together while compiling.
pub(super) struct Name {
    bytes: [u8; 256],
    length: usize,
}

impl Name {
    pub const fn of(mut parts: &[&str]) -> Self {
        let mut name = Self { bytes: [0; 256], length: 0 };
        while let [part, rest @ ..] = parts {
            let free = name.bytes.split_at_mut(name.length).1;
            free.split_at_mut(part.len()).0.copy_from_slice(part.as_bytes());
            name.length += part.len();
            parts = rest;
        }
        name
    }

    pub const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(name) => name,
            Err(_) => "",
        }
    }
}

pub(super) const SYNTAX: &str = "both weights in brackets, as in (0.5,2)";

/// Either weight may have commas of its own.
pub(super) fn parse<A: FromStr, B: FromStr>(text: &str) -> Option<(A, B)> {
    let inner = text.strip_prefix('(')?.strip_suffix(')')?;
    inner
        .match_indices(',')
        .find_map(|(at, _)| Some((inner[..at].parse().ok()?, inner[at + 1..].parse().ok()?)))
}

/// Defines the text form of a struct of two weights.
macro_rules! pair_text {
    ($name:ident<$($part:ident: $bound:ident),*>) => {
        impl<$($part: std::fmt::Display),*> std::fmt::Display for $name<$($part),*> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "({},{})", self.0, self.1)
            }
        }

        impl<$($part: $bound + std::str::FromStr),*> std::str::FromStr for $name<$($part),*> {
            type Err = super::ParseWeightError;
            fn from_str(text: &str) -> Result<Self, Self::Err> {
                super::pair::parse(text)
                    .map(|(first, second)| Self::new(first, second))
                    .ok_or_else(|| super::ParseWeightError::new::<Self>(text, super::pair::SYNTAX))
            }
        }
    };
}
pub(super) use pair_text;
