//! Texts of Kaldi's and k2's, which look like AT&T text and mean something else.

use super::{Text, is_whole_number};
use crate::Result;
use crate::formats::{ReadOptions, refusals};

/// Refuses them, unless the options say how the text is to be read.
pub(super) fn refuse(text: &Text, options: &ReadOptions) -> Result<()> {
    let (mut lines, mut begins_with_key, mut is_archive) = (0, false, false);
    let mut is_lattice = false;
    // In k2's text, the label -1 is on just the arcs into the one final state.
    let (mut is_k2, mut end, mut finals) = (true, None::<String>, Vec::new());
    text.for_each_line(|_, fields| {
        let is_arc = fields.len() > 2 && fields[..2].iter().all(|it| is_whole_number(it.trim()));
        is_archive |= lines == 1 && begins_with_key && is_arc;
        begins_with_key = fields.len() == 1 && !is_whole_number(fields[0].trim());
        lines += 1;
        if !is_arc {
            finals.extend((finals.len() < 2).then(|| fields[0].trim().to_owned()));
            return Ok(());
        }
        is_lattice |= fields[3..].last().is_some_and(|last| has_two_costs(last, fields.len()));
        match fields[2] {
            "-1" => is_k2 &= end.get_or_insert_with(|| fields[1].into()) == fields[1],
            label => is_k2 &= is_whole_number(label),
        }
        Ok(())
    })?;
    if is_lattice && (is_archive || options.tapes != Some(2)) {
        Err(refusals::kaldi_lattice())
    } else if is_archive {
        Err(refusals::kaldi_archive())
    } else if is_k2 && options.labels.is_empty() && end.is_some_and(|end| finals == [end]) {
        Err(refusals::k2_text())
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
            is_cost(graph) && is_cost(acoustic) && is_alignment(ids) && !is_grouped(field)
        }
        Some(&[graph, acoustic]) => {
            fields == 5 && field.contains('.') && is_cost(graph) && is_cost(acoustic)
        }
        _ => false,
    }
}

/// Whether a field is rather a number such as `1,000,000`.
fn is_grouped(field: &str) -> bool {
    field.split(',').skip(1).all(|group| group.len() == 3 && is_whole_number(group))
}
