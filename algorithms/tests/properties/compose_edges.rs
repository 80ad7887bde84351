//! Composition at its limits, and the work that it promises not to do.

use wmta_algorithms::compose::{Composer, Filter, Strategy, compose};
use wmta_algorithms::search::total;
use wmta_core::semiring::{Natural, One};
use wmta_core::{Builder, Error, Limits, Wmta};

use crate::fixtures::counting;

/// Two states with an arc between them for each pair of symbols.
fn fan(pairs: impl IntoIterator<Item = (usize, usize)>) -> Wmta<Natural> {
    let mut builder = Builder::new(2);
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_initial(start, Natural::one());
    builder.set_final(end, Natural::one());
    pairs.into_iter().for_each(|(input, output)| {
        builder.add_arc(start, end, &[input.to_string(), output.to_string()], Natural::one())
    });
    builder.build().unwrap()
}

fn lookups(operands: &[&Wmta<Natural>]) -> u64 {
    Composer::new().compose_counting(operands).unwrap().1.lookups
}

#[test]
fn a_wide_state_between_narrow_ones_is_never_scanned() {
    let (narrow, wide) =
        (fan([(1, 1), (2, 2)]), fan((0..200).flat_map(|a| (0..200).map(move |b| (a, b)))));
    let diagonal = fan((0..5000).map(|a| (a, a)));
    assert!(lookups(&[&narrow, &wide, &narrow]) < 10);
    assert!(lookups(&[&diagonal, &diagonal, &narrow]) < 10);
    assert!(lookups(&[&diagonal, &diagonal, &narrow, &diagonal, &diagonal]) < 20);
    assert!(lookups(&[&narrow, &wide, &narrow, &wide, &narrow]) < 40);
}

#[test]
fn wide_neighbours_with_one_label_cost_no_more_than_the_middle() {
    let (left, middle, right) = (
        fan((0..500).map(|a| (a, 0))),
        fan((0..600).map(|b| (0, b))),
        fan((1000..1500).map(|b| (b, b))),
    );
    assert!(lookups(&[&left, &middle, &right]) <= 2 * 600);
}

#[test]
fn an_index_is_built_on_first_use_and_kept() {
    let (narrow, wide) = (fan([(1, 1)]), fan((0..100).map(|a| (a, a % 7))));
    assert_eq!(wide.index_usage().indexes, 0);
    for _ in 0..2 {
        compose(&[&narrow, &wide.clone(), &narrow]).unwrap();
        assert_eq!((wide.index_usage().indexes, narrow.index_usage().indexes), (1, 0));
    }
}

#[test]
fn without_a_filter_each_order_of_moves_is_counted() {
    let (deletes, inserts) =
        (counting(2, "0 1 a <eps>;1 2 b <eps>;2"), counting(2, "0 1 <eps> x;1 2 <eps> y;2"));
    let paths = |filter| {
        total(&Composer::new().filter(filter).compose(&[&deletes, &inserts]).unwrap())
            .unwrap()
            .value()
    };
    // 13 is the Delannoy number D(2, 2): the paths through a grid with diagonals.
    assert_eq!((paths(Filter::Sequence), paths(Filter::Unfiltered)), (1, 13));
}

#[test]
fn limits_stop_a_single_state_that_explodes() {
    let same = fan((0..3000).map(|_| (0, 0)));
    for strategy in [Strategy::Combined, Strategy::Lateral, Strategy::Central, Strategy::Pairwise] {
        let composer = Composer::new().strategy(strategy).limits(Limits::default().max_arcs(1000));
        assert!(matches!(composer.compose(&[&same, &same, &same]), Err(Error::TooManyArcs(1000))));
    }
}

#[test]
fn limits_stop_a_product_of_initial_states() {
    let starts = counting(1, "start 0;start 1;start 2;start 3");
    assert!(matches!(compose(&[&starts; 40]), Err(Error::TooManyStates(_))));
}

#[test]
fn an_overflow_on_a_dead_end_is_no_error() {
    let machine = counting(1, "0 1 a 4000000000000000000;0 2 b 2;2");
    assert_eq!(total(&compose(&[&machine, &machine]).unwrap()).unwrap(), Natural::new(4));
    assert!(matches!(
        Composer::new().trim(false).compose(&[&machine, &machine]),
        Err(Error::Overflow { .. })
    ));
}

#[test]
fn hundreds_of_operands_compose() {
    let step = counting(2, "0 1 a a;1 2 <eps> <eps>;2 3 b b;3");
    assert_eq!(total(&compose(&[&step; 300]).unwrap()).unwrap(), Natural::one());
    let refusal = Composer::new().filter(Filter::Symmetric).compose(&[&step; 33]).unwrap_err();
    assert!(refusal.to_string().contains("at most 32 operands"));
    let plain = counting(2, "0 1 a a;1");
    for filter in [Filter::Symmetric, Filter::TwoWay, Filter::TwoWayMirrored] {
        assert_eq!(Composer::new().filter(filter).compose(&[&plain; 32]).unwrap().arc_count(), 1);
    }
}

#[test]
fn names_do_not_join_with_bare_ids() {
    let ids: Wmta<Natural> =
        "# wmta tapes=1 semiring=natural labels=ids\n0 1 1\n1".parse().unwrap();
    assert!(matches!(compose(&[&counting(1, "0 1 1;1"), &ids]), Err(Error::NamesAndIds)));
    assert!(compose(&[&ids]).is_err());
}
