//! Working on every core.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use wmta_core::Monitor;

/// The threads of one job. Inside a pool of rayon's it uses that. Otherwise it has a thread for each
/// core, or as `RAYON_NUM_THREADS` says if that is fewer; and if they cannot start, it works alone.
pub struct Threads(Pool);

/// rayon's global pool would panic if its threads could not start.
enum Pool {
    Own(ThreadPool),
    Callers,
    None,
}

impl Threads {
    /// Starts them.
    pub fn start() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let wanted = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
        Self(match wanted.filter(|&count| count > 0).unwrap_or(cores).min(cores) {
            _ if rayon::current_thread_index().is_some() => Pool::Callers,
            1 => Pool::None,
            count => {
                ThreadPoolBuilder::new().num_threads(count).build().map_or(Pool::None, Pool::Own)
            }
        })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.0 {
            Pool::Own(pool) => pool.current_num_threads(),
            Pool::Callers => rayon::current_num_threads(),
            Pool::None => 1,
        }
    }

    /// The `work` for each number below `count`, in order. All report to the caller's monitor.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        /// A thread takes this many numbers at a time, at most.
        const RUN: usize = 16;
        let monitor = Monitor::current();
        let watched = |number| Monitor::within(monitor.as_ref(), || work(number));
        let in_parallel = || (0..count).into_par_iter().with_max_len(RUN).map(watched).collect();
        match &self.0 {
            Pool::Own(pool) if count > 1 => pool.install(in_parallel),
            Pool::Callers => in_parallel(),
            _ => (0..count).map(&work).collect(),
        }
    }
}

impl std::fmt::Debug for Threads {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} threads", self.count())
    }
}
