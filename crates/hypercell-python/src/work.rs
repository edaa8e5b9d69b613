//! Runs Rust work for Python: without the GIL, open to Ctrl-C, and with no panic escaping.

use hypercell::Options;
use hypercell_io::failure::{Failure, Result};
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pyo3::import_exception!(hypercell._errors, HypercellError);

/// Taking the GIL can cost a switch interval, so signals are looked at only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pub fn to_exception(failure: impl Into<Failure>) -> PyErr {
    HypercellError::new_err(match failure.into() {
        Failure::Limit { message, option } => {
            format!("{message}; {}= raises the limit", option.replace('-', "_"))
        }
        other => other.to_string(),
    })
}

/// For work of microseconds, where releasing the GIL would cost as much.
pub fn briefly<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome
        .unwrap_or_else(|_| {
            Err(Failure::Invalid("internal error: please report this input".to_owned()))
        })
        .map_err(to_exception)
}

pub fn at_length<T: Send>(
    py: Python<'_>,
    options: Options,
    work: impl FnOnce(Options) -> Result<T> + Send,
) -> PyResult<T> {
    let state = Arc::new(Mutex::new((Instant::now(), None::<PyErr>)));
    let watched = Arc::clone(&state);
    let options = options.watch(move |_| {
        let (checked, raised) = &mut *watched.lock().unwrap_or_else(PoisonError::into_inner);
        if checked.elapsed() >= SIGNAL_INTERVAL && raised.is_none() {
            *raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            *checked = Instant::now();
        }
        if raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let outcome = py.detach(|| briefly(|| work(options)));
    let raised = state.lock().unwrap_or_else(PoisonError::into_inner).1.take();
    raised.map_or(outcome, Err)
}

/// Hands doubts to Python's `warnings`, which may turn them into an exception.
pub fn warn(py: Python<'_>, doubts: Vec<String>) -> PyResult<()> {
    doubts.into_iter().try_for_each(|doubt| {
        py.import("hypercell._errors")?.call_method1("warn", (doubt,)).map(drop)
    })
}
