//! Counting the rows of any join, each by its [gradient](crate::learn::gradient).

use wmta_core::internal::checkpoint;
use wmta_core::semiring::Commutative;
use wmta_core::{Error, Limits, Result};

use super::parameters::Parameters;
use super::{Counts, layout_of, sum_in_runs};
use crate::join::Join;
use crate::learn::costs;
use crate::learn::gradient::{Differentiator, Sums, costs_of};
use crate::query::FixedName;

#[derive(Clone)]
pub(super) struct Joined {
    differentiator: Differentiator,
    operands: Vec<Role>,
    /// The names that the join itself has fixed, and those of a row's strings.
    constants: Vec<FixedName>,
    names: Vec<usize>,
    /// The strings of all rows.
    strings: Vec<FixedName>,
}

#[derive(Clone)]
enum Role {
    /// With the number of its parameters.
    Learnt(usize),
    /// With its costs.
    Kept(Vec<f64>),
}

impl Joined {
    /// The operands of each list in `learnt` are one machine, and share their parameters.
    pub fn new<W: Commutative>(
        join: &Join<W>,
        names: Vec<usize>,
        learnt: &[Vec<usize>],
    ) -> Result<(Self, Vec<Parameters>)> {
        let (given, mut all) = (join.given_operands(), Vec::new());
        let mut roles = vec![None; given.len()];
        for (tied, number) in learnt.iter().zip(0..) {
            let mut first = None;
            for &at in tied {
                let refuse = |problem: &str| {
                    Error::Invalid(format!("operand {} cannot be learnt: {problem}", at + 1))
                };
                let operand = given
                    .get(at)
                    .ok_or_else(|| refuse(&format!("the join has {}", given.len())))?;
                let machine =
                    operand.as_given().ok_or_else(|| refuse("it is no stored machine"))?;
                let own = Parameters::new(costs(machine)?, join.operands[at].special().is_some());
                if roles[at].replace(Role::Learnt(number)).is_some() {
                    return Err(refuse("it is named twice"));
                } else if own.layout != first.get_or_insert_with(|| own.clone()).layout {
                    return Err(refuse(
                        "it is another machine than the one whose weights it is to share",
                    ));
                }
            }
            all.extend(first);
        }
        if all.is_empty() || all.len() < learnt.len() {
            return Err(Error::Invalid("training needs an operand to learn".into()));
        }
        let role = |(role, operand): (Option<Role>, _)| {
            role.unwrap_or_else(|| Role::Kept(costs_of(operand).into()))
        };
        let (operands, differentiator) =
            (roles.into_iter().zip(given).map(role).collect(), Differentiator::new(join)?);
        Ok((
            Self {
                differentiator,
                operands,
                constants: join.symbols(),
                names,
                strings: Vec::new(),
            },
            all,
        ))
    }

    /// Adds the string at some place of a row.
    pub fn add(&mut self, place: usize, symbols: Option<Vec<String>>) {
        self.strings.push((self.names[place], symbols));
    }

    pub fn plan(&self) -> String {
        self.differentiator.plan()
    }

    pub fn counts(
        &self,
        all: &[Parameters],
        seen: &[Option<f64>],
        limits: Limits,
    ) -> Result<Counts> {
        let learnt = Vec::from_iter(
            all.iter().map(|own| Vec::from_iter(own.weights.iter().map(|it| it.value()))),
        );
        let starts = Vec::from_iter(
            (0..all.len()).map(|at| learnt[..at].iter().map(Vec::len).sum::<usize>()),
        );
        let costs = Vec::from_iter(self.operands.iter().map(|role| match role {
            Role::Learnt(number) => &learnt[*number][..],
            Role::Kept(costs) => costs,
        }));
        let (sums, layout) = (Sums { costs: &costs, by_best_path: false, limits }, layout_of(all));
        sum_in_runs(seen.len(), &Counts::new(layout, layout.len()), &|mut rows, counts| {
            rows.try_for_each(|row| {
                checkpoint(row + 1)?;
                let fixed =
                    [&self.constants, &self.strings[row * self.names.len()..][..self.names.len()]]
                        .concat();
                counts.add_row(row, seen[row], |seen, values| {
                    let cost =
                        self.differentiator.run(&fixed, sums, &mut |[operand, place], count| {
                            if let Role::Learnt(number) = self.operands[operand as usize] {
                                values[starts[number] + place as usize] += seen * count;
                            }
                        })?;
                    Ok(cost.is_finite().then_some(cost))
                })
            })
        })
    }
}

impl std::fmt::Debug for Joined {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Joined").field("names", &self.names).finish_non_exhaustive()
    }
}
