//! Lets tests see which way the work went.

#[cfg(test)]
thread_local! {
    pub(crate) static TAKEN: std::cell::RefCell<Vec<Rung>> = const { std::cell::RefCell::new(Vec::new()) };
}

/// The ways the engine can go, which tests must be able to tell apart: a later rung hides the
/// faults of an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rung {
    Doubles,
    CarefulProof,
    Repolish,
    SplitTransform,
    Nested,
    ExactElimination,
    ExactLll,
    ChainStart,
    Chain,
    Tail,
    HighRows,
    HighRowInsideTail,
}

#[inline]
pub(crate) fn trace(_rung: Rung) {
    #[cfg(test)]
    TAKEN.with_borrow_mut(|taken| taken.push(_rung));
}
