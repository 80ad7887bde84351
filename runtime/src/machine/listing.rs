//! The tuples of a machine, one at a time.

use std::io::Write;

use wmta_algorithms::search;
use wmta_core::internal::{Advice, Printer};
use wmta_core::{Error, Note, NoteKind, Result, Tuple, for_semiring};

use super::Machine;
use crate::answer::{Printers, Style, erased};
use crate::context::Context;
use crate::operation::{TupleOptions, note_on_empty};
use crate::weight::Weight;

impl Machine {
    /// Gives `visit` each distinct tuple once, in far less memory than a [`Listing`](crate::Listing) takes.
    ///
    /// # Errors
    /// As for [`search::for_each_tuple`].
    pub fn for_each_tuple(
        &self,
        options: &TupleOptions,
        context: &mut Context,
        visit: &mut dyn FnMut(Tuple<Weight>) -> Result<()>,
    ) -> Result<()> {
        let machine = self.plain(context.limits)?;
        let order = if options.unranked { search::Order::Unranked } else { search::Order::Ranked };
        let mut is_empty = true;
        let listed = for_semiring!(self.semiring, W => {
            search::for_each_tuple(machine.typed::<W>()?, order, options.max_length, context.limits, &mut |tuple| {
                is_empty = false;
                visit(erased(tuple))
            })
        });
        listed.map_err(|error| match error {
            Error::TooManyStates(_) if !options.unranked => error.advising(Advice::new(
                "a state is here a prefix of a tuple: {} holds far fewer, or raise {}",
                &[("unranked", ""), ("max_states", "")],
            )),
            other => other,
        })?;
        if is_empty {
            context.note(machine.note_on_no_tuple()?);
        }
        Ok(())
    }

    pub(crate) fn note_on_no_tuple(&self) -> Result<Note> {
        for_semiring!(self.semiring, W => match self.typed::<W>()?.trim().state_count() {
            0 => note_on_empty::<W>(self),
            _ => Ok(Note::new(NoteKind::Empty, "the result is empty: every tuple is longer")
                .advising(Advice::new("raise {}", &[("max_length", "")]))),
        })
    }

    /// Prints a line for each of those tuples.
    ///
    /// # Errors
    /// As for [`for_each_tuple`](Self::for_each_tuple), and if writing fails.
    pub fn write_tuples(
        &self,
        options: &TupleOptions,
        style: Style,
        output: &mut dyn Write,
        context: &mut Context,
    ) -> Result<()> {
        let printers = self.printers();
        self.for_each_tuple(options, context, &mut |tuple| {
            Ok(printers.write_line(None, &tuple, style, output)?)
        })
    }

    /// What turns its tuples into text.
    pub fn printers(&self) -> Printers {
        (0..self.tapes()).map(|tape| Printer::of_tape(&*self.tape(tape))).collect()
    }
}
