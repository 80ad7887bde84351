//! The strings or lattices that a matrix compares.

use wmta_core::internal::{Advice, CodeUnit, Tokenizer, excerpt};
use wmta_core::semiring::{Boolean, One};
use wmta_core::{Error, Label, Note, NoteKind, Result, Tokens, Wmta, for_semiring};

use crate::context::Context;
use crate::machine::Machine;
use crate::weight::BuiltIn;

/// One of the things that a matrix compares.
#[derive(Clone, Debug)]
pub enum Item {
    /// A string that is yet to be cut into symbols.
    Text {
        /// As it was typed.
        text: String,
        /// What messages call it, in place of its row or column.
        name: Option<String>,
    },
    /// An acceptor in any semiring. Other tools' formats hold one as equal tapes, so that will do.
    Lattice(Machine),
}

impl Item {
    pub(super) fn lattice(&self) -> Option<&Machine> {
        if let Self::Lattice(lattice) = self { Some(lattice) } else { None }
    }

    /// With a name, and if it is a lattice with one tape and no flags.
    fn checked(self, place: impl Fn() -> String, context: &Context) -> Result<Self> {
        match self {
            Self::Text { text, name } => {
                Ok(Self::Text { text, name: name.or_else(|| Some(place())) })
            }
            Self::Lattice(lattice) => {
                let name = lattice.name().map_or_else(place, String::from);
                let plain = lattice.plain(context.limits)?;
                let acceptor = for_semiring!(plain.semiring(), W => one_tape(plain.typed::<W>()?));
                Ok(Self::Lattice(acceptor.map_err(|error| error.about(&name))?.named(&name)))
            }
        }
    }
}

/// The rows of a matrix, and its columns if they are other items. Each item is an acceptor.
#[derive(Clone, Debug)]
pub struct Items {
    pub(super) rows: Vec<Machine>,
    pub(super) other_columns: Option<Vec<Machine>>,
}

impl Items {
    /// These items. A text is cut as the lattices' own strings are, or else into characters. `tokens` says
    /// otherwise, for both lists or for each.
    ///
    /// # Errors
    /// If a lattice has tapes that differ or unknown symbols, or if bytes or bare ids would be compared
    /// with characters.
    pub fn of(
        rows: Vec<Item>,
        columns: Option<Vec<Item>>,
        tokens: &[Tokens],
        context: &mut Context,
    ) -> Result<Self> {
        let mut lists = Vec::new();
        for (items, kind) in [Some(rows), columns].into_iter().flatten().zip(["row", "column"]) {
            let checked = |(item, number): (Item, usize)| {
                item.checked(|| format!("{kind} {number}"), context)
            };
            lists.push(items.into_iter().zip(1..).map(checked).collect::<Result<Vec<_>>>()?);
        }
        let given = Tokens::for_each(tokens, lists.len(), "lists")?;
        let are_bytes = !tokens.is_empty() && tokens.iter().all(|&it| it == Tokens::Bytes);
        if !are_bytes {
            check_comparable(&lists.iter().flatten().collect::<Vec<_>>())?;
        }
        let lattices: Vec<&Machine> = lists.iter().flatten().filter_map(Item::lattice).collect();
        let has_texts = lattices.len() < lists.iter().map(Vec::len).sum();
        if !has_texts && !lattices.is_empty() && !tokens.is_empty() && !are_bytes {
            let note = Note::new(
                NoteKind::Ignored,
                "the items are lattices, which have their own symbols",
            );
            context.note(note.advising(Advice::unused("tokens")));
        }
        let named = lattices.iter().filter(|it| has_texts && it.alphabets()[0].table().is_some());
        let mut tokenizer =
            Tokenizer::beside(&Vec::from_iter(named.map(|lattice| lattice.tape(0))));
        tokenizer.options.normalizes = !context.keeps_code_points;
        tokenizer.options.composes_unknown_letters = true;
        // The bytes of these lattices are all characters too.
        let own = (tokenizer.tokens() == Tokens::Bytes).then_some(Tokens::Chars);
        let has_ids = lattices.iter().any(|lattice| lattice.alphabets()[0].table().is_none());
        let own = has_ids.then_some(Tokens::Words).or(own);

        // All texts get one alphabet, so that no pair has to match its symbols by name.
        let (mut alphabet, mut strings, mut doubt) =
            (tokenizer.alphabet().clone(), Vec::<Vec<Label>>::new(), None);
        for (list, given) in lists.iter().zip(given) {
            tokenizer.options.tokens = given.or(own);
            for item in list {
                let Item::Text { text, .. } = item else { continue };
                let text = if lattices.is_empty() || are_bytes {
                    context.normalized(text)
                } else {
                    text.into()
                };
                doubt = doubt.or_else(|| tokenizer.note_on_other_reading(&text));
                strings.push(tokenizer.tokenize(&text, &mut alphabet).map_err(|symbol| {
                    Error::Invalid(format!("`{}` cannot be a symbol", excerpt(&symbol.0)))
                })?);
            }
        }
        doubt.into_iter().for_each(|note| context.note(note));
        let mut strings = strings.into_iter();
        let mut machine = |item: &Item| match item {
            Item::Lattice(lattice) if are_bytes => lattice
                .spelt_out(0, CodeUnit::Byte, context.limits)
                .map_err(|error| error.about(lattice.name().unwrap_or_default())),
            Item::Lattice(lattice) => Ok(lattice.clone()),
            Item::Text { name, .. } => {
                let string = Wmta::from_labels(
                    &alphabet,
                    &strings.next().unwrap_or_default(),
                    Boolean::one(),
                )?;
                Ok(Machine::new(string).named(name.as_deref().unwrap_or_default()))
            }
        };
        let mut lists =
            lists.iter().map(|list| list.iter().map(&mut machine).collect::<Result<Vec<_>>>());
        Ok(Self {
            rows: lists.next().transpose()?.unwrap_or_default(),
            other_columns: lists.next().transpose()?,
        })
    }

