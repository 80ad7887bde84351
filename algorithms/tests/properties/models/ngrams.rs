use std::collections::{BTreeMap, BTreeSet};

use wmta_algorithms::failure::spell_out;
use wmta_algorithms::learn::sample;
use wmta_algorithms::ngram::{Corpus, Estimator, Pruning, perplexity, prune};
use wmta_algorithms::transduce::Transducer;
use wmta_core::formats::{self, Format, ReadOptions};
use wmta_core::semiring::{Log, Real};
use wmta_core::{Limits, Tokens, Wmta};
use wmta_testing::{Check, check};

use super::assert_near;

type Rows = Vec<Vec<u8>>;

fn text(numbers: &[u8]) -> String {
    numbers.iter().take(6).map(|&it| char::from(b'a' + it % 3 * (it % 2 + 1))).collect()
}

/// Each tape has the row from a later place on.
fn corpus(rows: &Rows, tapes: usize) -> Corpus {
    let mut corpus = Corpus::new(&vec![Tokens::Chars; tapes]).unwrap();
    for (row, count) in rows.iter().chain([&vec![0]]).zip([1, 1, 2].into_iter().cycle()) {
        let cells =
            Vec::from_iter((0..tapes).map(|tape| text(row.get(2 * tape..).unwrap_or_default())));
        corpus.add(&cells, count).unwrap();
    }
    corpus
}

#[track_caller]
fn assert_proper(model: &Wmta<Real>) {
    let plain = spell_out(model, Limits::default()).unwrap();
    for state in plain.states() {
        let arcs: f64 = plain.arcs(state).map(|arc| arc.weight().value()).sum();
        assert_near(arcs + plain.final_weight(state).value(), 1.0, 1e-9);
    }
}

fn cost(model: &Wmta<Log>, text: &str) -> f64 {
    Transducer::new(model, &[0], &[0])
        .unwrap()
        .tokens(&[Tokens::Chars])
        .unwrap()
        .total(&[text])
        .unwrap()
        .value()
}

#[test]
fn every_state_of_a_model_sums_to_one_also_after_pruning() {
    Check::new(90).size(14).run(|(rows, order, tapes): (Rows, u8, u8)| {
        let (corpus, estimator) =
            (corpus(&rows, usize::from(tapes % 3) + 1), Estimator::new(usize::from(order % 5) + 1));
        let whole = estimator.estimate::<Real>(&corpus).unwrap().model;
        assert_proper(&whole);
        for pruning in [Pruning::Count(1), Pruning::Entropy(0.003)] {
            assert_proper(&estimator.clone().prune(pruning).estimate(&corpus).unwrap().model);
        }
        assert_proper(&prune(&whole, Pruning::Entropy(0.01)).unwrap());
        assert_eq!(prune(&whole, Pruning::Entropy(0.0)).unwrap().arc_count(), whole.arc_count());
    });
}

/// Chen and Goodman's formulas, with `^` before a sentence and `$` after it.
struct Definition {
    order: usize,
    seen: BTreeMap<String, f64>,
}

impl Definition {
    fn count(&self, ngram: &str) -> f64 {
        match ngram.len() == self.order || ngram.starts_with('^') {
            true => self.seen.get(ngram).copied().filter(|_| ngram != "^").unwrap_or(0.0),
            false => self.seen.keys().filter(|longer| longer[1..] == *ngram).count() as f64,
        }
    }

    fn discount(&self, length: usize, count: f64) -> f64 {
        let times = |count| {
            self.seen.keys().filter(|it| it.len() == length && self.count(it) == count).count()
                as f64
        };
        let ratio = times(1.0) / (times(1.0) + 2.0 * times(2.0));
        let own = |count: f64| count - (count + 1.0) * ratio * times(count + 1.0) / times(count);
        match [1.0, 2.0, 3.0].into_iter().all(|it| own(it) > 0.0 && own(it) < it) {
            true if count > 0.0 => own(count.min(3.0)),
            _ => count.min(3.0) / 2.0,
        }
    }

    fn probability(&self, context: &str, token: char, vocabulary: &BTreeSet<char>) -> f64 {
        let shorter = context
            .get(1..)
            .map_or(1.0 / vocabulary.len() as f64, |it| self.probability(it, token, vocabulary));
        let counts =
            Vec::from_iter(vocabulary.iter().map(|it| self.count(&format!("{context}{it}"))));
        let (all, own) = (counts.iter().sum::<f64>(), self.count(&format!("{context}{token}")));
        let discount = |count| self.discount(context.len() + 1, count);
        if all == 0.0 {
            shorter
        } else {
            (own - discount(own) + counts.into_iter().map(discount).sum::<f64>() * shorter) / all
        }
    }
}

