//! The names of flag diacritics.

/// What a name such as `@P.CASE.NOM@` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag<'a> {
    /// One of `PNCRDUE`.
    pub operator: u8,
    /// What it sets or tests.
    pub feature: &'a str,
    /// The value, or for `E` the other feature.
    pub value: Option<&'a str>,
}

impl<'a> Flag<'a> {
    /// `None` for any other name, such as `@P.CASE@`, which lacks its value.
    #[inline]
    pub fn parse(name: &'a str) -> Option<Self> {
        let &[b'@', operator @ (b'P' | b'N' | b'C' | b'R' | b'D' | b'U' | b'E'), b'.', _, .., b'@'] =
            name.as_bytes()
        else {
            return None;
        };
        let inside = &name[3..name.len() - 1];
        let (feature, value) = inside
            .split_once('.')
            .map_or((inside, None), |(feature, value)| (feature, Some(value)));
        (value.is_some() || b"CRD".contains(&operator)).then_some(Self { operator, feature, value })
    }
}
