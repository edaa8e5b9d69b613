//! LLL for any basis, always with a proof: in doubles, and in exact integers if they give none.

use super::embedding::embed;
use super::frame::Frame;
use super::limbs::Limbs;
use super::nested;
use super::orthogonal::Orthogonal;
use super::polish::Proof;
use super::rounds::{Basis, Measure};
use super::team::Team;
use crate::error::{Result, invalid};
use crate::exact::Exact;
use crate::numbers::integer::{bits, divide_nearest, max_bits};
use crate::numbers::matrix::{Matrix, is_zero, split_columns, subtract_row, width, with_identity};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use crate::trace::{Rung, is_forced, trace};
use crate::{Int, Options, Rows, defaults};

/// Rows whose heights are all within this many bits of their lengths need no feed, with a bit
/// more for every sixteen rows, as in a reduced basis.
const PLAIN_LOSS: i64 = 14;

/// Rows proved reduced.
pub(crate) struct Reduced {
    pub rows: Rows,
    /// The determinant of the row operations that made them.
    pub sign: Sign,
    proof: Proof,
}

impl Reduced {
    /// The proof, if it was made in doubles alone.
    pub fn frame(&self) -> Option<&Frame> {
        match &self.proof {
            Proof::Frame(frame) => Some(frame),
            Proof::Wide(_) => None,
        }
    }

    pub fn into_parts(self) -> (Signed<Rows>, Option<Frame>) {
        let frame = match self.proof {
            Proof::Frame(frame) => Some(*frame),
            Proof::Wide(_) => None,
        };
        (Signed { rows: self.rows, sign: self.sign }, frame)
    }

    /// The squared heights, if they are known to two parts in a thousand.
    pub fn close_heights(&self) -> Option<Vec<f64>> {
        let heights = self.least_heights();
        // Longer rows are scaled down in a frame.
        let is_close =
            self.frame().is_none_or(|frame| frame.slack() < 1e-3 && self.rows.max_bits() < 150);
        (is_close && heights.iter().all(|&height| height < 1e250)).then_some(heights)
    }

    /// Lower bounds on the squared heights, which are close unless those are huge.
    pub fn least_heights(&self) -> Vec<f64> {
        match &self.proof {
            Proof::Frame(frame) => frame.least_heights(),
            Proof::Wide(heights) => heights.clone(),
        }
    }
}

/// Any rows, split by a unimodular transform into a basis of their lattice and its relations.
pub(crate) struct Separation {
    /// LLL-reduced.
    pub basis: Matrix,
    /// `transform · rows = basis`
    pub transform: Matrix,
    /// An LLL-reduced basis of all `x` with `x · rows = 0`.
    pub relations: Matrix,
}

/// Makes the first `active` rows, which are independent, LLL-reduced at the default δ, and
/// size-reduces the others against them. The measured columns come back.
pub(crate) fn finish(
    mut basis: Basis,
    measure: Measure,
    active: usize,
    options: &Options,
) -> Result<Reduced> {
    let proof = if is_forced(Rung::ExactLll) {
        None
    } else {
        basis.polish(measure, active, defaults::DELTA, options)?
    };
    let measured = match measure {
        Measure::Heavy => basis.heavy,
        Measure::Light => basis.light,
        Measure::Both(_) => basis.heavy.beside(basis.light),
    };
    if let Some(proof) = proof {
        return Ok(Reduced { rows: measured.to_sparse(), sign: basis.sign, proof });
    }
    let (form, rows) = (Form::euclidean(0..measured.columns()), measured.to_rows());
    require(finish_exactly(
        Signed { rows, sign: basis.sign },
        form,
        active,
        defaults::DELTA,
        options,
    )?)
}

/// [`finish`] on all columns of plain rows.
pub(crate) fn finish_rows(rows: &[Vec<Int>], active: usize, options: &Options) -> Result<Reduced> {
    finish(Basis::from_rows(rows), Measure::Heavy, active, options)
}

/// The careful frame of the first `active` rows as they are.
pub(crate) fn careful_frame(rows: &[Vec<Int>], active: usize) -> Option<Frame> {
    let image = Basis::from_rows(rows).image(Measure::Heavy);
    let guess = Orthogonal::new(image.transposed(), active).mu;
    Frame::careful(image, None, &guess, active)
}

