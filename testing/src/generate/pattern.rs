use std::fmt::{self, Debug};

use quickcheck::{Arbitrary, Gen};
use wmta_algorithms::join::Join;
use wmta_core::Wmta;
use wmta_core::semiring::{Commutative, Semiring};

use super::below;
use crate::oracle::{Relation, Strings};

/// A random pattern of a join: a tree or not, with names that repeat, are dropped, or are fixed to strings.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternSketch {
    /// The name of each tape of each operand. Names count from 0, in order of first appearance.
    pub operands: Vec<Vec<usize>>,
    /// The names of the result's tapes.
    pub kept: Vec<usize>,
    /// The names that are fixed to strings.
    pub fixed: Vec<usize>,
}

/// A pattern that is one step smaller than another.
pub(super) struct Smaller {
    pub pattern: PatternSketch,
    pub lost_operand: Option<usize>,
    /// What each of its names was.
    pub old_names: Vec<usize>,
}

/// One to five operands, of one to three tapes.
impl Arbitrary for PatternSketch {
    fn arbitrary(random: &mut Gen) -> Self {
        Self::random(random, 5, 3)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.smaller().into_iter().map(|smaller| smaller.pattern))
    }
}

impl Debug for PatternSketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", self.text())?;
        self.fixed.iter().try_for_each(|name| write!(f, " with n{name} fixed"))
    }
}

impl PatternSketch {
    /// A pattern of at most so many operands, each of at most so many tapes.
    pub fn random(random: &mut Gen, most_operands: usize, most_tapes: usize) -> Self {
        let (mut names, shares) = (0, 4 + below(random, 6));
        let mut operands = vec![Vec::new(); 1 + below(random, most_operands)];
        for own in &mut operands {
            for _ in 0..=below(random, most_tapes).max(below(random, most_tapes)) {
                let old = (names > 0 && below(random, 10) < shares).then(|| below(random, names));
                let name =
                    old.filter(|old| !own.contains(old) || below(random, 4) == 0).unwrap_or(names);
                names = names.max(name + 1);
                own.push(name);
            }
        }
        let kept = match below(random, 3) {
            0 => (0..names).collect(),
            _ => (0..=below(random, 3)).map(|_| below(random, names)).collect(),
        };
        let one_in = [2, 5, 1000][below(random, 3)];
        Self { operands, kept, fixed: (0..names).filter(|_| below(random, one_in) == 0).collect() }
    }

    /// How many names it has.
    pub fn names(&self) -> usize {
        self.operands.iter().flatten().max().map_or(0, |last| last + 1)
    }

    /// As it is written, with the names `n0`, `n1` and so on.
    pub fn text(&self) -> String {
        let list = |names: &Vec<usize>| {
            Vec::from_iter(names.iter().map(|name| format!("n{name}"))).join(" ")
        };
        format!(
            "{} -> {}",
            Vec::from_iter(self.operands.iter().map(list)).join(", "),
            list(&self.kept)
        )
    }

    /// wmta's join of these machines, in which each fixed name has its string among `values`.
    ///
    /// # Panics
    /// If the machines do not fit the pattern.
    #[track_caller]
    pub fn join<W: Commutative>(&self, machines: &[Wmta<W>], values: &Strings) -> Join<W> {
        let pattern = self.text().parse().expect("a sketch's pattern");
        let join =
            Join::new(&pattern, &Vec::from_iter(machines)).expect("machines that fit the pattern");
        let fix = |join: Join<W>, &name: &usize| join.given(&format!("n{name}"), &values[name]);
        self.fixed.iter().try_fold(join, fix).expect("strings that fit the machines")
    }

