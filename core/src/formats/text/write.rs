use std::fmt::{self, Display};

use super::header::{NO_TOKENS, OPEN_VERSION, TAPE_NAMES, TOKENS};
use crate::semiring::Semiring;
use crate::text::escape::escape;
use crate::{Alphabet, StateId, Symbol, Tokens, Wmta};

/// Writes wmta text, which reads back as the same relation with exactly the same weights.
impl<W: Semiring + Display> Display for Wmta<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "# wmta tapes={} semiring={}", self.tapes(), Field(W::NAME))?;
        let mut kinds: Vec<&str> = self.alphabets().iter().map(label_kind).collect();
        if kinds.contains(&"ids") {
            kinds.truncate(if kinds.contains(&"names") { kinds.len() } else { 1 });
            write!(f, " labels={}", kinds.join(","))?;
        }
        if self.is_open() {
            write!(f, " version={OPEN_VERSION}")?;
        }
        writeln!(f)?;
        if !self.tape_names().is_empty() {
            let names: Vec<_> = self.tape_names().iter().map(|name| escape(name)).collect();
            writeln!(f, "{TAPE_NAMES}{}", names.join("\t"))?;
        }
        if self.tokens().iter().any(Option::is_some) {
            let words = self.tokens().into_iter().map(|it| it.map_or(NO_TOKENS, Tokens::as_str));
            writeln!(f, "{TOKENS}\t{}", words.collect::<Vec<_>>().join("\t"))?;
        }
        write_known(f, self.known_symbols().collect())?;

        // Without any `start` line, the first state named would become initial.
        let none = [(StateId::new(0), W::zero())];
        let lacks_start = self.initial_states().is_empty() && self.state_count() > 0;
        for &(state, weight) in if lacks_start { &none } else { self.initial_states() } {
            write!(f, "start\t{state}")?;
            end_line(f, weight)?;
        }
        for state in self.states() {
            for arc in self.arcs(state) {
                write!(f, "{state}\t{}", arc.target())?;
                for (label, alphabet) in arc.labels().zip(self.alphabets()) {
                    match alphabet.table() {
                        Some(_) if let Some(number) = alphabet.unknown_number(label) => {
                            write!(f, "\t{}", Symbol::Unknown(Some(number)))?
                        }
                        Some(_) => write!(f, "\t{}", escape(&alphabet.name(label)))?,
                        None => write!(f, "\t{}", label.id())?,
                    }
                }
                end_line(f, arc.weight())?;
            }
            if !self.final_weight(state).is_zero() {
                write!(f, "{state}")?;
                end_line(f, self.final_weight(state))?;
            }
        }
        Ok(())
    }
}

fn write_known(f: &mut fmt::Formatter<'_>, names: Vec<&str>) -> fmt::Result {
    const IN_A_LINE: usize = 20;
    names.chunks(IN_A_LINE).try_for_each(|names| {
        write!(f, "known")?;
        names.iter().try_for_each(|name| write!(f, "\t{}", escape(name)))?;
        writeln!(f)
    })
}

fn label_kind(alphabet: &Alphabet) -> &'static str {
    if alphabet.table().is_some() { "names" } else { "ids" }
}

fn end_line<W: Semiring + Display>(f: &mut fmt::Formatter<'_>, weight: W) -> fmt::Result {
    if weight.is_one() { writeln!(f) } else { writeln!(f, "\t{}", Field(weight)) }
}

/// A user's weight or the name of its semiring as one field, whatever blanks its text has.
pub(super) struct Field<T>(pub T);

impl<T: Display> Display for Field<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Escaping<'a>(&'a mut dyn fmt::Write);

        impl fmt::Write for Escaping<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                if text.bytes().all(|byte| byte > b' ') {
                    return self.0.write_str(text);
                }
                text.chars().try_for_each(|character| match character {
                    ' ' => self.0.write_str("\\s"),
                    '\t' | '\n' | '\r' => write!(self.0, "{}", character.escape_default()),
                    _ => self.0.write_char(character),
                })
            }
        }

        fmt::Write::write_fmt(&mut Escaping(f), format_args!("{}", self.0))
    }
}
