//! A parallel map whose results keep their order, so that threads change nothing.

use rayon::iter::{ParallelBridge, ParallelIterator};
use tbn_core::Stop;

/// Refuses a number of threads that is out of range.
pub(crate) fn check(asked: Option<usize>) -> Result<(), tbn_model::Error> {
    asked.map_or(Ok(()), |threads| {
        tbn_model::Error::check_range("threads", threads as f64, 1.0, 1024.0)
    })
}

/// The threads that were asked for, or else one for each core.
pub(crate) fn count(asked: Option<usize>) -> usize {
    asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// The results of `work` on 0, 1, 2 and so on, in order. After a stop no job but the first is
/// begun.
pub(crate) fn map<T: Send>(
    jobs: usize,
    threads: usize,
    stop: &Stop,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let begun = (0..jobs).take_while(|&job| job == 0 || !stop.is_due());
    let pool = (threads.min(jobs) > 1)
        .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads.min(jobs)).build());
    // If the system refuses the threads, this one does it all.
    let Some(Ok(pool)) = pool else { return begun.map(work).collect() };
    let mut results: Vec<(usize, T)> =
        pool.install(|| begun.par_bridge().map(|job| (job, work(job))).collect());
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
