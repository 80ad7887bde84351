//! Flags that stand on one side of a transducer alone.

use wmta_core::internal::Flag;
use wmta_core::semiring::Semiring;
use wmta_core::{Label, Wmta};

use super::flag_labels;

/// A flag that some path has on the first tape or on the last, and not in its turn on the other. Flags of
/// a feature that nothing tests do not count, since they stop no path.
///
/// foma and HFST obey only the flags of the side that they read, so they may have more answers there.
pub fn one_sided<W: Semiring>(machine: &Wmta<W>) -> Option<String> {
    let tapes = [0, machine.tapes() - 1];
    let named = tapes.map(|tape| {
        let name = |label| (label, machine.alphabets()[tape].name(label).into_owned());
        Vec::from_iter(flag_labels(machine, tape).into_iter().map(name))
    });
    let flags = || named.iter().flatten().filter_map(|(_, name)| Flag::parse(name));
    let tests = flags().filter(|flag| !b"PNC".contains(&flag.operator));
    let compared = |flag: Flag<'_>| flag.value.filter(|_| flag.operator == b'E').map(String::from);
    let tested: rustc_hash::FxHashSet<String> =
        tests.flat_map(|flag| compared(flag).into_iter().chain([flag.feature.into()])).collect();
    let flag_on = |side: usize, label: Label| {
        let name = &*named[side][named[side].binary_search_by_key(&label, |it| it.0).ok()?].1;
        tested.contains(Flag::parse(name)?.feature).then_some(name)
    };
    let on_arc =
        |arc: wmta_core::ArcRef<'_, W>| [0, 1].map(|side| flag_on(side, arc.label(tapes[side])));
    if machine.arc_list().iter().map(on_arc).all(|[upper, lower]| upper == lower) {
        return None;
    }

    // If the sides agree, each state has one run of flags by which one side is ahead.
    let machine = machine.trim_in_place().ok()?;
    let mut leads: Vec<Option<[Vec<&str>; 2]>> = vec![None; machine.state_count()];
    let mut pending =
        Vec::from_iter(machine.initial_states().iter().map(|it| (it.0, Default::default())));
    while let Some((state, lead)) = pending.pop() {
        let (lead, known): ([Vec<&str>; 2], _) = (lead, &mut leads[state.index()]);
        let is_stuck =
            lead.iter().all(|run| !run.is_empty()) || !machine.final_weight(state).is_zero();
        let other = known.iter().flatten().flatten();
        if is_stuck && lead.iter().any(|run| !run.is_empty())
            || known.as_ref().is_some_and(|it| *it != lead)
        {
            return lead.iter().flatten().chain(other).next().map(|&name| name.into());
        } else if known.replace(lead.clone()).is_none() {
            for arc in machine.arcs(state) {
                let mut next = lead.clone();
                next.iter_mut().zip(on_arc(arc)).for_each(|(run, flag)| run.extend(flag));
                if next[0].first().is_some_and(|first| next[1].first() == Some(first)) {
                    next.iter_mut().for_each(|run| _ = run.remove(0));
                }
                pending.push((arc.target(), next));
            }
        }
    }
    None
}
