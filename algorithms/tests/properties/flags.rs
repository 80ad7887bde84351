//! Flag diacritics against their definition: eliminated, lazily obeyed, and in look-up.

use std::collections::BTreeMap;

use wmta_algorithms::compose::Composer;
use wmta_algorithms::flags::{Obeyed, eliminate_flags};
use wmta_algorithms::join::Join;
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::Natural;
use wmta_core::{Automaton, Builder, Limits, Tuple, Wmta};
use wmta_testing::{Relation, check_nontrivial, relation};

use crate::fixtures::written;
use crate::join::searches::searches_give;

const SYMBOLS: [&str; 16] = [
    "", "a", "a", "b", "@P.F.X@", "@P.F.Y@", "@N.F.X@", "@C.F@", "@R.F.X@", "@R.F@", "@D.F.Y@",
    "@D.F@", "@U.F.X@", "@U.G.X@", "@U.F.Y@", "@E.F.G@",
];

/// The string without its flags, if they succeed.
fn obeyed(string: &[String]) -> Option<Vec<String>> {
    let mut features: BTreeMap<&str, (bool, &str)> = BTreeMap::new();
    for flag in string.iter().filter(|symbol| symbol.starts_with('@')) {
        let parts: Vec<&str> = flag.trim_matches('@').split('.').collect();
        let (feature, value, now) =
            (parts[1], parts.get(2).copied(), features.get(parts[1]).copied());
        let fits = now.is_some_and(|(is_positive, own)| is_positive == (Some(own) == value));
        let succeeds = match (parts[0], value) {
            ("R", Some(value)) => now == Some((true, value)),
            ("R", None) => now.is_some(),
            ("D", Some(_)) => !fits,
            ("D", None) => now.is_none(),
            ("U", _) => now.is_none() || fits,
            ("E", Some(other)) => now == features.get(other).copied(),
            _ => true,
        };
        succeeds.then_some(())?;
        match (parts[0], value) {
            ("P" | "U" | "N", Some(value)) => {
                _ = features.insert(feature, (parts[0] != "N", value))
            }
            ("C", _) => _ = features.remove(feature),
            _ => {}
        }
    }
    Some(string.iter().filter(|symbol| !symbol.starts_with('@')).cloned().collect())
}

#[test]
fn a_machine_means_its_paths_on_which_the_flags_of_each_tape_succeed() {
    check_nontrivial(500, |(arcs, is_two_sided): ([(u8, u8, u8); 14], bool)| {
        let mut builder = Builder::new(2);
        let states = [(); 5].map(|()| builder.add_state());
        builder.set_initial(states[0], Natural::new(1));
        states[3..].iter().for_each(|&state| builder.set_final(state, Natural::new(1)));
        for (source, upper, lower) in arcs {
            let (source, [upper, lower]) =
                (usize::from(source % 4), [upper, lower].map(|it| SYMBOLS[usize::from(it % 16)]));
            let is_copied = is_two_sided && (upper.starts_with('@') || lower.starts_with('@'));
            builder.add_arc(
                states[source],
                states[source + 1],
                &[upper, if is_copied { upper } else { lower }],
                Natural::new(2),
            );
        }
        let (machine, limits) = (builder.build().unwrap(), Limits::default());
        let expected =
            relation(&machine).map(|strings| strings.iter().map(|string| obeyed(string)).collect());
        assert_eq!(relation(&eliminate_flags(&machine, limits).unwrap()), expected);

        let (lazy, anything) =
            (Obeyed::new(&machine, limits), written::<Natural>(2, "0 0 a a;0 0 b b;0"));
        let twice =
            Join::new(&"m x, m y, m z -> m".parse().unwrap(), &[&machine, &machine, &anything])
                .unwrap();
        if let Some((strings, _)) = expected.iter().next_back() {
            let reading = expected.map(|it| (it[1] == strings[1]).then(|| vec![it[0].clone()]));
            let squared =
                reading.iter().map(|(it, &weight)| (it.clone(), weight * weight)).collect();
            searches_give(
                &twice.given("x", &strings[1]).unwrap().given("y", &strings[1]).unwrap(),
                &squared,
            );
        }
        let operands: [&dyn Automaton<Weight = Natural>; 2] = [&anything, &lazy];
        assert_eq!(relation(&Composer::new().compose(&operands).unwrap()), expected);

        for (tape, word) in
            [0, 1].into_iter().flat_map(|tape| ["", "a", "b", "aa", "ab"].map(|word| (tape, word)))
        {
            let own =
                expected.map(|strings| (strings[tape].concat() == word).then(|| strings.clone()));
            let transducer = Transducer::new(&machine, &[tape], &[0, 1]).unwrap();
            let walked = transducer.best(&[word], usize::MAX).unwrap();
            assert_eq!(
                walked
                    .iter()
                    .map(|it: &Tuple<_>| (it.strings().to_vec(), it.weight()))
                    .collect::<Relation<_>>(),
                own
            );
            assert_eq!(relation(&transducer.apply_text(&[word]).unwrap()), own);
        }
        !expected.is_empty() && expected.total() != relation(&machine).total()
    });
}

#[test]
fn flags_that_would_explode_cost_a_word_nothing() {
    let choice = |state: usize| {
        [("a", 100), ("b", 200)].map(|(symbol, inner)| {
            let (flag, inner) =
                (format!("@{}.F{}.{symbol}@", ["P", "R"][state / 40], state % 40), inner + state);
            format!("{state} {inner} {flag} {flag};{inner} {} {symbol} {symbol};", state + 1)
        })
    };
    let machine: Wmta<Natural> = written(2, &((0..80).flat_map(choice).collect::<String>() + "80"));
    let limits = Limits::default().max_states(5000);
    assert!(eliminate_flags(&machine, limits).unwrap_err().is_limit());
    let (transducer, half) =
        (Transducer::new(&machine, &[0], &[1]).unwrap().limits(limits), "ab".repeat(20));
    assert_eq!(transducer.best(&[half.repeat(2)], 9).unwrap().len(), 1);
    assert_eq!(
        transducer.apply_text(&[format!("{half}{}", "ba".repeat(20))]).unwrap().state_count(),
        0
    );
}
