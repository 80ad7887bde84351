//! A grammar in a semiring that is chosen at run time.

use std::io::Read;
use std::path::Path;

use wmta_core::formats::{Lines, SemiringName, begins_a_machine, extension};
use wmta_core::internal::{Advice, files};
use wmta_core::{Error, Note, NoteKind, Result, Tokens, for_semiring};
use wmta_grammar::{Derivations, Dialect, Grammar, Options};

use crate::answer::Loss;
use crate::context::Context;
use crate::machine::{Machine, compiled};

/// How a script is run. The [`Context`] has its limits, and says whether accents are composed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScriptOptions {
    /// The semiring of its weights.
    pub semiring: SemiringName,
    /// Whose reading counts where wmta, foma and HFST differ.
    pub dialect: Dialect,
    /// The definition that is its result, in place of the top of the stack.
    pub name: Option<String>,
    /// The encoding of its files, if it is not UTF-8.
    pub encoding: Option<String>,
    /// Whether it may write the files that it names.
    pub allow_writes: bool,
    /// Whether a conflict between the `<=` of two-level rules is [resolved](Options::resolve).
    pub resolve: bool,
    /// Whether all their [conflicts](Options::conflicts) get a note.
    pub conflicts: bool,
}

impl ScriptOptions {
    pub(crate) fn of_grammar(&self, context: &Context) -> Options {
        let own = Options::new()
            .dialect(self.dialect)
            .allow_writes(self.allow_writes)
            .resolve(self.resolve);
        let own = own
            .conflicts(self.conflicts)
            .limits(context.limits)
            .normalize(!context.keeps_code_points);
        let own = self.name.iter().fold(own, |own, name| own.name(name));
        self.encoding.iter().fold(own, |own, it| own.encoding(it))
    }

    /// The note on the first line of a source whose accents get composed.
    pub(crate) fn note_on_normalizing(&self, text: &str, context: &Context) -> Option<Note> {
        let is_changed = |line| self.dialect == Dialect::Wmta && context.normalized(line) != line;
        text.lines().position(is_changed).map(|before| Note::on_normalizing(before + 1))
    }
}

/// As much of a plain file as tells its kind.
pub(crate) fn start_of(path: &Path) -> Option<Vec<u8>> {
    const START: u64 = 1 << 16;
    let (file, mut start) = (files::is_file(path).then(|| files::open(path))?.ok()?, Vec::new());
    file.take(START).read_to_end(&mut start).ok().map(|_| start)
}

/// An expression, a script or a lexc lexicon that has been run: a [`Grammar`] of any built-in semiring.
///
/// # Examples
/// ```
/// use wmta_runtime::{ApplyOptions, Context, Lookup, Script, Style};
///
/// let context = &mut Context::new();
/// let source = "define Nasal N -> m || _ p; define Stop p -> m || m _; regex Nasal .o. Stop;";
/// let script = Script::compile(source, &Default::default(), context)?;
/// let lookup = Lookup::of_stages(script, &ApplyOptions::default().trace(true), context)?;
/// let mut printed = Vec::new();
/// lookup.apply(&["kampa"], context)?.write_outputs("kampa", Style::Plain, &mut printed)?;
/// assert_eq!(printed, b"kampa\t0\n  input  kampa\n  Stop   kamma\n");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Script {
    grammar: Grammar,
    semiring: SemiringName,
    file: Option<String>,
}

impl Script {
    /// Runs an expression or a script. The files that it names are looked for in the working folder.
    ///
    /// # Errors
    /// As for [`Grammar::run`].
    pub fn compile(source: &str, options: &ScriptOptions, context: &mut Context) -> Result<Self> {
        Self::compile_with(source, &[], options, context)
    }

    /// The same, where each of some names is [defined](Grammar::define) as a machine.
    ///
    /// # Errors
    /// As for [`Grammar::define`] and [`Grammar::run`].
    pub fn compile_with(
        source: &str,
        definitions: &[(&str, &Machine)],
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        Self::run(source, None, definitions, options, true, context)
    }

    /// Runs the script or the lexicon in the file `name`, whose bytes `input` gives.
    ///
    /// Nearly any text is an expression, so one that is more likely something else gets a note.
    ///
    /// # Errors
    /// As for [`Grammar::read`], and if the file is a machine already.
    pub fn read(
        input: &mut dyn Read,
        name: &str,
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        Self::read_with(input, name, &[], options, context)
    }

    /// [`read`](Self::read) with the definitions of [`compile_with`](Self::compile_with).
    #[doc(hidden)]
    pub fn read_with(
        input: &mut dyn Read,
        name: &str,
        definitions: &[(&str, &Machine)],
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let lines = Lines::encoded(&mut *input, options.encoding.as_deref())
            .map_err(|error| error.about(name))?;
        lines.note().into_iter().for_each(|note| context.note(note.about(name)));
        let text = lines.into_text().map_err(|error| error.about(name))?;
        let is_list = text.trim().lines().count() > 1
            && !text.contains([';', '|', '[', '{', ':', '.'])
            && !wmta_grammar::begins_statement(&text);
        if ["# wmta tapes=", "# wmta version="]
            .iter()
            .any(|header| text.trim_start().starts_with(header))
        {
            let error = Error::Invalid(
                "this is a machine already; `wmta convert` changes its format".into(),
            );
            return Err(error.about(name));
        } else if is_list || name.ends_with(".csv") || name.ends_with(".tsv") {
            let advice = Advice::new(
                "a word list or a table needs {}, and a machine `wmta convert`",
                &[("table", "")],
            );
            context.note(
                Note::new(NoteKind::Ambiguous, "read as one expression")
                    .advising(advice)
                    .about(name),
            );
        }
        Self::run(&text, Some(name), definitions, options, true, context)
    }

