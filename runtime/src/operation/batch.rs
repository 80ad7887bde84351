//! Looking up lines on every core.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use wmta_algorithms::Threads;
use wmta_core::{Note, Result};

use super::lookup::Lookup;
use crate::answer::Style;
use crate::context::Context;

/// Lines are answered in rounds, which grow while they take less than this.
const SHORT_ROUND: Duration = Duration::from_millis(20);

/// Answers lines in parallel, and hands the answers over in order.
///
/// It has a thread for each core, or as `RAYON_NUM_THREADS` says if that is fewer. They start with
/// the first call that has several lines.
///
/// # Examples
/// ```
/// use wmta_runtime::{ApplyOptions, Batch, Context, Lookup, Machine, Style};
///
/// let context = &mut Context::new();
/// let rule = Machine::compile(r"[a:b | \a]*", Default::default(), context)?;
/// let mut batch = Batch::new(Lookup::new(&rule, &ApplyOptions::default(), context)?, Style::Plain);
/// let mut printed = Vec::new();
/// batch.answer(&["car", "van"], &mut |answers| {
///     answers.into_iter().try_for_each(|(_, _, text)| text.map(|text| printed.extend(text)))
/// })?;
/// assert_eq!(printed, b"car\tcbr\t0\nvan\tvbn\t0\n");
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Batch {
    lookup: Lookup,
    style: Style,
    threads: OnceLock<Threads>,
    /// How many lines each thread gets in the next round.
    share: usize,
}

/// For each line of a round: its position, its notes, and its printed outputs or its error.
type Answers = Vec<(usize, Vec<Note>, Result<Vec<u8>>)>;

impl Batch {
    /// A batch that prints in this style.
    pub fn new(lookup: Lookup, style: Style) -> Self {
        Self { lookup, style, threads: OnceLock::new(), share: 1 }
    }

    /// Gives `take` the answers in rounds, which have one line for each thread where lines are slow.
    /// An answer is the line's position, its notes, and what [`Lookup::apply_line`] makes of it, as
    /// [`Listing::write_outputs`](crate::Listing::write_outputs) prints that.
    ///
    /// # Errors
    /// The first error of `take`.
    pub fn answer<E>(
        &mut self,
        lines: &[&str],
        take: &mut dyn FnMut(Answers) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut done = 0;
        while done < lines.len() {
            let answers = self.round(lines, done);
            done += answers.len();
            take(answers)?;
        }
        Ok(())
    }

    /// Answers a few lines from `first` on.
    fn round(&mut self, lines: &[&str], first: usize) -> Answers {
        let answer = |number: usize| {
            let (line, mut context, mut printed) =
                (lines[first + number], Context::new(), Vec::with_capacity(128));
            let written = self.lookup.write_line(line, self.style, &mut printed, &mut context);
            (first + number, context.take_notes(), written.map(|()| printed))
        };
        if lines.len() == 1 {
            return vec![answer(0)];
        }
        let (threads, started) = (self.threads.get_or_init(Threads::start), Instant::now());
        let answers = threads.map((lines.len() - first).min(self.share * threads.count()), answer);
        let taken = answers.len().div_ceil(threads.count());
        self.share = if started.elapsed() < SHORT_ROUND {
            self.share.max(2 * taken)
        } else {
            taken.div_ceil(2)
        };
        answers
    }
}
