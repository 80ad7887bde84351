//! The workloads are what they claim to be.

use wmta_algorithms::compose::compose;
use wmta_algorithms::search::total;
use wmta_core::semiring::{Commutative, Real};
use wmta_core::{Alphabet, SymbolTable, Tuple, Wmta};
use wmta_datasets::table_1::{edit_transducer, kernel_transducer};
use wmta_datasets::{Corpus, Sample};

fn letters() -> Alphabet {
    ["a", "b", "c"].into_iter().collect::<SymbolTable>().into()
}

fn between<W: Commutative>(x: &str, middle: &Wmta<W>, y: &str) -> W {
    let word = |text| Wmta::from_tuple(&Tuple::from_chars([text], W::one())).unwrap();
    total(&compose(&[&word(x), middle, &word(y)]).unwrap()).unwrap()
}

#[test]
fn the_kernel_counts_pairs_of_equal_n_grams() {
    let texts = ["", "a", "abab", "cabba", "aaaaa", "bcabcab"];
    for order in 1..=4 {
        let kernel = kernel_transducer(&letters(), order).unwrap();
        assert_eq!(kernel.arc_count(), 3 * (3 * order + 2) + 2);
        for (x, y) in texts.into_iter().flat_map(|x| texts.map(|y| (x, y))) {
            let pairs = |n| {
                x.as_bytes()
                    .windows(n)
                    .map(|gram| y.as_bytes().windows(n).filter(|&other| other == gram).count())
                    .sum::<usize>()
            };
            assert_eq!(
                between(x, &kernel, y).value(),
                (1..=order).map(pairs).sum::<usize>() as f64,
                "{x} {y} {order}"
            );
        }
    }
}

#[test]
fn the_edit_transducer_has_every_edit() {
    let [plain, swapping] =
        [false, true].map(|transpositions| edit_transducer(&letters(), transpositions, 1).unwrap());
    assert_eq!(
        [plain.arc_count(), swapping.arc_count(), swapping.state_count()],
        [15, 15 + 18, 1 + 9]
    );
    assert_eq!(between("abc", &plain, "abc").value(), 0.0);
    for other in ["ab", "abca", "abb"] {
        assert!((0.5..1.5).contains(&between("abc", &plain, other).value()));
    }
    assert!(
        between("ab", &plain, "ba").value() >= 1.0 && between("ab", &swapping, "ba").value() < 1.5
    );
    assert!(edit_transducer(Sample::zipf(100_000, 0, 0).unwrap().alphabet(), false, 1).is_err());
}

#[test]
fn lattices_are_distributions_over_sentences_and_follow_the_seed() {
    let lattices = |seed| Sample::zipf(50, 20, seed).unwrap().lattices(0, Real::new).unwrap();
    for lattice in lattices(1) {
        assert!((16..=31).contains(&lattice.state_count()));
        assert!((total(&lattice).unwrap().value() - 1.0).abs() < 1e-12);
    }
    assert_eq!(lattices(1)[3].to_string(), lattices(1)[3].to_string());
    assert_ne!(lattices(1)[3].to_string(), lattices(2)[3].to_string());
}

#[test]
fn a_corpus_ranks_its_words_whatever_their_case_and_accents() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), "Tea? Café, cafe\u{301}\nand CAFÉ\n%\nand don’t")
        .unwrap();
    std::fs::write(folder.path().join("latin-1"), b"lost words\ncaf\xe9").unwrap();
    let corpus = Corpus::read(folder.path()).unwrap();
    assert_eq!((corpus.sentence_count(), corpus.word_count(), corpus.skipped().len()), (3, 4, 1));
    let sample = Sample::of_corpus(&corpus, 4, 0, 0).unwrap();
    let words: Vec<&str> =
        sample.alphabet().table().unwrap().iter().map(|(_, word)| word).collect();
    assert_eq!(words, ["café", "and", "tea", "don't"]);
}

// A debug build then takes the algorithms from there, and does not compile them again.
use wmta_runtime as _;
