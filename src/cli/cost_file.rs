//! The table of edit costs: what is read, what is written, and the cost.

use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use wmta::edit_distance::Costs;
use wmta::formats::TableOptions;
use wmta::semiring::Tropical;
use wmta::{Error, Result};
use wmta_core::formats::{WeightedRow, read_rows};
use wmta_core::internal::excerpt;

use crate::failure::Outcome;
use crate::input;
use crate::reading::With;

/// Reads a file's costs into `costs`. A cost of transpositions counts only if `may_swap`.
/// `is_used` tells whether some item has a symbol.
pub fn read(
    path: &Path,
    encoding: Option<&str>,
    costs: Costs,
    may_swap: bool,
    is_used: impl Fn(&str) -> bool,
) -> Outcome<Costs> {
    input::load(path, |mut input| {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        let options = TableOptions::new().weighted(true).with(encoding, TableOptions::encoding);
        // People also part the columns with spaces.
        let with_spaces =
            || read_rows::<Tropical>(&mut &bytes[..], &options.clone().separator(b' '));
        let mut loaded = read_rows(&mut &bytes[..], &options)
            .or_else(|error| with_spaces().map_err(|_| error))?;
        if !may_swap && loaded.machine.iter().any(|row| row.cells[0] == "<swap>") {
            loaded.notes.push("the cost of <swap> counts only with --transpositions".into());
        }
        // A letter that no item has is common. A longer name is rather a slip, or needs --tokens words.
        let is_stray = |name: &String| {
            name.nfc().count() > 1
                && !["<eps>", "<any>", "<swap>"].contains(&&**name)
                && !is_used(&name.nfc().collect::<String>())
        };
        let stray = loaded.machine.iter().find_map(|row| {
            Some((row.line, excerpt(row.cells.iter().find(|name| is_stray(name))?)))
        });
        loaded.notes.extend(
            stray.map(|(line, name)| format!("line {line}: no item has the symbol `{name}`")),
        );
        loaded.try_map(|rows| {
            let add = |costs, row: &WeightedRow<Tropical>| {
                add(costs, row, may_swap)
                    .map_err(|error| Error::Syntax { line: row.line, problem: error.to_string() })
            };
            rows.iter().try_fold(costs, add)
        })
    })
}

fn add(costs: Costs, row: &WeightedRow<Tropical>, may_swap: bool) -> Result<Costs> {
    let names: Vec<String> = row
        .cells
        .iter()
        .map(|cell| if cell == "<eps>" { String::new() } else { cell.nfc().collect() })
        .collect();
    let cost = row.weight.value();
    match names.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["<any>", "<any>"] => costs.with_substitutions(cost),
        ["", "<any>"] => costs.with_insertions(cost),
        ["<any>", ""] => costs.with_deletions(cost),
        ["<swap>", "<swap>"] => {
            costs.with_transpositions(if may_swap { cost } else { f64::INFINITY })
        }
        [from, to] if ![from, to].iter().any(|name| ["<any>", "<swap>"].contains(name)) => {
            costs.with(from, to, cost)
        }
        [_, _] => {
            Err(Error::Invalid("<any> goes with <any> or <eps>, and <swap> with <swap>".into()))
        }
        _ => Err(Error::Invalid(
            "a row has a symbol, the symbol that it becomes, and a cost; write <eps> for no symbol"
                .into(),
        )),
    }
}
