//! The tapes that the string of a name can reach in a join, and the tokenization that they agree on.

use wmta_core::{Alphabet, Automaton, Tokens};

/// A tape of an operand, with the name of its string.
#[derive(Clone, Copy)]
pub(crate) struct NamedTape<'a> {
    pub operand: usize,
    pub tape: usize,
    pub name: usize,
    pub alphabet: &'a Alphabet,
    has_unknown: bool,
}

/// All tapes of all operands.
#[derive(Default)]
pub(crate) struct NamedTapes<'a>(Vec<NamedTape<'a>>);

impl<'a> NamedTapes<'a> {
    /// Adds the next operand, with the name of each of its tapes, and whether a wildcard stands on it.
    pub fn add<A: Automaton + ?Sized>(
        &mut self,
        machine: &'a A,
        name: impl Fn(usize) -> usize,
        has_wildcard: impl Fn(usize) -> bool,
    ) {
        let operand = self.0.last().map_or(0, |last| last.operand + 1);
        for (tape, alphabet) in machine.alphabets().iter().enumerate() {
            let has_unknown = has_wildcard(tape)
                || machine.as_stored().map_or(alphabet.is_open(), |it| it.has_unknown_on(tape));
            self.0.push(NamedTape { operand, tape, name: name(tape), alphabet, has_unknown });
        }
    }

    /// The tapes of a name, and then those to which open operands can copy its symbols. A tape without
    /// unknown symbols admits only its own, so nothing is reached through its name.
    pub fn reached_from(&self, name: usize) -> Vec<NamedTape<'a>> {
        let (mut names, mut reached, mut done) = (vec![name], Vec::new(), 0);
        while let Some(&name) = names.get(done) {
            let own = || self.0.iter().filter(|tape| tape.name == name);
            reached.extend(own());
            for other in self.0.iter().filter(|_| own().all(|tape| tape.has_unknown)) {
                let is_linked = other.has_unknown && own().any(|it| it.operand == other.operand);
                if is_linked && !names.contains(&other.name) {
                    names.push(other.name);
                }
            }
            done += 1;
        }
        reached
    }

    /// The tokenization of a name in the result.
    pub fn tokens(&self, name: usize) -> Option<Tokens> {
        let first = self.0.first()?.alphabet.tokens();
        match self.0.iter().all(|tape| tape.alphabet.tokens() == first) {
            true => first,
            false => Tokens::agreed(self.reached_from(name).iter().map(|tape| tape.alphabet)),
        }
    }
}
