//! Exact Gram–Schmidt data of a large sparse basis, in time linear in its entries.
//!
//! After a few dense rows, most rows of such a basis bring in one column of their own. Let `A` be
//! `m` orthogonal integer vectors that span what the dense rows leave of the other columns.
//! Modulo earlier rows, a later row is `e_own + t`, or just `t`, with `t` in `A`'s coordinates,
//! and orthogonalizing against it changes the `m × m` Gram matrix of those by rank one.
//!
//! This reads the structure from the rows themselves and shares nothing with the engine that
//! made them, so it can check that engine.

use super::layout::Layout;
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{divide_nearest, gcd_of, is_negative};
use crate::numbers::matrix::{Matrix, dot, negate, subtract_multiple, transpose, unit_vector};
use crate::numbers::metric::Form;
use crate::{Int, Options, Row};

pub(crate) const ROWS_PER_REPORT: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// A position among the head columns.
    Head(usize),
    /// The own column of this step.
    Step(usize),
    Unit,
}

pub(crate) struct Staircase<'a> {
    pub rows: Vec<Row<'a>>,
    pub layout: Layout,
    pub places: Vec<Place>,
    pub dense: Exact<'static>,
    /// `dets[j] · b*_j` for the dense rows.
    pub orthogonal: Matrix,
    /// `A`, transposed.
    pub complement: Matrix,
    /// `|A_r|²`
    pub complement_squares: Vec<Int>,
    /// For each row after the dense ones, a *step*: its `t`, and `t` times the Gram numerator.
    offsets: Vec<Int>,
    images: Vec<Int>,
    /// Step `i` has the squared height `dets[i + 1] / dets[i]`.
    pub dets: Vec<Int>,
    /// Over the last of `dets`, the Gram matrix of a `t` orthogonally to all rows.
    pub gram: Matrix,
}

impl<'a> Staircase<'a> {
    /// `None` when the rows are dependent.
    pub fn new(rows: Vec<Row<'a>>, width: usize, options: &Options) -> Result<Option<Self>> {
        let layout = Layout::new(&rows, width);
        let k = layout.head_columns.len();
        options.allow_dense(k, k)?;
        let mut places = vec![Place::Unit; width];
        layout
            .head_columns
            .iter()
            .enumerate()
            .for_each(|(i, &column)| places[column] = Place::Head(i));
        for (step, own) in layout.own_columns[layout.dense_end..].iter().enumerate() {
            own.iter().for_each(|&column| places[column] = Place::Step(step));
        }
        let dense = rows[layout.units..layout.dense_end]
            .iter()
            .map(|row| row.restrict(&layout.head_columns));
        let Some(dense) = Exact::new(dense.collect(), Form::euclidean(0..k), options)? else {
            return Ok(None);
        };
        let mut orthogonal = orthogonal_basis(dense.clone(), k, options)?;
        let mut complement = orthogonal.split_off(dense.len());
        for vector in &mut complement {
            let common = gcd_of(&*vector);
            vector.iter_mut().for_each(|x| *x /= &common);
        }
        let complement_squares: Vec<Int> = complement.iter().map(|a| dot(a, a)).collect();
        let mut staircase = Self {
            dets: vec![complement_squares.iter().product()],
            complement: transpose(&complement, k),
            offsets: Vec::new(),
            gram: Vec::new(),
            images: Vec::new(),
            rows,
            layout,
            places,
            dense,
            orthogonal,
            complement_squares,
        };
        Ok(staircase.climb(options)?.then_some(staircase))
    }

    fn rank(&self) -> usize {
        self.complement_squares.len()
    }

    pub fn steps(&self) -> usize {
        self.rows.len() - self.layout.dense_end
    }

    pub fn own_column(&self, step: usize) -> Option<usize> {
        self.layout.own_columns[self.layout.dense_end + step]
    }

    pub fn offset(&self, step: usize) -> &[Int] {
        &self.offsets[step * self.rank()..][..self.rank()]
    }

    pub fn image(&self, step: usize) -> &[Int] {
        &self.images[step * self.rank()..][..self.rank()]
    }

