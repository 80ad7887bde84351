#![doc = include_str!("../docs/library.md")]

pub use wmta_algorithms::{
    Equivalence, Tolerance, auto_intersect, complement, compose, construction, cross, decide,
    difference, edit_distance, equivalent, equivalent_within, failure, flags, graph, intersect,
    join, kernel, learn, map, matrix, ngram, optimize, project, random, rational, replace, rewrite,
    scores, search, sequential, transduce, two_level,
};
pub use wmta_core::{
    Alphabet, ArcList, ArcRef, Automaton, Builder, Cycle, Error, IndexUsage, Label, Limits,
    MAX_TAPES, Monitor, Note, NoteKind, Result, Setting, StateId, Symbol, SymbolTable, Tokens,
    Truncation, Tuple, Violation, Witness, Wmta, semiring,
};

#[doc(inline)]
pub use wmta_algorithms::{
    auto_intersect::auto_intersect, compose::compose, intersect::intersect, join::join,
    optimize::optimize,
};

pub use wmta_grammar::expression;

/// Scripts of foma and xfst, lexc lexicons, and two-level rules.
pub mod grammar {
    pub use wmta_grammar::{Derivations, Dialect, Grammar, Options, twolc};
}

/// Machines in files.
pub mod formats {
    pub use wmta_core::formats::{
        AnyWmta, FileWeight, Format, Labels, Loaded, ReadOptions, SemiringName, TableOptions,
        expand_unknown_symbols, read, read_as, read_symbols, read_table, write, write_parts,
    };
}

#[cfg(feature = "runtime")]
pub use wmta_runtime::{Context, Machine, Operation};

/// What goes with [`Machine`] and [`Operation`]: options, answers, look-up and matrices.
#[cfg(feature = "runtime")]
pub mod runtime {
    pub use wmta_runtime::*;
}

/// Machines and inputs to work on: corpora, lattices, and the papers' workloads.
#[cfg(feature = "datasets")]
pub mod datasets {
    pub use wmta_datasets::{Corpus, Sample, report, table_1, two_level};
}

/// Drawings of machines; and the record of a run, with the report drawn from it.
#[cfg(feature = "reports")]
pub mod reports {
    pub use wmta_reports::record::{Failure, FailureKind, Finding, Measurement};
    pub use wmta_reports::{Drawing, Folder, Record};
}

/// Experiment files, and the runner that measures them.
#[cfg(feature = "experiments")]
pub mod experiments {
    pub use wmta_experiments::{Experiment, Progress, Runner};
}

// The command line uses this crate as any other program would.
#[cfg(feature = "commands")]
extern crate self as wmta;
#[cfg(feature = "commands")]
#[doc(hidden)]
#[allow(rustdoc::all, reason = "its comments are the text of --help")]
pub mod cli;

#[cfg(feature = "testing")]
#[doc(inline)]
pub use wmta_testing as testing;

/// Makes a doctest of each snippet in the README and the lessons.
#[cfg(doctest)]
mod pages {
    macro_rules! pages {
        ($($name:ident = $path:literal,)*) => {$(
            #[doc = include_str!($path)]
            struct $name;
        )*};
    }

    pages! {
        Readme = "../README.md",
        Lesson1 = "../docs/lessons/1-semirings.md",
        Lesson2 = "../docs/lessons/2-tuples.md",
        Lesson3 = "../docs/lessons/3-cross-products.md",
        Lesson4 = "../docs/lessons/4-filters.md",
        Lesson5 = "../docs/lessons/5-n-way-composition.md",
        Lesson6 = "../docs/lessons/6-auto-intersection.md",
        Lesson7 = "../docs/lessons/7-undecidability.md",
        Lesson8 = "../docs/lessons/8-intersection.md",
        Lesson9 = "../docs/lessons/9-cascades.md",
        Lesson10 = "../docs/lessons/10-joins.md",
        Lesson11 = "../docs/lessons/11-morphology.md",
        Lesson13 = "../docs/lessons/13-sequential.md",
        Lesson14 = "../docs/lessons/14-two-level.md",
    }
}
