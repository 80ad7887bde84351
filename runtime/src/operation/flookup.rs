//! Answering as foma's flookup does.

use std::io::Write;

use wmta_algorithms::flags;
use wmta_core::internal::{Advice, excerpt};
use wmta_core::{Error, Note, NoteKind, Result, Tokens, for_semiring};

use super::lookup::Lookup;
use super::options::{ApplyOptions, BestOptions, TupleOptions};
use crate::answer::Style;
use crate::context::Context;
use crate::machine::Machine;
use crate::weight::Weight;

/// For so many outputs, a search is quicker than building the machine of them all.
const FEW: usize = 16;
/// How many of its endless outputs a machine of a stack passes on, at least.
const PASSED_ON: usize = 1000;

type Visit<'a> = &'a mut dyn FnMut(&str, Weight, &mut Context) -> Result<()>;

impl Lookup {
    /// Prepares a machine to be read as flookup reads it: only the flags on the input tapes are obeyed,
    /// and a text is characters unless its tape says otherwise.
    ///
    /// Several machines are a saved stack, from its bottom. In [`Style::Flookup`]
    /// each passes its outputs on to the next, as text; or to the one before, if the input is the lower side.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if a stack is empty or is not read from one side to the other.
    pub fn like_flookup(
        stack: &[Machine],
        options: &ApplyOptions,
        context: &mut Context,
    ) -> Result<Self> {
        let crosses =
            matches!((&options.inputs[..], &options.output_tapes(2)?[..]), ([0], [1]) | ([1], [0]));
        let last = if options.inputs == [1] { 0 } else { stack.len().saturating_sub(1) };
        let prepare = |(place, machine): (usize, &Machine)| {
            let mut own = options.clone().skip_blanks(false);
            // A count is one of results, and any output of an earlier machine may lead to some.
            if place != last {
                (own.count, own.tell_of_more) = (own.count.max(PASSED_ON), true);
            }
            let alphabets = options.inputs.iter().filter_map(|&tape| machine.alphabets().get(tape));
            if own.tokens.is_empty() {
                let unless_ids = |has_names| if has_names { Tokens::Chars } else { Tokens::Words };
                own.tokens = alphabets
                    .map(|it| it.tokens().unwrap_or(unless_ids(it.table().is_some())))
                    .collect();
                own.tokens.resize(options.inputs.len(), Tokens::Chars);
            }
            Self::new(&machine.with_flags_only_on(&options.inputs)?, &own, context)
        };
        let mut lookups = stack.iter().enumerate().map(prepare).collect::<Result<Vec<_>>>()?;
        if lookups.len() != 1 && (lookups.is_empty() || !crosses) {
            return Err(Error::Invalid(
                "a stack of machines is read from one side to the other".into(),
            ));
        } else if options.inputs == [1] {
            lookups.reverse();
        }
        context.drop_notes(NoteKind::Flags);
        let mut first = lookups.remove(0);
        first.later = lookups;
        Ok(first)
    }

    /// Prints the outputs of a line. Unless their number is given, that is all of them, as they are found.
    pub(super) fn write_like_flookup(
        &self,
        line: &str,
        style: Style,
        output: &mut dyn Write,
        context: &mut Context,
    ) -> Result<()> {
        let last = self.later.last().unwrap_or(self);
        let most = if last.tells_of_more { usize::MAX } else { last.count };
        let (mut printed, mut lines) = (0, String::new());
        self.pass_on(line, &self.later, context, &mut |text, weight, _| {
            printed += 1;
            if printed <= most {
                lines.extend([line, "\t", text]);
                style.push_weight(weight, &mut lines);
                output.write_all(lines.as_bytes())?;
                lines.clear();
            }
            Ok(())
        })?;
        style.push_end(line, printed > 0, &mut lines);
        Ok(output.write_all(lines.as_bytes())?)
    }

