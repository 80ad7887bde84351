//! Leaving one path for each input.

use wmta_core::internal::{Advice, Assembler, Budget, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{Error, Limits, Result, StateId, Violation, Wmta};

use super::decode::decode;
use super::shift::avoid_chains;
use super::{Input, Purpose};
use crate::square::{Skeleton, Square, Step};
use crate::subsets::{
    self, Meeting, Member, Subsets, explain, factor_out, has_weighted_cycle, proportional_limits,
};
use crate::support::real_time::RealTime;

/// The square is given up for a determinization when it has so many times the machine's arcs.
const LARGEST_SQUARE: usize = 16;
/// What the member at which a state's own path stands has in place of a delayed output.
const HEAD: u32 = 1;

/// An equivalent machine that has at most one path for each tuple of strings on the `inputs`; or with none named, for
/// each string of labels. That path has the ⊕ of the weights of all.
///
/// A new state is an old one, with the weights of the others that the same input reaches and that share a future
/// with it. So it ends on many machines that cannot be determinized, and on all whose cycles have no weights where ⊕
/// is idempotent. Time is at least that of the machine's square. Mohri and Riley, *On the disambiguation of weighted
/// automata* (2015).
///
/// # Errors
/// [`Error::NotFunctional`] if an input has two outputs, and [`Error::Drifts`], as the [root](Error::root), if the weights of two paths for one input
/// drift apart. Also if a tape does not exist, the input tapes run apart, an ε-cycle diverges, a weight overflows, or
/// the result outgrows its limits.
///
/// # Examples
/// ```
/// use wmta_algorithms::sequential::disambiguate;
/// use wmta_core::{Limits, Wmta, semiring::Natural};
///
/// let machine: Wmta<Natural> = "# wmta tapes=1 semiring=natural\n0 1 a 2\n0 2 a 3\n1 3 b\n2 3 b\n3".parse()?;
/// assert_eq!(disambiguate(&machine, &[], Limits::default())?.arc_count(), 2);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn disambiguate<W: Semiring>(
    machine: &Wmta<W>,
    inputs: &[usize],
    limits: Limits,
) -> Result<Wmta<W>> {
    let input = Input::new(machine, inputs, Purpose::Build, limits)?;
    input.check_in_step()?;
    let unambiguous = input.unambiguous(limits).map_err(|error| match error {
        Error::Drifts(_) => {
            error.advising(Advice::new("{} sets how long it tries", &[("max_states", "")]))
        }
        error => error,
    })?;
    input.reopen(decode(avoid_chains(unambiguous)?, limits)?, true)
}

impl<W: Semiring> Input<W> {
    pub fn unambiguous(&self, limits: Limits) -> Result<RealTime<W>> {
        let encoded = || self.in_real_time(Meeting::Add, limits).map(|it| it.0);
        let mut source = encoded()?;
        let (skeleton, most) =
            (Skeleton::new(&source), LARGEST_SQUARE * source.machine.arc_count() + 1_000_000);
        let square = match Square::new(&skeleton, limits.at_most_arcs(most)) {
            // The square of a long list is huge, and its deterministic machine is not.
            Err(error) if error.is_limit() => {
                match subsets::determinize(
                    encoded()?,
                    Meeting::Add,
                    proportional_limits(limits, &source.machine),
                ) {
                    Err(error) if !matches!(error, Error::NotFunctional(_) | Error::Cancelled) => {
                        Square::new(&skeleton, limits)?
                    }
                    deterministic => return deterministic,
                }
            }
            square => square?,
        };
        if source.outputs.tapes() > 0
            && let Some(witness) = square.find(Violation::TwoOutputs, &mut source)?
        {
            return Err(Error::NotFunctional(Box::new(witness)));
        }
        let (partners, machine) =
            (Partners::new(square, source.machine.state_count()), source.machine.clone());
        let may_never_end =
            !machine.is_acyclic() && (!W::IDEMPOTENT || has_weighted_cycle(&machine));
        let limits = if may_never_end { proportional_limits(limits, &machine) } else { limits };
        let mut subsets = Subsets::new(machine.state_count(), source.noise);
        match build(
            &machine,
            (&skeleton, &partners),
            &mut subsets,
            Budget::for_machine::<W>(limits, machine.tapes() + 8, 5),
        ) {
            Ok(machine) => {
                source.tapes.known_states = 0;
                Ok(RealTime { machine, ..source })
            }
            Err(error) => {
                Err(if may_never_end { explain(error, &subsets, &mut source) } else { error })
            }
        }
    }
}

