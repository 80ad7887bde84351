//! Machines from files, tables and expressions, and back into files.

use std::io::{Read, Write};
use std::path::Path;

use wmta_core::formats::{
    self, Archives, Format, Loaded, ReadOptions, SemiringName, TableOptions, WeightedRow,
};
use wmta_core::internal::files;
use wmta_core::{Error, Note, NoteKind, Result, Wmta, for_semiring};

use super::Machine;
use crate::context::Context;
use crate::room::check_length;
use crate::script::{Script, ScriptOptions, start_of};
use crate::weight::{BuiltIn, Weight};

impl Machine {
    /// Whether a file begins as only that of a machine does, and not as a text could.
    pub fn is_in_file(path: &Path) -> bool {
        start_of(path).is_some_and(|start| formats::begins_a_machine(&start))
    }

    /// Reads a file in whichever format and semiring it has. The machine is named after it.
    ///
    /// # Errors
    /// As for [`formats::read`].
    pub fn load(path: &Path, options: &ReadOptions, context: &mut Context) -> Result<Self> {
        let name = path.display().to_string();
        let mut file = files::open(path).map_err(|error| Error::from(error).about(&name))?;
        Self::read(&mut file, &name, options, context)
    }

    /// [`load`](Self::load) for any input, which notes and errors call `name`.
    ///
    /// # Errors
    /// As for [`formats::read`].
    pub fn read(
        input: &mut dyn Read,
        name: &str,
        options: &ReadOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let machine = Self::loaded(formats::read(input, options), name, context)?;
        machine
            .note_on_one_sided_flag()
            .into_iter()
            .for_each(|note| context.note(note.about(name)));
        Ok(machine)
    }

    /// [`read`](Self::read) for [`Lookup::like_flookup`](crate::Lookup::like_flookup): all machines of a file
    /// of foma's, unless the options pick one.
    ///
    /// # Errors
    /// As for [`formats::read`].
    pub fn read_stack(
        input: &mut dyn Read,
        name: &str,
        options: &ReadOptions,
        context: &mut Context,
    ) -> Result<Vec<Self>> {
        let parts = formats::read_parts(input, options, Archives::OfFoma)
            .map_err(|error| error.about(name))?;
        parts.into_iter().map(|(_, part)| Self::loaded(Ok(part), name, context)).collect()
    }

    fn loaded(loaded: Result<Loaded>, name: &str, context: &mut Context) -> Result<Self> {
        let has_single_precision = loaded.as_ref().is_ok_and(|loaded| loaded.has_single_precision);
        Ok(Self {
            has_single_precision,
            ..Self::try_from(context.loaded(name, loaded)?)?.named(name)
        })
    }

    /// Reads a word list or a lexicon: a row is a tuple, a column a tape, and a character a symbol.
    ///
    /// # Errors
    /// As for [`formats::read_table`], and if the machine is larger than the limits.
    pub fn read_table(
        input: &mut dyn Read,
        name: &str,
        semiring: SemiringName,
        options: &TableOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let options = &if context.keeps_code_points {
            options.clone().normalize(false)
        } else {
            options.clone()
        };
        let machine = for_semiring!(semiring, W => compiled(context.loaded(name, formats::read_table::<W>(input, options))?, context));
        Ok(machine?.named(name))
    }

    /// [`read_table`](Self::read_table) for rows that are in memory, each with its cells and its weight. Of the
    /// options, only those on splitting cells count.
    ///
    /// # Errors
    /// If the rows differ in width, a weight is of another semiring, or the machine is larger than the limits.
    pub fn from_rows(
        rows: Vec<(Vec<String>, Weight)>,
        semiring: SemiringName,
        options: &TableOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let tapes = rows.first().map_or(0, |row| row.0.len());
        for (cells, weight) in &rows {
            cells.iter().try_for_each(|cell| check_length(cell, context.limits))?;
            if cells.len() != tapes {
                return Err(Error::UnequalTapes { left: tapes, right: cells.len() });
            } else if weight.semiring() != semiring {
                return Err(Error::UnequalSemirings {
                    expected: semiring.as_str(),
                    found: weight.semiring().as_str(),
                });
            }
        }
        let options = if context.keeps_code_points {
            options.clone().normalize(false)
        } else {
            options.clone()
        };
        for_semiring!(semiring, W => {
            let row = |((cells, weight), line)| WeightedRow { line, cells, weight: W::converted(weight) };
            let lexicon = formats::lexicon_of(rows.into_iter().zip(1..).map(row).collect(), &options, Vec::new());
            compiled(context.loaded("the rows", lexicon)?, context)
        })
    }

    /// Compiles an expression or a script that reads no file. A [`Script`] has more options.
    ///
    /// # Errors
    /// As for [`Script::compile`] and [`Script::machine`].
    pub fn compile(source: &str, semiring: SemiringName, context: &mut Context) -> Result<Self> {
        let options = ScriptOptions { semiring, ..ScriptOptions::default() };
        Script::run(source, None, &[], &options, false, context)?.machine(context)
    }

    /// Writes the machine, with a note on what the format does not keep.
    ///
    /// # Errors
    /// As for [`formats::write`].
    pub fn write(
        &self,
        format: Format,
        output: &mut dyn Write,
        context: &mut Context,
    ) -> Result<()> {
        self.write_as("", format, output, context)
    }

    /// [`write`](Self::write) for a file of this path. An archive has its stem for the key.
    #[doc(hidden)]
    pub fn write_as(
        &self,
        path: impl AsRef<Path>,
        format: Format,
        output: &mut dyn Write,
        context: &mut Context,
    ) -> Result<()> {
        // foma and HFST have no failure arcs.
        if self.has_failure_arcs()
            && matches!(format, Format::Att | Format::Foma | Format::Hfst | Format::HfstLookup)
        {
            return self.without_failure_arcs(context.limits)?.write_as(
                path.as_ref(),
                format,
                output,
                context,
            );
        }
        let key = path.as_ref().file_prefix().unwrap_or_default().to_string_lossy();
        let notes = for_semiring!(self.semiring, W => formats::write_parts(&[(&key, self.typed::<W>()?)], format, output))?;
        notes.into_iter().for_each(|note| context.note(note));
        Ok(())
    }

    /// Writes a file in the format of its extension, as gzip if that is followed by `.gz`. It appears whole or not at all.
    ///
    /// # Errors
    /// As for [`formats::write`].
    pub fn save(&self, path: &Path, context: &mut Context) -> Result<()> {
        save(path, context, &|format, file, context| self.write_as(path, format, file, context))
    }
}

type Writer<'a> = dyn Fn(Format, &mut dyn Write, &mut Context) -> Result<()> + 'a;

pub(crate) fn save(path: &Path, context: &mut Context, write: &Writer<'_>) -> Result<()> {
    let format = Format::of_path(path);
    format.note_on_path(path).into_iter().for_each(|note| context.note(note));
    files::write_atomically(path, |file| write(format, file, context))
        .map_err(|error| error.about(path.display()))
}

pub(crate) fn compiled<W: BuiltIn>(machine: Wmta<W>, context: &mut Context) -> Result<Machine> {
    context.limits.check(&machine)?;
    if machine.final_states().next().is_none() {
        context.note(Note::new(NoteKind::Empty, "the result is empty"));
    }
    let machine = Machine::new(machine);
    machine.note_on_one_sided_flag().into_iter().for_each(|note| context.note(note));
    Ok(machine)
}
