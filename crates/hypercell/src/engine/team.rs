//! Threads for the work on one long basis. How work is shared out never changes a result.

use crate::Options;
use rayon::prelude::*;
use std::cell::Cell;

/// With fewer rows, handing work over costs what it saves.
const LEAST_ROWS: usize = 192;

thread_local! {
    static IS_MEMBER: Cell<bool> = const { Cell::new(false) };
}

/// A pool of its own, since the threads of a global one do not survive a fork.
pub(crate) struct Team(Option<rayon::ThreadPool>);

impl Team {
    /// If the system refuses threads, the caller's does all the work.
    pub fn new(rows: usize, options: &Options) -> Self {
        let start = || {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let threads = if options.threads == 0 { cores() } else { options.threads };
            let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.min(rows / 32));
            let pool = builder.start_handler(|_| IS_MEMBER.set(true)).build().ok();
            pool.filter(|pool| pool.current_num_threads() > 1)
        };
        Self((rows >= LEAST_ROWS && options.threads != 1).then(start).flatten())
    }

    /// Inside `work`, [`join`] and [`map`] use the team. Progress is reported outside, on the
    /// caller's thread.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// The threads at hand.
pub(crate) fn size() -> usize {
    if IS_MEMBER.get() { rayon::current_num_threads() } else { 1 }
}

pub(crate) fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if IS_MEMBER.get() { rayon::join(a, b) } else { (a(), b()) }
}

pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    if IS_MEMBER.get() {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}
