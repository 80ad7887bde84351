//! Matrices of scores, from memory and from files, and the machine that decodes those of CTC.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use wmta_algorithms::scores;
use wmta_core::formats::{Lines, SemiringName, extension, read_matrix};
use wmta_core::internal::{Advice, unescape};
use wmta_core::{Error, Note, NoteKind, Result, for_semiring};

use crate::context::Context;
use crate::machine::Machine;

/// A list of symbols may begin with this, which in Kaldi is no column, and in some recipes of k2's the blank.
const EPSILON: &str = "<eps>";

/// A [matrix of costs](scores::Scores) as an [operand](crate::Operand) of one tape.
///
/// # Examples
/// ```
/// use wmta_runtime::{BestOptions, Context, Listing, Machine, Operand, Operation, Scores};
///
/// let (context, symbols) = (&mut Context::new(), ["-".to_string(), "a".to_string()]);
/// let scores = Scores::new(vec![2.0, 1.0, 1.0, 2.0, 2.0, 1.0], 2, Some(&symbols), context)?;
/// let topology = Machine::ctc(&symbols, None, Default::default(), context)?;
/// let search = Operation::Best(BestOptions::default());
/// let best: Listing = search.run_on(&[Operand::Scores(scores), Operand::Machine(topology)], context)?.try_into()?;
/// assert_eq!(best[0].to_string(), "⟨a-a, aa⟩ 3");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scores {
    matrix: scores::Scores,
    semiring: Option<SemiringName>,
    name: String,
}

impl Scores {
    /// From the costs, row after row. Without `symbols`, the columns have the bare ids from 1. A first symbol `<eps>`
    /// is left out if there is one too many. A note says so if the
    /// costs look like probabilities or their logarithms.
    ///
    /// # Errors
    /// If there is another number of symbols than of columns, and as for [`scores::Scores::new`].
    pub fn new(
        costs: Vec<f64>,
        columns: usize,
        symbols: Option<&[String]>,
        context: &mut Context,
    ) -> Result<Self> {
        note_on_sign(&costs, columns)
            .into_iter()
            .for_each(|note| context.note(note.about("the scores")));
        Self::named(costs, columns, symbols, "the scores")
    }

    fn named(
        costs: Vec<f64>,
        columns: usize,
        symbols: Option<&[String]>,
        name: &str,
    ) -> Result<Self> {
        let matrix = match symbols {
            None => scores::Scores::of_ids(costs, columns),
            Some([first, rest @ ..]) if first == EPSILON && rest.len() == columns => {
                scores::Scores::new(costs, rest)
            }
            Some(symbols) if symbols.len() == columns => scores::Scores::new(costs, symbols),
            Some(symbols) => Err(Error::Invalid(format!(
                "there are {columns} columns, and {} symbols for them",
                symbols.len()
            ))),
        };
        Ok(Self {
            matrix: matrix.map_err(|error| error.about(name))?,
            semiring: None,
            name: name.into(),
        })
    }

    /// Whether a file's name ends in `.npy`.
    pub fn is_in_file(path: &Path) -> bool {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case("npy"))
    }

    /// Reads the `.npy` file `name`, and multiplies its numbers by `scale`. So −1 turns log-probabilities into costs.
    ///
    /// # Errors
    /// If it is no matrix of 32-bit or 64-bit floats, the scale is 0 or not finite, and as for [`new`](Self::new).
    pub fn read(
        input: &mut dyn Read,
        name: &str,
        symbols: Option<&[String]>,
        scale: f64,
        context: &mut Context,
    ) -> Result<Self> {
        if !scale.is_normal() {
            return Err(Error::Invalid(format!("scores cannot be scaled by {scale}")));
        }
        let (mut costs, columns) = read_matrix(input).map_err(|error| error.about(name))?;
        costs.iter_mut().for_each(|cost| *cost *= scale);
        let advice = || Advice::new("{} negates them", &[("acoustic_scale", "-1")]);
        note_on_sign(&costs, columns)
            .into_iter()
            .for_each(|note| context.note(note.advising(advice()).about(name)));
        Self::named(costs, columns, symbols, name)
    }

    /// Reads the symbols of the columns: one on each line; or on each line a symbol and its number, as in k2's and Kaldi's
    /// `tokens.txt`, without the disambiguation symbols at its end; or a symbol and its score, from SentencePiece's `.vocab`;
    /// or from a `.json` file, an object that gives each symbol's number.
    ///
    /// # Errors
    /// If the input is no such text, or the numbers have a gap or a repeat.
    pub fn read_symbols(
        input: &mut dyn Read,
        path: &Path,
        encoding: Option<&str>,
    ) -> Result<Vec<String>> {
        let text = Lines::encoded(input, encoding)?.into_text()?;
        let mut numbered = match &*extension(path) {
            "json" => {
                let object = serde_json::from_str::<BTreeMap<String, usize>>(&text);
                let problem = |error: serde_json::Error| Error::Syntax {
                    line: error.line(),
                    problem: error.to_string(),
                };
                object.map_err(problem)?.into_iter().collect()
            }
            "vocab" => text
                .lines()
                .flat_map(|line| line.split_once('\t'))
                .map(|it| it.0.into())
                .zip(0..)
                .collect(),
            _ => numbered_lines(&text)?,
        };
        numbered.sort_by_key(|it| it.1);
        match numbered.windows(2).find(|pair| pair[0].1.checked_add(1) != Some(pair[1].1)) {
            Some(pair) => Err(Error::Invalid(format!(
                "the symbols need numbers in a row, and {} follows {}",
                pair[1].1, pair[0].1
            ))),
            None => Ok(numbered.into_iter().map(|it| it.0).collect()),
        }
    }

    /// The same in this semiring, and not in that of the machines beside it.
    #[must_use]
    pub fn in_semiring(self, semiring: SemiringName) -> Self {
        Self { semiring: Some(semiring), ..self }
    }

    /// The matrix.
    pub fn matrix(&self) -> &scores::Scores {
        &self.matrix
    }

    pub(crate) fn semiring(&self) -> Option<SemiringName> {
        self.semiring
    }

    pub(crate) fn stand_in(&self, beside: SemiringName) -> Result<Machine> {
        let machine = Machine::standing_for_scores(&self.matrix, self.semiring.unwrap_or(beside));
        Ok(machine.map_err(|error| error.about(&self.name))?.named(&self.name))
    }
}

