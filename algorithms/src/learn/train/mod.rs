//! Expectation–maximization. Dempster, Laird and Rubin (1977); for transducers, Eisner (2002).

mod back_off;
mod closure;
mod counts;
mod direct;
mod index;
mod joined;
mod layout;
mod parameters;
mod sweep;
mod trellis;

use std::ops::Range;

use wmta_core::internal::{Tokenizer, check_tape};
use wmta_core::semiring::{Commutative, Log, Semiring};
use wmta_core::{Error, Limits, Note, Result, Tokens, Wmta};

use super::costs;
use crate::join::Join;
use crate::query::Query;
use crate::support::threads::Threads;
pub use counts::Counts;
use direct::Direct;
use joined::Joined;
use layout::Layout;
use parameters::{Normalization, Parameters};

/// The rows are summed in at most this many runs, in order, so the sum does not depend on the threads.
const RUNS: usize = 64;
const LEAST_ROWS_IN_A_RUN: usize = 16;

/// Learns a machine's weights from rows of strings on some of its tapes. The other tapes, and the path
/// that gave a row, are hidden. [`of_join`](Self::of_join) does the same for operands of any join.
///
/// After a round, the arcs and the final weight of each state sum to one, and so do the initial weights. From
/// then on no round lowers the likelihood. It may end at a local maximum, which depends on the first weights.
///
/// A row takes time and memory for each combination of positions in its strings. Rows are spread over every
/// core, with the same result for any number of threads.
///
/// # Examples
/// ```
/// use wmta_algorithms::learn::Trainer;
/// use wmta_core::{Wmta, semiring::Real};
///
/// let edits: Wmta<Real> = "# wmta tapes=2 semiring=real\n0 0 a b 0.25\n0 0 a <eps> 0.25\n0 0 <eps> b 0.25\n0 0.25".parse()?;
/// let mut trainer = Trainer::new(&edits, &[0, 1])?;
/// trainer.add(&["aa", "bb"], 3.0)?;
/// trainer.add(&["aa", "b"], 1.0)?;
/// let [first, second] = [trainer.round()?, trainer.round()?];
/// assert!(second.log_likelihood() > first.log_likelihood());
/// assert_eq!(trainer.model()?.arc_count(), 3);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trainer {
    learnt: Vec<Parameters>,
    counter: Counter,
    tokenizers: Vec<Tokenizer>,
    /// How often each row was seen, unless a tape lacks one of its symbols.
    seen: Vec<Option<f64>>,
    normalization: Normalization,
    limits: Limits,
}

/// What holds the rows, and counts them.
#[derive(Clone, Debug)]
enum Counter {
    Direct(Box<Direct>),
    Joined(Box<Joined>),
}

impl Trainer {
    /// Starts from a machine's weights, without rows. The rows have a string for each of these tapes.
    ///
    /// An arc with an unknown symbol has one weight for all the symbols that it stands for, and counts once in its
    /// state's sum.
    ///
    /// # Errors
    /// If a tape does not exist or is named twice, none is named, or the weights are no probabilities or costs.
    pub fn new<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> Result<Self> {
        Self::of_costs(costs(machine)?, tapes)
    }

    fn of_costs(machine: Wmta<Log>, tapes: &[usize]) -> Result<Self> {
        tapes.iter().try_for_each(|&tape| check_tape(tape, machine.tapes()))?;
        if tapes.is_empty() || (1..tapes.len()).any(|at| tapes[..at].contains(&tapes[at])) {
            return Err(Error::Invalid("training needs one or more different tapes".into()));
        } else if machine.is_open() || machine.has_failure_arcs() {
            let query = Query::numbered(vec![(0..machine.tapes()).collect()], Vec::new());
            let names = Vec::from_iter(tapes.iter().map(|&tape| query.names[tape].clone()));
            return Self::of_join(Join::of_query(query, &[&machine])?, &names, &[vec![0]]);
        }
        let machine = machine.trim();
        let tokenizers =
            tapes.iter().map(|&tape| Tokenizer::new(vec![machine.tape(tape)], &[])).collect();
        let counter = Counter::Direct(Direct::new(&machine, tapes)?.into());
        Ok(Self::of_parts(vec![Parameters::new(machine, false)], counter, tokenizers))
    }

