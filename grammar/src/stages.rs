//! A cascade with a tape for each stage: whole, or only as far as one string goes.

use std::sync::Arc;

use wmta_core::internal::{Advice, check_tape};
use wmta_core::{Error, MAX_TAPES, NoteKind, Result, Tokens};

use crate::algebra::{Algebra, Machine, Operation};
use crate::network::{Graph, IDENTITY, Letter, Network, Side, Symbol, known_to_any};
use crate::session::Session;
use crate::value::{Stage, Staged, Value};

/// How many strings tell what had reached the stage at which all were lost.
const SHOWN_FORMS: usize = 6;

/// Why a string has no derivation.
pub(crate) struct Loss {
    pub stage: Option<String>,
    pub forms: Vec<String>,
    /// How many stages it had passed.
    progress: usize,
}

/// A machine, and the names of its tapes.
type Named = (Machine, Vec<String>);

fn tape_names(stages: &[Stage]) -> Vec<String> {
    let is_first_named = stages[0].machine.tapes == 1;
    let mut names = vec![if is_first_named { stages[0].name.clone() } else { "input".into() }];
    for Stage { machine, name, .. } in stages {
        names.extend((2..machine.tapes).map(|tape| format!("{name}, tape {tape}")));
        names.extend((machine.tapes > 1).then(|| name.clone()));
    }
    names
}

impl Session {
    /// The stages of some values in turn. Flags that pass by a stage are copied by it.
    fn copying_flags(&mut self, values: &[Value]) -> Result<Vec<Stage>> {
        let mut stages = Vec::new();
        values.iter().try_for_each(|value| self.stages_of(value, &mut stages))?;
        if let [only] = &stages[..] {
            let advice = Advice::new("{} takes a definition that is one", &[("name", "NAME")]);
            let fact = "the result is no cascade, so it has one stage".into();
            self.sources.warn_with(only.span, NoteKind::Ambiguous, fact, Some(advice));
        }
        let mut arriving = Vec::new();
        for at in (1..stages.len())
            .filter(|_| !self.algebra.symbols.flags().is_empty())
            .collect::<Vec<_>>()
        {
            if stages[at].flags_pass {
                let (before, own) = stages.split_at_mut(at);
                self.compute(own[0].span, |algebra| {
                    arriving = algebra.flags_on(&before[at - 1].machine, Side::Lower)?;
                    let read = algebra.flags_on(&own[0].machine, Side::Upper)?;
                    own[0].machine = algebra.passing(&own[0].machine, &arriving)?;
                    before.iter_mut().try_for_each(|it| {
                        algebra.passing(&it.machine, &read).map(|new| it.machine = new)
                    })
                })?;
            }
        }
        Ok(stages)
    }

    pub fn join_stages(&mut self, values: &[Value]) -> Result<Named> {
        let stages = self.copying_flags(values)?;
        let names = tape_names(&stages);
        if names.len() > MAX_TAPES {
            return Err(self
                .sources
                .at(stages[stages.len() - 1].span, Error::TapeCount(names.len())));
        }
        let mut joined = stages[0].machine.clone();
        for Stage { machine, span, .. } in &stages[1..] {
            joined = self.compute(*span, |algebra| algebra.chained(&joined, machine)).map_err(|error| match error.is_limit() {
                true => error.advising(Advice::new("`wmta apply` takes the grammar itself with {} or {}, and builds no such machine", &[("trace", ""), ("keep_stages", "")])),
                false => error,
            })?;
        }
        Ok((
            self.compute(stages[0].span, |it| it.run(Operation::EraseInnerFlags, &[&joined]))?,
            names,
        ))
    }

    pub fn staged(&mut self) -> Result<Arc<Staged>> {
        if let Some(staged) = &self.staged {
            return Ok(Arc::clone(staged));
        }
        let result = self.result()?;
        let stages = self.copying_flags(&[result])?;
        let support =
            |stage: &Stage| self.compute(stage.span, |algebra| algebra.support(&stage.machine));
        let supports: Vec<Arc<Network>> = stages.iter().map(support).collect::<Result<_>>()?;
        let changing = stages.iter().zip(1..).filter(|(stage, _)| stage.machine.tapes > 1);
        let places = std::iter::once(0).chain(changing.map(|(_, place)| place)).collect();
        let mut known = known_to_any(supports.iter().map(Arc::as_ref));
        known.retain(|&symbol| !self.algebra.symbols.is_flag(symbol));
        let staged = Staged { names: tape_names(&stages), stages, supports, places, known };
        Ok(Arc::clone(self.staged.insert(staged.into())))
    }

