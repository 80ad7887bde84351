//! Lists of pairs as prefix trees.

use std::collections::VecDeque;
use std::io::Read;

use wmta_core::formats::{TableOptions, read_rows};
use wmta_core::internal::{Assembler, Budget};
use wmta_core::semiring::{One, Tropical};
use wmta_core::{Label, Result, StateId};

use crate::draft::NEVER;
use crate::fst::{ArcType, Fst, two_tapes};
use crate::strings::{Generated, TokenType};

/// An input, an output and a cost.
pub type Row = ([Vec<Label>; 2], f64);

impl Fst {
    /// The tree of some rows by their inputs. An arc writes the next symbol on which all rows below it agree, and
    /// what is left comes after the input.
    pub fn string_map(mut rows: Vec<Row>, arc_type: ArcType) -> Result<Self> {
        rows.iter_mut().flat_map(|row| &mut row.0).for_each(|it| it.retain(|it| !it.is_epsilon()));
        rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut result = Assembler::new(two_tapes(), Budget::unlimited())?;
        // A state is some rows, and how much of their inputs and their outputs lies before it.
        let mut pending = VecDeque::from_iter((!rows.is_empty()).then_some((&rows[..], [0, 0])));
        pending.iter().for_each(|_| result.add_initial(StateId::new(0), Tropical::one()));
        while let Some((rows, [read, written])) = pending.pop_front() {
            let next = |([input, output], _): &Row| match input.get(read) {
                Some(&label) => (label, None),
                None => (Label::EPSILON, output.get(written).copied()),
            };
            let mut final_cost = NEVER;
            for alike in rows.chunk_by(|a, b| next(a) == next(b)) {
                if next(&alike[0]) == (Label::EPSILON, None) {
                    final_cost = alike.iter().fold(NEVER, |sum, row| arc_type.plus(sum, row.1));
                    continue;
                }
                let output = |row: &Row| row.0[1].get(written).copied();
                let agreed =
                    output(&alike[0]).filter(|&it| alike.iter().all(|row| output(row) == Some(it)));
                let labels = [next(&alike[0]).0, agreed.unwrap_or_default()];
                pending.push_back((alike, [read + 1, written + usize::from(agreed.is_some())]));
                let target = StateId::new(result.current().number() + pending.len() as u32);
                result.arcs().push(target, Tropical::one(), |tape| labels[tape]);
            }
            result.end_state(Tropical::new(final_cost))?;
        }
        Self::of(arc_type, result.finish()?)
    }
}

impl Generated {
    /// The rows of a string file.
    pub fn read_rows(
        &mut self,
        input: &mut dyn Read,
        token_types: [TokenType<'_>; 2],
    ) -> Result<Vec<Row>> {
        let rows = read_rows::<Tropical>(input, &TableOptions::new().string_file(true))?.machine;
        let compiled = rows.iter().map(|row| {
            let [input, output] = [0, 1].map(|tape| {
                let labels = self.labels(&row.cells[tape], token_types[tape]);
                labels.map_err(|error| error.about(format_args!("line {}", row.line)))
            });
            Ok(([input?, output?], row.weight.value()))
        });
        compiled.collect()
    }
}
