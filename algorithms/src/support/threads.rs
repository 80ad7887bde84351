//! Working on every core.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use wmta_core::Monitor;
use wmta_core::internal::Budget;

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

    /// The `work` for each number below `count`, in order. All report to the caller's monitor, and each
    /// thread has its share of the limits.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        /// A thread takes this many numbers at a time, at most.
        const RUN: usize = 16;
        let monitor = Monitor::current();
        let sharers = count.min(self.count());
        let watched = |number| {
            Monitor::within(monitor.as_ref(), || Budget::shared_by(sharers, || work(number)))
        };
        let in_parallel = || (0..count).into_par_iter().with_max_len(RUN).map(watched).collect();
        match &self.0 {
            Pool::Own(pool) if count > 1 => pool.install(in_parallel),
            Pool::Callers => in_parallel(),
            _ => (0..count).map(&work).collect(),
        }
    }

    /// [`map`](Self::map) up to the first error. Work that fails is done again on fewer threads, and at
    /// last alone, so whether it fits the limits does not depend on their number.
    pub fn try_map<T: Send, E: Send>(
        &self,
        count: usize,
        work: impl Fn(usize) -> Result<T, E> + Sync,
    ) -> Vec<Result<T, E>> {
        let mut results = self.map(count, &work);
        let all = Vec::from_iter(0..count);
        let first_error = self.retry(&all, count.min(self.count()), &mut results, &work);
        results.truncate(first_error.map_or(count, |number| number + 1));
        results
    }

    /// Retries those of some numbers that have failed beside so many sharers, until one fails alone.
    fn retry<T: Send, E: Send>(
        &self,
        numbers: &[usize],
        sharers: usize,
        results: &mut [Result<T, E>],
        work: &(impl Fn(usize) -> Result<T, E> + Sync),
    ) -> Option<usize> {
        let failed = Vec::from_iter(numbers.iter().copied().filter(|&it| results[it].is_err()));
        if sharers <= 1 {
            return failed.first().copied();
        }
        failed.chunks(sharers.div_ceil(4)).find_map(|wave| {
            let again = self.map(wave.len(), |at| work(wave[at]));
            wave.iter().zip(again).for_each(|(&number, result)| results[number] = result);
            self.retry(wave, wave.len(), results, work)
        })
    }
}

impl std::fmt::Debug for Threads {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} threads", self.count())
    }
}
