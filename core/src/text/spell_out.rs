//! The same text on a tape, with a symbol for each of its bytes or code points.

use rustc_hash::FxHashMap;

use super::code_units::{CodeUnit, byte_named};
use crate::diagnostics::{check_tape, excerpt};
use crate::semiring::Semiring;
use crate::{Alphabet, Builder, Error, Label, Limits, Result, SymbolTable, Tokens, Wmta};

impl<W: Semiring> Wmta<W> {
    /// The machine in which each symbol of a tape is spelt out, on a chain of arcs. A name in square
    /// brackets stays one symbol, as in Pynini, and so does an unknown one. The other states keep their numbers.
    ///
    /// # Errors
    /// If the tape holds words or bare ids, bytes are to become code points, or the limits are exceeded.
    #[doc(hidden)]
    pub fn spelt_out(&self, tape: usize, unit: CodeUnit, limits: Limits) -> Result<Self> {
        check_tape(tape, self.tapes())?;
        let own = &self.alphabets()[tape];
        if own.table().is_none() || own.tokens() == Some(Tokens::Words) {
            return Err(Error::Invalid(format!(
                "a tape holds words or ids, whose borders would be lost among its {}",
                unit.plural()
            )));
        }
        let (mut alphabets, mut machine) = (self.alphabets().to_vec(), self.clone());
        if self.is_open() {
            // An unknown symbol would otherwise cease to stand for the new ones.
            let mut wider = own.clone();
            unit.spell(own, self.labels_on(tape), &mut wider)?;
            machine = self.widened(&wider, limits)?;
            alphabets = machine.alphabets().to_vec();
        } else {
            alphabets[tape] = unit.table(&[]).into();
        }
        let (own, symbols) = (&machine.alphabets()[tape], machine.labels_on(tape));
        let spellings = unit.spell(own, symbols, &mut alphabets[tape])?;
        alphabets[tape].set_tokens(Some(unit.tokens()));

        let mut result = Builder::with_alphabets(alphabets);
        for state in machine.states() {
            result.add_state();
            result.set_final(state, machine.final_weight(state));
        }
        machine.initial_states().iter().for_each(|&(state, it)| result.set_initial(state, it));
        for (source, arc) in machine.states().flat_map(|q| machine.arcs(q).map(move |it| (q, it))) {
            let (whole, mut labels) = ([arc.label(tape)], Vec::from_iter(arc.labels()));
            let spelling = spellings.get(&whole[0]).map_or(&whole[..], Vec::as_slice);
            let (mut state, mut weight) = (source, arc.weight());
            for (&label, count) in spelling.iter().zip(1..) {
                let next = if count == spelling.len() { arc.target() } else { result.add_state() };
                labels[tape] = label;
                result.add_labelled_arc(state, next, &labels, weight);
                labels.fill(Label::EPSILON);
                (state, weight) = (next, W::one());
            }
        }
        let result = result.build()?;
        limits.check(&result).map(|()| result)
    }

    /// The machine in which the ids that Pynini has generated are named in its way, as `[PL]` for `PL`.
    /// Only tapes of bytes or code points change.
    ///
    /// # Errors
    /// If two ids would have one name.
    #[doc(hidden)]
    pub fn with_generated_symbols(&self, generated: &[(u32, String)]) -> Result<Self> {
        let names: FxHashMap<Label, String> =
            generated.iter().map(|(id, name)| (Label::new(*id), format!("[{name}]"))).collect();
        let renamed = |alphabet: &Alphabet| -> Result<Alphabet> {
            let Some(own) = alphabet.table().filter(|it| CodeUnit::of(it).is_some()) else {
                return Ok(alphabet.clone());
            };
            let mut table = SymbolTable::new();
            *table.origin_mut() = own.origin().clone();
            own.iter().try_for_each(|(label, name)| {
                table.insert(names.get(&label).map_or(name, String::as_str), label)
            })?;
            Ok(Alphabet::from(table).with_tokens(alphabet.tokens()))
        };
        let alphabets = self.alphabets().iter().map(renamed).collect::<Result<_>>()?;
        self.rewrite_arcs(alphabets, |arc, arcs| {
            arcs.push(arc.target(), arc.weight(), |tape| arc.label(tape))
        })
    }
}

impl CodeUnit {
    /// For each of some labels of `own`, its units in `new`, which gains those that it lacks.
    fn spell(
        self,
        own: &Alphabet,
        labels: &[Label],
        new: &mut Alphabet,
    ) -> Result<FxHashMap<Label, Vec<Label>>> {
        let known = labels.iter().filter(|&&label| own.unknown_number(label).is_none());
        let spelling = |&label: &Label| {
            let name = own.name(label);
            let names: Vec<String> = match self {
                Self::CodePoint if byte_named(&name).is_some() => {
                    return Err(Error::Invalid(format!(
                        "`{}` is one of the bytes of a character, and no code point",
                        excerpt(&name)
                    )));
                }
                _ if Self::is_kept_whole(&name) => vec![name.into()],
                Self::Byte => name.bytes().map(|byte| self.name(Label::new(byte.into()))).collect(),
                Self::CodePoint => name.chars().map(String::from).collect(),
            };
            let units = names.iter().map(|name| self.intern(name, new));
            Ok((label, units.collect::<Result<_>>()?))
        };
        known.map(spelling).collect()
    }
}