    fn pass_on(
        &self,
        line: &str,
        later: &[Self],
        context: &mut Context,
        visit: Visit<'_>,
    ) -> Result<()> {
        self.for_each_output(
            line,
            context,
            &mut |text, weight, context| match later.split_first() {
                Some((next, rest)) => next.pass_on(text, rest, context, visit),
                None => visit(text, weight, context),
            },
        )
    }

    fn for_each_output(&self, line: &str, context: &mut Context, visit: Visit<'_>) -> Result<()> {
        let texts = self.texts_of(line);
        self.check_texts(&texts)?;
        let count = if self.tells_of_more { FEW } else { self.count };
        let mut best =
            self.prepared.best(&texts, count.saturating_add(self.tells_of_more.into()), context)?;
        if best.truncate(count) {
            let fact = match self.prepared.all(&texts)? {
                None => {
                    best = self.prepared.best(&texts, self.count.saturating_add(1), context)?;
                    best.truncate(self.count).then_some("more")
                }
                Some(all) => match self.list_whole(&all, context, visit) {
                    Err(Error::Infinite(_)) => {
                        best = all
                            .best(BestOptions::default().count(self.count), &mut self.context())?;
                        Some("endless")
                    }
                    listed => return listed,
                },
            };
            if let Some(fact) = fact {
                let fact = format!(
                    "`{}` has {fact} outputs, of which {} are given",
                    excerpt(line),
                    best.len()
                );
                let advice = Advice::new("{} sets that number", &[("count", "")]);
                context.note(Note::new(NoteKind::MoreAnswers, fact).advising(advice));
            }
        }
        best.iter().try_for_each(|tuple| {
            visit(&best.printers().like_flookup(tuple), tuple.weight(), context)
        })
    }

    /// Best first, if they are no more than its count; and otherwise by their names.
    fn list_whole(&self, all: &Machine, context: &mut Context, visit: Visit<'_>) -> Result<()> {
        let (printers, mut held) = (all.printers(), Some(Vec::new()));
        all.for_each_tuple(
            &TupleOptions::default().unranked(true),
            &mut self.context(),
            &mut |tuple| {
                let (text, symbols) = (
                    printers.like_flookup(&tuple),
                    tuple.strings().iter().map(Vec::len).sum::<usize>(),
                );
                let Some(first) = &mut held else { return visit(&text, tuple.weight(), context) };
                first.push((tuple.weight(), symbols, text));
                let too_many = held.take_if(|first| first.len() > self.count);
                too_many
                    .into_iter()
                    .flatten()
                    .try_for_each(|(weight, _, text)| visit(&text, weight, context))
            },
        )?;
        let mut held = held.unwrap_or_default();
        held.sort_by(|a, b| a.0.cost().total_cmp(&b.0.cost()).then(a.1.cmp(&b.1)));
        held.into_iter().try_for_each(|(weight, _, text)| visit(&text, weight, context))
    }
}

impl Machine {
    fn with_flags_only_on(&self, tapes: &[usize]) -> Result<Self> {
        if self.one_sided_flag().is_none() {
            return Ok(self.clone());
        }
        let mut others = (0..self.tapes()).filter(|tape| !tapes.contains(tape));
        for_semiring!(self.semiring(), W => {
            let erase = |machine, tape| flags::erase(&machine, tape..tape + 1);
            others.try_fold(self.typed::<W>()?.clone(), erase).map(|it| self.replaced_by(it))
        })
    }

    fn one_sided_flag(&self) -> Option<String> {
        for_semiring!(self.semiring(), W => flags::one_sided(self.typed::<W>().ok().filter(|it| it.has_flags())?))
    }

    /// Says so if foma and HFST may have answers for it that we have not.
    pub(crate) fn note_on_one_sided_flag(&self) -> Option<Note> {
        let fact = format!(
            "the flag `{}` stands on one side alone, and a path counts only if the flags of both sides succeed",
            excerpt(&self.one_sided_flag()?)
        );
        let clause = "write it on both, or obey only the side that is read, as foma and HFST do, with `wmta apply {}`";
        Some(
            Note::new(NoteKind::Flags, fact)
                .advising(Advice::new(clause, &[("format", "flookup")])),
        )
    }
}
