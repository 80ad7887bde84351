//! Which error tells of what, and the fields of each.

use std::io;

use wmta::formats::{self, Format, ReadOptions};
use wmta::optimize::{determinize, synchronize};
use wmta::semiring::{Real, Tropical};
use wmta::{
    Builder, Cycle, Error, Limits, Result, StateId, Truncation, auto_intersect, compose,
    expression, search,
};

use crate::relation::{DRIFTING, Machine, NOT_RATIONAL, machine, word};

#[test]
fn mismatched_operands_are_told_apart() {
    let (one, two) = (word("a"), machine(2, "0 1 a b;1"));
    assert!(matches!(two.project(&[2]), Err(Error::NoSuchTape { tape: 2usize, tapes: 2usize })));
    assert!(matches!(one.concat(&two), Err(Error::UnequalTapes { left: 1usize, right: 2usize })));
    assert!(matches!(Builder::<Tropical>::new(0).build(), Err(Error::TapeCount(0usize))));
    let ids: Machine = "# wmta tapes=1 labels=ids\n0 1 1\n1".parse().unwrap();
    assert!(matches!(compose(&[&one, &ids]), Err(Error::NamesAndIds)));
    let typed = formats::AnyWmta::from(one).into_typed::<Real>();
    assert!(matches!(typed, Err(Error::UnequalSemirings { expected: "real", found: "tropical" })));
    let invalid = wmta::edit_distance::Costs::new().with_insertions(-1.0);
    assert!(matches!(invalid, Err(Error::Invalid(reason)) if !reason.is_empty()));
}

#[test]
fn a_limit_or_a_range_that_is_passed_is_named() {
    let (long, limits) = (word("abc"), Limits::default());
    assert!(matches!(limits.max_states(2).check(&long), Err(Error::TooManyStates(2usize))));
    assert!(matches!(limits.max_arcs(1).check(&long), Err(Error::TooManyArcs(1usize))));
    let heavy = machine(1, "0 1 a -1e308;1 2 b -1e308;2");
    assert!(matches!(search::total(&heavy), Err(Error::Overflow { semiring: "tropical" })));
    let drifted = determinize(&machine(1, DRIFTING), limits.max_states(200));
    assert!(matches!(drifted, Err(Error::Drifts(reason)) if !reason.is_empty()));
}

#[test]
fn a_cycle_at_fault_is_given() {
    let (looping, limits) = (machine(2, "0 1 a x;1 1 b <eps> 1;1"), Limits::default());
    let Err(Error::Infinite(infinite)) = search::tuples(&looping, limits) else { panic!() };
    let Err(Error::UnboundedDelay(lagging)) = synchronize(&looping, limits) else { panic!() };
    let negative = machine(2, "0 1 a x;1 1 b <eps> -1;1");
    let Err(Error::Diverges(diverging)) = search::total(&negative) else { panic!() };
    let cycles: [Cycle; 3] = [infinite, lagging, diverging];
    for cycle in cycles {
        assert_eq!(cycle.states(), [StateId::new(1)]);
        assert_eq!(cycle.strings(), [vec!["b"], vec![]]);
        assert!(!cycle.to_string().is_empty());
    }
    let verdict = auto_intersect(&machine(3, NOT_RATIONAL), 0, 1).unwrap();
    let Err(Error::NotExact(truncation)) = verdict.exact() else { panic!() };
    let truncation: Box<Truncation> = truncation;
    assert_eq!(truncation.tapes(), [0, 1]);
}

#[test]
fn a_mistake_in_a_text_or_a_file_has_its_place() {
    let malformed = "# wmta tapes=1\n0 1 a heavy\n".parse::<Machine>();
    assert!(
        matches!(malformed, Err(Error::Syntax { line: 2usize, problem }) if !problem.is_empty())
    );

    let compiled = expression::compile::<Tropical>("a\nb ] c", Limits::default());
    let Err(Error::At { line, column, excerpt, cause }) = compiled else { panic!() };
    let (excerpt, cause): (String, Box<Error>) = (excerpt, cause);
    assert_eq!((line, column), (2usize, 3usize));
    assert!(excerpt.contains(']') && !cause.to_string().is_empty());

    let bytes = std::fs::read(crate::stored("machines/tropical.wmta")).unwrap();
    let cut_short = formats::read(&bytes[..100], &ReadOptions::new());
    assert!(
        matches!(cut_short, Err(Error::Damaged { byte: ..=100u64, problem }) if !problem.is_empty())
    );
}

#[test]
fn errors_convert_as_the_question_mark_needs() {
    let no_room: &mut [u8] = &mut [];
    assert!(matches!(formats::write(&word("a"), Format::Text, no_room), Err(Error::Io(_))));
    let converted: Result<()> = Err(io::Error::from(io::ErrorKind::NotFound).into());
    assert!(matches!(converted, Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound));
    let boxed: Result<(), Box<dyn std::error::Error + Send + Sync>> =
        Err(Error::Invalid("my reason".into()).into());
    assert!(boxed.is_err_and(|error| error.to_string().contains("my reason")));
}
