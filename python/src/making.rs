//! Machines from files, rows, arcs and chance.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wmta::formats::{self, Labels, ReadOptions, SemiringName, TableOptions};
use wmta::runtime::Weight;
use wmta::semiring::{Boolean, One};
use wmta::{Builder, Context, Error, StateId, Tuple};
use wmta_core::for_semiring;

use crate::call::{Settings, call, context};
use crate::errors::{one_of, semiring_named, tokens_named};
use crate::file_path::FilePath;
use crate::machine::Machine;
use crate::tuple::{Number, weight};

/// A file, or what one would hold.
#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    Path(FilePath),
}

impl Source {
    /// The content, and what messages call it.
    pub fn open(&self) -> wmta::Result<(Box<dyn Read + '_>, String)> {
        Ok(match self {
            Self::Bytes(bytes) => (Box::new(&**bytes), "the data".into()),
            Self::Path(path) => (Box::new(open(path)?), path.display().to_string()),
        })
    }
}

fn open(path: &Path) -> wmta::Result<File> {
    File::open(path).map_err(|error| Error::from(error).about(path.display()))
}

/// Sets an option that was given.
fn with<O, T>(options: O, value: Option<T>, set: impl FnMut(O, T) -> O) -> O {
    value.into_iter().fold(options, set)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    tapes: Option<usize>,
    semiring: Option<String>,
    epsilon: Option<String>,
    labels: Vec<String>,
    symbols: [Option<FilePath>; 3],
    part: Option<String>,
    encoding: Option<String>,
}