    /// Starts from the weights of a join's operands. The rows have a string for each of the `given` names, and a row's weight
    /// is the total of the join with those. The operands of each list in `learnt`, which count from 0, are one machine with
    /// one set of weights. The others keep theirs.
    ///
    /// # Errors
    /// If no name is given, the pattern lacks one or has fixed it; if no operand is to be learnt, or one is not a stored
    /// machine of the join; and as for [`Join::gradients`].
    pub fn of_join<W: Commutative>(
        mut join: Join<W>,
        given: &[impl AsRef<str>],
        learnt: &[Vec<usize>],
    ) -> Result<Self> {
        let names =
            given.iter().map(|name| join.mark_fixed(name.as_ref())).collect::<Result<Vec<_>>>()?;
        if names.is_empty() {
            return Err(Error::Invalid(
                "training needs one or more names that the rows give".into(),
            ));
        }
        let has_several_texts = join.expect_another_text() || names.len() > 1;
        let mut tokenizers = Vec::from_iter(names.iter().map(|&name| join.tokenizer(name)));
        tokenizers
            .iter_mut()
            .for_each(|own| own.options.composes_unknown_letters = has_several_texts);
        let (joined, learnt) = Joined::new(&join, names, learnt)?;
        Ok(Self::of_parts(learnt, Counter::Joined(joined.into()), tokenizers)
            .limits(join.goal.limits))
    }

    fn of_parts(learnt: Vec<Parameters>, counter: Counter, tokenizers: Vec<Tokenizer>) -> Self {
        let (seen, normalization, limits) = Default::default();
        Self { learnt, counter, tokenizers, seen, normalization, limits }
    }

