//! §3: a solution of `p · u = gcd(p)`. The paper's recursions are loops here, since N may be
//! in the millions.

use crate::error::Result;
use crate::numbers::integer::{compare_magnitudes, divide_floor, extended_gcd, is_negative};
use crate::{Int, Options};

/// Method 0: fold the entries from the left, one two-dimensional identity at a time.
pub(crate) fn pairwise(p: &[Int]) -> Vec<Int> {
    let mut gcd = Int::ZERO;
    let (mut carried, mut coefficients) =
        (Vec::with_capacity(p.len()), Vec::with_capacity(p.len()));
    for entry in p {
        let (next_gcd, u, v) = extended_gcd(&gcd, entry);
        gcd = next_gcd;
        carried.push(u);
        coefficients.push(v);
    }
    // Each entry's coefficient is multiplied by those that later steps give the running gcd.
    let mut factor = Int::ONE;
    for (coefficient, u) in coefficients.iter_mut().zip(carried).rev() {
        *coefficient *= &factor;
        factor *= u;
    }
    coefficients
}

/// Method 1: divide every entry by the smallest non-zero one, and repeat on the remainders.
pub(crate) fn sorted(p: &[Int], options: &Options) -> Result<Vec<Int>> {
    let mut active: Vec<(usize, Int)> = p.iter().cloned().enumerate().collect();
    // For each division, the divisor's index and the quotient of every other entry.
    let mut levels: Vec<(usize, Vec<(usize, Int)>)> = Vec::new();
    let mut u = vec![Int::ZERO; p.len()];
    loop {
        active.retain(|(_, entry)| !entry.is_zero());
        options.report("dividing", p.len() - active.len(), p.len())?;
        active.sort_by(|a, b| compare_magnitudes(&b.1, &a.1));
        match &mut active[..] {
            [] => break,
            [(i, a)] => {
                u[*i] = a.signum();
                break;
            }
            [(i, a), (j, b)] => {
                (u[*i], u[*j]) = euclid(a, b);
                break;
            }
            [larger @ .., (smallest, divisor)] => {
                let divide = |(i, entry): &mut (usize, Int)| {
                    let quotient = divide_floor(entry, divisor);
                    *entry -= &quotient * &*divisor;
                    (*i, quotient)
                };
                levels.push((*smallest, larger.iter_mut().map(divide).collect()));
            }
        }
    }
    for (smallest, quotients) in levels.iter().rev() {
        let used: Int = quotients.iter().map(|(i, quotient)| quotient * &u[*i]).sum();
        u[*smallest] -= used;
    }
    Ok(u)
}

/// Euclid's pair `(u, v)` with `u a + v b = gcd(a, b)`, for `|a| ≥ |b| > 0`.
fn euclid(a: &Int, b: &Int) -> (Int, Int) {
    // Floor division gives every remainder the sign of b, so after one step signs are uniform.
    let quotient = divide_floor(a, b);
    let sign = if is_negative(b) { Int::NEG_ONE } else { Int::ONE };
    let (_, v, u) = extended_gcd(&(b * &sign), &((a - &quotient * b) * &sign));
    (&u * &sign, (v - u * quotient) * sign)
}
