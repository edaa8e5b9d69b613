//! The Smith normal form.

use super::hermite::of_independent;
use crate::error::Result;
use crate::numbers::integer::extended_gcd;
use crate::numbers::matrix::{Matrix, combine, subtract_row, transpose, unit_vector, width};
use crate::systems::{self, Goal, Problem};
use crate::{Int, Options, Rows};

/// The diagonal matrix that unimodular steps on rows and columns make of the input.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Smith {
    /// The input.
    pub input: Rows,
    /// As many entries as the shorter side has. None is negative, each divides the next, and
    /// zeros come last.
    pub diagonal: Vec<Int>,
    /// The entries that are not zero.
    pub rank: usize,
    /// Unimodular, with `left · input · right` diagonal.
    pub left: Option<Rows>,
    /// Unimodular too.
    pub right: Option<Rows>,
}

/// The Smith form of a matrix of any shape and rank, with its transforms.
///
/// ```
/// assert_eq!(hypercell::smith([[2, 4], [6, 8]])?.diagonal, [2.into(), 4.into()]);
/// # Ok::<(), hypercell::Error>(())
/// ```
pub fn smith(matrix: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>) -> Result<Smith> {
    smith_with(Rows::from_dense(matrix)?, true, &Options::new())
}

/// [`smith`] for a matrix that may be sparse, with or without the transforms.
pub fn smith_with(input: Rows, with_transforms: bool, options: &Options) -> Result<Smith> {
    let (m, n) = (input.len(), input.width());
    // The relations of the longer side go first, then those of the shorter.
    let tall = if m < n { &input.transposed() } else { &input };
    let span = |vectors: &Rows| {
        systems::analyse(Problem { vectors, moduli: &[], goal: Goal::Span }, options)
    };
    let long = span(tall)?;
    let short = span(&long.span.basis.transposed())?;
    options
        .allow_dense(short.span.basis.len(), if with_transforms { m.max(n) } else { m.min(n) })?;
    let mut core = Core::new(&short.span.basis, with_transforms, options)?;
    core.sort_into_divisors(options)?;
    let whole = |steps: &Matrix, found: &systems::Analysis| {
        let mut rows = Rows::new(found.relations.width());
        match found.span.transform == Rows::identity(rows.width()) {
            true => steps.iter().for_each(|row| rows.push_dense(row)),
            false => {
                steps.iter().for_each(|row| rows.push_dense(&found.span.transform.combine(row)))
            }
        }
        found.relations.iter().for_each(|row| rows.push_row(row));
        rows
    };
    let (left, right) = with_transforms
        .then(|| (whole(&core.sides[1], &long), whole(&core.sides[0], &short)))
        .map(
            |(long, short)| {
                if m < n { (short, long.transposed()) } else { (long, short.transposed()) }
            },
        )
        .unzip();
    let (rank, mut diagonal) = (core.diagonal.len(), core.diagonal);
    diagonal.resize(m.min(n), Int::ZERO);
    Ok(Smith { input, diagonal, rank, left, right })
}

/// `sides[0] · B · sides[1]ᵀ` is diagonal, for an invertible `B`. The sides may have no columns.
struct Core {
    diagonal: Vec<Int>,
    sides: [Matrix; 2],
}

impl Core {
    /// Hermite forms of rows and columns in turn, each on what the last left off the diagonal.
    fn new(square: &Rows, with_transforms: bool, options: &Options) -> Result<Self> {
        let n = square.len();
        let identity: Matrix =
            (0..n).map(|i| if with_transforms { unit_vector(n, i) } else { Vec::new() }).collect();
        let mut core = Self { diagonal: vec![Int::ZERO; n], sides: [identity.clone(), identity] };
        let (mut open, mut rest) = (Vec::from_iter(0..n), square.clone());
        for turn in 0.. {
            if open.is_empty() {
                break;
            }
            let (form, steps) = of_independent(&rest, with_transforms, options)?;
            let [own, other] = if turn % 2 == 0 {
                core.sides.each_mut()
            } else {
                let [a, b] = core.sides.each_mut();
                [b, a]
            };
            let before: Matrix = open.iter().map(|&i| std::mem::take(&mut own[i])).collect();
            for (row, &i) in steps.into_iter().flatten().zip(&open) {
                own[i] = if turn == 0 { row } else { combine(&row, &before, width(&before)) };
            }
            // A pivot that stands alone in its column, and divides its row, can clear that.
            let is_done = |i: usize| {
                (0..i).all(|above| form[above][i].is_zero())
                    && form[i].iter().all(|x| (x % &form[i][i]).is_zero())
            };
            let (done, left): (Vec<usize>, Vec<usize>) = (0..open.len()).partition(|&i| is_done(i));
            for &i in &done {
                options.report("Smith form", n - open.len(), n)?;
                core.diagonal[open[i]] = form[i][i].clone();
                left.iter().filter(|&&j| j > i).for_each(|&j| {
                    subtract_row(other, open[j], &(&form[i][j] / &form[i][i]), open[i])
                });
            }
            let kept: Matrix =
                left.iter().map(|&i| left.iter().map(|&j| form[i][j].clone()).collect()).collect();
            rest = Rows::from_matrix(&transpose(&kept, left.len()), left.len());
            open = left.into_iter().map(|i| open[i]).collect();
        }
        Ok(core)
    }

    /// Sorts the diagonal, and turns pairs that do not divide into their gcd and lcm.
    fn sort_into_divisors(&mut self, options: &Options) -> Result<()> {
        let n = self.diagonal.len();
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&i| &self.diagonal[i]);
        self.diagonal = order.iter().map(|&i| std::mem::take(&mut self.diagonal[i])).collect();
        for side in &mut self.sides {
            *side = order.iter().map(|&i| std::mem::take(&mut side[i])).collect();
        }
        for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
            if (&self.diagonal[j] % &self.diagonal[i]).is_zero() {
                continue;
            }
            options.report("Smith form", i, n)?;
            let (gcd, u, v) = extended_gcd(&self.diagonal[i], &self.diagonal[j]);
            let (a, b) = (&self.diagonal[i] / &gcd, &self.diagonal[j] / &gcd);
            let steps = [
                [[u.clone(), v.clone()], [-&b, a.clone()]],
                [[Int::ONE, Int::ONE], [-v * b, u * &a]],
            ];
            for (side, step) in self.sides.iter_mut().zip(steps) {
                let pair = [std::mem::take(&mut side[i]), std::mem::take(&mut side[j])];
                [side[i], side[j]] = step.map(|factors| combine(&factors, &pair, width(&pair)));
            }
            self.diagonal[j] *= a;
            self.diagonal[i] = gcd;
        }
        Ok(())
    }
}
