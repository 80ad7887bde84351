//! Running wmta without the GIL, so that it shows progress and stops at Ctrl-C.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use wmta::{Context, Error, Limits, Monitor};

use crate::errors::{exception, warn};

/// How often a long call takes the GIL, to look for a signal and to show its progress.
const GLANCE: Duration = Duration::from_millis(100);

/// `max_states`, `max_arcs`, whether accents are composed, and whether plans are printed.
pub type Settings = Option<(Option<usize>, Option<usize>, bool, bool)>;

pub fn context(settings: Settings) -> Context {
    let Some((states, arcs, normalize, prints_plans)) = settings else { return Context::new() };
    let limits = states.into_iter().fold(Limits::default(), Limits::max_states);
    let context = Context::new().limits(arcs.into_iter().fold(limits, Limits::max_arcs));
    context.normalize(normalize).show_plan(prints_plans.then_some(print_plan))
}

/// Python's own standard error is the one that a notebook shows.
fn print_plan(plan: &str) {
    let printed = Python::attach(|py| {
        py.import("sys")?
            .getattr("stderr")?
            .call_method1("write", (format!("plan: {plan}\n"),))
            .map(drop)
    });
    printed.unwrap_or_else(interrupt);
}

/// What the outermost call on a thread has seen. A short call never reads the clock.
#[derive(Default)]
struct Watch {
    /// When it first reported, and when it last took the GIL.
    times: Option<[Instant; 2]>,
    has_shown_progress: bool,
    /// What a signal handler raised, or a method that is written in Python.
    interruption: Option<PyErr>,
}

thread_local! {
    static WATCH: RefCell<Watch> = RefCell::default();
}

/// Stops the call that this thread is in, which then raises this.
pub fn interrupt(interruption: PyErr) {
    WATCH.with_borrow_mut(|watch| watch.interruption = Some(interruption));
    Monitor::current().iter().for_each(Monitor::cancel);
}

fn glance(monitor: &Monitor) {
    let now = Instant::now();
    let [started, last] = WATCH.with_borrow_mut(|watch| *watch.times.get_or_insert([now; 2]));
    if now - last < GLANCE || monitor.is_cancelled() {
        return;
    }
    let shown = Python::attach(|py| {
        py.check_signals()?;
        py.import("wmta._progress")?
            .call_method1("show", ((now - started).as_secs_f64(), monitor.steps()))?
            .is_truthy()
    });
    WATCH.with_borrow_mut(|watch| {
        watch.times = Some([started, Instant::now()]);
        watch.has_shown_progress |= matches!(shown, Ok(true));
        if let Err(interruption) = shown {
            watch.interruption = Some(interruption);
            monitor.cancel();
        }
    });
}

fn caught<T>(work: impl FnOnce() -> wmta::Result<T>) -> wmta::Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let words =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Error::Invalid(format!(
            "wmta has a bug, which stopped this call: {}",
            words.unwrap_or_default()
        )))
    })
}

/// Runs work on this thread, and turns its notes into warnings and its error into an exception.
pub fn call<T: Send>(
    py: Python<'_>,
    context: &mut Context,
    work: impl FnOnce(&mut Context) -> wmta::Result<T> + Send,
) -> PyResult<T> {
    let result = match Monitor::current() {
        // A method of an experiment has called back, under that experiment's monitor.
        Some(monitor) if monitor.is_cancelled() => Err(Error::Cancelled),
        Some(_) => py.detach(|| caught(|| work(context))),
        None => {
            let result = py.detach(|| Monitor::observed(glance).watch(|| caught(|| work(context))));
            let watch = WATCH.take();
            if watch.has_shown_progress {
                py.import("wmta._progress")?.call_method0("clear")?;
            }
            watch.interruption.map_or(Ok(result), Err)?
        }
    };
    warn(py, context.take_notes())?;
    result.map_err(|error| exception(py, &error))
}

/// [`call`] for work that starts threads. Only Python's main thread can see a signal, so that one must not wait for them.
pub fn call_on_threads<T: Send>(
    py: Python<'_>,
    context: &mut Context,
    work: impl FnOnce(&mut Context) -> wmta::Result<T> + Send,
) -> PyResult<T> {
    call(py, context, |context| {
        let (monitor, (running, finished)) = (Monitor::current(), mpsc::channel::<()>());
        thread::scope(|scope| {
            let worker = thread::Builder::new().spawn_scoped(scope, || {
                let _running = running;
                Monitor::within(monitor.as_ref(), || caught(|| work(context)))
            })?;
            while finished.recv_timeout(GLANCE / 4) == Err(RecvTimeoutError::Timeout) {
                // The worker notices for itself that it is cancelled.
                let _ = wmta_core::internal::report_steps(0);
            }
            worker.join().unwrap_or(Err(Error::Cancelled))
        })
    })
}
