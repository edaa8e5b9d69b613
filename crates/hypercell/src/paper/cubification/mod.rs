//! Cayron's cubification: shears that lower the rhombicity `R = Σ |G_ij|`. Doubles choose them,
//! and exact rhombicities decide what is kept.

mod cycle;

use crate::Int;
use crate::Options;
use crate::engine::embedding::embed;
use crate::engine::limbs::Limbs;
use crate::engine::product::product;
use crate::engine::rounds::{Basis, Measure};
use crate::engine::terms::Terms;
use crate::error::Result;
use crate::numbers::integer::{is_negative, ratio};
use crate::numbers::matrix::{Matrix, dot};
use crate::numbers::metric::Form;
use crate::numbers::sign::{Sign, Signed};
use cycle::Shape;
use dashu_int::ops::Abs;

/// Bits fed in a round. The Gram matrix spends twice as many of a double's.
const STEP: i64 = 12;

/// A cycle that takes less than this share off the rhombicity is the last.
const LEAST_GAIN: f64 = 0.01;

/// The bits that a Gram matrix in doubles is scaled down to, and that it holds exactly.
const GRAM_BITS: i64 = 400;
const EXACT_BITS: i64 = 48;

/// Independent rows with their exact Gram matrix.
pub(crate) struct Measured {
    /// The form's columns are the heavy ones.
    basis: Basis,
    gram: Limbs,
    pub rhombicity: Int,
}

/// Measures and cubifies rows under a form whose columns come first.
pub(crate) struct Cubifier<'a> {
    form: &'a Form<'a>,
    metric: Option<Limbs>,
    options: &'a Options,
}

impl Measured {
    pub fn into_rows(self) -> Signed<Matrix> {
        Signed { rows: self.basis.heavy.beside(self.basis.light).to_rows(), sign: self.basis.sign }
    }
}

impl<'a> Cubifier<'a> {
    pub fn new(form: &'a Form<'a>, options: &'a Options) -> Self {
        Self {
            form,
            metric: form.metric.as_ref().map(|metric| Limbs::from_rows(metric.rows())),
            options,
        }
    }

    pub fn measure(&self, rows: &[Vec<Int>], sign: Sign) -> Measured {
        let (heavy, light): (Vec<_>, Vec<_>) =
            rows.iter().map(|row| row.split_at(self.form.columns.end)).unzip();
        self.measure_basis(Basis {
            sign,
            ..Basis::new(Limbs::from_rows(&heavy), Limbs::from_rows(&light))
        })
    }

    fn measure_basis(&self, basis: Basis) -> Measured {
        let (all, rows) = (0..basis.len(), &basis.heavy);
        let duals = match &self.metric {
            Some(metric) if !all.is_empty() => &metric.times(&rows.to_terms(all.clone())),
            _ => rows,
        };
        let gram = rows.transposed(all.clone()).times(&duals.to_terms(all));
        let rhombicity = if gram.all_rough_bits() <= EXACT_BITS {
            gram.image(0).flat().iter().map(|x| u128::from(x.abs() as u64)).sum::<u128>().into()
        } else {
            gram.to_rows().into_iter().flatten().map(Abs::abs).sum()
        };
        Measured { basis, gram, rhombicity }
    }

    /// Applies what `step` proposes for as long as the exact rhombicity falls by enough.
    fn descend(
        &self,
        mut best: Measured,
        step: impl Fn(Shape) -> Result<Shape>,
    ) -> Result<Measured> {
        while best.basis.len() > 0 {
            self.options.report("cubification", 0, 0)?;
            let size = best.gram.all_rough_bits();
            let (transform, sign) =
                step(Shape::new(best.gram.image((size - GRAM_BITS).max(0))))?.into_transform();
            let (terms, old) = (Terms::of(transform), &best.basis);
            let next = self.measure_basis(Basis {
                sign: old.sign * sign,
                ..Basis::new(old.heavy.times(&terms), old.light.times(&terms))
            });
            let is_last =
                size <= EXACT_BITS || ratio(&next.rhombicity, &best.rhombicity) >= 1.0 - LEAST_GAIN;
            best = std::cmp::min_by(next, best, |a, b| a.rhombicity.cmp(&b.rhombicity));
            if is_last {
                break;
            }
        }
        Ok(best)
    }

    /// The cycle, from these rows.
    pub fn cubify(&self, start: Measured) -> Result<Measured> {
        self.descend(start, |shape| shape.cycle(LEAST_GAIN, self.options))
    }

    /// Shears the last row against the others for as long as the rhombicity of all falls.
    pub fn shear_last(&self, start: Measured) -> Result<Measured> {
        self.descend(start, |shape| Ok(shape.shear_last()))
    }

    /// Cubifies `[heavy / 2^s | light]` for falling `s`, one cycle a step: from a long, skewed start the shears soon
    /// stick far from a good basis. Returns false once `is_stuck` says so of the rhombicity.
    fn feed(&self, basis: &mut Basis, is_stuck: impl Fn(&Basis, f64) -> bool) -> Result<bool> {
        let (mut shift, lead) = (i64::MAX, STEP + basis.len() as i64 / 16);
        while let Some(from) = basis.next_in_sight(shift, lead) {
            shift = from - STEP;
            let image = basis.image(Measure::Both(shift));
            let shape =
                Shape::new(product(&image, &image.transposed())).cycle(1.0, self.options)?;
            let rhombicity = shape.rhombicity();
            let (transform, sign) = shape.into_transform();
            basis.apply(&Terms::of(transform), sign);
            if is_stuck(basis, rhombicity) {
                return Ok(false);
            }
            if basis.busy_rows().nth(1).is_none() {
                break;
            }
        }
        Ok(true)
    }

    /// Independent rows, cubified by the feed.
    pub fn feed_rows(&self, rows: &[Vec<Int>]) -> Result<Measured> {
        let mut fed = Basis::with_identity(&embed(rows, self.form, self.options)?);
        self.feed(&mut fed, |_, _| false)?;
        let mut basis = self.measure(rows, Sign::Plus).basis;
        basis.apply(&fed.light.to_terms(0..rows.len()), fed.sign);
        self.cubify(self.measure_basis(basis))
    }

    /// The kernel of `p`, cubified by the feed, and `b1`. `None` if the cycle sticks with no hope
    /// of reaching the rhombicity `goal`.
    pub fn feed_cell(&self, p: &[Int], goal: &Int) -> Result<Option<(Measured, Vec<Int>)>> {
        let (n, mut fed) = (p.len(), Basis::with_identity(p.as_chunks::<1>().0));
        // More bits only lengthen the rows. While most are busy, b1 is like any other.
        let is_stuck = |fed: &Basis, rhombicity: f64| {
            let is_even =
                fed.busy_rows().count() > 1 + n / 2 && fed.light.all_rough_bits() <= EXACT_BITS;
            self.metric.is_none() && is_even && n >= 16 && rhombicity > 1.5 * goal.to_f64().value()
        };
        if !self.feed(&mut fed, is_stuck)? || fed.busy_rows().nth(1).is_some() {
            return Ok(None);
        }
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&i| !fed.heavy.is_zero(i));
        fed.permute(order);
        let (mut bezout, mut sign) = (fed.light.row(n - 1), fed.sign);
        if is_negative(&dot(p, &bezout)) {
            (bezout, sign) = (bezout.iter().map(|x| -x).collect(), -sign);
        }
        let kernel =
            Basis::new(fed.light.times(&Terms::picking(0..n - 1)), Limbs::without_columns(n - 1));
        Ok(Some((self.cubify(self.measure_basis(Basis { sign, ..kernel }))?, bezout)))
    }
}