    /// The `t` of a vector modulo the dense rows and the steps before `end` that own a column.
    pub fn quotient(&self, entries: impl Iterator<Item = (usize, Int)>, end: usize) -> Vec<Int> {
        let mut t = vec![Int::ZERO; self.rank()];
        for (column, x) in entries {
            match self.places[column] {
                Place::Head(i) => subtract_multiple(&mut t, &-x, &self.complement[i]),
                Place::Step(step) if step < end => subtract_multiple(&mut t, &x, self.offset(step)),
                _ => {}
            }
        }
        t
    }

    /// Takes in the steps; `false` when one depends on the earlier rows.
    fn climb(&mut self, options: &Options) -> Result<bool> {
        let m = self.rank();
        let mut gram = vec![vec![Int::ZERO; m]; m];
        (0..m).for_each(|r| gram[r][r] = &self.dets[0] / &self.complement_squares[r]);
        for step in 0..self.steps() {
            if step % ROWS_PER_REPORT == 0 {
                options.report("orthogonalizing", step, self.steps())?;
            }
            let (row, own) = (self.rows[self.layout.dense_end + step], self.own_column(step));
            let mut t = self.quotient(row.entries(), step);
            if row.entries().any(|(column, x)| Some(column) == own && is_negative(&x)) {
                negate(&mut t);
            }
            let image: Vec<Int> = gram.iter().map(|row| dot(row, &t)).collect();
            let old_det = &self.dets[step];
            let det = if own.is_some() { dot(&image, &t) + old_det } else { dot(&image, &t) };
            if det.is_zero() {
                return Ok(false);
            }
            for (row, y) in gram.iter_mut().zip(&image) {
                row.iter_mut().zip(&image).for_each(|(x, z)| *x = (&*x * &det - y * z) / old_det);
            }
            self.offsets.extend(t);
            self.images.extend(image);
            self.dets.push(det);
        }
        self.gram = gram;
        Ok(true)
    }

    /// Babai's nearest plane: subtracts rows from `vector` until every `|μ| ≤ 1/2`.
    pub fn size_reduce(&self, vector: &mut [Int]) {
        let mut t = self.quotient(vector.iter().cloned().enumerate(), self.steps());
        for step in (0..self.steps()).rev() {
            let (row, own) = (self.rows[self.layout.dense_end + step], self.own_column(step));
            let mut factor = divide_nearest(&dot(&t, self.image(step)), &self.dets[step + 1]);
            subtract_multiple(&mut t, &factor, self.offset(step));
            if let Some((own, sign)) = row.entries().find(|(column, _)| Some(*column) == own) {
                factor = (factor + &vector[own]) * sign;
            }
            if !factor.is_zero() {
                row.entries().for_each(|(column, x)| vector[column] -= x * &factor);
            }
        }
        let columns = &self.layout.head_columns;
        let mut on_head: Vec<Int> = columns.iter().map(|&column| vector[column].clone()).collect();
        self.dense.size_reduce(&mut on_head);
        columns.iter().zip(on_head).for_each(|(&column, x)| vector[column] = x);
        self.layout.own_columns[..self.layout.units]
            .iter()
            .flatten()
            .for_each(|&c| vector[c] = Int::ZERO);
    }
}

/// `dets[j] · b*_j`, which are integer vectors, for the rows completed to a basis of all space.
fn orthogonal_basis(mut exact: Exact<'_>, dimension: usize, options: &Options) -> Result<Matrix> {
    for column in (0..dimension).rev() {
        if exact.len() < dimension {
            drop(exact.push(unit_vector(dimension, column)));
        }
    }
    let mut orthogonal = Matrix::new();
    for (i, row) in exact.rows().iter().enumerate() {
        options.report("orthogonalizing", i, dimension)?;
        let mut vector = row.clone();
        for (j, earlier) in orthogonal.iter().enumerate() {
            for (x, y) in
                vector.iter_mut().zip(earlier).filter(|(x, y)| !(x.is_zero() && y.is_zero()))
            {
                *x = (&*x * exact.det(j + 1) - exact.lambda(i, j) * y) / exact.det(j);
            }
        }
        orthogonal.push(vector);
    }
    Ok(orthogonal)
}
