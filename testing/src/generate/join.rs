use std::fmt::{self, Debug};

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::random::{Draft, DraftArc, RandomWeight};
use wmta_core::{Label, Wmta};

use super::{Made, PatternSketch, below, shrink};
use crate::oracle::Strings;

const LETTERS: [&str; 2] = ["a", "b"];

/// A random pattern of one to five operands, with machines for it.
///
/// Each machine has paths for two planted choices of a string for each name, cut into arcs in its own way, so
/// that the join is seldom empty; and random arcs besides.
///
/// # Examples
/// ```
/// use wmta_core::semiring::Natural;
/// use wmta_testing::{JoinSketch, check, relation};
///
/// check(50, |sketch: JoinSketch| {
///     let (JoinSketch { pattern, values, .. }, machines) = (&sketch, sketch.acyclic::<Natural>());
///     let all = pattern.assignments(&Vec::from_iter(machines.iter().map(relation)), Some(values));
///     let built = pattern.join(&machines, values).build().unwrap().exact().unwrap();
///     assert_eq!(relation(&built), all.project(&pattern.kept));
/// });
/// ```
#[derive(Clone)]
pub struct JoinSketch {
    /// The pattern.
    pub pattern: PatternSketch,
    /// A string for each name: the first planted choice, which the fixed names take.
    pub values: Strings,
    operands: Vec<Operand>,
}

#[derive(Clone)]
struct Operand {
    draft: Draft,
    has_cycles: bool,
    made: Made,
}

impl Operand {
    fn random(random: &mut Gen, rows: &[Vec<&Vec<String>>]) -> Self {
        let mut symbols = LETTERS.map(String::from).to_vec();
        symbols.rotate_left(below(random, 2));
        let label_of = |symbol: &String| Label::new(1 + u32::from(*symbol == symbols[1]));
        let (mut arcs, mut finals, mut states) = (Vec::new(), Vec::new(), 1);
        for row in rows {
            let (mut read, mut state) = (vec![0; row.len()], 0);
            while read.iter().zip(row).any(|(&read, string)| read < string.len()) {
                let mut label = |(read, string): (&mut usize, &&Vec<String>)| {
                    let symbol = string.get(*read).filter(|_| below(random, 3) > 0);
                    *read += usize::from(symbol.is_some());
                    symbol.map_or(Label::EPSILON, label_of)
                };
                let labels = read.iter_mut().zip(row).map(&mut label).collect();
                arcs.push(DraftArc {
                    ends: [state, states],
                    labels,
                    weight: below(random, 4) as u8,
                });
                (state, states) = (states, states + 1);
            }
            finals.push((state, state as u8 % 4));
        }
        let size = [rows[0].len(), states, below(random, 4), LETTERS.len()];
        arcs.extend(Draft::random(size, &mut |bound| below(random, bound)).arcs);
        let draft =
            Draft { states, initial: vec![(0, 1)], finals, arcs, symbols, shares_table: true };
        Self { draft, has_cycles: below(random, 3) > 0, made: Made::default() }
    }
}

impl Arbitrary for JoinSketch {
    fn arbitrary(random: &mut Gen) -> Self {
        let pattern = PatternSketch::arbitrary(random);
        let string = |random: &mut Gen| {
            (0..[0, 1, 1, 1, 1, 2, 2, 2][below(random, 8)])
                .map(|_| LETTERS[below(random, 2)].to_string())
                .collect()
        };
        let planted: Vec<Strings> =
            (0..2).map(|_| (0..pattern.names()).map(|_| string(random)).collect()).collect();
        let operand = |names: &Vec<usize>| {
            let row = |values| names.iter().map(|&name| &(values as &Strings)[name]).collect();
            Operand::random(random, &planted.iter().map(row).collect::<Vec<_>>())
        };
        Self {
            operands: pattern.operands.iter().map(operand).collect(),
            values: planted[0].clone(),
            pattern,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut all = Vec::new();
        for smaller in self.pattern.smaller() {
            let mut operands = self.operands.clone();
            smaller.lost_operand.map(|at| operands.remove(at));
            let values = smaller.old_names.iter().map(|&name| self.values[name].clone()).collect();
            all.push(Self { pattern: smaller.pattern, values, operands });
        }
        for (at, operand) in self.operands.iter().enumerate() {
            for draft in shrink::smaller(&operand.draft) {
                let mut smaller = self.clone();
                smaller.operands[at].draft = draft;
                all.push(smaller);
            }
        }
        all.iter_mut().flat_map(|it| &mut it.operands).for_each(|it| it.made = Made::default());
        Box::new(all.into_iter())
    }
}

impl JoinSketch {
    /// A machine without cycles for each operand.
    pub fn acyclic<W: RandomWeight>(&self) -> Vec<Wmta<W>> {
        self.build(false, W::small)
    }

    /// Machines of which most have cycles, each of which reads a symbol.
    pub fn cyclic<W: RandomWeight>(&self) -> Vec<Wmta<W>> {
        self.build(true, W::small)
    }

    /// The one or the other, with a weight of your own for each number from 0 to 3.
    ///
    /// # Panics
    /// If a weight is not valid.
    pub fn build<W: RandomWeight>(
        &self,
        may_have_cycles: bool,
        weigh: fn(u8) -> W,
    ) -> Vec<Wmta<W>> {
        let build = |(operand, names): (&Operand, &Vec<usize>)| {
            let may_lead_back = |labels: &[Label]| {
                may_have_cycles && operand.has_cycles && labels.iter().any(|it| !it.is_epsilon())
            };
            let mut draft = operand.draft.clone();
            draft.arcs.retain(|arc| arc.ends[0] < arc.ends[1] || may_lead_back(&arc.labels));
            operand
                .made
                .keep(draft.build(names.len(), &|_| true, &weigh).expect("a sketch's weights"))
        };
        self.operands.iter().zip(&self.pattern.operands).map(build).collect()
    }
}

impl Debug for JoinSketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", self.pattern.text())?;
        self.pattern
            .fixed
            .iter()
            .try_for_each(|&name| write!(f, " --where n{name}={}", self.values[name].concat()))?;
        self.operands.iter().try_for_each(|operand| operand.made.show(f))
    }
}
