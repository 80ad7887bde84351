//! What the labels of a text mean: names or ids, and which is ε.

use std::borrow::Cow;

use super::columns::{Columns, Line};
use super::{EPSILON_NAMES, SPELLINGS, Text, is_whole_number};
use crate::diagnostics::{Advice, Note, NoteKind};
use crate::formats::{Labels, ReadOptions, refuse_flag_diacritic};
use crate::{Alphabet, Result};

pub(super) struct Dialect {
    pub has_ids: bool,
    /// Besides the empty field.
    epsilon_names: Vec<String>,
}

impl Dialect {
    pub fn find(
        text: &Text,
        columns: &Columns,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let (mut has_number, mut has_name, mut has_zero, mut has_greek, mut spells_epsilon) =
            (false, false, false, false, false);
        text.for_each_line(|_, fields| {
            let Line::Arc { labels, .. } = columns.classify(fields)? else { return Ok(()) };
            for &label in labels {
                refuse_flag_diacritic(label)?;
                has_number |= is_whole_number(label);
                has_name |= !is_whole_number(label) && !label.is_empty();
                (has_zero, has_greek) = (has_zero || label == "0", has_greek || label == "ε");
                spells_epsilon |= label.is_empty() || EPSILON_NAMES.contains(&label);
            }
            Ok(())
        })?;

        let tables: Vec<Alphabet> = (0..2).filter_map(|tape| options.table_of(tape)).collect();
        let could_be_ids =
            has_number && !has_name && options.epsilon.as_deref().is_none_or(|name| name == "0");
        let has_ids = options.labels.map_or(could_be_ids, |labels| labels == Labels::Ids);
        if has_ids && options.labels.is_none() && tables.is_empty() {
            notes.push(
                Note::new(
                    NoteKind::Ambiguous,
                    "every label is a whole number, so they were read as ids, with 0 for ε",
                )
                .advising(Advice::new("{} reads them as symbols", &[("labels", "names")])),
            );
        }
        if let Some(name) = &options.epsilon {
            return Ok(Self { has_ids, epsilon_names: vec![name.clone()] });
        }

        let in_tables =
            tables.iter().filter_map(|alphabet| alphabet.table()?.origin().epsilon_name.clone());
        let mut epsilon_names: Vec<String> = EPSILON_NAMES
            .map(String::from)
            .into_iter()
            .chain(in_tables.filter(|_| !has_ids))
            .collect();
        let is_named = |name: &str| epsilon_names.iter().any(|known| known == name);
        if has_zero && !has_ids && !spells_epsilon && options.labels.is_none() && !is_named("0") {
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
        Ok(Self { has_ids, epsilon_names })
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
