//! The two conditions of LLL-reducedness, decided in integers.

use crate::Int;
use crate::exact::Exact;
use crate::numbers::integer::compare_magnitudes;

/// A condition that fails, with rows counted from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Flaw {
    Size { row: usize, against: usize },
    Lovasz { row: usize },
}

impl Flaw {
    pub fn shifted(self, by: usize) -> Self {
        match self {
            Self::Size { row, against } => Self::Size { row: row + by, against: against + by },
            Self::Lovasz { row } => Self::Lovasz { row: row + by },
        }
    }
}

/// `|lambda / det| ≤ 0.51`
pub(crate) fn is_size_reduced(lambda: &Int, det: &Int) -> bool {
    compare_magnitudes(&(lambda * 100), &(det * 51)).is_le()
}

/// `height ≥ (δ − μ²) · before`, for squared heights given as fractions and
/// `μ = lambda / before[0]`. δ counts to nine decimals, so that 0.99 means 0.99.
pub(crate) fn obeys_lovasz(before: [&Int; 2], height: [&Int; 2], lambda: &Int, delta: f64) -> bool {
    const SCALE: i64 = 1_000_000_000;
    let delta = (delta * SCALE as f64 + 1e-6) as i64;
    let left = height[0] * before[0] * before[1] + lambda * lambda * height[1];
    left * SCALE >= before[0] * before[0] * height[1] * delta
}

/// The first failure of LLL-reducedness among the first `active` rows, or of size reduction
/// against them among the others.
pub(crate) fn first_flaw(exact: &Exact<'_>, active: usize, delta: f64) -> Option<Flaw> {
    (1..exact.len()).find_map(|row| {
        let too_large = |&j: &usize| !is_size_reduced(exact.lambda(row, j), exact.det(j + 1));
        if let Some(against) = (0..row.min(active)).find(too_large) {
            return Some(Flaw::Size { row, against });
        }
        let [before, height] = [row - 1, row].map(|i| [exact.det(i + 1), exact.det(i)]);
        (row < active && !obeys_lovasz(before, height, exact.lambda(row, row - 1), delta))
            .then_some(Flaw::Lovasz { row })
    })
}
