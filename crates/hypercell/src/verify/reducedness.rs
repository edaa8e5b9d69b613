//! Whether rows are LLL-reduced, and in words why not.

use super::Failures;
use super::conditions::{Flaw, first_flaw};
use crate::defaults;
use crate::engine::ladder::careful_frame;
use crate::error::Result;
use crate::exact::{Exact, Staircase, layout::Layout};
use crate::numbers::metric::Form;
use crate::{Options, Reduction, Row};

/// Past these, a proof in doubles with error bounds is tried before the exact one.
const LARGEST_EXACT_HEAD: usize = 150;
const LARGEST_EXACT_RANK: usize = 24;
const MOST_ROWS_IN_DOUBLES: usize = 3000;

/// Under `Reduction::Lll`, checks the LLL conditions on rows that may be many and sparse. Those
/// from `active` on need only be size-reduced.
pub(super) fn reducedness(rows: &[Row<'_>], active: usize, options: &Options) -> Result<Failures> {
    let Some(first) = rows.first().filter(|_| options.reduction == Reduction::Lll) else {
        return Ok(Vec::new());
    };
    if options.metric.is_some() {
        return dense_reducedness(rows, active, defaults::DELTA, options);
    }
    let layout = Layout::new(rows, first.width());
    let rank = layout.head_columns.len().saturating_sub(layout.dense_end - layout.units);
    if (layout.head_columns.len() > LARGEST_EXACT_HEAD || rank > LARGEST_EXACT_RANK)
        && rows.len() <= MOST_ROWS_IN_DOUBLES
        && options.allow_dense(rows.len(), first.width()).is_ok()
        && active > 0
        && careful_frame(&Vec::from_iter(rows.iter().map(|row| row.to_dense())), active)
            .is_some_and(|frame| frame.proves_reduced(defaults::DELTA))
    {
        return Ok(Vec::new());
    }
    let Some(staircase) = Staircase::new(rows.to_vec(), first.width(), options)? else {
        return Ok(vec![DEPENDENT.to_owned()]);
    };
    Ok(describe(staircase.first_flaw(active, options)?, active, defaults::DELTA))
}

/// The same for any δ and metric; it checks independence under every reduction.
pub(super) fn dense_reducedness(
    rows: &[Row<'_>],
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Failures> {
    let Some(n) = rows.first().map(|row| row.width()) else { return Ok(Vec::new()) };
    options.allow_dense(rows.len(), n)?;
    let dense = rows.iter().map(|row| row.to_dense()).collect();
    let Some(exact) = Exact::new(dense, Form::new(0..n, options.metric_for(n)?), options)? else {
        return Ok(vec![DEPENDENT.to_owned()]);
    };
    Ok(describe(
        first_flaw(&exact, active, delta).filter(|_| options.reduction == Reduction::Lll),
        active,
        delta,
    ))
}

const DEPENDENT: &str = "the vectors are dependent";

fn describe(flaw: Option<Flaw>, active: usize, delta: f64) -> Failures {
    let name = |row: usize| {
        if row < active { format!("vector {}", row + 1) } else { "the solution".to_owned() }
    };
    Vec::from_iter(flaw.map(|flaw| match flaw {
        Flaw::Size { row, against } => {
            format!("not reduced: {} has |μ| > 0.51 against {}", name(row), name(against))
        }
        Flaw::Lovasz { row } => {
            format!("not reduced: {} breaks Lovász's condition at δ = {delta}", name(row))
        }
    }))
}
