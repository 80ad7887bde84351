use wmta_core::semiring::Semiring;
use wmta_core::{ArcList, Automaton, Builder, Symbol, Wmta};

/// A machine closed over `universe` by definition: each unknown symbol is each symbol that the
/// machine does not know, and different numbers on an arc are different symbols.
///
/// To compare several machines, let the universe have all that any of them knows, and a few symbols more.
#[track_caller]
pub fn closed<W: Semiring>(machine: &dyn Automaton<Weight = W>, universe: &[&str]) -> Wmta<W> {
    let alphabets = machine.alphabets();
    let others: Vec<&str> =
        universe.iter().copied().filter(|name| alphabets[0].label(name).is_none()).collect();
    let mut builder = Builder::new(alphabets.len());
    let mut states = Vec::new();
    let mut state_of = |own, builder: &mut Builder<W>, pending: &mut Vec<_>| {
        states.iter().find(|&&(known, _)| known == own).map(|&(_, state)| state).unwrap_or_else(
            || {
                states.push((own, builder.add_state()));
                pending.extend(states.last().copied());
                states[states.len() - 1].1
            },
        )
    };
    let mut pending = Vec::new();
    for (own, weight) in machine.list_initial().unwrap() {
        let state = state_of(own, &mut builder, &mut pending);
        builder.set_initial(state, weight);
    }
    while let Some((own, source)) = pending.pop() {
        builder.set_final(source, machine.weigh_final(own).expect("a final weight"));
        let mut arcs = ArcList::new(alphabets.len());
        machine.list_arcs(own, &mut arcs).expect("a machine that can be read");
        for arc in arcs.iter() {
            let target = state_of(arc.target(), &mut builder, &mut pending);
            let names: Vec<_> =
                arc.labels().zip(alphabets).map(|(label, alphabet)| alphabet.name(label)).collect();
            let symbols =
                arc.labels().zip(alphabets).zip(&names).map(|((label, alphabet), name)| {
                    alphabet
                        .unknown_number(label)
                        .map_or(Symbol::Known(name), |number| Symbol::Unknown(Some(number)))
                });
            for symbols in instances(&symbols.collect::<Vec<_>>(), &others) {
                builder.add_arc(source, target, &symbols, arc.weight());
            }
        }
    }
    builder.build().expect("valid weights")
}

/// Each way to give the unknown symbols values among `others`.
#[doc(hidden)]
pub fn instances<'a>(symbols: &[Symbol<'a>], others: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut rows: Vec<Vec<&str>> = vec![Vec::new()];
    for &symbol in symbols {
        let longer = |row: Vec<&'a str>| {
            let fits = |value: &&str| {
                symbols.iter().zip(&row).all(|(&earlier, had)| match (earlier, symbol) {
                    (Symbol::Unknown(Some(i)), Symbol::Unknown(Some(j))) => {
                        (i == j) == (had == value)
                    }
                    _ => true,
                })
            };
            let values = match symbol {
                Symbol::Known(name) => vec![name],
                Symbol::Unknown(_) => others.iter().copied().filter(fits).collect(),
            };
            values.into_iter().map(|value| [&row[..], &[value]].concat()).collect::<Vec<_>>()
        };
        rows = rows.into_iter().flat_map(longer).collect();
    }
    rows
}
