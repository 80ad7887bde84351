//! The cases that the labels of one arc stand for. All labels here are of one open alphabet.

use crate::{Label, Result};

/// Numbers the unknown symbols from 1, in the order they come.
#[inline]
pub fn renumber(labels: &mut [Label]) {
    let mut count = 0;
    let is_in_order = labels.iter().filter_map(|label| label.unknown_number()).all(|number| {
        count += u16::from(number == count + 1);
        (1..=count).contains(&number)
    });
    if !is_in_order {
        renumber_all(labels);
    }
}

fn renumber_all(labels: &mut [Label]) {
    let mut count = 0;
    let mut renumbered = [false; crate::MAX_TAPES];
    for first in 0..labels.len() {
        let old = labels[first];
        if old.is_unknown() && !renumbered[first] {
            count += 1;
            for (label, is_done) in labels.iter_mut().zip(&mut renumbered).skip(first) {
                if *label == old && !*is_done {
                    (*label, *is_done) = (Label::unknown(count), true);
                }
            }
        }
    }
}

/// Whether the label at a place is an unknown symbol that no earlier tape has.
fn is_first_of_its_number(labels: &[Label], place: usize) -> bool {
    labels[place].is_unknown() && !labels[..place].contains(&labels[place])
}

/// The arcs that one arc becomes when more symbols become known: each of its unknown symbols is
/// one of the new ones, or stays unknown.
#[derive(Default)]
pub struct Instances {
    /// The arc's labels. The caller may have replaced some unknown symbols by new ones already.
    pub labels: Vec<Label>,
    instance: Vec<Label>,
}

impl Instances {
    /// How many there are at most with `new` symbols, and how many of those have no unknown left.
    pub fn count(&self, new: usize) -> [usize; 2] {
        let unknown = (0..self.labels.len())
            .filter(|&place| is_first_of_its_number(&self.labels, place))
            .count();
        // There are C(unknown, k) · new! / (new − k)! with k new symbols.
        let (mut all, mut last) = (1.0, 1.0);
        for taken in 0..unknown {
            last *=
                (unknown - taken) as f64 * new.saturating_sub(taken) as f64 / (taken + 1) as f64;
            all += last;
        }
        [all, last].map(|count| count.round() as usize)
    }

    /// Visits each, with its unknown symbols renumbered.
    pub fn for_each(&mut self, new: &[Label], visit: &mut dyn FnMut(&[Label])) {
        self.for_each_from(0, new, visit);
    }

    fn for_each_from(&mut self, from: usize, new: &[Label], visit: &mut dyn FnMut(&[Label])) {
        let Some(first) =
            (from..self.labels.len()).find(|&place| is_first_of_its_number(&self.labels, place))
        else {
            self.instance.clone_from(&self.labels);
            renumber(&mut self.instance);
            return visit(&self.instance);
        };
        let unknown = self.labels[first];
        for &symbol in new {
            if !self.labels.contains(&symbol) {
                self.replace(unknown, symbol);
                self.for_each_from(first + 1, new, visit);
                self.replace(symbol, unknown);
            }
        }
        self.for_each_from(first + 1, new, visit);
    }

    /// Puts another label on each tape that has `old`.
    pub fn replace(&mut self, old: Label, new: Label) {
        self.labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
    }
}

/// The arcs that several arcs become when they move together. Unknown symbols that come from
/// different arcs can be equal or different, and each choice is an arc.
#[derive(Default)]
pub struct EqualityCases {
    /// The labels side by side. Unknown symbols have the same number only if they must be equal.
    pub labels: Vec<Label>,
    case: Vec<Label>,
}

impl EqualityCases {
    /// Visits each case, numbered in order. `must_differ` tells of two numbers of `labels` whether
    /// they are different symbols of one arc.
    #[inline]
    pub fn for_each(
        &mut self,
        must_differ: &dyn Fn(u16, u16) -> bool,
        visit: &mut dyn FnMut(&[Label]) -> Result<()>,
    ) -> Result<()> {
        self.case.clone_from(&self.labels);
        self.for_each_from(0, 0, must_differ, visit)
    }

    /// The tapes before `from` are decided, and have `count` different unknown symbols.
    fn for_each_from(
        &mut self,
        from: usize,
        count: u16,
        must_differ: &dyn Fn(u16, u16) -> bool,
        visit: &mut dyn FnMut(&[Label]) -> Result<()>,
    ) -> Result<()> {
        let numbered = |place: usize| Some((place, self.labels[place].unknown_number()?));
        let Some((place, own)) = (from..self.labels.len()).find_map(numbered) else {
            return visit(&self.case);
        };
        for number in 1..=count + 1 {
            let fits = self.labels[..place].iter().zip(&self.case).all(|(label, &chosen)| {
                match (label.unknown_number(), chosen == Label::unknown(number)) {
                    (None, _) => true,
                    (Some(other), is_equal) if other == own => is_equal,
                    (Some(other), is_equal) => !is_equal || !must_differ(other, own),
                }
            });
            if fits {
                self.case[place] = Label::unknown(number);
                self.for_each_from(place + 1, count.max(number), must_differ, visit)?;
            }
        }
        Ok(())
    }
}
