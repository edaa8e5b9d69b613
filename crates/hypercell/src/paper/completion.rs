//! §2: a matrix of determinant +1 whose last column is a given vector `t` with gcd 1.

use crate::numbers::integer::{compare_magnitudes, extended_gcd, gcd};
use crate::numbers::matrix::{Matrix, combine, negate};
use crate::{Int, Rows};

/// Entries tried against all others in the search for a coprime pair. Up to this N the search is
/// complete; beyond it, it stays linear, and a pair that it misses only costs a merge.
const ANCHORS: usize = 32;

/// The rows of the matrix; for N = 1 its determinant is `t`.
///
/// Only a few coordinates take part in a block that completes their own entries. Every other
/// coordinate `i` gets the column `e_i`.
pub(crate) fn complete(t: &[Int]) -> Rows {
    let n = t.len();
    if n == 1 {
        return Rows::from_matrix(&[t.to_vec()], 1);
    }
    let members = coprime_pair(t).map_or_else(|| gcd_steps(t), Vec::from);
    let mut block = complete_block(&members.iter().map(|&i| &t[i]).collect::<Vec<_>>());
    // The block's columns come last. Moving its rows past the other rows changes the sign.
    let free = n - members.len();
    let swaps: usize = members.iter().enumerate().map(|(k, &i)| free + k - i).sum();
    if swaps % 2 == 1 {
        block.iter_mut().for_each(|row| negate(&mut row[..1]));
    }
    let mut matrix = Rows::with_capacity(n, n, 2 * n);
    for (i, entry) in t.iter().enumerate() {
        match members.binary_search(&i) {
            Ok(k) => matrix.push_entries((free..).zip(&block[k])),
            Err(before) => matrix.push_entries([(i - before, &Int::ONE), (n - 1, entry)]),
        }
    }
    matrix
}

/// §2.1 and §2.2: two coprime entries, by rising index. Small entries are tried first, so an
/// entry ±1 is always found.
fn coprime_pair(t: &[Int]) -> Option<[usize; 2]> {
    let mut anchors: Vec<usize> = (0..t.len()).filter(|&i| !t[i].is_zero()).collect();
    let by_size = |i: &usize, j: &usize| compare_magnitudes(&t[*i], &t[*j]).then(i.cmp(j));
    if anchors.len() > ANCHORS {
        anchors.select_nth_unstable_by(ANCHORS, by_size);
        anchors.truncate(ANCHORS);
    }
    anchors.sort_by(by_size);
    anchors.into_iter().find_map(|i| {
        let j = (0..t.len()).find(|&j| j != i && gcd(&t[i], &t[j]).is_one())?;
        Some([i.min(j), i.max(j)])
    })
}

/// §2.3: the entries at which the running gcd falls. One merge may not be enough, as
/// (30, 60, 6, 10, 15) shows, but merging all of these is.
fn gcd_steps(t: &[Int]) -> Vec<usize> {
    let mut common = Int::ZERO;
    let lowers = |&i: &usize| {
        let next = gcd(&common, &t[i]);
        std::mem::replace(&mut common, next) != common
    };
    (0..t.len()).filter(lowers).collect()
}

/// Completes two or more entries with gcd 1, by merging each into the first until the last pair
/// is coprime, and then undoing the merges.
fn complete_block(t: &[&Int]) -> Matrix {
    let (n, last) = (t.len(), t.len() - 1);
    let (mut merged, mut inverses) = (t[0].clone(), Vec::new());
    for &entry in &t[1..last] {
        // [[u, v], [−b/g, a/g]] takes (a, b) to (g, 0); this is its inverse.
        let (g, u, v) = extended_gcd(&merged, entry);
        inverses.push([[merged / &g, -v], [entry / &g, u]]);
        merged = g;
    }
    // The paper prints [[u, a], [v, b]], whose determinant is ub − va; [[v, a], [−u, b]] has 1.
    let (_, u, v) = extended_gcd(&merged, t[last]);
    let mut block = vec![vec![Int::ZERO; n]; n];
    (block[0][last - 1], block[0][last]) = (v, merged);
    (block[last][last - 1], block[last][last]) = (-u, t[last].clone());
    // Each merged coordinate stands one swap away from the diagonal, which its sign makes good.
    (1..last).for_each(|i| block[i][i - 1] = Int::NEG_ONE);
    for (k, [first, second]) in inverses.iter().enumerate().rev() {
        let pair = [std::mem::take(&mut block[0]), std::mem::take(&mut block[k + 1])];
        (block[0], block[k + 1]) = (combine(first, &pair, n), combine(second, &pair, n));
    }
    block
}
