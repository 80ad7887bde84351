//! The table of edit costs: what is read, what is written, and the cost.

use std::io::Read;

use wmta_algorithms::edit_distance::Costs;
use wmta_core::formats::{TableOptions, WeightedRow, read_rows};
use wmta_core::internal::{Advice, excerpt};
use wmta_core::semiring::Tropical;
use wmta_core::{Error, Note, NoteKind, Result};

use super::items::Items;
use crate::context::Context;

impl Items {
    /// Reads a table of edit costs for these items into `costs`. A row has a symbol, what it becomes,
    /// and the cost. `<eps>` is no symbol, `<any>` every symbol without a row, and `<swap>` a
    /// transposition, whose cost counts only if `costs` allows them.
    ///
    /// # Errors
    /// If the table cannot be read, or a row is malformed or repeats an edit.
    pub fn read_costs(
        &self,
        input: &mut dyn Read,
        name: &str,
        encoding: Option<&str>,
        costs: Costs,
        context: &mut Context,
    ) -> Result<Costs> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).map_err(|error| Error::from(error).about(name))?;
        let options = TableOptions::new().weighted(true);
        let options = encoding.into_iter().fold(options, TableOptions::encoding);
        // People also part the columns with spaces.
        let with_spaces =
            || read_rows::<Tropical>(&mut &bytes[..], &options.clone().separator(b' '));
        let mut rows = context.loaded(
            name,
            read_rows(&mut &bytes[..], &options).or_else(|error| with_spaces().map_err(|_| error)),
        )?;

        for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
            *cell = context.normalized(cell).into();
        }

        let may_swap = costs.allows_transpositions();
        if !may_swap && rows.iter().any(|row| row.cells[0] == "<swap>") {
            let advice = Advice::new("it counts only with {}", &[("transpositions", "")]);
            context.note(
                Note::new(NoteKind::Ignored, "the cost of <swap> was not used")
                    .advising(advice)
                    .about(name),
            );
        }
        if let Some((line, symbol)) = rows
            .iter()
            .find_map(|row| Some((row.line, row.cells.iter().find(|cell| self.is_stray(cell))?)))
        {
            context.note(
                Note::new(
                    NoteKind::Ignored,
                    format!("line {line}: no item has the symbol `{}`", excerpt(symbol)),
                )
                .about(name),
            );
        }
        rows.iter().try_fold(costs, |costs, row| {
            add(costs, row, may_swap).map_err(|error| {
                Error::Syntax { line: row.line, problem: error.to_string() }.about(name)
            })
        })
    }

    /// A letter that no item has is common. A longer name is rather a slip, or the items should be words.
    fn is_stray(&self, cell: &str) -> bool {
        cell.chars().count() > 1
            && !["<eps>", "<any>", "<swap>"].contains(&cell)
            && self.all().all(|item| item.alphabets()[0].label(cell).is_none())
    }
}

fn add(costs: Costs, row: &WeightedRow<Tropical>, may_swap: bool) -> Result<Costs> {
    let names: Vec<String> = row
        .cells
        .iter()
        .map(|cell| if cell == "<eps>" { String::new() } else { cell.clone() })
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
