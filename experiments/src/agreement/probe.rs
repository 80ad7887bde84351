//! Telling two relations apart in linear time, by giving their strings random costs.
//!
//! A small random acceptor is joined to each tape. Equal relations still have equal totals, and others mostly
//! do not. Where weights add, every tuple has its part in a total. Where the best counts, each probe tries another.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use wmta_core::formats::SemiringName;
use wmta_core::semiring::{One, Tropical};
use wmta_core::{Builder, Label, Result, StateId};
use wmta_runtime::{Context, JoinOptions, Machine, Operation, TotalOptions, Weight};

/// At least so many probes are made, and one for each tape.
const PROBES: usize = 4;
/// In each probe one tape's acceptor has so many states, which makes the order of its symbols count.
const STATES: usize = 3;

/// The total of each machine under each probe.
pub(super) fn totals(machines: &[Machine; 2]) -> Result<Vec<[Weight; 2]>> {
    let (machines, context) = (closed_costs(machines)?, &mut Context::new());
    let names: Vec<String> = (0..machines[0].tapes()).map(|tape| format!("t{tape}")).collect();
    let join = JoinOptions::default().pattern(format!("{}, {}", names.join(" "), names.join(", ")));
    let total = Operation::Total(TotalOptions::default().join(Some(join)));
    let plain: Vec<Machine> = machines
        .iter()
        .map(|it| it.to_semiring(SemiringName::Tropical, context))
        .collect::<Result<_>>()?;
    let plain = [plain[0].typed::<Tropical>()?, plain[1].typed()?];
    // Negative costs bring long tuples to the fore, but would make a cycle diverge.
    let least = if plain.iter().all(|it| it.is_acyclic()) { -1.0 } else { 0.0 };

    let mut probe = |probe: usize| {
        let acceptor = |tape: usize| {
            let draw = |key: (usize, Option<Label>, bool)| {
                let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one((probe, tape, key));
                hash as f64 / u64::MAX as f64
            };
            let mut labels = plain.map(|it| it.labels_on(tape)).concat();
            labels.sort_unstable();
            labels.dedup();
            let mut builder = Builder::with_alphabets([plain[0].alphabets()[tape].clone()]);
            let count = if tape == probe % names.len() { STATES } else { 1 };
            let states: Vec<StateId> = (0..count).map(|_| builder.add_state()).collect();
            builder.set_initial(states[0], Tropical::one());
            for (at, &state) in states.iter().enumerate() {
                let cost = |label| Tropical::new(least + (1.0 - least) * draw((at, label, false)));
                builder.set_final(state, cost(None));
                for &label in &labels {
                    let target =
                        states[(draw((at, Some(label), true)) * count as f64) as usize % count];
                    builder.add_labelled_arc(state, target, &[label], cost(Some(label)));
                }
            }
            Machine::from(builder.build()?).to_semiring(machines[0].semiring(), &mut Context::new())
        };
        let acceptors: Vec<Machine> = (0..names.len()).map(acceptor).collect::<Result<_>>()?;
        let [a, b] = [0, 1].map(|at| {
            total.run(&Vec::from_iter([&machines[at]].into_iter().chain(&acceptors)), context)
        });
        Ok([a?.try_into()?, b?.try_into()?])
    };
    (0..PROBES.max(names.len())).map(&mut probe).collect()
}

/// The machines with costs for weights, one symbol table, and neither flags nor unknown symbols.
fn closed_costs(machines: &[Machine; 2]) -> Result<Vec<Machine>> {
    let picks = matches!(machines[0].semiring(), SemiringName::Boolean | SemiringName::Tropical);
    let (semiring, context) =
        (if picks { SemiringName::Tropical } else { SemiringName::Log }, &mut Context::new());
    let [a, b] =
        machines.each_ref().map(|it| it.eliminate_flags(context)?.to_semiring(semiring, context));
    let shared = Machine::with_shared_symbols(&[&a?, &b?], context)?;
    let close = |it: &Machine| {
        if it.is_open() { it.close(&["other1", "other2"], context) } else { Ok(it.clone()) }
    };
    let closed: Vec<Machine> = shared.iter().map(close).collect::<Result<_>>()?;
    Machine::with_shared_symbols(&[&closed[0], &closed[1]], context)
}