    /// Whether a file is a grammar and no machine: by its extension, or by a line that begins as only a
    /// grammar's do. foma's binary files are often called `.foma` too.
    pub fn is_in_file(path: &Path) -> bool {
        let Some(start) = start_of(path) else { return false };
        let text = String::from_utf8_lossy(&start);
        let mut lines = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with(['#', '!']));
        let is_machine = begins_a_machine(&start)
            || text.lines().any(|line| line.starts_with("# wmta "))
            || lines
                .clone()
                .next()
                .is_some_and(|line| line.starts_with(|it: char| it.is_ascii_digit()));
        let keywords =
            ["define ", "def ", "regex ", "read ", "source ", "LEXICON ", "Multichar_Symbols"];
        !is_machine
            && (["foma", "xfst", "xfscript", "script", "lexc", "regex"]
                .contains(&&*extension(path))
                || lines.any(|line| keywords.iter().any(|keyword| line.starts_with(keyword))))
    }

    pub(crate) fn run(
        text: &str,
        file: Option<&str>,
        definitions: &[(&str, &Machine)],
        options: &ScriptOptions,
        allows_reads: bool,
        context: &mut Context,
    ) -> Result<Self> {
        options.note_on_normalizing(text, context).into_iter().for_each(|note| context.note(note));
        let own = options.of_grammar(context).allow_reads(allows_reads);
        let grammar = for_semiring!(options.semiring, W => Grammar::new::<W>(own));
        let mut script = Self { grammar, semiring: options.semiring, file: file.map(String::from) };
        for &(name, machine) in definitions {
            let name = context.normalized(name);
            for_semiring!(machine.semiring(), W => script.grammar.define(&name, machine.typed::<W>()?))?;
        }
        script.noting(context, |grammar| match file {
            Some(file) => grammar.run_file(text, Path::new(file)),
            None => grammar.run(text),
        })?;
        Ok(script)
    }

    /// Its result.
    ///
    /// # Errors
    /// As for [`Grammar::machine`].
    pub fn machine(&mut self, context: &mut Context) -> Result<Machine> {
        let machine = for_semiring!(self.semiring, W => compiled(self.noting(context, Grammar::machine::<W>)?, context));
        self.named(machine)
    }

    /// Its result with a named tape for each stage. A note lists them.
    ///
    /// # Errors
    /// As for [`Grammar::stages`].
    pub fn stages(&mut self, context: &mut Context) -> Result<Machine> {
        let machine = for_semiring!(self.semiring, W => compiled(self.noting(context, Grammar::stages::<W>)?, context));
        let machine = self.named(machine)?;
        let tapes: Vec<String> = machine
            .tape_names()
            .iter()
            .zip(1..)
            .map(|(name, tape)| format!("{tape} `{name}`"))
            .collect();
        context.note(Note::new(NoteKind::Work, format!("the tapes are {}", tapes.join(", "))));
        Ok(machine)
    }

    /// The names of the tapes of [`stages`](Self::stages), which is not built.
    ///
    /// # Errors
    /// If it has no result.
    pub fn stage_names(&mut self, context: &mut Context) -> Result<Vec<String>> {
        self.noting(context, Grammar::stage_names)
    }

    pub(crate) fn derivations(
        &mut self,
        tape: usize,
        text: &str,
        tokens: Tokens,
    ) -> Result<Result<Machine, Loss>> {
        for_semiring!(self.semiring, W => Ok(match self.grammar.derivations_of_tokens::<W>(tape, text, tokens)? {
            Derivations::Found(machine) => Ok(Machine::new(machine)),
            Derivations::Lost { stage: Some(stage), forms, .. } => Err(Loss::At { stage, forms }),
            Derivations::Lost { forms, .. } => Err(Loss::Flags { forms }),
            _ => Err(Loss::Unknown),
        }))
    }

    fn named(&self, machine: Result<Machine>) -> Result<Machine> {
        match &self.file {
            Some(file) => {
                machine.map(|machine| machine.named(file)).map_err(|error| error.about(file))
            }
            None => machine,
        }
    }

    fn noting<T>(
        &mut self,
        context: &mut Context,
        work: impl FnOnce(&mut Grammar) -> Result<T>,
    ) -> Result<T> {
        let result = work(&mut self.grammar);
        self.grammar.take_notes().into_iter().for_each(|note| context.note(note));
        result.map_err(|error| self.file.iter().fold(error, Error::about))
    }
}