#[test]
fn a_sentence_costs_what_modified_kneser_ney_defines() {
    Check::new(25).size(30).run(|(rows, order, asked): (Rows, u8, Vec<u8>)| {
        let mut own = Definition { order: usize::from(order % 4) + 1, seen: BTreeMap::new() };
        for (row, count) in rows.iter().chain([&vec![0]]).zip([1.0, 1.0, 2.0].into_iter().cycle()) {
            let marked = format!("^{}$", text(row));
            for (start, length) in
                (0..marked.len()).flat_map(|start| (1..=own.order).map(move |it| (start, it)))
            {
                marked
                    .get(start..start + length)
                    .into_iter()
                    .for_each(|it| *own.seen.entry(it.into()).or_default() += count);
            }
        }
        let vocabulary = own
            .seen
            .keys()
            .flat_map(|it| it.chars())
            .filter(|&it| it != '^')
            .chain(['z'])
            .collect();
        let (model, asked) = (
            Estimator::new(own.order).estimate(&corpus(&rows, 1)).unwrap().model,
            text(&asked) + "za",
        );
        let marked = format!("^{asked}$");
        let each = marked.char_indices().skip(1).map(|(at, token)| {
            -own.probability(&marked[at.saturating_sub(own.order - 1)..at], token, &vocabulary).ln()
        });
        assert_near(cost(&model, &asked), each.sum(), 1e-9);
    });
}

fn arpa(model: &Wmta<Log>) -> String {
    let mut file = Vec::new();
    formats::write(model, Format::Arpa, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

fn read(file: &str) -> wmta_core::Result<Wmta<Log>> {
    formats::read_as(file.as_bytes(), &ReadOptions::new()).map(|loaded| loaded.machine)
}

#[test]
fn a_model_survives_arpa_and_text() {
    check(60, |(rows, order, prunes): (Rows, u8, bool)| {
        let pruning = Pruning::Entropy(if prunes { 0.002 } else { 0.0 });
        let model = Estimator::new(usize::from(order % 5) + 1)
            .prune(pruning)
            .estimate(&corpus(&rows, 1))
            .unwrap()
            .model;
        let back = read(&arpa(&model.to_string().parse().unwrap())).unwrap();
        assert_eq!(arpa(&back).lines().count(), arpa(&model).lines().count());
        rows.iter()
            .map(|row| text(row) + "bz")
            .for_each(|it| assert_near(cost(&back, &it), cost(&model, &it), 1e-6));
    });
}

const SPARSE: &str = "\\data\\\nngram 1=4\nngram 2=1\nngram 3=1\n\\1-grams:\n-99 <s> -1\n-1 </s>\n-2 a -0.5\n-3 b\n\
                      \\2-grams:\n-0.25 <s> a\n\\3-grams:\n-0.125 a b a\n\\end\\\n";

#[test]
fn an_n_gram_counts_although_the_file_lacks_its_context_and_its_suffix() {
    let expected = 0.25 + (0.5 + 3.0) + 0.125 + (0.5 + 1.0);
    assert_near(cost(&read(SPARSE).unwrap(), "aba"), expected * std::f64::consts::LN_10, 1e-12);
}

#[test]
fn a_damaged_arpa_file_is_an_error_with_its_line() {
    for (old, new, line, words) in [
        ("ngram 2=1", "ngram 2=2", 12, "promises 2"),
        ("ngram 2=1", "ngram 3=1", 3, "ngram 2=COUNT"),
        ("-3 b", "-3 a", 9, "twice"),
        ("-3 b", "3 b", 9, "above 0"),
        ("-3 b", "nan b", 9, "no logarithm"),
        ("-0.25 <s> a", "-0,25 <s> a", 11, "no logarithm"),
        ("-0.25 <s> a", "-0.25 <s> c", 11, "not among the 1-grams"),
        ("a b a", "a b", 13, "3 words"),
        ("-1 </s>", "-1 c", 14, "</s>"),
        ("\\end\\\n", "", 13, "cut short"),
    ] {
        let message = read(&SPARSE.replace(old, new)).unwrap_err().to_string();
        assert!(
            message.contains(&format!("line {line}")) && message.contains(words),
            "{new}: {message}"
        );
    }
}

#[test]
fn sentences_are_drawn_as_often_as_the_model_says_and_the_perplexity_is_their_mean_cost() {
    let model: Wmta<Log> = Estimator::new(3)
        .estimate(&corpus(&vec![vec![0, 1], vec![1], vec![1, 1, 0]], 1))
        .unwrap()
        .model;
    let drawn = sample(&model, 20_000, 1, Limits::default()).unwrap();
    for sentence in ["", "a", "c", "ac", "ca"] {
        let same = Vec::from_iter(drawn.iter().filter(|it| it.strings()[0].concat() == sentence));
        assert_near(same[0].weight().value(), cost(&model, sentence), 1e-9);
        assert_near(same.len() as f64 / 20_000.0, (-cost(&model, sentence)).exp(), 0.01);
    }
    let found = perplexity(&Transducer::new(&model, &[0], &[0]).unwrap(), &[vec!["ac"], vec!["z"]])
        .unwrap();
    assert_eq!([found.tokens, found.unknown], [5, 1]);
    assert_near(found.value(), ((cost(&model, "ac") + cost(&model, "z")) / 5.0).exp(), 1e-12);
}
