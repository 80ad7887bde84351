#![doc = include_str!("../docs/library.md")]

pub use wmta_algorithms::{
    Equivalence, auto_intersect, compose, cross, difference, equivalent, intersect, optimize,
    project, rational, search, transduce,
};
pub use wmta_core::{
    Alphabet, ArcList, ArcRef, Automaton, Builder, Cycle, Error, IndexUsage, Label, Limits,
    MAX_TAPES, Result, StateId, SymbolTable, Truncation, Tuple, Wmta, semiring,
};

#[doc(inline)]
pub use wmta_algorithms::{
    auto_intersect::auto_intersect, compose::compose, intersect::intersect, optimize::optimize,
};

/// Machines in files.
pub mod formats {
    pub use wmta_core::formats::{AnyWmta, Loaded, SemiringName, read, write_text};
}

/// Machines and inputs to work on: corpora, lattices, and the papers' workloads.
#[cfg(feature = "datasets")]
pub mod datasets {
    pub use wmta_datasets::{Corpus, Sample, report, table_1};
}

/// The record of a run, and the report drawn from it.
#[cfg(feature = "reports")]
pub mod reports {
    pub use wmta_reports::record::{Finding, Measurement};
    pub use wmta_reports::{Folder, Record};
}

/// Experiment files, and the runner that measures them.
#[cfg(feature = "experiments")]
pub mod experiments {
    pub use wmta_experiments::{Experiment, Progress, Runner};
}
