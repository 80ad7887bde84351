//! A machine's arcs as a table that their symbols on the fixed tapes index.

use rustc_hash::FxHashMap;
use wmta_core::semiring::Commutative;
use wmta_core::{ArcRef, Error, Label, Result, StateId};

use super::Reading;
use super::grid::{PerString, Program, Read, Step};
use crate::search::distance::Distances;

#[derive(Debug)]
pub(super) struct Table<W> {
    /// For each fixed tape, its symbols in order. A symbol's place there is its code.
    symbols: Vec<Vec<Label>>,
    finals: Vec<W>,
    steps: Vec<Step>,
    weights: Vec<W>,
    /// The best arc of each entry, and of equal ones the shortest, where an entry is as good as that.
    best_arcs: Option<Vec<u32>>,
}

/// A table under construction.
struct Filling<'a, 'r, W> {
    reading: &'a Reading<'r, W>,
    table: Table<W>,
    /// The step of each target and each set of tapes that are read, from the current source.
    step_of: FxHashMap<(StateId, u64), usize>,
    most: usize,
    work: usize,
}

impl<W: Commutative> Table<W> {
    /// The table of the arcs that have only these symbols on the fixed tapes, of which there are at
    /// most 32. An arc that reads none of them is folded into those that follow it.
    ///
    /// There is none if it would take more than `most` entries or steps to fill, if a weight might
    /// overflow, or if a sum over cycles or over unknown symbols might diverge.
    pub fn new(
        reading: &Reading<'_, W>,
        symbols: Vec<Vec<Label>>,
        most: usize,
    ) -> Result<Option<Self>> {
        let (machine, tapes) = (reading.machine, &reading.tapes[..]);
        let is_silent = |arc: ArcRef<'_, W>| tapes.iter().all(|&tape| arc.label(tape).is_epsilon());
        let has_free_unknown = |arc: ArcRef<'_, W>| {
            let is_bound = |label| tapes.iter().any(|&tape| arc.label(tape) == label);
            arc.labels().any(|label| label.is_unknown() && !is_bound(label))
        };
        if !W::IDEMPOTENT && machine.is_open() && machine.arc_list().iter().any(has_free_unknown) {
            return Ok(None);
        }
        let has_silent = machine.arc_list().iter().any(is_silent);
        let mut closure =
            has_silent.then(|| machine.filter_arcs(is_silent)).transpose()?.map(Distances::new);
        let (finals, steps, weights) = Default::default();
        let best_arcs = (W::IDEMPOTENT && !has_silent).then(Vec::new);
        let table = Self { symbols, finals, steps, weights, best_arcs };
        let mut filling = Filling { reading, table, step_of: FxHashMap::default(), most, work: 0 };

        let mut reached = Vec::new();
        for source in machine.states() {
            reached.clear();
            match closure.as_mut().map(|closure| (closure.spread([(source, W::one())]), closure)) {
                None => reached.push((source, W::one())),
                Some((Ok(()), closure)) => reached.extend(closure.reached()),
                Some((Err(Error::Cancelled), _)) => return Err(Error::Cancelled),
                // The strings may never lead there.
                Some((Err(_), _)) => return Ok(None),
            }
            filling.step_of.clear();
            let mut final_weight = W::zero();
            for &(state, before) in &reached {
                final_weight = final_weight + before * machine.final_weight(state);
                filling.work += 1;
                for arc in machine.arcs(state).filter(|&arc| !is_silent(arc)) {
                    filling.add(source, arc, before * arc.weight(), &mut PerString::new());
                }
                if filling.is_too_large() {
                    return Ok(None);
                }
            }
            filling.table.finals.push(final_weight);
        }
        let mut table = filling.table;
        Step::sort(&mut table.steps);
        let cannot_overflow =
            table.weights.iter().chain(&table.finals).all(|weight| weight.cannot_overflow());
        Ok(cannot_overflow.then_some(table))
    }

    pub fn program(&self) -> Program<'_, W> {
        Program { finals: &self.finals, steps: &self.steps, table: &self.weights }
    }

    /// The codes of a string for one of the fixed tapes, unless no arc has one of its symbols.
    pub fn codes(&self, place: usize, string: &[Label]) -> Option<Vec<u32>> {
        let mut codes = Vec::with_capacity(string.len());
        for symbol in string {
            codes.push(self.symbols[place].binary_search(symbol).ok()? as u32);
        }
        Some(codes)
    }

    pub fn steps_from(&self, source: usize) -> &[Step] {
        let rest = &self.steps[self.steps.partition_point(|step| step.source < source)..];
        &rest[..rest.partition_point(|step| step.source == source)]
    }

    pub fn best_arcs(&self) -> Option<&[u32]> {
        self.best_arcs.as_deref()
    }
}

