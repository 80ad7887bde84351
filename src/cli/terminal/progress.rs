//! A line on standard error that shows a long command at work, if that is a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use wmta::Monitor;

const TICK: Duration = Duration::from_millis(100);
/// The line appears once the command has been at work for this many ticks.
const TICKS_BEFORE_SHOWN: u32 = 10;
/// A command that has waited for input this long begins anew.
const TICKS_BEFORE_IDLE: u32 = 3;

struct Status {
    task: String,
    /// How many parts of the task are done, and how many there are.
    parts: Option<(u64, u64)>,
    is_waiting: bool,
    line: Option<ProgressBar>,
}

static STATUS: Mutex<Status> =
    Mutex::new(Status { task: String::new(), parts: None, is_waiting: false, line: None });

fn status() -> MutexGuard<'static, Status> {
    STATUS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a command, with the line kept up to date by another thread.
pub fn shown_while<T, E: From<wmta::Error>>(
    command: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    if !io::stderr().is_terminal() {
        return command();
    }
    let (monitor, (running, finished)) = (&Monitor::new(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        // Without the thread there is no line, which is no reason to fail.
        let _ =
            std::thread::Builder::new().spawn_scoped(scope, move || tick_until(&finished, monitor));
        let _running = running;
        monitor.watch(command)
    })
}

fn tick_until(finished: &mpsc::Receiver<()>, monitor: &Monitor) {
    let (started, mut busy, mut waiting) = (Instant::now(), 0, 0);
    while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let mut status = status();
        waiting = if status.is_waiting { waiting + 1 } else { 0 };
        busy = if waiting >= TICKS_BEFORE_IDLE { 0 } else { busy + u32::from(waiting == 0) };
        if busy >= TICKS_BEFORE_SHOWN {
            status.draw(started.elapsed(), monitor.steps())
        } else {
            status.clear()
        }
    }
    status().clear();
}

impl Status {
    fn draw(&mut self, elapsed: Duration, steps: u64) {
        let (template, message) = match self.parts {
            Some(_) => ("{elapsed:>4} [{bar:30}] {pos}/{len} {wide_msg}", self.task.clone()),
            None => (
                "{elapsed:>4} {spinner} {wide_msg}",
                format!("{}: {} steps", self.task, HumanCount(steps)),
            ),
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let line = self.line.get_or_insert_with(|| ProgressBar::no_length().with_elapsed(elapsed));
        line.set_style(style.progress_chars("=> "));
        if let Some((done, all)) = self.parts {
            line.update(|state| (state.set_len(all), state.set_pos(done)).0);
        }
        line.set_message(message);
        line.tick();
    }

    fn clear(&mut self) {
        self.line.take().iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// Says what the command does from now on.
pub fn begin(task: &str, parts: Option<(usize, usize)>) {
    let mut status = status();
    status.task = task.replace(char::is_control, " ");
    status.parts = parts.map(|(done, all)| (done as u64, all as u64));
}

/// Writes to the terminal without the line in the way. `write` must not print a note.
pub fn hidden<T>(write: impl FnOnce() -> T) -> T {
    let mut status = status();
    status.clear();
    write()
}

/// Waits for input, which is no work.
pub fn waiting<T>(read: impl FnOnce() -> T) -> T {
    status().is_waiting = true;
    let input = read();
    status().is_waiting = false;
    input
}
