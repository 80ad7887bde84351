//! Corpora, samples, and the papers' machines.

use wmta::datasets::{Corpus, Sample, report, table_1};
use wmta::semiring::{Real, Tropical};
use wmta::{Alphabet, Label, SymbolTable, Wmta, auto_intersect, compose, intersect};

use crate::relation::{Machine, cost, machine, made, up_to};
use crate::shell::Shell;

fn lattices(sample: &Sample, variant: u64) -> Vec<Machine> {
    sample.lattices(variant, |probability: f64| cost(-probability.ln())).unwrap()
}

#[test]
fn a_corpus_is_sentences_of_lower_case_words() {
    let shell = Shell::with(&[]);
    shell.write("texts/a.txt", "The cat sat. The dog!\n");
    shell.write("texts/b.dat", "\0\0");
    let corpus = Corpus::read(&shell.path("texts")).unwrap();
    assert_eq!((corpus.word_count(), corpus.sentence_count()), (4, 2));
    let sentences: Vec<Vec<&str>> = corpus.sentences().map(Iterator::collect).collect();
    assert_eq!(sentences, [vec!["the", "cat", "sat"], vec!["the", "dog"]]);
    let skipped: &[String] = corpus.skipped();
    assert!(skipped.len() == 1 && skipped[0].contains("b.dat"));
}

#[test]
fn a_sample_of_a_corpus_has_its_most_frequent_words() {
    let shell = Shell::with(&[]);
    shell.write("text", "often often seldom ".repeat(6) + "once.");
    let corpus = Corpus::read(&shell.path("text")).unwrap();
    let sample = Sample::of_corpus(&corpus, 2, 1, 0u64).unwrap();
    let labels = ["often", "seldom", "once"].map(|word| sample.alphabet().label(word));
    assert_eq!(labels, [Some(Label::new(1)), Some(Label::new(2)), None]);
    assert_eq!(lattices(&sample, 0).len(), 1);
}

#[test]
fn the_same_seed_gives_the_same_lattices() {
    let texts = |seed: u64, variant| -> Vec<String> {
        lattices(&Sample::zipf(20, 2, seed).unwrap(), variant)
            .iter()
            .map(Machine::to_string)
            .collect()
    };
    assert!(texts(1, 0) == texts(1, 0) && texts(1, 0) != texts(2, 0) && texts(1, 0) != texts(1, 1));
    let sample = Sample::zipf(20, 2, 1).unwrap();
    assert_eq!((sample.alphabet().table().unwrap().len(), lattices(&sample, 0).len()), (20, 2));
    let passage = lattices(&sample.passage(25).unwrap(), 0);
    assert_eq!((passage.len(), passage[0].tapes(), passage[0].state_count()), (1, 1, 26));
}

#[test]
fn the_transducers_of_table_1_have_their_sizes() {
    let alphabet = Alphabet::from(SymbolTable::from_iter(["a", "b"]));
    let kernel: Wmta<Real> = table_1::kernel_transducer(&alphabet, 2).unwrap();
    assert_eq!(kernel.arc_count(), 18);
    let size = |transpositions| {
        let edits: Wmta<Tropical> =
            table_1::edit_transducer(&alphabet, transpositions, 1u64).unwrap();
        (edits.state_count(), edits.arc_count())
    };
    assert_eq!([size(false), size(true)], [(1, 8), (5, 16)]);
}

#[test]
fn the_report_s_examples_hold_its_tuples() -> wmta::Result<()> {
    assert_eq!(made(auto_intersect(&report::example_1()?, 0, 2)?.exact()), "ab:xyz:ab/0");
    assert_eq!(made(auto_intersect(&report::example_2()?, 0, 1)?.exact()), "a:a:xy/0");
    assert_eq!(up_to(2, &report::example_3()?), "a:a:y/0 a:aa:yz/0 aa:a:xy/0");
    assert_eq!(
        up_to(3, &report::correspondence_problem()?),
        "a:baa/0 b:a/0 baa:b/0 bb:aa/0 bbb:aaa/0"
    );
    for [a, b] in [report::section_5()?, report::section_5_synchronized()?] {
        assert_eq!(made(intersect(&a, &b, &[(0, 0), (1, 1)])?.exact()), "abcabc:ABCABCA/0");
        assert_eq!(made(compose(&[&report::flatten(&a)?, &report::flatten(&b)?])), "");
    }
    assert_eq!(made(report::flatten(&machine(2, "0 1 a x 2;1"))), "[a/1][x/2]/2");
    Ok(())
}
