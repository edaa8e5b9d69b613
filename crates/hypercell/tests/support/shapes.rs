//! Seeded lattices with gaps, steep falls, scaled rows and columns, and metrics.

use super::families::{integer, random_gram, random_matrix, uniform};
use fastrand::Rng;
use hypercell::Int;

type Matrix = Vec<Vec<Int>>;

/// One row stands for a cell's normal.
pub struct Shape {
    pub name: String,
    pub rows: Matrix,
    pub gram: Option<Matrix>,
}

fn unit(n: usize, i: usize) -> Vec<Int> {
    (0..n).map(|j| Int::from(u8::from(i == j))).collect()
}

pub fn with_relation(rng: &mut Rng, n: usize, bits: usize) -> Vec<Int> {
    let mut p = uniform(rng, n - 1, bits);
    p.push(&p[0] + &p[1]);
    p
}

pub fn q_ary(rng: &mut Rng, n: usize, q: i64) -> Matrix {
    let row = |i: usize| match i < n / 2 {
        true => unit(n, i).iter().map(|x| x * q).collect(),
        false => (0..n)
            .map(|j| if j < n / 2 { rng.i64(0..q).into() } else { Int::from(u8::from(i == j)) })
            .collect(),
    };
    (0..n).map(row).collect()
}

/// All its heights are 1, but its inverse has `n` times the bits.
pub fn unit_triangle(rng: &mut Rng, n: usize, bits: usize) -> Matrix {
    (0..n).map(|i| [uniform(rng, i, bits), unit(n - i, 0)].concat()).collect()
}

/// Coppersmith's basis, whose heights fall and then rise.
fn polynomial_shifts(rng: &mut Rng, n: usize, bits: usize) -> Matrix {
    let (modulus, root) = (integer(rng, bits) | Int::ONE, integer(rng, bits / 2));
    let mut polynomial = unit(n, 0);
    let row = |i: usize| {
        let scaled = polynomial
            .iter()
            .enumerate()
            .map(|(j, c)| (c * modulus.pow((n / 2).saturating_sub(i))) << (j * bits / 5))
            .collect();
        let times_x = [Int::ZERO].into_iter().chain(polynomial.clone());
        polynomial = times_x
            .zip(&polynomial)
            .map(|(a, b)| if i < n / 2 { a + b * &root } else { a })
            .collect();
        scaled
    };
    (0..n).map(row).collect()
}

impl Shape {
    pub fn new(rng: &mut Rng) -> Self {
        let (n, bits) = (rng.usize(3..15), [3, 20, 70, 200, 700][rng.usize(..5)]);
        let planted = |rng: &mut Rng| {
            let mut p = uniform(rng, n, bits);
            for i in 0..rng.usize(..n - 1) {
                let size = rng.usize(1..=bits.div_ceil(3));
                p[n - 1 - i] = p[..n - 1 - i].iter().map(|x| x * integer(rng, size)).sum::<Int>()
                    + rng.u8(..2);
            }
            p[0] |= Int::ONE;
            p
        };
        let kind = rng.usize(..8);
        let mut rows: Matrix = match kind {
            0 | 1 => vec![planted(rng)],
            2 => planted(rng)
                .into_iter()
                .enumerate()
                .map(|(i, x)| [vec![x], unit(n, i)].concat())
                .collect(),
            3 => polynomial_shifts(rng, n.min(9), bits.min(200)),
            4 => q_ary(rng, n, (1 << bits.min(62)) - 1),
            5 => (0..n)
                .map(|i| {
                    (0..n)
                        .map(|j| if j > i { Int::ZERO } else { integer(rng, bits) | Int::ONE })
                        .collect()
                })
                .collect(),
            _ => {
                let width = rng.usize(1..=n + 2);
                random_matrix(rng, n, width, bits)
            }
        };
        let (width, scales) = (rows[0].len(), rng.usize(..4));
        let shifts = |rng: &mut Rng, count: usize| {
            let (most, levels) = ([8, 60, 400][rng.usize(..3)], rng.usize(1..=count));
            Vec::from_iter((0..count).map(|_| most * rng.usize(..=levels) / levels))
        };
        if scales & 1 == 1 {
            let shifts = shifts(rng, rows.len());
            rows.iter_mut().zip(shifts).for_each(|(row, shift)| {
                row.iter_mut().for_each(|x| *x = (&*x << shift) + (&*x >> 1))
            });
        }
        if scales & 2 == 2 {
            let shifts = shifts(rng, width);
            rows.iter_mut()
                .for_each(|row| row.iter_mut().zip(&shifts).for_each(|(x, shift)| *x <<= *shift));
        }
        let gram = (rng.u8(..4) == 0).then(|| {
            let (size, shifts) = (rng.usize(1..80), shifts(rng, width));
            let gram = random_gram(rng, width, size);
            (0..width)
                .map(|i| (0..width).map(|j| &gram[i][j] << (shifts[i] + shifts[j])).collect())
                .collect()
        });
        Self {
            name: format!("kind {kind}, {n} × {bits}, scales {scales}, metric {}", gram.is_some()),
            rows,
            gram,
        }
    }
}
