//! A string for each output tape, known by one number.

use std::cmp::Ordering;

use smallvec::SmallVec;
use wmta_core::Label;

use super::interner::TupleTable;
use super::leftovers::Leftovers;

pub(crate) struct Outputs {
    pub strings: Leftovers,
    /// With one tape it is not used, and an output has the number of its string.
    tuples: TupleTable,
    tapes: usize,
    /// How many strings it has changed, and the like for those that it has compared.
    steps: usize,
}

impl Outputs {
    /// The empty string on every tape.
    pub const NONE: u32 = 0;

    pub fn new(tapes: usize) -> Self {
        let mut tuples = TupleTable::new(tapes);
        tuples.intern(&vec![Leftovers::EMPTY; tapes]);
        Self { strings: Leftovers::new(), tuples, tapes, steps: 0 }
    }

    pub fn tapes(&self) -> usize {
        self.tapes
    }

    /// The work so far, which also bounds its memory, in units of about an arc.
    pub fn work(&self) -> usize {
        self.steps + 2 * self.strings.count()
    }

    #[inline]
    pub fn string(&self, output: u32, tape: usize) -> u32 {
        if self.tapes == 1 { output } else { self.tuples.get(output)[tape] }
    }

    /// The first label on a tape, or ε.
    #[inline]
    pub fn first(&self, output: u32, tape: usize) -> Label {
        self.strings.first(self.string(output, tape))
    }

    /// The output that has `change` of each tape and its string.
    #[inline]
    pub fn map(
        &mut self,
        output: u32,
        mut change: impl FnMut(&mut Leftovers, usize, u32) -> u32,
    ) -> u32 {
        self.steps += self.tapes;
        if self.tapes == 1 {
            return change(&mut self.strings, 0, output);
        }
        let mut own = SmallVec::<[u32; 4]>::from_slice(self.tuples.get(output));
        own.iter_mut().zip(0..).for_each(|(it, tape)| *it = change(&mut self.strings, tape, *it));
        self.tuples.intern(&own)
    }

    /// The output followed by a label, which may be ε, on each tape.
    #[inline]
    pub fn push(&mut self, output: u32, label: impl Fn(usize) -> Label) -> u32 {
        match (0..self.tapes).all(|tape| label(tape).is_epsilon()) {
            true => output,
            false => self.map(output, |strings, tape, own| strings.push(own, label(tape))),
        }
    }

    /// The output without the first label of each tape.
    #[inline]
    pub fn pop(&mut self, output: u32) -> u32 {
        if output == Self::NONE {
            output
        } else {
            self.map(output, |strings, _, own| strings.pop(own))
        }
    }

    #[inline]
    pub fn concat(&mut self, first: u32, second: u32) -> u32 {
        match [first, second] {
            [only, Self::NONE] | [Self::NONE, only] => only,
            _ => {
                let onward = SmallVec::<[u32; 4]>::from_iter(
                    (0..self.tapes).map(|it| self.string(second, it)),
                );
                self.map(first, |strings, tape, own| strings.concat(own, onward[tape]))
            }
        }
    }

    /// Removes from some outputs what all of them begin with, tape by tape, and returns that.
    pub fn take_common_prefix(&mut self, outputs: &mut [u32]) -> u32 {
        let (head, mut prefix) = (outputs[0], Self::NONE);
        if outputs.iter().all(|&other| other == head) {
            outputs.fill(Self::NONE);
            return head;
        }
        loop {
            let shared = |tape: usize| {
                let first = self.first(outputs[0], tape);
                let is_shared = outputs.iter().all(|&other| self.first(other, tape) == first);
                if is_shared { first } else { Label::EPSILON }
            };
            let shared = SmallVec::<[Label; 4]>::from_iter((0..self.tapes).map(shared));
            if shared.iter().all(|label| label.is_epsilon()) {
                return prefix;
            }
            prefix = self.push(prefix, |tape| shared[tape]);
            for output in &mut *outputs {
                *output = self.map(*output, |strings, tape, own| {
                    if shared[tape].is_epsilon() { own } else { strings.pop(own) }
                });
            }
        }
    }

    /// Shorter ones come first, and then those of lower labels. Concatenation keeps that order.
    pub fn compare(&mut self, a: u32, b: u32) -> Ordering {
        let strings = |output| (0..self.tapes).map(move |tape| (output, tape));
        let string = |(output, tape)| self.string(output, tape);
        let length = |output| {
            strings(output).map(|it| self.strings.length(string(it)) as usize).sum::<usize>()
        };
        let (length, other) = (length(a), length(b));
        if a == b || length != other {
            return length.cmp(&other);
        }
        let key = |output| {
            strings(output).map(string).map(|it| (self.strings.length(it), self.strings.labels(it)))
        };
        let order = key(a).cmp(key(b));
        self.steps += length / 4;
        order
    }
}
