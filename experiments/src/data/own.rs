//! The user's own operands.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use wmta_algorithms::random;
use wmta_core::formats::{Lines, ReadOptions, SemiringName, TableOptions};
use wmta_core::{Error, Limits, Result};
use wmta_runtime::{Context, Machine, Script, ScriptOptions};

use super::Setting;
use crate::syntax::Piece;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Source {
    /// A machine in any format.
    File(PathBuf),
    Expression(String),
    /// A word list or a lexicon, or its first lines.
    Table {
        path: PathBuf,
        lines: Option<usize>,
        #[serde(default)]
        weighted: bool,
        #[serde(default)]
        header: bool,
        #[serde(default)]
        tokens: Vec<Tokens>,
    },
    /// A script or a lexc lexicon: its result, or a definition.
    Grammar {
        path: PathBuf,
        name: Option<String>,
        dialect: Option<Dialect>,
        #[serde(default)]
        stages: bool,
    },
    /// Another one for each input.
    Random {
        tapes: usize,
        states: usize,
        arcs: Option<usize>,
        symbols: Option<usize>,
        #[serde(default)]
        acyclic: bool,
    },
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) enum Tokens {
    Chars,
    Words,
    Bytes,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) enum Dialect {
    Foma,
    Hfst,
}

/// Reads `Files([…])`.
pub(super) fn files(piece: &Piece<'_>) -> Result<Vec<Source>> {
    #[derive(Deserialize)]
    enum Data {
        Files(Vec<PathBuf>),
    }
    piece.parse().map(|Data::Files(paths)| paths.into_iter().map(Source::File).collect())
}

/// The operands of each input. There is one input, unless a source is random.
pub(super) fn inputs(
    sources: &[Source],
    setting: &Setting<'_>,
    semiring: Option<SemiringName>,
    context: &mut Context,
) -> Result<Vec<Vec<Machine>>> {
    let is_random = |source: &Source| matches!(source, Source::Random { .. });
    let mut inputs: Vec<Vec<Machine>> = Vec::new();
    for input in 0..if sources.iter().any(is_random) { setting.inputs } else { 1 } {
        let operand = |(at, source): (usize, &Source)| match inputs.first() {
            Some(first) if !is_random(source) => Ok(first[at].clone()),
            _ => {
                let seed = setting.seed.wrapping_add((input * sources.len() + at) as u64);
                source.machine(setting.folder, semiring.unwrap_or_default(), seed, context)
            }
        };
        let operands = sources.iter().enumerate().map(operand).collect::<Result<_>>()?;
        inputs.push(operands);
    }
    Ok(inputs)
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| Error::from(error).about(path.display()))
}

impl Source {
    pub fn read(piece: &Piece<'_>) -> Result<Self> {
        let (name, inside) =
            (piece.name(), piece.text.split_once('(').map_or("", |(_, inside)| inside));
        match matches!(name, "Table" | "Grammar") && inside.trim_start().starts_with('"') {
            true => Err(piece.mistake(format_args!("name the file as in {name}(path: \"…\")"))),
            false => piece.parse(),
        }
    }

    pub fn check(&self, setting: &Setting<'_>, semiring: Option<SemiringName>) -> Result<()> {
        match self {
            Self::Table { path, lines: Some(lines), .. } => {
                first_lines(&setting.folder.join(path), *lines).map(drop)
            }
            Self::File(path) | Self::Table { path, .. } | Self::Grammar { path, .. } => {
                open(&setting.folder.join(path)).map(drop)
            }
            // Within small limits, only a mistake in its text stops it from being built.
            Self::Expression(_) | Self::Random { .. } => {
                let context =
                    &mut Context::new().limits(Limits::default().max_states(1000).max_arcs(10_000));
                match self.machine(setting.folder, semiring.unwrap_or_default(), 0, context) {
                    Err(error) if !error.is_limit() => Err(error),
                    _ => Ok(()),
                }
            }
        }
    }

    fn machine(
        &self,
        folder: &Path,
        semiring: SemiringName,
        seed: u64,
        context: &mut Context,
    ) -> Result<Machine> {
        match self {
            Self::File(path) => Machine::load(&folder.join(path), &ReadOptions::new(), context),
            Self::Expression(text) => Machine::compile(text, semiring, context),
            Self::Table { path, lines, weighted, header, tokens } => {
                let tokens = Vec::from_iter(tokens.iter().map(|tokens| match tokens {
                    Tokens::Chars => wmta_core::Tokens::Chars,
                    Tokens::Words => wmta_core::Tokens::Words,
                    Tokens::Bytes => wmta_core::Tokens::Bytes,
                }));
                let options =
                    TableOptions::new().weighted(*weighted).header(*header).tokens(&tokens);
                let (name, path) = (path.display().to_string(), folder.join(path));
                match lines {
                    Some(lines) => {
                        let text = first_lines(&path, *lines)?;
                        Machine::read_table(
                            &mut text.as_bytes(),
                            &name,
                            semiring,
                            &options,
                            context,
                        )
                    }
                    None => {
                        Machine::read_table(&mut open(&path)?, &name, semiring, &options, context)
                    }
                }
            }
            Self::Grammar { path, name, dialect, stages } => {
                let (mut options, path) = (ScriptOptions::default(), folder.join(path));
                (options.semiring, options.name) = (semiring, name.clone());
                options.dialect = match dialect {
                    None => options.dialect,
                    Some(Dialect::Foma) => wmta_grammar::Dialect::Foma,
                    Some(Dialect::Hfst) => wmta_grammar::Dialect::Hfst,
                };
                let mut script =
                    Script::read(&mut open(&path)?, &path.to_string_lossy(), &options, context)?;
                if *stages { script.stages(context) } else { script.machine(context) }
            }
            &Self::Random { tapes, states, arcs, symbols, acyclic } => {
                let options = random::Options::new(tapes, states).acyclic(acyclic);
                let options = arcs.into_iter().fold(options, random::Options::arcs);
                Machine::random(
                    symbols.into_iter().fold(options, random::Options::symbols),
                    semiring,
                    seed,
                    context,
                )
            }
        }
    }
}

fn first_lines(path: &Path, count: usize) -> Result<String> {
    let text = Lines::new(open(path)?).into_text().map_err(|error| error.about(path.display()))?;
    match text.lines().count() {
        found if found < count => {
            Err(Error::Invalid(format!("it has {found} lines, and {count} are asked for"))
                .about(path.display()))
        }
        _ => Ok(text.split_inclusive('\n').take(count).collect()),
    }
}
