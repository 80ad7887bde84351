//! Expectation–maximization. Dempster, Laird and Rubin (1977); for transducers, Eisner (2002).

mod closure;
mod counts;
mod index;
mod layout;
mod sweep;
mod trellis;

use std::ops::Range;

use wmta_core::internal::{Tokenizer, check_tape, checkpoint};
use wmta_core::semiring::{Log, Semiring, Zero};
use wmta_core::{Error, Label, Limits, Note, Result, Tokens, Wmta};

use super::costs;
use crate::operators::trellis::Trellis;
use crate::support::reweigh::{Part, reweigh};
use crate::support::threads::Threads;
use closure::Closure;
pub use counts::Counts;
use index::Index;
use layout::Layout;
use sweep::{Grid, Sweep};
use trellis::Pass;

/// The rows are summed in at most this many runs, in order, so the sum does not depend on the threads.
const RUNS: usize = 64;
const LEAST_ROWS_IN_A_RUN: usize = 16;
/// A smaller probability could not be written as a real weight, so its arc is dropped.
const LEAST_PROBABILITY: f64 = 1e-300;

/// Learns a machine's weights from rows of strings on some of its tapes. The other tapes, and the path
/// that gave a row, are hidden.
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
    /// Its shape never changes: an arc that is never used only comes to weigh zero in `weights`.
    machine: Wmta<Log>,
    weights: Vec<Log>,
    layout: Layout,
    index: Index,
    tokenizers: Vec<Tokenizer>,
    rows: Rows,
    limits: Limits,
}

/// Gives the labels of a row's string at some place, unless its tape lacks a symbol.
type Labels<'a> = dyn FnMut(usize, &Tokenizer) -> Option<Vec<Label>> + 'a;

/// The strings of all rows, in the codes of the index.
#[derive(Clone, Debug, Default)]
struct Rows {
    codes: Vec<u32>,
    /// Where each string ends.
    ends: Vec<usize>,
    /// How often each row was seen, unless a tape lacks one of its symbols.
    counts: Vec<Option<f64>>,
}

impl Rows {
    fn string(&self, number: usize) -> &[u32] {
        &self.codes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }
}

impl Trainer {
    /// Starts from a machine's weights, without rows. The rows have a string for each of these tapes.
    ///
    /// # Errors
    /// If a tape does not exist or is named twice, none is named, the machine has unknown symbols, or its
    /// weights are no probabilities or costs.
    pub fn new<W: Semiring>(machine: &Wmta<W>, tapes: &[usize]) -> Result<Self> {
        Self::of_costs(costs(machine)?.trim(), tapes)
    }

    fn of_costs(machine: Wmta<Log>, tapes: &[usize]) -> Result<Self> {
        tapes.iter().try_for_each(|&tape| check_tape(tape, machine.tapes()))?;
        if tapes.is_empty() || (1..tapes.len()).any(|at| tapes[..at].contains(&tapes[at])) {
            return Err(Error::Invalid("training needs one or more different tapes".into()));
        } else if machine.is_open() {
            return Err(Error::Invalid(
                "an unknown symbol can have no probability; spell out the machine's alphabet"
                    .into(),
            ));
        }
        let layout = Layout::of(&machine);
        let mut weights = machine.arc_list().weights().to_vec();
        weights.extend(machine.states().map(|state| machine.final_weight(state)));
        weights.resize(layout.len(), Log::zero());
        for &(state, weight) in machine.initial_states() {
            weights[layout.place::<Log>(Part::Initial(state))] = weight;
        }
        let tokenizer = |&tape: &usize| Tokenizer::new(vec![machine.tape(tape)], &[]);
        Ok(Self {
            index: Index::new(&machine, tapes)?,
            tokenizers: tapes.iter().map(tokenizer).collect(),
            rows: Rows::default(),
            limits: Limits::default(),
            machine,
            weights,
            layout,
        })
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
        self.add_with(texts.len(), count, &mut |place, tokenizer| {
            tokenizer.tokenize(texts[place].as_ref(), &mut tokenizer.alphabet().clone()).ok()
        })
    }

