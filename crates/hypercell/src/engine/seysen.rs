//! Seysen's reduction, which keeps both `μ` and its inverse small. Size reduction keeps only `μ`
//! small, and its inverse gains a bit with every seventeen rows.

use super::orthogonal::invert_unit_triangle;
use super::product::product;
use super::simd::{Grid, LANES, add_multiple, arch, largest_entry};
use super::team;
use super::triangle::REDUCED_MU;
use pulp::Simd;

/// So few rows are well conditioned once they are size-reduced.
const LEAF_ROWS: usize = 32;

/// All matrices are unit lower triangular, with their ones.
pub(crate) struct Seysen {
    pub mu: Grid,
    inverse: Grid,
    /// `transform · given = mu`; `None` for the identity. Its entries are integers even where
    /// they are too large to be exact, so it is unimodular unless they overflow.
    pub transform: Option<Grid>,
}

impl Seysen {
    pub fn new(mu: Grid) -> Self {
        let n = mu.rows();
        if n <= LEAF_ROWS {
            let (mut mu, mut transform) = (mu, Grid::identity(n));
            let changed = size_reduce(&mut mu, &mut transform, n);
            return Self {
                inverse: invert_unit_triangle(&mu, n),
                mu,
                transform: changed.then_some(transform),
            };
        }
        let half = (n / 2).next_multiple_of(LEAF_ROWS);
        let reduce =
            |rows: std::ops::Range<usize>| Self::new(mu.view(rows.clone(), rows).to_grid());
        let (top, bottom) = team::join(|| reduce(0..half), || reduce(half..n));
        let mut corner = mu.view(half..n, 0..half).to_grid();
        if let Some(transform) = &bottom.transform {
            corner = product(transform, &corner);
        }
        // The lower rows in the basis of the upper ones; their nearest integers are taken out.
        let mut rest = product(&corner, &top.inverse);
        let mut steps = None;
        if largest_entry(&rest) > REDUCED_MU {
            let taken = take_integers(&mut rest);
            corner = product(&rest, &top.mu);
            steps = Some(
                top.transform.as_ref().map(|transform| product(&taken, transform)).unwrap_or(taken),
            );
        }
        let join = |top: Option<&Grid>, corner: Option<&Grid>, bottom: Option<&Grid>| {
            let mut whole = Grid::identity(n);
            for (part, row, column) in [(top, 0, 0), (corner, half, 0), (bottom, half, half)] {
                part.inspect(|part| whole.paste(row, column, part));
            }
            whole
        };
        let is_changed = top.transform.is_some() || bottom.transform.is_some() || steps.is_some();
        let (inverse, (mu, transform)) = team::join(
            || {
                join(
                    Some(&top.inverse),
                    Some(&product(&bottom.inverse, &rest).negated()),
                    Some(&bottom.inverse),
                )
            },
            || {
                let transform =
                    || join(top.transform.as_ref(), steps.as_ref(), bottom.transform.as_ref());
                (join(Some(&top.mu), Some(&corner), Some(&bottom.mu)), is_changed.then(transform))
            },
        );
        Self { mu, inverse, transform }
    }
}

/// Leaves the fractions, and returns minus the integers.
#[pulp::with_simd(take_integers = arch())]
#[inline(always)]
fn take_integers_with<S: Simd>(_simd: S, values: &mut Grid) -> Grid {
    let mut taken = Grid::zeros(values.rows(), values.columns());
    for (x, step) in values.flat_mut().iter_mut().zip(taken.flat_mut()) {
        *step = -x.round_ties_even();
        *x += *step;
    }
    taken
}

/// Size-reduces each row of `mu`, which has its ones, against the given rows before it among the
/// first `active`, and enters the multiples in `transform`. They stay as small as the given rows
/// are well conditioned. Returns whether there are any.
#[pulp::with_simd(size_reduce = arch())]
#[inline(always)]
pub(crate) fn size_reduce_with<S: Simd>(
    simd: S,
    mu: &mut Grid,
    transform: &mut Grid,
    active: usize,
) -> bool {
    let mut changed = false;
    for i in (1..mu.rows()).rev() {
        for j in (0..i.min(active)).rev() {
            if mu[i][j].abs() > REDUCED_MU {
                let (target, source) = mu.pair(i, j);
                let step = -target[j].round_ties_even();
                add_multiple(simd, target, step, &source[..(j + 1).next_multiple_of(LANES)]);
                (transform[i][j], changed) = (step, true);
            }
        }
    }
    changed
}
