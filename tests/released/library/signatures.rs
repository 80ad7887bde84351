//! What each generic function demands and returns. These functions are checked for every type
//! that meets their bounds, and are never instantiated, so they cost no time to build.

#![allow(dead_code)]

use std::borrow::Borrow;
use std::fmt::Display;
use std::io::{Read, Write};
use std::str::FromStr;

use wmta::auto_intersect::{Bounds, PaperOutcome, Verdict};
use wmta::compose::{Composer, Composition, Work};
use wmta::datasets::{Sample, report};
use wmta::formats::{self, AnyWmta, FileWeight, Format, Loaded, ReadOptions, TableOptions};
use wmta::kernel::Kernel;
use wmta::matrix::Matrix;
use wmta::optimize::{Codebook, Encode, Optimized};
use wmta::reports::{Drawing, Finding, Measurement, Record};
use wmta::semiring::{Commutative, Float, Log, ParseWeightError, Real, Semiring, Tropical};
use wmta::transduce::Transducer;
use wmta::{
    Alphabet, ArcList, ArcRef, Automaton, Builder, Equivalence, Error, IndexUsage, Label, Limits,
    Result, StateId, SymbolTable, Tuple, Wmta, auto_intersect, compose, cross, difference,
    equivalent, expression, intersect, optimize, project, rational, search,
};

fn machines_need_only_a_semiring<W: Semiring, V: Semiring>(
    m: &Wmta<W>,
    tuple: &Tuple<W>,
    state: StateId,
    change: impl Fn(W) -> V,
) {
    let _: [usize; 4] = [m.tapes(), m.state_count(), m.arc_count(), m.epsilon_arc_count()];
    let _: [bool; 2] = [m.is_acyclic(), m.is_deterministic()];
    let _: (&[Alphabet], &[(StateId, W)], W) =
        (m.alphabets(), m.initial_states(), m.final_weight(state));
    let _: (IndexUsage, Wmta<W>, Wmta<W>) = (m.index_usage(), m.without_indexes(), m.trim());
    let _: [Result<Wmta<W>>; 4] =
        [Wmta::<W>::from_tuple(tuple), m.pair(m), m.concat(m), m.project(&[0])];
    let _: Result<Wmta<V>> = m.map_weights::<V>(change);
    let _: Result<()> = Limits::default().check::<W>(m);
    let _: (usize, &[Vec<String>], W) = (tuple.tapes(), tuple.strings(), tuple.weight());
    let _: [Result<Tuple<W>>; 3] = [tuple.pair(tuple), tuple.concat(tuple), tuple.project(&[0])];
}

fn builders_take_any_strings_and_iterators<W: Semiring, S: IntoIterator<Item: Into<String>>>(
    (state, weight): (StateId, W),
    alphabets: impl IntoIterator<Item = Alphabet>,
    symbols: &[impl AsRef<str>],
    strings: impl IntoIterator<Item = S>,
    texts: impl IntoIterator<Item: AsRef<str>>,
    tuples: impl IntoIterator<Item: Borrow<Tuple<W>>>,
) -> [Result<Wmta<W>>; 3] {
    let mut builder = Builder::<W>::with_alphabets(alphabets);
    let _: StateId = builder.add_state();
    builder.set_initial(state, weight);
    builder.set_final(state, weight);
    builder.add_arc(state, state, symbols, weight);
    builder.add_labelled_arc(state, state, &[Label::EPSILON], weight);
    builder.add_tuple(state, state, &Tuple::<W>::new::<S>(strings, weight));
    builder.add_tuple(state, state, &Tuple::<W>::from_chars(texts, weight));
    [builder.build(), Builder::<W>::new(1).build(), Wmta::<W>::from_tuples(1, tuples)]
}

/// The states of a machine do not borrow it.
fn states<W: Semiring>(
    m: Wmta<W>,
) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + Send + Sync + 'static {
    m.states()
}

fn final_states<W: Semiring>(
    m: &Wmta<W>,
) -> impl Iterator<Item = (StateId, W)> + Clone + Send + Sync {
    m.final_states()
}

fn arcs<W: Semiring>(
    m: &Wmta<W>,
    state: StateId,
) -> impl ExactSizeIterator<Item = ArcRef<'_, W>> + Clone + Send + Sync {
    m.arcs(state)
}

fn labels<'a, W: Copy>(arc: ArcRef<'a, W>) -> impl ExactSizeIterator<Item = Label> + Clone + 'a {
    let _: (StateId, W, Label, bool) = (arc.target(), arc.weight(), arc.label(0), arc.is_epsilon());
    arc.labels()
}

