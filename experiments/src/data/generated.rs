//! The data sets that come with wmta.

use serde::Deserialize;
use wmta_core::formats::SemiringName;
use wmta_core::semiring::{Real, Semiring, Tropical};
use wmta_core::{Alphabet, Result, Tuple, Wmta};
use wmta_datasets::words::{letter_edits, misspelt_word, nth_from_end, word_list};
use wmta_datasets::{Sample, report, synthetic, table_1, two_level};
use wmta_grammar::{Options, twolc};
use wmta_runtime::{Context, Machine, Script};

use super::{Setting, Workload};
use crate::syntax::Count;

type Size = Count<1, 10_000_000>;
type Operands = Count<2, 64>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Generated {
    /// Two lattices around the n-gram kernel.
    Kernel {
        words: Size,
        order: Size,
        #[serde(default)]
        lattices: Lattices,
    },
    /// Two lattices around the edit transducer.
    Edit {
        words: Size,
        #[serde(default)]
        transpositions: bool,
        #[serde(default)]
        lattices: Lattices,
    },
    /// Two lattices of one long passage around the edit transducer.
    Passage { words: Size, length: Size },
    /// Two lattices of one sentence, with stages that confuse words between them.
    Cascade { words: Size, operands: Operands, rivals: Size },
    /// Two acceptors around a transducer, with states of chosen widths.
    Fans { symbols: Size, outer: Size, middle: Size },
    /// Transducers in which two arcs of three have an ε.
    EpsilonChains { operands: Operands, length: Size },
    /// Two lexicons of pairs of words, with half their entries in common.
    Lexicons {
        entries: Size,
        /// How many distinct words the first tape has, if not one for each entry.
        first_words: Option<Size>,
        #[serde(default)]
        chains: bool,
    },
    /// A word on one tape, and then the same word on the other.
    DelayedCopy { length: Size },
    /// A chain of arcs for each word.
    WordList { words: Size },
    /// One or more words of a list in a row, with the weights given.
    Phrases { words: Size, weights: Weights },
    /// The strings whose n-th letter from the end is fixed.
    NthFromEnd { n: Size },
    /// A misspelt word, letter edits, and a minimized dictionary.
    Spelling { words: Size },
    /// The machine that aligns some strings of DNA, and those strings. Each is a copy of one ancestor,
    /// in which this many letters in a hundred have mutated.
    Alignment { strings: Count<1, 8>, length: Size, mutations: Count<0, 100> },
    /// Letter edits, and noisy copies of one random string of letters, with this many in a hundred mutated.
    NoisyCopies { strings: Count<2, 64>, length: Size, mutations: Count<0, 100> },
    /// The lexicon of an invented language, and then the acceptors of its first so many two-level rules.
    TwoLevel { stems: Size, rules: Count<1, { two_level::MOST_RULES }> },
    /// A worked example of the multi-tape report as we rebuilt it, or the correspondence problem.
    Example(Example),
}

/// The shape of the lattices around a kernel or an edit transducer.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lattices {
    /// The words at each position, if not four.
    width: Option<Count<1, 1000>>,
    /// If given, there is one input, whose two lattices are of one passage of this length.
    length: Option<Size>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) enum Example {
    One,
    Two,
    Three,
    Correspondence,
    Section5,
    Section5Synchronized,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) enum Weights {
    Unweighted,
    Costs,
    Probabilities,
}

impl Generated {
    pub fn has_sentences(&self) -> bool {
        matches!(
            self,
            Self::Kernel { .. } | Self::Edit { .. } | Self::Passage { .. } | Self::Cascade { .. }
        )
    }

    pub fn can_shrink(&self) -> bool {
        !matches!(self, Self::Fans { .. } | Self::NthFromEnd { .. } | Self::Example(_))
    }

    /// Fails if the data cannot be had, without the cost of building it.
    pub fn check(&self, setting: &Setting<'_>) -> Result<()> {
        match self {
            Self::Kernel { words, lattices: Lattices { length: Some(length), .. }, .. }
            | Self::Edit { words, lattices: Lattices { length: Some(length), .. }, .. }
            | Self::Passage { words, length } => setting.passage(*words, *length).map(drop),
            Self::Kernel { words, .. } | Self::Edit { words, .. } | Self::Cascade { words, .. } => {
                setting.corpus.map_or(Ok(()), |_| setting.sample(*words).map(drop))
            }
            _ => Ok(()),
        }
    }

