//! The flags that say what a file does not say about itself.

use std::path::{Path, PathBuf};

use wmta::formats::{self, ReadOptions, SemiringName};
use wmta::runtime::{Answer, Operand, Scores, ScriptOptions};
use wmta::{Context, Error, Machine, Operation, SymbolTable};
use wmta_core::formats::read_encoded_symbols;
use wmta_core::internal::files;

use super::rules::read_rules;
use super::scores::ScoreArgs;
use super::script::{Source, read_script};
use crate::cli::terminal::{Failure, Outcome, input, note, noting, progress};

#[derive(clap::Args)]
#[command(next_help_heading = "For files that do not say it themselves")]
pub struct ReadArgs {
    /// The number of label columns in AT&T text
    #[arg(long, value_name = "N")]
    tapes: Option<usize>,
    /// boolean, natural, real, tropical or log [default: tropical]
    #[arg(long, value_name = "S")]
    semiring: Option<SemiringName>,
    /// The one name that is ε in AT&T text
    #[arg(long, value_name = "NAME")]
    epsilon: Option<String>,
    /// What the labels are: one word for all tapes, or one for each
    #[arg(long, value_enum, value_delimiter = ',', action = clap::ArgAction::Set)]
    labels: Vec<Labels>,
    /// Names for bare ids: a name and an id on each line
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// The same, for the first tape
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// The same, for the other tapes
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Which machine to take from a file that has several: its key, or its place from 1
    #[arg(long, value_name = "KEY")]
    part: Option<String>,
    /// The encoding of a text, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    scores: ScoreArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Labels {
    /// Symbols, even if they are digits
    Names,
    /// Ids, with 0 for ε
    Ids,
    /// Ids that are the bytes of UTF-8 text, as in Pynini
    Bytes,
    /// Ids that are code points
    Utf8,
}

/// Whether a text is a value of `--labels`.
pub fn names_kinds_of_labels(text: &str) -> bool {
    text.split(',').all(|word| <Labels as clap::ValueEnum>::from_str(word, false).is_ok())
}

impl ReadArgs {
    /// Reads the operands, and runs the operation on them.
    pub fn answer<T: TryFrom<Answer, Error = Error>>(
        &self,
        operation: &Operation,
        operands: &[PathBuf],
        context: &mut Context,
    ) -> Outcome<T> {
        let is_chain =
            matches!(operation, Operation::Compose(_) | Operation::Best(_) | Operation::Total(_));
        if is_chain && operands.len() > 1 && self.isymbols != self.osymbols {
            note(
                "--isymbols and --osymbols name the tapes of every operand, also those that are joined; \
                 to name only the result's, run `wmta compose` without them, and give them to the next command",
            );
        }
        let operands = self.operands(operands, context)?;
        progress::begin("working", None);
        noting(context, |context| operation.run_on(&operands, context)?.try_into())
    }

    pub fn machine(&self, path: &Path, context: &mut Context) -> Outcome<Machine> {
        match self.operands(&[path.into()], context)?.remove(0) {
            Operand::Machine(machine) => Ok(machine),
            other => {
                noting(context, |context| Operation::Identity.run_on(&[other], context)?.try_into())
            }
        }
    }

    pub fn scores(&self, path: &Path, context: &mut Context) -> Outcome<Scores> {
        self.scores.read(path, self.encoding(), context)
    }

