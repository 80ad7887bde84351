//! Changing each weight or each symbol of a machine. States and arcs keep their numbers.

use rustc_hash::FxHashMap;
use wmta_core::internal::{excerpt, is_reserved, weight_of_cost};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Limits, Result, Wmta};

use crate::sequential::check_tapes;
use crate::support::reweigh::{Part, reweigh};
use crate::support::weights::cost;

/// Multiplies every cost, also the initial and the final ones. A real weight is raised to that power.
///
/// # Errors
/// If the semiring has no costs, the factor is not finite, or a weight overflows.
///
/// # Examples
/// ```
/// use wmta_algorithms::{map::scale_costs, search::total};
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 1\n1 3".parse()?;
/// assert_eq!(total(&scale_costs(&machine, 0.5)?)?, Tropical::new(2.0));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn scale_costs<W: Semiring>(machine: &Wmta<W>, factor: f64) -> Result<Wmta<W>> {
    check_costs::<W>(factor)?;
    let overflows = std::cell::Cell::new(false);
    // Adding zero turns −0 into 0.
    let scaled = machine.map_weights(|weight| {
        weight_of_cost(cost(weight) * factor + 0.0).unwrap_or_else(|_| {
            overflows.set(true);
            weight
        })
    });
    if overflows.get() { Err(Error::Overflow { semiring: W::NAME }) } else { scaled }
}

/// Adds to the cost of every arc, also of one that reads nothing, but not of a failure arc.
///
/// # Errors
/// If the semiring has no costs, this one is not finite, or a weight overflows.
pub fn add_cost<W: Semiring>(machine: &Wmta<W>, cost: f64) -> Result<Wmta<W>> {
    check_costs::<W>(cost)?;
    let more = weight_of_cost::<W>(cost)?;
    reweigh(machine, &|part, weight| match part {
        Part::Arc(_, arc) if Some(arc.label(0)) != machine.failure_label() => weight * more,
        _ => weight,
    })
}

/// The same states and arcs, with these costs for the arcs, state by state and in order.
///
/// # Errors
/// If the semiring has no costs, there is not one for each arc, or one is not finite or is too large for a weight.
pub fn with_costs<W: Semiring>(machine: &Wmta<W>, costs: &[f64]) -> Result<Wmta<W>> {
    if costs.len() != machine.arc_count() {
        return Err(Error::Invalid(format!(
            "there are {} costs for {} arcs",
            costs.len(),
            machine.arc_count()
        )));
    }
    let weights = costs
        .iter()
        .map(|&cost| check_costs::<W>(cost).and_then(|()| weight_of_cost(cost)))
        .collect::<Result<Vec<W>>>()?;
    reweigh(machine, &|part, weight| {
        if let Part::Arc(_, arc) = part { weights[arc.position()] } else { weight }
    })
}

/// The same paths, each of weight one.
///
/// # Errors
/// Only if the work is cancelled.
pub fn unweighted<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    machine.map_weights(|_| W::one())
}

/// Renames symbols, all at once, on some tapes or with none named on all. The empty name is ε, which drops a symbol.
///
/// An open machine first learns each of the symbols, so its unknown ones are renamed too.
///
/// # Errors
/// If a tape does not exist, a symbol has two new names, ε or an unknown symbol is to be renamed, or a tape of bare ids
/// is given a name that is no id.
///
/// # Examples
/// ```
/// use wmta_algorithms::{map::relabel, search::tuples};
/// use wmta_core::{Limits, Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=2\n0 1 a a\n1 2 b x\n2".parse()?;
/// let renamed = relabel(&machine, &[("a", "b"), ("b", "")], &[0], Limits::default())?;
/// assert_eq!(tuples(&renamed, Limits::default())?[0].to_string(), "⟨b, ax⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn relabel<W: Semiring>(
    machine: &Wmta<W>,
    pairs: &[(&str, &str)],
    tapes: &[usize],
    limits: Limits,
) -> Result<Wmta<W>> {
    check_tapes(tapes, machine.tapes())?;
    check_pairs(pairs)?;
    let mut machine = machine.clone();
    if machine.is_open() {
        let mut wider = machine.alphabets()[0].clone();
        pairs
            .iter()
            .flat_map(|&(old, new)| [old, new])
            .try_for_each(|name| wider.intern(name).map(drop))?;
        machine = machine.widened(&wider, limits)?;
    }
    let mut alphabets = machine.alphabets().to_vec();
    let new_labels = |(tape, alphabet): (usize, &mut Alphabet)| {
        let pairs = if tapes.is_empty() || tapes.contains(&tape) { pairs } else { &[] };
        new_labels(pairs, alphabet, machine.labels_on(tape))
    };
    let new_labels =
        alphabets.iter_mut().enumerate().map(new_labels).collect::<Result<Vec<_>>>()?;
    machine.rewrite_arcs(alphabets, |arc, arcs| {
        arcs.push(arc.target(), arc.weight(), |tape| {
            new_labels[tape].get(&arc.label(tape)).copied().unwrap_or(arc.label(tape))
        })
    })
}

fn check_pairs(pairs: &[(&str, &str)]) -> Result<()> {
    let mut new_names = FxHashMap::default();
    for &(old, new) in pairs {
        if old.is_empty() || is_reserved(old) || is_reserved(new) {
            let pair = [old, new]
                .map(|name| if name.is_empty() { "ε".into() } else { excerpt(name) })
                .join("` to `");
            return Err(Error::Invalid(format!(
                "only a symbol can be renamed, to another or to ε, and not `{pair}`"
            )));
        } else if let Some(other) = new_names.insert(old, new).filter(|&other| other != new) {
            let [old, other, new] = [old, other, new].map(excerpt);
            return Err(Error::Invalid(format!(
                "`{old}` has two new names, `{other}` and `{new}`; keep one"
            )));
        }
    }
    Ok(())
}

/// The alphabet gains the new names of the labels that are `used`.
fn new_labels(
    pairs: &[(&str, &str)],
    alphabet: &mut Alphabet,
    used: &[Label],
) -> Result<FxHashMap<Label, Label>> {
    let old_label = |&(old, new): &(&str, _)| {
        Some((alphabet.label(old).filter(|it| used.binary_search(it).is_ok())?, new))
    };
    Vec::from_iter(pairs.iter().filter_map(old_label))
        .into_iter()
        .map(|(old, new): (_, &str)| Ok((old, alphabet.intern(new)?)))
        .collect()
}

fn check_costs<W: Semiring>(number: f64) -> Result<()> {
    match W::of_cost(0.0) {
        None => Err(Error::UnfitSemiring(format!(
            "{} weights are no costs; the tropical, log and real ones are",
            W::NAME
        ))),
        Some(_) if !number.is_finite() => Err(Error::Invalid(format!(
            "costs can be changed only by a finite number, not {number}"
        ))),
        Some(_) => Ok(()),
    }
}
