use wmta_algorithms::flags::Obeyed;
use wmta_algorithms::join::Join;
use wmta_algorithms::map::{add_cost, relabel, scale_costs};
use wmta_algorithms::optimize::determinize;
use wmta_algorithms::replace::{replace, replace_lazily};
use wmta_core::semiring::{Natural, One, Real, Semiring, Tropical};
use wmta_core::{Builder, Error, Limits, Tuple, Wmta};
use wmta_testing::{
    OpenSketch, Relation, Sketch, assert_same_relation, check, check_nontrivial, closed, relation,
    relation_up_to,
};

use super::{limits, name};
use crate::fixtures::{counting, written};

/// The relation of an acyclic machine, path by path, with that of the part for each arc that calls it.
fn substituted(machine: &Wmta<Natural>, parts: &[(&str, &Relation<Natural>)]) -> Relation<Natural> {
    let single = |names: Vec<String>, weight| {
        Relation::from_iter([(
            names
                .into_iter()
                .map(|it| Vec::from_iter(Some(it).filter(|it| !it.is_empty())))
                .collect(),
            weight,
        )])
    };
    let weighing = |weight| single(vec![String::new(); machine.tapes()], weight);
    let mut pending = Vec::from_iter(
        machine.initial_states().iter().map(|&(state, weight)| (state, weighing(weight))),
    );
    let mut all = Relation::from_iter([]);
    while let Some((state, before)) = pending.pop() {
        all = all.union(&before.concat(&weighing(machine.final_weight(state))));
        for arc in machine.arcs(state) {
            let names = Vec::from_iter((0..machine.tapes()).map(|tape| name(machine, arc, tape)));
            let own = match parts.iter().find(|it| {
                !arc.is_epsilon() && names.iter().all(|name| name == it.0 || name.is_empty())
            }) {
                Some(part) => weighing(arc.weight()).concat(part.1),
                None => single(names, arc.weight()),
            };
            pending.push((arc.target(), before.concat(&own)));
        }
    }
    all
}

#[test]
fn a_call_stands_for_each_tuple_of_its_part() {
    check_nontrivial(300, |[root, outer, inner]: [Sketch<3, 5>; 3]| {
        let tapes = root.tapes;
        let renamed = |sketch: &Sketch<3, 5>, pairs| {
            relabel(&sketch.acyclic::<Natural>(tapes), pairs, &[], limits()).unwrap()
        };
        let (root, outer, inner) = (
            renamed(&root, &[]),
            renamed(&outer, &[("a", "x")]),
            renamed(&inner, &[("a", "y"), ("b", "z")]),
        );
        let of_inner = relation(&inner);
        let expected = substituted(
            &root,
            &[("a", &substituted(&outer, &[("b", &of_inner)])), ("b", &of_inner)],
        );
        let parts = [("a", &outer), ("b", &inner)];
        assert_eq!(relation(&replace(&root, &parts, limits()).unwrap()), expected);
        assert_eq!(
            relation(&Obeyed::new(&replace_lazily(&root, &parts, limits()).unwrap(), limits())),
            expected
        );
        expected != relation(&root)
    });
}

#[test]
fn a_lazy_replacement_in_a_join_is_the_whole_one() {
    check_nontrivial(150, |(root, part, other): (Sketch<6, 60>, Sketch<3, 5>, Sketch<3, 6>)| {
        let part = relabel(&part.acyclic::<Tropical>(2), &[("a", "b"), ("b", "c")], &[], limits())
            .unwrap();
        let (root, other) = (
            root.build(2, |symbols| symbols[0] == "b", |it| Tropical::new(it.into())),
            other.acyclic(2),
        );
        let [whole, lazy] =
            [replace, replace_lazily].map(|it| it(&root, &[("a", &part)], limits()).unwrap());
        ["x y, y z -> x z", "x y, x y", "x y, z x -> y"].map(|pattern| {
            let [whole, lazy] = [&whole, &lazy].map(|it| {
                Join::new(&pattern.parse().unwrap(), &[&other, it]).unwrap().total().unwrap()
            });
            assert!(whole.approx_eq(lazy));
            whole.value().is_finite()
        })[0]
    });
}

