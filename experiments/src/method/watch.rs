//! Keeping a method that hangs or panics from ending the run.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use wmta_core::internal::report_steps;
use wmta_core::{Error, Monitor, Result};

/// How often the run's own monitor is asked whether to go on.
const GLANCE: Duration = Duration::from_millis(20);
/// How long cancelled work gets to free its memory and end.
const GRACE: Duration = Duration::from_secs(3);
/// As much as a main thread has, and then some.
const STACK_BYTES: usize = 16 << 20;

/// Why a method gave no result.
pub(crate) enum Stop {
    Error(Error),
    Timeout { after: Duration, has_ended: bool },
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// A user's function may panic.
pub(super) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let words =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        Err(Error::Invalid(format!("it panicked: {}", words.unwrap_or("no message"))))
    })
}

/// Cancels the work after its time-out. No thread can be killed, so work that never looks at its monitor is left behind.
pub(super) fn within<T: Send + 'static>(
    timeout: Option<Duration>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T, Stop> {
    let Some(timeout) = timeout else { return Ok(caught(work)?) };
    let (monitor, (sender, receiver), started) = (Monitor::new(), mpsc::channel(), Instant::now());
    let watching = monitor.clone();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(watching.watch(|| caught(work))).is_ok())?;
    while let Some(left) = timeout.checked_sub(started.elapsed()) {
        if let Ok(result) = receiver.recv_timeout(left.min(GLANCE)) {
            return Ok(result?);
        }
        report_steps(0).inspect_err(|_| monitor.cancel())?;
    }
    monitor.cancel();
    Err(Stop::Timeout { after: timeout, has_ended: receiver.recv_timeout(GRACE).is_ok() })
}
