//! Reading answers off a swept grid.

use wmta_core::internal::{Budget, check_weight, checkpoint};
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Limits, Result, Tuple};

use super::pending::{Arrival, Pending};
use super::sweep::{Grid, Keep, PerString, Step, sweep};
use super::{Passage, Reading, Table};
use crate::support::weights::Ranked;

/// How many other paths are tried for a second output, before that is left to the general search.
const DETOURS: usize = 8;

pub(in crate::join) struct Swept<'a, 'r, W> {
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

    /// The outputs of the best path, and of equal ones the shortest, if the table knows its arcs. With
    /// `and_another`, only if a short detour shows that there are other outputs too.
    pub fn best_output(&mut self, and_another: bool, limits: Limits) -> Result<Option<Tuple<W>>> {
        let best = self.starts().map(|(_, weight)| Ranked(weight)).min();
        let Some(Ranked(weight)) = best.filter(|it| !it.0.is_zero() && it.0.is_valid()) else {
            return Ok(None);
        };
        let Some((start, mut path)) = self.shortest_path(weight, limits)? else { return Ok(None) };
        let (reading, Some(best)) = (self.reading, self.spell(&path)) else { return Ok(None) };
        if !and_another {
            return Ok(Some(reading.tuple(&best, weight)));
        }
        let mut tries = 0;
        while let Some((taken, positions)) = path.pop() {
            let (before, arcs) = (path.len(), reading.machine.arc_list());
            let state = path.last().map_or(start, |&(arc, _)| arcs.targets()[arc as usize].index());
            self.move_window(&positions)?;
            let strings: PerString<&[u32]> = self.codes.iter().map(Vec::as_slice).collect();
            let detours: Vec<_> =
                self.ways_on(&strings, state, &positions).filter(|way| way.1 != taken).collect();
            drop(strings);
            for (step, arc, _) in detours {
                path.push((arc, positions.clone()));
                tries += 1;
                match self.finish(step.target, advanced(&positions, step).collect(), &mut path)? {
                    Some(other) if other != best => return Ok(Some(reading.tuple(&best, weight))),
                    Some(_) if tries < DETOURS => path.truncate(before),
                    _ => return Ok(None),
                }
            }
        }
        Ok(None)
    }

    /// Of the paths of the best weight, the one with the fewest symbols on the outputs, and its first
    /// state. Only the cells of such paths are visited, each after all that lead to it.
    fn shortest_path(&mut self, best: W, limits: Limits) -> Result<Option<(usize, Vec<Passage>)>> {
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
        Ok(Some((arrival.state as usize, path)))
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

    /// Appends the best path from a cell to an end, and spells the outputs of the whole.
    fn finish(
        &mut self,
        mut state: usize,
        mut positions: PerString<usize>,
        path: &mut Vec<Passage>,
    ) -> Result<Option<Vec<Label>>> {
        while positions.iter().zip(&self.codes).any(|(&position, string)| position < string.len()) {
            self.move_window(&positions)?;
            let strings: PerString<&[u32]> = self.codes.iter().map(Vec::as_slice).collect();
            let Some((step, arc, _)) =
                self.ways_on(&strings, state, &positions).min_by_key(|way| Ranked(way.2))
            else {
                return Ok(None);
            };
            let next = advanced(&positions, step).collect();
            path.push((arc, std::mem::replace(&mut positions, next)));
            state = step.target;
        }
        Ok(self.spell(path))
    }

    fn spell(&self, path: &[Passage]) -> Option<Vec<Label>> {
        let mut labels = Vec::with_capacity((path.len() + 1) * self.reading.outputs.len());
        let passages = path.iter().map(|(arc, positions)| (*arc, &positions[..]));
        self.table.best_arcs()?;
        self.reading.spell(passages, &mut labels).map(|()| labels)
    }
}

fn advanced(positions: &[usize], step: &Step) -> impl Iterator<Item = usize> {
    positions.iter().zip(&step.reads).map(|(position, read)| position + read.length)
}