    pub fn build(&self, setting: &Setting<'_>) -> Result<Workload> {
        let seed = |number: usize| setting.seed.wrapping_add(number as u64);
        let inputs = 0..setting.inputs;
        Ok(match *self {
            Self::Kernel { words, order, lattices } => {
                let (alphabet, lattices) = setting.lattices(words, lattices, Real::new)?;
                around(table_1::kernel_transducer(&alphabet, order.0)?, lattices)
            }
            Self::Edit { words, transpositions, lattices } => {
                let cost = |probability: f64| Tropical::new(-probability.ln());
                let (alphabet, lattices) = setting.lattices(words, lattices, cost)?;
                around(table_1::edit_transducer(&alphabet, transpositions, setting.seed)?, lattices)
            }
            Self::Passage { words, length } => {
                let lattices = Lattices { width: None, length: Some(length) };
                Self::Edit { words, transpositions: false, lattices }.build(setting)?
            }
            Self::Cascade { words, operands, rivals } => {
                let sample = setting.sample(words)?;
                let stages = (2..operands.0)
                    .map(|stage| synthetic::confusions(sample.alphabet(), rivals.0, seed(stage)));
                let stages = machines(stages.collect::<Result<Vec<_>>>()?);
                let [firsts, lasts] =
                    [sample.lattices(0, Real::new)?, sample.lattices(1, Real::new)?].map(machines);
                let ends = firsts.into_iter().zip(lasts).take(setting.inputs);
                workload(
                    ends.map(|(first, last)| [&[first], &stages[..], &[last]].concat()).collect(),
                )
            }
            Self::Fans { symbols, outer, middle } => workload(
                inputs
                    .map(|input| {
                        Ok(machines(synthetic::fans(symbols.0, outer.0, middle.0, seed(input))?))
                    })
                    .collect::<Result<_>>()?,
            ),
            Self::EpsilonChains { operands, length } => {
                let chain = |number| synthetic::epsilon_chain(setting.shrunk(length), seed(number));
                workload::<Wmta<Real>>(
                    inputs
                        .map(|input| {
                            (0..operands.0).map(|at| chain(input * operands.0 + at)).collect()
                        })
                        .collect::<Result<_>>()?,
                )
            }
            Self::Lexicons { entries, first_words, chains } => {
                let entries = setting.shrunk(entries);
                let lexicons = |input| {
                    synthetic::pair_lexicons(
                        entries,
                        first_words.map_or(2 * entries, |words| words.0),
                        !chains,
                        seed(input),
                    )
                };
                workload(inputs.map(|input| Ok(machines(lexicons(input)?))).collect::<Result<_>>()?)
            }
            Self::DelayedCopy { length } => workload(
                inputs
                    .map(|input| {
                        Ok(vec![synthetic::delayed_copy(setting.shrunk(length), seed(input))?])
                    })
                    .collect::<Result<_>>()?,
            ),
            Self::WordList { words } => {
                workload(vec![vec![word_list(setting.shrunk(words), setting.seed, |_| {
                    Tropical::new(0.0)
                })?]])
            }
            Self::Phrases { words, weights } => {
                let (count, seed) = (setting.shrunk(words), setting.seed);
                match weights {
                    Weights::Unweighted => {
                        phrases(word_list(count, seed, |_| Tropical::new(0.0))?)?
                    }
                    Weights::Costs => phrases(word_list(count, seed, |rank| {
                        Tropical::new((rank as f64 + 1.0).ln())
                    })?)?,
                    Weights::Probabilities => {
                        phrases(word_list(count, seed, |_| Real::new(0.5 / count as f64))?)?
                    }
                }
            }
            Self::NthFromEnd { n } => workload(vec![vec![nth_from_end(n.0)?]]),
            Self::Spelling { words } => {
                let dictionary = |seed| {
                    Machine::from(word_list(setting.shrunk(words), seed, |_| Tropical::new(0.0))?)
                        .minimize(&mut Context::new())
                };
                let operands = |seed| {
                    Ok(vec![misspelt_word(seed)?.into(), letter_edits()?.into(), dictionary(seed)?])
                };
                workload(inputs.map(seed).map(operands).collect::<Result<_>>()?)
            }
            Self::Alignment { strings, length, mutations } => {
                const DNA: [&str; 4] = ["A", "C", "G", "T"];
                let machine = synthetic::alignment_machine(strings.0, &DNA, true)?;
                setting.with_relatives(
                    machine.into(),
                    &DNA,
                    [strings.0, setting.shrunk(length), mutations.0],
                )?
            }
            Self::NoisyCopies { strings, length, mutations } => {
                let edits = Machine::compile(
                    "[? | [?:? | ?:0 | 0:?]::1]*",
                    SemiringName::Tropical,
                    &mut Context::new(),
                )?;
                let letters =
                    Vec::from_iter("abcdefghijklmnopqrstuvwxyz".split_inclusive(|_| true));
                setting.with_relatives(
                    edits,
                    &letters,
                    [strings.0, setting.shrunk(length), mutations.0],
                )?
            }
            Self::TwoLevel { stems, rules } => {
                let (source, context) =
                    (two_level::lexicon(setting.shrunk(stems), setting.seed), &mut Context::new());
                let mut script = Script::read(
                    &mut source.as_bytes(),
                    "stems.lexc",
                    &Default::default(),
                    context,
                )?;
                let (rules, _) = twolc::compile(&two_level::rules(rules.0), &Options::new())?;
                let rules = twolc::to_machines::<Tropical>(&rules)?
                    .into_iter()
                    .map(|(_, rule)| rule.into());
                workload::<Machine>(vec![
                    [script.machine(context)?].into_iter().chain(rules).collect(),
                ])
            }
            Self::Example(example) => workload::<Wmta<Real>>(vec![match example {
                Example::One => vec![report::example_1()?],
                Example::Two => vec![report::example_2()?],
                Example::Three => vec![report::example_3()?],
                Example::Correspondence => vec![report::correspondence_problem()?],
                Example::Section5 => report::section_5()?.into(),
                Example::Section5Synchronized => report::section_5_synchronized()?.into(),
            }]),
        })
    }
}

