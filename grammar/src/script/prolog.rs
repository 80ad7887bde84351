//! A network as Prolog clauses, as xfst, foma and HFST write it.

use std::fmt::Write as _;

use wmta_core::{Error, NoteKind, Result};

use crate::algebra::{Algebra, Machine, Symbols};
use crate::network::{EPSILON, Graph, IDENTITY, Letter, Network, Symbol, UNKNOWN, known_to_any};
use crate::session::Session;
use crate::syntax::Span;

/// The arcs so far, between states that are numbered as they come.
#[derive(Default)]
struct Draft<'t> {
    numbers: rustc_hash::FxHashMap<&'t str, u32>,
    states: Vec<(Vec<(Letter, u32)>, bool)>,
    known: Vec<Symbol>,
    has_marks: bool,
}

impl Session {
    /// The first network of a text, which begins at state 0.
    pub(super) fn read_prolog(&mut self, whole: Span) -> Result<Machine> {
        let (text, mut draft, mut has_begun) = (self.sources.text(whole), Draft::default(), false);
        draft.state("0");
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            let (span, clause) =
                (Span { start, end: start + line.trim_end().len(), ..whole }, line.trim());
            start += line.len();
            if clause.starts_with("network(") && std::mem::replace(&mut has_begun, true) {
                self.sources.warn(
                    span,
                    NoteKind::Ignored,
                    "only the first network is read, as in foma and HFST",
                );
                break;
            } else if !clause.is_empty() && !clause.starts_with(['%', '#']) {
                self.compute(span, |algebra| draft.add(clause, algebra))?;
            }
        }
        if !has_begun {
            return Err(self
                .sources
                .mistake(Span { end: 0, ..whole }, "expected `network(NAME).`"));
        }
        let mut graph = Graph::new();
        for (arcs, is_final) in &draft.states {
            arcs.iter().for_each(|&(letter, target)| graph.push(letter, target));
            graph.end_state(*is_final);
        }
        let known = known_to_any([&Network::string(draft.known.iter().copied().map(Letter::same))]);
        self.compute(Span { end: 0, ..whole }, |algebra| {
            let network = Network::new(graph, &known, algebra.bounds)?;
            match draft.has_marks {
                true => algebra.import(&network, 2 - usize::from(network.is_acceptor())),
                false => Ok(Machine::narrow(network)),
            }
        })
    }
}

impl<'t> Draft<'t> {
    fn new_state(&mut self, arcs: Vec<(Letter, u32)>, is_final: bool) -> u32 {
        self.states.push((arcs, is_final));
        self.states.len() as u32 - 1
    }

    fn state(&mut self, name: &'t str) -> u32 {
        let known = self.numbers.get(name.trim()).copied();
        let number = known.unwrap_or_else(|| self.new_state(Vec::new(), false));
        *self.numbers.entry(name.trim()).or_insert(number)
    }

    fn add(&mut self, clause: &'t str, algebra: &mut Algebra) -> Result<()> {
        let malformed = || {
            Error::Invalid(
                r#"expected a clause such as arc(n, 0, 1, "a":"b"). or final(n, 1)."#.into(),
            )
        };
        let (kind, inside) =
            clause.strip_suffix(").").and_then(|it| it.split_once('(')).ok_or_else(malformed)?;
        let (label, fields): (_, Vec<&str>) = match inside
            .split_once('"')
            .and_then(|(before, rest)| Some((before, rest.rsplit_once('"')?)))
        {
            Some((before, (label, after))) => {
                (Some(label), before.split(',').chain(after.split(',')).collect())
            }
            None => (None, inside.split(',').collect()),
        };
        let fields =
            Vec::from_iter(fields.into_iter().map(str::trim).filter(|field| !field.is_empty()));
        let (source, letter, target, weight) = match (kind, label, &fields[..]) {
            ("network", ..) => return Ok(()),
            ("symbol", Some(name), [_]) => return self.symbol(name, algebra).map(drop),
            ("final", None, [_, state, weight @ ..]) if weight.len() < 2 => (
                self.state(state),
                Letter::EPSILON,
                self.new_state(Vec::new(), true),
                weight.first(),
            ),
            ("arc", Some(label), [_, source, target, weight @ ..]) if weight.len() < 2 => (
                self.state(source),
                self.letter(label, algebra)?,
                self.state(target),
                weight.first(),
            ),
            _ => return Err(malformed()),
        };
        // Where ⊕ is not idempotent, a mark on each arc keeps paths that read alike apart.
        let weight = weight.copied().filter(|_| algebra.dialect != crate::Dialect::Foma);
        let arc = match weight.is_some() || !algebra.weights.is_idempotent() {
            true => (
                Letter::mark(algebra.weights.mark(weight)?),
                self.new_state(vec![(letter, target)], false),
            ),
            false => (letter, target),
        };
        self.has_marks |= arc.0.is_mark();
        self.states[source as usize].0.push(arc);
        Ok(())
    }

    /// A label without its outer quotes: `a`, or `a":"b`.
    fn letter(&mut self, label: &str, algebra: &mut Algebra) -> Result<Letter> {
        let Some((colon, _)) = label.match_indices("\":\"").find(|&(at, _)| at > 0) else {
            let symbol = self.symbol(label, algebra)?;
            return Ok(Letter::same(if symbol == UNKNOWN { IDENTITY } else { symbol }));
        };
        Ok(Letter::new(
            self.symbol(&label[..colon], algebra)?,
            self.symbol(&label[colon + 3..], algebra)?,
        ))
    }

    fn symbol(&mut self, quoted: &str, algebra: &mut Algebra) -> Result<Symbol> {
        let name = match quoted {
            "0" | "" | "@_EPSILON_SYMBOL_@" => return Ok(EPSILON),
            "?" => return Ok(UNKNOWN),
            "%0" | "%?" => quoted[1..].into(),
            _ => Vec::from_iter(quoted.split("\\\\").map(|it| it.replace("\\\"", "\""))).join("\\"),
        };
        self.known.push(algebra.symbols.intern_or_fail(&name)?);
        Ok(self.known[self.known.len() - 1])
    }
}

pub(super) fn write(network: &Network, symbols: &Symbols) -> String {
    let quoted = |symbol: Symbol| match symbols.name(symbol) {
        "" => "\"0\"".to_owned(),
        name @ ("0" | "?") if symbol < UNKNOWN => format!("\"%{name}\""),
        name => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    };
    let (graph, mut text) = (network.graph(), String::from("network(wmta).\n"));
    network
        .known()
        .iter()
        .for_each(|&symbol| _ = writeln!(text, "symbol(wmta, {}).", quoted(symbol)));
    for (state, arc) in
        graph.states().flat_map(|state| graph.arcs(state).iter().map(move |arc| (state, arc)))
    {
        let letter = arc.letter();
        let lower = if letter.is_identity() {
            String::new()
        } else {
            format!(":{}", quoted(letter.lower()))
        };
        _ = writeln!(
            text,
            "arc(wmta, {state}, {}, {}{lower}).",
            arc.target(),
            quoted(letter.upper())
        );
    }
    graph
        .states()
        .filter(|&state| graph.is_final(state))
        .for_each(|state| _ = writeln!(text, "final(wmta, {state})."));
    text
}