/// Either every line has a number, or none has. A blank is a symbol if it stands alone, or before a number.
fn numbered_lines(text: &str) -> Result<Vec<(String, usize)>> {
    let name = |field: &str| match field.trim() {
        "" => " ".into(),
        EPSILON => EPSILON.into(),
        name => unescape(name).map_or_else(|_| name.into(), String::from),
    };
    let has_numbers = text.lines().any(|line| line.trim().contains([' ', '\t']));
    let is_entry = |line: &str| !line.trim().is_empty() || line == " " && !has_numbers;
    let entry = |(line, number): (&str, usize)| {
        let parts = line.trim_end().rsplit_once([' ', '\t']);
        match parts.and_then(|(symbol, id)| Some((name(symbol), id.parse().ok()?))) {
            _ if !has_numbers => Ok((name(line), 0)),
            Some(entry) => Ok(entry),
            None => Err(Error::Syntax {
                line: number,
                problem: "give each line a symbol and its number, or a symbol alone".into(),
            }),
        }
    };
    let mut all =
        text.lines().zip(1..).filter(|it| is_entry(it.0)).map(entry).collect::<Result<Vec<_>>>()?;
    let disambiguates =
        |symbol: &str| symbol.strip_prefix('#').is_some_and(|it| it.parse::<u32>().is_ok());
    while all.pop_if(|last| has_numbers && disambiguates(&last.0)).is_some() {}
    all.iter_mut().zip(0..).filter(|_| !has_numbers).for_each(|(entry, number)| entry.1 = number);
    Ok(all)
}

/// Decoding what a network gives as if it were costs would find the worst path.
fn note_on_sign(costs: &[f64], columns: usize) -> Option<Note> {
    let rows = || costs.chunks(columns.max(1));
    let sums_to_one = |sum: f64| (sum - 1.0).abs() < 1e-3;
    let kind = match () {
        () if columns < 2 || costs.is_empty() => return None,
        () if rows().all(|row| sums_to_one(row.iter().map(|it| it.exp()).sum())) => {
            "log-probabilities"
        }
        () if rows()
            .all(|row| sums_to_one(row.iter().sum()) && row.iter().all(|&it| it >= 0.0)) =>
        {
            "probabilities"
        }
        () => return None,
    };
    let fact = format!(
        "they look like {kind}, and are taken for costs, which are negative log-probabilities"
    );
    Some(Note::new(NoteKind::Ambiguous, fact))
}

impl Machine {
    /// The [CTC topology](scores::ctc) of some symbols, of which one is the blank: by default the first. A first symbol
    /// `<eps>` is left out, unless it is named as the blank.
    ///
    /// # Errors
    /// If the first symbol is `<eps>` and no blank is named, and as for [`scores::ctc`].
    pub fn ctc(
        symbols: &[String],
        blank: Option<&str>,
        semiring: SemiringName,
        context: &Context,
    ) -> Result<Self> {
        let (symbols, blank) = match (symbols, blank) {
            ([first, ..], None) if first == EPSILON => {
                let problem = Error::Invalid(format!(
                    "the first symbol is {EPSILON}, which may be the blank or no column"
                ));
                return Err(
                    problem.advising(Advice::new("name the blank with {}", &[("blank", "")]))
                );
            }
            ([first, rest @ ..], Some(blank)) if first == EPSILON && blank != EPSILON => {
                (rest, blank)
            }
            _ => (symbols, blank.or(symbols.first().map(String::as_str)).unwrap_or_default()),
        };
        for_semiring!(semiring, W => scores::ctc::<W>(symbols, blank, context.limits).map(Self::new))
    }
}
