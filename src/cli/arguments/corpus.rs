//! The flags of a text or a table that a model is estimated from, or scored on.

use std::path::Path;

use wmta::Context;
use wmta::runtime::Texts;

use super::reading::ReadArgs;
use super::rows::RowArgs;
use super::text::TextArgs;
use crate::cli::terminal::{Outcome, input, noting};

#[derive(clap::Args)]
pub struct CorpusArgs {
    #[command(flatten)]
    pub text: TextArgs,
    #[command(flatten)]
    rows: RowArgs,
}

impl CorpusArgs {
    pub fn is_given(&self) -> bool {
        self.rows.is_given() || !self.text.tokens.is_empty() || self.text.no_normalize
    }

    pub fn read(&self, path: &Path, reading: &ReadArgs, context: &mut Context) -> Outcome<Texts> {
        let is_table = self.rows.is_given() || Texts::is_table(path, &self.text.tokens);
        let (mut file, table) = (input::open(path)?, self.rows.get(None).tokens(&self.text.tokens));
        let table = is_table.then_some(&table);
        noting(context, |context| {
            Texts::read(&mut file, &input::name(path), table, reading.encoding(), context)
        })
    }
}