fn lists_of_arcs_need_only_a_copy<W: Copy>(
    list: &mut ArcList<W>,
    weight: W,
    label: impl FnMut(usize) -> Label,
) -> impl ExactSizeIterator<Item = ArcRef<'_, W>> + Clone {
    *list = ArcList::<W>::new(list.tapes());
    let _: (usize, bool) = (list.len(), list.is_empty());
    list.clear();
    list.push(StateId::new(0), weight, label);
    list.iter()
}

fn entries<S: AsRef<str>>(
    table: &mut SymbolTable,
    names: Vec<S>,
    labels: impl IntoIterator<Item = Label>,
) -> impl ExactSizeIterator<Item = (Label, &str)> + Clone {
    let _: Vec<String> = Alphabet::ids().spell(labels);
    *table = names.into_iter().collect();
    table.iter()
}

fn these_algorithms_need_no_commutative_product<W: Semiring, V: Semiring>(
    m: &Wmta<W>,
    other: &Wmta<V>,
    tuple: &Tuple<W>,
    (limits, bounds): (Limits, Bounds),
) -> Result<()> {
    let _: [Result<Wmta<W>>; 13] = [
        cross::pc::<W>(m, m),
        cross::strings::<W>(tuple, tuple),
        project::project::<W>(m, &[0]),
        project::project_away::<W>(m, &[0]),
        rational::union::<W>(&[m, m]),
        rational::concat::<W>(&[m, m]),
        rational::closure::<W>(m),
        rational::closure_plus::<W>(m),
        difference::<W, V>(m, other, limits),
        optimize::determinize::<W>(m, limits),
        optimize::remove_epsilons::<W>(m, limits),
        optimize::merge_parallel_arcs::<W>(m),
        optimize::synchronize::<W>(m, limits),
    ];
    let (acceptor, codebook): (Wmta<W>, Codebook<W>) = optimize::encode::<W>(m, Encode::Labels)?;
    let _: Result<Wmta<W>> = codebook.decode(&acceptor);
    let _: Result<Vec<Tuple<W>>> = search::tuples::<W>(m, limits);
    let _: Result<Vec<Tuple<W>>> = search::tuples_up_to::<W>(m, 1, limits);
    let _: Result<[Option<i64>; 2]> = auto_intersect::delay_range::<W>(m, 0, 1);
    let _: Result<PaperOutcome<W>> = auto_intersect::paper::<W>(m, 0, 1, bounds);
    let _: Result<Verdict<W>> = auto_intersect::sound::<W>(m, 0, 1, bounds);
    let verdict: Verdict<W> = auto_intersect::<W>(m, 0, 1)?;
    let _: (bool, u64, Option<&wmta::Truncation>) =
        (verdict.is_exact(), verdict.states_built(), verdict.truncation());
    let _: (Result<Wmta<W>>, Wmta<W>) = (verdict.clone().exact(), verdict.allow_partial());
    Ok(())
}

fn these_algorithms_need_only_a_commutative_product<W: Commutative>(
    m: &Wmta<W>,
    tuple: &Tuple<W>,
    texts: &[impl AsRef<str>],
    (limits, bounds): (Limits, Bounds),
) -> Result<()> {
    let transducer = Transducer::<W>::new(m, &[0], &[1])?.limits(limits);
    let _: Option<usize> = transducer.unsplittable(texts);
    let _: [Result<Wmta<W>>; 8] = [
        transducer.apply(tuple),
        transducer.apply_text(texts),
        cross::pa::<W>(m, m, limits),
        intersect::cross_eps::<W>(m, m, (0, 0), limits),
        rational::reverse::<W>(m),
        optimize::minimize::<W>(m, limits),
        optimize::push_to_start::<W>(m),
        optimize::push_to_end::<W>(m),
    ];
    let _: [Result<Verdict<W>>; 4] = [
        intersect::<W>(m, m, &[(0, 0)]),
        intersect::auto::<W>(m, m, &[(0, 0)], bounds),
        intersect::intersect1::<W>(m, m, &[(0, 0)], bounds),
        intersect::intersect2::<W>(m, m, &[(0, 0)], bounds),
    ];
    let _: Result<Optimized<W>> = optimize::<W>(m, limits);
    let _: Result<Equivalence<W>> = equivalent::<W>(m, m, limits);
    Ok(())
}

fn any_automaton_is_summed_and_stored<A: Automaton + ?Sized>(a: &A, limits: Limits) {
    let _: [Result<A::Weight>; 2] = [search::total::<A>(a), search::total_within::<A>(a, limits)];
    let _: Result<Wmta<A::Weight>> = search::store::<A>(a, limits);
}

