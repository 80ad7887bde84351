//! What the names of a twolc file stand for: tapes, sets, definitions and variables.

use rustc_hash::FxHashMap;
use wmta_core::Result;
use wmta_core::internal::excerpt;

use super::tree::{Atom, Choice, File, Variables, Word};
use crate::syntax::Sources;

/// The most cases into which `where` may turn one rule.
const MAX_CASES: usize = 10_000;
/// The most members of a set, in which other sets are written out.
const MAX_MEMBERS: usize = 100_000;

/// A value for each variable of a rule.
pub(super) type Assignment = Vec<(Atom, Atom)>;

pub(super) struct Names {
    pub tapes: Vec<String>,
    sets: FxHashMap<Atom, Vec<Atom>>,
    /// The places in the file of the definitions of each name.
    definitions: FxHashMap<Atom, Vec<usize>>,
}

impl Names {
    pub fn new(file: &File, sources: &Sources) -> Result<Self> {
        let (tapes, sets, definitions) = Default::default();
        let mut names = Self { tapes, sets, definitions };
        for tape in &file.tapes {
            match &tape.atom {
                Atom::Name(name) if !names.tapes.contains(name) => names.tapes.push(name.clone()),
                _ => return Err(sources.mistake(tape.span, "each tape needs a name of its own")),
            }
        }
        for (name, members) in &file.sets {
            let members = names.written_out(members, sources)?;
            names.sets.insert(name.atom.clone(), members);
        }
        for (place, (name, _)) in file.definitions.iter().enumerate() {
            names.definitions.entry(name.atom.clone()).or_default().push(place);
        }
        Ok(names)
    }

    pub fn tape_count(&self) -> usize {
        self.tapes.len().max(2)
    }

    pub fn tape(&self, word: &Word, sources: &Sources) -> Result<usize> {
        let is_it = |name: &String| matches!(&word.atom, Atom::Name(own) if own == name);
        self.tapes.iter().position(is_it).ok_or_else(|| {
            let tapes = self.tapes.join(", ");
            let problem = format!(
                "expected one of the tapes {}; after a symbol, put a blank before `[`",
                excerpt(&tapes)
            );
            sources.mistake(word.span, problem)
        })
    }

    /// The tape of each part of a column.
    pub fn tapes_of(
        &self,
        column: &[(Word, Option<Word>)],
        sources: &Sources,
    ) -> Result<Vec<usize>> {
        let mut tapes = Vec::new();
        for (word, _) in column {
            let tape = self.tape(word, sources)?;
            if tapes.contains(&tape) {
                return Err(sources.mistake(word.span, "a column names each tape once"));
            }
            tapes.push(tape);
        }
        Ok(tapes)
    }

    pub fn set(&self, atom: &Atom) -> Option<&[Atom]> {
        self.sets.get(atom).map(Vec::as_slice)
    }

    /// The members of a set, or else the atom itself.
    pub fn members<'a>(&'a self, atom: &'a Atom) -> &'a [Atom] {
        self.set(atom).unwrap_or(std::slice::from_ref(atom))
    }

    /// The last definition of a name among the first so many.
    pub fn definition(&self, atom: &Atom, visible: usize) -> Option<usize> {
        self.definitions.get(atom)?.iter().rev().copied().find(|&place| place < visible)
    }

    fn written_out(&self, words: &[Word], sources: &Sources) -> Result<Vec<Atom>> {
        let mut members = Vec::new();
        for word in words {
            members.extend_from_slice(self.members(&word.atom));
            if members.len() > MAX_MEMBERS {
                return Err(
                    sources.mistake(word.span, format!("a set has at most {MAX_MEMBERS} members"))
                );
            }
        }
        Ok(members)
    }

    /// Each way to give the variables of a `where` clause their values.
    pub fn assignments(&self, blocks: &[Variables], sources: &Sources) -> Result<Vec<Assignment>> {
        let mut all = vec![Assignment::new()];
        for Variables { lists, choice } in blocks {
            // Each comes with the places that the block's variables have taken in their lists.
            let mut partial = Vec::from_iter(all.into_iter().map(|it| (it, Vec::new())));
            let mut length = None;
            for (variable, values) in lists {
                let (values, mut longer) = (self.written_out(values, sources)?, Vec::new());
                let first = *length.get_or_insert(values.len());
                if *choice == Choice::Matched && first != values.len() {
                    let problem = format!(
                        "matched variables need equally many values, but this has {} and the first {first}",
                        values.len()
                    );
                    return Err(sources.mistake(variable.span, problem));
                }
                for (assignment, taken) in &partial {
                    let places = match (choice, taken.first()) {
                        (Choice::Matched, Some(&place)) => place..place + 1,
                        _ => 0..values.len(),
                    };
                    for place in places.filter(|it| *choice != Choice::Mixed || !taken.contains(it))
                    {
                        let value = (variable.atom.clone(), values[place].clone());
                        longer.push((
                            [assignment, &[value][..]].concat(),
                            [taken, &[place][..]].concat(),
                        ));
                    }
                    if longer.len() > MAX_CASES {
                        let problem =
                            format!("variables make at most {MAX_CASES} cases of one rule");
                        return Err(sources.mistake(variable.span, problem));
                    }
                }
                partial = longer;
            }
            all = partial.into_iter().map(|(assignment, _)| assignment).collect();
        }
        Ok(all)
    }
}

/// A word, or its value if it is a variable.
pub(super) fn value<'a>(word: &'a Word, assignment: &'a [(Atom, Atom)]) -> &'a Atom {
    assignment.iter().find(|(variable, _)| *variable == word.atom).map_or(&word.atom, |it| &it.1)
}
