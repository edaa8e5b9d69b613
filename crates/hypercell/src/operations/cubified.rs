//! Cells and bases by cubification, which goes on from LLL's basis where it sticks above it.

use crate::error::Result;
use crate::numbers::integer::gcd_of;
use crate::numbers::matrix::Matrix;
use crate::numbers::metric::Form;
use crate::numbers::parts::Parts;
use crate::numbers::sign::{Sign, Signed};
use crate::paper::{cubification::Cubifier, projection};
use crate::routes::lll_cell;
use crate::{Int, Options, Rows};

/// The cell, and whether it comes from LLL's.
pub(super) fn cell(p: &[Int], options: &Options) -> Result<(Parts, bool)> {
    let n = p.len();
    options.allow_dense(n, n)?;
    let lll = lll_cell(p, options)?;
    if n == 1 {
        return Ok((lll, false));
    }
    let form = Form::new(0..n, options.metric.as_ref());
    let cubifier = Cubifier::new(&form, options);
    let Signed { rows: mut kernel, sign } = lll.into_kernel_first();
    let bezout = kernel.swap_remove(n - 1);
    let lll = cubifier.measure(&kernel, sign);
    let (from_lll, kernel, bezout) = match cubifier.feed_cell(p, &lll.rhombicity)? {
        Some((own, bezout)) if own.rhombicity <= lll.rhombicity => (false, own, bezout),
        _ => (true, cubifier.cubify(lll)?, bezout),
    };
    let Signed { mut rows, sign } = kernel.into_rows();
    rows.push(bezout);
    let cell = cubifier.shear_last(cubifier.measure(&rows, sign))?;
    // Cubifying the kernel ignores b1, so the unreduced cell may still be better as a whole.
    let start = projection::cell(p, &gcd_of(p), options)?.into_kernel_first();
    let start = cubifier.measure(&start.rows, start.sign);
    let is_kept = cell.rhombicity <= start.rhombicity;
    let Signed { rows, sign } = if is_kept { cell } else { start }.into_rows();
    Ok((Parts::from_kernel_first(Rows::from_matrix(&rows, n), sign), from_lll && is_kept))
}

/// The basis, and whether it comes from `lll`. There is no `input` if its rows are dependent,
/// which shears cannot mend.
pub(super) fn basis(
    input: Option<Matrix>,
    lll: &[Vec<Int>],
    form: &Form<'_>,
    options: &Options,
) -> Result<(Matrix, bool)> {
    if lll.is_empty() {
        return Ok((Vec::new(), false));
    }
    let cubifier = Cubifier::new(form, options);
    let lll = cubifier.measure(lll, Sign::Plus);
    if let Some(input) = input {
        // A basis that is good already may do better as it is.
        let (given, fed) =
            (cubifier.cubify(cubifier.measure(&input, Sign::Plus))?, cubifier.feed_rows(&input)?);
        let own = if given.rhombicity <= fed.rhombicity { given } else { fed };
        if own.rhombicity <= lll.rhombicity {
            return Ok((own.into_rows().rows, false));
        }
    }
    Ok((cubifier.cubify(lll)?.into_rows().rows, true))
}
