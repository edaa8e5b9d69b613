//! Exact solutions of `X B = T` for an invertible `B`.

use super::lifting::Lifter;
use super::sweep::{Prime, Sweep};
use crate::error::Result;
use crate::numbers::integer::{bits, divide_nearest, gcd_of, is_negative, log2, max_bits};
use crate::numbers::matrix::{
    Matrix, combine, dot, eliminate, split_columns, transpose, with_identity,
};
use crate::{Int, Options, Rows};
use dashu_int::ops::{Abs, DivRem};

/// Lifting is quadratic in the bits, so fraction-free elimination takes few rows or long entries.
const LEAST_LIFTED_ROWS: usize = 7;
const MOST_BITS_PER_ROW: usize = 256;

/// Right sides lifted together. All their digits are held at once.
const BLOCK: usize = 96;

pub(crate) struct Inverse {
    rows: Matrix,
    method: Method,
}

enum Method {
    /// `B⁻¹`
    Known(Fractions),
    Lifting(Lifter),
}

/// Rows over one positive denominator.
#[derive(Clone)]
pub(crate) struct Fractions {
    pub numerators: Matrix,
    pub denominator: Int,
}

impl Inverse {
    /// Of the square part that `sweep` found in `matrix`, with its rows in their given order.
    pub fn new(matrix: &Rows, sweep: &Sweep, options: &Options) -> Result<Self> {
        let mut order = sweep.rows.clone();
        order.sort_unstable();
        let rows: Matrix = order.iter().map(|&i| matrix.row(i).restrict(&sweep.columns)).collect();
        let n = rows.len();
        let method =
            if n < LEAST_LIFTED_ROWS || max_bits(rows.iter().flatten()) > MOST_BITS_PER_ROW * n {
                Method::Known(by_elimination(&rows, options)?)
            } else {
                Method::Lifting(Lifter::new(&rows, sweep.inverse(), sweep.prime))
            };
        Ok(Self { rows, method })
    }

    /// With the first columns on which these independent rows are invertible, if the prime is kind.
    pub fn of_independent(matrix: &Rows, options: &Options) -> Result<(Self, Vec<usize>)> {
        for prime in Prime::candidates(matrix.len()) {
            let sweep = Sweep::new(matrix, prime, options)?;
            if sweep.rank() == matrix.len() {
                return Ok((Self::new(matrix, &sweep, options)?, sweep.columns));
            }
        }
        crate::error::invalid("the rows are dependent")
    }

    pub fn rows(&self) -> &[Vec<Int>] {
        &self.rows
    }

    pub fn transposed(&self) -> Self {
        let n = self.rows.len();
        let method = match &self.method {
            Method::Known(Fractions { numerators, denominator }) => Method::Known(Fractions {
                numerators: transpose(numerators, n),
                denominator: denominator.clone(),
            }),
            Method::Lifting(lifter) => Method::Lifting(lifter.transposed()),
        };
        Self { rows: transpose(&self.rows, n), method }
    }

    /// Hadamard's bound on the bits of the determinant, by rows or by columns, when any one row may
    /// be exchanged for one with entries up to `entry`.
    fn hadamard(&self, entry: &Int) -> usize {
        let (n, square) = (self.rows.len(), entry * entry);
        let by_rows: f64 = self.rows.iter().map(|row| log2(&dot(row, row))).sum();
        let by_columns: f64 =
            transpose(&self.rows, n).iter().map(|row| log2(&(dot(row, row) + &square))).sum();
        ((by_rows + log2(&(square * n + 1))).min(by_columns) / 2.0) as usize + 2
    }

    /// Each solution that is integral; past about `most_bits` one may be missed.
    pub fn integers(
        &self,
        targets: &[Vec<Int>],
        most_bits: usize,
        options: &Options,
    ) -> Result<Vec<Option<Vec<Int>>>> {
        let mut found = Vec::with_capacity(targets.len());
        for block in targets.chunks(BLOCK) {
            options.report("solving", found.len(), targets.len())?;
            match &self.method {
                Method::Known(Fractions { numerators, denominator }) => {
                    found.extend(block.iter().map(|target| {
                        let whole = |x: Int| {
                            Some(x.div_rem(denominator)).filter(|x| x.1.is_zero()).map(|x| x.0)
                        };
                        let row = combine(target, numerators, numerators.len());
                        if denominator.is_one() {
                            Some(row)
                        } else {
                            row.into_iter().map(whole).collect()
                        }
                    }))
                }
                Method::Lifting(lifter) => {
                    let lifted = lifter.lift(
                        block,
                        most_bits / lifter.prime.0.ilog2() as usize + 3,
                        options,
                    )?;
                    found.extend(
                        lifted.rows.into_iter().zip(lifted.is_exact).map(|(x, ok)| ok.then_some(x)),
                    );
                }
            }
        }
        Ok(found)
    }