fn machines(typed: impl IntoIterator<Item: Into<Machine>>) -> Vec<Machine> {
    typed.into_iter().map(Into::into).collect()
}

/// Each input is a list of operands.
fn workload<M: Into<Machine>>(inputs: Vec<Vec<M>>) -> Workload {
    Workload::new(inputs.into_iter().map(machines).collect())
}

fn phrases(words: impl Into<Machine>) -> Result<Workload> {
    Ok(workload(vec![vec![words.into().closure_plus(&mut Context::new())?]]))
}

/// An input for each two lattices, with the same machine between them.
fn around<M: Into<Machine>>(middle: M, lattices: Vec<M>) -> Workload {
    let (middle, lattices) = (middle.into(), machines(lattices));
    workload(
        lattices
            .chunks_exact(2)
            .map(|pair| vec![pair[0].clone(), middle.clone(), pair[1].clone()])
            .collect(),
    )
}

impl Setting<'_> {
    /// A machine, and then the acceptors of some mutated copies of a string.
    fn with_relatives(
        &self,
        machine: Machine,
        symbols: &[&str],
        [strings, length, mutations]: [usize; 3],
    ) -> Result<Workload> {
        let operands = |input: u64| {
            let texts = synthetic::relatives(
                symbols,
                strings,
                length,
                mutations as f64 / 100.0,
                self.seed.wrapping_add(input),
            );
            let acceptor =
                |text| Ok(Wmta::from_tuple(&Tuple::new([text], Tropical::new(0.0)))?.into());
            [Ok(machine.clone())].into_iter().chain(texts.into_iter().map(acceptor)).collect()
        };
        Ok(workload::<Machine>((0..self.inputs as u64).map(operands).collect::<Result<_>>()?))
    }

    fn shrunk(&self, size: Size) -> usize {
        size.0.div_ceil(self.shrink)
    }

    /// The vocabulary, and two lattices for each input.
    fn lattices<W: Semiring>(
        &self,
        words: Size,
        shape: Lattices,
        weigh: fn(f64) -> W,
    ) -> Result<(Alphabet, Vec<Wmta<W>>)> {
        let mut sample = shape
            .length
            .map_or_else(|| self.sample(words), |length| self.passage(words, length))?;
        if let Some(width) = shape.width {
            sample = sample.rivals(width.0 - 1);
        }
        let variants =
            (0..=u64::from(shape.length.is_some())).map(|variant| sample.lattices(variant, weigh));
        Ok((sample.alphabet().clone(), variants.collect::<Result<Vec<_>>>()?.concat()))
    }

    /// Two sentences for each input.
    fn sample(&self, words: Size) -> Result<Sample> {
        self.sentences(words, 2 * self.inputs)
    }

    fn passage(&self, words: Size, length: Size) -> Result<Sample> {
        const SHORTEST_SENTENCE: usize = 15;
        let length = self.shrunk(length);
        self.sentences(words, length.div_ceil(SHORTEST_SENTENCE))?.passage(length)
    }

    fn sentences(&self, words: Size, count: usize) -> Result<Sample> {
        match self.corpus {
            Some(corpus) => Sample::of_corpus(corpus, self.shrunk(words), count, self.seed),
            None => Sample::zipf(self.shrunk(words), count, self.seed),
        }
    }
}