impl Reading {
    fn options(&self) -> wmta::Result<ReadOptions> {
        let kinds = [
            ("names", Labels::Names),
            ("ids", Labels::Ids),
            ("bytes", Labels::Bytes),
            ("utf8", Labels::Utf8),
        ];
        let labels = self
            .labels
            .iter()
            .map(|word| one_of("labels", word, &kinds))
            .collect::<wmta::Result<Vec<_>>>()?;
        let mut options =
            with(ReadOptions::new().labels_by_tape(&labels), self.tapes, ReadOptions::tapes);
        options = with(
            options,
            self.semiring.as_deref().map(semiring_named).transpose()?,
            ReadOptions::semiring,
        );
        options = with(options, self.epsilon.as_deref(), ReadOptions::epsilon);
        options = with(options, self.part.as_deref(), ReadOptions::part_named);
        for (path, set) in self.symbols.iter().zip([
            ReadOptions::symbols,
            ReadOptions::input_symbols,
            ReadOptions::output_symbols,
        ]) {
            let read = |path: &FilePath| {
                formats::read_symbols(open(path)?).map_err(|error| error.about(path.display()))
            };
            options = with(options, path.as_ref().map(read).transpose()?, set);
        }
        Ok(with(options, self.encoding.as_deref(), ReadOptions::encoding))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Table {
    weighted: bool,
    header: bool,
    skip: Option<usize>,
    separator: Option<char>,
    decimal: Option<String>,
    verbatim: bool,
    string_file: bool,
    pub tokens: Vec<String>,
    multichar: Vec<String>,
    pub encoding: Option<String>,
}

impl Table {
    pub fn options(&self) -> wmta::Result<TableOptions> {
        let options =
            splitting(&self.tokens, &self.multichar)?.weighted(self.weighted).header(self.header);
        let mut options = with(
            options.verbatim(self.verbatim).string_file(self.string_file),
            self.skip,
            TableOptions::skip,
        );
        let ascii = |it: char| {
            it.is_ascii()
                .then_some(it as u8)
                .ok_or(Error::Invalid("a separator is an ASCII character".into()))
        };
        options = with(options, self.separator.map(ascii).transpose()?, TableOptions::separator);
        let is_comma = |word| one_of("decimal", word, &[("point", false), ("comma", true)]);
        options = with(
            options,
            self.decimal.as_deref().map(is_comma).transpose()?,
            TableOptions::decimal_comma,
        );
        Ok(with(options, self.encoding.as_deref(), TableOptions::encoding))
    }
}

fn splitting(tokens: &[String], multichar: &[String]) -> wmta::Result<TableOptions> {
    Ok(TableOptions::new().tokens(&tokens_named(tokens)?).multichar_symbols(multichar))
}

#[pyfunction]
pub fn read(py: Python<'_>, source: Source, reading: Reading) -> PyResult<Machine> {
    call(py, &mut Context::new(), |context| {
        let (mut input, name) = source.open()?;
        wmta::Machine::read(&mut input, &name, &reading.options()?, context).map(Machine)
    })
}

#[pyfunction]
pub fn read_table(
    py: Python<'_>,
    source: Source,
    semiring: &str,
    table: Table,
    settings: Settings,
) -> PyResult<Machine> {
    call(py, &mut context(settings), |context| {
        let (mut input, name) = source.open()?;
        wmta::Machine::read_table(
            &mut input,
            &name,
            semiring_named(semiring)?,
            &table.options()?,
            context,
        )
        .map(Machine)
    })
}

/// The weight of each of some rows, which without numbers is one.
fn weights(
    semiring: SemiringName,
    numbers: Option<Vec<Option<Number>>>,
) -> impl Iterator<Item = wmta::Result<Weight>> {
    let numbers = numbers.into_iter().flatten().chain(std::iter::repeat(None));
    numbers.enumerate().map(move |(row, number)| {
        weight(semiring, number).map_err(|error| error.about(format!("row {row}")))
    })
}

/// Each cell is a text, which is split into symbols.
#[pyfunction]
pub fn from_rows(
    py: Python<'_>,
    rows: Vec<Vec<String>>,
    numbers: Option<Vec<Option<Number>>>,
    semiring: &str,
    tokens: Vec<String>,
    multichar: Vec<String>,
    settings: Settings,
) -> PyResult<Machine> {
    call(py, &mut context(settings), |context| {
        let semiring = semiring_named(semiring)?;
        let rows = rows
            .into_iter()
            .zip(weights(semiring, numbers))
            .map(|(cells, weight)| Ok((cells, weight?)));
        wmta::Machine::from_rows(
            rows.collect::<wmta::Result<_>>()?,
            semiring,
            &splitting(&tokens, &multichar)?,
            context,
        )
        .map(Machine)
    })
}

/// Each cell is a list of symbols.
#[pyfunction]
pub fn from_symbols(
    py: Python<'_>,
    rows: Vec<Vec<Vec<String>>>,
    numbers: Option<Vec<Option<Number>>>,
    tapes: usize,
    semiring: &str,
) -> PyResult<Machine> {
    call(py, &mut Context::new(), |_| {
        let semiring = semiring_named(semiring)?;
        let tuple = |(strings, weight): (_, wmta::Result<_>)| {
            Ok(Tuple::new(strings, Boolean::one()).with_weight(weight?))
        };
        let tuples: Vec<_> = rows
            .into_iter()
            .zip(weights(semiring, numbers))
            .map(tuple)
            .collect::<wmta::Result<_>>()?;
        wmta::Machine::from_tuples(tapes, semiring, &tuples).map(Machine)
    })
}

type Ends = Vec<(u32, Option<Number>)>;

#[pyfunction]
pub fn build(
    py: Python<'_>,
    tapes: usize,
    states: u32,
    semiring: &str,
    initial: Ends,
    finals: Ends,
    arcs: Vec<(u32, u32, Vec<String>, Option<Number>)>,
) -> PyResult<Machine> {
    call(py, &mut Context::new(), |_| {
        let semiring: SemiringName = semiring_named(semiring)?;
        for_semiring!(semiring, W => {
            let typed = |number| weight(semiring, number)?.to_string().parse::<W>().map_err(|error| Error::Invalid(error.to_string()));
            let mut builder = Builder::<W>::new(tapes);
            (0..states).for_each(|_| _ = builder.add_state());
            for (state, number) in initial {
                builder.set_initial(StateId::new(state), typed(number)?);
            }
            for (state, number) in finals {
                builder.set_final(StateId::new(state), typed(number)?);
            }
            for (source, target, labels, number) in &arcs {
                builder.add_arc(StateId::new(*source), StateId::new(*target), labels, typed(*number)?);
            }
            Ok(Machine(builder.build()?.into()))
        })
    })
}

#[pyfunction]
pub fn random(
    py: Python<'_>,
    size: (usize, usize, Option<usize>, usize),
    is_acyclic: bool,
    semiring: &str,
    seed: u64,
    settings: Settings,
) -> PyResult<Machine> {
    use wmta::random::Options;
    let (tapes, states, arcs, symbols) = size;
    let options =
        with(Options::new(tapes, states), arcs, Options::arcs).symbols(symbols).acyclic(is_acyclic);
    call(py, &mut context(settings), |context| {
        wmta::Machine::random(options, semiring_named(semiring)?, seed, context).map(Machine)
    })
}
