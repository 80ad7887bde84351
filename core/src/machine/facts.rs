//! Facts about a machine, worked out on first use and kept.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::semiring::Semiring;
use crate::{Label, StateId, Wmta};

#[derive(Default)]
pub(crate) struct Facts {
    in_order: OnceLock<bool>,
    acyclic: OnceLock<bool>,
    paths: OnceLock<u32>,
    deterministic: OnceLock<bool>,
    epsilon_arcs: OnceLock<usize>,
    never_improves: OnceLock<bool>,
    unweighted: OnceLock<bool>,
    flags: OnceLock<bool>,
    failure: OnceLock<Option<Label>>,
    symbols: OnceLock<Box<[OnceLock<Vec<Label>>]>>,
    pub trim: OnceLock<bool>,
}

impl<W: Semiring> Wmta<W> {
    /// Whether no path returns to a state that it has left.
    pub fn is_acyclic(&self) -> bool {
        let has_order = || self.is_in_order() || self.graph().topological_order().is_some();
        *self.derived.facts.acyclic.get_or_init(has_order)
    }

    pub(crate) fn is_in_order(&self) -> bool {
        *self.derived.facts.in_order.get_or_init(|| self.graph().is_in_order())
    }

    /// For each state, how often it is a target or initial, up to 255.
    #[doc(hidden)]
    pub fn ways_in(&self) -> Vec<u8> {
        let mut counts = vec![0u8; self.state_count()];
        let starts = self.initial_states().iter().map(|(state, _)| state);
        starts.chain(self.arc_list().targets()).for_each(|state| {
            counts[state.index()] = counts[state.index()].saturating_add(1);
        });
        counts
    }

    /// The number of paths; or `u32::MAX` if there are more, or there is a cycle.
    #[doc(hidden)]
    pub fn path_count(&self) -> u32 {
        *self.derived.facts.paths.get_or_init(|| {
            let graph = self.graph();
            // A state without arcs may come before those that lead to it, and has its count already.
            let mut paths =
                Vec::from_iter(self.final_weights().iter().map(|it| u32::from(!it.is_zero())));
            let count = |state: StateId| {
                let onward = graph.successors(state).iter().map(|target| paths[target.index()]);
                paths[state.index()] = onward.fold(paths[state.index()], u32::saturating_add);
            };
            if self.is_in_order() {
                graph.states().rev().for_each(count);
            } else if let Some(order) = graph.topological_order() {
                order.into_iter().rev().for_each(count);
            } else {
                return u32::MAX;
            }
            let from_starts = self.initial_states().iter().map(|(state, _)| paths[state.index()]);
            from_starts.fold(0, u32::saturating_add)
        })
    }

    pub(crate) fn has_no_weight_better_than_one(&self) -> bool {
        let mut weights = self.arc_list().weights().iter().chain(&self.storage.finals);
        *self.derived.facts.never_improves.get_or_init(|| {
            weights.all(|weight| weight.rank(W::one()).is_some_and(|order| order.is_ge()))
        })
    }

    /// Whether an arc has a flag diacritic, which is a symbol with a name such as `@P.CASE.NOM@`.
    pub fn has_flags(&self) -> bool {
        let is_on = |(tape, alphabet): (usize, &crate::Alphabet)| {
            let mut symbols = alphabet.table().into_iter().flat_map(|table| table.iter());
            symbols.any(|(label, name)| {
                crate::strings::Flag::parse(name).is_some()
                    && self.labels_on(tape).binary_search(&label).is_ok()
            })
        };
        *self.derived.facts.flags.get_or_init(|| self.alphabets().iter().enumerate().any(is_on))
    }

    /// Whether it has a failure arc, as an n-gram model does: one with `@_FAILURE_SYMBOL_@` on the first tape.
    pub fn has_failure_arcs(&self) -> bool {
        self.failure_label().is_some()
    }

    #[doc(hidden)]
    pub fn failure_label(&self) -> Option<Label> {
        *self.derived.facts.failure.get_or_init(|| {
            let label = self.alphabets()[0].table()?.label(crate::strings::FAILURE);
            label.filter(|label| self.arc_list().labels(0).contains(label))
        })
    }

    /// Whether every arc weighs one.
    #[doc(hidden)]
    pub fn has_unweighted_arcs(&self) -> bool {
        // No early exit within a stretch, so that the compiler can vectorise.
        let all_one = |stretch: &[W]| stretch.iter().fold(true, |all, it| all & it.is_one());
        let weights = self.arc_list().weights();
        *self.derived.facts.unweighted.get_or_init(|| weights.chunks(256).all(all_one))
    }

    /// The distinct labels other than ε that arcs have on a tape, in order. A tape that the machine
    /// lacks has none.
    pub fn labels_on(&self, tape: usize) -> &[Label] {
        let tapes = self
            .derived
            .facts
            .symbols
            .get_or_init(|| self.alphabets().iter().map(|_| OnceLock::new()).collect());
        tapes.get(tape).map_or(&[], |labels| {
            labels.get_or_init(|| distinct_symbols(self.arc_list().labels(tape)))
        })
    }

    /// Whether each arc has one name on all its tapes.
    #[doc(hidden)]
    pub fn is_acceptor(&self) -> bool {
        let [first, others @ ..] = self.alphabets() else { return true };
        if others.iter().all(|own| own.table().is_none() && first.table().is_none()) {
            return self.arc_list().columns().windows(2).all(|both| both[0] == both[1]);
        }
        self.arc_list().iter().all(|arc| {
            arc.labels()
                .skip(1)
                .zip(others)
                .all(|(label, own)| own.name(label) == first.name(arc.label(0)))
        })
    }

    /// Whether an arc has an unknown symbol on a tape.
    #[doc(hidden)]
    pub fn has_unknown_on(&self, tape: usize) -> bool {
        self.is_open() && self.labels_on(tape).last().is_some_and(|label| label.is_unknown())
    }

    /// The number of arcs that have ε on every tape.
    pub fn epsilon_arc_count(&self) -> usize {
        let count = || self.arc_list().iter().filter(|arc| arc.is_epsilon()).count();
        *self.derived.facts.epsilon_arcs.get_or_init(count)
    }

    /// Whether there is at most one initial state, no arc with ε on every tape, and no state with
    /// two arcs of the same labels.
    pub fn is_deterministic(&self) -> bool {
        *self.derived.facts.deterministic.get_or_init(|| {
            self.initial_states().len() <= 1
                && self.epsilon_arc_count() == 0
                && have_distinct_labels(&self.storage.offsets, &self.storage.arcs.labels)
        })
    }
}

/// The labels other than ε, each once and in order.
pub(crate) fn distinct_symbols(labels: &[Label]) -> Vec<Label> {
    let mut distinct = FxHashSet::default();
    labels.iter().for_each(|&label| _ = distinct.insert(label));
    let mut symbols: Vec<Label> =
        distinct.into_iter().filter(|label| !label.is_epsilon()).collect();
    symbols.sort_unstable();
    symbols
}

/// Whether no state has two arcs with the same labels.
fn have_distinct_labels(offsets: &[u32], columns: &[Vec<Label>]) -> bool {
    let labels = |arc: u32| columns.iter().map(move |column| column[arc as usize]);
    let mut arcs = Vec::new();
    offsets.windows(2).all(|ends| {
        arcs.clear();
        arcs.extend(ends[0]..ends[1]);
        arcs.sort_unstable_by(|&a, &b| labels(a).cmp(labels(b)));
        arcs.windows(2).all(|pair| labels(pair[0]).ne(labels(pair[1])))
    })
}