    /// The text is cut as a look-up in the whole cascade would cut it.
    pub fn derive(
        &mut self,
        tape: usize,
        text: &str,
        tokens: Tokens,
    ) -> Result<Result<Named, Loss>> {
        let (staged, algebra) = (self.staged()?, &mut self.algebra);
        check_tape(tape, staged.names.len())?;
        let place = staged.places[tape];
        let derive = |tokens, algebra: &mut Algebra| {
            let symbols = algebra.symbols.split(text, tokens, &staged.known)?;
            staged.derive(place, &Network::string(symbols.into_iter().map(Letter::same)), algebra)
        };
        if tokens != Tokens::Chars {
            return derive(tokens, algebra);
        }
        let typed = staged.derive_characters(place, text, algebra)?;
        let (Err(_), Some(blank)) = (&typed, text.matches(char::is_whitespace).next()) else {
            return Ok(typed);
        };
        if staged.has_on_tape(place, algebra.symbols.intern_or_fail(blank)?, algebra)? {
            return Ok(typed);
        }
        // A blank that is no symbol may stand at the ends, or between all symbols.
        match staged.derive_characters(place, text.trim(), algebra)? {
            Ok(found) => Ok(Ok(found)),
            Err(loss) => Ok(derive(Tokens::Words, algebra)?.map_err(|_| loss)),
        }
    }
}

impl Staged {
    /// The text is cut by longest match into the symbols that can stand after so many stages.
    fn derive_characters(
        &self,
        place: usize,
        text: &str,
        algebra: &mut Algebra,
    ) -> Result<Result<Named, Loss>> {
        let mut known = self.known.clone();
        loop {
            let symbols = algebra.symbols.split(text, Tokens::Chars, &known)?;
            let longest = Network::string(symbols.iter().copied().map(Letter::same));
            let first_try = self.derive(place, &longest, algebra)?;
            let Err(mut loss) = first_try else { return Ok(first_try) };
            let spelt: String = symbols.iter().map(|&it| algebra.symbols.name(it)).collect();
            let any = splittings(&spelt, &known, algebra)?;
            if any == longest {
                return Ok(Err(loss));
            }
            // Which symbols a tape has is costly to learn, so that waits until it decides the answer.
            if let Err(other) = self.derive(place, &any, algebra)? {
                return Ok(Err(if other.progress > loss.progress { other } else { loss }));
            }
            let count = known.len();
            for &symbol in
                symbols.iter().filter(|&&it| algebra.symbols.name(it).chars().nth(1).is_some())
            {
                if !self.has_on_tape(place, symbol, algebra)? {
                    known.retain(|&other| other != symbol);
                }
            }
            if known.len() == count {
                let names = Vec::from_iter(symbols.iter().map(|&it| algebra.symbols.name(it)));
                loss.forms = vec![format!("{} (split by longest match)", names.join(" "))];
                return Ok(Err(loss));
            }
        }
    }
}

/// Each way to split a text into these symbols and single characters.
fn splittings(text: &str, known: &[Symbol], algebra: &mut Algebra) -> Result<Network> {
    let mut graph = Graph::new();
    for (at, (start, character)) in text.char_indices().enumerate() {
        graph.push(
            Letter::same(algebra.symbols.intern_or_fail(character.encode_utf8(&mut [0; 4]))?),
            at as u32 + 1,
        );
        for (symbol, name) in known.iter().map(|&symbol| (symbol, algebra.symbols.name(symbol))) {
            if text[start..].starts_with(name) {
                graph.push(Letter::same(symbol), (at + name.chars().count()) as u32);
            }
        }
        graph.end_state(false);
    }
    graph.end_state(true);
    Network::new(graph, &[], algebra.bounds)
}

impl Staged {
    /// Whether some derivation may have a symbol after so many stages.
    fn has_on_tape(&self, place: usize, symbol: Symbol, algebra: &Algebra) -> Result<bool> {
        let any = Network::symbol(IDENTITY).closure(false, algebra.bounds)?;
        let containing = Network::concat(&[&any, &Network::symbol(symbol), &any], algebra.bounds)?;
        Ok(self.spread(place, containing, algebra)?.is_ok())
    }

