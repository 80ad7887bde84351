//! Looking up many inputs in one machine.

use std::sync::{Arc, Mutex, PoisonError};

use wmta_algorithms::Threads;
use wmta_algorithms::search::AnswerBudget;
use wmta_algorithms::transduce::Transducer;
use wmta_core::internal::{Advice, Printer, byte_named, excerpt, report_steps};
use wmta_core::{Alphabet, Error, Label, Limits, Note, NoteKind, Result, Wmta, for_semiring};

use super::joining::with_special_symbols;
use super::options::{ApplyOptions, SpecialSymbols};
use super::searching::note_on_beam;
use super::stages::LazyStages;
use crate::answer::{Listing, Loss, Printers, Stages};
use crate::context::Context;
use crate::machine::Machine;
use crate::room::{check_length, room_in_memory};
use crate::script::Script;
use crate::weight::BuiltIn;

/// A machine that is ready for many inputs. Threads can share it.
///
/// # Examples
/// ```
/// use wmta_runtime::{ApplyOptions, Context, Lookup, Machine};
///
/// let context = &mut Context::new();
/// let rule = Machine::compile(r"[a:b | \a]*", Default::default(), context)?;
/// let lookup = Lookup::new(&rule, &ApplyOptions::default(), context)?;
/// assert_eq!(lookup.apply(&["naïve"], context)?[0].to_string(), "⟨nbïve⟩ 0");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lookup {
    pub(super) prepared: Arc<dyn Outputs>,
    inputs: usize,
    pub(super) count: usize,
    pub(super) tells_of_more: bool,
    limits: Limits,
    /// The machines to which flookup would pass each output on, in turn.
    pub(super) later: Vec<Lookup>,
}

pub(super) trait Outputs: std::fmt::Debug + Send + Sync {
    /// At most `count` outputs, and if it `looks_further` whether there are more.
    fn best(&self, texts: &[&str], count: usize, looks_further: bool) -> Result<(Listing, bool)>;

    /// The machine of all outputs, unless a beam is to drop some.
    fn all(&self, texts: &[&str]) -> Result<Option<Machine>>;

    /// Those on the texts, which have `failed` if they have no output.
    fn notes(&self, _texts: &[&str], _failed: bool) -> Vec<Note> {
        Vec::new()
    }

    /// Appends the lines of [`Style::Flookup`](crate::Style::Flookup) for a text, if it has a way that makes no tuples.
    fn write_like_flookup(&self, _text: &str, _count: usize, _lines: &mut Vec<u8>) -> Result<bool> {
        Ok(false)
    }
}

#[derive(Debug)]
struct Prepared<W: BuiltIn> {
    transducer: Transducer<W>,
    printers: Printers,
    stages: Option<Stages>,
    has_plain_names: bool,
    has_beam: bool,
}

impl Lookup {
    fn of(prepared: Arc<dyn Outputs>, options: &ApplyOptions, context: &Context) -> Self {
        let ApplyOptions { count, tell_of_more: tells_of_more, .. } = *options;
        let (inputs, limits) = (options.inputs.len(), context.limits);
        Self { prepared, inputs, count, tells_of_more, limits, later: Vec::new() }
    }

    pub(super) fn context(&self) -> Context {
        Context::new().limits(self.limits)
    }

    /// Prepares a machine, under the settings of the context.
    ///
    /// # Errors
    /// If a tape does not exist, there is no input tape, or the special symbols make no sense.
    pub fn new(machine: &Machine, options: &ApplyOptions, context: &mut Context) -> Result<Self> {
        let ApplyOptions { inputs, beam, .. } = options;
        let outputs = &options.output_tapes(machine.tapes())?;
        let prepared = for_semiring!(machine.semiring(), W => Prepared::<W>::shared(machine.typed()?, inputs, outputs, options, context))?;
        beam.iter().for_each(|&beam| context.note(note_on_beam(beam)));
        if let Some(tape) = inputs.iter().find(|&&tape| machine.alphabets()[tape].table().is_none())
        {
            let fact = format!("tape {} has bare ids, so an input is read as numbers", tape + 1);
            let advice = Advice::new(
                "for text, a machine of Pynini's needs {} or {}, and another {}",
                &[("labels", "bytes"), ("labels", "utf8"), ("symbols", "FILE")],
            );
            context.note(Note::new(NoteKind::Ambiguous, fact).advising(advice));
        }
        Ok(Self::of(prepared, options, context))
    }

