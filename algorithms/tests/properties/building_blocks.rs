//! What an algorithm from outside is made of.

use wmta_algorithms::construction::{Construction, share_symbols};
use wmta_algorithms::graph::petgraph::algo::{dijkstra, is_cyclic_directed, tarjan_scc, toposort};
use wmta_algorithms::graph::petgraph::visit::{EdgeRef, IntoEdgeReferences, Reversed};
use wmta_algorithms::graph::{self, GraphView};
use wmta_algorithms::random::{self, Options};
use wmta_core::semiring::{Commutative, Natural, One, Real, Tropical, Zero};
use wmta_core::{Builder, Error, Label, Limits, Result, StateId, Wmta};
use wmta_testing::{
    OpenSketch, RandomWeight, Sketch, assert_same_relation, check, check_nontrivial, relation,
};

use crate::fixtures::{Matrix, counting, where_cycles_converge, written};

/// The sum of the paths between some states, by the oracle.
fn between<W: RandomWeight>(machine: &Wmta<W>, from: &[(StateId, W)], to: &[(StateId, W)]) -> W {
    let mut builder = Builder::new(1);
    let states: Vec<StateId> = machine.states().map(|_| builder.add_state()).collect();
    for &state in &states {
        machine
            .arcs(state)
            .for_each(|arc| builder.add_arc(state, arc.target(), &[""], arc.weight()));
    }
    from.iter().for_each(|&(state, weight)| builder.set_initial(state, weight));
    to.iter().for_each(|&(state, weight)| builder.set_final(state, weight));
    relation(&builder.build().unwrap()).total()
}

#[test]
fn distances_are_the_sums_of_the_paths_to_and_from_every_state() {
    fn forward<W: RandomWeight>(machine: &Wmta<W>) {
        for (state, found) in machine.states().zip(graph::forward_distances(machine).unwrap()) {
            assert!(found.approx_eq(between(
                machine,
                machine.initial_states(),
                &[(state, W::one())]
            )));
        }
    }
    fn both<W: RandomWeight + Commutative>(sketch: &Sketch) {
        let machine = sketch.with_any_cycles::<W>(1);
        let finals: Vec<_> = machine.final_states().collect();
        for (state, found) in machine.states().zip(graph::backward_distances(&machine).unwrap()) {
            assert!(found.approx_eq(between(&machine, &[(state, W::one())], &finals)));
        }
        forward(&machine);
    }
    check(100, |sketch: Sketch| {
        where_cycles_converge!(both(&sketch));
        forward(&sketch.acyclic::<Matrix>(1));
    });
    let dead_end = counting(1, "0 1 a;1 1 a;0");
    assert!(matches!(graph::forward_distances(&dead_end), Err(Error::Diverges(_))));
    assert_eq!(graph::backward_distances(&dead_end).unwrap(), [1, 0].map(Natural::new));
    let any_symbol = wmta_grammar::expression::compile::<Real>("?", Limits::default()).unwrap();
    assert!(graph::forward_distances(&any_symbol).is_err());
}

#[test]
fn orders_and_components_are_those_that_petgraph_finds_in_the_view() {
    check_nontrivial(200, |sketch: Sketch<8, 10>| {
        let machine = sketch.with_any_cycles::<Tropical>(1);
        let view = GraphView::new(&machine);
        let leads_forward = |place: &dyn Fn(StateId) -> Option<usize>| {
            view.edge_references().all(|edge| place(edge.source()) <= place(edge.target()))
        };
        let (mut components, mut expected) = (graph::components(&machine), tarjan_scc(&view));
        assert!(leads_forward(&|state| components.iter().position(|it| it.contains(&state))));
        for sets in [&mut components, &mut expected] {
            sets.iter_mut().for_each(|set| set.sort());
            sets.sort();
        }
        assert_eq!(components, expected);
        let order = graph::topological_order(&machine);
        assert_eq!(
            [is_cyclic_directed(&view), toposort(&view, None).is_err()],
            [order.is_none(); 2]
        );
        assert!(
            order.is_none_or(|order| leads_forward(&|state| order
                .iter()
                .position(|&it| it == state)))
        );

        let last = machine.states().last().unwrap();
        let costs = dijkstra(Reversed(&view), last, None, |edge| edge.weight().value());
        for state in machine.states() {
            let expected =
                between(&machine, &[(state, Tropical::one())], &[(last, Tropical::one())]);
            let found = costs.get(&state).copied().unwrap_or(f64::INFINITY);
            assert!(found == expected.value() || (found - expected.value()).abs() < 1e-12);
        }
        costs.len() > 1
    });
}

