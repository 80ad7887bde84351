//! A transducer with what it takes to print its outputs.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use wmta_algorithms::transduce::Transducer;
use wmta_core::internal::Printer;
use wmta_core::{Alphabet, Label, Note, Result, Symbol, SymbolTable, Tuple, Wmta};

use super::joining::{self, with_special_symbols};
use super::operands::Operands;
use super::options::{ApplyOptions, BestOptions, JoinOptions, SpecialSymbols};
use super::outputs::Outputs;
use super::searching::in_beam;
use crate::answer::{Listing, Loss, Printers, Stages, Style};
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::{BuiltIn, Weight};

const SHORT_NAME: usize = 256;
const PATIENCE: usize = 8;

#[derive(Debug)]
pub(super) struct Prepared<W: BuiltIn> {
    transducer: Transducer<W>,
    printers: Printers,
    stages: Option<Stages>,
    /// Whether its outputs can be printed without counting the room that their names take.
    has_short_names: bool,
    /// How many texts in a row have needed a search.
    misses: AtomicUsize,
    /// `None` for a total.
    best: Option<BestOptions>,
    /// With the alphabets of its result. No stored tape says how that is printed, so each answer does.
    join: Option<(JoinOptions, Vec<Alphabet>)>,
}

impl<W: BuiltIn> Prepared<W> {
    pub fn of_join(
        operands: &Operands<'_, W>,
        (options, special): (&JoinOptions, &SpecialSymbols),
        best: Option<&BestOptions>,
        given: &[String],
        context: &mut Context,
    ) -> Result<Arc<dyn Outputs>> {
        let (join, tokens) = joining::prepared(operands, options, special, given.len(), context)?;
        let join = best
            .into_iter()
            .fold(join, |join, it| in_beam(join, it.beam, it.max_active).ranking_paths(it.paths));
        let transducer = join.prepare(given)?.tokens(&tokens)?;
        let alphabets = best.iter().flat_map(|_| transducer.alphabets()).collect();
        let printers = Printers::of_seen::<W>(&[], &[]);
        let (best, join) = (best.cloned(), Some((options.clone(), alphabets)));
        Ok(Arc::new(Self {
            transducer,
            printers,
            stages: None,
            has_short_names: false,
            misses: 0.into(),
            best,
            join,
        }))
    }

    pub fn of_machine(
        machine: &Wmta<W>,
        options: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Arc<dyn Outputs>> {
        let &ApplyOptions {
            ref inputs,
            beam,
            max_active,
            ref special,
            ref tokens,
            skip_blanks,
            trace,
            ..
        } = options;
        let outputs = &options.output_tapes(machine.tapes())?;
        let mut transducer = Transducer::new(machine, inputs, outputs)?
            .with(|join| in_beam(context.settle(join), beam, max_active))
            .tokens(tokens)?
            .skip_blanks(skip_blanks)
            .normalize(!context.keeps_code_points);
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
        let printer = |(&tape, output): (&usize, Alphabet)| match &machine.alphabets()[tape] {
            own if own.tokens() == output.tokens() => Printer::of_tape(&*machine.tape(tape)),
            own => Printer::of_seen(&own.clone().with_tokens(output.tokens()), std::iter::empty()),
        };
        let printers = outputs.iter().zip(transducer.alphabets()).map(printer).collect();
        let are_short = |table: &SymbolTable| table.iter().all(|it| it.1.len() < SHORT_NAME);
        let has_short_names = stages.is_none()
            && outputs.iter().all(|&tape| machine.alphabets()[tape].table().is_some_and(are_short));
        let best = Some(BestOptions::default().beam(beam).max_active(max_active));
        Ok(Arc::new(Self {
            transducer,
            printers,
            stages,
            has_short_names,
            misses: 0.into(),
            best,
            join: None,
        }))
    }
}

impl<W: BuiltIn> Outputs for Prepared<W> {
    fn all(&self, texts: &[&str]) -> Result<Option<Machine>> {
        let is_exact = self.best.iter().all(|it| it.beam.is_none() && it.max_active.is_none());
        is_exact.then(|| self.transducer.apply_text(texts).map(Machine::new)).transpose()
    }

    fn best(&self, texts: &[&str], count: usize, context: &mut Context) -> Result<Listing> {
        let searched = match &self.best {
            Some(_) => self.transducer.search_best(texts, count)?,
            None => {
                self.transducer.search_total(texts)?.map(|it| vec![Tuple::of_names(Vec::new(), it)])
            }
        };
        let tuples =
            joining::accept_searched(searched, self.join.as_ref().map(|it| &it.0), context)?;
        let of_answer =
            self.join.as_ref().map(|(_, alphabets)| Printers::of_seen(alphabets, &tuples));
        let listing = Listing::new(tuples, of_answer.unwrap_or_else(|| self.printers.clone()));
        Ok(self.stages.clone().into_iter().fold(listing, Listing::of_stages))
    }

    fn printed(&self, text: &str, count: usize, style: Style) -> Option<(String, usize)> {
        // A search begins with the same walk, so where that keeps failing it is only tried now and then.
        let misses = self.misses.load(Relaxed);
        let mut lines = self.has_short_names.then(|| String::with_capacity(128))?;
        let mut push = |strings: &[(&[Label], &SymbolTable)], weight: W| {
            push_output(&self.printers, (text, strings, weight.erased()), style, &mut lines)
        };
        let is_tried = style.is_of_a_peer() || misses < PATIENCE || misses.is_multiple_of(PATIENCE);
        let found =
            is_tried.then(|| self.transducer.visit_outputs(text, count, &mut push)).flatten();
        if found.is_none() || misses > 0 {
            self.misses.store(if found.is_none() { misses.wrapping_add(1) } else { 0 }, Relaxed);
        }
        Some((lines, found?))
    }

    fn notes(&self, texts: &[&str], failed: bool) -> Vec<Note> {
        self.transducer.notes(texts, failed)
    }
}

fn push_output(
    printers: &Printers,
    (input, strings, weight): (&str, &[(&[Label], &SymbolTable)], Weight),
    style: Style,
    lines: &mut String,
) {
    let symbols = |tape: usize| {
        let (labels, table) = strings[tape];
        labels.iter().map(move |&label| Symbol::Known(table.name(label).unwrap_or_default()))
    };
    lines.push_str(input);
    lines.push('\t');
    printers.push_tapes(symbols, style, lines);
    style.push_weight(weight, lines);
}
