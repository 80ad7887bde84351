//! Looking up many inputs in one machine.

use std::sync::Arc;

use wmta_algorithms::transduce::Transducer;
use wmta_core::internal::{Advice, excerpt};
use wmta_core::{Error, Note, NoteKind, Result, Wmta, for_semiring};

use super::joining::with_special_symbols;
use super::options::{ApplyOptions, SpecialSymbols};
use super::searching::note_on_beam;
use crate::answer::{Listing, Spacing};
use crate::context::Context;
use crate::machine::Machine;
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
    prepared: Arc<dyn Outputs>,
    inputs: usize,
    count: usize,
}

trait Outputs: std::fmt::Debug + Send + Sync {
    /// At most `count` outputs, and whether there are more.
    fn best(&self, texts: &[&str], count: usize) -> Result<(Listing, bool)>;
    fn unsplittable(&self, texts: &[&str]) -> Option<usize>;
}

#[derive(Debug)]
struct Prepared<W: BuiltIn> {
    transducer: Transducer<W>,
    spacing: Spacing,
}

impl Lookup {
    /// Prepares a machine, under the settings of the context.
    ///
    /// # Errors
    /// If a tape does not exist, there is no input tape, or the special symbols make no sense.
    pub fn new(machine: &Machine, options: &ApplyOptions, context: &mut Context) -> Result<Self> {
        let ApplyOptions { inputs, outputs, count, beam, .. } = options;
        let others = (0..machine.tapes()).filter(|tape| !inputs.contains(tape)).collect();
        let outputs =
            [outputs, &others].into_iter().find(|tapes| !tapes.is_empty()).unwrap_or(inputs);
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
        Ok(Self { prepared, inputs: inputs.len(), count: *count })
    }

    /// The best outputs for a text on each input tape, which is split into the tape's symbols by
    /// longest match. A note tells of a symbol that a tape lacks, and of further outputs.
    ///
    /// # Errors
    /// If the number of texts is wrong, a sum diverges or overflows, or the limits are exceeded.
    pub fn apply(&self, texts: &[impl AsRef<str>], context: &mut Context) -> Result<Listing> {
        self.apply_texts(&texts.iter().map(AsRef::as_ref).collect::<Vec<_>>(), context)
    }

    /// [`apply`](Self::apply) for a line in which, if there are several input tapes, tabs part their texts.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_line(&self, line: &str, context: &mut Context) -> Result<Listing> {
        self.apply_texts(
            &if self.inputs == 1 { vec![line] } else { line.split('\t').collect() },
            context,
        )
    }

    fn apply_texts(&self, texts: &[&str], context: &mut Context) -> Result<Listing> {
        let shown = || format!("`{}`", excerpt(&texts.join("\t")));
        let outputs = match texts.len() {
            given if given == self.inputs => self.prepared.best(texts, self.count),
            given => Err(Error::Invalid(format!(
                "there are {} input tapes, and this has a text for {given}",
                self.inputs
            ))
            .advising(Advice::new(
                "give one for each tape of {}, and on a line part them with tabs",
                &[("in", "")],
            ))),
        };
        let (listing, has_more) =
            outputs.map_err(|error| error.about(format_args!("input {}", shown())))?;
        if has_more {
            let advice = Advice::new("{} shows more", &[("count", "")]);
            context.note(
                Note::new(
                    NoteKind::MoreAnswers,
                    format!("{} has more than {} outputs", shown(), self.count),
                )
                .advising(advice),
            );
        } else if let Some(tape) =
            listing.is_empty().then(|| self.prepared.unsplittable(texts)).flatten()
        {
            context.note(Note::new(
                NoteKind::Empty,
                format!("{} has a symbol that is not on tape {}", shown(), tape + 1),
            ));
        }
        Ok(listing)
    }
}

impl<W: BuiltIn> Prepared<W> {
    fn shared(
        machine: &Wmta<W>,
        inputs: &[usize],
        outputs: &[usize],
        ApplyOptions { beam, special, .. }: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Arc<dyn Outputs>> {
        let mut transducer = Transducer::new(machine, inputs, outputs)?
            .limits(context.limits)
            .normalize(!context.keeps_code_points);
        transducer = beam.iter().copied().fold(transducer, Transducer::beam);
        if *special != SpecialSymbols::default() {
            let input = [&machine.alphabets()[inputs[0]]];
            let composer = with_special_symbols(special, &input, "the machine has no", context);
            transducer = transducer.special_symbols(&composer)?;
        }
        Ok(Arc::new(Self { transducer, spacing: Spacing::of(machine, outputs.iter().copied()) }))
    }
}

impl<W: BuiltIn> Outputs for Prepared<W> {
    fn best(&self, texts: &[&str], count: usize) -> Result<(Listing, bool)> {
        let (tuples, has_more) = self.transducer.look_up(texts, count, true)?;
        Ok((Listing::new(tuples, self.spacing.clone()), has_more))
    }

    fn unsplittable(&self, texts: &[&str]) -> Option<usize> {
        self.transducer.unsplittable(texts)
    }
}