fn require(reduced: Option<Reduced>) -> Result<Reduced> {
    reduced.map_or_else(|| invalid("the rows are dependent"), Ok)
}

/// `None` when the active rows are dependent.
fn finish_exactly(
    Signed { mut rows, sign }: Signed<Matrix>,
    form: Form<'_>,
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Option<Reduced>> {
    trace(Rung::ExactLll);
    let mut passive = rows.split_off(active);
    let Some(mut exact) = Exact::new(rows, form, options)? else { return Ok(None) };
    exact.lll(0..active, delta, options)?;
    for row in &mut passive {
        exact.size_reduce(row);
    }
    let heights = (0..active).map(|i| exact.squared_height(i).min(1e260) * (1.0 - 1e-12)).collect();
    let sign = sign * exact.sign;
    let mut rows = exact.into_rows();
    rows.append(&mut passive);
    Ok(Some(Reduced {
        rows: Rows::from_matrix(&rows, width(&rows)),
        sign,
        proof: Proof::Wide(heights),
    }))
}

/// A triangle shows its heights. If they hardly fall it needs only size reduction, whose multiples
/// it shows too, however long they are.
fn flat_triangle(rows: &[Vec<Int>], options: &Options) -> Result<Option<Basis>> {
    let (n, mut highest) = (rows.len(), 0);
    let is_flat = |(i, row): (usize, &Vec<Int>)| {
        highest = bits(&row[i]).max(highest);
        !row[i].is_zero()
            && is_zero(&row[i + 1..])
            && highest <= bits(&row[i]) + PLAIN_LOSS as usize
    };
    if n != width(rows) || !rows.iter().enumerate().all(is_flat) {
        return Ok(None);
    }
    let is_reduced =
        |(i, row): (usize, &Vec<Int>)| (0..i).all(|j| bits(&row[j]) <= bits(&rows[j][j]));
    if rows.iter().enumerate().all(is_reduced) {
        return Ok(None);
    }
    let mut rows = with_identity(rows);
    for i in 1..n {
        options.report("size reduction", i, n)?;
        for j in (0..i).rev() {
            let factor = divide_nearest(&rows[i][j], &rows[j][j]);
            subtract_row(&mut rows, i, &factor, j);
        }
    }
    let transform = split_columns(&mut rows, n);
    Ok(Some(Basis::new(Limbs::from_rows(&rows), Limbs::from_rows(&transform))))
}

/// `[rows | I]`, fed unless doubles can take the rows as they are.
fn prepare(rows: &[Vec<Int>], options: &Options) -> Result<Basis> {
    let n = rows.len();
    if let Some(basis) = flat_triangle(rows, options)? {
        return Ok(basis);
    }
    if n <= width(rows) {
        let basis = Basis::with_identity(rows);
        if Team::new(n, options).run(|| basis.plain_factor(Measure::Heavy, n)).loss(n)
            <= PLAIN_LOSS + n as i64 / 16
        {
            return Ok(basis);
        }
    }
    nested::feed(rows, i64::MIN, options)
}

/// Makes the first `active` rows, which are independent, LLL-reduced under a form with a metric,
/// and size-reduces the others against them.
pub(crate) fn reduce_under(
    rows: Matrix,
    form: Form<'_>,
    active: usize,
    delta: f64,
    options: &Options,
) -> Result<Reduced> {
    let (Some(metric), 1..) = (&form.metric, active) else {
        return require(finish_exactly(
            Signed { rows, sign: Sign::Plus },
            form,
            active,
            delta,
            options,
        )?);
    };
    let gram = Limbs::from_rows(metric.rows());
    let mut basis = prepare(&embed(&rows[..active], &form, options)?, options)?;
    let given = Limbs::from_rows(&rows[..active]);
    let current = |basis: &Basis| {
        let mut all = given.times(&basis.light.to_terms(0..active)).to_rows();
        all.extend_from_slice(&rows[active..]);
        all
    };
    let proved = basis.settle(Measure::Heavy, active, delta, options, |basis, mu, team| {
        if mu.is_some() || is_forced(Rung::ExactLll) {
            return Ok(None);
        }
        let all = current(basis);
        let measured = Limbs::from_rows(&Vec::from_iter(all.iter().map(|row| form.measured(row))));
        let duals = gram.times(&measured.to_terms(0..active));
        let products = measured.transposed(0..all.len()).times(&duals.to_terms(0..active));
        basis.prove_widely(Measure::Heavy, Limbs::from_rows(&all), &products, delta, team, options)
    })?;
    match proved {
        Some(proved) => Ok(Reduced {
            rows: proved.rows.to_sparse(),
            sign: basis.sign,
            proof: Proof::Wide(proved.heights),
        }),
        None => require(finish_exactly(
            Signed { rows: current(&basis), sign: basis.sign },
            form,
            active,
            delta,
            options,
        )?),
    }
}

pub(crate) fn separate(rows: &[Vec<Int>], delta: f64, options: &Options) -> Result<Separation> {
    /// Turns of feeding and polishing. The second is for rows that only looked independent.
    const TURNS: usize = 3;
    let n = rows.len();
    options.allow_dense(n, n + width(rows))?;
    let mut separation =
        Separation { basis: Vec::new(), transform: Vec::new(), relations: Vec::new() };
    if n == 0 {
        return Ok(separation);
    }
    let mut basis = prepare(rows, options)?;
    for turn in 0.. {
        let rank = basis.busy_first();
        let (mut busy, zero) = basis.split_rows(rank);
        separation.relations = zero.to_rows();
        if rank == 0 {
            break;
        }
        if turn == TURNS || is_forced(Rung::ExactElimination) {
            return eliminate_exactly(
                basis.heavy.beside(basis.light).to_rows(),
                width(rows),
                delta,
                options,
            );
        }
        if busy.polish(Measure::Heavy, rank, delta, options)?.is_some() {
            (separation.basis, separation.transform) = (busy.heavy.to_rows(), busy.light.to_rows());
            break;
        }
        // δ may be too near 1 for doubles.
        if (0..rank).all(|i| !busy.heavy.is_zero(i)) {
            let rows = Signed { rows: busy.heavy.beside(busy.light).to_rows(), sign: Sign::Plus };
            if let Some(reduced) = finish_exactly(
                rows,
                Form::euclidean(0..basis.heavy.columns()),
                rank,
                delta,
                options,
            )? {
                separation.basis = reduced.rows.to_dense();
                separation.transform = split_columns(&mut separation.basis, basis.heavy.columns());
                break;
            }
        }
        basis.feed_beyond(64 << turn, options)?;
    }
    separation.reduce_relations(options)
}

impl Separation {
    fn reduce_relations(mut self, options: &Options) -> Result<Self> {
        if !self.relations.is_empty() {
            self.relations =
                finish_rows(&self.relations, self.relations.len(), options)?.rows.to_dense();
        }
        Ok(self)
    }
}

/// Exact LLL on `[2^w R | U]`, which turns dependent rows of `R` to zero once `w` is large enough.
fn eliminate_exactly(
    mut rows: Matrix,
    heavy: usize,
    delta: f64,
    options: &Options,
) -> Result<Separation> {
    trace(Rung::ExactElimination);
    let (mut relations, mut extra) = (Matrix::new(), 64);
    loop {
        let zero = rows.extract_if(.., |row| is_zero(&row[..heavy]));
        relations.extend(zero.map(|mut row| row.split_off(heavy)));
        let given = Signed { rows: rows.clone(), sign: Sign::Plus };
        if let Some(reduced) =
            finish_exactly(given, Form::euclidean(0..heavy), rows.len(), delta, options)?
        {
            let mut basis = reduced.rows.to_dense();
            let transform = split_columns(&mut basis, heavy);
            return Separation { basis, transform, relations }.reduce_relations(options);
        }
        let weight = extra + max_bits(rows.iter().flatten());
        rows.iter_mut().flat_map(|row| &mut row[..heavy]).for_each(|x| *x <<= weight);
        let form = Form::euclidean(0..width(&rows));
        let mut exact = Exact::independent(rows, form, options)?;
        exact.lll(0..exact.len(), 0.75, options)?;
        rows = exact.into_rows();
        rows.iter_mut().flat_map(|row| &mut row[..heavy]).for_each(|x| *x >>= weight);
        extra *= 2;
    }
}
