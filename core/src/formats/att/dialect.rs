//! What a text leaves open besides its columns: names or ids, which label is ε, and where it starts.

use std::borrow::Cow;

use super::columns::Columns;
use super::survey::{Survey, Tape};
use super::{EPSILON_NAMES, SPELLINGS, Text};
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::formats::{Labels, ReadOptions};
use crate::{Alphabet, Result};

pub(super) struct Dialect {
    /// For each tape.
    pub has_ids: Vec<bool>,
    /// Whether state 0 is initial, and not the first state named.
    pub starts_at_zero: bool,
    /// Besides the empty field.
    epsilon_names: Vec<String>,
}

fn ambiguous(fact: impl Into<String>, clause: &'static str, setting: (&'static str, &str)) -> Note {
    Note::new(NoteKind::Ambiguous, fact).advising(Advice::new(clause, &[setting]))
}

/// Whether each tape has ids.
fn find_ids(survey: &Survey, options: &ReadOptions, notes: &mut Vec<Note>) -> Vec<bool> {
    let tables: Vec<_> = (0..survey.tapes.len()).map(|tape| options.table_of(tape)).collect();
    let has_table = tables.iter().any(Option::is_some);
    let has_names = survey.tapes.iter().any(|tape| tape.has_name)
        || options.epsilon.as_deref().is_some_and(|name| name != "0");
    let has_numbers = survey.tapes.iter().any(|tape| tape.has_number);
    let mut note = None;
    let mut has_ids =
        |(number, tape): (usize, &Tape)| match (options.labels_of(number), &tables[number]) {
            (Some(labels), _) => labels != Labels::Names,
            _ if tape.has_name => false,
            _ if !tape.has_number => has_numbers && !has_names,
            (_, Some(_))
                if tape.has_number_in_table && (has_names || tape.fits_only_as_names()) =>
            {
                let fact = format!(
                    "the numbers on tape {} were looked up as names in its symbol table",
                    number + 1
                );
                note.get_or_insert(ambiguous(fact, "{} reads them as ids", ("labels", "ids")));
                false
            }
            (_, table) if has_table => {
                // They may be names if the table has them all, or if only this tape has no table.
                if table.as_ref().map_or(has_names, |_| !tape.has_number_outside_table) {
                    let fact = format!(
                        "the numbers on tape {} were read as ids, with 0 for ε",
                        number + 1
                    );
                    note.get_or_insert(ambiguous(
                        fact,
                        "{} reads them as symbols",
                        ("labels", "names"),
                    ));
                }
                true
            }
            _ if !has_names => {
                let fact = "every label is a whole number, so they were read as ids, with 0 for ε";
                note.get_or_insert(ambiguous(
                    fact,
                    "{} reads them as symbols",
                    ("labels", "names"),
                ));
                true
            }
            _ => {
                if !survey.is_fomas && options.epsilon.is_none() {
                    let kind = |tape: &Tape| if tape.has_name { "names" } else { "ids" };
                    let kinds = survey.tapes.iter().map(kind).collect::<Vec<_>>().join(",");
                    let fact = format!("the numbers on tape {} were read as symbols", number + 1);
                    note.get_or_insert(ambiguous(
                        fact,
                        "{} reads them as ids, with 0 for ε",
                        ("labels", &kinds),
                    ));
                }
                false
            }
        };
    let has_ids = survey.tapes.iter().enumerate().map(&mut has_ids).collect();
    notes.extend(note);
    has_ids
}

/// foma and HFST start at state 0, and OpenFst at the first state named.
fn find_start(survey: &Survey, has_ids: &[bool], notes: &mut Vec<Note>) -> bool {
    let Some(first) = survey.other_first_state.as_ref().filter(|_| survey.names_zero) else {
        return false;
    };
    if survey.is_fomas {
        let fact = "state 0 is initial, as in foma and HFST, although another is named first";
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    } else if !survey.is_openfsts && !has_ids.contains(&true) {
        let fact = format!(
            "state {first} is initial, as in OpenFst, since it is named first; for foma's and HFST's reading, put a line of state 0 first"
        );
        notes.push(Note::new(NoteKind::Ambiguous, fact));
    }
    survey.is_fomas
}