    /// The solutions over their least common denominator.
    pub fn fractions(&self, targets: &[Vec<Int>], options: &Options) -> Result<Fractions> {
        let lifter = match &self.method {
            Method::Lifting(lifter) => lifter,
            Method::Known(Fractions { numerators, denominator }) => {
                let mut rows: Matrix =
                    targets.iter().map(|row| combine(row, numerators, numerators.len())).collect();
                let common = gcd_of([denominator].into_iter().chain(rows.iter().flatten()));
                rows.iter_mut().flatten().for_each(|x| *x /= &common);
                return Ok(Fractions { numerators: rows, denominator: denominator / common });
            }
        };
        let bound = self.hadamard(&(Int::ONE << max_bits(targets.iter().flatten())));
        let needed = (bound + self.hadamard(&Int::ZERO) + 2) as f64;
        let steps = (needed / (lifter.prime.0 as f64).log2()) as usize + 1;
        let modulus = Int::from(lifter.prime.0).pow(steps);
        let mut found = Fractions { numerators: Matrix::new(), denominator: Int::ONE };
        for block in targets.chunks(BLOCK) {
            for row in lifter.lift(block, steps, options)?.rows {
                let mut numerators = Vec::with_capacity(row.len());
                for x in row {
                    let mut x = x * &found.denominator;
                    x -= divide_nearest(&x, &modulus) * &modulus;
                    if bits(&x) > bound {
                        let factor;
                        (x, factor) = reconstruct(x, &modulus, bound, options)?;
                        found
                            .numerators
                            .iter_mut()
                            .flatten()
                            .chain(&mut numerators)
                            .for_each(|x| *x *= &factor);
                        found.denominator *= factor;
                    }
                    numerators.push(x);
                }
                found.numerators.push(numerators);
            }
        }
        Ok(found)
    }

    /// `|det B|`, given a divisor of it. A few more primes find the rest.
    pub fn volume(&self, divisor: &Int, options: &Options) -> Result<Int> {
        if let Method::Known(inverse) = &self.method {
            return Ok(inverse.denominator.clone());
        }
        let (n, needed) =
            (self.rows.len(), (self.hadamard(&Int::ZERO) + 3).saturating_sub(bits(divisor)));
        let (matrix, mut rest, mut modulus) =
            (Rows::from_matrix(&self.rows, n), Int::ZERO, Int::ONE);
        for prime in Prime::all(n).filter(|prime| prime.residue(divisor) != 0.0) {
            if bits(&modulus) > needed {
                break;
            }
            let over = |x: f64, y: &Int| prime.reduce(x * prime.invert(prime.residue(y)));
            let wanted = over(Sweep::new(&matrix, prime, options)?.determinant(), divisor);
            rest += &modulus * over(prime.reduce(wanted - prime.residue(&rest)), &modulus) as i64;
            modulus *= prime.0;
        }
        rest -= divide_nearest(&rest, &modulus) * modulus;
        Ok(rest.abs() * divisor)
    }
}

/// The fraction that is `x` modulo `modulus`, and whose numerator has at most these bits.
fn reconstruct(x: Int, modulus: &Int, most_bits: usize, options: &Options) -> Result<(Int, Int)> {
    let (mut before, mut last) = ((modulus.clone(), Int::ZERO), (x, Int::ONE));
    while bits(&last.0) > most_bits {
        options.report("fractions", bits(modulus) - bits(&last.0), bits(modulus) - most_bits)?;
        let (quotient, remainder) = before.0.div_rem(&last.0);
        let next = (remainder, before.1 - quotient * &last.1);
        before = std::mem::replace(&mut last, next);
    }
    Ok(if is_negative(&last.1) { (-last.0, -last.1) } else { last })
}

/// The adjugate over `|det|`, by fraction-free Gauss–Jordan elimination.
fn by_elimination(square: &[Vec<Int>], options: &Options) -> Result<Fractions> {
    let (n, mut rows, mut previous) = (square.len(), with_identity(square), Int::ONE);
    for k in 0..n {
        options.report("elimination", k, n)?;
        let found = (k..n).find(|&i| !rows[i][k].is_zero()).unwrap_or(k);
        rows.swap(k, found);
        let pivot = std::mem::take(&mut rows[k]);
        rows.iter_mut()
            .filter(|row| !row.is_empty())
            .for_each(|row| eliminate(row, &pivot, k, &previous));
        previous = pivot[k].clone();
        rows[k] = pivot;
    }
    let mut numerators = split_columns(&mut rows, n);
    numerators.iter_mut().flatten().for_each(|x| *x *= previous.signum());
    Ok(Fractions { numerators, denominator: previous.abs() })
}
