//! The traits that each type has. The compiler checks these, and nothing is instantiated.

#![allow(dead_code)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Add;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::str::FromStr;

use wmta::auto_intersect::{Bounds, DelayLimits, PaperOutcome, Verdict};
use wmta::compose::{Cache, Composer, Composition, Filter, Matcher, StateTable, Strategy, Work};
use wmta::datasets::{Corpus, Sample};
use wmta::edit_distance::{Costs, Edit, EditDistance};
use wmta::experiments::{Experiment, Progress, Runner};
use wmta::formats::{
    AnyWmta, FileWeight, Format, Labels, Loaded, ReadOptions, SemiringName, TableOptions,
};
use wmta::kernel::Kernel;
use wmta::matrix::Matrix;
use wmta::optimize::{Branch, Codebook, Encode, Optimized};
use wmta::reports::{Drawing, Finding, Folder, Measurement, Record};
use wmta::semiring::{
    Boolean, Commutative, Float, Log, Natural, One, ParseWeightError, Real, Semiring, Tropical,
    Zero,
};
use wmta::transduce::Transducer;
use wmta::{
    Alphabet, ArcList, ArcRef, Automaton, Builder, Cycle, Equivalence, Error, IndexUsage, Label,
    Limits, StateId, SymbolTable, Truncation, Tuple, Wmta,
};

/// Compiles only if each type in the brackets has the bounds.
macro_rules! have {
    ([$($type:ty),+]: $($bounds:tt)+) => {{
        fn has<T: ?Sized + $($bounds)+>() {}
        $(has::<$type>();)+
    }};
}

/// What nearly every type has: it crosses threads and `catch_unwind`.
trait Portable: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Portable for T {}

fn plain_types<F: Float>() {
    have!([Label, StateId]: Portable + Copy + Ord + Hash);
    have!([Boolean, Natural]: Portable + Copy + Eq + Hash + FileWeight);
    have!([Real, Tropical, Log, Real<f32>, Tropical<f32>, Log<f32>]: Portable + FileWeight);
    have!([Real<F>, Tropical<F>, Log<F>]: FileWeight);
    have!([F]: Copy + Send + Sync + 'static);
    have!([Limits, Bounds, DelayLimits, IndexUsage, Work]: Portable + Copy + Eq + Default);
    have!([Strategy, Filter, Matcher, StateTable, Cache]: Portable + Copy + Eq + Default);
    have!([Format, SemiringName]: Portable + Copy + Eq + Default);
    have!([Labels, Encode, Branch]: Portable + Copy + Eq);
    have!([Progress<'_>]: Portable + Copy);
    have!([Alphabet, SymbolTable]: Portable + Clone + Eq + Default);
    have!([Cycle, Truncation, Matrix, ParseWeightError]: Portable + Clone + Eq);
    have!([Costs, Edit, Record, Measurement, Finding]: Portable + Clone + PartialEq);
    have!([Composer, ReadOptions, TableOptions, EditDistance, Runner]: Portable + Clone + Default);
    have!([Kernel, Corpus, Sample, Drawing, Experiment]: Portable + Clone);
    have!([Folder]: Portable);
    have!([Error, AnyWmta, Loaded]: Debug + Send + Sync + Unpin + 'static);

    have!([Label, Costs]: Default);
    have!([StateId, Cycle, Truncation, SemiringName, Branch]: Display);
    have!([SemiringName, Experiment]: FromStr<Err = Error>);
    have!([Error, ParseWeightError]: std::error::Error);
    have!([Work]: Add<Work, Output = Work>);
    have!([Error]: From<std::io::Error>);
    have!([Alphabet]: From<SymbolTable>);
    have!([AnyWmta]: From<Wmta<Boolean>> + From<Wmta<Natural>> + From<Wmta<Real>>);
    have!([AnyWmta]: From<Wmta<Tropical>> + From<Wmta<Log>>);
}

fn types_of_any_semiring<W: Semiring, C: Commutative>() {
    have!([W, C]: Zero + One + Copy + PartialEq + Debug + Send + Sync + 'static);
    have!([Wmta<W>, Verdict<W>, PaperOutcome<W>, Codebook<W>]: Clone + Debug + Send + Sync + 'static);
    have!([Tuple<W>, ArcList<W>, Equivalence<W>]: Clone + PartialEq + Debug + Send + Sync + 'static);
    have!([Builder<W>, Loaded<Wmta<W>>, Optimized<C>]: Debug + Send + Sync + 'static);
    have!([Transducer<C>]: Clone + Debug + Send + Sync + 'static);
    have!([ArcRef<'_, W>]: Copy + Debug + Send + Sync);
    have!([Wmta<W>, Composition<'_, C>]: Automaton + Debug);
}

fn types_of_a_portable_semiring<W: Commutative + Portable + Display>() {
    have!([Wmta<W>, Verdict<W>, PaperOutcome<W>, Codebook<W>, Transducer<W>]: Portable);
    have!([Tuple<W>, ArcList<W>, ArcRef<'_, W>, Equivalence<W>, Loaded<Wmta<W>>]: Portable);
    have!([Builder<W>, Optimized<W>, Composition<'_, W>]: Unpin);
    have!([Wmta<W>, Tuple<W>]: Display);
}

fn pointers_to_automata<'a, A: Automaton + ?Sized + 'a>() {
    have!([&'a A, Box<A>, Rc<A>, dyn Automaton<Weight = A::Weight>]: Automaton);
}

/// These types can be named, and so held in a user's own, without a bound on the weight.
struct Unbounded<'a, W>(
    Wmta<W>,
    Tuple<W>,
    Builder<W>,
    ArcList<W>,
    ArcRef<'a, W>,
    Verdict<W>,
    Equivalence<W>,
    Codebook<W>,
    Loaded<W>,
    Composition<'a, W>,
);