/// For each state, those that some input reaches with it and that share a future with it, in order.
struct Partners {
    offsets: Vec<usize>,
    pairs: Vec<[u32; 2]>,
}

impl Partners {
    fn new(square: Square, states: usize) -> Self {
        let shared = square.have_common_future().into_iter().enumerate().filter(|it| it.1);
        let mut pairs = Vec::from_iter(shared.map(|it| square.pair(it.0)));
        pairs.sort_unstable();
        let mut offsets = vec![0; states + 1];
        pairs.iter().for_each(|pair| offsets[pair[0] as usize + 1] += 1);
        (0..states).for_each(|state| offsets[state + 1] += offsets[state]);
        Self { offsets, pairs }
    }

    fn of(&self, state: u32) -> &[[u32; 2]] {
        &self.pairs[self.offsets[state as usize]..self.offsets[state as usize + 1]]
    }
}

/// Of the arcs by which one input comes to a state, only the first stays. Their sources all share that state's
/// future, so each has the others in its subset, and they agree on which that is.
fn build<W: Semiring>(
    machine: &Wmta<W>,
    (skeleton, partners): (&Skeleton, &Partners),
    subsets: &mut Subsets<W>,
    budget: Budget,
) -> Result<Wmta<W>> {
    let (list, mut result) =
        (machine.arc_list(), Assembler::new(machine.alphabets().to_vec(), budget)?);
    for &(state, weight) in machine.initial_states() {
        subsets.push(Member { state, delayed: HEAD, residual: W::one() });
        result.add_initial(StateId::new(subsets.add_new()), weight);
    }
    // Each state that a letter leads to, with the first arc there and the ⊕ of all.
    let mut reached: Vec<(Step, W)> = Vec::new();
    while result.current().index() < subsets.len() {
        let source = result.current().number();
        let head = subsets
            .get(source)
            .iter()
            .find(|member| member.delayed == HEAD)
            .map_or(0, |it| it.state.number());
        for own in skeleton.steps(head).chunk_by(|a, b| a.letter == b.letter) {
            reached.clear();
            for member in subsets.get(source) {
                let steps = skeleton.steps_with(member.state.number(), own[0].letter).iter();
                reached.extend(
                    steps.map(|&step| (step, member.residual * list.weights()[step.arc as usize])),
                );
            }
            sort::sort_by_key(&mut reached, |(step, _)| {
                u64::from(step.target) << 32 | u64::from(step.arc)
            });
            reached.dedup_by(|later, first| {
                (later.0.target == first.0.target).then(|| first.1 = first.1 + later.1).is_some()
            });
            let find = |state: u32| {
                reached.binary_search_by_key(&state, |it| it.0.target).ok().map(|at| &reached[at])
            };
            for step in
                own.iter().filter(|step| find(step.target).is_some_and(|first| first.0 == **step))
            {
                let partners = partners.of(step.target);
                let member = |&(Step { target, .. }, residual): &(Step, W)| Member {
                    state: StateId::new(target),
                    delayed: u32::from(target == step.target),
                    residual,
                };
                if partners.len() < reached.len() {
                    subsets
                        .members
                        .extend(partners.iter().filter_map(|pair| find(pair[1])).map(member));
                } else {
                    let is_partner = |it: &&(Step, W)| {
                        partners.binary_search(&[step.target, it.0.target]).is_ok()
                    };
                    subsets.members.extend(reached.iter().filter(is_partner).map(member));
                }
                if !subsets.pushed().is_empty() {
                    let weight = factor_out(subsets.pushed()).unwrap_or_else(W::one);
                    let target = StateId::new(subsets.intern(weight)?);
                    subsets.reach(source, step.arc);
                    result.arcs().push(target, weight, |tape| list.labels(tape)[step.arc as usize]);
                }
            }
        }
        result.end_state(machine.final_weight(StateId::new(head)))?;
        budget.check_states(subsets.len())?;
        budget.check_work(
            subsets.members.len().saturating_sub(machine.state_count()),
            "members in its sets of states",
        )?;
    }
    result.finish_trimmed()
}