    /// Adds this to the count of each arc, initial and final weight, so that none is dropped. The likelihood of the rows
    /// may then fall a little from one round to the next.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn smoothing(mut self, count: f64) -> Result<Self> {
        self.normalization.smoothing = count;
        let problem = || Error::Invalid(format!("smoothing is a count of 0 or more, not {count}"));
        (0.0..f64::INFINITY).contains(&count).then_some(self).ok_or_else(problem)
    }

    /// Learns the probability of the other tapes given these, as a channel's is, and not that of all together. At each
    /// state, the arcs that have some labels on these tapes sum to one with those that have only ε there.
    ///
    /// # Errors
    /// If a machine that is learnt lacks one of the tapes.
    pub fn conditioned_on(mut self, tapes: &[usize]) -> Result<Self> {
        let least = self.learnt.iter().map(|own| own.machine.tapes()).min().unwrap_or(0);
        self.normalization.conditions = tapes.into();
        tapes.iter().try_for_each(|&tape| check_tape(tape, least)).map(|()| self)
    }

    /// Bounds the work on each row.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// How later texts are cut, in place of their tapes' own tokenization: one for all tapes, or one for each.
    ///
    /// # Errors
    /// If there is another number of them.
    pub fn tokens(mut self, tokens: &[Tokens]) -> Result<Self> {
        let each = Tokens::for_each(tokens, self.tokenizers.len(), "columns")?;
        self.tokenizers.iter_mut().zip(each).for_each(|(own, tokens)| own.options.tokens = tokens);
        Ok(self)
    }

    /// Whether the accents of later texts find the same symbol composed or not, as they do by default.
    #[must_use]
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.tokenizers.iter_mut().for_each(|own| own.options.normalizes = normalize);
        self
    }

    /// Says so if a tape does not record its tokenization, and the other one would read a row otherwise.
    pub fn note_on_other_reading(&self, texts: &[impl AsRef<str>]) -> Option<Note> {
        let mut cells = self.tokenizers.iter().zip(texts);
        cells.find_map(|(tokenizer, text)| tokenizer.note_on_other_reading(text.as_ref()))
    }

    /// Adds a row that was seen `count` times. Its texts are cut as a
    /// [`Transducer`](crate::transduce::Transducer::apply_text) cuts them.
    ///
    /// # Errors
    /// If the texts are too few or too many, or the count is negative or not finite.
    pub fn add(&mut self, texts: &[impl AsRef<str>], count: f64) -> Result<()> {
        self.check_row(texts.len(), count)?;
        let mut is_split = true;
        for (place, (tokenizer, text)) in self.tokenizers.iter().zip(texts).enumerate() {
            match &mut self.counter {
                Counter::Joined(joined) => joined.add(place, tokenizer.symbols(text.as_ref()).ok()),
                Counter::Direct(direct) => {
                    let labels =
                        tokenizer.tokenize(text.as_ref(), &mut tokenizer.alphabet().clone());
                    is_split &= labels.is_ok();
                    direct.add(place, &labels.unwrap_or_default());
                }
            }
        }
        self.seen.push(is_split.then_some(count));
        Ok(())
    }

    /// [`add`](Self::add) for strings that are split already.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn add_symbols(&mut self, strings: &[Vec<String>], count: f64) -> Result<()> {
        self.check_row(strings.len(), count)?;
        let mut is_split = true;
        for (place, (tokenizer, symbols)) in self.tokenizers.iter().zip(strings).enumerate() {
            let symbols = symbols.iter().filter(|name| !name.is_empty());
            match &mut self.counter {
                Counter::Joined(joined) => joined.add(place, Some(symbols.cloned().collect())),
                Counter::Direct(direct) => {
                    let labels: Option<Vec<_>> =
                        symbols.map(|name| tokenizer.alphabet().label(name)).collect();
                    is_split &= labels.is_some();
                    direct.add(place, &labels.unwrap_or_default());
                }
            }
        }
        self.seen.push(is_split.then_some(count));
        Ok(())
    }

    fn check_row(&self, strings: usize, count: f64) -> Result<()> {
        if strings != self.tokenizers.len() {
            return Err(Error::UnequalTapes { left: self.tokenizers.len(), right: strings });
        } else if !(0.0..f64::INFINITY).contains(&count) {
            return Err(Error::Invalid(format!("a row is seen 0 or more times, not {count}")));
        }
        Ok(())
    }

    /// The operators that count a row, in words.
    #[doc(hidden)]
    pub fn plan(&self) -> String {
        match &self.counter {
            Counter::Direct(direct) => direct.plan(&self.learnt[0], self.limits),
            Counter::Joined(joined) => joined.plan(),
        }
    }

    /// One round: [`counts`](Self::counts), and then [`update`](Self::update).
    ///
    /// # Errors
    /// As for those two.
    pub fn round(&mut self) -> Result<Counts> {
        let counts = self.counts()?;
        self.update(&counts).map(|()| counts)
    }

    /// The expected counts of the rows under the present weights.
    ///
    /// # Errors
    /// If a row outgrows the limits, or the cycles that read nothing on the given tapes have no sum.
    pub fn counts(&self) -> Result<Counts> {
        match &self.counter {
            Counter::Direct(direct) => direct.counts(&self.learnt[0], &self.seen, self.limits),
            Counter::Joined(joined) => joined.counts(&self.learnt, &self.seen, self.limits),
        }
    }

    /// Takes the weights under which these counts are most likely. They may be the [sum](Counts::merge) of
    /// those of several trainers, which have the same machine and each a shard of the rows.
    ///
    /// # Errors
    /// If they are of another machine or overflow, or the model can give no row.
    pub fn update(&mut self, counts: &Counts) -> Result<()> {
        counts.check(layout_of(&self.learnt))?;
        let mut values = &counts.values[..];
        if !(values.iter().sum::<f64>() + self.normalization.smoothing * values.len() as f64)
            .is_finite()
        {
            return Err(Error::Overflow { semiring: "real" });
        } else if values[self.learnt[0].layout.initials()].iter().all(|&count| count == 0.0) {
            return Err(Error::Invalid("there is no row that the model can give".into()));
        }
        for own in &mut self.learnt {
            let (first, rest) = values.split_at(own.layout.len());
            own.update(first, &self.normalization);
            values = rest;
        }
        Ok(())
    }

    /// The machine with its present weights, without the arcs that no row uses. Of several that are learnt, it is the first.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn model(&self) -> Result<Wmta<Log>> {
        self.learnt[0].model()
    }

    /// Each machine that is learnt, in order.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn models(&self) -> Result<Vec<Wmta<Log>>> {
        self.learnt.iter().map(Parameters::model).collect()
    }
}

fn layout_of(learnt: &[Parameters]) -> Layout {
    learnt[1..].iter().fold(learnt[0].layout, |all, own| all.and(own.layout))
}

type CountRows<'a> = dyn Fn(Range<usize>, &mut Counts) -> Result<()> + Sync + 'a;

/// The sum of what `count` adds for each run of the rows, on every core.
fn sum_in_runs(rows: usize, empty: &Counts, count: &CountRows<'_>) -> Result<Counts> {
    let length = rows.div_ceil(RUNS).max(LEAST_ROWS_IN_A_RUN);
    let runs =
        Vec::from_iter((0..rows).step_by(length).map(|first| first..rows.min(first + length)));
    let (mut sum, threads) = (empty.clone(), Threads::start());
    for wave in runs.chunks(4 * threads.count()) {
        let of_run = |run: usize| {
            let mut counts = empty.clone();
            count(wave[run].clone(), &mut counts).map(|()| counts)
        };
        for counts in threads.try_map(wave.len(), of_run) {
            sum.merge(&counts?)?;
        }
    }
    Ok(sum)
}
