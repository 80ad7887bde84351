//! A machine's arcs by what they read on the given tapes. It knows nothing of weights.

use std::ops::Range;

use wmta_core::internal::sort;
use wmta_core::semiring::Log;
use wmta_core::{ArcRef, Error, Label, Result, Wmta};

/// A group's arcs get a table if it has at most so many entries for each of them.
const ENTRIES_PER_ARC: u64 = 16;

#[derive(Clone, Debug)]
pub(super) struct Index {
    tapes: Vec<usize>,
    /// For each given tape, its symbols in order. A symbol's place is its code, and the next code is the end.
    symbols: Vec<Vec<Label>>,
    /// For each set of tapes that some arc reads: what each tape's code adds to a key, which is 0 for the others.
    pub strides: Vec<Vec<u64>>,
    /// The groups of state `q` lie from `offsets[q]` to `offsets[q + 1]`.
    offsets: Vec<usize>,
    groups: Vec<Group>,
    /// In order of their sources, the tapes that they read, and their keys.
    steps: Vec<Step>,
    keys: Vec<u64>,
    /// Where the steps of each key begin.
    tables: Vec<u32>,
}

/// The arcs of one state that read the same tapes.
#[derive(Clone, Debug)]
pub(super) struct Group {
    /// Its place among the strides.
    pub reads: usize,
    steps: Range<usize>,
    table: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub arc: u32,
    pub target: u32,
}

impl Index {
    pub fn new(machine: &Wmta<Log>, tapes: &[usize]) -> Result<Self> {
        let symbols = |&tape: &usize| {
            let mut labels = machine.labels_on(tape).to_vec();
            sort::sort_by_key(&mut labels, |label| label.id().into());
            labels
        };
        let (strides, groups, steps, keys, tables) = Default::default();
        let symbols = tapes.iter().map(symbols).collect();
        let mut index = Self {
            tapes: tapes.into(),
            symbols,
            strides,
            offsets: vec![0],
            groups,
            steps,
            keys,
            tables,
        };
        for state in machine.states() {
            let mut arcs = Vec::new();
            for arc in machine.arcs(state) {
                if !index.is_silent(arc) {
                    let step = Step { arc: arc.position() as u32, target: arc.target().number() };
                    arcs.push((index.key(arc)?, step));
                }
            }
            sort::sort_by(&mut arcs, |a, b| a.0.cmp(&b.0));
            arcs.chunk_by(|a, b| a.0.0 == b.0.0).for_each(|group| index.add_group(group));
            index.offsets.push(index.groups.len());
        }
        Ok(index)
    }

    /// Whether an arc reads nothing on the given tapes.
    pub fn is_silent(&self, arc: ArcRef<'_, Log>) -> bool {
        self.tapes.iter().all(|&tape| arc.label(tape).is_epsilon())
    }

    /// For a symbol that a tape lacks, it is that of the end, which no arc reads.
    pub fn code(&self, place: usize, label: Label) -> u32 {
        // The ids of a table are mostly in one run.
        let symbols = &self.symbols[place];
        let guess = label.id().wrapping_sub(symbols.first().map_or(0, |first| first.id()));
        if symbols.get(guess as usize) == Some(&label) {
            return guess;
        }
        symbols.binary_search(&label).map_or(self.end(place), |code| code as u32)
    }

    pub fn end(&self, place: usize) -> u32 {
        self.symbols[place].len() as u32
    }

    /// The place of an arc's strides, and its key.
    fn key(&mut self, arc: ArcRef<'_, Log>) -> Result<(usize, u64)> {
        let (mut strides, mut size, mut key) = (vec![0; self.tapes.len()], 1_u64, 0);
        for (place, &tape) in self.tapes.iter().enumerate().rev() {
            if !arc.label(tape).is_epsilon() {
                strides[place] = size;
                size = size.checked_mul(u64::from(self.end(place)) + 1).ok_or_else(|| {
                    Error::Invalid(
                        "an arc reads tapes whose symbols have over 2⁶⁴ combinations".into(),
                    )
                })?;
                key += strides[place] * u64::from(self.code(place, arc.label(tape)));
            }
        }
        let reads =
            self.strides.iter().position(|known| *known == strides).unwrap_or(self.strides.len());
        self.strides.extend((reads == self.strides.len()).then_some(strides));
        Ok((reads, key))
    }

    fn add_group(&mut self, arcs: &[((usize, u64), Step)]) {
        let (reads, first) = (arcs[0].0.0, self.steps.len());
        self.steps.extend(arcs.iter().map(|arc| arc.1));
        self.keys.extend(arcs.iter().map(|arc| arc.0.1));
        let last_key = self.last_key(reads);
        let table = (last_key <= ENTRIES_PER_ARC * arcs.len() as u64).then_some(self.tables.len());
        if table.is_some() {
            let start =
                |key| (first + self.keys[first..].partition_point(|&other| other < key)) as u32;
            self.tables.extend((0..=last_key + 1).map(start));
        }
        self.groups.push(Group { reads, steps: first..self.steps.len(), table });
    }

    /// The greatest key with these strides.
    pub fn last_key(&self, reads: usize) -> u64 {
        let ends = self.strides[reads].iter().enumerate();
        ends.map(|(place, stride)| stride * u64::from(self.end(place))).sum()
    }

    /// Each arc that reads a given tape: its source, the place of its strides, its key, and its step.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, u64, Step)> {
        let groups = (0..self.offsets.len() - 1)
            .flat_map(move |state| self.groups(state).iter().map(move |it| (state, it)));
        groups.flat_map(move |(state, group)| {
            group.steps.clone().map(move |at| (state, group.reads, self.keys[at], self.steps[at]))
        })
    }

    #[inline]
    pub fn groups(&self, state: usize) -> &[Group] {
        &self.groups[self.offsets[state]..self.offsets[state + 1]]
    }

    #[inline]
    pub fn steps(&self, group: &Group, key: u64) -> &[Step] {
        if let Some(table) = group.table {
            let at = table + key as usize;
            return &self.steps[self.tables[at] as usize..self.tables[at + 1] as usize];
        }
        let keys = &self.keys[group.steps.clone()];
        let first = keys.partition_point(|&other| other < key);
        let count = keys[first..].iter().take_while(|&&other| other == key).count();
        &self.steps[group.steps.start + first..][..count]
    }
}
