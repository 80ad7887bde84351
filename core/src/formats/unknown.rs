//! The symbols by which foma and HFST mean "any symbol that this machine does not name".

use rustc_hash::FxHashSet;

use crate::control::Budget;
use crate::semiring::Semiring;
use crate::{Error, Label, Limits, Result, Wmta};

const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

/// The two names. Expansion leaves them on no arc, but in the tables.
#[doc(hidden)]
pub const UNKNOWN_SYMBOLS: [&str; 2] = [IDENTITY, UNKNOWN];

/// Whether a machine has `@_IDENTITY_SYMBOL_@` or `@_UNKNOWN_SYMBOL_@`. Algorithms take those for
/// ordinary symbols, so call [`expand_unknown_symbols`] first.
pub fn has_unknown_symbols<W: Semiring>(machine: &Wmta<W>) -> bool {
    let is_on_tape = |tape: usize, name| {
        machine.alphabets()[tape]
            .label(name)
            .is_some_and(|label| machine.arc_list().labels(tape).contains(&label))
    };
    (0..machine.tapes()).any(|tape| is_on_tape(tape, IDENTITY) || is_on_tape(tape, UNKNOWN))
}

/// Replaces each arc that has those symbols by an arc for each of `symbols` that is on no arc of
/// the machine.
///
/// The identity symbol stands for the same symbol on each tape that has it. The unknown symbol on
/// two tapes stands for two different symbols.
///
/// # Errors
/// If an arc has the unknown symbol on more than two tapes, or the result outgrows its limits.
pub fn expand_unknown_symbols<W: Semiring>(
    machine: &Wmta<W>,
    symbols: impl IntoIterator<Item: AsRef<str>>,
    limits: Limits,
) -> Result<Wmta<W>> {
    let mut seen: FxHashSet<String> =
        ["", IDENTITY, UNKNOWN].map(String::from).into_iter().collect();
    for (tape, alphabet) in machine.alphabets().iter().enumerate() {
        let labels: FxHashSet<Label> = machine.arc_list().labels(tape).iter().copied().collect();
        seen.extend(labels.into_iter().map(|label| alphabet.name(label).into_owned()));
    }
    let others: Vec<String> = symbols
        .into_iter()
        .map(|name| name.as_ref().to_owned())
        .filter(|name| seen.insert(name.clone()))
        .collect();

    let mut alphabets = machine.alphabets().to_vec();
    let wildcards: Vec<[Option<Label>; 2]> = alphabets
        .iter()
        .map(|alphabet| [IDENTITY, UNKNOWN].map(|name| alphabet.label(name)))
        .collect();
    let mut others_on = vec![Vec::new(); machine.tapes()];
    for tape in (0..machine.tapes()).filter(|&tape| wildcards[tape] != [None; 2]) {
        others_on[tape] =
            others.iter().map(|name| alphabets[tape].intern(name)).collect::<Result<_>>()?;
    }
    // For each tape, which of an arc's choices of symbol it takes, if any.
    let choices_of = |arc: crate::ArcRef<'_, W>| {
        let has_identity =
            arc.labels().zip(&wildcards).any(|(label, [identity, _])| Some(label) == *identity);
        let mut count = usize::from(has_identity);
        let choice = |(label, wildcard): (Label, &[Option<Label>; 2])| match wildcard
            .iter()
            .position(|&own| own == Some(label))?
        {
            0 => Some(0),
            _ => {
                count += 1;
                Some(count - 1)
            }
        };
        (arc.labels().zip(&wildcards).map(choice).collect::<Vec<_>>(), count)
    };
    let mut size = 0usize;
    for arc in machine.arc_list().iter() {
        match choices_of(arc).1 {
            count @ 0..=2 => size = size.saturating_add(others.len().saturating_pow(count as u32)),
            _ => {
                return Err(Error::Invalid(format!(
                    "{UNKNOWN} can stand on at most two tapes of an arc"
                )));
            }
        }
    }
    Budget::for_machine::<W>(limits, machine.tapes(), 0).check_arcs(size)?;

    machine.rewrite_arcs(alphabets, |arc, arcs| {
        let (choices, count) = choices_of(arc);
        let options = |choice: usize| 0..if choice < count { others.len() } else { 1 };
        for picked in options(0)
            .flat_map(|first| options(1).map(move |second| [first, second]))
            .filter(|[first, second]| count < 2 || first != second)
        {
            arcs.push(arc.target(), arc.weight(), |tape| {
                choices[tape].map_or(arc.label(tape), |choice| others_on[tape][picked[choice]])
            });
        }
    })
}
