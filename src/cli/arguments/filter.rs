//! The ε-filters by name.

use wmta::compose;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Filter {
    /// One block of operands moves at a time
    Sequence,
    /// The paper's M for two operands, W for three, and Wn
    Symmetric,
    /// The paper's M1 and M2
    TwoWay,
    /// Their mirror images
    TwoWayMirrored,
    /// No filter, to show what goes wrong: weights that add come out too large
    None,
}

impl From<Filter> for compose::Filter {
    fn from(filter: Filter) -> Self {
        match filter {
            Filter::Sequence => Self::Sequence,
            Filter::Symmetric => Self::Symmetric,
            Filter::TwoWay => Self::TwoWay,
            Filter::TwoWayMirrored => Self::TwoWayMirrored,
            Filter::None => Self::Unfiltered,
        }
    }
}
