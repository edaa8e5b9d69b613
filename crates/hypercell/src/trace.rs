//! Lets tests see which way the work went, and send it down the ways that no input takes.

#[cfg(test)]
thread_local! {
    pub(crate) static TAKEN: std::cell::RefCell<Vec<Rung>> = const { std::cell::RefCell::new(Vec::new()) };
    pub(crate) static FORCED: std::cell::Cell<Option<Rung>> = const { std::cell::Cell::new(None) };
}

/// The ways the engine can go, which tests must be able to tell apart: a later rung hides the
/// faults of an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rung {
    Words,
    Doubles,
    CarefulProof,
    Repolish,
    Gap,
    ScaledReduction,
    RefinedFactor,
    Windows,
    WideProof,
    Nested,
    ExactElimination,
    ExactLll,
    ChainStart,
    Chain,
    Tail,
    SplitMultiples,
    HighRows,
    Stairs,
    Blocks,
    SparseElimination,
    HermiteRelations,
    HighRowInsideTail,
}

#[inline]
pub(crate) fn trace(_rung: Rung) {
    #[cfg(test)]
    TAKEN.with_borrow_mut(|taken| taken.push(_rung));
}

#[inline]
pub(crate) fn is_forced(_rung: Rung) -> bool {
    #[cfg(test)]
    return FORCED.get() == Some(_rung);
    #[cfg(not(test))]
    false
}
