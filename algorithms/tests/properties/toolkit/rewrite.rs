//! `cdrewrite` against its definition, in the natural semiring, which shows a derivation that is counted twice.

use std::collections::BTreeMap;

use wmta_algorithms::rational::{closure, concat, union};
use wmta_algorithms::rewrite::{Direction, Rule, cdrewrite};
use wmta_algorithms::transduce::Transducer;
use wmta_core::semiring::{Boolean, Natural, One, Zero};
use wmta_core::{Limits, Tuple, Wmta};
use wmta_testing::{Sketch, check_nontrivial, relation, relation_up_to};

type Text = Vec<String>;

/// `c` is in no part of a rule.
const LETTERS: [&str; 3] = ["a", "b", "c"];
const LONGEST: usize = 3;

struct Definition {
    changes: Vec<(Text, Text, Natural)>,
    left: Vec<Text>,
    right: Vec<Text>,
    is_simultaneous: bool,
    is_optional: bool,
}

impl Definition {
    /// All ways to go on from a place in a string that stands between its two boundaries.
    fn derive(
        &self,
        input: &[String],
        (at, may_be_empty): (usize, bool),
        output: Text,
    ) -> Vec<(Text, Natural)> {
        if at + 1 == input.len() && !may_be_empty {
            return vec![(output[1..].into(), Natural::one())];
        }
        let before = if self.is_simultaneous { &input[..at] } else { &output };
        let matches = self.changes.iter().filter(|(read, ..)| {
            (may_be_empty || !read.is_empty())
                && self.left.iter().any(|it| before.ends_with(it))
                && input[at..].starts_with(read)
                && self.right.iter().any(|it| input[at + read.len()..].starts_with(it))
        });
        let mut found = Vec::new();
        for (read, written, weight) in matches.clone() {
            let onward =
                self.derive(input, (at + read.len(), false), [&output[..], written].concat());
            found.extend(onward.into_iter().map(|(text, rest)| (text, *weight * rest)));
        }
        if self.is_optional || matches.count() == 0 {
            found.extend(match at + 1 == input.len() {
                true => self.derive(input, (at, false), output),
                false => self.derive(input, (at + 1, true), [&output, &input[at..=at]].concat()),
            });
        }
        found
    }
}

fn string(names: &[&str]) -> Wmta<Natural> {
    Wmta::from_tuple(&Tuple::new([names.to_vec()], Natural::one())).unwrap()
}

fn unweighted(machine: &Wmta<Natural>) -> Wmta<Natural> {
    machine.map_weights(|_| Boolean::one()).unwrap().map_weights(|_| Natural::one()).unwrap()
}

fn all_inputs() -> Vec<Text> {
    let letters = LETTERS.map(|it| string(&[it]));
    let strings = relation_up_to(&closure(&union(&letters.each_ref()).unwrap()).unwrap(), LONGEST);
    strings.keys().map(|it| it[0].clone()).collect()
}

#[test]
fn a_rule_gives_each_derivation_of_its_definition_once() {
    let (inputs, letters) = (all_inputs(), LETTERS.map(|it| string(&[it])));
    let sigma_star = closure(&union(&letters.each_ref()).unwrap()).unwrap();
    check_nontrivial(400, |([change, left, right], choice): ([Sketch<3, 4>; 3], u8)| {
        let has = |bit: u8| choice >> bit & 1 == 1;
        let context = |sketch: &Sketch<3, 4>, is_used: bool| match is_used {
            true => unweighted(&sketch.cyclic(1)),
            false => string(&[]),
        };
        let [mut left, mut right] = [context(&left, has(0)), context(&right, has(1))];
        if has(2) && has(3) {
            left = concat(&[&string(&["[BOS]"]), &left]).unwrap();
        } else if has(2) && has(4) {
            right = concat(&[&right, &string(&["[EOS]"])]).unwrap();
        }
        let directions = [Direction::LeftToRight, Direction::RightToLeft, Direction::Simultaneous];
        let (change, direction) =
            (change.acyclic::<Natural>(2), directions[usize::from(choice) % 3]);
        let sigma_star = has(5).then_some(&sigma_star);
        let rule = Rule {
            change: &change,
            left: &left,
            right: &right,
            sigma_star,
            direction,
            is_optional: has(6),
        };
        let rewriter =
            Transducer::new(&cdrewrite(rule, Limits::default()).unwrap(), &[0], &[1]).unwrap();

        let is_mirrored = direction == Direction::RightToLeft;
        let turned = |text: &Text| {
            if is_mirrored { text.iter().rev().cloned().collect() } else { text.clone() }
        };
        let strings =
            |it| Vec::from_iter(relation_up_to(it, LONGEST + 3).keys().map(|it| turned(&it[0])));
        let [left, right] =
            if is_mirrored { [&right, &left] } else { [&left, &right] }.map(strings);
        let changes = relation(&change)
            .iter()
            .map(|(it, &weight)| (turned(&it[0]), turned(&it[1]), weight))
            .collect();
        let is_simultaneous = direction == Direction::Simultaneous;
        let definition =
            Definition { changes, left, right, is_simultaneous, is_optional: rule.is_optional };

        let mut is_changed = false;
        for input in &inputs {
            let bounded = turned(&[&["[BOS]".into()], &input[..], &["[EOS]".into()]].concat());
            let mut expected = BTreeMap::new();
            for (output, weight) in definition.derive(&bounded, (1, true), bounded[..1].into()) {
                let sum = expected.entry(vec![turned(&output)]).or_insert(Natural::zero());
                *sum = *sum + weight;
                is_changed |= turned(&output) != *input;
            }
            // On the output, a left context can be longer than those that the definition has listed.
            if expected.keys().all(|it| it[0].len() <= LONGEST + 2) {
                let outputs = rewriter.apply(&Tuple::new([input.clone()], Natural::one())).unwrap();
                assert_eq!(*relation(&outputs), expected, "on {input:?}");
            }
        }
        is_changed
    });
}

#[test]
fn strings_that_are_no_closure_only_restrict_a_rule() {
    let compiled =
        |text| wmta_grammar::expression::compile::<Boolean>(text, Limits::default()).unwrap();
    let [change, anything] = &["a:b", "0"].map(compiled);
    for strings in ["?+", "[a | b]+", "[a | b]^2", "{aa} | {bb}"].map(compiled) {
        let (sigma_star, direction) = (Some(&strings), Direction::default());
        let rule = Rule {
            change,
            left: anything,
            right: anything,
            sigma_star,
            direction,
            is_optional: false,
        };
        let rewriter =
            Transducer::new(&cdrewrite(rule, Limits::default()).unwrap(), &[0], &[1]).unwrap();
        assert_eq!(rewriter.best(&["aa"], 2).unwrap(), [Tuple::from_chars(["bb"], Boolean::one())]);
    }
}

#[test]
fn a_context_with_weights_or_outputs_is_refused() {
    let plain = string(&["a"]);
    let weighted = Wmta::from_tuple(&Tuple::from_chars(["a"], Natural::new(2))).unwrap();
    let pair = Wmta::from_tuple(&Tuple::from_chars(["a", "b"], Natural::one())).unwrap();
    for (left, problem) in [(&weighted, "has weights"), (&pair, "is no acceptor")] {
        let direction = Direction::default();
        let rule = Rule {
            change: &pair,
            left,
            right: &plain,
            sigma_star: None,
            direction,
            is_optional: false,
        };
        assert!(cdrewrite(rule, Limits::default()).unwrap_err().to_string().contains(problem));
    }
}
