//! Two-level rules.

use std::io::{Read, Write};
use std::path::Path;

use wmta_algorithms::two_level::{PairTest, RuleSet};
use wmta_core::formats::{self, Archives, Format, Lines, ReadOptions, SemiringName};
use wmta_core::internal::Advice;
use wmta_core::{Error, Note, NoteKind, Result, for_semiring};
use wmta_grammar::twolc;

use crate::context::Context;
use crate::machine::{Machine, compiled, save};
use crate::script::{ScriptOptions, start_of};

/// Compiled two-level rules. Their intersection is built only as far as a lexicon or a query needs it.
///
/// # Examples
/// ```
/// use wmta_runtime::{Context, Machine, Rules};
///
/// let context = &mut Context::new();
/// let source = r#"Alphabet a i m n p t ; Rules "place" N:m <=> _ p ; "else" N:n => _ ;"#;
/// let rules = Rules::compile(source, &Default::default(), context)?;
/// let lexicon = Machine::compile("{iN} [{put} | {tact}]", Default::default(), context)?;
/// let analyser = rules.analyser(&lexicon, false, context)?;
/// assert_eq!(analyser.apply(&["iNput"], Default::default(), context)?[0].to_string(), "⟨imput⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rules {
    set: RuleSet,
    pub(crate) semiring: SemiringName,
    name: Option<String>,
}

impl Rules {
    /// Compiles the text of a twolc file. Of the options, the semiring, the dialect, `resolve` and `conflicts` count.
    ///
    /// # Errors
    /// As for [`twolc::compile`].
    pub fn compile(source: &str, options: &ScriptOptions, context: &mut Context) -> Result<Self> {
        Self::of_source(source, None, options, context)
    }

    fn of_source(
        text: &str,
        name: Option<&str>,
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let (set, mut notes) = twolc::compile(text, &options.of_grammar(context))?;
        notes.extend(options.note_on_normalizing(text, context));
        notes.into_iter().for_each(|note| context.note(name.iter().fold(note, Note::about)));
        Ok(Self { set, semiring: options.semiring, name: name.map(String::from) })
    }

    /// Reads the file `name`, whose bytes `input` gives: twolc source, or an archive of compiled rules.
    ///
    /// # Errors
    /// As for [`twolc::compile`], [`formats::read`] and [`twolc::of_machines`].
    pub fn read(
        input: &mut dyn Read,
        name: &str,
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let mut read = || {
            let mut bytes = Vec::new();
            input.read_to_end(&mut bytes)?;
            if formats::begins_a_machine(&bytes) {
                return Self::of_archive(&bytes, options, context);
            }
            let lines = Lines::encoded(&bytes[..], options.encoding.as_deref())?;
            lines.note().into_iter().for_each(|note| context.note(note.about(name)));
            Self::of_source(&lines.into_text()?, Some(name), options, context)
        };
        Ok(Self { name: Some(name.into()), ..read().map_err(|error| error.about(name))? })
    }