    /// What can stand between the stages, outwards from these strings after so many of them.
    fn spread(
        &self,
        place: usize,
        strings: Network,
        algebra: &Algebra,
    ) -> Result<Result<Vec<Network>, Loss>> {
        let (count, bounds) = (self.stages.len(), algebra.bounds);
        let mut between = vec![Network::nothing(); count + 1];
        between[place] = strings;
        let upwards = (0..place).rev().map(|stage| (stage, stage + 1, stage));
        for (progress, (stage, from, to)) in
            upwards.chain((place..count).map(|it| (it, it, it + 1))).enumerate()
        {
            between[to] = match to < from {
                true => self.supports[stage]
                    .compose(&between[from], &[], bounds)?
                    .side(Side::Upper, bounds)?,
                false => between[from]
                    .compose(&self.supports[stage], &[], bounds)?
                    .side(Side::Lower, bounds)?,
            };
            if between[to].is_empty() {
                let forms = algebra.forms(&between[from], SHOWN_FORMS)?;
                return Ok(Err(Loss {
                    stage: Some(self.stages[stage].name.clone()),
                    forms,
                    progress,
                }));
            }
        }
        Ok(Ok(between))
    }

    /// The derivations that have one of these strings after so many stages.
    fn derive(
        &self,
        place: usize,
        strings: &Network,
        algebra: &mut Algebra,
    ) -> Result<Result<Named, Loss>> {
        let (count, bounds) = (self.stages.len(), algebra.bounds);
        let strings = strings.passing(algebra.symbols.flags(), bounds)?;
        let mut between = match self.spread(place, strings, algebra)? {
            Ok(between) => between,
            Err(loss) => return Ok(Err(loss)),
        };
        // Each keeps only what goes on to both ends.
        for stage in 0..place {
            let outputs = between[stage]
                .compose(&self.supports[stage], &[], bounds)?
                .side(Side::Lower, bounds)?;
            between[stage + 1] = outputs.intersection(&between[stage + 1], bounds)?;
        }
        for stage in (place..count).rev() {
            let inputs = self.supports[stage]
                .compose(&between[stage + 1], &[], bounds)?
                .side(Side::Upper, bounds)?;
            between[stage] = inputs.intersection(&between[stage], bounds)?;
        }

        let between: Vec<Machine> =
            between.into_iter().map(|strings| Machine::plain(strings, 1)).collect();
        let mut joined = between[0].clone();
        for (stage, ends) in self.stages.iter().zip(between.windows(2)) {
            let part = algebra.compose(&ends[0], &stage.machine, false)?;
            let part = algebra.compose(&part, &ends[1], false)?;
            joined = algebra.chained(&joined, &part)?;
        }
        let joined = algebra.run(Operation::EraseInnerFlags, &[&joined])?;
        let obeyed = algebra.eliminate_flags(&joined, None)?;
        if algebra.size(&obeyed)[0] == 0 {
            let end = algebra.support(&between[if place == 0 { count } else { 0 }])?;
            return Ok(Err(Loss {
                stage: None,
                forms: algebra.forms(&end, SHOWN_FORMS)?,
                progress: count,
            }));
        }
        Ok(Ok((obeyed, self.names.clone())))
    }
}

impl Algebra {
    /// The composition that keeps the tape on which the two meet.
    fn chained(&mut self, a: &Machine, b: &Machine) -> Result<Machine> {
        let joined = self.run(Operation::Join(&[(a.tapes - 1, 0)]), &[a, b])?;
        Ok(self.smaller(joined))
    }

    /// The shortest strings of an acceptor, without flags.
    pub fn forms(&self, strings: &Network, count: usize) -> Result<Vec<String>> {
        let plain = strings.erasing(|letter| self.symbols.is_flag(letter.upper()), self.bounds)?;
        Ok(plain.shortest_paths(count).iter().map(|path| self.spelt(path, Side::Upper)).collect())
    }

    pub fn spelt(&self, path: &[Letter], side: Side) -> String {
        path.iter().map(|letter| self.symbols.name(letter.on(side))).collect()
    }
}
