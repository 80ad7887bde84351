//! Inputs with two outputs or two paths. No weight matters to that.

use std::collections::VecDeque;

use wmta_core::semiring::{Boolean, One, Semiring, Zero};
use wmta_core::{Error, Label, Limits, Result, StateId, Violation, Witness, Wmta};

use super::Decision;
use crate::construction::Construction;
use crate::optimize::remove_epsilons;
use crate::sequential::{Input, Purpose};
use crate::square::{Skeleton, Square};
use crate::subsets::{Clash, Determinizer, Meeting, Watch, proportional_limits};

#[inline]
pub(super) fn decide(
    input: &Input<Boolean>,
    violation: Violation,
    limits: Limits,
) -> Result<Decision> {
    if violation == Violation::TwoOutputs && input.tapes.outputs.is_empty() {
        return Ok(Decision::Holds);
    }
    let meeting = if violation == Violation::TwoPaths { Meeting::Clash } else { Meeting::Add };
    let source = input.in_real_time(meeting, limits)?.0;
    let mut watch = Watch::new(&source, limits);
    let mut determinizer =
        Determinizer::new(source, meeting, proportional_limits(limits, &input.machine));
    let mut nearest = None;
    let witness = match nearest_clash(&mut determinizer, &mut watch, &mut nearest) {
        Ok(()) => nearest.map(|it| determinizer.witness(it.1, limits)).transpose()?,
        Err(Error::Cancelled) => return Err(Error::Cancelled),
        Err(_) => match (on_square(&mut determinizer, violation, limits), nearest) {
            (Err(error), Some((_, clash))) if error.is_limit() => {
                Some(determinizer.witness(clash, limits)?)
            }
            (witness, _) => witness?,
        },
    };
    let Some(cycle) = input.lag.as_ref().filter(|_| witness.is_none()) else {
        return Ok(Decision::of(witness));
    };
    Ok(match input.find_out_of_step(violation, limits)? {
        (None, false) => Decision::Undecided(format!(
            "no witness was found, and the input tapes run apart on the cycle {cycle}"
        )),
        (witness, _) => Decision::of(witness),
    })
}

#[inline]
fn on_square(
    determinizer: &mut Determinizer<Boolean>,
    violation: Violation,
    limits: Limits,
) -> Result<Option<Witness>> {
    Square::new(&Skeleton::new(&determinizer.source), limits)?
        .find(violation, &mut determinizer.source)
}

/// Goes through the subsets breadth first, and keeps the clash that has the shortest input, with that length.
#[inline]
fn nearest_clash(
    determinizer: &mut Determinizer<Boolean>,
    watch: &mut Watch,
    nearest: &mut Option<(u32, Clash)>,
) -> Result<()> {
    let (machine, to_end) = (determinizer.source.machine.clone(), std::cell::OnceCell::new());
    determinizer.start()?;
    let (mut length, mut end_of_level) = (1, 1);
    for subset in 0.. {
        if subset == end_of_level {
            (length, end_of_level) = (length + 1, determinizer.subsets.len() as u32);
        }
        if subset == end_of_level || nearest.is_some_and(|it| it.0 <= length) {
            break;
        }
        determinizer.expand(subset, |_| {})?;
        for clash in determinizer.clashes.drain(..) {
            let own = length + to_end.get_or_init(|| arcs_to_end(&machine))[clash.state.index()];
            *nearest = nearest.filter(|it| it.0 <= own).or(Some((own, clash)));
        }
        watch.check(determinizer)?;
    }
    Ok(())
}

/// For each state on a path, the fewest arcs from it to an end.
fn arcs_to_end(machine: &Wmta<Boolean>) -> Vec<u32> {
    let (reversed, mut lengths) =
        (machine.graph().reversed(), vec![u32::MAX; machine.state_count()]);
    let mut pending = VecDeque::from_iter(machine.final_states().map(|(state, _)| (state, 0)));
    while let Some((state, length)) = pending.pop_front() {
        if length < lengths[state.index()] {
            lengths[state.index()] = length;
            pending.extend(reversed.successors(state).iter().map(|&source| (source, length + 1)));
        }
    }
    lengths
}

/// The inputs that have several paths, on a tape for each of the `inputs`. With none named, they are strings of labels.
///
/// # Errors
/// If a tape does not exist, the input tapes run apart, or the machine's square outgrows the limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::{decide::ambiguous_inputs, search::tuples};
/// use wmta_core::{Limits, semiring::Tropical};
/// use wmta_grammar::expression::compile;
///
/// let limits = Limits::default();
/// let words = compile::<Tropical>("{lead}:{led} | {lead}:{leed} | {bead}:{beed}", limits)?;
/// assert_eq!(tuples(&ambiguous_inputs(&words, &[0], limits)?, limits)?[0].strings()[0].concat(), "lead");
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn ambiguous_inputs<W: Semiring>(
    machine: &Wmta<W>,
    inputs: &[usize],
    limits: Limits,
) -> Result<Wmta<Boolean>> {
    let unweighted = machine.map_weights(|_| Boolean::one())?;
    with_several_paths(&unweighted, inputs, limits)
}

#[inline]
fn with_several_paths(
    machine: &Wmta<Boolean>,
    inputs: &[usize],
    limits: Limits,
) -> Result<Wmta<Boolean>> {
    let input = Input::new(machine, inputs, Purpose::Build, limits)?;
    input.check_in_step()?;
    let source = input.in_real_time(Meeting::Clash, limits)?.0;
    let (square, inputs) = (Square::new(&Skeleton::new(&source), limits)?, &input.tapes.inputs);
    let (graph, goes_on) = (square.graph(), square.have_common_future());
    // A state is a pair, and whether its two paths have parted.
    let (mut result, mut state) =
        (Construction::new(input.tapes.alphabets.clone(), 2, limits)?, [0; 2]);
    square
        .starts
        .iter()
        .try_for_each(|start| result.add_initial(&[start.number(), 0], Boolean::one()))?;
    while result.next_state(&mut state) {
        let (pair, have_parted) = (StateId::new(state[0]), state[1] == 1);
        for (edge, next) in
            graph.arc_range(pair).zip(graph.successors(pair)).filter(|it| goes_on[it.1.index()])
        {
            let [left, right] = square.arcs[edge];
            let read = |tape: usize| {
                inputs
                    .iter()
                    .position(|&it| it == tape)
                    .map(|place| source.machine.arc_list().labels(place)[left as usize])
            };
            let target = [next.number(), u32::from(have_parted || left != right)];
            result.add_arc(&target, Boolean::one(), |tape| read(tape).unwrap_or(Label::EPSILON))?;
        }
        result.end_state(if have_parted && square.is_final[pair.index()] {
            Boolean::one()
        } else {
            Boolean::zero()
        })?;
    }
    input.reopen(remove_epsilons(&result.finish()?, limits)?, false)?.project(inputs)
}
