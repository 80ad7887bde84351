//! The data that a case can name.

mod generated;
mod own;
mod workload;

use std::path::Path;

use generated::Generated;
use own::Source;
use ron::value::RawValue;
use wmta_core::Result;
use wmta_core::formats::SemiringName;
use wmta_datasets::Corpus;
use wmta_runtime::Context;
pub(crate) use workload::Workload;

use crate::syntax::Piece;

#[derive(Clone, Debug)]
pub(crate) enum Data {
    /// A data set that comes with wmta, with all its operands.
    Generated(Generated),
    /// The user's operands.
    Own(Vec<Source>),
}

/// What a data set is made with, besides its own sizes.
pub(crate) struct Setting<'a> {
    pub corpus: Option<&'a Corpus>,
    pub folder: &'a Path,
    pub seed: u64,
    pub inputs: usize,
    /// What vocabularies and lengths are divided by.
    pub shrink: usize,
}

impl Data {
    pub fn read(piece: &Piece<'_>) -> Result<Self> {
        let (generated, own) = (Piece::variants::<Generated>(), Piece::variants::<Source>());
        let sources = match piece.name() {
            name if generated.contains(&name) => return piece.parse().map(Self::Generated),
            name if own.contains(&name) => vec![Source::read(piece)?],
            "Files" => own::files(piece)?,
            _ if piece.text.starts_with('[') => {
                let source = |(at, raw)| Source::read(&piece.part(raw, &format!("[{at}]")));
                piece
                    .parse::<Vec<&RawValue>>()?
                    .into_iter()
                    .enumerate()
                    .map(source)
                    .collect::<Result<_>>()?
            }
            _ => return Err(piece.unknown("data", &[generated, own, &["Files"]])),
        };
        if sources.is_empty() {
            Err(piece.mistake("it lists no operand"))
        } else {
            Ok(Self::Own(sources))
        }
    }

    /// Whether it is made of sentences, which a corpus can give.
    pub fn has_sentences(&self) -> bool {
        matches!(self, Self::Generated(generated) if generated.has_sentences())
    }

    /// Whether a quick run may make it smaller.
    pub fn can_shrink(&self) -> bool {
        matches!(self, Self::Generated(generated) if generated.can_shrink())
    }

    /// Fails if the data cannot be had, without the cost of building it.
    pub fn check(&self, setting: &Setting<'_>, semiring: Option<SemiringName>) -> Result<()> {
        match self {
            Self::Generated(generated) => generated.check(setting),
            Self::Own(sources) => {
                sources.iter().try_for_each(|source| source.check(setting, semiring))
            }
        }
    }

    /// The context gains the notes on the user's files.
    pub fn build(
        &self,
        setting: &Setting<'_>,
        semiring: Option<SemiringName>,
        context: &mut Context,
    ) -> Result<Workload> {
        let workload = match self {
            Self::Generated(generated) => generated.build(setting)?,
            Self::Own(sources) => Workload::new(own::inputs(sources, setting, semiring, context)?),
        };
        semiring.into_iter().try_fold(workload, Workload::converted)
    }
}
