//! `substitute` and `compile-replace`.

use rustc_hash::FxHashMap;
use wmta_core::internal::excerpt;
use wmta_core::{NoteKind, Result};

use crate::Dialect;
use crate::algebra::{Algebra, Machine};
use crate::network::{
    EPSILON, IDENTITY, Letter, Network, RESERVED, Side, Stretch, Symbol, UNKNOWN,
};
use crate::session::Session;
use crate::syntax::Span;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Substitution {
    Symbol,
    Label,
    Defined,
}

fn unquoted(word: &str) -> &str {
    word.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(word)
}

/// `a : b` as `a:b`.
fn without_blanks_at_colons(text: &str) -> String {
    Vec::from_iter(text.split(':').map(str::trim_ascii)).join(":")
}

impl Algebra {
    fn symbol_named(&mut self, word: &str, zero_is_epsilon: bool) -> Result<Symbol> {
        match word {
            "0" if zero_is_epsilon => Ok(EPSILON),
            "\"0\"" if zero_is_epsilon && self.dialect == Dialect::Foma => Ok(EPSILON),
            _ if unquoted(word) == "@_EPSILON_SYMBOL_@" => Ok(EPSILON),
            _ => self.symbols.intern_or_fail(&self.symbols.normalized(unquoted(word))),
        }
    }

    /// `a:b`, or `a` for `a:a`. `?` is an unknown symbol.
    fn letter_named(&mut self, word: &str) -> Result<Letter> {
        let sides =
            word.split_once(':').filter(|(upper, lower)| !upper.is_empty() && !lower.is_empty());
        let (upper, lower) = sides.unwrap_or((word, word));
        let unknown = if sides.is_some() { UNKNOWN } else { IDENTITY };
        let mut side = |name| if name == "?" { Ok(unknown) } else { self.symbol_named(name, true) };
        Ok(Letter::new(side(upper)?, side(lower)?))
    }

    /// The machine in which an arc has the letters that `alternatives` gives for its own, if it gives a list.
    fn with_alternatives(
        &mut self,
        machine: &Machine,
        tapes: usize,
        mut new: Vec<Symbol>,
        alternatives: &dyn Fn(Letter) -> Option<Vec<Letter>>,
    ) -> Result<Machine> {
        new.retain(|symbol| (1..RESERVED).contains(symbol));
        new.sort_unstable();
        new.dedup();
        self.rewrite(machine, tapes, &|network, bounds| {
            let part = |letter, known: &[Symbol]| {
                alternatives(letter)
                    .map(|it| Network::of_letters(it.into_iter(), known, bounds))
                    .transpose()
            };
            network.splicing(&new, &part, bounds)
        })
    }
}

impl Session {
    pub(super) fn substitute(
        &mut self,
        kind: Substitution,
        machine: &Machine,
        argument: &str,
        span: Span,
    ) -> Result<Machine> {
        let argument = if kind == Substitution::Label {
            without_blanks_at_colons(argument)
        } else {
            argument.into()
        };
        let is_word = |&(at, _): &(usize, &str)| {
            argument[..at].ends_with([' ', '\t']) && argument[at + 3..].starts_with([' ', '\t'])
        };
        let Some((at, _)) = argument.match_indices("for").find(is_word) else {
            let problem =
                "write this as `substitute symbol NEW for OLD`, or with `label` or `defined NAME`";
            return Err(self.sources.slip(span, problem));
        };
        let (new, old) = (argument[..at].trim_ascii(), argument[at + 3..].trim_ascii());
        let occurs = self.compute(span, |algebra| {
            let network = algebra.support(machine)?;
            Ok(match kind {
                Substitution::Label => {
                    let old = algebra.letter_named(old)?;
                    network.graph().all_arcs().iter().any(|arc| arc.letter() == old)
                }
                _ => network.known().contains(&algebra.symbol_named(old, false)?),
            })
        })?;
        if !occurs {
            self.sources.warn(
                span,
                NoteKind::Ignored,
                format!("this changes nothing, since the machine has no `{}`", excerpt(old)),
            );
            return Ok(machine.clone());
        }
        let takes_list = kind == Substitution::Label
            || kind == Substitution::Symbol && self.options.dialect == Dialect::Hfst;
        let mut new = match new {
            "NOTHING" if takes_list => Vec::new(),
            _ if new.starts_with('"') && !takes_list => vec![new],
            _ => new.split_ascii_whitespace().collect(),
        };
        if new.len() != 1 && !takes_list {
            let problem = "this takes one symbol or name before `for`";
            if !self.is_foma() || new.is_empty() {
                return Err(self.sources.refusal(span, problem, "{} takes the first"));
            }
            self.sources.warn(
                span,
                NoteKind::Ignored,
                format!("{problem}, so only the first counts"),
            );
            new.truncate(1);
        }
        let defined =
            (kind == Substitution::Defined).then(|| self.definition_named(unquoted(new[0]), span));
        let defined = defined.transpose()?.map(|value| self.force(&value)).transpose()?;
        self.compute(span, |algebra| {
            if kind == Substitution::Label {
                let old = algebra.letter_named(old)?;
                let new = new
                    .iter()
                    .map(|word| algebra.letter_named(word))
                    .collect::<Result<Vec<_>>>()?;
                let symbols =
                    new.iter().flat_map(|letter| [letter.upper(), letter.lower()]).collect();
                let tapes =
                    if new.iter().all(|letter| letter.is_identity()) { machine.tapes } else { 2 };
                return algebra.with_alternatives(machine, tapes, symbols, &|it| {
                    (it == old).then(|| new.clone())
                });
            }
            let (old, zero_is_epsilon) =
                (algebra.symbol_named(old, false)?, algebra.dialect != Dialect::Hfst);
            if let Some(defined) = defined {
                let other = algebra.set(&defined)?;
                return algebra.rewrite(
                    machine,
                    machine.tapes.max(defined.tapes),
                    &|it, bounds| it.substituting_network(old, &other, bounds),
                );
            }
            let new = new
                .iter()
                .map(|word| algebra.symbol_named(word, zero_is_epsilon))
                .collect::<Result<Vec<_>>>()?;
            if let [only] = new[..] {
                return algebra.rewrite(machine, machine.tapes, &|it, bounds| {
                    it.substituting(old, only, bounds)
                });
            }
            let side = |own: Symbol| if own == old { new.clone() } else { vec![own] };
            let pairs = |letter: Letter| {
                let pair = |upper| {
                    side(letter.lower()).into_iter().map(move |lower| Letter::new(upper, lower))
                };
                [letter.upper(), letter.lower()]
                    .contains(&old)
                    .then(|| side(letter.upper()).into_iter().flat_map(pair).collect())
            };
            algebra.with_alternatives(machine, 2, new.clone(), &pairs)
        })
    }

