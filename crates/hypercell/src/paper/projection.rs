//! §4: the cell by parallel projection.

use super::{bezout, completion};
use crate::error::Result;
use crate::numbers::parts::Parts;
use crate::numbers::sign::Sign;
use crate::{Int, Options, Rows};
use std::collections::BTreeMap;

/// The unreduced cell of `p`, whose entries have the gcd `gcd > 0`.
pub(crate) fn cell(p: &[Int], gcd: &Int, options: &Options) -> Result<Parts> {
    let n = p.len();
    let bezout = bezout::sorted(p, options)?;
    let columns = completion::complete(&bezout).transposed();
    let mut kernel = Rows::new(n);
    for v in columns.iter().take(n - 1) {
        // v lies in layer q, so v − q b1 lies in the plane.
        let layer = v.dot(p) / gcd;
        let mut projected: BTreeMap<usize, Int> = v.entries().collect();
        for (i, x) in columns.row(n - 1).entries() {
            *projected.entry(i).or_default() -= &layer * x;
        }
        kernel.push_entries(projected.iter().map(|(i, x)| (*i, x)));
    }
    // b1 was the last column.
    Ok(Parts { bezout, kernel, sign: Sign::of_rotation(n) })
}
