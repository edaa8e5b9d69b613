//! The sign of a unimodular change, which a cell needs in order to end with determinant +1.

use std::ops::{Mul, MulAssign, Neg};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

/// Rows, with the determinant of the row operations that made them.
pub(crate) struct Signed<T> {
    pub rows: T,
    pub sign: Sign,
}

impl Sign {
    pub fn minus_if(negative: bool) -> Self {
        if negative { Self::Minus } else { Self::Plus }
    }

    pub fn is_minus(self) -> bool {
        self == Self::Minus
    }

    /// Of moving the last of `rows` rows to the front, which takes `rows − 1` swaps.
    pub fn of_rotation(rows: usize) -> Self {
        Self::minus_if(rows.is_multiple_of(2))
    }

    /// Of a permutation of `0..n`.
    pub fn of_permutation(mut permutation: Vec<usize>) -> Self {
        let mut sign = Self::Plus;
        for i in 0..permutation.len() {
            while permutation[i] != i {
                let destination = permutation[i];
                permutation.swap(i, destination);
                sign = -sign;
            }
        }
        sign
    }
}

impl Mul for Sign {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::minus_if(self != other)
    }
}

impl MulAssign for Sign {
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        self * Self::Minus
    }
}
