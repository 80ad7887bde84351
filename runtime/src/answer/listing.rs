//! A list of tuples that knows how to print them.

use std::io::{self, Write};

use serde_json::json;
use wmta_core::{Alphabet, Tuple};

use super::derivation::Stages;
use super::printing::{Printers, Style};
use crate::weight::{BuiltIn, Weight};

/// Some tuples of a machine, best first. It derefs to a slice of them.
///
/// # Examples
/// ```
/// use wmta_runtime::{Context, Machine, Style};
///
/// let context = &mut Context::new();
/// let plurals = Machine::compile(r#"{cat} "+Pl":s | ?:0::2"#, Default::default(), context)?;
/// let mut lines = Vec::new();
/// plurals.best(Default::default(), context)?.write(Style::Plain, &mut lines)?;
/// assert_eq!(lines, b"cat+Pl\tcats\t0\n");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    tuples: Vec<Tuple<Weight>>,
    printers: Printers,
    /// If the tuples are derivations.
    stages: Option<Stages>,
}

impl Listing {
    pub(crate) fn new<W: BuiltIn>(tuples: Vec<Tuple<W>>, printers: Printers) -> Self {
        Self { tuples: tuples.into_iter().map(erased).collect(), printers, stages: None }
    }

    pub(crate) fn empty(tapes: usize) -> Self {
        let printers = Printers::of_seen::<Weight>(&vec![Alphabet::default(); tapes], &[]);
        Self { tuples: Vec::new(), printers, stages: None }
    }

    pub(crate) fn of_stages(self, stages: Stages) -> Self {
        Self { stages: Some(stages), ..self }
    }

    /// Keeps the first tuples, and tells whether there were more.
    pub(crate) fn truncate(&mut self, count: usize) -> bool {
        self.tuples.drain(count.min(self.tuples.len())..).count() > 0
    }

    /// Whether neither comes first by its weight or its length.
    pub(crate) fn ties(a: &Tuple<Weight>, b: &Tuple<Weight>) -> bool {
        let length = |tuple: &Tuple<Weight>| {
            (0..tuple.tapes()).map(|tape| tuple.symbols(tape).count()).sum::<usize>()
        };
        a.weight() == b.weight() && length(a) == length(b)
    }

    pub(crate) fn sort_ties(&mut self) {
        self.tuples
            .chunk_by_mut(Self::ties)
            .for_each(|run| run.sort_by(|a, b| a.strings().cmp(b.strings())));
    }

    pub(crate) fn with_weights(self, change: fn(Weight) -> Weight) -> Self {
        let changed = |tuple: Tuple<Weight>| {
            let weight = change(tuple.weight());
            tuple.with_weight(weight)
        };
        Self { tuples: self.tuples.into_iter().map(changed).collect(), ..self }
    }

    /// The number of tapes, which an empty listing has too.
    pub fn tapes(&self) -> usize {
        self.printers.tapes()
    }

    /// What turns its tuples into text.
    pub fn printers(&self) -> &Printers {
        &self.printers
    }

    /// Prints a line for each tuple.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, style: Style, output: &mut dyn Write) -> io::Result<()> {
        self.iter().try_for_each(|tuple| self.printers.write_line(None, tuple, style, output))
    }

    /// Prints the tuples as the outputs of an input, which begins each line. If there is none, one
    /// line says so.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_outputs(
        &self,
        input: &str,
        style: Style,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        if let Some(stages) = &self.stages {
            return stages.write(input, self, style, output);
        } else if style == Style::Json && self.is_empty() {
            return writeln!(output, r#"{{"input":{},"tapes":null}}"#, json!(input));
        }
        let mut end = String::new();
        style.push_end(input, !self.is_empty(), &mut end);
        self.iter().try_for_each(|it| self.printers.write_line(Some(input), it, style, output))?;
        output.write_all(end.as_bytes())
    }
}

impl std::ops::Deref for Listing {
    type Target = [Tuple<Weight>];

    fn deref(&self) -> &Self::Target {
        &self.tuples
    }
}

impl From<Listing> for Vec<Tuple<Weight>> {
    fn from(listing: Listing) -> Self {
        listing.tuples
    }
}

pub(crate) fn erased<W: BuiltIn>(tuple: Tuple<W>) -> Tuple<Weight> {
    let weight = tuple.weight().erased();
    tuple.with_weight(weight)
}
