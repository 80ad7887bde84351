//! From an acyclic machine to the strings of its paths.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wmta_core::internal::{AHEAD, Cells, RowOrder, checkpoint, prefetch};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Result, StateId, Wmta};

/// A machine is a list while spelling out its paths takes at most this many labels for each of its own.
const MAX_UNFOLDING: usize = 32;

/// New labels for those of a tape, or `None` if it keeps its own.
pub(crate) type NewLabels<'a> = Option<&'a FxHashMap<Label, Label>>;

/// The strings and weights of some paths.
#[derive(Debug)]
pub(crate) struct Rows<W> {
    /// For each tape, its strings one after another. A row that begins with another shares its labels.
    labels: Vec<Vec<Label>>,
    /// For each row and each tape, where its string lies.
    places: Vec<Range<u32>>,
    pub weights: Vec<W>,
}

/// A path that has come to a state, and has yet to be spelt.
#[derive(Clone, Copy)]
struct Branch<W> {
    state: StateId,
    /// Its last arc, unless it has none.
    arc: Option<u32>,
    /// The number of its strings before that arc, and its weight there.
    prefix: u32,
    weight: W,
}

/// Each round follows first arcs from some states to an end, and leaves the other arcs to the
/// next. A list has the states of a row side by side, so taking the states in order reads memory
/// in order. That takes a third of the time of a depth-first walk.
struct Unfolding<'a, W> {
    machine: &'a Wmta<W>,
    new_labels: &'a [NewLabels<'a>],
    rows: Rows<W>,
    /// Where the strings lie that lead to each state with several arcs. The first are empty.
    prefixes: Vec<Range<u32>>,
    /// Where the strings of the current path begin.
    starts: Vec<u32>,
    next_round: Vec<Branch<W>>,
    steps: usize,
}

impl<W: Semiring> Rows<W> {
    /// The paths for whose labels there are new ones; tapes past the end of `new_labels` keep theirs. `None`
    /// if the machine is no list, or spelling them takes more than `most` steps of one label.
    pub fn of(
        machine: &Wmta<W>,
        new_labels: &[NewLabels<'_>],
        most: usize,
    ) -> Result<Option<Self>> {
        let (arcs, tapes) = (machine.arc_count(), machine.tapes());
        let most = most.min(MAX_UNFOLDING * arcs * tapes).min(u32::MAX as usize / 2);
        let start = |&(state, weight): &(_, W)| Branch { state, arc: None, prefix: 0, weight };
        let mut unfolding = Unfolding {
            machine,
            new_labels,
            rows: Self { labels: vec![Vec::new(); tapes], places: Vec::new(), weights: Vec::new() },
            prefixes: vec![0..0; tapes],
            starts: vec![0; tapes],
            next_round: machine.initial_states().iter().map(start).collect(),
            steps: 0,
        };
        let mut followed = 0;
        while !unfolding.next_round.is_empty() {
            let round = unfolding.take_round();
            for (at, &branch) in round.iter().enumerate() {
                if let Some([near, .., far]) = round.get(at + AHEAD..=at + 2 * AHEAD) {
                    unfolding.prefetch(near, far);
                }
                if !unfolding.follow(branch, most) {
                    return Ok(None);
                }
                followed += 1;
                checkpoint(followed)?;
            }
        }
        Ok(Some(unfolding.rows))
    }

    pub fn len(&self) -> usize {
        self.places.len() / self.labels.len()
    }

    #[inline]
    pub fn string(&self, row: usize, tape: usize) -> &[Label] {
        let place = &self.places[row * self.labels.len() + tape];
        &self.labels[tape][place.start as usize..place.end as usize]
    }

    pub fn largest_label(&self, tape: usize) -> Label {
        self.labels[tape].iter().copied().max().unwrap_or_default()
    }

    pub fn cells(&self) -> Cells<'_> {
        let tapes = 0..self.labels.len();
        let mut strings = Vec::with_capacity(self.places.len());
        for row in 0..self.len() {
            strings.extend(tapes.clone().map(|tape| self.string(row, tape)));
        }
        let largest = tapes.clone().map(|tape| self.largest_label(tape)).max();
        Cells::new(strings, tapes.len(), largest.unwrap_or_default())
    }

    /// Keeps these rows, in this order.
    pub fn select(&mut self, rows: &[u32]) {
        let tapes = self.labels.len();
        let mut places = Vec::with_capacity(rows.len() * tapes);
        for &row in rows {
            places.extend(self.places[row as usize * tapes..][..tapes].iter().cloned());
        }
        self.places = places;
        self.weights = rows.iter().map(|&row| self.weights[row as usize]).collect();
    }

    /// Empties the marked tapes, and merges the rows that are then equal.
    pub fn forget(&mut self, is_unused: &[bool]) -> Result<()> {
        let places = self.places.iter_mut().zip(is_unused.iter().cycle());
        places.filter(|(_, is_unused)| **is_unused).for_each(|(place, _)| *place = 0..0);
        let mut sorted = self.cells().sort(RowOrder::TapeByTape)?;
        sorted.add_up(&mut self.weights);
        sorted.rows.sort_unstable();
        self.select(&sorted.rows);
        Ok(())
    }
}

