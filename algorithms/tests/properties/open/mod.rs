//! Every operation on open machines. The oracle closes each machine over a few symbols: those that
//! some operand knows, and two that none does.

mod algebra;
mod joins;
mod patterns;
mod search;

use quickcheck::{Arbitrary, Gen};
use wmta_core::{Alphabet, ArcList, Automaton, Builder, Label, Symbol, Tuple, Wmta};

use crate::oracle::{Relation, Strings};
use crate::random::{Weight, below};

const NAMES: [&str; 2] = ["a", "b"];
const UNIVERSE: [&str; 4] = ["a", "b", "x", "y"];
/// Where a sum runs over dropped symbols, it takes this many to give each unknown one a value.
const WIDE_UNIVERSE: [&str; 6] = ["a", "b", "x", "y", "z", "w"];

/// A machine of up to four tapes and three states that knows some of `NAMES`, not always on an arc.
#[derive(Clone, Debug)]
struct Sketch<const ARCS: usize = 5> {
    tapes: usize,
    known: Vec<&'static str>,
    finals: [Option<u8>; 3],
    arcs: Vec<(usize, usize, [Label; 4], u8)>,
}

impl<const ARCS: usize> Arbitrary for Sketch<ARCS> {
    fn arbitrary(random: &mut Gen) -> Self {
        let mut known: Vec<_> = NAMES.into_iter().filter(|_| below(random, 3) > 0).collect();
        if bool::arbitrary(random) {
            known.reverse();
        }
        let is_closed = !known.is_empty() && below(random, 5) == 0;
        let label = |random: &mut Gen| match below(random, 8) {
            0 | 1 => Label::EPSILON,
            choice if is_closed || (choice < 4 && !known.is_empty()) => {
                Label::new(1 + below(random, known.len()) as u32)
            }
            _ => Label::unknown([7, 7, 7, 3, 3, 5][below(random, 6)]),
        };
        // One arc in three copies a symbol, as most arcs of a rule do, and mostly a path copies an unknown one.
        // Long joins then have something to match.
        let labels = |random: &mut Gen| {
            if below(random, 3) == 0 {
                [label(random); 4]
            } else {
                std::array::from_fn(|_| label(random))
            }
        };
        let arc = |random: &mut Gen| {
            (below(random, 3), below(random, 3), labels(random), below(random, 4) as u8)
        };
        let mut arcs: Vec<_> = (0..ARCS - below(random, 2)).map(|_| arc(random)).collect();
        if !is_closed && below(random, 6) > 0 {
            arcs[0] = (0, 2, [Label::unknown(7); 4], 1);
        }
        Self {
            arcs,
            finals: [4, 2, 1]
                .map(|one_in| (below(random, one_in) == 0).then(|| below(random, 4) as u8)),
            tapes: 1 + below(random, 4),
            known,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.arcs.len()).map(move |arc| {
            let mut smaller = whole.clone();
            smaller.arcs.remove(arc);
            smaller
        }))
    }
}

impl<const ARCS: usize> Sketch<ARCS> {
    fn acyclic<W: Weight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, false)
    }

    /// Arcs with a symbol on every tape may lead back.
    fn cyclic<W: Weight>(&self, tapes: usize) -> Wmta<W> {
        self.build(tapes, true)
    }

    fn build<W: Weight>(&self, tapes: usize, is_cyclic: bool) -> Wmta<W> {
        let alphabet = Alphabet::open(self.known.iter().collect()).unwrap();
        let mut builder = Builder::with_alphabets(vec![alphabet; tapes]);
        let states = self.finals.map(|weight| {
            let state = builder.add_state();
            weight.into_iter().for_each(|weight| builder.set_final(state, W::small(weight)));
            state
        });
        builder.set_initial(states[0], W::small(1));
        for &(from, to, labels, weight) in &self.arcs {
            let (from, to) = match is_cyclic && !labels[..tapes].contains(&Label::EPSILON) {
                true => (from, to),
                false => (from.min(to).min(1), from.max(to).max(from.min(to) + 1).min(2)),
            };
            builder.add_labelled_arc(states[from], states[to], &labels[..tapes], W::small(weight));
        }
        builder.build().unwrap()
    }
}

/// A machine closed over `universe` by definition: each unknown symbol is each symbol that the
/// machine does not know, and different numbers on an arc are different symbols.
fn closed<W: Weight>(machine: &dyn Automaton<Weight = W>, universe: &[&str]) -> Wmta<W> {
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
        builder.set_final(source, machine.weigh_final(own).unwrap());
        let mut arcs = ArcList::new(alphabets.len());
        machine.list_arcs(own, &mut arcs).unwrap();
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
    builder.build().unwrap()
}

/// Each way to give the unknown symbols values among `others`.
fn instances<'a>(symbols: &[Symbol<'a>], others: &[&'a str]) -> Vec<Vec<&'a str>> {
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

/// The tuples over `UNIVERSE` of a machine without cycles.
fn relation<W: Weight>(machine: &dyn Automaton<Weight = W>) -> Relation<W> {
    crate::oracle::relation(&closed(machine, &UNIVERSE))
}

fn relation_up_to<W: Weight>(machine: &Wmta<W>, length: usize) -> Relation<W> {
    crate::oracle::relation_up_to(&closed(machine, &UNIVERSE), length)
}

/// The tuples that a listed one stands for, among those over `UNIVERSE`.
fn tuples_of<W: Weight>(tuple: &Tuple<W>, known: &[&str]) -> Vec<(Strings, W)> {
    let others: Vec<&str> = UNIVERSE.into_iter().filter(|name| !known.contains(name)).collect();
    let symbols: Vec<Symbol<'_>> =
        (0..tuple.tapes()).flat_map(|tape| tuple.symbols(tape)).collect();
    let cut = |row: Vec<&str>| {
        let mut names = row.into_iter().map(String::from);
        (
            tuple
                .strings()
                .iter()
                .map(|string| names.by_ref().take(string.len()).collect())
                .collect(),
            tuple.weight(),
        )
    };
    instances(&symbols, &others).into_iter().map(cut).collect()
}

/// Those tuples whose symbols are all in `UNIVERSE`.
fn within_universe<W: Weight>(relation: &Relation<W>) -> Relation<W> {
    relation.map(|strings| {
        strings.iter().flatten().all(|name| UNIVERSE.contains(&&**name)).then(|| strings.clone())
    })
}

/// Calls a generic function where ⊕ picks and where it counts.
macro_rules! picking_and_counting {
    ($function:ident($($argument:expr),*)) => {{
        let picks = $function::<wmta_core::semiring::Tropical>($($argument),*);
        $function::<wmta_core::semiring::Natural>($($argument),*) && picks
    }};
}
use picking_and_counting;