    /// The items of the rows.
    pub fn rows(&self) -> &[Machine] {
        &self.rows
    }

    /// The items of the columns.
    pub fn columns(&self) -> &[Machine] {
        self.other_columns.as_deref().unwrap_or(&self.rows)
    }

    /// Whether the columns are the rows.
    pub fn is_square(&self) -> bool {
        self.other_columns.is_none()
    }

    /// Every item once.
    pub(super) fn all(&self) -> impl Iterator<Item = &Machine> {
        self.rows.iter().chain(self.other_columns.iter().flatten())
    }

    pub(super) fn converted<W: BuiltIn>(&self) -> Result<Self> {
        let convert = |item: &Machine| {
            item.converted(W::SEMIRING)
                .map_err(|error| error.about(item.name().unwrap_or_default()))
        };
        let all = |items: &Vec<Machine>| items.iter().map(convert).collect::<Result<Vec<_>>>();
        Ok(Self {
            rows: all(&self.rows)?,
            other_columns: self.other_columns.as_ref().map(all).transpose()?,
        })
    }
}

/// A character beyond ASCII is none of its bytes, and a text is no bare id unless it is numbers.
fn check_comparable(items: &[&Item]) -> Result<()> {
    let first = |is_wanted: fn(&Machine) -> bool| {
        items.iter().find_map(|item| item.lattice().filter(|&lattice| is_wanted(lattice))?.name())
    };
    let has_other = |is_other: fn(&str) -> bool| {
        items.iter().any(|item| match item {
            Item::Text { text, .. } => is_other(text),
            Item::Lattice(lattice) => lattice.has_symbol(0, is_other),
        })
    };
    let are_no_numbers = |text: &str| text.split_whitespace().any(|it| it.parse::<u32>().is_err());
    if let Some(name) = first(|lattice| lattice.has_partial_characters(0))
        && (has_other(|text| !text.is_ascii()) || items.iter().any(|it| it.lattice().is_none()))
    {
        let problem = format!("{name} has bytes for symbols, and other items have characters");
        let advice = Advice::new("{} compares them all byte by byte", &[("tokens", "bytes")]);
        return Err(Error::Invalid(problem).advising(advice));
    }
    match first(|lattice| lattice.alphabets()[0].table().is_none()) {
        Some(name) if has_other(are_no_numbers) => {
            let problem = format!("{name} has bare ids for symbols, and other items have text");
            let advice = Advice::new(
                "a lattice of Pynini's needs {} or {}, and another {}",
                &[("labels", "bytes"), ("labels", "utf8"), ("symbols", "FILE")],
            );
            Err(Error::Invalid(problem).advising(advice))
        }
        _ => Ok(()),
    }
}

fn one_tape<W: BuiltIn>(machine: &Wmta<W>) -> Result<Machine> {
    if machine.is_open() {
        return Err(Error::Invalid("a lattice cannot have unknown symbols, and this has".into()));
    } else if !machine.is_acceptor() {
        return Err(Error::Invalid(
            "a lattice is an acceptor, and this is none; project it on one tape".into(),
        ));
    }
    machine.project(&[0]).map(Machine::new)
}
