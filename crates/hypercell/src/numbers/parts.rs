//! A cell while it is being made.

use super::matrix::Matrix;
use crate::{Int, Rows};

/// A cell whose determinant may still be −1.
pub(crate) struct Parts {
    pub bezout: Vec<Int>,
    pub kernel: Rows,
    /// Whether `b1` followed by the kernel has determinant −1.
    pub left_handed: bool,
}

impl Parts {
    /// From the kernel followed by `b1`, a matrix whose determinant is −1 if `flipped`.
    pub fn from_kernel_first(mut rows: Rows, flipped: bool) -> Self {
        let n = rows.len();
        let bezout = rows.pop();
        // Moving the last of n rows to the front takes n − 1 swaps.
        Self { bezout, kernel: rows, left_handed: flipped ^ n.is_multiple_of(2) }
    }

    /// The reverse of [`Parts::from_kernel_first`].
    pub fn into_kernel_first(self) -> (Matrix, bool) {
        let mut rows = self.kernel.to_dense();
        rows.push(self.bezout);
        let flipped = self.left_handed ^ rows.len().is_multiple_of(2);
        (rows, flipped)
    }

    pub fn from_words<const N: usize>(cell: [[i64; N]; N]) -> Self {
        let mut kernel = Rows::with_capacity(N, N - 1, N * N);
        for row in &cell[1..] {
            row.iter().enumerate().for_each(|(column, &x)| kernel.put_word(column, x));
            kernel.end_row();
        }
        Self { bezout: cell[0].map(Int::from).into(), kernel, left_handed: false }
    }
}
