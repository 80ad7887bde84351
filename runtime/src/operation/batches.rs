//! Many operations at once, on every core.

use wmta_algorithms::Threads;
use wmta_core::{Note, NoteKind, Result};

use super::{BestOptions, Operation};
use crate::answer::{Answer, Listing};
use crate::context::Context;
use crate::operand::Operand;
use crate::scores::Scores;

impl Operation {
    /// [Runs](Self::run_on) each operation on its operands, on every core, with the same result for any number of threads.
    /// A note that several give is kept once.
    ///
    /// # Errors
    /// The first error of any.
    pub fn run_all(jobs: &[(&Self, Vec<Operand>)], context: &mut Context) -> Result<Vec<Answer>> {
        let outcomes = Threads::start().try_map(jobs.len(), |at| {
            let (mut own, (operation, operands)) = (context.with_same_settings(), &jobs[at]);
            let answer = operation.run_on(operands, &mut own);
            let answer =
                answer.map_err(|error| error.about(format_args!("item {} of the batch", at + 1)));
            answer.map(|answer| (answer, own.take_notes()))
        });
        let mut told = Vec::new();
        let keep_notes = |(answer, notes): (Answer, Vec<Note>)| {
            for note in notes {
                if note.kind() == NoteKind::Empty || !told.contains(&note) {
                    told.push(note.clone());
                    context.note(note);
                }
            }
            answer
        };
        Ok(outcomes.into_iter().collect::<Result<Vec<_>>>()?.into_iter().map(keep_notes).collect())
    }

    /// The [best](Self::Best) tuples of each matrix with the `graph` after it, [on every core](Self::run_all). Without a
    /// pattern, each operand's last tape meets the next one's first, and the very last is the result.
    ///
    /// # Errors
    /// The first error of any.
    pub fn decode(
        options: &BestOptions,
        matrices: &[Scores],
        graph: &[Operand],
        context: &mut Context,
    ) -> Result<Vec<Listing>> {
        let mut join = options.join.clone().unwrap_or_default();
        if join.pattern.is_empty() {
            let (mut pattern, mut last) = ("t1".to_string(), 1);
            for operand in graph {
                let names =
                    Vec::from_iter((last..last + operand.tapes()).map(|name| format!("t{name}")));
                (pattern, last) =
                    (format!("{pattern}, {}", names.join(" ")), last + names.len() - 1);
            }
            join.pattern = format!("{pattern} -> t{last}");
        }
        let search = Self::Best(options.clone().join(Some(join)));
        let job = |scores: &Scores| (&search, [&[Operand::Scores(scores.clone())], graph].concat());
        let answers = Self::run_all(&Vec::from_iter(matrices.iter().map(job)), context)?;
        answers.into_iter().map(Listing::try_from).collect()
    }
}