impl Dialect {
    pub fn find(
        text: &Text,
        columns: &Columns,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let survey = Survey::of(text, columns, options)?;
        notes.extend(survey.line_with_space_in_symbol.map(|line| {
            let fact = format!("line {line} has tabs, so its space is part of a symbol; OpenFst and HFST would part fields there");
            Note::new(NoteKind::Ambiguous, fact)
        }));
        if let Some(epsilon) = &options.xerox {
            if survey.is_openfsts {
                let fact = "`<eps>` is a symbol here, as in foma and HFST; `load stack` reads OpenFst's text";
                notes.push(Note::new(NoteKind::Ambiguous, fact));
            }
            let names =
                ["@0@", "@_EPSILON_SYMBOL_@"].map(String::from).into_iter().chain(epsilon.clone());
            let has_ids = vec![false; columns.tapes];
            return Ok(Self { has_ids, starts_at_zero: true, epsilon_names: names.collect() });
        }
        let has_ids = find_ids(&survey, options, notes);
        let starts_at_zero = find_start(&survey, &has_ids, notes);
        let epsilon_names = Self::find_epsilon(&survey, &has_ids, options, notes);
        Ok(Self { has_ids, starts_at_zero, epsilon_names })
    }

    fn find_epsilon(
        survey: &Survey,
        has_ids: &[bool],
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Vec<String> {
        let &Survey { has_greek, spells_epsilon, .. } = survey;
        let named = || (0..has_ids.len()).filter(|&tape| !has_ids[tape]);
        let has_zero = named().any(|tape| survey.tapes[tape].has_zero);
        let tables: Vec<Alphabet> = named().filter_map(|tape| options.table_of(tape)).collect();
        if let Some(name) = &options.epsilon {
            return vec![name.clone()];
        }

        let in_tables =
            tables.iter().filter_map(|alphabet| alphabet.table()?.origin().epsilon_name.clone());
        let mut epsilon_names: Vec<String> =
            EPSILON_NAMES.map(String::from).into_iter().chain(in_tables).collect();
        let is_named = |name: &str| epsilon_names.iter().any(|known| known == name);
        if has_zero
            && !spells_epsilon
            && options.labels.is_empty()
            && tables.is_empty()
            && !is_named("0")
        {
            notes.push(
                Note::new(NoteKind::Ambiguous, "`0` was read as the digit")
                    .advising(Advice::new("{} reads it as ε", &[("epsilon", "0")])),
            );
        }
        if has_greek && !is_named("ε") && spells_epsilon {
            notes.push(
                Note::new(
                    NoteKind::Ambiguous,
                    "`ε` was read as the Greek letter, since ε has another name here",
                )
                .advising(Advice::new("{} reads it as ε", &[("epsilon", "ε")])),
            );
        } else if has_greek && !is_named("ε") {
            notes.push(
                Note::new(NoteKind::Ambiguous, "`ε` was read as the empty string").advising(
                    Advice::new("{} reads it as the Greek letter", &[("epsilon", "<eps>")]),
                ),
            );
            epsilon_names.push("ε".into());
        }
        epsilon_names
    }

    /// The name that a field spells, which is empty for ε.
    pub fn name<'f>(&self, field: &'f str) -> Cow<'f, str> {
        if self.epsilon_names.iter().any(|name| name == field) {
            "".into()
        } else if field.contains("@_") {
            SPELLINGS
                .iter()
                .fold(field.to_owned(), |name, (spelling, character)| {
                    name.replace(spelling, character)
                })
                .into()
        } else {
            field.into()
        }
    }
}