    /// [`read`](Self::read) for a path.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn load(path: &Path, options: &ScriptOptions, context: &mut Context) -> Result<Self> {
        let name = path.display().to_string();
        let mut file = wmta_core::internal::files::open(path)
            .map_err(|error| Error::from(error).about(&name))?;
        Self::read(&mut file, &name, options, context)
    }

    fn of_archive(
        mut bytes: &[u8],
        options: &ScriptOptions,
        context: &mut Context,
    ) -> Result<Self> {
        for (setting, is_given) in [("resolve", options.resolve), ("conflicts", options.conflicts)]
        {
            let note = Note::new(NoteKind::Ignored, "the rules are compiled already");
            is_given.then(|| context.note(note.advising(Advice::unused(setting))));
        }
        let reading = options.encoding.iter().fold(ReadOptions::new(), |own, it| own.encoding(it));
        let parts = formats::read_parts(&mut bytes, &reading, Archives::All)?.into_iter();
        let machines = parts.map(|(key, part)| Ok(Machine::try_from(part.machine)?.named(&key)));
        let machines: Vec<Machine> = machines.collect::<Result<_>>()?;
        let rules = Self::of_machines(&Vec::from_iter(&machines), context)?;
        Ok(Self { semiring: options.semiring, ..rules })
    }

    /// The rules that these machines are, as [`twolc::of_machines`] takes them. Each has its machine's name.
    ///
    /// # Errors
    /// As for [`twolc::of_machines`], and if there is no machine or their semirings differ.
    pub fn of_machines(machines: &[&Machine], context: &Context) -> Result<Self> {
        let first = machines.first().ok_or_else(|| Error::Invalid("there is no rule".into()))?;
        let name = |(machine, number): (&&Machine, usize)| {
            machine
                .name()
                .filter(|it| !it.is_empty())
                .map_or_else(|| format!("rule {number}"), String::from)
        };
        let (names, semiring) =
            (Vec::from_iter(machines.iter().zip(1..).map(name)), first.semiring());
        let set = match (machines, first.rules()) {
            ([_], Some(set)) => set.clone(),
            _ => for_semiring!(semiring, W => {
                let typed = names.iter().zip(machines).map(|(name, it)| Ok((&**name, it.typed::<W>()?)));
                twolc::of_machines(&typed.collect::<Result<Vec<_>>>()?, context.limits)?
            }),
        };
        Ok(Self { set, semiring, name: None })
    }

    /// Whether a file is twolc source, by its extension or by how it begins.
    pub fn is_in_file(path: &Path) -> bool {
        start_of(path).is_some_and(|start| Self::is_source(path, &start))
    }

    /// The same for a file whose bytes are at hand.
    pub fn is_source(path: &Path, bytes: &[u8]) -> bool {
        !formats::begins_a_machine(bytes) && twolc::is_in(path, &String::from_utf8_lossy(bytes))
    }

    /// The rules for the generic algorithms.
    pub fn set(&self) -> &RuleSet {
        &self.set
    }

    /// Which of them reject a string of pairs, such as `a n:m p a`.
    ///
    /// # Errors
    /// As for [`RuleSet::test`].
    pub fn test(&self, pairs: &str, context: &Context) -> Result<PairTest> {
        // Symbols are composed unless their grammar's were kept as they are.
        let mut known = self.set.alphabet().table().into_iter().flat_map(|table| table.iter());
        match known.all(|(_, name)| context.normalized(name) == name) {
            true => self.set.test(&context.normalized(pairs)),
            false => self.set.test(pairs),
        }
    }

    /// Their whole intersection as a minimal machine.
    ///
    /// # Errors
    /// If that outgrows the limits, as it does for most real languages.
    pub fn machine(&self, context: &mut Context) -> Result<Machine> {
        self.machine_in(self.semiring, context)
    }

    pub(crate) fn machine_in(
        &self,
        semiring: SemiringName,
        context: &mut Context,
    ) -> Result<Machine> {
        let advice = Advice::new(
            "the whole intersection is seldom needed: give a lexicon with {}, or write the rules apart to a .hfst file",
            &[("rules", "")],
        );
        let machine = for_semiring!(semiring, W => {
            twolc::machine::<W>(&self.set, context.limits).and_then(|it| compiled(it, context))
        });
        let machine =
            machine.map_err(|error| if error.is_limit() { error.advising(advice) } else { error });
        Ok(self.named(machine.map_err(|error| self.name.iter().fold(error, Error::about))?))
    }

    /// A lexicon composed with them, as a minimal machine. With `keep_stages` the lexical tape stays.
    ///
    /// # Errors
    /// As for [`twolc::analyser`].
    pub fn analyser(
        &self,
        lexicon: &Machine,
        keep_stages: bool,
        context: &mut Context,
    ) -> Result<Machine> {
        let names = self.stage_names(Some(lexicon), keep_stages);
        for_semiring!(lexicon.semiring(), W => {
            let machine = twolc::analyser(lexicon.typed::<W>()?, &self.set, keep_stages, context.limits)?;
            let has_names = keep_stages || !self.set.tape_names().is_empty();
            compiled(if has_names { machine.with_tape_names(names)? } else { machine }, context)
        })
    }

    /// The names of the tapes of an [`analyser`](Self::analyser), or without a lexicon of the rules' own.
    pub fn stage_names(&self, lexicon: Option<&Machine>, keep_stages: bool) -> Vec<String> {
        let mut own = self.set.tape_names().to_vec();
        if own.is_empty() {
            own = vec!["lexical".into(), "surface".into()];
        }
        let (before, given) = lexicon.map_or((0, &[][..]), |it| (it.tapes() - 1, it.tape_names()));
        let name = |tape: usize| match given.get(tape) {
            Some(name) => name.clone(),
            None if tape == 0 => "input".into(),
            None => format!("tape {}", tape + 1),
        };
        (0..before)
            .map(name)
            .chain(own.into_iter().skip((before > 0 && !keep_stages).into()))
            .collect()
    }

    /// Writes an archive with a machine for each rule, as `hfst-twolc` does; or in another format, the
    /// [whole intersection](Self::machine).
    ///
    /// # Errors
    /// As for [`machine`](Self::machine), [`twolc::to_machines`] and [`formats::write`].
    pub fn write(
        &self,
        format: Format,
        output: &mut dyn Write,
        context: &mut Context,
    ) -> Result<()> {
        if !format.is_archive() {
            return self.machine(context)?.write(format, output, context);
        }
        let notes = for_semiring!(self.semiring, W => {
            let machines = twolc::to_machines::<W>(&self.set)?;
            formats::write_parts(&Vec::from_iter(machines.iter().map(|(name, it)| (&**name, it))), format, output)?
        });
        notes.into_iter().for_each(|note| context.note(note));
        Ok(())
    }

    /// [`write`](Self::write) in the format of a path's extension. The file appears whole or not at all.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn save(&self, path: &Path, context: &mut Context) -> Result<()> {
        save(path, context, &|format, file, context| self.write(format, file, context))
    }

    /// A flag diacritic of a machine that the rules look at. Only a lexicon keeps its flags for them.
    pub(crate) fn seen_flag_of(&self, machine: &Machine) -> Option<&str> {
        let has = |flag: &&str| {
            machine.alphabets().iter().any(|it| it.table().and_then(|it| it.label(flag)).is_some())
        };
        machine.has_flags().then(|| self.set.seen_flags().find(has))?
    }

    pub(crate) fn with_set(&self, set: RuleSet) -> Self {
        Self { set, ..self.clone() }
    }

    pub(crate) fn named(&self, machine: Machine) -> Machine {
        machine.named(self.name.as_deref().unwrap_or("the rules"))
    }
}
