//! A network's output as an operand: a cost for each frame and symbol.
//!
//! [`Join::with_scores`](crate::join::Join::with_scores) puts a matrix into a join. Its best tuples are then searched frame
//! by frame, within a [beam](crate::join::Join::beam) if there is one.
//!
//! # Examples
//! ```
//! use wmta_algorithms::join::Join;
//! use wmta_algorithms::scores::{Scores, ctc};
//! use wmta_core::{Limits, semiring::Tropical};
//!
//! let symbols = ["-", "a", "b"];
//! let scores = Scores::new(vec![5.0, 1.0, 2.0, 5.0, 1.0, 2.0, 5.0, 2.0, 1.0], &symbols)?;
//! let topology = ctc::<Tropical>(&symbols, "-", Limits::default())?;
//! let join = Join::new(&"x, x y -> y".parse()?, &[&scores.stand_in()?, &topology])?;
//! assert_eq!(join.with_scores(0, &scores)?.beam(10.0).best(1)?[0].to_string(), "⟨ab⟩ 3");
//! # Ok::<(), wmta_core::Error>(())
//! ```

mod ctc;
mod lazy;

use std::sync::Arc;

use wmta_core::internal::{Assembler, Budget, check_word, excerpt, is_word, weight_of_cost};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Result, StateId, SymbolTable, Tokens, Wmta};

pub use ctc::ctc;
pub use lazy::Frames;

use crate::learn::check_costs;

/// A column's number must fit in this many bits.
pub(crate) const COLUMN_BITS: u32 = 24;

/// A matrix of costs with a row for each frame and a column for each symbol. A clone costs nothing.
#[derive(Clone, Debug)]
pub struct Scores {
    costs: Arc<Vec<f64>>,
    columns: usize,
    /// The label of a column is its number plus one.
    alphabet: Alphabet,
}

impl Scores {
    /// From the costs, row after row, and the symbol of each column. An infinite cost rules its symbol out.
    ///
    /// # Errors
    /// If a symbol is empty or stands twice, and as for [`of_ids`](Self::of_ids).
    pub fn new(costs: Vec<f64>, symbols: &[impl AsRef<str>]) -> Result<Self> {
        let alphabet = alphabet(&mut symbols.iter().map(AsRef::as_ref))?;
        Ok(Self { alphabet, ..Self::of_ids(costs, symbols.len())? })
    }

    /// The same where the columns have the bare ids from 1, as in Kaldi.
    ///
    /// # Errors
    /// If there is no column or over 16 million, the costs do not fill their rows, or one is NaN or −∞.
    pub fn of_ids(costs: Vec<f64>, columns: usize) -> Result<Self> {
        let problem = match costs
            .iter()
            .position(|&cost| cost.is_nan() || cost == f64::NEG_INFINITY)
        {
            _ if !(1..1 << COLUMN_BITS).contains(&columns) => {
                format!("scores have from 1 to 16 million columns, not {columns}")
            }
            _ if !costs.len().is_multiple_of(columns) => {
                format!("{} costs do not fill rows of {columns}", costs.len())
            }
            Some(at) => format!(
                "frame {}, column {} has the cost {}",
                at / columns + 1,
                at % columns + 1,
                costs[at]
            ),
            None => return Ok(Self { costs: costs.into(), columns, alphabet: Alphabet::ids() }),
        };
        Err(Error::Invalid(problem))
    }

    /// The number of rows.
    pub fn frames(&self) -> usize {
        self.costs.len() / self.columns
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All costs, row after row.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// A symbol that is the best of some frame, and that `is_missed`.
    #[doc(hidden)]
    pub fn best_among(&self, is_missed: &dyn Fn(&str) -> bool) -> Option<String> {
        let name = |column| self.alphabet.name(label(column));
        let missed = Vec::from_iter((0..self.columns).filter(|&column| is_missed(&name(column))));
        let is_best = |row: &[f64], column: usize| {
            row.iter().all(|&cost| row[column] <= cost)
                && row.iter().any(|&cost| row[column] < cost)
        };
        let mut rows = self.costs.chunks(self.columns).take_while(|_| !missed.is_empty());
        let least = |row: &[f64]| missed.iter().copied().min_by(|&a, &b| row[a].total_cmp(&row[b]));
        rows.find_map(|row| least(row).filter(|&column| is_best(row, column)))
            .map(|column| name(column).into())
    }

    /// The matrix as a machine of one tape, with a state before each frame and one after the last.
    ///
    /// # Errors
    /// If the semiring has no costs.
    pub fn machine<W: Semiring>(&self) -> Result<Frames<W>> {
        check_costs::<W>().map(|()| Frames::new(self))
    }

    /// The machine that holds its place in a [`Join`](crate::join::Join): one state with a loop for each column.
    ///
    /// # Errors
    /// If the semiring has no costs.
    pub fn stand_in<W: Semiring>(&self) -> Result<Wmta<W>> {
        check_costs::<W>().and_then(|()| self.loops(&|_| W::one()))
    }

    pub(crate) fn loops<W: Semiring>(&self, weight: &dyn Fn(usize) -> W) -> Result<Wmta<W>> {
        let (state, mut loops) =
            (StateId::new(0), Assembler::new(vec![self.alphabet.clone()], Budget::unlimited())?);
        loops.add_initial(state, W::one());
        (0..self.columns)
            .for_each(|column| loops.arcs().push(state, weight(column), |_| label(column)));
        loops.end_state(W::one())?;
        loops.finish()
    }

    pub(crate) fn with_costs(&self, costs: Vec<f64>) -> Self {
        Self { costs: costs.into(), ..self.clone() }
    }

    #[inline]
    pub(crate) fn row(&self, frame: usize) -> &[f64] {
        &self.costs[frame * self.columns..][..self.columns]
    }

    /// The column of a symbol of another tape.
    pub(crate) fn column(&self, symbol: Label, of: &Alphabet) -> Option<usize> {
        let label = self.alphabet.label(&of.name(symbol))?;
        (label.id() as usize).checked_sub(1).filter(|&column| column < self.columns)
    }

    /// For each state, the cost of its best path to the end.
    pub(crate) fn to_end(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.frames() + 1];
        for frame in (0..self.frames()).rev() {
            sums[frame] =
                sums[frame + 1] + self.row(frame).iter().copied().fold(f64::INFINITY, f64::min);
        }
        sums
    }
}

/// The weight of a cost, which may be infinite.
pub(crate) fn weight<W: Semiring>(cost: f64) -> Result<W> {
    if cost == f64::INFINITY { Ok(W::zero()) } else { weight_of_cost(cost) }
}

fn label(column: usize) -> Label {
    Label::new(column as u32 + 1)
}

/// Symbols that look like words are printed with blanks between.
fn alphabet(symbols: &mut dyn Iterator<Item = &str>) -> Result<Alphabet> {
    let (mut table, mut has_words) = (SymbolTable::new(), false);
    for (column, symbol) in symbols.enumerate() {
        check_word(symbol).map_err(Error::Invalid)?;
        if table.intern(symbol) != label(column) {
            let problem = format!(
                "each column needs a symbol of its own, and column {} has `{}`",
                column + 1,
                excerpt(symbol)
            );
            return Err(Error::Invalid(problem));
        }
        has_words |= is_word(symbol.trim_start_matches('▁'));
    }
    Ok(Alphabet::from(table).with_tokens(if has_words { Tokens::Words } else { Tokens::Chars }))
}
