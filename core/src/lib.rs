//! What a weighted multi-tape automaton is: semirings, symbols, tuples, machines and their files.
//!
//! Depend on the `wmta` crate, which re-exports the stable part of this one.

mod build;
mod control;
mod diagnostics;
pub mod formats;
mod lists;
mod machine;
mod ngrams;
mod open;
pub mod semiring;
mod strings;
mod text;

pub use build::Builder;
pub use control::{Limits, MAX_TAPES, Monitor};
pub use diagnostics::{
    Cycle, Error, Note, NoteKind, Result, Setting, Truncation, Violation, Witness,
};
pub use machine::{ArcList, ArcRef, Automaton, Edge, GraphView, IndexUsage, StateId, Wmta};
pub use strings::{Alphabet, Label, Symbol, SymbolTable, Tuple};
pub use text::Tokens;

/// Shared with the other wmta crates, and free to change in any release.
#[doc(hidden)]
pub mod internal {
    pub use petgraph;

    pub use crate::build::{Assembler, SpareColumns, sort};
    pub use crate::control::{Budget, checkpoint, checkpoint_between, report_steps};
    pub use crate::diagnostics::{
        Advice, Move, TakenArc, Trace, TracedState, check_tape, check_weight, excerpt, labels_text,
        place, symbol_text, weight_of_cost,
    };
    pub use crate::formats::files;
    pub use crate::lists::{Cells, RowOrder, Sorted};
    pub use crate::machine::{
        AHEAD, Components, Graph, Incoming, LANES, Lanes, NARROW, Row, StateIndex, TapeIndex,
        prefetch, prefetch_each, reserve_ahead,
    };
    pub use crate::ngrams::{Ngram, Ngrams};
    pub use crate::open::{EqualityCases, Instances, KnownSymbols, Widening, agree, renumber};
    pub use crate::strings::{
        FAILURE, Flag, PrefixTree, Relabelling, SENTENCE_END, SENTENCE_START, UNKNOWN_WORDS,
        check_word, unknown::is_reserved, without_marks,
    };
    pub use crate::text::brackets::{Piece, for_each_piece};
    pub use crate::text::code_units::{CodeUnit, FIRST_GENERATED, byte_named, text_of};
    pub use crate::text::escape::unescape;
    pub use crate::text::{
        Printer, Tape, TextOptions, Tokenizer, UnknownSymbol, Vocabulary, is_word, normalized,
        normalized_characters,
    };
}