impl<W: Commutative> Filling<'_, '_, W> {
    fn is_too_large(&self) -> bool {
        self.work > self.most
    }

    /// Enters an arc for each choice of symbols that it can read. `chosen` has those of the first
    /// few tapes, with their codes.
    fn add(
        &mut self,
        source: StateId,
        arc: ArcRef<'_, W>,
        weight: W,
        chosen: &mut PerString<(Label, usize)>,
    ) {
        let place = chosen.len();
        let Some(&tape) = self.reading.tapes.get(place).filter(|_| !self.is_too_large()) else {
            return self.enter(source, arc, weight, chosen);
        };
        let (label, known) = (arc.label(tape), self.reading.machine.alphabets()[tape].table());
        let is_unknown = self.reading.machine.is_open() && label.is_unknown();
        let earlier =
            self.reading.tapes[..place].iter().position(|&other| arc.label(other) == label);
        let codes = match if is_unknown { earlier.map(|at| chosen[at].0) } else { Some(label) } {
            Some(Label::EPSILON) => 0..1,
            Some(symbol) => {
                self.table.symbols[place].binary_search(&symbol).map_or(0..0, |at| at..at + 1)
            }
            None => 0..self.table.symbols[place].len(),
        };
        for code in codes {
            let symbol = if label.is_epsilon() { label } else { self.table.symbols[place][code] };
            if is_unknown
                && earlier.is_none()
                && (known.is_some_and(|known| known.contains(symbol))
                    || chosen.iter().any(|&(other, _)| other == symbol))
            {
                continue;
            }
            chosen.push((symbol, code));
            self.add(source, arc, weight, chosen);
            chosen.pop();
        }
    }

    fn enter(&mut self, source: StateId, arc: ArcRef<'_, W>, weight: W, chosen: &[(Label, usize)]) {
        self.work += 1;
        let read =
            chosen.iter().fold(0, |read, (symbol, _)| read << 1 | u64::from(!symbol.is_epsilon()));
        let known = self.step_of.get(&(arc.target(), read)).copied();
        let Some(step) = known.or_else(|| self.add_step(source, arc.target(), read)) else {
            return;
        };
        let Table { steps, weights, best_arcs, .. } = &mut self.table;
        let offsets =
            steps[step].reads.iter().zip(chosen).map(|(read, (_, code))| read.stride * code);
        let entry = steps[step].first + offsets.sum::<usize>();
        let sum = weights[entry] + weight;
        let (own, reading) = (arc.position() as u32, self.reading);
        if let Some(best) = best_arcs.as_mut().map(|arcs| &mut arcs[entry])
            && (sum != weights[entry]
                || sum == weight && reading.length(own) < reading.length(*best))
        {
            *best = own;
        }
        weights[entry] = sum;
    }

    /// `read` has a bit for each tape that the step reads, with the last tape's lowest.
    fn add_step(&mut self, source: StateId, target: StateId, read: u64) -> Option<usize> {
        let (mut reads, mut size) = (PerString::new(), 1usize);
        for (symbols, bit) in self.table.symbols.iter().rev().zip(0..) {
            let is_read = read >> bit & 1 == 1;
            reads.insert(
                0,
                if is_read { Read { length: 1, stride: size } } else { Read::default() },
            );
            size = size.saturating_mul(if is_read { symbols.len() } else { 1 });
        }
        // A step takes about as much memory as this many entries.
        self.work = self.work.saturating_add(size).saturating_add(size_of::<Step>() / 8);
        if self.is_too_large() {
            return None;
        }
        let Table { steps, weights, best_arcs, .. } = &mut self.table;
        let first = weights.len();
        weights.resize(first + size, W::zero());
        best_arcs.iter_mut().for_each(|arcs| arcs.resize(first + size, 0));
        self.step_of.insert((target, read), steps.len());
        steps.push(Step { source: source.index(), target: target.index(), first, reads });
        Some(steps.len() - 1)
    }
}