    /// The definition, with every name kept: each choice of a tuple of each operand that gives each
    /// name one string. With `values`, the fixed names have theirs.
    pub fn assignments<W: Semiring>(
        &self,
        relations: &[Relation<W>],
        values: Option<&Strings>,
    ) -> Relation<W> {
        let given =
            |name| values.filter(|_| self.fixed.contains(&name)).map(|values| values[name].clone());
        let mut rows: Vec<(Vec<Option<Vec<String>>>, W)> =
            vec![((0..self.names()).map(given).collect(), W::one())];
        for (names, relation) in self.operands.iter().zip(relations) {
            let mut longer = Vec::new();
            for ((row, weight), (strings, &own)) in
                rows.iter().flat_map(|row| relation.iter().map(move |it| (row, it)))
            {
                let agrees = |(&name, string): (&usize, _)| {
                    row[name].as_ref().is_none_or(|had| had == string)
                };
                if names.iter().zip(strings).all(agrees) {
                    let mut row = row.clone();
                    if names
                        .iter()
                        .zip(strings)
                        .all(|(&name, it)| row[name].get_or_insert_with(|| it.clone()) == it)
                    {
                        longer.push((row, *weight * own));
                    }
                }
            }
            rows = longer;
        }
        rows.into_iter()
            .map(|(row, weight)| (row.into_iter().flatten().collect(), weight))
            .collect()
    }

    fn tapes_of(&self, name: usize) -> usize {
        self.operands.iter().flatten().filter(|&&own| own == name).count()
    }

    /// Whether symbols have met on every shared name, in some assignment.
    #[doc(hidden)]
    pub fn meets_everywhere<W>(&self, assignments: &Relation<W>) -> bool {
        let meets = |name: usize| assignments.keys().any(|strings| !strings[name].is_empty());
        !assignments.is_empty()
            && (0..self.names()).all(|name| self.tapes_of(name) == 1 || meets(name))
    }

    /// Whether a name that is not fixed lies on a cycle: two of its tapes are connected without it.
    #[doc(hidden)]
    pub fn is_on_cycle(&self, name: usize) -> bool {
        let owners: Vec<usize> = (0..self.operands.len())
            .flat_map(|operand| {
                self.operands[operand].iter().filter(|&&own| own == name).map(move |_| operand)
            })
            .collect();
        let reached_from = |start: usize| {
            let mut reached = vec![start];
            for _ in &self.operands {
                let is_link = |other: &usize| *other != name && !self.fixed.contains(other);
                let links: Vec<usize> = reached
                    .iter()
                    .flat_map(|&at| self.operands[at].clone())
                    .filter(is_link)
                    .collect();
                reached = (0..self.operands.len())
                    .filter(|&at| {
                        at == start || self.operands[at].iter().any(|own| links.contains(own))
                    })
                    .collect();
            }
            reached
        };
        !self.fixed.contains(&name)
            && (0..owners.len())
                .any(|at| owners[..at].iter().any(|other| reached_from(owners[at]).contains(other)))
    }

    pub(super) fn smaller(&self) -> Vec<Smaller> {
        let without = |list: &[usize], at: usize| [&list[..at], &list[at + 1..]].concat();
        let fewer_fixed = (0..self.fixed.len())
            .map(|at| Self { fixed: without(&self.fixed, at), ..self.clone() });
        let fewer_kept =
            (0..self.kept.len()).map(|at| Self { kept: without(&self.kept, at), ..self.clone() });
        let renamed_not = |pattern| Smaller {
            pattern,
            lost_operand: None,
            old_names: (0..self.names()).collect(),
        };
        (0..self.operands.len())
            .map(|at| self.without_operand(at))
            .chain(fewer_fixed.chain(fewer_kept).map(renamed_not))
            .filter(|smaller| {
                !smaller.pattern.operands.is_empty() && !smaller.pattern.kept.is_empty()
            })
            .collect()
    }

    fn without_operand(&self, at: usize) -> Smaller {
        let others = [&self.operands[..at], &self.operands[at + 1..]].concat();
        let mut old_names = Vec::new();
        for &name in others.iter().flatten() {
            old_names.extend((!old_names.contains(&name)).then_some(name));
        }
        let renamed = |names: &Vec<usize>| -> Vec<usize> {
            names.iter().filter_map(|name| old_names.iter().position(|old| old == name)).collect()
        };
        let kept = Some(renamed(&self.kept)).filter(|kept| !kept.is_empty()).unwrap_or(vec![0]);
        let pattern = Self {
            operands: others.iter().map(renamed).collect(),
            kept,
            fixed: renamed(&self.fixed),
        };
        Smaller { pattern, lost_operand: Some(at), old_names }
    }
}
