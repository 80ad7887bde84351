use std::collections::{BTreeMap, BTreeSet};

use wmta_algorithms::compose::{Filter, paper_filter};
use wmta_core::semiring::Boolean;
use wmta_core::{StateId, Wmta};

fn moves(filter: &Wmta<Boolean>, state: StateId) -> BTreeMap<String, StateId> {
    filter
        .arcs(state)
        .map(|arc| (filter.alphabets()[0].name(arc.label(0)).into(), arc.target()))
        .collect()
}

/// Both are deterministic and final everywhere, so it is enough to walk them side by side.
fn allow_the_same(a: &Wmta<Boolean>, b: &Wmta<Boolean>) -> bool {
    let mut pending = vec![(a.initial_states()[0].0, b.initial_states()[0].0)];
    let mut seen = BTreeSet::new();
    while let Some((p, q)) = pending.pop() {
        let (from_p, from_q) = (moves(a, p), moves(b, q));
        if from_p.keys().ne(from_q.keys()) {
            return false;
        }
        pending.extend(
            from_p.into_values().zip(from_q.into_values()).filter(|&pair| seen.insert(pair)),
        );
    }
    true
}

#[test]
fn the_simulated_filter_is_the_one_built_from_forbidden_sequences() {
    for operands in 2..=6 {
        let explicit = paper_filter(operands).unwrap();
        assert!(allow_the_same(&explicit, &Filter::Symmetric.automaton(operands).unwrap()));
        assert!(!allow_the_same(&explicit, &Filter::Unfiltered.automaton(operands).unwrap()));
    }
}

#[test]
fn for_two_operands_the_two_way_filters_are_m() {
    for filter in [Filter::TwoWay, Filter::TwoWayMirrored] {
        assert!(allow_the_same(&paper_filter(2).unwrap(), &filter.automaton(2).unwrap()));
    }
    assert!(!allow_the_same(
        &Filter::TwoWay.automaton(3).unwrap(),
        &Filter::TwoWayMirrored.automaton(3).unwrap()
    ));
}

#[test]
fn the_filters_have_their_known_sizes() {
    for (operands, kinds_of_move, arcs) in [(2, 4, 8), (3, 12, 44), (4, 33, 212), (5, 88, 968)] {
        let explicit = paper_filter(operands).unwrap();
        assert_eq!((explicit.state_count(), explicit.arc_count()), ((1 << operands) - 1, arcs));
        assert_eq!(Filter::Unfiltered.automaton(operands).unwrap().arc_count(), kinds_of_move);
        assert_eq!(Filter::Sequence.automaton(operands).unwrap().state_count(), operands);
    }
}
