use wmta_algorithms::optimize::{self, Encode, encode};
use wmta_algorithms::{Equivalence, cross, difference, equivalent, rational};
use wmta_core::formats::{self, Format, ReadOptions, expand_unknown_symbols};
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Error, Limits, Wmta};
use wmta_grammar::expression;
use wmta_testing::{RandomWeight, Relation, check_nontrivial};

use super::{
    Sketch, UNIVERSE, WIDE_UNIVERSE, closed, picking_and_counting, relation, relation_up_to,
    tuples_of, within_universe,
};

#[test]
fn unions_concatenations_and_cross_products_agree_on_what_is_known() {
    fn holds<W: RandomWeight + Commutative>([a, b]: &[Sketch<3>; 2]) -> bool {
        let [first, second] = [a, b].map(|sketch| sketch.acyclic::<W>(a.tapes));
        let (left, right) = (relation(&first), relation(&second));
        assert_eq!(
            relation(&rational::union(&[&first, &second]).unwrap()),
            left.clone().into_iter().chain(right.clone()).collect()
        );
        if left.len() * right.len() < 5000 {
            assert_eq!(
                relation(&rational::concat(&[&first, &second]).unwrap()),
                left.concat(&right)
            );
        }
        let [first, second] = [a, b].map(|sketch| sketch.acyclic::<W>(1 + sketch.tapes % 2));
        let pairs = relation(&first).pair(&relation(&second));
        assert_eq!(relation(&cross::pa(&first, &second, Limits::default()).unwrap()), pairs);
        assert_eq!(relation(&cross::pc(&first, &second).unwrap()), pairs);
        first.is_open() && second.is_open()
    }
    check_nontrivial(150, |sketches| picking_and_counting!(holds(&sketches)));
}

#[test]
fn operations_on_one_machine_keep_its_relation() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch) -> bool {
        let (machine, limits) = (sketch.acyclic::<W>(sketch.tapes), Limits::default());
        let (expected, (acceptor, codebook)) =
            (relation(&machine), encode(&machine, Encode::Labels).unwrap());
        for same in [
            Ok(machine.trim()),
            optimize::remove_epsilons(&machine, limits),
            optimize::determinize(&machine, limits),
            optimize::minimize(&machine, limits),
            optimize::merge_parallel_arcs(&machine),
            codebook.decode(&acceptor),
            expand_unknown_symbols(&machine, UNIVERSE, limits),
        ] {
            assert_eq!(relation(&same.unwrap()), expected);
        }
        let backwards = expected.map(|strings| {
            Some(strings.iter().map(|string| string.iter().rev().cloned().collect()).collect())
        });
        assert_eq!(relation(&rational::reverse(&machine).unwrap()), backwards);
        let cyclic = sketch.cyclic::<W>(sketch.tapes);
        assert_eq!(
            relation_up_to(&optimize::optimize(&cyclic, limits).unwrap().machine, 2),
            relation_up_to(&cyclic, 2)
        );
        machine.trim().is_open()
    }
    check_nontrivial(150, |sketch| picking_and_counting!(holds(&sketch)));
}

#[test]
fn pushing_and_closure_keep_unknown_symbols() {
    check_nontrivial(150, |sketch: Sketch| {
        let machine = sketch.acyclic::<Tropical>(sketch.tapes);
        assert_eq!(relation(&optimize::push_to_start(&machine).unwrap()), relation(&machine));
        assert_eq!(relation(&optimize::push_to_end(&machine).unwrap()), relation(&machine));
        let [repeated, by_definition] = [&machine, &closed(&machine, &UNIVERSE)].map(|machine| {
            optimize::remove_epsilons(&rational::closure(machine).unwrap(), Limits::default())
                .unwrap()
        });
        assert_eq!(relation_up_to(&repeated, 1), relation_up_to(&by_definition, 1));
        machine.is_open()
    });
}

#[test]
fn a_projection_sums_over_the_unknown_symbols_that_it_drops_or_says_that_this_diverges() {
    fn holds<W: RandomWeight>(sketch: &Sketch<3>, kept: &[usize]) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes.min(3));
        let kept: Vec<usize> = kept.iter().map(|tape| tape % machine.tapes()).collect();
        let over = |universe| {
            within_universe(&wmta_testing::relation(&closed(&machine, universe)).project(&kept))
        };
        let (narrow, wide) = (over(&WIDE_UNIVERSE[..5]), over(&WIDE_UNIVERSE));
        match machine.project(&kept) {
            Ok(projected) => assert_eq!(relation(&projected), wide),
            // A sum diverges just if each further symbol adds to it.
            Err(error) => {
                assert!(matches!(error, Error::DivergesOverUnknown { .. }) && narrow != wide)
            }
        }
        machine.is_open()
    }
    check_nontrivial(100, |(sketch, kept): (Sketch<3>, [usize; 2])| {
        picking_and_counting!(holds(&sketch, &kept[..1 + sketch.tapes % 2]))
    });
}

#[test]
fn synchronizing_keeps_the_relation_or_says_that_it_cannot() {
    check_nontrivial(400, |sketch: Sketch<4>| {
        let machine = sketch.acyclic::<Natural>(sketch.tapes);
        let synchronized = optimize::synchronize(&machine, Limits::default());
        match &synchronized {
            Ok(synchronized) => assert_eq!(relation(synchronized), relation(&machine)),
            Err(error) => assert!(error.to_string().contains("different arcs"), "{error}"),
        }
        synchronized.is_ok() && machine.is_open()
    });
}

