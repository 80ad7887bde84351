//! The commands that only print. What they print becomes a note.

use std::sync::Arc;

use wmta_algorithms::decide::Property;
use wmta_core::{Note, NoteKind, Result, Tokens};

use super::output::{Listing, Output};
use crate::algebra::Machine;
use crate::network::{IDENTITY, Letter, Network, Side};
use crate::session::Session;
use crate::syntax::Span;

/// How many strings are printed at most, as in foma.
const SHOWN: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    Null,
    NonNull,
    Equivalent,
    Identity,
    /// With the upper side as the input.
    Has(Property),
    Universal(Side),
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > SHOWN {
        items[SHOWN] = "…".into();
    }
    items.iter_mut().filter(|item| item.is_empty()).for_each(|item| item.push('ε'));
    if items.is_empty() { "(none)".into() } else { items.join(", ") }
}

impl Session {
    pub(super) fn print(&mut self, span: Span, text: &str) {
        self.sources.tell(span, Note::new(NoteKind::Printed, text.replace(char::is_control, " ")));
    }

    pub(super) fn top_network(&mut self, depth: usize, span: Span) -> Result<Arc<Network>> {
        let machine = self.peek(depth, span).and_then(|value| self.force(&value))?;
        self.compute(span, |algebra| algebra.support(&machine))
    }

    /// The paths of the top machine whose flags succeed.
    pub(super) fn obeyed(&mut self, network: Network, span: Span) -> Result<Arc<Network>> {
        self.compute(span, |algebra| {
            algebra
                .eliminate_flags(&Machine::plain(network, 2), None)
                .and_then(|it| algebra.support(&it))
        })
    }

    pub(super) fn apply(&mut self, side: Side, text: &str, span: Span) -> Result<()> {
        if text.is_empty() || text.starts_with('<') {
            self.sources.warn(
                span,
                NoteKind::Ignored,
                "this is skipped: a script looks up only a word on the same line",
            );
            return Ok(());
        }
        let top = self.top_network(0, span)?;
        let paths = self.compute(span, |algebra| {
            let mut known = top.symbols_on(side).unwrap_or_else(|| top.known().into());
            known.retain(|&symbol| !algebra.symbols.is_flag(symbol));
            let symbols = algebra.symbols.split(text, Tokens::Chars, &known)?;
            let input = Network::string(symbols.into_iter().map(Letter::same))
                .passing(algebra.symbols.flags(), algebra.bounds)?;
            let (first, second) =
                if side == Side::Upper { (&input, &*top) } else { (&*top, &input) };
            first.compose(second, &[], algebra.bounds)
        })?;
        let (paths, other) = (self.obeyed(paths, span)?, side.other());
        let outputs =
            self.compute(span, |it| it.forms(&paths.side(other, it.bounds)?, SHOWN + 1))?;
        self.print(span, &format!("{text} → {}", listed(outputs)));
        Ok(())
    }

    pub(super) fn list(&mut self, listing: Listing, argument: &str, span: Span) -> Result<()> {
        if let Some(file) = argument.strip_prefix('>') {
            return self.write(Output::Listing(listing), file, span);
        }
        let count = argument.parse().map_or(SHOWN + 1, |count: usize| count.min(SHOWN + 1));
        let text = listed(self.listing(listing, count, span)?);
        self.print(span, &text.replace('\t', ":"));
        Ok(())
    }

    /// At most `count` strings. A tab parts the two of a pair.
    pub(super) fn listing(
        &mut self,
        listing: Listing,
        count: usize,
        span: Span,
    ) -> Result<Vec<String>> {
        if listing == Listing::Definitions {
            return Ok(vec![self.defined_names()]);
        }
        let top = self.top_network(0, span)?;
        let (graph, symbols) = (top.graph(), &self.algebra.symbols);
        match listing {
            Listing::Size => {
                return Ok(vec![format!(
                    "{} states, {} arcs",
                    graph.state_count(),
                    graph.arc_count()
                )]);
            }
            Listing::Symbols => {
                return Ok(top
                    .known()
                    .iter()
                    .take(count)
                    .map(|&it| symbols.name(it).into())
                    .collect());
            }
            _ => {}
        }
        let top = self.obeyed(Arc::unwrap_or_clone(top), span)?;
        self.compute(span, |algebra| {
            let pair = |path: &Vec<Letter>| match top.is_acceptor() {
                true => algebra.spelt(path, Side::Upper),
                false => {
                    [Side::Upper, Side::Lower].map(|side| algebra.spelt(path, side)).join("\t")
                }
            };
            match listing {
                Listing::Words(side) => algebra.forms(&top.side(side, algebra.bounds)?, count),
                Listing::Shortest => Ok(top.shortest_paths(1).iter().map(pair).collect()),
                _ => Ok(top.shortest_paths(count).iter().map(pair).collect()),
            }
        })
    }

    pub(super) fn test(&mut self, test: Test, span: Span) -> Result<()> {
        let (top, bounds) = (self.top_network(0, span)?, self.algebra.bounds);
        let mut reason = String::new();
        let holds = match test {
            Test::Null => Ok(top.is_empty()),
            Test::NonNull => Ok(!top.is_empty()),
            Test::Equivalent => top.has_paths_of(&*self.top_network(1, span)?, bounds),
            Test::Identity => Ok(top.is_identity()),
            Test::Has(property) => self.algebra.refute(&top, property).map(|witness| {
                reason.extend(witness.iter().map(|witness| format!("; {witness}")));
                witness.is_none()
            }),
            Test::Universal(side) => top
                .side(side, bounds)
                .and_then(|it| it.has_paths_of(&Network::any_of(&[IDENTITY]), bounds)),
        };
        let text = format!(
            "{}: {}{reason}",
            &self.sources.text(span)[span.range()],
            self.sources.placed(span, holds)?
        );
        self.print(span, &text);
        Ok(())
    }
}