    /// [`add`](Self::add) for strings that are split already.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn add_symbols(&mut self, strings: &[Vec<String>], count: f64) -> Result<()> {
        self.add_with(strings.len(), count, &mut |place, tokenizer| {
            strings[place]
                .iter()
                .filter(|name| !name.is_empty())
                .map(|name| tokenizer.alphabet().label(name))
                .collect()
        })
    }

    fn add_with(&mut self, strings: usize, count: f64, labels: &mut Labels<'_>) -> Result<()> {
        if strings != self.tokenizers.len() {
            return Err(Error::UnequalTapes { left: self.tokenizers.len(), right: strings });
        } else if !(0.0..f64::INFINITY).contains(&count) {
            return Err(Error::Invalid(format!("a row is seen 0 or more times, not {count}")));
        }
        let mut is_split = true;
        for (place, tokenizer) in self.tokenizers.iter().enumerate() {
            let labels = labels(place, tokenizer);
            is_split &= labels.is_some();
            self.rows
                .codes
                .extend(labels.iter().flatten().map(|&label| self.index.code(place, label)));
            self.rows.ends.push(self.rows.codes.len());
        }
        self.rows.counts.push(is_split.then_some(count));
        Ok(())
    }

    /// The operators that count a row, in words.
    #[doc(hidden)]
    pub fn plan(&self) -> String {
        let cells = |row: &[usize]| {
            row.iter().map(|&it| self.rows.string(it).len() as f64 + 1.0).product::<f64>()
        };
        let cells: f64 =
            Vec::from_iter(0..self.rows.ends.len()).chunks(self.tokenizers.len()).map(cells).sum();
        let sweep = "sweep: fill the grid of states and positions, both ways; gives up where a sum might underflow";
        let steps = Sweep::new(self)
            .map(|_| sweep)
            .into_iter()
            .chain(["trellis: follow all paths together, both ways"]);
        let heading = format!(
            "the expected counts of {} rows, in about {cells:.0e} cells",
            self.rows.counts.len()
        );
        steps.zip(1..).fold(heading, |plan, (step, number)| format!("{plan}\n  {number}. {step}"))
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
        let closure = Closure::new(&self.weighted()?, &self.index, self.limits)?;
        let (pass, sweep) = (Pass::new(self, &closure), Sweep::new(self));
        let empty = Counts::new(self.layout, pass.len() + sweep.as_ref().map_or(0, Sweep::len));
        let rows = self.rows.counts.len();
        let runs: Vec<Range<usize>> = {
            let length = rows.div_ceil(RUNS).max(LEAST_ROWS_IN_A_RUN);
            (0..rows).step_by(length).map(|first| first..rows.min(first + length)).collect()
        };
        let (mut sum, threads) = (empty.clone(), Threads::start());
        for wave in runs.chunks(4 * threads.count()) {
            let count =
                |run: usize| self.count(wave[run].clone(), (&pass, sweep.as_ref()), empty.clone());
            for counts in threads.try_map(wave.len(), count) {
                sum.merge(&counts?)?;
            }
        }
        let of_sweep = sum.values.split_off(pass.len());
        sweep.iter().for_each(|sweep| sweep.share_out(&of_sweep, &mut sum.values));
        let of_closure = sum.values.split_off(self.layout.len());
        closure.share_out(&of_closure, self, &mut sum.values)?;
        Ok(sum)
    }

    /// The trellis takes the rows that the sweep declines. The counts of the first lie before those of the second.
    fn count(
        &self,
        rows: Range<usize>,
        (pass, sweep): (&Pass<'_>, Option<&Sweep<'_>>),
        mut counts: Counts,
    ) -> Result<Counts> {
        let (mut trellis, mut grid) = (Trellis::new(), Grid::default());
        let (tapes, mut strings) = (self.tokenizers.len(), Vec::new());
        for row in rows {
            checkpoint(row + 1)?;
            strings.clear();
            strings.extend((row * tapes..(row + 1) * tapes).map(|it| self.rows.string(it)));
            let (seen, (own, of_sweep)) =
                (self.rows.counts[row], counts.values.split_at_mut(pass.len()));
            let cost = seen.map(|seen| {
                if seen == 0.0 {
                    return Ok(Some(0.0));
                }
                let swept = sweep
                    .map_or(Ok(None), |it| it.count(&strings, seen, &mut grid, [own, of_sweep]))?;
                swept.map_or_else(
                    || pass.count(&strings, seen, &mut trellis, own),
                    |cost| Ok(Some(cost)),
                )
            });
            let cost = cost.transpose().map_err(|error| match error.is_limit() {
                true => error.about(format_args!("row {} of the data", row + 1)),
                false => error,
            });
            match cost?.flatten().zip(seen) {
                Some((cost, seen)) => counts.log_likelihood -= seen * cost,
                None => counts.impossible.push(counts.rows),
            }
            counts.rows += 1;
        }
        Ok(counts)
    }

    /// Takes the weights under which these counts are most likely. They may be the [sum](Counts::merge) of
    /// those of several trainers, which have the same machine and each a shard of the rows.
    ///
    /// # Errors
    /// If they are of another machine or overflow, or the model can give no row.
    pub fn update(&mut self, counts: &Counts) -> Result<()> {
        counts.check(self.layout)?;
        let (Counts { values, .. }, initials) = (counts, self.layout.initials());
        if !values.iter().sum::<f64>().is_finite() {
            return Err(Error::Overflow { semiring: "real" });
        } else if values[initials.clone()].iter().all(|&count| count == 0.0) {
            return Err(Error::Invalid("there is no row that the model can give".into()));
        }
        let mut normalize = |places: &mut dyn Iterator<Item = usize>| {
            let places: Vec<usize> = places.collect();
            let total: f64 = places.iter().map(|&place| values[place]).sum();
            for place in places {
                let share = values[place] / total;
                self.weights[place] = if share >= LEAST_PROBABILITY {
                    Log::new(0.0 - share.ln())
                } else {
                    Log::zero()
                };
            }
        };
        normalize(&mut initials.into_iter());
        for (state, place) in self.machine.states().zip(self.layout.finals()) {
            normalize(&mut self.machine.arc_range(state).chain([place]));
        }
        Ok(())
    }

    /// The machine with its present weights, without the arcs that no row uses.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn model(&self) -> Result<Wmta<Log>> {
        Ok(self.weighted()?.trim())
    }

    fn weighted(&self) -> Result<Wmta<Log>> {
        reweigh(&self.machine, &|part, _| self.weights[self.layout.place(part)])
    }
}