    /// Prepares the [stages](Script::stages) of a script without building them: they are joined for each
    /// input. A trace then also names the stage at which an input is lost.
    ///
    /// # Errors
    /// If the script has no result, a tape does not exist, or there are several input tapes or special symbols.
    pub fn of_stages(
        script: Script,
        options: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let prepared = Arc::new(LazyStages::new(script, options, context)?);
        options.beam.iter().for_each(|&beam| context.note(note_on_beam(beam)));
        Ok(Self::of(prepared, options, context))
    }

    /// The best outputs for a text on each input tape, which is cut as the tape's
    /// tokenization says. A note tells of a symbol that a tape lacks, and of further outputs.
    ///
    /// # Errors
    /// If the number of texts is wrong, a sum diverges or overflows, or the limits are exceeded.
    pub fn apply(&self, texts: &[impl AsRef<str>], context: &mut Context) -> Result<Listing> {
        self.apply_texts(&texts.iter().map(AsRef::as_ref).collect::<Vec<_>>(), context)
    }

    /// [`apply`](Self::apply) for many inputs, on every core.
    ///
    /// # Errors
    /// The first error of any input, or if all the answers together would not fit in memory.
    pub fn apply_all(
        &self,
        inputs: &[Vec<impl AsRef<str> + Sync>],
        context: &mut Context,
    ) -> Result<Vec<Listing>> {
        let all = Mutex::new(room_in_memory(self.limits));
        let reserve = |symbols| all.lock().unwrap_or_else(PoisonError::into_inner).reserve(symbols);
        let answers = Threads::start().try_map(inputs.len(), |at| {
            let mut own = Context::new();
            report_steps(1).and_then(|()| reserve(0))?;
            let listing = self.apply(&inputs[at], &mut own)?;
            reserve(listing.iter().map(AnswerBudget::size).sum())?;
            Ok((listing, own.take_notes()))
        });
        let mut keep_notes = |(listing, notes): (_, Vec<Note>)| {
            notes.into_iter().for_each(|note| context.note(note));
            listing
        };
        answers.into_iter().map(|answer: Result<_>| answer.map(&mut keep_notes)).collect()
    }

    /// [`apply`](Self::apply) for a line in which, if there are several input tapes, tabs part their texts.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_line(&self, line: &str, context: &mut Context) -> Result<Listing> {
        self.apply_texts(&self.texts_of(line), context)
    }

    pub(super) fn texts_of<'l>(&self, line: &'l str) -> Vec<&'l str> {
        if self.inputs == 1 { vec![line] } else { line.split('\t').collect() }
    }

    pub(super) fn check_texts(&self, texts: &[&str]) -> Result<()> {
        texts.iter().try_for_each(|text| check_length(text, self.limits))?;
        let (tapes, given) = (self.inputs, texts.len());
        if given == tapes {
            return Ok(());
        }
        let problem = format!("there are {tapes} input tapes, and this has a text for {given}");
        let clause = "give one for each tape of {}, and on a line part them with tabs";
        Err(Error::Invalid(problem).advising(Advice::new(clause, &[("in", "")])))
    }

    fn apply_texts(&self, texts: &[&str], context: &mut Context) -> Result<Listing> {
        let shown = || format!("`{}`", excerpt(&texts.join("\t")));
        let outputs = self
            .check_texts(texts)
            .and_then(|()| self.prepared.best(texts, self.count, self.tells_of_more));
        let (listing, has_more) =
            outputs.map_err(|error| error.about(format_args!("input {}", shown())))?;
        if has_more {
            let advice = Advice::new("{} shows more", &[("count", "")]);
            context.note(
                Note::new(
                    NoteKind::MoreAnswers,
                    format!(
                        "{} has more than {} output{}",
                        shown(),
                        self.count,
                        if self.count == 1 { "" } else { "s" }
                    ),
                )
                .advising(advice),
            );
        }
        self.prepared.notes(texts, listing.is_empty()).into_iter().for_each(|it| context.note(it));
        Ok(listing)
    }
}

