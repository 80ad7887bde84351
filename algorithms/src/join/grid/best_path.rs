//! Reading answers off a swept grid.

use wmta_core::internal::check_weight;
use wmta_core::semiring::Commutative;
use wmta_core::{Label, Result, Tuple};

use super::sweep::{Grid, Keep, PerString, Step, sweep};
use super::{Passage, Reading, Table};
use crate::support::weights::Ranked;

/// How many other paths are tried for a second output, before that is left to the general search.
const DETOURS: usize = 8;

pub(in crate::join) struct Swept<'a, 'r, W> {
    reading: &'a Reading<'r, W>,
    table: &'a Table<W>,
    codes: PerString<Vec<u32>>,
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
        Ok(Some(Self { reading, table, codes, grid }))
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

    /// The outputs of the best path, if the table knows its arcs. With `and_another`, only if a
    /// short detour shows that there are other outputs too. The whole grid has been kept.
    pub fn best_output(&self, and_another: bool) -> Option<Tuple<W>> {
        let (start, weight) = self.starts().min_by_key(|&(_, weight)| Ranked(weight))?;
        if weight.is_zero() || !weight.is_valid() {
            return None;
        }
        let strings: PerString<&[u32]> = self.codes.iter().map(Vec::as_slice).collect();
        let mut path = Vec::with_capacity(strings.iter().map(|string| string.len()).sum());
        self.finish(&strings, start, strings.iter().map(|_| 0).collect(), &mut path)?;
        let spell = |path: &[Passage]| {
            let mut labels: Vec<Label> =
                Vec::with_capacity((path.len() + 1) * self.reading.outputs.len());
            let passages = path.iter().map(|(arc, positions)| (*arc, &positions[..]));
            self.reading.spell(passages, &mut labels).map(|()| labels)
        };
        let (best, mut tries) = (spell(&path)?, 0);
        if !and_another {
            return Some(self.reading.tuple(&best, weight));
        }
        loop {
            let (taken, positions) = path.pop()?;
            let (before, arcs) = (path.len(), self.reading.machine.arc_list());
            let state = path.last().map_or(start, |&(arc, _)| arcs.targets()[arc as usize].index());
            for (step, arc, _) in
                self.ways_on(&strings, state, &positions).filter(|way| way.1 != taken)
            {
                path.push((arc, positions.clone()));
                self.finish(
                    &strings,
                    step.target,
                    advanced(&positions, step).collect(),
                    &mut path,
                )?;
                tries += 1;
                if spell(&path)? != best {
                    return Some(self.reading.tuple(&best, weight));
                } else if tries == DETOURS {
                    return None;
                }
                path.truncate(before);
            }
        }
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
            let rest = self.grid.value(step.target, advanced(positions, step));
            let weight = W::zero().add_product(weights[entry], rest);
            (!weight.is_zero()).then_some((step, *best_arcs.get(entry)?, weight))
        })
    }

    /// Appends the best path from a cell to an end.
    fn finish(
        &self,
        strings: &[&[u32]],
        mut state: usize,
        mut positions: PerString<usize>,
        path: &mut Vec<Passage>,
    ) -> Option<()> {
        self.table.best_arcs()?;
        while positions.iter().zip(strings).any(|(&position, string)| position < string.len()) {
            let (step, arc, _) =
                self.ways_on(strings, state, &positions).min_by_key(|way| Ranked(way.2))?;
            let next = advanced(&positions, step).collect();
            path.push((arc, std::mem::replace(&mut positions, next)));
            state = step.target;
        }
        Some(())
    }
}

fn advanced(positions: &[usize], step: &Step) -> impl Iterator<Item = usize> {
    positions.iter().zip(&step.reads).map(|(position, read)| position + read.length)
}
