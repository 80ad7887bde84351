//! The files that a script writes, if it may.

use std::fmt::Write as _;
use std::path::Path;
use std::sync::Arc;

use wmta_core::formats::{self, Format};
use wmta_core::internal::{Advice, excerpt, files};
use wmta_core::semiring::Tropical;
use wmta_core::{Error, NoteKind, Result};

use super::output::Output;
use super::prolog;
use crate::algebra::{Marked, Symbols, import};
use crate::network::{EPSILON, IDENTITY, Network, Symbol, UNKNOWN};
use crate::session::Session;
use crate::syntax::Span;
use crate::value::Value;

/// A listing of more strings is refused, since it may have no end.
const MAX_LISTED: usize = 1_000_000;

impl Session {
    /// A file is written in the working folder, as foma does.
    pub(super) fn write(&mut self, output: Output, argument: &str, span: Span) -> Result<()> {
        let name = argument.trim_start_matches(['>', ' ']).trim_matches('"');
        if output == Output::Stack {
            self.peek(0, span)?;
            self.saved.insert(
                name.into(),
                self.stack.iter().map(|it| (String::new(), it.clone())).collect(),
            );
        } else if output == Output::Definitions {
            self.saved.insert(name.into(), self.definitions.clone().into_iter().collect());
        }
        if name.is_empty() {
            self.sources.warn(span, NoteKind::Ignored, "this is skipped, since it names no file");
            return Ok(());
        } else if !self.options.allows_writes {
            let advice = Advice::new("{} lets a script write files", &[("allow_writes", "")]);
            self.sources.warn_with(
                span,
                NoteKind::Ignored,
                format!("`{}` is not written", excerpt(name)),
                Some(advice),
            );
            return Ok(());
        }
        let bytes = match output {
            Output::Stack => self.in_fomas_format(
                self.stack.iter().map(|it| (String::new(), it.clone())).collect(),
                span,
            )?,
            Output::Definitions => {
                self.in_fomas_format(self.definitions.clone().into_iter().collect(), span)?
            }
            Output::Prolog => self
                .peek(0, span)
                .and_then(|top| self.unweighted(&top, span))
                .map(|it| prolog::write(&it, &self.algebra.symbols))?
                .into(),
            Output::Att => {
                let (top, mut bytes) =
                    (self.peek(0, span).and_then(|top| self.unweighted(&top, span))?, Vec::new());
                let machine = import::<Tropical>(
                    Marked { graph: top.graph(), known: top.known() },
                    2,
                    &self.algebra.symbols,
                    &[],
                );
                self.sources.placed(
                    span,
                    machine.and_then(|it| formats::write(&it, Format::Att, &mut bytes)),
                )?;
                bytes
            }
            Output::Listing(listing) => match self.listing(listing, MAX_LISTED + 1, span)? {
                lines if lines.len() > MAX_LISTED => return Err(self.sources.mistake(
                    span,
                    format!(
                        "there are more than {MAX_LISTED} strings; `wmta tuples` lists any number"
                    ),
                )),
                lines => lines.iter().flat_map(|line| line.bytes().chain([b'\n'])).collect(),
            },
        };
        let written: Result<()> =
            files::write_atomically(Path::new(name), |file| Ok(file.write_all(&bytes)?));
        self.sources.placed(span, written.map_err(|error| error.about(name)))
    }

    fn unweighted(&mut self, value: &Value, span: Span) -> Result<Arc<Network>> {
        let machine = self.force(value)?;
        self.compute(span, |algebra| match machine.network() {
            Some(network) if network.has_boundary() => {
                algebra.weighted(&machine).map(|_| Arc::clone(network))
            }
            None if algebra.weights.measure(&machine).1 => {
                Err(Error::Invalid("a script writes no weights; `wmta compile -o` does".into()))
            }
            _ => algebra.support(&machine),
        })
    }

    fn in_fomas_format(&mut self, mut values: Vec<(String, Value)>, span: Span) -> Result<Vec<u8>> {
        let mut text = String::new();
        values.sort_by(|a, b| a.0.cmp(&b.0));
        for (name, value) in values {
            text += &foma(
                &*self.unweighted(&value, span)?,
                if name.is_empty() { "wmta" } else { &name },
                &self.algebra.symbols,
            );
        }
        Ok(text.into())
    }
}

/// foma numbers ε and the unknown symbols from 0, and the others from 3 in the order of their names.
fn foma(network: &Network, name: &str, symbols: &Symbols) -> String {
    let (graph, mut sorted) = (network.graph(), network.known().to_vec());
    sorted.sort_by_key(|&symbol| symbols.name(symbol));
    let mut numbers = vec![0; 1 << Symbol::BITS];
    let special = [
        (EPSILON, "@_EPSILON_SYMBOL_@"),
        (UNKNOWN, "@_UNKNOWN_SYMBOL_@"),
        (IDENTITY, "@_IDENTITY_SYMBOL_@"),
    ];
    let lines = graph.states().map(|state| graph.arcs(state).len().max(1)).sum::<usize>() + 1;
    let (arity, finals) = (
        2 - u8::from(network.is_acceptor()),
        graph.states().filter(|&it| graph.is_final(it)).count(),
    );
    let mut text = format!(
        "##foma-net 1.0##\n##props##\n{arity} {} {} {lines} {finals} -3 1 1 1 1 2 2 {name}\n##sigma##\n",
        graph.arc_count(),
        graph.state_count()
    );
    for ((symbol, name), number) in
        special.into_iter().chain(sorted.iter().map(|&it| (it, symbols.name(it)))).zip(0..)
    {
        numbers[usize::from(symbol)] = number;
        if symbol < UNKNOWN || network.is_open() {
            _ = writeln!(text, "{number} {name}");
        }
    }
    text += "##states##\n";
    for state in graph.states() {
        let is_final = u8::from(graph.is_final(state));
        if graph.arcs(state).is_empty() {
            _ = writeln!(text, "{state} -1 -1 {is_final}");
        }
        for (arc, place) in graph.arcs(state).iter().zip(0..) {
            let [upper, lower]: [u32; 2] =
                [arc.letter().upper(), arc.letter().lower()].map(|it| numbers[usize::from(it)]);
            _ = match place {
                0 => writeln!(text, "{state} {upper} {lower} {} {is_final}", arc.target()),
                _ => writeln!(text, "{upper} {lower} {}", arc.target()),
            };
        }
    }
    text + "-1 -1 -1 -1 -1\n##end##\n"
}
