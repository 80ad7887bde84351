//! Where a tape of bytes meets a tape of characters, whose symbols beyond ASCII would never match.

use wmta_core::internal::{Advice, CodeUnit, Flag, byte_named};
use wmta_core::{Error, Limits, Result, Tokens, for_semiring};

use super::meetings::Meeting;
use super::operands::name;
use crate::machine::Machine;

impl Machine {
    pub(crate) fn has_symbol(&self, tape: usize, is_wanted: impl Fn(&str) -> bool) -> bool {
        let tape = self.tape(tape);
        tape.symbols().iter().any(|&label| is_wanted(&tape.alphabet().name(label)))
    }

    /// Whether a tape has a byte that is part of a character. Without any, its bytes are characters too.
    pub(crate) fn has_partial_characters(&self, tape: usize) -> bool {
        let alphabet = &self.alphabets()[tape];
        alphabet.tokens().is_none_or(|tokens| tokens == Tokens::Bytes)
            && alphabet.table().is_some_and(|table| table.has_bytes())
            && self.has_symbol(tape, |name| byte_named(name).is_some())
    }

    /// The same text on a tape, with a symbol for each of its bytes or code points.
    #[doc(hidden)]
    pub fn spelt_out(&self, tape: usize, unit: CodeUnit, limits: Limits) -> Result<Self> {
        let plain = self.plain(limits)?;
        for_semiring!(self.semiring(), W => Ok(self.replaced_by(plain.typed::<W>()?.spelt_out(tape, unit, limits)?)))
    }
}

/// Fails if an operand would have to be spelt out, since its weights would then stand on other arcs.
pub(super) fn check_agreed(
    machines: &[&Machine],
    meetings: &[Meeting],
    limits: Limits,
) -> Result<()> {
    let advice = Advice::new("`wmta convert {}` spells the latter out", &[("tokens", "bytes")]);
    match agreed(machines, meetings, limits)? {
        Some(_) => {
            Err(Error::Invalid("a tape of bytes meets one of characters".into()).advising(advice))
        }
        None => Ok(()),
    }
}

/// The operands with each tape of characters that meets bytes spelt out in bytes; or `None` if none does.
///
/// # Errors
/// If such a tape has unknown symbols, each of which would have to become any number of bytes.
pub(super) fn agreed(
    machines: &[&Machine],
    meetings: &[Meeting],
    limits: Limits,
) -> Result<Option<Vec<Machine>>> {
    let mut converted: Option<Vec<Machine>> = None;
    loop {
        let machine = |at: usize| converted.as_ref().map_or(machines[at], |all| &all[at]);
        let is_bytes = |(at, tape): (usize, usize)| machine(at).has_partial_characters(tape);
        let has_characters = |(at, tape): (usize, usize)| {
            let alphabet = &machine(at).alphabets()[tape];
            alphabet.tokens() != Some(Tokens::Bytes)
                && alphabet.table().is_some()
                && !is_bytes((at, tape))
        };
        // Bytes within ASCII are characters too, but no longer symbols.
        let has_longer = |(at, tape): (usize, usize)| {
            let is_longer = |name: &str| {
                name.chars().nth(1).is_some()
                    && !CodeUnit::is_kept_whole(name)
                    && Flag::parse(name).is_none()
            };
            machine(at).alphabets()[tape].tokens() != Some(Tokens::Words)
                && !machine(at).tape(tape).has_unknown()
                && machine(at).has_symbol(tape, is_longer)
        };
        let records_bytes = |(at, tape): (usize, usize)| {
            machine(at).alphabets()[tape].tokens() == Some(Tokens::Bytes)
        };
        let clash = |&[a, b]: &Meeting| match is_bytes(a) {
            true => has_characters(b),
            false => records_bytes(a) && has_characters(b) && has_longer(b),
        };
        let mut pairs = meetings.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
        let Some([(bytes, _), (at, tape)]) = pairs.find(clash) else {
            return Ok(converted);
        };
        let [first, second] = [bytes, at].map(|operand| name(machines, operand));
        if machine(at).tape(tape).has_unknown() {
            let problem = format!(
                "{first} has bytes for symbols, and the unknown symbols of {second} are characters"
            );
            let advice = Advice::new(
                "`wmta convert {}` makes each of them one byte; or build the first on code points",
                &[("tokens", "bytes")],
            );
            return Err(Error::Invalid(problem).advising(advice));
        }
        let spelt = machine(at).spelt_out(tape, CodeUnit::Byte, limits);
        let spelt =
            spelt.map_err(|error| error.about(format!("{second}, beside the bytes of {first}")))?;
        converted.get_or_insert_with(|| machines.iter().copied().cloned().collect())[at] = spelt;
    }
}
