//! What is asked: a pattern, its operands, and which of its names are fixed.

pub(crate) mod describe;
mod operand;
mod tree;
mod vocabulary;

use std::collections::BTreeSet;

use wmta_core::semiring::Commutative;

pub(crate) use operand::{Operand, Operands};
pub(crate) use tree::{Group, JoinTree, Role};

use crate::support::reach::NamedTapes;

/// A fixed name, with its symbols unless it has a text that its tapes cannot read.
pub(crate) type FixedName = (usize, Option<Vec<String>>);

/// A tape of an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TapeId {
    pub operand: usize,
    pub tape: usize,
}

/// A pattern, and which of its names are fixed to a string.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// What explanations call each name.
    pub names: Vec<String>,
    pub is_fixed: Vec<bool>,
    /// The name of each tape of each operand.
    pub operands: Vec<Vec<usize>>,
    pub kept: Vec<usize>,
}

impl Query {
    /// A query without fixed names, whose names are called by their numbers.
    pub fn numbered(operands: Vec<Vec<usize>>, kept: Vec<usize>) -> Self {
        let count = operands.iter().flatten().max().map_or(0, |last| last + 1);
        let names = (1..=count).map(|number| format!("t{number}")).collect();
        Self { names, is_fixed: vec![false; count], operands, kept }
    }

    /// Each machine's last tape joined to the next one's first, as [`compose`](crate::compose::compose) does.
    pub fn composition(tapes: &[usize]) -> Self {
        let (mut operands, mut first) = (Vec::<Vec<usize>>::new(), 0);
        for &count in tapes {
            operands.push((first..first + count).collect());
            first += count - 1;
        }
        let inner = operands.iter().flat_map(|names| names.get(1..names.len() - 1)).flatten();
        let kept = [0].into_iter().chain(inner.copied()).chain((first > 0).then_some(first));
        let kept = kept.collect();
        Self::numbered(operands, kept)
    }

    /// Each name's tapes, in the order of the operands.
    pub fn tapes(&self) -> Vec<Vec<TapeId>> {
        let mut tapes = vec![Vec::new(); self.names.len()];
        for (operand, names) in self.operands.iter().enumerate() {
            names
                .iter()
                .zip(0..)
                .for_each(|(&name, tape)| tapes[name].push(TapeId { operand, tape }));
        }
        tapes
    }

    /// Gives a tape a name of its own, and returns it.
    pub fn detach(&mut self, TapeId { operand, tape }: TapeId) -> usize {
        let name = std::mem::replace(&mut self.operands[operand][tape], self.names.len());
        self.names.push(format!("{} of T{}", self.names[name], operand + 1));
        self.is_fixed.push(false);
        self.names.len() - 1
    }

    /// The join of some operands alone, which keeps these names; and the number here of each of its names.
    pub fn part(&self, operands: &[usize], kept: &[usize]) -> (Self, Vec<usize>) {
        let names = self.names_of(operands);
        let renumbered =
            |own: &[usize]| own.iter().map(|name| names.partition_point(|it| it < name)).collect();
        let part = Self {
            names: names.iter().map(|&name| self.names[name].clone()).collect(),
            is_fixed: names.iter().map(|&name| self.is_fixed[name]).collect(),
            operands: operands.iter().map(|&at| renumbered(&self.operands[at])).collect(),
            kept: renumbered(kept),
        };
        (part, names)
    }

    /// The distinct names of some operands, in order.
    pub fn names_of(&self, operands: &[usize]) -> Vec<usize> {
        let names = operands.iter().flat_map(|&at| self.operands[at].iter().copied());
        BTreeSet::from_iter(names).into_iter().collect()
    }

    pub fn named_tapes<'a, W: Commutative>(&self, operands: &'a [Operand<W>]) -> NamedTapes<'a> {
        let mut tapes = NamedTapes::default();
        for (operand, names) in operands.iter().zip(&self.operands) {
            let passes = |tape| {
                operand.special().is_some_and(|it| it.passes_to(tape))
                    || operand.unknown_word().is_some()
            };
            tapes.add(&operand.machine, |tape| names[tape], passes);
        }
        tapes
    }

    /// Marks the names that lie on a cycle, or on a path between two cycles.
    pub fn cyclic_names(&self) -> Vec<bool> {
        let mut remains: Vec<bool> = self.is_fixed.iter().map(|&is_fixed| !is_fixed).collect();
        loop {
            let mut degrees = vec![0; remains.len()];
            for names in &self.operands {
                let links = || names.iter().filter(|&&name| remains[name]);
                if links().count() > 1 {
                    links().for_each(|&name| degrees[name] += 1);
                }
            }
            let inner: Vec<bool> = degrees.into_iter().map(|degree| degree > 1).collect();
            if std::mem::replace(&mut remains, inner) == remains {
                return remains;
            }
        }
    }
}
