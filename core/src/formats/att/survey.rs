//! One pass over a text, for all that tells its dialect.

use super::columns::{Columns, Line};
use super::{EPSILON_NAMES, Text, is_whole_number};
use crate::formats::ReadOptions;
use crate::{Label, Result};

#[derive(Default)]
pub(super) struct Survey {
    pub tapes: Vec<Tape>,
    pub has_greek: bool,
    pub spells_epsilon: bool,
    /// Whether ε is spelt as only foma and HFST spell it, or as only OpenFst's users do.
    pub is_fomas: bool,
    pub is_openfsts: bool,
    /// The first state named, unless that is 0; and whether 0 begins any line.
    pub other_first_state: Option<u128>,
    pub names_zero: bool,
    pub line_with_space_in_symbol: Option<usize>,
}

/// What kinds of label a tape has.
#[derive(Clone, Default)]
pub(super) struct Tape {
    pub has_name: bool,
    pub has_number: bool,
    pub has_zero: bool,
    /// Whether the tape's symbol table has one of the numbers as a name, and whether it lacks one.
    pub has_number_in_table: bool,
    pub has_number_outside_table: bool,
    /// Whether that table lacks one of the numbers as an id.
    has_nameless_id: bool,
}

impl Tape {
    pub fn fits_only_as_names(&self) -> bool {
        self.has_nameless_id && !self.has_number_outside_table
    }
}

impl Survey {
    pub fn of(text: &Text, columns: &Columns, options: &ReadOptions) -> Result<Self> {
        let mut survey = Self { tapes: vec![Tape::default(); columns.tapes], ..Self::default() };
        let tables: Vec<_> = (0..columns.tapes).map(|tape| options.table_of(tape)).collect();
        let mut is_first = true;
        text.for_each_line(|line, fields| {
            let state = fields[0].trim();
            survey.names_zero |= state == "0";
            if std::mem::take(&mut is_first) {
                survey.other_first_state = state.parse().ok().filter(|&number| number != 0);
            }
            let Line::Arc { labels, .. } = columns.classify(fields)? else { return Ok(()) };
            for ((&label, tape), table) in labels.iter().zip(&mut survey.tapes).zip(&tables) {
                if is_whole_number(label) {
                    let table = table.as_ref().and_then(|alphabet| alphabet.table());
                    let is_in_table =
                        table.is_some_and(|table| table.label_or_alias(label).is_some());
                    (tape.has_number, tape.has_zero) = (true, tape.has_zero || label == "0");
                    let id = label.parse().ok().map(Label::new);
                    tape.has_nameless_id |=
                        !table.zip(id).is_some_and(|(table, id)| table.contains(id));
                    tape.has_number_in_table |= is_in_table;
                    tape.has_number_outside_table |= !is_in_table;
                    continue;
                }
                tape.has_name |= !label.is_empty();
                survey.has_greek |= label == "ε";
                survey.spells_epsilon |= label.is_empty() || EPSILON_NAMES.contains(&label);
                survey.is_fomas |= label == "@0@";
                survey.is_openfsts |= ["<eps>", "<epsilon>"].contains(&label);
                if label.len() > 1 && label.contains(' ') {
                    survey.line_with_space_in_symbol.get_or_insert(line);
                }
            }
            Ok(())
        })?;
        Ok(survey)
    }
}
