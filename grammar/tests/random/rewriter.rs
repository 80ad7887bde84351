//! Replace rules by their definition: every way to cut a word is tried, and then checked.

use std::collections::BTreeMap;

use super::{Group, Rules, Strings};

/// A piece of the word, with what it becomes, and the group of its rule unless it stays.
#[derive(Clone)]
struct Piece<'r> {
    upper: String,
    lower: String,
    rule: Option<(&'r Group, u64)>,
}

fn matches(pattern: &str, text: &str) -> bool {
    pattern.len() == text.len()
        && pattern
            .chars()
            .zip(text.chars())
            .all(|(own, other)| own == other || own == '?' && other != '#')
}

/// In how many of its strings a target has a text.
fn count(target: &Option<Strings>, text: &str) -> u64 {
    target.as_ref().map_or(text.is_empty().into(), |target| {
        target.0.iter().filter(|it| matches(it, text)).count() as u64
    })
}

/// Gives `visit` each way to cut the rest of a word, with at most one insertion at a place.
fn cut<'r>(
    rules: &'r Rules,
    rest: &str,
    pieces: &mut Vec<Piece<'r>>,
    visit: &mut dyn FnMut(&[Piece<'r>]),
) {
    let mut next = Vec::new();
    match rest.get(..1) {
        Some(first) => next.push(Piece { upper: first.into(), lower: first.into(), rule: None }),
        None => visit(pieces),
    }
    let has_inserted = pieces.last().is_some_and(|last| last.upper.is_empty());
    for (group, mapping) in
        rules.groups.iter().flat_map(|group| group.mappings.iter().map(move |it| (group, it)))
    {
        for upper in (usize::from(has_inserted)..=rest.len()).map(|length| &rest[..length]) {
            let weight = count(&mapping.target, upper) * u64::from(mapping.weight);
            for before in mapping.replacement.0.iter().filter(|_| weight > 0) {
                let lowers = match &mapping.after {
                    Some(after) => {
                        after.0.iter().map(|after| format!("{before}{upper}{after}")).collect()
                    }
                    None => vec![before.to_string()],
                };
                next.extend(lowers.into_iter().map(|lower| Piece {
                    upper: upper.into(),
                    lower,
                    rule: Some((group, weight)),
                }));
            }
        }
    }
    for piece in next {
        let rest = &rest[piece.upper.len()..];
        pieces.push(piece);
        cut(rules, rest, pieces, visit);
        pieces.pop();
    }
}

fn side(pieces: &[Piece], is_lower: bool) -> String {
    pieces.iter().map(|piece| if is_lower { &*piece.lower } else { &piece.upper }).collect()
}

/// Whether a context of a group holds for a match that begins at a piece, and is followed by these strings.
fn is_in_context(group: &Group, before: &[Piece], [upper_after, lower_after]: [&str; 2]) -> bool {
    let left = format!("#{}", side(before, matches!(group.separator, "//" | "\\/")));
    let right = format!(
        "{}#",
        if matches!(group.separator, "\\\\" | "\\/") { lower_after } else { upper_after }
    );
    let holds = |[lefts, rights]: &[Strings; 2]| {
        lefts
            .0
            .iter()
            .any(|it| left.len() >= it.len() && matches(it, &left[left.len() - it.len()..]))
            && rights
                .0
                .iter()
                .any(|it| right.get(..it.len()).is_some_and(|start| matches(it, start)))
    };
    group.contexts.is_empty() || group.contexts.iter().any(holds)
}

/// The lengths of the matches in context that begin at a piece. `None` if a lower context would have to
/// begin within a piece, which no definition says how to do.
fn matches_at(rules: &Rules, pieces: &[Piece], at: usize) -> Option<Vec<usize>> {
    let (upper, mut lengths) = (side(&pieces[at..], false), Vec::new());
    for (group, length) in
        rules.groups.iter().flat_map(|group| (0..=upper.len()).map(move |length| (group, length)))
    {
        if group.mappings.iter().any(|mapping| count(&mapping.target, &upper[..length]) > 0) {
            let end =
                (at..=pieces.len()).find(|&end| side(&pieces[at..end], false).len() == length);
            let looks_below =
                matches!(group.separator, "\\\\" | "\\/") && !group.contexts.is_empty();
            let lower = end
                .map(|end| side(&pieces[end..], true))
                .or((!looks_below || !rules.arrow.starts_with('@')).then(String::new))?;
            lengths.extend(
                is_in_context(group, &pieces[..at], [&upper[length..], &lower]).then_some(length),
            );
        }
    }
    Some(lengths)
}

fn is_allowed(rules: &Rules, pieces: &[Piece]) -> Option<bool> {
    for at in 0..=pieces.len() {
        let piece = pieces.get(at);
        if let Some((group, _)) = piece.and_then(|piece| piece.rule)
            && !is_in_context(
                group,
                &pieces[..at],
                [&side(&pieces[at + 1..], false), &side(&pieces[at + 1..], true)],
            )
        {
            return Some(false);
        } else if rules.arrow == "(->)" || piece.is_some_and(|piece| piece.upper.is_empty()) {
            continue;
        }
        let untouched = pieces[at..].iter().take_while(|piece| piece.rule.is_none()).count();
        let is_passed_over =
            |&length: &usize| match (piece.filter(|it| it.rule.is_some()), rules.arrow) {
                _ if length == 0 => at == 0 || !pieces[at - 1].upper.is_empty(),
                (None, "->") => length <= untouched,
                (None, _) => true,
                (Some(piece), "@->") => length > piece.upper.len(),
                (Some(piece), "@>") => length < piece.upper.len(),
                _ => false,
            };
        if matches_at(rules, pieces, at)?.iter().any(is_passed_over) {
            return Some(false);
        }
    }
    Some(true)
}

/// Each output of a word, with the sum over its ways of the product of their weights.
pub fn outputs(rules: &Rules, word: &str) -> Option<BTreeMap<String, u64>> {
    let mut outputs = Some(BTreeMap::new());
    cut(
        rules,
        word,
        &mut Vec::new(),
        &mut |pieces| match (is_allowed(rules, pieces), &mut outputs) {
            (None, _) => outputs = None,
            (Some(true), Some(outputs)) => {
                *outputs.entry(side(pieces, true)).or_default() +=
                    pieces.iter().filter_map(|it| it.rule).map(|it| it.1).product::<u64>()
            }
            _ => {}
        },
    );
    outputs
}
