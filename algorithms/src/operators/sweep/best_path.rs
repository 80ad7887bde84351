//! Reading answers off a swept grid.

use wmta_core::internal::{Budget, check_weight, checkpoint};
use wmta_core::semiring::Commutative;
use wmta_core::{Limits, Result, Tuple};

use super::grid::{Grid, Keep, PerString, Step, sweep};
use super::pending::{Arrival, Pending};
use super::{Passage, Reading, Table};
use crate::support::weights::Ranked;

pub(super) struct Swept<'a, 'r, W> {
    reading: &'a Reading<'r, W>,
    table: &'a Table<W>,
    codes: PerString<Vec<u32>>,
    keep: Keep,
    /// The positions at which the grid begins. A window moves along a path.
    origin: PerString<usize>,
    pub grid: Grid<W>,
}

impl<'a, 'r, W: Commutative> Swept<'a, 'r, W> {
    /// `None` if a string has a symbol that no arc has.
    pub fn new(
        reading: &'a Reading<'r, W>,
        table: &'a Table<W>,
        keep: Keep,
    ) -> Result<Option<Self>> {
        let codes = reading.strings.iter().enumerate().map(|(at, string)| table.codes(at, string));
        let Some(codes) = codes.collect::<Option<PerString<_>>>() else { return Ok(None) };
        let strings: PerString<&[u32]> = codes.iter().map(Vec::as_slice).collect();
        let grid = sweep(table.program(), &strings, keep)?;
        drop(strings);
        Ok(Some(Self {
            reading,
            table,
            origin: codes.iter().map(|_| 0).collect(),
            codes,
            keep,
            grid,
        }))
    }

    /// Each initial state, with the ⊕ of the paths from it.
    fn starts(&self) -> impl Iterator<Item = (usize, W)> {
        self.reading.machine.initial_states().iter().map(|&(state, weight)| {
            (state.index(), weight * self.grid.value(state.index(), std::iter::repeat(0)))
        })
    }

    pub fn total(&self) -> Result<W> {
        check_weight(self.starts().fold(W::zero(), |total, (_, weight)| total + weight))
    }

    pub fn is_whole(&self) -> bool {
        self.keep == Keep::All
    }

    /// The outputs of the best path, and of equal ones the shortest, if the table knows its arcs.
    pub fn best_output(&mut self, limits: Limits) -> Result<Option<Tuple<W>>> {
        let best = self.starts().map(|(_, weight)| Ranked(weight)).min();
        let is_known = |best: &Ranked<W>| best.0.is_valid() && self.table.best_arcs().is_some();
        let Some(Ranked(weight)) = best.filter(is_known) else { return Ok(None) };
        Ok(self.shortest_path(weight, limits)?.and_then(|path| self.reading.tuple(&path, weight)))
    }

    /// Of the paths of the best weight, the one with the fewest symbols on the outputs.
    /// Only the cells of such paths are visited, each after all that lead to it.
    fn shortest_path(&mut self, best: W, limits: Limits) -> Result<Option<Vec<Passage>>> {
        let mut pending = Pending::new(self.codes.iter().map(Vec::len));
        for (state, _) in self.starts().filter(|&(_, weight)| Ranked(weight) == Ranked(best)) {
            pending.push(0, Arrival { cell: 0, state: state as u32, length: 0, came_by: None });
        }
        let (mut visits, mut ways, mut arrivals) = (Vec::<Arrival>::new(), Vec::new(), Vec::new());
        let (most, mut positions) =
            (Budget::new(limits, 2 * size_of::<Arrival>(), 0).states, self.origin.clone());
        while let Some(cell) = pending.pop(&mut arrivals).filter(|&cell| cell < pending.last_cell())
        {
            pending.locate(cell, &mut positions);
            if visits.len() > most {
                return Ok(None);
            } else if self.is_outside_window(&positions) {
                self.move_window(&pending.least_positions(&positions))?;
            }
            let strings: PerString<&[u32]> = self.codes.iter().map(Vec::as_slice).collect();
            for &arrival in &arrivals {
                ways.clear();
                ways.extend(self.ways_on(&strings, arrival.state as usize, &positions));
                let best = ways.iter().map(|way| Ranked(way.2)).min();
                for &(step, arc, _) in ways.iter().filter(|way| Some(Ranked(way.2)) == best) {
                    let distance = pending.distance(step.reads.iter().map(|read| read.length));
                    pending.push(
                        distance,
                        Arrival {
                            cell: cell + distance,
                            state: step.target as u32,
                            length: arrival.length + self.reading.length(arc) as u32,
                            came_by: Some((visits.len() as u32, arc)),
                        },
                    );
                }
                visits.push(arrival);
                checkpoint(visits.len())?;
            }
        }
        let at_end = arrivals.into_iter().min_by_key(|arrival| arrival.length);
        let (Some(mut arrival), mut path) = (at_end, Vec::new()) else { return Ok(None) };
        while let Some((before, arc)) = arrival.came_by {
            arrival = visits[before as usize];
            pending.locate(arrival.cell, &mut positions);
            path.push((arc, positions.clone()));
        }
        path.reverse();
        Ok(Some(path))
    }

    #[inline]
    fn is_outside_window(&self, positions: &[usize]) -> bool {
        let Keep::Window(planes) = self.keep else { return false };
        positions.iter().zip(&self.origin).any(|(own, first)| own < first)
            || positions[0] + 1 >= self.origin[0] + planes
    }

    /// Sweeps the rest of the strings again, unless the grid has the cells that follow these positions.
    #[inline]
    fn move_window(&mut self, positions: &[usize]) -> Result<()> {
        if self.is_outside_window(positions) {
            self.grid.clear();
            let rest: PerString<&[u32]> =
                self.codes.iter().zip(positions).map(|(codes, &at)| &codes[at..]).collect();
            self.grid = sweep(self.table.program(), &rest, self.keep)?;
            self.origin = positions.into();
        }
        Ok(())
    }

    /// Each step from a cell that leads to an end, with its best arc and the weight of its best path.
    #[inline(always)]
    fn ways_on<'s>(
        &'s self,
        strings: &'s [&[u32]],
        state: usize,
        positions: &'s [usize],
    ) -> impl Iterator<Item = (&'a Step, u32, W)> + 's {
        let (weights, best_arcs) =
            (self.table.program().table, self.table.best_arcs().unwrap_or_default());
        self.table.steps_from(state).iter().filter_map(move |step| {
            let entry = step.entry(strings, positions)?;
            let cell = advanced(positions, step).zip(&self.origin).map(|(own, first)| own - first);
            let weight = W::zero().add_product(weights[entry], self.grid.value(step.target, cell));
            (!weight.is_zero()).then_some((step, *best_arcs.get(entry)?, weight))
        })
    }
}

fn advanced(positions: &[usize], step: &Step) -> impl Iterator<Item = usize> {
    positions.iter().zip(&step.reads).map(|(position, read)| position + read.length)
}
