use wmta_algorithms::auto_intersect::{self, Bounds, Verdict};
use wmta_algorithms::compose::{Cache, Composer, Filter, Strategy};
use wmta_algorithms::explain::{self, Tracer};
use wmta_algorithms::transduce::Transducer;
use wmta_algorithms::{intersect, search};
use wmta_core::semiring::{Commutative, Natural, Tropical};
use wmta_core::{Automaton, Error, Limits, Tuple, Wmta};
use wmta_grammar::expression;
use wmta_testing::{RandomWeight, Relation, Strings, check_nontrivial};

use super::{
    Sketch, UNIVERSE, WIDE_UNIVERSE, closed, picking_and_counting, relation, within_universe,
};
use crate::fixtures::counting;

fn composers() -> [Composer; 5] {
    [
        Composer::new(),
        Composer::new().strategy(Strategy::Lateral).filter(Filter::Symmetric),
        Composer::new().strategy(Strategy::Central).filter(Filter::TwoWay),
        Composer::new().filter(Filter::TwoWayMirrored).trim(false),
        Composer::new().strategy(Strategy::Pairwise).cache(Cache::Nothing),
    ]
}

#[test]
fn a_composition_that_keeps_its_tapes_is_the_definition_for_2_to_4_operands() {
    check_nontrivial(200, |(sketches, count): ([Sketch<4>; 4], u8)| {
        let count = 2 + usize::from(count) % 3;
        let machines: Vec<Wmta<Natural>> = sketches[..count]
            .iter()
            .map(|sketch| sketch.acyclic(sketch.tapes.min([4, 2, 2][count - 2])))
            .collect();
        let operands: Vec<_> = machines.iter().collect();
        let relations: Vec<_> = machines.iter().map(|machine| relation(machine)).collect();
        if relations.iter().map(|relation| relation.len()).max() > Some(400) {
            return false;
        }
        let expected = relations.into_iter().reduce(|left, right| left.chain(&right)).unwrap();
        for composer in composers().map(|composer| composer.keep_tapes(true)) {
            assert_eq!(relation(&composer.compose(&operands).unwrap()), expected, "{composer:?}");
            assert_eq!(relation(&composer.lazy(&operands).unwrap()), expected, "{composer:?}");
        }
        let explained =
            explain::compose(&Composer::new().keep_tapes(true), &operands, &mut Tracer::on(), None);
        explained.iter().for_each(|(machine, _)| assert_eq!(relation(machine), expected));
        expected.keys().flatten().flatten().any(|name| name == "x")
    });
}

#[test]
fn a_composition_sums_over_the_unknown_symbols_of_its_joins_or_says_that_this_diverges() {
    fn holds<W: RandomWeight + Commutative>(sketches: &[Sketch<4>]) -> bool {
        let machines: Vec<Wmta<W>> = sketches.iter().map(|sketch| sketch.acyclic(2)).collect();
        let over = |universe| {
            let relations =
                machines.iter().map(|machine| wmta_testing::relation(&closed(machine, universe)));
            within_universe(&relations.reduce(|left, right| left.compose(&right)).unwrap())
        };
        let (narrow, wide) = (over(&WIDE_UNIVERSE[..5]), over(&WIDE_UNIVERSE));
        let operands: Vec<_> = machines.iter().collect();
        for composer in &composers()[..4] {
            let lazily = search::store(&composer.lazy(&operands).unwrap(), Limits::default());
            for composed in [composer.compose(&operands), lazily] {
                match composed {
                    Ok(composed) => assert_eq!(relation(&composed), wide),
                    Err(error) => assert!(
                        matches!(error, Error::DivergesOverUnknown { .. }) && narrow != wide,
                        "{error}"
                    ),
                }
            }
        }
        !wide.is_empty() && machines.iter().any(Wmta::is_open)
    }
    check_nontrivial(60, |sketches: [Sketch<4>; 2]| picking_and_counting!(holds(&sketches)));
    check_nontrivial(25, |sketches: [Sketch<4>; 3]| picking_and_counting!(holds(&sketches)));
}

#[test]
fn wide_states_and_lazy_operands_are_asked_only_for_what_can_match() {
    check_nontrivial(60, |(wide, narrow, order): ([Sketch<40>; 2], Sketch<4>, u8)| {
        let mut machines = [wide[0].acyclic::<Natural>(2), narrow.acyclic(2), wide[1].acyclic(1)];
        machines.rotate_left(usize::from(order) % 3);
        let expected = machines
            .iter()
            .map(|machine| relation(machine))
            .reduce(|left, right| left.chain(&right))
            .unwrap();
        let composer = Composer::new().keep_tapes(true);
        assert_eq!(relation(&composer.compose(&machines.each_ref()).unwrap()), expected);
        let inner = composer.lazy(&[&machines[1], &machines[2]]).unwrap();
        let nested = composer.compose::<dyn Automaton<Weight = Natural>>(&[&machines[0], &inner]);
        assert_eq!(relation(&nested.unwrap()), expected);
        !expected.is_empty()
    });
}

/// An exact verdict has the whole relation, and any other no more than a part of each weight.
#[track_caller]
fn is_exact(verdict: Verdict<Natural>, expected: &Relation<Natural>) -> bool {
    let loses_unknown = verdict.truncation().map(|cut| cut.loses_unknown_symbols());
    let found = relation(&verdict.allow_partial());
    match loses_unknown {
        None => assert_eq!(found, *expected),
        Some(loses_unknown) => assert!(
            loses_unknown
                && found
                    .iter()
                    .all(|(strings, weight)| weight.value() <= expected[strings].value())
        ),
    }
    loses_unknown.is_none()
}

