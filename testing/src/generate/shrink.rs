//! The machines that are one step smaller than a given one.

use wmta_algorithms::random::Draft;
use wmta_core::Label;

/// The greatest steps come first. Each lowers a count, a label or a weight, so shrinking ends.
pub(super) fn smaller(draft: &Draft) -> Vec<Draft> {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Draft)| {
        let mut smaller = draft.clone();
        change(&mut smaller);
        all.extend((smaller != *draft).then_some(smaller));
    };
    let arcs = 0..draft.arcs.len();
    arcs.clone().for_each(|arc| add(&|it| drop(it.arcs.remove(arc))));
    for arc in arcs.clone() {
        add(&|it| {
            let ends = it.arcs.remove(arc).ends;
            merge(it, ends);
        });
    }
    for (state, other) in (0..draft.states).flat_map(|state| (0..state).map(move |it| (state, it)))
    {
        add(&|it| merge(it, [state, other]));
    }
    for state in 0..draft.states {
        add(&|it| it.initial.retain(|end| end.0 != state));
        add(&|it| it.finals.retain(|end| end.0 != state));
    }
    for (arc, tape) in
        arcs.clone().flat_map(|at| (0..draft.arcs[at].labels.len()).map(move |it| (at, it)))
    {
        add(&|it| it.arcs[arc].labels[tape] = Label::EPSILON);
        if !draft.arcs[arc].labels[tape].is_epsilon() && !draft.symbols.is_empty() {
            add(&|it| it.arcs[arc].labels[tape] = Label::new(1));
        }
    }
    arcs.for_each(|arc| add(&|it| it.arcs[arc].weight = 0));
    (0..draft.initial.len()).for_each(|at| add(&|it| it.initial[at].1 = 0));
    (0..draft.finals.len()).for_each(|at| add(&|it| it.finals[at].1 = 0));
    add(&|it| it.shares_table = true);
    all
}

/// Makes one state of two, under the lower number.
fn merge(draft: &mut Draft, [a, b]: [usize; 2]) {
    let (kept, gone) = (a.min(b), a.max(b));
    if kept == gone {
        return;
    }
    let renumber = |state: &mut usize| {
        *state = if *state == gone { kept } else { *state - usize::from(*state > gone) };
    };
    draft.arcs.iter_mut().flat_map(|arc| &mut arc.ends).for_each(renumber);
    for ends in [&mut draft.initial, &mut draft.finals] {
        ends.iter_mut().for_each(|end| renumber(&mut end.0));
        ends.sort_unstable();
        ends.dedup_by_key(|end| end.0);
    }
    draft.states -= 1;
}