#[test]
fn a_difference_removes_just_the_tuples_of_its_right_side() {
    check_nontrivial(400, |[a, b]: [Sketch<4>; 2]| {
        let tapes = [1, 1, 2, 2, 3, 4][(a.tapes + b.tapes) % 6];
        let [left, right] = [a, b].map(|sketch| {
            if tapes == 1 { sketch.cyclic::<Natural>(1) } else { sketch.acyclic(tapes) }
        });
        let removed = relation_up_to(&right, 2);
        let expected = relation_up_to(&left, 2)
            .map(|strings| (!removed.contains_key(strings)).then(|| strings.clone()));
        match difference(&left, &right, Limits::default()) {
            Ok(rest) => assert_eq!(relation_up_to(&rest, 2), expected),
            Err(error) => {
                assert!(tapes > 1 && left.is_open() && right.is_open(), "{error}");
                return false;
            }
        }
        left.is_open() || right.is_open()
    });
}

#[test]
fn equivalence_is_decided_and_a_witness_is_one() {
    check_nontrivial(300, |[a, b]: [Sketch<4>; 2]| {
        let limits = Limits::default();
        let [first, second] = [&a, &b].map(|sketch| sketch.acyclic::<Natural>(a.tapes.min(3)));
        let [both, other_way] =
            [[&first, &second], [&second, &first]].map(|pair| rational::union(&pair).unwrap());
        let other_way = optimize::synchronize(&other_way, limits).unwrap_or(other_way);
        assert_eq!(equivalent(&both, &other_way, limits).unwrap(), Equivalence::Equal);
        match equivalent(&first, &both, limits).unwrap() {
            Equivalence::Equal => assert!(relation(&second).is_empty()),
            Equivalence::Undecided => panic!("acyclic machines are always decided"),
            Equivalence::Differ(left, right) => {
                assert_ne!(left.weight(), right.weight());
                let known: Vec<&str> = both.known_symbols().collect();
                for (tuple, machine) in [(left, &first), (right, &both)] {
                    let held = relation(machine);
                    for (strings, weight) in tuples_of(&tuple, &known) {
                        assert_eq!(
                            held.get(&strings).map_or(0, |held| held.value()),
                            weight.value()
                        );
                    }
                }
            }
        }
        first.is_open() && second.is_open()
    });
}

#[test]
fn machines_that_differ_only_on_three_different_unknown_symbols_are_not_equivalent() {
    let machine = |arcs: &str| {
        format!("# wmta tapes=3 version=2\n0 1 <?1> <?1> <?2>\n{arcs}1")
            .parse::<Wmta<Tropical>>()
            .unwrap()
    };
    let verdict = equivalent(&machine(""), &machine("0 1 <?1> <?2> <?3>\n"), Limits::default());
    assert!(
        matches!(verdict, Ok(Equivalence::Differ(_, witness)) if witness.to_string() == "⟨<?1>, <?2>, <?3>⟩ 0")
    );
}

#[test]
fn every_format_keeps_the_relation_and_what_is_known() {
    check_nontrivial(200, |sketch: Sketch| {
        let machine = sketch
            .acyclic::<Tropical>(sketch.tapes)
            .map_weights(|weight| Tropical::new(weight.value().round()))
            .unwrap();
        let all = [Format::Text, Format::Binary, Format::Att, Format::Foma, Format::OpenFst];
        for (place, &format) in all[..if machine.tapes() > 2 { 2 } else { 5 }].iter().enumerate() {
            let mut file = Vec::new();
            formats::write(&machine, format, &mut file).unwrap();
            let back: Wmta<Tropical> =
                formats::read_as(&file[..], &ReadOptions::new()).unwrap().machine;
            let expected = if place < 2 {
                machine.clone()
            } else {
                machine.project(&[0, machine.tapes() - 1]).unwrap()
            };
            assert_eq!(relation(&back), relation(&expected), "{format:?}");
            let is_version_2 = file.starts_with(b"\x89WMTA\r\n\x1a\x02")
                || String::from_utf8_lossy(&file).contains("version=2");
            assert_eq!(is_version_2, place < 2 && machine.is_open());
        }
        machine.is_open()
    });
}

#[test]
fn any_symbol_complement_and_containment_mean_what_they_define() {
    let counts = |source: &str| {
        relation_up_to(&expression::compile::<Natural>(source, Limits::default()).unwrap(), 3)
    };
    let strings = counts("?*");
    assert_eq!(strings.len(), 1 + 4 + 16 + 64);
    let by = |count: fn(&str) -> usize| -> Relation<Natural> {
        strings
            .keys()
            .map(|tuple| (tuple.clone(), Natural::new(count(&tuple[0].concat()) as u64)))
            .collect()
    };
    assert_eq!(counts("~$a"), by(|text| usize::from(!text.contains('a'))));
    assert_eq!(counts("$a"), by(|text| text.matches('a').count()));
    assert_eq!(counts("~a b"), by(|text| usize::from(text.ends_with('b') && text != "ab")));
    assert_eq!(counts("~a*"), by(|text| usize::from(text.contains(|letter| letter != 'a'))));
    assert_eq!(counts(r"\a+"), by(|text| usize::from(!text.is_empty() && !text.contains('a'))));
    assert_eq!(
        counts(r"\[a | b b] ~~?"),
        by(|text| usize::from(text.len() == 2 && !text.starts_with('a')))
    );
    assert_eq!(counts("?:?"), counts("?").pair(&counts("?")));
    assert_eq!(counts(r"\a:\b"), counts(r"\a").pair(&counts(r"\b")));
    assert_eq!(counts("?:? - ?").len(), 12);
    assert_eq!(counts(r#"a b | "@_IDENTITY_SYMBOL_@""#), counts("a b | ?"));
}
