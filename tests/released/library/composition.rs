//! Composition, eager and lazy, with every option.

use wmta::compose::{
    Cache, Composer, Composition, Filter, Matcher, StateTable, Strategy, Work, paper_filter,
};
use wmta::semiring::{Boolean, Tropical};
use wmta::{ArcList, Automaton, Error, Limits, Wmta, compose, search};

use crate::relation::{Machine, cost, machine, made, ranked, tuples_of, word};

fn cascade() -> [Machine; 3] {
    ["0 1 a <eps> 1;1 2 b x;2", "0 1 <eps> y 2;1 2 x z;2", "0 1 y Y;1 2 z Z 4;1 2 z W 5;2"]
        .map(|lines| machine(2, lines))
}

const COMPOSED: &str = "ab:YW/8 ab:YZ/7";

#[test]
fn no_choice_of_method_changes_the_relation() {
    let [a, b, c] = &cascade();
    assert_eq!(made(compose(&[a, b, c])), COMPOSED);
    assert_eq!(made(compose::compose(&[a, b])), "ab:yz/3");
    let strategies = [
        Strategy::Combined,
        Strategy::Lateral,
        Strategy::Central,
        Strategy::Pairwise,
        Strategy::default(),
    ];
    let filters = [
        Filter::Sequence,
        Filter::Symmetric,
        Filter::TwoWay,
        Filter::TwoWayMirrored,
        Filter::Unfiltered,
        Filter::default(),
    ];
    let matchers = [Matcher::Indexed, Matcher::Scan, Matcher::default()];
    let tables = [
        StateTable::Auto,
        StateTable::Dense,
        StateTable::Packed,
        StateTable::Tuples,
        StateTable::default(),
    ];
    let mut composers = vec![Composer::default()];
    composers.extend(strategies.map(|strategy| Composer::new().strategy(strategy)));
    composers.extend(filters.map(|filter| Composer::new().filter(filter)));
    composers.extend(matchers.map(|matcher| Composer::new().matcher(matcher)));
    composers.extend(tables.map(|table| Composer::new().state_table(table)));
    for composer in composers {
        assert_eq!(made(composer.compose(&[a, b, c])), COMPOSED, "{composer:?}");
    }
}

#[test]
fn a_composer_keeps_tapes_and_dead_ends_within_limits() {
    let [a, b, c] = &cascade();
    assert_eq!(made(Composer::new().keep_tapes(true).compose(&[a, b])), "ab:x:yz/3");
    let limited = Composer::new().limits(Limits::default().max_states(1)).compose(&[a, b, c]);
    assert!(matches!(limited, Err(Error::TooManyStates(1))));
    let states = |trim| {
        Composer::new().trim(trim).compose(&[&word("abc"), &word("abd")]).unwrap().state_count()
    };
    assert!(states(true) == 0 && states(false) > 0);
}

#[test]
fn a_composer_names_the_special_symbols() {
    let fallback = machine(2, "0 0 a x 1;0 1 S <eps> 2;1 0 a y;1 0 b y 4;0");
    let (input, others) = (word("ab"), machine(2, "0 0 a x 1;0 0 S S 2;0"));
    assert_eq!(made(Composer::new().phi("S").compose(&[&input, &fallback])), "ab:xy/7");
    assert_eq!(made(Composer::new().rho("S").compose(&[&input, &others])), "ab:xb/3");
    assert_eq!(made(Composer::new().sigma("S").compose(&[&input, &others])), "ab:ab/4 ab:xb/3");
}

#[test]
fn work_is_counted_and_adds_up() {
    let [a, b, c] = &cascade();
    let (composed, work) = Composer::new().compose_counting(&[a, b, c]).unwrap();
    assert_eq!(tuples_of(&composed), COMPOSED);
    assert!(
        work.states >= composed.state_count() as u64 && work.arcs >= composed.arc_count() as u64
    );
    let counts =
        |Work { states, arcs, lookups, bytes, .. }| -> [u64; 4] { [states, arcs, lookups, bytes] };
    assert_eq!(counts(work + work), counts(work).map(|count| 2 * count));
    assert_eq!(work + Work::default(), work);
}

#[test]
fn a_lazy_composition_builds_states_when_it_is_asked() {
    let [a, b, c] = &cascade();
    for cache in [Cache::Arcs, Cache::Nothing, Cache::default()] {
        // It outlives the composer and the list of operands.
        let lazy: Composition<'_, Tropical> =
            Composer::new().cache(cache).lazy(&[a, b, c]).unwrap();
        let before = lazy.work().arcs;
        let mut arcs = ArcList::new(lazy.alphabets().len());
        lazy.list_arcs(lazy.list_initial().unwrap()[0].0, &mut arcs).unwrap();
        assert!(!arcs.is_empty());
        assert_eq!(made(search::store(&lazy, Limits::default())), COMPOSED);
        assert!(lazy.work().arcs > before);
        let lazy: &dyn Automaton<Weight = Tropical> = &lazy;
        assert_eq!(search::total(lazy).unwrap(), cost(7.0));
        assert_eq!(ranked(&search::best(lazy, 1, Limits::default()).unwrap()), ["ab:YZ/7"]);
        assert_eq!(made(compose(&[lazy, &word("YW")])), "ab:YW/8");
    }
}

#[test]
fn the_symmetric_filter_is_the_paper_s() {
    let size = |filter: Wmta<Boolean>| (filter.state_count(), filter.arc_count());
    for (operands, published) in [(2, (3, 8)), (3, (7, 44))] {
        assert_eq!(size(paper_filter(operands).unwrap()), published);
        assert_eq!(size(Filter::Symmetric.automaton(operands).unwrap()), published);
    }
}