#[test]
fn machines_that_share_their_symbols_hold_what_they_held() {
    fn holds(machines: [Wmta<Natural>; 2]) {
        let shared = share_symbols(&machines.each_ref(), Limits::default()).unwrap();
        machines.iter().zip(&shared).for_each(|(old, new)| assert_same_relation(old, new));
        let mut tables = shared.iter().flat_map(Wmta::alphabets).map(|it| it.table());
        assert!(tables.all(|table| table == shared[0].alphabets()[0].table()));
    }
    check(100, |(a, b, open): (Sketch<4, 8, 5>, Sketch, OpenSketch)| {
        holds([b.acyclic(3), a.acyclic(2)]);
        holds([b.acyclic(1), open.acyclic(2)]);
    });
}

#[test]
fn each_misuse_of_a_construction_is_an_error() {
    type Steps = fn(&mut Construction<Natural>) -> Result<()>;
    let run = |steps: Steps| {
        let mut result =
            Construction::new(vec![Default::default()], 2, Limits::default().max_states(2))?;
        result.add_initial(&[0, 0], Natural::one())?;
        assert!(result.next_state(&mut [0; 2]));
        steps(&mut result).and_then(|()| result.finish_untrimmed())
    };
    fn arc(result: &mut Construction<Natural>, target: &[u32], label: u32) -> Result<()> {
        result.add_arc(target, Natural::one(), |_| Label::new(label))
    }
    fn end(result: &mut Construction<Natural>) -> Result<()> {
        result.end_state(Natural::zero())
    }
    assert_eq!(run(|it| arc(it, &[0, 0], 0).and(end(it))).unwrap().arc_count(), 1);
    let misuses: [(Steps, &str); 8] = [
        (|_| Ok(()), "end_state"),
        (|it| end(it).and(end(it)), "end_state"),
        (|it| end(it).and(arc(it, &[0, 0], 0)), "end_state"),
        (|it| if it.next_state(&mut [0; 2]) { unreachable!() } else { end(it) }, "end_state"),
        (|it| arc(it, &[0], 0), "2 numbers, not 1"),
        (|it| arc(it, &[0, 1], 0).and(end(it)), "never taken"),
        (|it| arc(it, &[0, 0], 9).and(end(it)), "symbol table"),
        (|it| arc(it, &[0, 1], 0).and(arc(it, &[1, 0], 0)), "more than 2 states"),
    ];
    for (steps, words) in misuses {
        assert!(run(steps).unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn a_random_machine_has_the_size_that_was_asked_for() {
    check(100, |(seed, states, more_arcs, is_acyclic): (u64, u8, u8, bool)| {
        let (states, tapes) = (2 + usize::from(states), 1 + seed as usize % 7);
        let arcs = states - 1 + usize::from(more_arcs);
        let options = Options::new(tapes, states).arcs(arcs).symbols(30).acyclic(is_acyclic);
        let [machine, again] = [(); 2].map(|()| {
            random::machine::<Tropical>(options, seed, Limits::default()).unwrap().trim()
        });
        assert_eq!(
            [machine.tapes(), machine.state_count(), machine.arc_count()],
            [tapes, states, arcs]
        );
        assert!(machine.to_string() == again.to_string() && (machine.is_acyclic() || !is_acyclic));
    });
    let one = Options::new(1, 1);
    let refused = [
        Options::new(0, 1),
        Options::new(1, 0),
        Options::new(1, 5).arcs(3),
        one.symbols(0),
        one.acyclic(true).arcs(1),
        Options::new(1, usize::MAX),
    ];
    assert!(refused.iter().all(|&it| random::machine::<Real>(it, 0, Limits::default()).is_err()));
    let alone = random::machine::<Tropical>(one.acyclic(true), 0, Limits::default()).unwrap();
    assert_eq!(
        relation(&alone).keys().collect::<Vec<_>>(),
        relation(&written::<Real>(1, "0")).keys().collect::<Vec<_>>()
    );
}
