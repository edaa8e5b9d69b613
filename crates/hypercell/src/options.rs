//! The settings that operations share, and progress reports.

use crate::defaults;
use crate::error::{Error, Result, invalid};
use crate::numbers::metric::Metric;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How short a basis is made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Reduction {
    /// LLL-reduced at δ = 0.99, η = 0.51.
    #[default]
    Lll,
    /// Cayron's cubification, which never raises the rhombicity.
    Cubify,
    /// LLL, then a deeper search of fixed effort; the sum of squares never exceeds LLL's.
    Best,
    /// No reduction: the cell as the paper builds it.
    None,
}

/// A report on long work.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, for display. The wording may change.
    pub stage: &'static str,
    /// Units done in this stage.
    pub done: u64,
    /// Units in this stage; 0 when that is not known.
    pub total: u64,
}

type Watcher = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Settings for the `*_with` functions. Each function says which of them it reads.
///
/// ```
/// use hypercell::{Error, Options};
/// use std::ops::ControlFlow;
///
/// let options = Options::new().watch(|_| ControlFlow::Break(()));
/// assert_eq!(hypercell::cell_with(1..=500, &options), Err(Error::Cancelled));
/// ```
#[derive(Clone)]
pub struct Options {
    pub(crate) reduction: Reduction,
    pub(crate) metric: Option<Metric>,
    pub(crate) delta: f64,
    pub(crate) shortest: bool,
    pub(crate) list: usize,
    pub(crate) time_limit: Duration,
    pub(crate) max_entries: u64,
    pub(crate) threads: usize,
    watcher: Option<Watcher>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self {
            reduction: Reduction::Lll,
            metric: None,
            delta: defaults::DELTA,
            shortest: false,
            list: 0,
            time_limit: Duration::from_secs(defaults::SECONDS),
            max_entries: defaults::MAX_ENTRIES,
            threads: 0,
            watcher: None,
        }
    }

    /// How short the basis is made. Default: [`Reduction::Lll`].
    pub fn reduction(self, reduction: Reduction) -> Self {
        Self { reduction, ..self }
    }

    /// Measures lengths with this metric. Default: Euclidean.
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric: Some(metric), ..self }
    }

    /// The Lovász factor of [`reduce_with`](crate::reduce_with), above 0.25 and at most 1.
    /// Default: 0.99.
    pub fn delta(self, delta: f64) -> Self {
        Self { delta, ..self }
    }

    /// Searches for the shortest solution. Default: no.
    pub fn shortest(self, shortest: bool) -> Self {
        Self { shortest, ..self }
    }

    /// Makes [`solve_with`](crate::solve_with) list this many shortest solutions. Default: none.
    pub fn list(self, count: usize) -> Self {
        Self { list: count, ..self }
    }

    /// Ends a search for shortest vectors or a relation after this long, with the best so far.
    /// Default: 60 s.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Refuses work that needs a dense matrix of more entries. Default: 10⁸.
    pub fn max_entries(self, max_entries: u64) -> Self {
        Self { max_entries, ..self }
    }

    /// The threads of [`cells`](crate::cells), and of the work on a basis of 192 rows or more. They
    /// change no result. Default: 0, one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Calls `watcher` often during long work, on the caller's thread. When it returns
    /// `ControlFlow::Break`, the operation ends with [`Error::Cancelled`].
    pub fn watch(
        self,
        watcher: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { watcher: Some(Arc::new(watcher)), ..self }
    }

    pub(crate) fn unwatched(&self) -> Self {
        Self { watcher: None, ..self.clone() }
    }

    pub(crate) fn euclidean(&self) -> Self {
        Self { metric: None, ..self.clone() }
    }

    /// Tells the watcher of progress, for work built on this crate; [`Error::Cancelled`] if it
    /// asks to stop.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        let progress = Progress { stage, done: done as u64, total: total as u64 };
        match &self.watcher {
            Some(watcher) if watcher(progress).is_break() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Runs `work` with options that also cancel it after `limit`; `None` if they did.
    pub(crate) fn within<T>(
        &self,
        limit: Duration,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let expired = Arc::new(AtomicBool::new(false));
        let (outer, mark, started) = (self.watcher.clone(), Arc::clone(&expired), Instant::now());
        let timed = self.clone().watch(move |progress| {
            outer.as_ref().map_or(ControlFlow::Continue(()), |outer| outer(progress))?;
            if started.elapsed() < limit {
                return ControlFlow::Continue(());
            }
            mark.store(true, Ordering::Relaxed);
            ControlFlow::Break(())
        });
        match work(&timed) {
            Err(Error::Cancelled) if expired.load(Ordering::Relaxed) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    pub(crate) fn allow_dense(&self, rows: usize, columns: usize) -> Result<()> {
        let entries = rows as u128 * columns as u128;
        if entries > self.max_entries.into() {
            return Err(Error::TooLarge { entries, limit: self.max_entries });
        }
        Ok(())
    }

    /// The metric, once it is known to suit vectors of this length.
    pub(crate) fn metric_for(&self, length: usize) -> Result<Option<&Metric>> {
        match &self.metric {
            Some(metric) if metric.dimension() != length => invalid(format!(
                "the Gram matrix is {0}×{0}, but the vectors have {length} entries",
                metric.dimension()
            )),
            metric => Ok(metric.as_ref()),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Options")
            .field("reduction", &self.reduction)
            .field("metric", &self.metric)
            .field("delta", &self.delta)
            .field("shortest", &self.shortest)
            .finish_non_exhaustive()
    }
}
