//! Training on tables, with notes on the rows that count for nothing.

use std::io::Read;

use wmta_algorithms::learn::{Counts, Trainer};
use wmta_core::formats::{SemiringName, TableOptions, read_rows};
use wmta_core::internal::excerpt;
use wmta_core::semiring::{Log, Real};
use wmta_core::{Error, Note, NoteKind, Result, Tokens};

use super::learning::of_probabilities;
use super::meetings::Meets;
use super::operands::{self, Arity, Operands};
use super::options::{SpecialSymbols, TrainOptions};
use super::{bytes, joining};
use crate::context::Context;
use crate::machine::Machine;
use crate::operand::Operand;

/// How many of the rows that a model cannot give are named.
const NAMED_ROWS: usize = 20;
/// The empty string, as a listing prints it.
const EPSILON: &str = "<eps>";

/// A [`Trainer`] for a [`Machine`] and a table.
///
/// # Examples
/// ```
/// use wmta_core::formats::{SemiringName, TableOptions};
/// use wmta_runtime::{Context, Machine, Training};
///
/// let context = &mut Context::new();
/// let coin = Machine::compile("h | t", SemiringName::Real, context)?;
/// let mut training = Training::new(&coin, &[], context)?;
/// training.read_table(&mut "h\nt\nh\nh\n".as_bytes(), "tosses", &TableOptions::new(), context)?;
/// training.round(context)?;
/// assert_eq!(training.model()?.tuples(context)?[0].to_string(), "⟨h⟩ 0.75");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Training {
    trainer: Trainer,
    semiring: SemiringName,
    tapes: usize,
    /// The table of each row, its line, and its cells.
    rows: Vec<(usize, usize, Vec<String>)>,
    tables: Vec<String>,
    /// The rows that have been named as impossible.
    named: Vec<usize>,
    log_likelihoods: Vec<f64>,
}

impl Training {
    /// Starts from a machine's weights. The rows have a column for each of these tapes, or with none for all.
    ///
    /// # Errors
    /// As for [`Trainer::new`].
    pub fn new(machine: &Machine, tapes: &[usize], context: &Context) -> Result<Self> {
        let tapes = if tapes.is_empty() { (0..machine.tapes()).collect() } else { tapes.to_vec() };
        let plain =
            if machine.has_flags() { machine.plain(context.limits)? } else { machine.clone() };
        let trainer = Trainer::new(plain.converted(SemiringName::Log)?.typed::<Log>()?, &tapes)?;
        Ok(Self::of(trainer, machine, tapes.len(), context))
    }

    /// Starts from the weights of a join's operands. The rows have a column for each given name.
    ///
    /// # Errors
    /// If the operands do not fit the pattern or differ in their semirings, and as for [`Trainer::of_join`].
    pub fn of_join(
        operands: &[Operand],
        options: &TrainOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let TrainOptions { join, given, learn } = options;
        Operand::check_flags(operands)?;
        let machines = Operand::machines(operands, true, context)?;
        let own = Vec::from_iter(&machines);
        operands::check(&own, Arity::AtLeast(1))?;
        bytes::check_agreed(&own, &Meets::ByPattern(join).tapes(&own)?, context.limits)?;
        if join.allow_partial {
            return Err(Error::Invalid("only an exact join can be trained".into()));
        }
        let costs = machines
            .iter()
            .map(|it| it.converted(SemiringName::Log))
            .collect::<Result<Vec<_>>>()?;
        let costs = Vec::from_iter(&costs);
        let (prepared, tokens) = joining::prepared(
            &Operands::<Log>::new(&costs)?,
            join,
            &SpecialSymbols::default(),
            given.len(),
            context,
        )?;
        let trainer =
            Trainer::of_join(prepared, given, &Self::learnt(operands, learn))?.tokens(&tokens)?;
        Ok(Self::of(trainer, own[0], given.len(), context))
    }

