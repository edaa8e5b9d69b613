//! What the methods other than LLL promise. They promise it against some LLL-reduced basis, which
//! need not be the one that this release finds, so a near miss is unconfirmed rather than false.

use super::{Failures, require, unconfirmed};
use crate::error::Result;
use crate::numbers::integer::{gcd_of, log2};
use crate::numbers::matrix::is_zero;
use crate::numbers::metric::Form;
use crate::routes::lll_cell;
use crate::{
    BezoutMethod, Int, Options, Quality, Reduction, Rows, bezout_with, paper, reduce_with,
};

fn sum_of_squares(rows: &Rows, options: &Options) -> Result<Int> {
    let Some(metric) = options.metric_for(rows.width())? else {
        return Ok(rows.iter().map(|row| row.squared_length()).sum());
    };
    let form = Form::new(0..rows.width(), Some(metric));
    Ok(rows.iter().map(|row| form.squared_length(&row.to_dense())).sum())
}

fn with_row(rows: &Rows, last: &[Int]) -> Rows {
    let mut rows = rows.clone();
    rows.push_dense(last);
    rows
}

/// For a measure of `rank` vectors that passes the `reference`, which LLL gave here. LLL's squared
/// lengths are within (δ − η²)^(1 − rank) of the best, which bounds what any other run could give.
fn excess(claim: &str, measure: &Int, reference: &Int, rank: usize, delta: f64) -> Failures {
    let spread = -(rank as f64) * (delta - 0.2601).max(1e-9).log2() + 2.0 * (rank as f64).log2();
    let words = format!("{claim}: its measure is {measure}, and LLL reaches {reference}");
    match measure {
        _ if measure <= reference => Vec::new(),
        _ if log2(measure) > log2(reference) + spread => vec![format!("not {words}")],
        _ => vec![unconfirmed(&words)],
    }
}

/// Checks that valid `coefficients` are what the method gives. Under [`BezoutMethod::Short`] they
/// must be within the bound of Babai's rounding; [`solutions`](super::solutions) checks shortest ones.
pub fn bezout_method(
    input: &[Int],
    method: BezoutMethod,
    coefficients: &[Int],
    options: &Options,
) -> Result<Failures> {
    let form = Form::new(0..input.len(), options.metric_for(input.len())?);
    require!(
        coefficients.len() == input.len(),
        "the coefficients do not have {} entries",
        input.len()
    );
    if method == BezoutMethod::Short && !is_zero(input) {
        let cell = lll_cell(input, options)?;
        let babai = form.squared_length(&cell.bezout)
            + sum_of_squares(&cell.kernel, options)? * 2601 / 10_000;
        return Ok(excess(
            "`short`",
            &form.squared_length(coefficients),
            &babai,
            input.len(),
            crate::defaults::DELTA,
        ));
    }
    if method != BezoutMethod::Shortest {
        let given = bezout_with(input.iter().cloned(), method, options)?.coefficients;
        require!(given == coefficients, "the method gives other coefficients");
    }
    Ok(Vec::new())
}

/// Checks that cubification can have made `rows` from an LLL-reduced basis like `lll`: it never
/// raises the rhombicity.
pub fn cubified_from_lll(rows: &Rows, lll: &Rows, options: &Options) -> Result<Failures> {
    require!(
        options.reduction == Reduction::Cubify,
        "`from_lll` belongs to the reduction `cubify`"
    );
    let (after, before) =
        (Quality::of(rows, options)?.rhombicity, Quality::of(lll, options)?.rhombicity);
    Ok(excess("`from_lll`", &after, &before, rows.len(), options.delta))
}

/// For a valid cell.
pub(super) fn cell(
    normal: &[Int],
    bezout: &[Int],
    kernel: &Rows,
    options: &Options,
) -> Result<Failures> {
    match options.reduction {
        Reduction::Cubify => {
            let start = paper::projection::cell(normal, &gcd_of(normal), options)?;
            // A searched b1 is short, whatever that does to the rhombicity.
            let measure = |kernel: &Rows, last: &[Int]| {
                let rows = if options.shortest { kernel.clone() } else { with_row(kernel, last) };
                Quality::of(&rows, options).map(|quality| quality.rhombicity)
            };
            let (before, after) =
                (measure(&start.kernel, &start.bezout)?, measure(kernel, bezout)?);
            require!(
                after <= before,
                "not cubified: the rhombicity is {after}, and was {before} before reduction"
            );
            Ok(Vec::new())
        }
        Reduction::Best => {
            let lll = lll_cell(normal, options)?;
            let measure = sum_of_squares(&with_row(kernel, bezout), options)?;
            let mut reference = sum_of_squares(&with_row(&lll.kernel, &lll.bezout), options)?;
            if measure > reference && options.allow_dense(2 * normal.len(), normal.len()).is_ok() {
                let again =
                    reduce_with(kernel.to_dense(), &options.clone().reduction(Reduction::Lll))?;
                reference =
                    reference.max(sum_of_squares(&with_row(&again.basis, &lll.bezout), options)?);
            }
            Ok(excess("`best`", &measure, &reference, normal.len(), crate::defaults::DELTA))
        }
        _ => Ok(Vec::new()),
    }
}

/// For a valid basis of the lattice of `input`.
pub(super) fn basis(input: &Rows, basis: &Rows, options: &Options) -> Result<Failures> {
    if basis.is_empty() || !matches!(options.reduction, Reduction::Cubify | Reduction::Best) {
        return Ok(Vec::new());
    }
    let claim = if options.reduction == Reduction::Best { "`best`" } else { "`cubify`" };
    let measure = |rows: &Rows| match options.reduction {
        Reduction::Best => sum_of_squares(rows, options),
        _ => Ok(Quality::of(rows, options)?.rhombicity),
    };
    let after = measure(basis)?;
    if options.reduction == Reduction::Cubify && basis.len() == input.len() {
        let before = measure(input)?;
        require!(
            after <= before,
            "not cubified: the rhombicity is {after}, and was {before} in the input"
        );
        return Ok(Vec::new());
    }
    let by_lll = |rows: &Rows| {
        measure(&reduce_with(rows.to_dense(), &options.clone().reduction(Reduction::Lll))?.basis)
    };
    let mut reference = by_lll(input)?;
    if after > reference {
        reference = reference.max(by_lll(basis)?);
    }
    Ok(excess(claim, &after, &reference, basis.len(), options.delta))
}
