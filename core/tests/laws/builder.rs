use wmta_core::semiring::{One, Real, Zero};
use wmta_core::{Builder, Label, StateId, SymbolTable, Wmta};

fn built(
    tapes: usize,
    add: impl FnOnce(&mut Builder<Real>, StateId),
) -> Result<Wmta<Real>, String> {
    let mut builder = Builder::new(tapes);
    let state = builder.add_state();
    add(&mut builder, state);
    builder.build().map_err(|error| error.to_string())
}

#[test]
fn every_mistake_is_an_error_and_none_a_panic() {
    let one = Real::one();
    let mistakes = [
        (built(0, |_, _| {}), "not 0"),
        (built(usize::MAX, |_, _| {}), "from 1 to 256 tapes"),
        (built(2, |builder, state| builder.add_arc(state, state, &["a"], one)), "2 and 1"),
        (
            built(1, |builder, state| builder.add_arc(state, StateId::new(7), &["a"], one)),
            "no state 7",
        ),
        (built(1, |builder, _| builder.set_final(StateId::new(7), one)), "no state 7"),
        (
            built(1, |builder, state| builder.set_initial(state, Real::new(-1.0))),
            "not a valid real weight",
        ),
        (
            built(1, |builder, state| {
                builder.add_labelled_arc(state, state, &[Label::new(3)], one)
            }),
            "no id 3",
        ),
    ];
    for (result, expected) in mistakes {
        assert!(result.as_ref().unwrap_err().contains(expected), "{result:?}");
    }
}

#[test]
fn zero_weights_leave_no_trace_and_the_last_initial_weight_wins() {
    let machine = built(1, |builder, state| {
        builder.add_arc(state, state, &["a"], Real::zero());
        builder.set_initial(state, Real::new(2.0));
        builder.set_initial(state, Real::new(3.0));
    });
    let machine = machine.unwrap();
    assert!(machine.is_acyclic());
    assert_eq!(machine.initial_states(), [(StateId::new(0), Real::new(3.0))]);
}

#[test]
fn a_table_with_gaps_stays_one_to_one() {
    let mut table = SymbolTable::new();
    table.insert("far", Label::new(4_000_000_000)).unwrap();
    table.insert("two", Label::new(2)).unwrap();
    assert_eq!(
        [table.intern("new"), table.intern("next"), table.intern("two")].map(Label::id),
        [1, 3, 2]
    );
    assert_eq!(
        (table.name(Label::new(4_000_000_000)), table.name(Label::new(4))),
        (Some("far"), None)
    );
    assert!(
        table.insert("other", Label::new(2)).is_err()
            && table.insert("two", Label::new(9)).is_err()
    );
}

#[test]
fn machines_can_be_shared_between_threads() {
    let machine =
        built(1, |builder, state| builder.add_arc(state, state, &["a"], Real::one())).unwrap();
    assert!(!std::thread::scope(|scope| scope.spawn(|| machine.is_acyclic()).join().unwrap()));
}
