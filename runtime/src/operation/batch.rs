//! Looking up lines on every core.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use web_time::Instant;
use wmta_algorithms::Threads;
use wmta_core::internal::excerpt;
use wmta_core::{Note, Result};

use super::lookup::Lookup;
use crate::answer::Style;
use crate::context::Context;

/// Lines are answered in rounds, which grow while they take less than this.
const SHORT_ROUND: Duration = Duration::from_millis(20);

/// What a round may hold for one line, and for all. A line with more is answered alone, and handed over in parts.
const LINE_BYTES: usize = 1 << 20;
const ROUND_BYTES: usize = 1 << 26;

/// Answers lines in parallel, and hands the answers over in order.
///
/// It has a thread for each core, or as `RAYON_NUM_THREADS` says if that is fewer. They start with
/// the first call that has several lines. They share the limits, and a line that needs more than its share is
/// answered alone.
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

/// The notes on a line, and its printed outputs or its error.
type Answer = (Vec<Note>, Result<Vec<u8>>);

/// For each line of a round: its position, its notes, and its printed outputs or its error.
type Answers = Vec<(usize, Vec<Note>, Result<Vec<u8>>)>;

impl Batch {
    /// A batch that prints in this style.
    pub fn new(lookup: Lookup, style: Style) -> Self {
        Self { lookup, style, threads: OnceLock::new(), share: 1 }
    }

    /// Gives `take` the answers in rounds, which have one line for each thread where lines are slow.
    /// An answer is the line's position, its notes, and what [`Lookup::apply_line`] makes of it, as
    /// [`Listing::write_outputs`](crate::Listing::write_outputs) prints that. A long one comes in parts.
    ///
    /// In [`Style::Flookup`] and [`Style::Hfst`], a finite set of outputs is printed whole, unless the look-up is not to
    /// [tell of more](crate::ApplyOptions::tell_of_more). Only an endless one gets a note.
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
            let (round, mut answers) = (self.round(&lines[done..]), Vec::new());
            for answer in round {
                if let Some((notes, printed)) = answer {
                    answers.push((done, notes, printed));
                } else {
                    take(std::mem::take(&mut answers))?;
                    self.answer_alone(done, lines[done], take)?;
                }
                done += 1;
            }
            take(answers)?;
        }
        Ok(())
    }

    fn write(&self, line: &str, output: &mut Parts<'_>, context: &mut Context) -> Result<()> {
        // Several empty strings have tabs between them, so an empty line is no row of those.
        if line.is_empty() && self.lookup.inputs > 1 {
            return Ok(());
        } else if let Some(lines) = self.lookup.printed(line, self.style, context) {
            output.held = lines.into_bytes();
            return Ok(());
        } else if !self.style.is_of_a_peer() {
            return Ok(self
                .lookup
                .apply_line(line, context)?
                .write_outputs(line, self.style, output)?);
        }
        let written = self.lookup.write_like_flookup(line, self.style, output, context);
        written.map_err(|error| error.about(format_args!("input `{}`", excerpt(line))))
    }

    fn answer_alone<E>(
        &self,
        place: usize,
        line: &str,
        take: &mut dyn FnMut(Answers) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut context, mut failure) = (Context::new(), None);
        let mut hand_over = |part| {
            failure = take(vec![(place, Vec::new(), Ok(part))]).err();
            failure.is_none()
        };
        let mut parts = Parts { held: Vec::new(), hand_over: &mut hand_over };
        let rest = self.write(line, &mut parts, &mut context).map(|()| parts.held);
        failure.map_or_else(|| take(vec![(place, context.take_notes(), rest)]), Err)
    }

    /// Answers the first few lines, but leaves those that need much room.
    fn round(&mut self, lines: &[&str]) -> Vec<Option<Answer>> {
        if lines.len() == 1 {
            return vec![None];
        }
        let held = AtomicUsize::new(0);
        let answer = |number: usize| {
            if held.load(Relaxed) > ROUND_BYTES {
                return None;
            }
            let (mut context, mut is_long) = (Context::new(), false);
            let mut refuse = |_| {
                is_long = true;
                false
            };
            let mut parts = Parts { held: Vec::new(), hand_over: &mut refuse };
            let printed = self.write(lines[number], &mut parts, &mut context).map(|()| parts.held);
            let bytes = match &printed {
                Ok(printed) => printed.len(),
                Err(error) if error.is_limit() || is_long => return None,
                Err(_) => 0,
            };
            // Counting every short line would make the threads wait for each other.
            if bytes > ROUND_BYTES >> 16 {
                held.fetch_add(bytes, Relaxed);
            }
            Some((context.take_notes(), printed))
        };
        let (threads, started) = (self.threads.get_or_init(Threads::start), Instant::now());
        let answers = threads.map(lines.len().min(self.share * threads.count()), answer);
        let taken = answers.len().div_ceil(threads.count());
        self.share = if started.elapsed() < SHORT_ROUND {
            self.share.max(2 * taken)
        } else {
            taken.div_ceil(2)
        };
        answers
    }
}

/// Holds what is printed for a line, and hands it over whenever that is much.
struct Parts<'a> {
    held: Vec<u8>,
    /// Tells whether to go on.
    hand_over: &'a mut dyn FnMut(Vec<u8>) -> bool,
}

impl Write for Parts<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.held.len() > LINE_BYTES && !(self.hand_over)(std::mem::take(&mut self.held)) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        self.held.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
