//! Listing the tuples of a machine.

mod listed;
mod packed;
mod speller;
mod spelling;

use std::cmp::Ordering;

use wmta_core::formats::expand_unknown_symbols;
use wmta_core::internal::{Budget, check_weight, checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Cycle, Error, Label, Limits, Result, Tuple, Wmta};

use super::answers::AnswerBudget;
use super::unknown::with_marks;
use crate::support::weights::Ranked;
use packed::Packed;
use speller::Speller;
use spelling::Spelling;

/// The order in which [`for_each_tuple`] gives tuples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Best first, and ties by their names. All are held first, in about a byte for each symbol; or those
    /// of a long list in about as much memory as its machine takes.
    #[default]
    Ranked,
    /// By their names, each as soon as it is found. Only those with one first tape are held.
    Unranked,
}

impl Order {
    fn compare<W: Semiring>(self, a: &Tuple<W>, b: &Tuple<W>) -> Ordering {
        let by_weight = Ranked(a.weight()).cmp(&Ranked(b.weight()));
        if self == Self::Ranked { by_weight } else { Ordering::Equal }
            .then_with(|| a.strings().cmp(b.strings()))
    }
}

/// Each distinct tuple once, with the ⊕ of its paths; best first, and ties in order of their names.
///
/// Paths that have read the same strings and reached the same state are merged as they go, so
/// the time follows the number of prefixes, not of paths. A tuple of an open machine may have
/// [unknown symbols](wmta_core::Symbol::Unknown), and then stands for all of its kind.
///
/// # Errors
/// If there are infinitely many tuples, or more than the limits allow, or a weight has no value.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Tuple, Wmta, semiring::Natural};
///
/// let text = "# wmta tapes=2 semiring=natural\n0 1 a <eps>\n1 2 <eps> x\n0 2 a x\n2";
/// let found = wmta_algorithms::search::tuples(&text.parse()?, Limits::default())?;
/// assert_eq!(found, [Tuple::from_chars(["a", "x"], Natural::new(2))]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn tuples<W: Semiring>(machine: &Wmta<W>, limits: Limits) -> Result<Vec<Tuple<W>>> {
    collect(machine, Order::Ranked, None, limits, &Some)
}

/// The [`tuples`] that have at most `max_length` symbols on each tape.
///
/// # Errors
/// If there are more than the limits allow, or a weight has no value.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::tuples_up_to;
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let any: Wmta<Tropical> = "# wmta tapes=1\n0 0 a 1\n0".parse()?;
/// assert_eq!(tuples_up_to(&any, 2, Limits::default())?[2].to_string(), "⟨aa⟩ 2");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn tuples_up_to<W: Semiring>(
    machine: &Wmta<W>,
    max_length: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    collect(machine, Order::Ranked, Some(max_length), limits, &Some)
}

/// The [`tuples`] whose longest string has exactly this length. The shorter ones count against the limits.
pub(crate) fn tuples_of_length<W: Semiring>(
    machine: &Wmta<W>,
    length: usize,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    collect(machine, Order::Ranked, Some(length), limits, &|tuple| {
        tuple.strings().iter().any(|string| string.len() == length).then_some(tuple)
    })
}

