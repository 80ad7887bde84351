//! What a script can print or write.

use crate::network::Side;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    Pairs,
    Words(Side),
    Shortest,
    Size,
    Symbols,
    Definitions,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Output {
    Stack,
    Definitions,
    Att,
    Prolog,
    Listing(Listing),
}
