//! Counting the rows of one closed machine, which needs no join: by a sweep, or else on the trellis.

use std::ops::Range;

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Log;
use wmta_core::{Label, Limits, Result, Wmta};

use super::closure::Closure;
use super::index::Index;
use super::layout::Layout;
use super::parameters::Parameters;
use super::sweep::{Grid, Sweep};
use super::trellis::Pass;
use super::{Counts, sum_in_runs};
use crate::operators::trellis::Trellis;

/// The strings of all rows, in the codes of the index.
#[derive(Clone, Debug)]
pub(super) struct Direct {
    index: Index,
    tapes: usize,
    codes: Vec<u32>,
    /// Where each string ends.
    ends: Vec<usize>,
}

/// A machine with the weights of one round.
#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub machine: &'a Wmta<Log>,
    pub weights: &'a [Log],
    pub layout: Layout,
    pub index: &'a Index,
    pub limits: Limits,
}

impl Direct {
    pub fn new(machine: &Wmta<Log>, tapes: &[usize]) -> Result<Self> {
        Ok(Self {
            index: Index::new(machine, tapes)?,
            tapes: tapes.len(),
            codes: Vec::new(),
            ends: Vec::new(),
        })
    }

    /// Adds the string at some place of a row.
    pub fn add(&mut self, place: usize, labels: &[Label]) {
        self.codes.extend(labels.iter().map(|&label| self.index.code(place, label)));
        self.ends.push(self.codes.len());
    }

    fn string(&self, number: usize) -> &[u32] {
        &self.codes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    fn round<'a>(&'a self, own: &'a Parameters, limits: Limits) -> Round<'a> {
        Round {
            machine: &own.machine,
            weights: &own.weights,
            layout: own.layout,
            index: &self.index,
            limits,
        }
    }

    pub fn plan(&self, own: &Parameters, limits: Limits) -> String {
        let cells = |row: &[usize]| {
            row.iter().map(|&it| self.string(it).len() as f64 + 1.0).product::<f64>()
        };
        let cells: f64 = Vec::from_iter(0..self.ends.len()).chunks(self.tapes).map(cells).sum();
        let sweep = "sweep: fill the grid of states and positions, both ways; gives up where a sum might underflow";
        let steps = Sweep::new(self.round(own, limits))
            .map(|_| sweep)
            .into_iter()
            .chain(["trellis: follow all paths together, both ways"]);
        let heading = format!(
            "the expected counts of {} rows, in about {cells:.0e} cells",
            self.ends.len() / self.tapes
        );
        steps.zip(1..).fold(heading, |plan, (step, number)| format!("{plan}\n  {number}. {step}"))
    }

    /// `seen` has how often each row was, unless a tape lacks one of its symbols.
    pub fn counts(&self, own: &Parameters, seen: &[Option<f64>], limits: Limits) -> Result<Counts> {
        let (round, closure) =
            (self.round(own, limits), Closure::new(&own.weighted()?, &self.index, limits)?);
        let (pass, sweep) = (Pass::new(round, &closure), Sweep::new(round));
        let empty = Counts::new(own.layout, pass.len() + sweep.as_ref().map_or(0, Sweep::len));
        let mut sum = sum_in_runs(seen.len(), &empty, &|rows, counts| {
            self.count(rows, seen, (&pass, sweep.as_ref()), counts)
        })?;
        let of_sweep = sum.values.split_off(pass.len());
        sweep.iter().for_each(|sweep| sweep.share_out(&of_sweep, &mut sum.values));
        let of_closure = sum.values.split_off(own.layout.len());
        closure.share_out(&of_closure, round, &mut sum.values)?;
        Ok(sum)
    }

    /// The trellis takes the rows that the sweep declines. The counts of the first lie before those of the second.
    fn count(
        &self,
        rows: Range<usize>,
        seen: &[Option<f64>],
        (pass, sweep): (&Pass<'_>, Option<&Sweep<'_>>),
        counts: &mut Counts,
    ) -> Result<()> {
        let (mut trellis, mut grid, mut strings) = (Trellis::new(), Grid::default(), Vec::new());
        for row in rows {
            checkpoint(row + 1)?;
            strings.clear();
            strings.extend((row * self.tapes..(row + 1) * self.tapes).map(|it| self.string(it)));
            counts.add_row(row, seen[row], |seen, values| {
                let (own, of_sweep) = values.split_at_mut(pass.len());
                let swept = sweep
                    .map_or(Ok(None), |it| it.count(&strings, seen, &mut grid, [own, of_sweep]))?;
                swept.map_or_else(
                    || pass.count(&strings, seen, &mut trellis, own),
                    |cost| Ok(Some(cost)),
                )
            })?;
        }
        Ok(())
    }
}
