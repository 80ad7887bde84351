//! Making machines smaller without changing their tuples.

use wmta::optimize::{
    Branch, Codebook, Encode, Optimized, determinize, encode, merge_parallel_arcs, minimize,
    push_to_end, push_to_start, remove_epsilons, synchronize,
};
use wmta::semiring::Tropical;
use wmta::{Error, Limits, optimize};

use crate::relation::{DRIFTING, Machine, cost, machine, made, tuples_of, up_to};

/// ac at 1 and bc at 2, with an ε-arc and a second path for ac.
const UNTIDY: &str = "0 1 a 1;0 2 a 3;0 5 b 2;1 3 <eps>;2 4 c;3 4 c;5 6 c;4;6";

#[test]
fn each_simplification_does_its_job_and_keeps_the_tuples() {
    let results = [remove_epsilons, determinize, minimize]
        .map(|simplify| simplify(&machine(1, UNTIDY), Limits::default()).unwrap());
    assert_eq!(results.each_ref().map(tuples_of), ["ac/1 bc/2"; 3]);
    let [plain, deterministic, minimal] = results;
    assert!(plain.epsilon_arc_count() == 0 && deterministic.is_deterministic());
    assert_eq!((minimal.state_count(), minimal.arc_count()), (3, 3));
    let merged = merge_parallel_arcs(&machine(1, "0 1 a 3;0 1 a 2;1")).unwrap();
    assert_eq!((merged.arc_count(), &*tuples_of(&merged)), (1, "a/2"));
}

#[test]
fn optimize_says_which_way_it_took() {
    let Optimized { machine: small, branch, gave_up, .. } =
        optimize(&machine(1, UNTIDY), Limits::default()).unwrap();
    let gave_up: Option<Error> = gave_up;
    assert_eq!((small.state_count(), &*tuples_of(&small)), (3, "ac/1 bc/2"));
    assert!(branch == Branch::Minimized && gave_up.is_none());

    let drifting = optimize::optimize(&machine(1, DRIFTING), Limits::default()).unwrap();
    assert_eq!(up_to(3, &drifting.machine), "abc/4 abd/6 ac/1 ad/2");
    assert_ne!(drifting.branch, Branch::Minimized);
    assert_ne!(Branch::WeightsEncoded.to_string(), Branch::FuturesMerged.to_string());
}

#[test]
fn pushing_moves_the_weights_to_either_end() {
    let chain = machine(1, "0 1 a 3;1 2 b 2;2");
    let ends =
        |pushed: Machine| [pushed.initial_states()[0].1, pushed.final_states().next().unwrap().1];
    assert_eq!(ends(push_to_start(&chain).unwrap()), [cost(5.0), cost(0.0)]);
    assert_eq!(ends(push_to_end(&chain).unwrap()), [cost(0.0), cost(5.0)]);
}

#[test]
fn synchronized_tapes_advance_together() {
    let lagging = machine(2, "0 1 a <eps>;1 2 b <eps> 1;2 3 <eps> x;3");
    let together = synchronize(&lagging, Limits::default()).unwrap();
    assert_eq!(tuples_of(&together), "ab:x/1");
    let mut arcs = together.states().flat_map(|state| together.arcs(state));
    assert!(
        arcs.any(
            |arc| together.alphabets()[0].name(arc.label(0)) == "a" && !arc.label(1).is_epsilon()
        )
    );
}

#[test]
fn an_encoded_machine_is_decoded_by_its_codebook() {
    let pairs = machine(2, "0 1 a x 2;0 1 a y 3;1");
    for (what, total) in [(Encode::Labels, 2.0), (Encode::LabelsAndWeights, 0.0)] {
        let (acceptor, codebook): (Machine, Codebook<Tropical>) = encode(&pairs, what).unwrap();
        assert_eq!((acceptor.tapes(), wmta::search::total(&acceptor).unwrap()), (1, cost(total)));
        assert_eq!(made(codebook.decode(&acceptor)), "a:x/2 a:y/3");
    }
}
