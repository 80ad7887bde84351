//! Expanding foma's and HFST's symbols for "any other symbol" over a command's operands.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use wmta::formats::{expand_unknown_symbols, has_unknown_symbols};
use wmta::{Limits, Wmta};

use crate::empty::symbols;
use crate::failure::{Failure, Outcome, note};
use crate::input::{Weight, name};

/// What a command does about such symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// They stand for the symbols of the other operands.
    Expanded,
    /// And for two symbols that no operand has, on which machines can differ too.
    ExpandedWithStrangers,
    /// The command never compares or parts labels, or deals with these itself.
    Kept,
}

impl Unknown {
    pub fn expand<W: Weight>(
        self,
        paths: &[PathBuf],
        machines: &mut [Wmta<W>],
        limits: Limits,
    ) -> Outcome {
        let (strangers, over): (&[&str], _) = match self {
            Self::Kept => return Ok(()),
            Self::Expanded => {
                (&[], "the other operands' symbols, so the result rejects any further symbol")
            }
            Self::ExpandedWithStrangers => (
                &["<other>", "<another>"],
                "the other operand's symbols, and <other> and <another> for the rest",
            ),
        };
        let operands = machines.to_vec();
        let tables =
            operands.iter().flat_map(Wmta::alphabets).filter_map(|alphabet| alphabet.table());
        let symbols = tables
            .flat_map(|table| table.iter().map(|(_, name)| name))
            .chain(strangers.iter().copied());
        for (machine, path) in
            machines.iter_mut().zip(paths).filter(|(machine, _)| has_unknown_symbols(machine))
        {
            *machine = expand_unknown_symbols(machine, symbols.clone(), limits)
                .map_err(|error| Failure::from(error).about(name(path)))?;
            note_expansion(path, over);
        }
        Ok(())
    }
}

/// A machine that is expanded anew for each input, so that no answer depends on earlier inputs.
pub struct Expansion<'a, W> {
    machine: &'a Wmta<W>,
    known: HashSet<String>,
    /// The unknown characters of the last input.
    last: Option<BTreeSet<String>>,
}

impl<'a, W: Weight> Expansion<'a, W> {
    /// `None` if the machine has nothing to expand.
    pub fn of(machine: &'a Wmta<W>, path: &Path) -> Option<Self> {
        has_unknown_symbols(machine).then(|| {
            note_expansion(path, "the characters of each input");
            let known = (0..machine.tapes())
                .flat_map(|tape| symbols(machine, tape))
                .map(String::from)
                .collect();
            Self { machine, known, last: None }
        })
    }

    /// The machine for an input, unless the last one will do.
    pub fn for_input(&mut self, input: &str, limits: Limits) -> Option<wmta::Result<Wmta<W>>> {
        let unknown: BTreeSet<String> = input
            .chars()
            .map(String::from)
            .filter(|name| name != "\t" && !self.known.contains(name))
            .collect();
        (self.last.as_ref() != Some(&unknown))
            .then(|| expand_unknown_symbols(self.machine, self.last.insert(unknown).iter(), limits))
    }
}

fn note_expansion(path: &Path, symbols: &str) {
    note(format_args!(
        "{}: the identity and unknown symbols were expanded over {symbols}; a symbol that the machine knew but has on no arc counts as unknown",
        name(path)
    ));
}
