use wmta_core::internal::{Assembler, Budget, sort};
use wmta_core::semiring::Semiring;
use wmta_core::{ArcRef, Result, StateId, Wmta};

/// An equivalent machine in which arcs with the same source, labels and target are one arc, with
/// the ⊕ of their weights.
///
/// # Errors
/// If a sum overflows.
///
/// # Examples
/// ```
/// use wmta_algorithms::optimize::merge_parallel_arcs;
/// use wmta_core::{Wmta, semiring::Tropical};
///
/// let machine: Wmta<Tropical> = "# wmta tapes=1\n0 1 a 3\n0 1 a 2\n1".parse()?;
/// assert_eq!(merge_parallel_arcs(&machine)?.arc_count(), 1);
/// # Ok::<(), wmta_core::Error>(())
/// ```
pub fn merge_parallel_arcs<W: Semiring>(machine: &Wmta<W>) -> Result<Wmta<W>> {
    let mut result = Assembler::new(machine.alphabets().to_vec(), Budget::unlimited())?;
    machine.initial_states().iter().for_each(|&(state, weight)| result.add_initial(state, weight));
    let mut arcs = Vec::new();
    for state in machine.states() {
        arcs.extend(machine.arcs(state).map(|arc| (arc, arc.target(), arc.weight())));
        add_merged(&mut arcs, &mut result);
        result.end_state(machine.final_weight(state))?;
    }
    result.finish()
}

/// Moves arcs, each given a new target and weight, into a machine, in order of labels and merged.
pub(super) fn add_merged<W: Semiring>(
    arcs: &mut Vec<(ArcRef<'_, W>, StateId, W)>,
    result: &mut Assembler<W>,
) {
    // The first label mostly decides, and sorting by a number is much faster.
    sort::sort_by_key(arcs, |it| it.0.label(0).id().into());
    for alike in arcs.chunk_by_mut(|a, b| a.0.label(0) == b.0.label(0)).filter(|it| it.len() > 1) {
        sort::sort_by(alike, |a, b| a.0.labels().cmp(b.0.labels()).then(a.1.cmp(&b.1)));
    }
    for parallel in arcs.chunk_by(|a, b| a.1 == b.1 && a.0.labels().eq(b.0.labels())) {
        let (arc, target, _) = parallel[0];
        result.arcs().push(
            target,
            parallel.iter().fold(W::zero(), |sum, &(_, _, weight)| sum + weight),
            |tape| arc.label(tape),
        );
    }
    arcs.clear();
}
