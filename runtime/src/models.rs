//! N-gram models from texts and tables, and their perplexity.

use std::io::Read;
use std::path::Path;

use wmta_algorithms::ngram::{self, Corpus, Estimator, Perplexity, Pruning};
use wmta_algorithms::transduce::Transducer;
use wmta_core::formats::{Lines, SemiringName, TableOptions, extension, read_rows};
use wmta_core::internal::{Advice, excerpt};
use wmta_core::semiring::{Log, Real, Tropical};
use wmta_core::{Error, Note, NoteKind, Result, Tokens, for_semiring};

use crate::context::Context;
use crate::machine::Machine;
use crate::operation::NgramOptions;
use crate::weight::BuiltIn;

/// Sentences, or the rows of a table, each with how often it was seen.
///
/// # Examples
/// ```
/// use wmta_runtime::{Context, NgramOptions, Texts};
///
/// let context = &mut Context::new();
/// let texts = Texts::read(&mut "hot tea\ncold tea\n".as_bytes(), "menu", None, None, context)?;
/// let model = texts.estimate(&NgramOptions::default().order(2), None, context)?;
/// assert!(texts.perplexity(&model, &[], context)?.value() < 3.0);
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Texts {
    name: String,
    rows: Vec<Vec<String>>,
    /// The line and the count of each row.
    lines: Vec<(usize, f64)>,
}

impl Texts {
    /// Rows that are in memory. Notes and errors count them from 1, as lines.
    pub fn of_rows(rows: Vec<(Vec<String>, f64)>) -> Self {
        let each = rows.into_iter().zip(1..).map(|((cells, count), line)| (cells, (line, count)));
        let (rows, lines) = each.unzip();
        Self { name: "the rows".into(), rows, lines }
    }

    /// Whether a file is to be read as a table: its name ends in `.tsv` or `.csv`, or it has several tokenizations.
    pub fn is_table(path: &Path, tokens: &[Tokens]) -> bool {
        tokens.len() > 1 || ["tsv", "csv"].contains(&&*extension(path))
    }

    /// Reads a `table`, or else a text, which notes and errors call `name`. In a text, each line that is not blank is a
    /// sentence, and quotes and commas are symbols; but if most lines have tabs between texts, it is a table too.
    ///
    /// # Errors
    /// If the input is no text, or as for [`read_table`](wmta_core::formats::read_table).
    pub fn read(
        input: &mut dyn Read,
        name: &str,
        table: Option<&TableOptions>,
        encoding: Option<&str>,
        context: &mut Context,
    ) -> Result<Self> {
        let lines = Lines::encoded(input, encoding).map_err(|error| error.about(name))?;
        lines.note().into_iter().for_each(|note| context.note(note.about(name)));
        let text = lines.into_text().map_err(|error| error.about(name))?;
        let sentences = || text.lines().map(str::trim).zip(1..).filter(|it| !it.0.is_empty());
        if let Some((_, line)) = sentences().find(|it| it.0 == r"\data\") {
            let problem =
                "this is an ARPA model, and no text; one that is to be pruned must be a file"
                    .into();
            return Err(Error::Syntax { line, problem }.about(name));
        }
        let has_columns =
            2 * sentences().filter(|it| it.0.contains('\t')).count() > sentences().count();
        let (rows, lines) = match table.cloned().or_else(|| has_columns.then(TableOptions::new)) {
            None => sentences().map(|(text, line)| (vec![text.into()], (line, 1.0))).unzip(),
            Some(options) => {
                let rows = context.loaded(
                    name,
                    read_rows::<Real>(&mut text.as_bytes(), &options.encoding("utf-8")),
                )?;
                rows.into_iter().map(|row| (row.cells, (row.line, row.weight.value()))).unzip()
            }
        };
        Ok(Self { name: name.into(), rows, lines })
    }

    fn at(&self, row: usize, problem: impl ToString) -> Error {
        Error::Syntax { line: self.lines[row].0, problem: problem.to_string() }.about(&self.name)
    }

    fn check_columns(&self, columns: usize, others: &str) -> Result<()> {
        let Some(row) = self.rows.iter().position(|row| row.len() != columns) else {
            return Ok(());
        };
        Err(self.at(
            row,
            format!("this row has {} cells, and {others} {columns}", self.rows[row].len()),
        ))
    }

    /// A column holds words if most of its cells have a blank, and otherwise characters.
    fn tokens(
        &self,
        columns: usize,
        given: &[Tokens],
        context: &mut Context,
    ) -> Result<Vec<Tokens>> {
        if !given.is_empty() {
            return Ok(Tokens::for_each(given, columns, "columns")?
                .into_iter()
                .flatten()
                .collect());
        }
        let of_column = |column: usize| {
            let with_blanks = self.rows.iter().filter(|row| row[column].contains(' ')).count();
            if 2 * with_blanks > self.rows.len() { Tokens::Words } else { Tokens::Chars }
        };
        let tokens = Vec::from_iter((0..columns).map(of_column));
        let names = Vec::from_iter(tokens.iter().map(|it| it.as_str())).join(", ");
        let note = Note::new(
            NoteKind::Ambiguous,
            format!("it was cut into {names}, by where it has blanks"),
        );
        if tokens != [Tokens::Words] && !self.rows.is_empty() {
            context.note(
                note.advising(Advice::new("{} says how", &[("tokens", "")])).about(&self.name),
            );
        }
        Ok(tokens)
    }