/// Gives `visit` the [`tuples`], or those [up to](tuples_up_to) a length, in far less memory than
/// a list of them takes. Those with unknown symbols are listed first.
///
/// # Errors
/// As for [`tuples`], or the first error of `visit`. Unranked, it may come after some tuples.
///
/// # Examples
/// ```
/// use wmta_algorithms::search::{Order, for_each_tuple};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 b 1\n0 1 a 2\n1".parse()?;
/// let mut lines = Vec::new();
/// let mut keep = |tuple: wmta_core::Tuple<_>| Ok(lines.push(tuple.to_string()));
/// for_each_tuple(&machine, Order::Unranked, None, Limits::default(), &mut keep)?;
/// assert_eq!(lines, ["⟨a⟩ 2", "⟨b⟩ 1"]);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn for_each_tuple<W: Semiring>(
    machine: &Wmta<W>,
    order: Order,
    max_length: Option<usize>,
    limits: Limits,
    visit: &mut dyn FnMut(Tuple<W>) -> Result<()>,
) -> Result<()> {
    if max_length.is_none()
        && let Some(cycle) = reading_cycle(machine)?
    {
        return Err(Error::Infinite(cycle));
    } else if machine.is_open() {
        let mut marked =
            with_unknown_symbols(machine, order, max_length, limits)?.into_iter().peekable();
        let closed = expand_unknown_symbols(machine, [""; 0], limits)?;
        for_each_tuple(&closed, order, max_length, limits, &mut |tuple| {
            while let Some(earlier) = marked.next_if(|next| order.compare(next, &tuple).is_lt()) {
                visit(earlier)?;
            }
            visit(tuple)
        })?;
        return marked.try_for_each(visit);
    }
    let machine = machine.trim_in_place()?;
    let (spelling, all) = (Spelling::of(&machine), Budget::new(limits, 16, 4));
    if (order, max_length) == (Order::Ranked, None)
        && listed::visit_ranked(&machine, &spelling, all, visit)?
    {
        return Ok(());
    }
    let mut visit =
        |strings: &[Vec<Label>], weight| visit(Tuple::new(spelling.names(strings), weight));
    let (speller, held) =
        (Speller::new(&machine, &spelling, max_length)?, Budget::new(limits, 100, 100));
    if order == Order::Unranked {
        return speller.run([held, Budget { states: usize::MAX, ..held }], &mut visit);
    }
    let (mut packed, mut rows, mut symbols) = (Packed::default(), Vec::new(), 0);
    speller.run([held, all], &mut |strings, weight| {
        rows.push((weight, packed.end()));
        packed.push(strings);
        symbols += strings.iter().map(Vec::len).sum::<usize>();
        all.check_work(symbols, "symbols in its tuples")
    })?;
    sort::sort_by(&mut rows, |a, b| Ranked(a.0).cmp(&Ranked(b.0)));
    let mut strings = vec![Vec::new(); machine.tapes()];
    rows.into_iter().zip(1..).try_for_each(|((weight, start), number)| {
        packed.get(start, &mut strings);
        checkpoint(number).and_then(|()| visit(&strings, weight))
    })
}

/// What `keep` makes of each tuple.
fn collect<W: Semiring>(
    machine: &Wmta<W>,
    order: Order,
    max_length: Option<usize>,
    limits: Limits,
    keep: &dyn Fn(Tuple<W>) -> Option<Tuple<W>>,
) -> Result<Vec<Tuple<W>>> {
    let (mut tuples, mut symbols) = (Vec::new(), 0);
    let budget = Budget::new(limits, 0, 2 * size_of::<String>());
    for_each_tuple(machine, order, max_length, limits, &mut |tuple| {
        let Some(tuple) = keep(tuple) else { return Ok(()) };
        symbols += AnswerBudget::size(&tuple);
        tuples.push(tuple);
        budget.check_work(symbols, "symbols in its tuples")
    })?;
    Ok(tuples)
}

/// The tuples that have unknown symbols, from those of the closed one [with marks](with_marks).
fn with_unknown_symbols<W: Semiring>(
    machine: &Wmta<W>,
    order: Order,
    max_length: Option<usize>,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    let marked = match max_length {
        Some(length) => with_marks(machine, length.saturating_mul(machine.tapes()), limits)?,
        None => with_marks(&machine.trim(), usize::MAX, limits)?,
    };
    let mut marked = collect(&marked, Order::Unranked, max_length, limits, &|tuple| {
        Some(tuple.of_open_machine()).filter(Tuple::has_unknown_symbols)
    })?;
    sort::sort_by(&mut marked, |a, b| a.strings().cmp(b.strings()));
    let sum = |alike: &[Tuple<W>]| {
        let weight = alike.iter().fold(W::zero(), |sum, tuple| sum + tuple.weight());
        Ok(alike[0].clone().with_weight(check_weight(weight)?))
    };
    let mut tuples =
        marked.chunk_by(|a, b| a.strings() == b.strings()).map(sum).collect::<Result<Vec<_>>>()?;
    sort::sort_by(&mut tuples, |a, b| order.compare(a, b));
    Ok(tuples)
}

/// A cycle that reads a symbol and lies on a path, if there is one. It makes the relation infinite.
pub(crate) fn reading_cycle<W: Semiring>(machine: &Wmta<W>) -> Result<Option<Cycle>> {
    if machine.is_acyclic() {
        return Ok(None);
    }
    let machine = machine.trim_in_place()?;
    Ok(machine
        .graph()
        .cycle_through(&|arc| !machine.arc_list().get(arc).is_epsilon())
        .map(|cycle| Cycle::along(&machine, &cycle)))
}