fn any_commutative_automaton_is_composed_and_searched<'a, A>(
    a: &'a A,
    composer: &Composer,
    limits: Limits,
) -> Result<Composition<'a, A::Weight>>
where
    A: Automaton<Weight: Commutative> + ?Sized,
{
    let _: [Result<Wmta<A::Weight>>; 2] = [compose::<A>(&[a, a]), composer.compose::<A>(&[a, a])];
    let _: (Wmta<A::Weight>, Work) = composer.compose_counting::<A>(&[a, a])?;
    let _: Vec<Tuple<A::Weight>> = search::best::<A>(a, 1, limits)?;
    let _: Vec<Tuple<A::Weight>> = search::best_paths::<A>(a, 1, limits)?;
    let lazy = composer.lazy::<A>(&[a, a])?;
    let _: Work = lazy.work();
    Ok(lazy)
}

fn a_semiring_that_is_parsed_has_text<W: Semiring + FromStr<Err: Display>>()
-> Result<Wmta<W>, Error> {
    "".parse()
}

fn a_commutative_one_has_expressions<W: Commutative + FromStr<Err: Display>>() -> Result<Wmta<W>> {
    expression::compile::<W>("a", Limits::default())
}

fn a_semiring_that_is_printed_has_text_and_drawings<W: Semiring + Display>(
    m: &Wmta<W>,
) -> (String, Drawing) {
    (m.to_string(), Drawing::new::<W>(m, 40))
}

fn a_file_weight_has_every_format<W: FileWeight>(
    m: &Wmta<W>,
    mut input: impl Read,
    output: impl Write,
) -> Result<()> {
    let _: Loaded<AnyWmta> = formats::read(&mut input, &ReadOptions::new())?;
    let _: Loaded<Wmta<W>> = formats::read_as::<W>(&mut input, &ReadOptions::new())?;
    let _: Loaded<Wmta<W>> = formats::read_table::<W>(&mut input, &TableOptions::new())?;
    let _: SymbolTable = formats::read_symbols(input)?;
    let _: Vec<String> = formats::write::<W>(m, Format::Binary, output)?;
    let _: Result<W, ParseWeightError> = W::one().to_string().parse();
    rational::reverse::<W>(m).map(drop)
}

fn any_semiring_has_unknown_symbols<W: Semiring>(
    any: AnyWmta,
    symbols: impl IntoIterator<Item: AsRef<str>>,
) -> Result<Wmta<W>> {
    let m: Wmta<W> = any.into_typed::<W>()?;
    let _: bool = formats::has_unknown_symbols::<W>(&m);
    formats::expand_unknown_symbols::<W>(&m, symbols, Limits::default())
}

fn any_semiring_has_the_data_sets<W: Semiring>(
    m: &Wmta<W>,
    sample: &Sample,
    weigh: impl Fn(f64) -> W,
) {
    let _: [Result<Wmta<W>>; 5] = [
        report::example_1::<W>(),
        report::example_2::<W>(),
        report::example_3::<W>(),
        report::correspondence_problem::<W>(),
        report::flatten::<W>(m),
    ];
    let _: [Result<[Wmta<W>; 2]>; 2] =
        [report::section_5::<W>(), report::section_5_synchronized::<W>()];
    let _: Result<Vec<Wmta<W>>> = sample.lattices::<W>(0, weigh);
}

fn any_float_makes_weights<F: Float>(value: F) -> [f64; 4] {
    let values = [Real::new(value).value(), Tropical::new(value).value(), Log::new(value).value()];
    let _: String = format!("{value} {value:?} {value:e} {}", "1".parse::<F>().is_ok());
    [values[0].ln(), values[1] + values[2], F::infinity(), F::TOLERANCE].map(Into::into)
}

fn a_kernel_does_not_borrow_its_items<'a>(
    items: impl IntoIterator<Item = &'a Wmta<Real>>,
) -> Result<Kernel> {
    Kernel::new(items, 2)
}

fn a_matrix_passes_on_any_error<E: Send>(
    cell: impl Fn(usize, usize) -> Result<f64, E> + Sync,
    take: impl FnMut(usize, &[f64]) -> Result<(), E>,
) -> Result<(), E> {
    Matrix::symmetric(2).for_each_row::<E>(cell, take)
}

fn records_go_through_serde(mut stream: impl Read + Write) -> serde_json::Result<()> {
    let parts: (Record, Measurement, Finding) = serde_json::from_reader(&mut stream)?;
    serde_json::to_writer(stream, &parts)
}
