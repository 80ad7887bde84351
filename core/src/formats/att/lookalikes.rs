//! Texts of Kaldi's and k2's, which look like AT&T text and mean something else.

use super::{Text, is_whole_number};
use crate::Result;
use crate::diagnostics::Advice;
use crate::formats::{ReadOptions, refusals};

/// Refuses them, unless the options say how the text is to be read.
pub(super) fn refuse(text: &Text, options: &ReadOptions) -> Result<()> {
    // The first line if it is one field, and whether it is a state or a key.
    let (mut lines, mut key, mut is_archive) = (0, None::<String>, None);
    let mut is_lattice = false;
    // In k2's text, the label -1 is on just the arcs into the one final state.
    let (mut is_k2, mut end, mut finals) = (true, None::<String>, Vec::new());
    text.for_each_line(|_, fields| {
        let is_arc = fields.len() > 2 && fields[..2].iter().all(|it| is_whole_number(it.trim()));
        match &key {
            None if lines == 0 && fields.len() == 1 => key = Some(fields[0].trim().into()),
            Some(key) if is_arc && is_archive.is_none() => {
                let is_set_apart = text.has_key_line() && key != fields[0].trim();
                is_archive = Some(is_set_apart || (lines == 1 && !is_whole_number(key)));
            }
            _ => {}
        }
        lines += 1;
        if !is_arc {
            finals.extend((finals.len() < 2).then(|| fields[0].trim().to_owned()));
            return Ok(());
        }
        is_lattice |= fields[3..].last().is_some_and(|last| has_two_costs(last, fields.len()));
        is_k2 &= fields[3..].iter().all(|field| field.parse::<f64>().is_ok());
        match fields[2] {
            "-1" => is_k2 &= end.get_or_insert_with(|| fields[1].into()) == fields[1],
            label => is_k2 &= is_whole_number(label),
        }
        Ok(())
    })?;
    let is_archive = is_archive == Some(true);
    if is_lattice && (is_archive || options.tapes != Some(2)) {
        let advice = Advice::new("if it is none, {} reads it as it is", &[("tapes", "2")]);
        Err(refusals::kaldi_lattice().advising(advice))
    } else if is_archive {
        Err(refusals::kaldi_archive())
    } else if is_k2 && options.labels.is_empty() && end.is_some_and(|end| finals == [end]) {
        Err(refusals::k2_text()
            .advising(Advice::new("{} reads -1 as a symbol", &[("labels", "names")])))
    } else {
        Ok(())
    }
}

/// Whether a line's last field is `1.5,20.25,4_4_7` as in a compact lattice, or `1.5,20.25` after
/// two labels. Two whole numbers are rather one with a decimal comma.
fn has_two_costs(field: &str, fields: usize) -> bool {
    let is_cost = |part: &str| part.parse::<f64>().is_ok();
    let is_alignment = |part: &str| part.bytes().all(|byte| byte == b'_' || byte.is_ascii_digit());
    match field.contains(',').then(|| field.trim().split(',').collect::<Vec<_>>()).as_deref() {
        Some(&[graph, acoustic, ids]) => {
            is_cost(graph) && is_cost(acoustic) && is_alignment(ids) && !is_list(field)
        }
        Some(&[graph, acoustic]) => {
            fields == 5 && field.contains('.') && is_cost(graph) && is_cost(acoustic)
        }
        _ => false,
    }
}

/// Whether a field is rather a symbol such as `1,000,000`.
fn is_list(field: &str) -> bool {
    field.trim().split(',').all(is_whole_number)
}
