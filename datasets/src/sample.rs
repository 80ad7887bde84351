//! Sentences over a vocabulary, and the confusion lattices around them.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::seq::{IndexedRandom, SliceRandom};
use wmta_core::semiring::Semiring;
use wmta_core::{Alphabet, Error, Label, Result, SymbolTable, Wmta};

use crate::{Corpus, line, numbered_symbols, seeded};

const SENTENCE_LENGTHS: RangeInclusive<usize> = 15..=30;
const RIVALS: usize = 3;
const EPSILON_CHANCE: f64 = 0.1;
/// How much running text the generator makes for rivals to be drawn from.
const GENERATED_WORDS: usize = 100_000;

/// Sentences of 15 to 30 words. The words have the ids 1, 2, …, the most frequent first.
#[derive(Clone, Debug)]
pub struct Sample {
    alphabet: Alphabet,
    sentences: Vec<Vec<Label>>,
    /// Running text, in which a word is as frequent as in the source.
    text: Vec<Label>,
    rivals: usize,
    seed: u64,
}

impl Sample {
    /// Generates sentences in which the word of rank r has a frequency in proportion to 1/r.
    ///
    /// # Errors
    /// If there are no words.
    pub fn zipf(words: usize, sentences: usize, seed: u64) -> Result<Self> {
        let mut random = seeded(seed);
        let ranks = WeightedIndex::new((1..=words).map(|rank| 1.0 / rank as f64))
            .map_err(|_| no_words())?;
        let lengths: Vec<usize> =
            (0..sentences).map(|_| random.random_range(SENTENCE_LENGTHS)).collect();
        let mut draw = |count: usize| {
            (0..count).map(|_| Label::new(random.sample(&ranks) as u32 + 1)).collect()
        };
        Ok(Self {
            alphabet: numbered_symbols(words),
            sentences: lengths.into_iter().map(&mut draw).collect(),
            text: draw(GENERATED_WORDS),
            rivals: RIVALS,
            seed,
        })
    }

    /// Draws sentences from a corpus that is cut down to its most frequent words. A sentence that
    /// is too long is cut in pieces.
    ///
    /// # Errors
    /// If the corpus has too few words or sentences.
    pub fn of_corpus(corpus: &Corpus, words: usize, sentences: usize, seed: u64) -> Result<Self> {
        let too_small = |has: usize, needs: usize, what: &str| {
            Error::Invalid(format!(
                "the corpus is too small: it has {has} {what}, and {needs} are needed"
            ))
        };
        let names = corpus
            .words
            .get(..words)
            .ok_or_else(|| too_small(corpus.words.len(), words, "distinct words"))?;
        let known = |sentence: &Vec<u32>| -> Vec<Label> {
            sentence
                .iter()
                .filter(|&&rank| (rank as usize) < words)
                .map(|rank| Label::new(rank + 1))
                .collect()
        };
        let reduced: Vec<Vec<Label>> = corpus.sentences.iter().map(known).collect();
        let pieces = reduced.iter().flat_map(|sentence| sentence.chunks(*SENTENCE_LENGTHS.end()));
        let mut pieces: Vec<&[Label]> =
            pieces.filter(|piece| SENTENCE_LENGTHS.contains(&piece.len())).collect();
        pieces.shuffle(&mut seeded(seed));
        let chosen = pieces
            .get(..sentences)
            .ok_or_else(|| too_small(pieces.len(), sentences, "sentences of 15 words or more"))?;
        Ok(Self {
            alphabet: names.iter().collect::<SymbolTable>().into(),
            sentences: chosen.iter().map(|piece| piece.to_vec()).collect(),
            text: reduced.concat(),
            rivals: RIVALS,
            seed,
        })
    }

    /// The sample with its sentences run together into one passage of `length` words.
    ///
    /// # Errors
    /// If the sentences have fewer words than that.
    pub fn passage(&self, length: usize) -> Result<Self> {
        let words = self.sentences.concat();
        let passage = words.get(..length).ok_or_else(|| {
            Error::Invalid(format!("the sample has {} words, not {length}", words.len()))
        })?;
        Ok(Self { sentences: vec![passage.to_vec()], ..self.clone() })
    }

    /// The sample whose lattices have this many rivals at each position, in place of three.
    #[must_use]
    pub fn rivals(self, rivals: usize) -> Self {
        Self { rivals, ..self }
    }

    /// The vocabulary.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// A one-tape confusion lattice for each sentence. At each position it has the word, three
    /// rivals drawn from the text, and one time in ten an ε.
    ///
    /// `weigh` turns a probability into a weight. Each `variant` draws other rivals.
    ///
    /// # Errors
    /// If `weigh` gives a weight that is not valid.
    pub fn lattices<W: Semiring>(
        &self,
        variant: u64,
        weigh: impl Fn(f64) -> W,
    ) -> Result<Vec<Wmta<W>>> {
        let mut random = seeded(self.seed);
        random.set_stream(variant.wrapping_add(1));
        let lattice = |sentence: &Vec<Label>| {
            let (mut builder, states) = line([self.alphabet.clone()], sentence.len());
            for (ends, &word) in states.windows(2).zip(sentence) {
                let mut odds = vec![(word, random.random_range(3.0..6.0))];
                for _ in 0..self.rivals {
                    odds.push((
                        *self.text.choose(&mut random).ok_or_else(no_words)?,
                        random.random_range(0.2..1.0),
                    ));
                }
                odds.extend(random.random_bool(EPSILON_CHANCE).then_some((Label::EPSILON, 0.5)));
                let sum: f64 = odds.iter().map(|(_, odds)| odds).sum();
                odds.iter().for_each(|&(label, odds)| {
                    builder.add_labelled_arc(ends[0], ends[1], &[label], weigh(odds / sum))
                });
            }
            builder.build()
        };
        self.sentences.iter().map(lattice).collect()
    }
}

fn no_words() -> Error {
    Error::Invalid("a vocabulary needs at least one word".into())
}
