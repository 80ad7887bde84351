//! From the labels of a move of open operands to the arcs of the product.

use wmta_core::internal::{EqualityCases, Relabelling};
use wmta_core::{Alphabet, Label, Result};

/// Unknown symbols that meet on a join are one symbol. The others can be equal or different, so one
/// move can give several arcs.
///
/// It reads a move as a row: all tapes of each open operand, and the kept tapes of the others.
pub(in crate::compose) struct Unifier {
    alphabets: Vec<Alphabet>,
    open: Vec<OpenOperand>,
    /// For each tape of the result, its place in the row, and for a closed operand's its labels there.
    kept: Vec<(usize, Option<Relabelling>)>,
    /// For each place of the row that has an unknown symbol, the first place with the same symbol.
    classes: Vec<Option<usize>>,
    cases: EqualityCases,
}

pub(super) struct OpenOperand {
    pub operand: usize,
    /// Its tapes' places in the row.
    pub places: std::ops::Range<usize>,
    /// The place of its left join, and of the other end of that, if the neighbour is open too.
    pub link: Option<[usize; 2]>,
}

impl Unifier {
    pub(super) fn new(
        alphabets: Vec<Alphabet>,
        open: Vec<OpenOperand>,
        kept: Vec<(usize, Option<Relabelling>)>,
    ) -> Self {
        let classes = vec![None; open.last().map_or(0, |last| last.places.end)];
        Self { alphabets, open, kept, classes, cases: EqualityCases::default() }
    }

    /// The alphabets of the result.
    pub fn alphabets(&self) -> &[Alphabet] {
        &self.alphabets
    }

    /// How many tapes an operand has, if it is open.
    pub fn tapes_of(&self, operand: usize) -> Option<usize> {
        self.open.iter().find(|open| open.operand == operand).map(|open| open.places.len())
    }

    /// Visits the labels of each arc of a move. Tells whether an unknown symbol is on no kept tape,
    /// so that each of the arcs sums over infinitely many.
    pub fn for_each_arc(
        &mut self,
        row: &[Label],
        visit: &mut dyn FnMut(&[Label]) -> Result<()>,
    ) -> Result<bool> {
        let Self { open, kept, classes, cases, .. } = self;
        cases.labels.clear();
        cases.labels.extend(kept.iter().map(|(place, relabelling)| {
            relabelling.as_ref().map_or(row[*place], |it| it.apply(row[*place]))
        }));
        if !row[..classes.len()].iter().any(|label| label.is_unknown()) {
            return visit(&cases.labels).map(|()| false);
        }
        for OpenOperand { places, link, .. } in &*open {
            for place in places.clone() {
                classes[place] = match link {
                    _ if !row[place].is_unknown() => None,
                    Some([own, other]) if row[*own] == row[place] => classes[*other],
                    _ => places.clone().find(|&first| row[first] == row[place]),
                };
            }
        }
        // An unknown symbol is numbered by the first tape of the result that has it.
        let class_on = |tape: usize| *classes.get(kept[tape].0)?;
        let first_tape = |class: usize| (0..kept.len()).find(|&tape| class_on(tape) == Some(class));
        for (tape, label) in cases.labels.iter_mut().enumerate() {
            *label = class_on(tape)
                .and_then(first_tape)
                .map_or(*label, |first| Label::unknown(first as u16));
        }
        let are_of_one_arc = |a: u16, b: u16| {
            let has = |operand: &OpenOperand, tape: u16| {
                classes[operand.places.clone()].contains(&class_on(tape.into()))
            };
            open.iter().any(|operand| has(operand, a) && has(operand, b))
        };
        cases.for_each(&are_of_one_arc, visit)?;
        Ok(classes.iter().flatten().any(|&class| first_tape(class).is_none()))
    }
}