#[test]
fn an_auto_intersection_is_exact_unless_a_leftover_would_hold_an_unknown_symbol() {
    check_nontrivial(400, |sketch: Sketch| {
        let machine = sketch.acyclic::<Natural>(sketch.tapes.max(2));
        let expected =
            relation(&machine).map(|strings| (strings[0] == strings[1]).then(|| strings.clone()));
        is_exact(
            auto_intersect::paper(&machine, 1, 0, Bounds::default()).unwrap().verdict,
            &expected,
        );
        is_exact(auto_intersect::auto_intersect(&machine, 0, 1).unwrap(), &expected)
            && !expected.is_empty()
    });
    let verdict = |source| auto_intersect::auto_intersect(&compiled(source), 0, 1).unwrap();
    assert!(
        !verdict("?:0 0:?").is_exact()
            && verdict("?:0 0:a").is_exact()
            && verdict("?:0 a:? 0:b").is_exact()
    );
}

#[test]
fn an_exact_intersection_is_the_definition_and_a_closed_operand_makes_it_exact() {
    check_nontrivial(300, |[a, b]: [Sketch<4>; 2]| {
        let [left, right] =
            [&a, &b].map(|sketch| sketch.acyclic::<Natural>(sketch.tapes.clamp(2, 3)));
        let pairs = &[(0, 1), (1, 0)][..1 + usize::from(a.tapes > 1)];
        let expected = relation(&left).combine(&relation(&right), |x, y| {
            let unjoined = (0..y.len())
                .filter(|&tape| pairs.iter().all(|&(_, k)| k != tape))
                .map(|tape| y[tape].clone());
            pairs
                .iter()
                .all(|&(j, k)| x[j] == y[k])
                .then(|| x.iter().cloned().chain(unjoined).collect())
        });
        for method in [intersect::intersect1, intersect::intersect2] {
            is_exact(method(&left, &right, pairs, Bounds::default()).unwrap(), &expected);
        }
        let is_exact = is_exact(intersect::intersect(&left, &right, pairs).unwrap(), &expected);
        assert!(is_exact || (pairs.len() > 1 && left.is_open() && right.is_open()));
        is_exact && (left.is_open() || right.is_open())
    });
}

fn compiled(source: &str) -> Wmta<Tropical> {
    expression::compile(source, Limits::default()).unwrap()
}

fn listed(machine: &Wmta<Tropical>) -> String {
    search::tuples(machine, Limits::default())
        .unwrap()
        .iter()
        .map(|tuple| format!("{tuple};"))
        .collect()
}

#[test]
fn a_closed_list_leads_an_open_edit_transducer() {
    let (list, edits) =
        (compiled("{cat}:{cut} | {né}:{e}"), compiled("[? | [?:? | ?:0 | 0:?]::1]*"));
    for [a, b] in [[&list, &edits], [&edits, &list]] {
        let both = intersect::intersect(a, b, &[(0, 0), (1, 1)]).unwrap().exact().unwrap();
        assert_eq!(listed(&both), "⟨cat, cut⟩ 1;⟨né, e⟩ 2;");
    }
}

#[test]
fn a_transducer_reads_symbols_that_it_does_not_know() {
    fn holds<W: RandomWeight + Commutative>(sketch: &Sketch, choice: usize) -> bool {
        let machine = sketch.acyclic::<W>(sketch.tapes);
        let (whole, inputs) = (relation(&machine), &[0, 1, 2][..1 + choice % sketch.tapes.min(3)]);
        let Some(tuple) = whole.keys().nth(choice % whole.len().max(1)) else { return false };
        let input: Strings = inputs.iter().map(|&tape| tuple[tape].clone()).collect();
        let expected = whole.map(|strings| strings.starts_with(&input).then(|| strings.clone()));
        let transducer =
            Transducer::new(&machine, inputs, &(0..sketch.tapes).collect::<Vec<_>>()).unwrap();
        assert_eq!(relation(&transducer.apply(&Tuple::new(&input, W::one())).unwrap()), expected);
        let texts: Vec<String> = input.iter().map(|string| string.concat()).collect();
        assert_eq!(relation(&transducer.apply_text(&texts).unwrap()), expected);
        machine.is_open()
    }
    check_nontrivial(250, |(sketch, choice): (Sketch, usize)| {
        picking_and_counting!(holds(&sketch, choice))
    });
}

#[test]
fn typed_text_finds_known_symbols_before_it_falls_back_on_unknown_ones() {
    let output = |source: &str, text: &str| {
        listed(
            &Transducer::new(&compiled(source), &[0], &[1]).unwrap().apply_text(&[text]).unwrap(),
        )
    };
    assert_eq!(output(r"[é:E | \é]*", "e\u{301}é è"), "⟨EE è⟩ 0;");
    assert_eq!(output(r"[e:E | \e]*", "ée\u{301}e"), "⟨é e\u{301} E⟩ 0;");
    assert_eq!(output(r#"["+Pl":s | \"+Pl"]*"#, "P+Pl+"), "⟨Ps+⟩ 0;");
}

#[test]
fn special_symbols_match_unknown_ones() {
    check_nontrivial(100, |(sketch, choice): (Sketch, usize)| {
        let rights =
            ["0 0 a b;0 0 R R 2;0", "0 0 a a 3;0 0 S S;0", "0 0 a a;0 1 P <eps> 5;1 0 b b;0"];
        let (left, right) = (sketch.acyclic::<Natural>(2), &counting(2, rights[choice % 3]));
        let composer = Composer::new().keep_tapes(true).phi("P").rho("R").sigma("S");
        let expected =
            wmta_testing::relation(&composer.compose(&[&closed(&left, &UNIVERSE), right]).unwrap());
        assert_eq!(
            within_universe(&relation(&composer.compose(&[&left, right]).unwrap())),
            expected
        );
        left.is_open() && !expected.is_empty()
    });
}