impl<W: Semiring> Unfolding<'_, W> {
    /// The branches that wait, in order of their states.
    fn take_round(&mut self) -> Vec<Branch<W>> {
        let round = std::mem::take(&mut self.next_round);
        let key =
            |(branch, at): (&Branch<W>, u64)| u64::from(branch.state.number()) << u32::BITS | at;
        let mut order: Vec<u64> = round.iter().zip(0..).map(key).collect();
        order.sort_unstable();
        order.into_iter().map(|key| round[key as u32 as usize]).collect()
    }

    #[inline]
    fn prefetch(&self, near: &Branch<W>, far: &Branch<W>) {
        let (list, tapes) = (self.machine.arc_list(), self.starts.len());
        self.machine.prefetch_state(far.state);
        self.machine.prefetch_state(StateId::new(far.state.number().wrapping_add(8)));
        prefetch(&self.prefixes, far.prefix as usize * tapes);
        let (onward, last) = (self.machine.arc_range(near.state).start, far.arc.unwrap_or(0));
        for arc in [last as usize, onward, onward + 8] {
            list.columns().iter().for_each(|labels| prefetch(labels, arc));
            prefetch(list.weights(), arc);
            prefetch(list.targets(), arc);
        }
        let places = &self.prefixes[near.prefix as usize * tapes..];
        self.rows
            .labels
            .iter()
            .zip(places)
            .for_each(|(labels, at)| prefetch(labels, at.start as usize));
    }

    /// Spells a path on to its end, and tells whether all so far took at most `most` steps.
    fn follow(&mut self, branch: Branch<W>, most: usize) -> bool {
        let Self { machine, new_labels, rows, prefixes, starts, next_round, steps } = self;
        let (Branch { mut state, arc, prefix, mut weight }, list) = (branch, machine.arc_list());
        let (tapes, before) = (starts.len(), &prefixes[prefix as usize * starts.len()..]);
        for ((labels, place), start) in rows.labels.iter_mut().zip(before).zip(&mut *starts) {
            *start = labels.len() as u32;
            labels.extend_from_within(place.start as usize..place.end as usize);
            *steps += place.len();
        }
        let mut taken = arc.map_or(0..0, |arc| arc as usize..arc as usize + 1);
        loop {
            // The arcs of a chain mostly lie side by side, and are copied together.
            while machine.arc_range(state) == (taken.end..taken.end + 1)
                && machine.final_weight(state).is_zero()
            {
                (state, taken.end) = (list.targets()[taken.end], taken.end + 1);
            }
            *steps += taken.len() * tapes;
            for (tape, labels) in rows.labels.iter_mut().enumerate() {
                let new = new_labels.get(tape).copied().flatten();
                if append(labels, &list.labels(tape)[taken.clone()], new).is_none() {
                    return *steps <= most;
                }
            }
            weight = list.weights()[taken.clone()].iter().fold(weight, |all, &own| all * own);

            let ends = rows.labels.iter().map(|labels| labels.len() as u32);
            let places = starts.iter().zip(ends).map(|(&start, end)| start..end);
            if !machine.final_weight(state).is_zero() {
                *steps += places.clone().map(|place| place.len()).sum::<usize>();
                rows.places.extend(places.clone());
                rows.weights.push(weight * machine.final_weight(state));
            }
            let mut arcs = machine.arc_range(state);
            *steps += arcs.len();
            let Some(first) = arcs.next().filter(|_| *steps <= most) else { return *steps <= most };
            if !arcs.is_empty() {
                let prefix = (prefixes.len() / tapes) as u32;
                let branch = |arc: usize| Branch {
                    state: list.targets()[arc],
                    arc: Some(arc as u32),
                    prefix,
                    weight,
                };
                next_round.extend(arcs.map(branch));
                prefixes.extend(places);
            }
            (state, taken) = (list.targets()[first], first..first + 1);
        }
    }
}

/// Appends the labels other than ε, unless one has no new label.
#[inline]
fn append(labels: &mut Vec<Label>, more: &[Label], new: NewLabels<'_>) -> Option<()> {
    let mut symbols = more.iter().filter(|label| !label.is_epsilon());
    let Some(new) = new else {
        labels.extend(symbols);
        return Some(());
    };
    symbols.try_for_each(|label| new.get(label).map(|&new| labels.push(new)))
}

#[cfg(test)]
mod tests {
    use wmta_core::semiring::Tropical;
    use wmta_core::{Error, Monitor, Wmta};

    use super::Rows;

    #[test]
    fn many_short_rounds_notice_that_they_are_cancelled() {
        // Each state of a comb leaves its second arc to the next round.
        let (combs, teeth) = (500, 40);
        let comb = |first: usize| {
            let tooth = |at: usize| format!("{at} 1 a\n{at} {} b\n", at + 1);
            format!("0 {first} c\n") + &(first..first + teeth).map(tooth).collect::<String>()
        };
        let arcs: String = (0..combs).map(|number| comb(2 + number * (teeth + 1))).collect();
        let machine: Wmta<Tropical> = format!("# wmta tapes=1\n{arcs}1\n").parse().unwrap();
        let rows = || Rows::of(&machine, &[], usize::MAX).map(|rows| rows.unwrap().len());
        assert_eq!(rows().unwrap(), combs * teeth);
        let monitor = Monitor::new();
        monitor.cancel();
        assert!(matches!(monitor.watch(rows), Err(Error::Cancelled)));
    }
}
