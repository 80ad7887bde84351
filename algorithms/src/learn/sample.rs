use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wmta_core::internal::{Budget, check_weight, checkpoint};
use wmta_core::semiring::{Log, Semiring};
use wmta_core::{Label, Limits, Result, StateId, Tuple, Wmta};

use super::{costs, normalizers};
use crate::search::AnswerBudget;

/// `count` paths, each drawn in proportion to its whole weight, as their tuples with those weights.
///
/// The same machine and seed give the same paths, and a greater count begins with those of a lesser.
///
/// # Errors
/// As for [`posteriors`](super::posteriors), and if all paths together have more arcs than the limits allow.
///
/// # Examples
/// ```
/// use wmta_core::{Limits, Wmta, semiring::Real};
///
/// let machine: Wmta<Real> = "# wmta tapes=1 semiring=real\n0 1 a\n0 2 b\n1 9\n2 1".parse()?;
/// let drawn = wmta_algorithms::learn::sample(&machine, 1000, 7, Limits::default())?;
/// assert!((850..950).contains(&drawn.iter().filter(|tuple| tuple.strings()[0] == ["a"]).count()));
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn sample<W: Semiring>(
    machine: &Wmta<W>,
    count: usize,
    seed: u64,
    limits: Limits,
) -> Result<Vec<Tuple<W>>> {
    if let Some(tuples) = crate::ngram::sample(machine, count, seed, limits)? {
        return Ok(tuples);
    }
    let machine = crate::failure::spell_out(machine, limits)?.trim_in_place()?;
    let mut walk = RandomWalk::new(costs(&machine)?, seed, limits)?;
    let (mut tuples, mut path, mut answers) = (Vec::new(), Vec::new(), AnswerBudget::new(limits));
    for _ in 0..count {
        let (start, last) = walk.draw(&mut path)?;
        let arcs = || path.iter().map(|&position| machine.arc_list().get(position));
        let weight =
            arcs().fold(machine.initial_states()[start].1, |weight, arc| weight * arc.weight());
        let string =
            |tape| arcs().map(|arc| arc.label(tape)).filter(|it| !it.is_epsilon()).collect();
        let strings: Vec<Vec<Label>> = (0..machine.tapes()).map(string).collect();
        let weight = check_weight(weight * machine.final_weight(last))?;
        tuples.push(answers.spell(strings.iter().zip(machine.alphabets()), weight)?);
    }
    Ok(tuples)
}

/// A machine whose weights are pushed, so that each step can be drawn by itself.
struct RandomWalk {
    machine: Wmta<Log>,
    /// Running sums of the probabilities of the initial states, and of the arcs of each state.
    starts: Vec<f64>,
    arcs: Vec<f64>,
    /// For each state, the probability of ending there.
    ends: Vec<f64>,
    random: ChaCha8Rng,
    budget: Budget,
    steps: usize,
}

fn running_sums(through: impl Iterator<Item = Log>, all: Log) -> impl Iterator<Item = f64> {
    through.scan(0.0, move |sum, weight| {
        *sum += (all.value() - weight.value()).exp();
        Some(*sum)
    })
}

impl RandomWalk {
    fn new(machine: Wmta<Log>, seed: u64, limits: Limits) -> Result<Self> {
        let (onward, total) = normalizers(&machine)?;
        let starts =
            machine.initial_states().iter().map(|&(state, weight)| weight * onward[state.index()]);
        let (mut arcs, mut ends) = (Vec::new(), Vec::new());
        for (state, &all) in machine.states().zip(&onward) {
            arcs.extend(running_sums(
                machine.arcs(state).map(|arc| arc.weight() * onward[arc.target().index()]),
                all,
            ));
            ends.push((all.value() - machine.final_weight(state).value()).exp());
        }
        Ok(Self {
            starts: running_sums(starts, total).collect(),
            arcs,
            ends,
            random: ChaCha8Rng::seed_from_u64(seed),
            // A tuple holds each symbol as a string.
            budget: Budget::new(limits, 0, 64 * machine.tapes()),
            steps: 0,
            machine,
        })
    }

    /// Fills `path` with the positions of arcs. It gives the place of its initial state, and its last state.
    fn draw(&mut self, path: &mut Vec<usize>) -> Result<(usize, StateId)> {
        let mut choose = |sums: &[f64], rest: f64| {
            let drawn = self.random.random::<f64>() * (sums.last().unwrap_or(&0.0) + rest);
            sums.partition_point(|&sum| sum <= drawn)
        };
        let start = choose(&self.starts, 0.0);
        let mut state = self.machine.initial_states()[start].0;
        path.clear();
        loop {
            self.steps += 1;
            checkpoint(self.steps)?;
            self.budget.check_work(self.steps, "steps along random paths")?;
            let mut range = self.machine.arc_range(state);
            let place = choose(&self.arcs[range.clone()], self.ends[state.index()]);
            let Some(position) = range.nth(place) else { return Ok((start, state)) };
            path.push(position);
            state = self.machine.arc_list().targets()[position];
        }
    }
}
