//! Looking up many inputs in one machine.

use std::sync::{Arc, Mutex, PoisonError};

use wmta_algorithms::Threads;
use wmta_algorithms::search::AnswerBudget;
use wmta_core::internal::{Advice, excerpt, report_steps};
use wmta_core::{Error, Limits, Note, NoteKind, Result, for_semiring};

use super::meetings::Meets;
use super::operands::{self, Arity, Operands};
use super::options::{ApplyOptions, BestOptions, TotalOptions};
use super::outputs::Outputs;
use super::prepared::Prepared;
use super::searching::{as_log, as_tropical, note_on_beam};
use super::stages::LazyStages;
use super::{Operation, bytes};
use crate::answer::{Listing, Style};
use crate::context::Context;
use crate::machine::Machine;
use crate::operand::Operand;
use crate::room::{check_length, room_in_memory};
use crate::script::Script;
use crate::weight::Weight;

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
    pub(super) inputs: usize,
    /// The setting that has chosen them.
    setting: &'static str,
    pub(super) count: usize,
    pub(super) tells_of_more: bool,
    limits: Limits,
    /// What the weights of the outputs become.
    weights: Option<fn(Weight) -> Weight>,
    /// The machines to which flookup would pass each output on, in turn.
    pub(super) later: Vec<Lookup>,
}

impl Lookup {
    pub(super) fn of(
        prepared: Arc<dyn Outputs>,
        options: &ApplyOptions,
        context: &mut Context,
    ) -> Self {
        note_on_beam(options.beam, options.max_active).into_iter().for_each(|it| context.note(it));
        let ApplyOptions { count, tell_of_more: tells_of_more, .. } = *options;
        let (inputs, limits) = (options.inputs.len(), context.limits);
        Self {
            prepared,
            inputs,
            setting: "in",
            count,
            tells_of_more,
            limits,
            weights: None,
            later: Vec::new(),
        }
    }

    pub(super) fn context(&self) -> Context {
        Context::new().limits(self.limits)
    }

    /// Prepares a machine, under the settings of the context.
    ///
    /// # Errors
    /// If a tape does not exist, there is no input tape, or the special symbols make no sense.
    pub fn new(machine: &Machine, options: &ApplyOptions, context: &mut Context) -> Result<Self> {
        let ApplyOptions { inputs, .. } = options;
        let prepared = for_semiring!(machine.semiring(), W => Prepared::<W>::of_machine(machine.typed()?, options, context))?;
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

    /// Prepares a [`Best`](Operation::Best) or a [`Total`](Operation::Total) of a join, for inputs that have a
    /// text for each of the `given` names. A total is the weight of one output without tapes.
    ///
    /// # Errors
    /// For any other operation, if a name is not the pattern's or is fixed already, and as for [`Operation::run`].
    pub fn of_join(
        search: &Operation,
        operands: &[&Machine],
        given: &[String],
        context: &mut Context,
    ) -> Result<Self> {
        let (best, join, special) = match search {
            Operation::Best(best @ BestOptions { join: Some(join), special, .. }) => {
                (Some(best), join, special)
            }
            Operation::Total(TotalOptions { join: Some(join), special }) => (None, join, special),
            _ => {
                return Err(Error::Invalid(
                    "only the best tuples or the total of a join take rows of texts".into(),
                ));
            }
        };
        operands::check(operands, Arity::AtLeast(1))?;
        if let Some(agreed) =
            bytes::agreed(operands, &Meets::ByPattern(join).tapes(operands)?, context.limits)?
        {
            return Self::of_join(search, &Vec::from_iter(&agreed), given, context);
        }
        if let Some(Some(costs)) = best.map(|best| as_tropical(operands, best)).transpose()? {
            let in_costs = Self::of_join(search, &Vec::from_iter(&costs), given, context)?;
            return Ok(Self { weights: Some(as_log), ..in_costs });
        }
        let prepared = for_semiring!(operands[0].semiring(), W => {
            Prepared::of_join(&Operands::<W>::new(operands)?, (join, special), best, given, context)
        })?;
        let BestOptions { count, beam, max_active, .. } = best.cloned().unwrap_or_default();
        let options =
            ApplyOptions::default().inputs(vec![0; given.len()]).count(count).tell_of_more(false);
        Ok(Self {
            setting: "given",
            ..Self::of(prepared, &options.beam(beam).max_active(max_active), context)
        })
    }

    /// [`of_join`](Self::of_join) where operands may be two-level rules.
    ///
    /// # Errors
    /// As for [`of_join`](Self::of_join).
    pub fn of_join_on(
        search: &Operation,
        operands: &[Operand],
        given: &[String],
        context: &mut Context,
    ) -> Result<Self> {
        Operand::check_flags(operands)?;
        Self::of_join(
            search,
            &Vec::from_iter(&Operand::machines(operands, true, context)?),
            given,
            context,
        )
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

    /// What is printed for a line, if its outputs are found without a search and none is left out unsaid.
    pub(super) fn printed(
        &self,
        line: &str,
        style: Style,
        context: &mut Context,
    ) -> Option<String> {
        let is_one_text = self.inputs == 1 && check_length(line, self.limits).is_ok();
        if !is_one_text || style == Style::Json || !self.later.is_empty() {
            return None;
        }
        let count = match self.tells_of_more {
            true if style.is_of_a_peer() => usize::MAX,
            tells => self.count.saturating_add(tells.into()),
        };
        let (mut lines, found) = self.prepared.printed(line, count, style)?;
        if style == Style::Plain {
            let fits = lines.len() <= AnswerBudget::new(self.limits).most();
            (fits && (found < count || !self.tells_of_more)).then_some(())?;
            self.prepared.notes(&[line], found == 0).into_iter().for_each(|it| context.note(it));
        }
        style.push_end(line, found > 0, &mut lines);
        Some(lines)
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
        Err(Error::Invalid(problem).advising(Advice::new(clause, &[(self.setting, "")])))
    }

    fn apply_texts(&self, texts: &[&str], context: &mut Context) -> Result<Listing> {
        let shown = || format!("`{}`", excerpt(&texts.join("\t")));
        let asked = self.count.saturating_add(self.tells_of_more.into());
        let outputs =
            self.check_texts(texts).and_then(|()| self.prepared.best(texts, asked, context));
        let mut listing =
            outputs.map_err(|error| error.about(format_args!("input {}", shown())))?;
        if listing.truncate(self.count) {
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
        Ok(self.weights.into_iter().fold(listing, Listing::with_weights))
    }
}