    /// Compiles what stands between `^[` and `^]` on one side of each path, and puts that in its place.
    /// Beesley and Karttunen (2000).
    pub(super) fn compile_replace(
        &mut self,
        machine: &Machine,
        side: Side,
        span: Span,
    ) -> Result<Machine> {
        let (network, opening, stretches) = self.compute(span, |algebra| {
            let delimiters =
                [algebra.symbols.intern_or_fail("^[")?, algebra.symbols.intern_or_fail("^]")?];
            let network = algebra.marked(machine)?;
            let stretches = network.stretches(side, delimiters, algebra.bounds)?;
            Ok((network, delimiters[0], stretches))
        })?;
        if stretches.is_empty() {
            self.sources.warn(
                span,
                NoteKind::Ignored,
                "this changes nothing, since that side has no symbol `^[`",
            );
        }
        let (mut compiled, mut parts) = (FxHashMap::<String, Machine>::default(), Vec::new());
        let mut has_marks = machine.network().is_none() || !self.algebra.weights.is_idempotent();
        for Stretch { letters, .. } in &stretches {
            let symbols = letters[1..letters.len() - 1]
                .iter()
                .map(|letter| letter.on(side))
                .filter(|&it| it != EPSILON);
            let names = Vec::from_iter(symbols.map(|symbol| self.algebra.symbols.name(symbol)));
            let text = names.join(if self.retokenizes { "" } else { " " });
            if !compiled.contains_key(&text) {
                let strings = self.compile_stretch(&text, span)?;
                compiled.insert(text.clone(), strings);
            }
            parts.push(self.compute(span, |algebra| {
                let kept = letters
                    .iter()
                    .map(|letter| letter.on(side.other()))
                    .filter(|&it| it != EPSILON);
                let kept = Machine::plain(Network::string(kept.map(Letter::same)), 1);
                let [upper, lower] = if side == Side::Upper {
                    [&compiled[&text], &kept]
                } else {
                    [&kept, &compiled[&text]]
                };
                let pairs = algebra.cross(upper, lower)?;
                has_marks |= pairs.network().is_none();
                let weights =
                    Network::string(letters.iter().copied().filter(|letter| letter.is_mark()));
                Network::concat(&[&weights, &*algebra.marked(&pairs)?], algebra.bounds)
            })?);
        }
        let bypasses = Vec::from_iter(
            stretches.iter().zip(0..).map(|(it, part)| (it.source, it.target, part)),
        );
        self.compute(span, |algebra| {
            let result = network.with_bypasses(
                &|letter| letter.on(side) == opening,
                &bypasses,
                &parts,
                algebra.bounds,
            )?;
            if has_marks { algebra.import(&result, 2) } else { Ok(Machine::plain(result, 2)) }
        })
    }

    fn compile_stretch(&mut self, text: &str, span: Span) -> Result<Machine> {
        if text.trim_ascii().is_empty() {
            return Ok(Machine::epsilon());
        }
        let folder = self.sources.folder(span).to_owned();
        let whole = self.sources.add(text, "a stretch between ^[ and ^]", &folder, Some(span));
        let parsed = self.parse(whole, &[]);
        // The statement itself is sound, so it is not one to skip.
        self.sources.take_slip();
        let (expression, _) = parsed?;
        if expression.span.end < text.trim_ascii_end().len() {
            let rest = Span { start: expression.span.end, ..whole };
            return Err(self.sources.mistake(
                rest,
                "this would be lost; before a symbol that is an operator, put `%`",
            ));
        }
        let machine = self.machine(&expression)?;
        self.compute(whole, |algebra| {
            algebra.language(&machine, "a stretch", Side::Lower)?;
            algebra.side(&machine, Side::Lower)
        })
    }
}
