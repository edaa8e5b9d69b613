//! Columns of like size of an exact matrix, as limbs in doubles, so that vector units can combine
//! its rows.
//!
//! A row holds limb 0 of every column, then limb 1, and so on. Limbs have either sign, and after a
//! carry are at most `0.504 · RADIX`, so a number is zero only if all its limbs are.

use super::product::accumulate;
use super::simd::{Grid, LANES, arch, largest_entry, max_magnitude, round, vectors, vectors_mut};
use super::team;
use super::terms::{BUDGET, RADIX, Term, Terms};
use pulp::Simd;

/// Limbs that a carry can add to a sum under 2^53.
const CARRY_LIMBS: usize = 2;

/// Up to this sum of digits, one pass brings all limbs back into range.
const ONE_PASS: f64 = (1 << 16) as f64;

#[derive(Clone)]
pub(crate) struct Band {
    pub width: usize,
    /// Zero beyond each row's top.
    pub limbs: Grid,
    /// For each row, its limbs up to the last that is not zero.
    pub tops: Vec<usize>,
}

impl Band {
    pub fn zeros(rows: usize, width: usize, depth: usize) -> Self {
        Self { width, limbs: Grid::zeros(rows, depth * width), tops: vec![0; rows] }
    }

    pub fn depth(&self) -> usize {
        self.tops.iter().copied().max().unwrap_or(0)
    }

    /// Limb `p` of every column in a row.
    #[inline(always)]
    pub fn plane(&self, row: usize, p: usize) -> &[f64] {
        &self.limbs[row][p * self.width..][..self.width]
    }

    /// Room for rows of this depth, and for a last vector that runs past them.
    fn with_room(&self, rows: usize, depth: usize) -> Self {
        let limbs = Grid::zeros(rows, (depth + CARRY_LIMBS) * self.width + LANES);
        Self { width: self.width, limbs, tops: vec![0; rows] }
    }