    /// The operands that are learnt, in a list for each distinct machine.
    fn learnt(operands: &[Operand], named: &[usize]) -> Vec<Vec<usize>> {
        let machine = |at: usize| operands.get(at).and_then(Operand::as_machine);
        let all = Vec::from_iter((0..operands.len()).filter(|&at| machine(at).is_some()));
        let mut lists = Vec::<Vec<usize>>::new();
        for &at in if named.is_empty() { &all } else { named } {
            let is_same = |list: &&mut Vec<usize>| {
                machine(list[0]).zip(machine(at)).is_some_and(|(a, b)| a.is_clone_of(b))
            };
            match lists.iter_mut().find(is_same) {
                Some(list) => list.push(at),
                None => lists.push(vec![at]),
            }
        }
        lists
    }

    fn of(trainer: Trainer, first: &Machine, tapes: usize, context: &Context) -> Self {
        let trainer = trainer.limits(context.limits).normalize(!context.keeps_code_points);
        let (rows, tables, named, log_likelihoods) = Default::default();
        Self {
            trainer,
            semiring: of_probabilities(first),
            tapes,
            rows,
            tables,
            named,
            log_likelihoods,
        }
    }

    /// Adds this to every count, so that no arc is dropped.
    ///
    /// # Errors
    /// As for [`Trainer::smoothing`].
    pub fn smoothing(self, count: f64) -> Result<Self> {
        Ok(Self { trainer: self.trainer.smoothing(count)?, ..self })
    }

    /// Learns the probability of the other tapes given these.
    ///
    /// # Errors
    /// As for [`Trainer::conditioned_on`].
    pub fn conditioned_on(self, tapes: &[usize]) -> Result<Self> {
        Ok(Self { trainer: self.trainer.conditioned_on(tapes)?, ..self })
    }

    /// How the cells of later rows are cut, in place of their tapes' own tokenization.
    ///
    /// # Errors
    /// As for [`Trainer::tokens`].
    pub fn tokens(self, tokens: &[Tokens]) -> Result<Self> {
        Ok(Self { trainer: self.trainer.tokens(tokens)?, ..self })
    }

    /// Adds the rows of a table, which notes and errors call by this name. A row's weight is how often it was seen.
    ///
    /// # Errors
    /// If the table cannot be read, or has another number of columns than there are tapes.
    pub fn read_table(
        &mut self,
        input: &mut dyn Read,
        name: &str,
        options: &TableOptions,
        context: &mut Context,
    ) -> Result<()> {
        let rows = context.loaded(name, read_rows::<Real>(input, options))?;
        if let Some(row) = rows.first().filter(|row| row.cells.len() != self.tapes) {
            let problem = format!(
                "a row needs a cell for each tape that it gives; the cells are {} and the tapes {}",
                row.cells.len(),
                self.tapes
            );
            return Err(Error::Syntax { line: row.line, problem }.about(name));
        }
        if let Some(pair) = rows.windows(2).find(|pair| pair[1].line > pair[0].line + 1) {
            let fact = format!(
                "line {} is no row, nor is any other without text; write an empty string as {EPSILON}",
                pair[0].line + 1
            );
            context.note(Note::new(NoteKind::Ignored, fact).about(name));
        }
        let other_reading =
            rows.iter().find_map(|row| self.trainer.note_on_other_reading(&row.cells));
        other_reading.into_iter().for_each(|note| context.note(note.about(name)));
        self.tables.push(name.into());
        for mut row in rows {
            row.cells.iter_mut().filter(|cell| *cell == EPSILON).for_each(String::clear);
            self.trainer.add(&row.cells, row.weight.value())?;
            self.rows.push((self.tables.len() - 1, row.line, row.cells));
        }
        Ok(())
    }

