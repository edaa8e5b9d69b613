//! A cell while it is being made.

use super::matrix::Matrix;
use crate::numbers::sign::{Sign, Signed};
use crate::{Int, Rows};

/// A cell whose determinant may still be −1.
pub(crate) struct Parts {
    pub bezout: Vec<Int>,
    pub kernel: Rows,
    /// The determinant of `b1` followed by the kernel.
    pub sign: Sign,
}

impl Parts {
    /// From the kernel followed by `b1`, a matrix of determinant `sign`.
    pub fn from_kernel_first(mut rows: Rows, sign: Sign) -> Self {
        let n = rows.len();
        let bezout = rows.pop();
        Self { bezout, kernel: rows, sign: sign * Sign::of_rotation(n) }
    }

    /// The reverse of [`Parts::from_kernel_first`].
    pub fn into_kernel_first(self) -> Signed<Matrix> {
        let mut rows = self.kernel.to_dense();
        rows.push(self.bezout);
        let sign = self.sign * Sign::of_rotation(rows.len());
        Signed { rows, sign }
    }

    pub fn from_words<const N: usize>(cell: [[i64; N]; N]) -> Self {
        let mut kernel = Rows::with_capacity(N, N - 1, N * N);
        for row in &cell[1..] {
            row.iter().enumerate().for_each(|(column, &x)| kernel.put_word(column, x));
            kernel.end_row();
        }
        Self { bezout: cell[0].map(Int::from).into(), kernel, sign: Sign::Plus }
    }
}