    /// `terms · self`
    pub fn times(&self, terms: &Terms) -> Self {
        match terms {
            Terms::Sparse { terms, ends } => {
                let reach = |term: &Term| term.shift as usize + self.tops[term.source as usize];
                let mut result =
                    self.with_room(ends.len(), terms.iter().map(reach).max().unwrap_or(0));
                combine_rows(self, terms, ends, &mut result);
                result
            }
            Terms::Dense(digits) => self.times_digits(digits),
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.make_room(self.depth().max(other.depth()));
        add_rows(self, other);
    }

    /// Overwrites these rows with those of `other`.
    pub fn replace(&mut self, rows: &[usize], other: &Self) {
        self.make_room(other.depth());
        for (source, &i) in rows.iter().enumerate() {
            let length = other.tops[source] * self.width;
            self.limbs[i][..length].copy_from_slice(&other.limbs[source][..length]);
            self.limbs[i][length..length.max(self.tops[i] * self.width)].fill(0.0);
            self.tops[i] = other.tops[source];
        }
    }

    fn make_room(&mut self, depth: usize) {
        if self.limbs.columns() < (depth + CARRY_LIMBS) * self.width + LANES {
            let mut roomy = self.with_room(self.tops.len(), depth + 1 + depth / 8);
            roomy.limbs.paste(0, 0, &self.limbs);
            self.limbs = roomy.limbs;
        }
    }

    fn times_digits(&self, digits: &[(usize, Grid)]) -> Self {
        let (rows, depth) = (digits[0].1.rows(), self.depth());
        let reach = depth + digits.iter().map(|(shift, _)| *shift).max().unwrap_or(0);
        let (mut result, mut spent) = (self.with_room(rows, reach), 0.0);
        for (shift, digits) in digits {
            let largest = largest_entry(digits).max(1.0);
            let step = ((BUDGET - 1.0) / largest) as usize;
            for start in (0..digits.columns()).step_by(step) {
                let sources = start..digits.columns().min(start + step);
                let weight = largest * sources.len() as f64;
                if spent + weight > BUDGET {
                    result.carry_all(reach, spent);
                    spent = 1.0;
                }
                spent += weight;
                let (a, b) = (
                    digits.view(0..rows, sources.clone()),
                    self.limbs.view(sources, 0..depth * self.width),
                );
                accumulate(result.limbs.target(0..rows, shift * self.width), a, b);
            }
        }
        result.carry_all(reach, spent);
        result
    }

    fn carry_all(&mut self, depth: usize, spent: f64) {
        let (width, stride) = (self.width, self.limbs.stride());
        let share = self.tops.len().div_ceil(team::size());
        let parts =
            self.limbs.flat_mut().chunks_mut(share * stride).zip(self.tops.chunks_mut(share));
        team::map(parts.collect(), |(rows, tops)| carry_rows(rows, tops, width, depth, spent));
    }
}

#[pulp::with_simd(add_rows = arch())]
#[inline(always)]
fn add_rows_with<S: Simd>(simd: S, band: &mut Band, other: &Band) {
    let mut carries = Grid::zeros(1, band.limbs.stride());
    for (i, &top) in other.tops.iter().enumerate().filter(|(_, top)| **top > 0) {
        band.limbs[i]
            .iter_mut()
            .zip(&other.limbs[i][..top * band.width])
            .for_each(|(x, y)| *x += y);
        band.tops[i] = carry(
            simd,
            &mut band.limbs[i],
            &mut carries[0],
            band.width,
            top.max(band.tops[i]),
            2.0,
        );
    }
}

#[pulp::with_simd(carry_rows = arch())]
#[inline(always)]
fn carry_rows_with<S: Simd>(
    simd: S,
    rows: &mut [f64],
    tops: &mut [usize],
    width: usize,
    depth: usize,
    spent: f64,
) {
    let stride = rows.len() / tops.len();
    let mut carries = Grid::zeros(1, stride);
    for (row, top) in rows.chunks_exact_mut(stride).zip(tops) {
        *top = carry(simd, row, &mut carries[0], width, depth, spent);
    }
}

/// Brings the limbs of a row back into range, and returns its top. Those from `depth` on are in
/// range already, and `spent` is the sum of the digits that made the others.
#[inline(always)]
fn carry<S: Simd>(
    simd: S,
    row: &mut [f64],
    carries: &mut [f64],
    width: usize,
    depth: usize,
    spent: f64,
) -> usize {
    let (radix, inverse) = (simd.splat_f64s(RADIX), simd.splat_f64s(1.0 / RADIX));
    for pass in 0..1 + usize::from(spent > ONE_PASS) {
        let length = ((depth + pass) * width).next_multiple_of(LANES);
        for (limb, carried) in
            vectors_mut::<S>(&mut row[..length]).iter_mut().zip(vectors_mut::<S>(carries))
        {
            *carried = round(simd, simd.mul_f64s(*limb, inverse));
            *limb = simd.negate_mul_add_f64s(*carried, radix, *limb);
        }
        for (limb, &carried) in
            vectors_mut::<S>(&mut row[width..width + length]).iter_mut().zip(vectors::<S>(carries))
        {
            *limb = simd.add_f64s(*limb, carried);
        }
    }
    let mut end = ((depth + CARRY_LIMBS) * width).next_multiple_of(LANES);
    while end > 0 && max_magnitude(simd, &row[end - LANES..end]) == 0.0 {
        end -= LANES;
    }
    row[..end].iter().rposition(|limb| *limb != 0.0).map_or(0, |last| last / width + 1)
}

#[pulp::with_simd(combine_rows = arch())]
#[inline(always)]
fn combine_rows_with<S: Simd>(
    simd: S,
    band: &Band,
    terms: &[Term],
    ends: &[usize],
    result: &mut Band,
) {
    let (width, mut start) = (band.width, 0);
    let mut carries = Grid::zeros(1, result.limbs.stride());
    for (i, &end) in ends.iter().enumerate() {
        let (row, mut rest) = (&mut result.limbs[i], &terms[start..end]);
        start = end;
        if let [Term { source, shift: 0, digit: 1.0 }] = *rest {
            let top = band.tops[source as usize];
            row[..top * width].copy_from_slice(&band.limbs[source as usize][..top * width]);
            result.tops[i] = top;
            continue;
        }
        let (mut depth, mut spent) = (0, 0.0);
        while let [first, ..] = rest {
            if spent + first.digit.abs() > BUDGET {
                carry(simd, row, &mut carries[0], width, depth, spent);
                spent = 1.0;
            }
            let (mut count, mut top) = (0, 0);
            while count < rest.len()
                && rest[count].shift == first.shift
                && spent + rest[count].digit.abs() <= BUDGET
            {
                spent += rest[count].digit.abs();
                top = top.max(band.tops[rest[count].source as usize]);
                count += 1;
            }
            let shift = first.shift as usize;
            depth = depth.max(shift + top);
            add_terms(
                simd,
                &mut row[shift * width..],
                &band.limbs,
                &rest[..count],
                (top * width).div_ceil(S::F64_LANES),
            );
            rest = &rest[count..];
        }
        result.tops[i] = carry(simd, row, &mut carries[0], width, depth, spent);
    }
}

/// Adds the first `length` vectors of each term's row, times its digit.
#[inline(always)]
fn add_terms<S: Simd>(simd: S, target: &mut [f64], rows: &Grid, terms: &[Term], length: usize) {
    let mut first = 0;
    while first < length {
        first += match length - first {
            1 => add_tile::<S, 1>(simd, target, rows, terms, first),
            2 => add_tile::<S, 2>(simd, target, rows, terms, first),
            3 => add_tile::<S, 3>(simd, target, rows, terms, first),
            4..8 => add_tile::<S, 4>(simd, target, rows, terms, first),
            _ => add_tile::<S, 8>(simd, target, rows, terms, first),
        };
    }
}

#[inline(always)]
fn add_tile<S: Simd, const WIDTH: usize>(
    simd: S,
    target: &mut [f64],
    rows: &Grid,
    terms: &[Term],
    first: usize,
) -> usize {
    let (start, length) = (first * S::F64_LANES, WIDTH * S::F64_LANES);
    let (target, limbs, stride) =
        (vectors_mut::<S>(&mut target[start..start + length]), rows.flat(), rows.stride());
    let mut sums = [simd.splat_f64s(0.0); WIDTH];
    sums.copy_from_slice(target);
    for term in terms {
        let source = vectors::<S>(&limbs[term.source as usize * stride + start..][..length]);
        let digit = simd.splat_f64s(term.digit);
        for j in 0..WIDTH {
            sums[j] = simd.mul_add_f64s(digit, source[j], sums[j]);
        }
    }
    target.copy_from_slice(&sums);
    WIDTH
}
