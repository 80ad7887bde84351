//! Following a long operation from another thread, and cancelling it.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, ThreadId};

use crate::{Error, Result};

/// A loop looks at its monitor once in this many steps, which is at most a few milliseconds.
const STRIDE: usize = 1024;

thread_local! {
    /// The monitor whose [`Monitor::watch`] this thread is inside. Outside one, there is none.
    static WATCHING: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// Tells how far the operations under [`watch`](Self::watch) have come, and can stop them. Clones
/// are the same monitor, so another thread can hold one.
///
/// # Examples
/// ```
/// use wmta_core::{Error, Monitor, Wmta, semiring::Tropical};
///
/// let text = format!("# wmta tapes=1\n{}", "0 0 a\n".repeat(5000));
/// let monitor = Monitor::new();
/// monitor.watch(|| text.parse::<Wmta<Tropical>>())?;
/// assert!(monitor.steps() > 0);
///
/// monitor.cancel();
/// assert!(matches!(monitor.watch(|| text.parse::<Wmta<Tropical>>()), Err(Error::Cancelled)));
/// # Ok::<(), wmta_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Shared>);

type Observer = fn(&Monitor);

#[derive(Debug, Default)]
struct Shared {
    steps: AtomicU64,
    is_cancelled: AtomicBool,
    /// What to call at each report on this thread.
    observer: Option<(ThreadId, Observer)>,
}

impl Monitor {
    /// A monitor that has seen no work.
    pub fn new() -> Self {
        Self::default()
    }

    /// A monitor that calls `observer` whenever work on this thread reports to it. That needs no second thread.
    #[doc(hidden)]
    pub fn observed(observer: fn(&Self)) -> Self {
        Self(Arc::new(Shared {
            observer: Some((thread::current().id(), observer)),
            ..Shared::default()
        }))
    }

    /// Runs `work`, in which every operation of wmta reports to this monitor.
    ///
    /// # Errors
    /// [`Error::Cancelled`] once the monitor is cancelled, even if `work` had an answer: that may
    /// be a poorer one than it would have been. Otherwise the error of `work`.
    pub fn watch<T, E: From<Error>>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let result = Self::within(Some(self), work);
        if self.is_cancelled() { Err(Error::Cancelled.into()) } else { result }
    }

    /// About how many states have been built or visited, and lines read. It only grows.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Ordering::Relaxed)
    }

    /// Makes the operations that it watches, now or later, stop with an error.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    /// The monitor of this thread, to hand to those that work for it.
    #[doc(hidden)]
    pub fn current() -> Option<Self> {
        WATCHING.try_with(|watching| watching.borrow().clone()).ok().flatten()
    }

    #[doc(hidden)]
    pub fn within<T>(monitor: Option<&Self>, work: impl FnOnce() -> T) -> T {
        /// Puts the outer monitor back, also after a panic.
        struct Restore(Option<Monitor>);

        impl Drop for Restore {
            fn drop(&mut self) {
                WATCHING.set(self.0.take());
            }
        }

        let _outer = Restore(WATCHING.replace(monitor.cloned()));
        work()
    }
}

/// Reports `steps` more to the monitor, if there is one.
///
/// # Errors
/// If it has been cancelled.
#[cold]
pub fn report_steps(steps: usize) -> Result<()> {
    // The observer may run operations of its own, so nothing stays borrowed.
    let Some(monitor) = Monitor::current() else { return Ok(()) };
    monitor.0.steps.fetch_add(steps as u64, Ordering::Relaxed);
    if let Some((_, observer)) =
        monitor.0.observer.filter(|(own, _)| *own == thread::current().id())
    {
        observer(&monitor);
    }
    if monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

/// [`report_steps`] for a loop that is at step `number`, counting one by one from 1.
#[inline]
pub fn checkpoint(number: usize) -> Result<()> {
    if number.is_multiple_of(STRIDE) { report_steps(STRIDE) } else { Ok(()) }
}

/// The same for a loop that has gone from step `before` to step `now` at once.
#[inline]
pub fn checkpoint_between(before: usize, now: usize) -> Result<()> {
    match now / STRIDE - before / STRIDE {
        0 => Ok(()),
        strides => report_steps(strides * STRIDE),
    }
}