    /// A machine, or a grammar that is compiled.
    pub fn lexicon(
        &self,
        path: &Path,
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Outcome<Machine> {
        if Source::of(path) != Source::Script {
            return self.machine(path, context);
        }
        let mut script = read_script(path, options, context)?;
        noting(context, |context| script.machine(context))
    }

    fn of_grammar(&self) -> ScriptOptions {
        let mut options = ScriptOptions::default();
        (options.semiring, options.encoding) = (self.semiring(), self.encoding.clone());
        options
    }

    /// Machines, grammars, files of two-level rules, and matrices of scores.
    pub fn operands(&self, paths: &[PathBuf], context: &mut Context) -> Outcome<Vec<Operand>> {
        if !paths.iter().any(|path| Scores::is_in_file(path)) {
            self.scores
                .given()
                .for_each(|flag| note(format_args!("no .npy file is read; --{flag} was not used")));
        }
        self.any_operands(paths, context)
    }

    /// The same where matrices will be read besides.
    pub fn any_operands(&self, paths: &[PathBuf], context: &mut Context) -> Outcome<Vec<Operand>> {
        if paths.iter().filter(|path| input::is_standard_input(path)).count() > 1 {
            return Err(Failure::Usage(
                "standard input holds one machine, so - can stand only once".into(),
            ));
        }
        let (options, mut operands) = (self.options()?, Vec::<Operand>::new());
        let mut reads_machine = false;
        for (place, path) in paths.iter().enumerate() {
            // A path that is named twice is read once, so that its indexes serve both.
            operands.push(
                match paths[..place].iter().position(|earlier| is_same_file(earlier, path)) {
                    Some(earlier) => operands[earlier].clone(),
                    None if Scores::is_in_file(path) => Operand::Scores(
                        self.semiring
                            .into_iter()
                            .fold(self.scores(path, context)?, Scores::in_semiring),
                    ),
                    None => match Source::of(path) {
                        Source::Rules => {
                            Operand::Rules(read_rules(path, &self.of_grammar(), context)?)
                        }
                        Source::Script => {
                            Operand::Machine(self.lexicon(path, &self.of_grammar(), context)?)
                        }
                        _ => {
                            reads_machine = true;
                            Operand::Machine(read(path, &options)?)
                        }
                    },
                },
            );
        }
        if !reads_machine {
            let unused = options.given().filter(|&flag| flag != "semiring");
            let source = match operands[..] {
                [Operand::Machine(_) | Operand::Rules(_), ..] => "a grammar",
                _ => "a matrix",
            };
            unused.for_each(|flag| note(format_args!("{source} is read; --{flag} was not used")));
        }
        Ok(operands)
    }

    /// Says of each flag that was given that it has no effect, since no file is read.
    pub fn note_unused(&self) -> Outcome {
        let options = self.options()?;
        let given = options
            .given()
            .chain(self.encoding.as_ref().map(|_| "encoding"))
            .chain(self.scores.given());
        given.for_each(|flag| note(format_args!("no machine is read; --{flag} was not used")));
        Ok(())
    }

    /// A grammar or a text has a use only for the semiring and the encoding.
    pub fn note_unused_by(&self, source: &str) -> Outcome {
        let options = self.options()?;
        let unused = options.given().filter(|&flag| flag != "semiring").chain(self.scores.given());
        unused.for_each(|flag| note(format_args!("{source} is read; --{flag} was not used")));
        Ok(())
    }

    pub fn semiring(&self) -> SemiringName {
        self.semiring.unwrap_or_default()
    }

    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    pub fn options(&self) -> Outcome<ReadOptions> {
        let labels = self.labels.iter().map(|labels| match labels {
            Labels::Names => formats::Labels::Names,
            Labels::Ids => formats::Labels::Ids,
            Labels::Bytes => formats::Labels::Bytes,
            Labels::Utf8 => formats::Labels::Utf8,
        });
        let table = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| read_symbols(path, self.encoding())).transpose()
        };
        if self.symbols.is_some() && self.isymbols.is_some() && self.osymbols.is_some() {
            note("--isymbols and --osymbols name every tape; --symbols was not used");
        }
        Ok(ReadOptions::new()
            .with(self.tapes, ReadOptions::tapes)
            .with(self.semiring, ReadOptions::semiring)
            .with(self.epsilon.as_deref(), ReadOptions::epsilon)
            .labels_by_tape(&labels.collect::<Vec<_>>())
            .with(table(&self.symbols)?, ReadOptions::symbols)
            .with(table(&self.isymbols)?, ReadOptions::input_symbols)
            .with(table(&self.osymbols)?, ReadOptions::output_symbols)
            .with(self.part.as_deref(), ReadOptions::part_named)
            .with(self.encoding(), ReadOptions::encoding))
    }
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    let real = |path: &Path| files::canonical(path).filter(|_| !input::is_standard_input(path));
    first == second || real(first).is_some_and(|own| Some(own) == real(second))
}

fn read(path: &Path, options: &ReadOptions) -> Outcome<Machine> {
    let mut file = input::open(path)?;
    noting(&mut Context::new(), |context| {
        Machine::read(&mut file, &input::name(path), options, context)
    })
}

fn read_symbols(path: &Path, encoding: Option<&str>) -> Outcome<SymbolTable> {
    let table = files::open(path)
        .map_err(Into::into)
        .and_then(|mut file| read_encoded_symbols(&mut file, encoding));
    table.map_err(|error| Failure::from(error).about(path.display()))
}

/// Applies a builder's method if its flag was given.
pub trait With: Sized {
    fn with<T>(self, value: Option<T>, set: fn(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> With for Builder {}
