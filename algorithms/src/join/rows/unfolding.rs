//! From an acyclic machine to the strings of its paths.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wmta_core::internal::{checkpoint, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Result, Wmta};

use crate::join::engine::SymbolMap;

/// A machine is a list while spelling out its paths takes at most this many labels for each of its own.
const MAX_UNFOLDING: usize = 32;

/// The strings of some paths.
#[derive(Debug)]
pub(super) struct Rows {
    /// For each tape, its strings one after another. A row that begins with another shares its labels.
    labels: Vec<Vec<Label>>,
    /// For each row and each tape, where its string lies.
    places: Vec<Range<u32>>,
}

impl Rows {
    /// Those whose symbols the maps know, with their weights; unless the machine is no list.
    ///
    /// Each round follows first arcs from some states to an end, and leaves the other arcs to the
    /// next. A list has the states of a row side by side, so taking the states in order reads memory
    /// in order. That takes a third of the time of a depth-first walk.
    pub fn of<W: Semiring>(
        machine: &Wmta<W>,
        maps: &[SymbolMap],
    ) -> Result<Option<(Self, Vec<W>)>> {
        let (list, tapes) = (machine.arc_list(), machine.tapes());
        let most = (MAX_UNFOLDING * list.len() * tapes).min(u32::MAX as usize / 2);
        let (mut rows, mut weights) =
            (Self { labels: vec![Vec::new(); tapes], places: Vec::new() }, Vec::new());
        // Where the strings lie that lead to each state with several arcs. The first are empty.
        let (mut prefixes, mut starts) = (vec![0..0; tapes], vec![0; tapes]);
        let start = |&(state, weight): &(_, W)| (state, None, 0, weight);
        let (mut round, mut steps): (Vec<_>, _) =
            (machine.initial_states().iter().map(start).collect(), 0);
        while !round.is_empty() {
            sort::sort_by_key(&mut round, |branch| branch.0.number().into());
            for (mut state, mut arc, prefix, mut weight) in std::mem::take(&mut round) {
                for ((labels, place), start) in
                    rows.labels.iter_mut().zip(&prefixes[prefix..]).zip(&mut starts)
                {
                    *start = labels.len() as u32;
                    labels.extend_from_within(place.start as usize..place.end as usize);
                    steps += place.len();
                }
                while arc.is_none_or(|arc| rows.append(arc, list.columns(), maps)) {
                    weight = arc.map_or(weight, |arc| weight * list.weights()[arc]);
                    let places = rows
                        .labels
                        .iter()
                        .zip(&starts)
                        .map(|(labels, &start)| start..labels.len() as u32);
                    if !machine.final_weight(state).is_zero() {
                        steps += places.clone().map(|place| place.len()).sum::<usize>();
                        rows.places.extend(places.clone());
                        weights.push(weight * machine.final_weight(state));
                    }
                    let mut arcs = machine.arc_range(state);
                    steps += arcs.len() * tapes;
                    if steps > most {
                        return Ok(None);
                    }
                    let Some(first) = arcs.next() else { break };
                    if !arcs.is_empty() {
                        round.extend(
                            arcs.map(|arc| {
                                (list.targets()[arc], Some(arc), prefixes.len(), weight)
                            }),
                        );
                        prefixes.extend(places);
                    }
                    (state, arc) = (list.targets()[first], Some(first));
                }
                checkpoint(weights.len())?;
            }
        }
        Ok(Some((rows, weights)))
    }

    /// Appends the symbols of an arc, unless a map lacks one.
    #[inline]
    fn append(&mut self, arc: usize, columns: &[Vec<Label>], maps: &[SymbolMap]) -> bool {
        self.labels.iter_mut().zip(columns).zip(maps).all(|((labels, column), map)| {
            column[arc].is_epsilon()
                || map.to_name(column[arc]).map(|symbol| labels.push(symbol)).is_some()
        })
    }

    /// Empties the marked tapes, merges the rows that are then equal, and returns their weights.
    /// Otherwise each would be paired with every match, only to be added up afterwards.
    pub fn forget<W: Semiring>(&mut self, is_unused: &[bool], weights: &[W]) -> Vec<W> {
        let (mut numbers, mut places, mut sums) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (row, &weight) in self.places.chunks(is_unused.len()).zip(weights) {
            let kept = || {
                row.iter()
                    .zip(is_unused)
                    .map(|(it, &unused)| if unused { 0..0 } else { it.clone() })
            };
            let strings = kept().zip(&self.labels);
            let strings: SmallVec<[_; 2]> =
                strings.map(|(it, labels)| &labels[it.start as usize..it.end as usize]).collect();
            let number = *numbers.entry(strings).or_insert_with(|| {
                places.extend(kept());
                sums.push(W::zero());
                sums.len() - 1
            });
            sums[number] = sums[number] + weight;
        }
        self.places = places;
        sums
    }

    pub fn len(&self) -> usize {
        self.places.len() / self.labels.len()
    }

    pub fn string(&self, row: usize, tape: usize) -> &[Label] {
        let place = &self.places[row * self.labels.len() + tape];
        &self.labels[tape][place.start as usize..place.end as usize]
    }
}