    /// The [model](Estimator) of the rows, with a tape for each column. The `aligner` of several is learnt unless it is given.
    ///
    /// # Errors
    /// If the rows differ in width or a count is no whole number, and as for [`Corpus::add`] and [`Estimator::estimate`].
    pub fn estimate(
        &self,
        options: &NgramOptions,
        aligner: Option<&Machine>,
        context: &mut Context,
    ) -> Result<Machine> {
        let columns = self.rows.first().map_or(options.tokens.len().max(1), Vec::len);
        self.check_columns(columns, "the first has")?;
        let tokens = self.tokens(columns, &options.tokens, context)?;
        let (mut corpus, mut added) =
            (Corpus::new(&tokens)?.normalize(!context.keeps_code_points), Vec::new());
        for (row, &(_, count)) in self.lines.iter().enumerate().filter(|(_, line)| line.1 != 0.0) {
            if f64::from(count as u32) != count {
                return Err(self.at(
                    row,
                    format!("a row is seen a whole number of times below 2^32, not {count}"),
                ));
            }
            corpus.add(&self.rows[row], count as u32).map_err(|error| match error {
                Error::Cancelled => error,
                _ => self.at(row, error),
            })?;
            added.push(row);
        }
        let pruning = options.prune.map(Pruning::of_threshold).transpose()?;
        let mut estimator =
            pruning.into_iter().fold(Estimator::new(options.order), Estimator::prune);
        if let Some(aligner) = aligner {
            estimator = estimator.aligner(aligner.converted(SemiringName::Log)?.typed::<Log>()?)?;
        }
        let estimator = estimator.limits(context.limits);
        let (model, notes, unaligned) = for_semiring!(options.semiring, W => {
            let estimate = estimator.estimate::<W>(&corpus).map_err(|error| error.about(&self.name))?;
            context.limits.check(&estimate.model)?;
            (Machine::new(estimate.model), estimate.notes, estimate.unaligned)
        });
        self.note_rows(
            &Vec::from_iter(unaligned.iter().map(|&it| added[it])),
            "the aligner",
            "those are left out",
            context,
        );
        notes.into_iter().for_each(|note| context.note(note));
        Ok(model)
    }

    /// The [perplexity](ngram::perplexity) of a machine that has a tape for each column. Its weights are taken for
    /// probabilities or their negative logarithms, and those of a row's paths add up.
    ///
    /// # Errors
    /// If a row has another number of cells or a count, and as for [`ngram::perplexity`].
    pub fn perplexity(
        &self,
        model: &Machine,
        tokens: &[Tokens],
        context: &mut Context,
    ) -> Result<Perplexity> {
        self.check_columns(model.tapes(), "the model's tapes are")?;
        if let Some(row) = self.lines.iter().position(|line| line.1 != 1.0) {
            return Err(self.at(row, "the perplexity counts each row once, and takes no weights"));
        }
        let has_one_path = |it: &&wmta_core::Wmta<Tropical>| {
            it.tapes() == 1 && it.is_deterministic() && !it.has_flags()
        };
        let found = match model.typed::<Tropical>().ok().filter(has_one_path) {
            Some(model) => self.score(model, tokens, context),
            None => {
                self.score(model.converted(SemiringName::Log)?.typed::<Log>()?, tokens, context)
            }
        };
        let found = found.map_err(|error| error.about(&self.name))?;
        self.note_rows(&found.impossible, "the model", "so the perplexity is infinite", context);
        Ok(found)
    }

    fn score<W: BuiltIn>(
        &self,
        model: &wmta_core::Wmta<W>,
        tokens: &[Tokens],
        context: &Context,
    ) -> Result<Perplexity> {
        let all = Vec::from_iter(0..model.tapes());
        let model =
            Transducer::new(model, &all, &[0])?.with(|join| context.settle(join)).tokens(tokens)?;
        ngram::perplexity(&model.normalize(!context.keeps_code_points), &self.rows)
    }

    fn note_rows(&self, rows: &[usize], machine: &str, outcome: &str, context: &mut Context) {
        let Some(&first) = rows.first() else { return };
        let (line, text) = (self.lines[first].0, excerpt(&self.rows[first].join("\t")));
        let fact = format!(
            "{machine} cannot give {} of the {} rows, such as `{text}` on line {line}; {outcome}",
            rows.len(),
            self.rows.len()
        );
        context.note(Note::new(NoteKind::Ignored, fact).about(&self.name));
    }
}
