//! No bound overestimates: it is at most a state's final weight, and at most any arc's with the bound of its target.

use wmta_core::semiring::{Commutative, Log, Tropical};
use wmta_core::{ArcList, Automaton, Limits, StateId, Wmta};
use wmta_testing::{Sketch, check_nontrivial};

use super::bounds::Bounds;
use super::classes::Classes;
use super::product::{Guide, Host, Product};
use super::relaxation::{Contexts, Relaxation};
use super::symbols_ahead::{LexiconBound, SymbolsAhead};
use super::{Operand, any_string};
use crate::support::weights::cost;

/// A product on a cyclic host has no end.
const MOST_STATES: u64 = 200;

/// A lattice that takes any symbol at each place, some of them at a gain.
fn factor<W: Commutative + std::str::FromStr<Err: std::fmt::Display>>(costs: &[u8]) -> Wmta<W> {
    let place = |(at, costs): (usize, &[u8])| {
        let [a, b, c, skip, stay] = [0, 1, 2, 3, 4].map(|of| f64::from(costs[of] % 8) - 2.0);
        let (next, stay) = (at + 1, stay + 4.0);
        format!(
            "{at} {next} a {a}\n{at} {next} b {b}\n{at} {next} c {c}\n{at} {next} <eps> {skip}\n{at} {at} b {stay}\n"
        )
    };
    let arcs = String::from_iter(costs.chunks_exact(5).enumerate().map(place));
    format!("# wmta tapes=1 semiring={}\n{arcs}{}", W::NAME, costs.len() / 5).parse().unwrap()
}

/// It tells whether the product has a final state.
fn holds<W: Commutative>(machine: Wmta<W>, factors: &[Wmta<W>], most_exact: usize) -> bool {
    let (operand, limits) = (Operand::stored(machine.clone()), Limits::default());
    let classes = Classes::new(factors, &any_string(factors).unwrap(), &machine.alphabets()[0]);
    let relaxation = match most_exact {
        0 => Relaxation::free(classes.count()),
        most => Relaxation::of(&operand, &Contexts::new(&operand, 0), &classes, most).unwrap(),
    };
    let (costs, ahead) =
        (classes.costs(factors), SymbolsAhead::new(&machine.graph(), machine.arc_list().labels(0)));
    let is_lexicon = W::IDEMPOTENT && most_exact == 0 && machine.is_acyclic();
    let lexicon = is_lexicon.then(|| LexiconBound::new(&ahead, &costs, &classes.symbols).unwrap());
    let (Ok(bounds), Some(distances)) =
        (Bounds::new(costs, &relaxation, !W::IDEMPOTENT, limits), operand.to_end())
    else {
        return false;
    };
    let to_end = |state: StateId| {
        distances.get(state.index()).copied().filter(|_| most_exact == 0).unwrap_or(W::one())
    };
    let guide = Guide {
        bounds: &bounds,
        relaxation: &relaxation,
        lexicon: lexicon.as_ref(),
        to_end: &to_end,
        slack: None,
    };
    let host = Host { machine: &machine, tape: 0, kept: vec![0], is_free: false };
    let Ok(product) = Product::new(&host, (factors, &classes), Some(guide), limits) else {
        panic!("no product")
    };
    let (mut state, mut has_end) = (0, false);
    while state < product.work().states.min(MOST_STATES) {
        let (source, mut arcs) = (StateId::new(state as u32), ArcList::new(1));
        product.list_arcs(source, &mut arcs).unwrap();
        let end = product.weigh_final(source).unwrap();
        for onward in arcs.iter().map(|arc| arc.weight() * product.bound(arc.target())).chain([end])
        {
            assert!(
                cost(product.bound(source)) <= cost(onward) + 1e-9,
                "{machine:?} {factors:?} {source}"
            );
        }
        (state, has_end) = (state + 1, has_end || !end.is_zero());
    }
    has_end
}

#[test]
fn no_bound_overestimates_at_any_state() {
    check_nontrivial(400, |(host, costs, choice): (Sketch<5, 12, 3>, [[u8; 15]; 4], usize)| {
        let (costs, most_exact) =
            (&costs[..1 + choice % 4], [0, 0, 1, 2, usize::MAX][choice / 4 % 5]);
        let is_acyclic = choice / 20 % 2 == 0;
        let (least, sums) = match is_acyclic {
            true => (host.acyclic::<Tropical>(1), host.acyclic::<Log>(1)),
            false => (host.cyclic(1), host.cyclic(1)),
        };
        holds(sums, &Vec::from_iter(costs.iter().map(|it| factor(it))), most_exact);
        holds(least, &Vec::from_iter(costs.iter().map(|it| factor(it))), most_exact)
    });
}