#[test]
fn a_lazy_replacement_costs_what_a_join_reaches() {
    let (mut builder, names) = (
        Builder::new(1),
        Wmta::from_tuples(
            1,
            (1000..3000).map(|it| Tuple::from_chars([format!("{it}")], <Tropical>::one())),
        )
        .unwrap(),
    );
    let (names, home) = (determinize(&names, Limits::default()).unwrap(), builder.add_state());
    builder.set_initial(home, Tropical::one());
    builder.set_final(home, Tropical::one());
    (0..1000).for_each(|it| {
        builder.add_tuple(
            home,
            home,
            &Tuple::new([[&*format!("w{it}"), "NAME", &*format!("v{it}")]], Tropical::new(1.0)),
        )
    });
    let (root, small) = (builder.build().unwrap(), Limits::default().max_states(20_000));
    assert!(replace(&root, &[("NAME", &names)], small).unwrap_err().is_limit());
    let join = Join::new(
        &"x".parse().unwrap(),
        &[&replace_lazily(&root, &[("NAME", &names)], small).unwrap()],
    )
    .unwrap();
    let total = |last| {
        join.clone().given("x", ["w7", "2", "0", "2", "7", last]).unwrap().search_total().unwrap()
    };
    assert_eq!([total("v7").answer.value(), total("v8").answer.value()], [1.0, f64::INFINITY]);
    assert!(total("v7").work.lookups < 50, "{:?}", total("v7").work);
}

#[test]
fn an_unknown_symbol_is_no_call_and_recursion_is_named() {
    let compile = |text| wmta_grammar::expression::compile::<Tropical>(text, limits()).unwrap();
    let replaced =
        replace(&compile("?:0 | A"), &[("A", &compile("B")), ("B", &compile("b"))], limits())
            .unwrap();
    assert_same_relation(&replaced, &compile("[? - A]:0 | b"));
    let (to_b, to_a) = (counting(1, "0 1 B;1"), counting(1, "0 1 A;1"));
    let message = replace(&to_a, &[("A", &to_b), ("B", &to_a)], limits()).unwrap_err().to_string();
    assert!(message.ends_with("A → B → A"), "{message}");
}

#[test]
fn costs_are_scaled_and_added_to() {
    check(100, |sketch: Sketch| {
        let machine = sketch
            .build(1, |_| false, |it| <Tropical>::new(it.into()))
            .filter_arcs(|arc| !arc.is_epsilon())
            .unwrap();
        let expected = relation(&machine).into_iter().map(|(strings, cost)| {
            (strings.clone(), Tropical::new(0.5 * cost.value() - 2.0 * strings[0].len() as f64))
        });
        assert_eq!(
            relation(&add_cost(&scale_costs(&machine, 0.5).unwrap(), -2.0).unwrap()),
            expected.collect()
        );
    });
    let half = written::<Real>(1, "0 1 a 0.5;1");
    assert!(relation(&scale_costs(&half, 2.0).unwrap()).total().approx_eq(Real::new(0.25)));
    assert!(
        matches!(scale_costs(&half, 1e6), Err(Error::Overflow { .. }))
            && matches!(add_cost(&half, 1e6), Err(Error::Overflow { .. }))
    );
    assert!(matches!(scale_costs(&counting(1, "0"), 2.0), Err(Error::UnfitSemiring(_))));
}

#[test]
fn symbols_are_renamed_all_at_once_also_unknown_ones() {
    check(200, |sketch: OpenSketch| {
        let (machine, universe) = (sketch.acyclic::<Natural>(2), ["a", "b", "c", "d", "e", "f"]);
        let pairs = [("a", "b"), ("b", "d"), ("c", "")];
        let new = |old: &String| {
            pairs.iter().find(|it| it.0 == old).map_or(old.clone(), |it| it.1.into())
        };
        let expected = relation(&closed(&machine, &universe)).map(|it| {
            Some(vec![it[0].clone(), it[1].iter().map(new).filter(|it| !it.is_empty()).collect()])
        });
        assert_eq!(
            relation_up_to(
                &closed(&relabel(&machine, &pairs, &[1], limits()).unwrap(), &universe),
                99
            ),
            expected
        );
    });
}

#[test]
fn a_look_up_in_a_lazy_replacement_does_not_walk_every_path() {
    let (root, part) = (
        written::<Tropical>(1, "0 0 a;0 1 <eps> 1;1 0 a;0 0 N;0"),
        written::<Tropical>(1, "0 1 n;1"),
    );
    let model = replace_lazily(&root, &[("N", &part)], limits()).unwrap();
    let found = wmta_algorithms::transduce::Transducer::new(&model, &[0], &[0])
        .unwrap()
        .search_best(&["aaaanaaaa"], 1)
        .unwrap();
    // Only a search counts its states.
    assert!(found.answer[0].weight().is_one() && (1..100).contains(&found.work.states));
}
