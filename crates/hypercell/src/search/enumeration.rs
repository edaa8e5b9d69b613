//! Schnorr–Euchner enumeration in doubles: the lattice points within a shrinking radius.

use crate::Options;
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::ratio;

const NODES_PER_REPORT: u64 = 1 << 18;

/// How much of the tree is searched.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// All of it.
    Complete,
    /// At most this many nodes, and only paths that spend the radius evenly over the levels.
    Pruned(u64),
}

pub(crate) struct Enumeration {
    /// `mu[j * n + i]` is `μ_ij`, so that a level reads its coefficients in a row.
    mu: Vec<f64>,
    heights: Vec<f64>,
}

impl Enumeration {
    pub fn new(heights: Vec<f64>, mu: impl Fn(usize, usize) -> f64) -> Self {
        let n = heights.len();
        let entry = |at: usize| if at % n > at / n { mu(at % n, at / n) } else { 0.0 };
        Self { mu: (0..n * n).map(entry).collect(), heights }
    }

    /// The first `count` rows, with squared lengths in units of the first row's.
    pub fn from_exact(exact: &Exact<'_>, count: usize) -> Self {
        let height = |i: usize| ratio(exact.det(i + 1), &(exact.det(i) * exact.det(1)));
        Self::new((0..count).map(height).collect(), |i, j| {
            ratio(exact.lambda(i, j), exact.det(j + 1))
        })
    }

    pub fn heights(&self) -> &[f64] {
        &self.heights
    }

    /// Calls `visit` with the coefficients and squared distance of each point within the squared
    /// `radius` of `target`, and goes on with the radius that it returns.
    ///
    /// `target` holds `μ` for the first rows, and only those are used. Without one, the search is
    /// for non-zero points near the origin, one of each opposite pair.
    ///
    /// Returns the largest coefficient on any path followed, which bounds the rounding errors.
    pub fn search(
        &self,
        target: Option<&[f64]>,
        mut radius: f64,
        effort: Effort,
        options: &Options,
        mut visit: impl FnMut(&[f64], f64) -> f64,
    ) -> Result<f64> {
        let stride = self.heights.len();
        let n = target.map_or(stride, <[f64]>::len);
        let (budget, shares) = match effort {
            Effort::Complete => (u64::MAX, vec![1.0; n]),
            Effort::Pruned(nodes) => (nodes, self.pruning(n)),
        };
        // sums[k * (n + 1) + i] is level k's centre as the levels from i up leave it.
        let mut sums = vec![0.0; n * (n + 1)];
        for (k, &mu) in target.unwrap_or_default().iter().enumerate() {
            sums[k * (n + 1) + n] = mu;
        }
        // The highest level that changed since each level's sums were computed.
        let mut stale = vec![n.saturating_sub(1); n + 1];
        let (mut x, mut steps, mut centres) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
        let mut distances = vec![0.0; n + 1];
        let (mut k, mut descend, mut largest) = (n, true, 0.0_f64);
        for node in 1..=budget {
            if descend {
                let Some(below) = k.checked_sub(1) else { break };
                k = below;
                let (sums, mu) = (&mut sums[k * (n + 1)..][..=n], &self.mu[k * stride..][..n]);
                for i in (k + 1..=stale[k + 1]).rev() {
                    sums[i] = sums[i + 1] - x[i] * mu[i];
                }
                stale[k] = stale[k].max(stale[k + 1]);
                stale[k + 1] = k + 1;
                centres[k] = sums[k + 1];
                x[k] = (centres[k] + 0.5_f64.copysign(centres[k])) as i64 as f64;
                steps[k] = 1.0_f64.copysign(centres[k] - x[k]);
            } else if target.is_none() && distances[k + 1] == 0.0 {
                x[k] += 1.0;
            } else {
                x[k] += steps[k];
                steps[k] = -steps[k] - 1.0_f64.copysign(steps[k]);
            }
            let offset = x[k] - centres[k];
            distances[k] = distances[k + 1] + offset * offset * self.heights[k];
            let inside = distances[k] <= radius * shares[k];
            descend = inside && k > 0;
            if inside {
                largest = largest.max(x[k].abs());
                if k == 0 && (target.is_some() || distances[0] > 0.0) {
                    radius = visit(&x, distances[0]);
                }
            } else if k + 1 < n {
                k += 1;
            } else {
                break;
            }
            if node % NODES_PER_REPORT == 0 {
                options.report("searching", node as usize, 0)?;
            }
        }
        Ok(largest)
    }

    /// The share of the radius that a path may have spent at each level.
    fn pruning(&self, n: usize) -> Vec<f64> {
        /// A little room above an even spending, since one step at the top may cost a full height.
        const HEAD_START: f64 = 0.1;
        (0..n).map(|k| ((n - k) as f64 / n as f64 + HEAD_START).min(1.0)).collect()
    }
}
