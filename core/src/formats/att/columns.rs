//! How many tapes a text has, and which of its lines are arcs.

use super::{Text, is_whole_number};
use crate::Result;
use crate::diagnostics::{Advice, Note, NoteKind, check_tape_count};
use crate::formats::ReadOptions;

pub(super) struct Columns {
    pub tapes: usize,
    /// Whether a line such as `3⇥0⇥⇥` is a final state with trailing tabs, and not an arc of ε.
    pads_finals: bool,
}

pub(super) enum Line<'f> {
    Arc { labels: &'f [&'f str], target: &'f str, weight: Option<&'f str> },
    Final { weight: Option<&'f str> },
}

fn is_blank(field: &str) -> bool {
    field.bytes().all(|byte| byte == b' ')
}

fn has_blank_labels(fields: &[&str]) -> bool {
    fields.iter().skip(2).all(|field| is_blank(field))
}

fn could_be_arc(fields: &[&str]) -> bool {
    fields.len() > 2 && is_whole_number(fields[1].trim())
}

impl Columns {
    pub fn find(text: &Text, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Self> {
        // How many arc lines have three fields, four, and more.
        let mut widths = [0usize; 3];
        let (mut always_number, mut sometimes_fraction) = (true, false);
        let mut widest_final = None;
        text.for_each_line(|_, fields| {
            if !has_blank_labels(fields) {
                let width = fields
                    .iter()
                    .rposition(|field| !is_blank(field))
                    .map_or(0, |last| last + 1)
                    .max(fields.len().min(4));
                widths[width.min(5) - 3] += 1;
                if let Some(fourth) = fields.get(3).map(|field| field.trim()) {
                    let is_number = fourth.parse::<f64>().is_ok()
                        && (fourth.bytes().any(|byte| byte.is_ascii_digit())
                            || fourth == "Infinity");
                    always_number &= is_number;
                    sometimes_fraction |= is_number && !is_whole_number(fourth);
                }
            } else if !could_be_arc(fields) {
                widest_final = widest_final.max(Some(fields.len()));
            }
            Ok(())
        })?;

        let [three, four, five] = widths.map(|count| count > 0);
        let stated_tapes = options.tapes.or((options.xerox.is_some() && !three).then_some(2));
        let tapes = stated_tapes.unwrap_or(
            if !five && (three || (four && always_number && sometimes_fraction)) { 1 } else { 2 },
        );
        check_tape_count(tapes)?;
        if stated_tapes.is_none() && four && !three && !five && always_number {
            notes.push(match tapes {
                1 => Note::new(NoteKind::Ambiguous, "the fourth field was read as a weight")
                    .advising(Advice::new("{} reads it as a label", &[("tapes", "2")])),
                _ => Note::new(NoteKind::Ambiguous, "the fourth field was read as a label")
                    .advising(Advice::new("{} reads it as a weight", &[("tapes", "1")])),
            });
        }
        let columns =
            Self { tapes, pads_finals: widest_final.is_none_or(|width| width >= tapes + 2) };
        columns.note_doubt(text, notes)?;
        Ok(columns)
    }

    fn note_doubt(&self, text: &Text, notes: &mut Vec<Note>) -> Result<()> {
        let (mut first, mut aligned) = (None, None);
        text.for_each_line(|line, fields| {
            if self.is_doubtful(fields) {
                first.get_or_insert(line);
            } else if fields.iter().take(2 + self.tapes).any(|field| field.is_empty())
                && fields.iter().filter(|field| !field.is_empty()).count() >= 2 + self.tapes
            {
                aligned.get_or_insert(line);
            }
            Ok(())
        })?;
        notes.extend(aligned.map(|line| {
            let fact = format!("line {line} has an empty field, which was read as ε; if its tabs only align the columns, as OpenFst takes it, leave one between fields");
            Note::new(NoteKind::Ambiguous, fact)
        }));
        notes.extend(first.map(|line| match self.pads_finals {
            true => format!("line {line} was read as a final state with trailing blanks; for an arc, spell its labels as <eps> or @_SPACE_@"),
            false => format!("line {line} was read as an arc with blank labels; for a final state, remove the trailing blanks"),
        }).map(|fact| Note::new(NoteKind::Ambiguous, fact)));
        Ok(())
    }

    /// Whether a line reads both as an arc and as a final state with trailing blanks.
    fn is_doubtful(&self, fields: &[&str]) -> bool {
        let has_spaces = self.tapes > 1
            && fields
                .get(2..2 + self.tapes)
                .is_some_and(|labels| labels.iter().all(|&label| label == " "));
        could_be_arc(fields)
            && has_blank_labels(fields)
            && fields.len() >= self.tapes + 2
            && !has_spaces
    }

    /// What a line is. Its state is the first field.
    pub fn classify<'f>(&self, fields: &'f [&'f str]) -> Result<Line<'f>, String> {
        let (tapes, weight) = (self.tapes, |at: usize| {
            fields.get(at).map(|field| field.trim()).filter(|field| !field.is_empty())
        });
        let fits_arc =
            fields.len() >= tapes + 2 && fields.iter().skip(tapes + 3).all(|field| is_blank(field));
        if has_blank_labels(fields)
            && (!fits_arc
                || !could_be_arc(fields)
                || (self.pads_finals && self.is_doubtful(fields)))
        {
            Ok(Line::Final { weight: weight(1) })
        } else if fits_arc {
            Ok(Line::Arc {
                target: fields[1].trim(),
                labels: &fields[2..2 + tapes],
                weight: weight(2 + tapes),
            })
        } else {
            let (count, kind) = (
                fields.len(),
                if tapes == 1 { "one tape".into() } else { format!("{tapes} tapes") },
            );
            Err(format!(
                "{count} fields, but an arc of {kind} has {} or with a weight {}",
                tapes + 2,
                tapes + 3
            ))
        }
    }
}