    /// Adds rows that are in memory, each with how often it was seen. Notes count them from 1, as lines.
    ///
    /// # Errors
    /// As for [`Trainer::add`].
    pub fn add_rows(&mut self, rows: Vec<(Vec<String>, f64)>, context: &mut Context) -> Result<()> {
        let other_reading = rows.iter().find_map(|row| self.trainer.note_on_other_reading(&row.0));
        other_reading.into_iter().for_each(|note| context.note(note));
        self.tables.push("the rows".into());
        for ((cells, count), line) in rows.into_iter().zip(1..) {
            self.trainer
                .add(&cells, count)
                .map_err(|error| error.about(format_args!("the row {cells:?}")))?;
            self.rows.push((self.tables.len() - 1, line, cells));
        }
        Ok(())
    }

    /// The same for strings that are split already.
    ///
    /// # Errors
    /// As for [`Trainer::add`].
    pub fn add_symbols(&mut self, rows: &[(Vec<Vec<String>>, f64)]) -> Result<()> {
        self.tables.push("the rows".into());
        for ((strings, count), line) in rows.iter().zip(1..) {
            self.trainer
                .add_symbols(strings, *count)
                .map_err(|error| error.about(format_args!("the row {strings:?}")))?;
            self.rows.push((
                self.tables.len() - 1,
                line,
                strings.iter().map(|string| string.join(" ")).collect(),
            ));
        }
        Ok(())
    }

    /// One round. It gives the log-likelihood under the weights before it, and notes each row that those cannot give.
    ///
    /// # Errors
    /// As for [`Trainer::round`].
    pub fn round(&mut self, context: &mut Context) -> Result<f64> {
        let counts = self.counts(context)?;
        self.update(&counts).map(|()| counts.log_likelihood())
    }

    /// The first half of a round, whose counts can be [merged](Counts::merge) with those of other shards.
    ///
    /// # Errors
    /// As for [`Trainer::counts`].
    pub fn counts(&mut self, context: &mut Context) -> Result<Counts> {
        if self.log_likelihoods.is_empty() {
            context.tell_plan(|| self.trainer.plan());
        }
        let counts = self.trainer.counts()?;
        let is_new = |row: &&usize| self.named.binary_search(row).is_err();
        let new: Vec<&usize> = counts.impossible().iter().filter(is_new).collect();
        for (table, line, cells) in new.iter().take(NAMED_ROWS).map(|&&row| &self.rows[row]) {
            let cells = Vec::from_iter(cells.iter().map(|cell| format!("`{}`", excerpt(cell))));
            let fact = format!(
                "line {line} is left out, since the model cannot give {}",
                cells.join(", ")
            );
            context.note(Note::new(NoteKind::Ignored, fact).about(&self.tables[*table]));
        }
        if new.len() > NAMED_ROWS {
            let fact = format!(
                "in all, the model cannot give {} of the {} rows",
                counts.impossible().len(),
                self.rows.len()
            );
            context.note(Note::new(NoteKind::Ignored, fact));
        }
        self.named = counts.impossible().into();
        Ok(counts)
    }

    /// The second half of a round.
    ///
    /// # Errors
    /// As for [`Trainer::update`].
    pub fn update(&mut self, counts: &Counts) -> Result<()> {
        self.trainer.update(counts).map(|()| self.log_likelihoods.push(counts.log_likelihood()))
    }

    /// The log-likelihood of each round so far, as an SVG plot.
    ///
    /// # Errors
    /// If there has been no round.
    #[cfg(feature = "reports")]
    pub fn plot(&self) -> Result<String> {
        let svg =
            wmta_reports::curve(["Training", "round", "log-likelihood"], &self.log_likelihoods)?;
        svg.ok_or_else(|| Error::Invalid("there is no round to plot".into()))
    }

    /// The machine with its present weights, in its own semiring. Truth values and counts have become real weights.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn model(&self) -> Result<Machine> {
        Machine::new(self.trainer.model()?).converted(self.semiring)
    }

    /// The same for each distinct machine that is learnt, in order.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn models(&self) -> Result<Vec<Machine>> {
        self.trainer
            .models()?
            .into_iter()
            .map(|it| Machine::new(it).converted(self.semiring))
            .collect()
    }
}