impl<W: BuiltIn> Prepared<W> {
    fn shared(
        machine: &Wmta<W>,
        inputs: &[usize],
        outputs: &[usize],
        ApplyOptions { beam, special, tokens, skip_blanks, trace, .. }: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Arc<dyn Outputs>> {
        let mut transducer = Transducer::new(machine, inputs, outputs)?
            .tokens(tokens)?
            .limits(context.limits)
            .skip_blanks(*skip_blanks)
            .normalize(!context.keeps_code_points);
        transducer = beam.iter().copied().fold(transducer, Transducer::beam);
        if *special != SpecialSymbols::default() {
            let input = [&machine.alphabets()[inputs[0]]];
            let composer = with_special_symbols(special, &input, "the machine has no", context);
            transducer = transducer.special_symbols(&composer)?;
        }
        let name = |tape: usize| {
            machine
                .tape_names()
                .get(tape)
                .map_or_else(|| format!("tape {}", tape + 1), String::clone)
        };
        let stages = trace.then(|| Stages {
            names: (0..machine.tapes()).map(name).collect(),
            loss: Loss::Unknown,
        });
        let printers = transducer.printers();
        let has_words = printers.iter().any(Printer::holds_words);
        let printers = printers.into_iter().collect();
        let has_plain_names = stages.is_none()
            && !has_words
            && !outputs.iter().any(|&tape| {
                let mut names =
                    machine.alphabets()[tape].table().into_iter().flat_map(|it| it.iter());
                names.any(|(_, name)| byte_named(name).is_some())
            });
        Ok(Arc::new(Self {
            transducer,
            printers,
            stages,
            has_plain_names,
            has_beam: beam.is_some(),
        }))
    }
}

impl<W: BuiltIn> Outputs for Prepared<W> {
    fn all(&self, texts: &[&str]) -> Result<Option<Machine>> {
        (!self.has_beam).then(|| self.transducer.apply_text(texts).map(Machine::new)).transpose()
    }

    fn best(&self, texts: &[&str], count: usize, looks_further: bool) -> Result<(Listing, bool)> {
        let (tuples, has_more) = self.transducer.look_up(texts, count, looks_further)?;
        let listing = Listing::new(tuples, self.printers.clone());
        Ok((self.stages.clone().into_iter().fold(listing, Listing::of_stages), has_more))
    }

    fn write_like_flookup(&self, text: &str, count: usize, lines: &mut Vec<u8>) -> Result<bool> {
        let start = lines.len();
        let mut write = |place: usize, labels: &[Label], alphabet: &Alphabet| {
            if place == 0 {
                lines.extend_from_slice(text.as_bytes());
            }
            lines.push(b'\t');
            for &label in labels {
                match *alphabet.name(label).as_bytes() {
                    // Most names are one letter, for which a call to copy them costs more than the copy.
                    [byte] => lines.push(byte),
                    ref name => lines.extend_from_slice(name),
                }
            }
            lines.extend((place + 1 == self.printers.tapes()).then_some(b'\n'));
        };
        if !self.has_plain_names || !self.transducer.visit_outputs(text, count, &mut write)? {
            return Ok(false);
        } else if lines.len() == start {
            lines.extend_from_slice(text.as_bytes());
            lines.extend_from_slice(b"\t+?\n");
        }
        lines.push(b'\n');
        Ok(true)
    }

    fn notes(&self, texts: &[&str], failed: bool) -> Vec<Note> {
        self.transducer.notes(texts, failed)
    }
}
