//! Writes out the rows of ordered stairs, size-reduced where they are not yet.

use super::{ENTRY_BITS, MU_MARGIN, ROWS_PER_REPORT, SAFE_MU, Stairs, image_of};
use crate::engine::simd::dot;
use crate::error::Result;
use crate::numbers::integer::max_bits;
use crate::{Int, Options, Row, Rows};

impl Stairs<'_> {
    /// Size-reduces a vector on the head against the first `depth` steps and the low rows, and
    /// returns its entries in those steps' own columns. `None` if doubles cannot prove it.
    fn size_reduce(&self, vector: &mut [f64], depth: usize) -> Option<Vec<f64>> {
        const PASSES: usize = 4;
        let (mut own, mut spent) =
            (vec![0.0; depth], vector.iter().fold(0.0, |most: f64, x| most.max(x.abs())));
        // Doubles hold every sum exactly while `spent` stays under 2^52.
        let mut subtract = |vector: &mut [f64], factor: f64, row: Row<'_>| {
            spent += factor.abs() * f64::from(1 << ENTRY_BITS);
            row.entries().for_each(|(j, x)| vector[j] -= factor * x.to_f64().value());
            (spent < 2_f64.powi(52)).then_some(())
        };
        let add = |sum: &mut [f64], factor: f64, row: &[f64]| {
            sum.iter_mut().zip(row).for_each(|(x, y)| *x += factor * y)
        };
        for _ in 0..PASSES {
            let (mut offset, mut changed) = (vec![0.0; self.offsets.stride()], false);
            vector.iter().enumerate().for_each(|(j, &x)| add(&mut offset, x, &self.projector[j]));
            own.iter()
                .zip(&self.steps)
                .for_each(|(x, &row): (&f64, _)| add(&mut offset, -x, &self.offsets[row]));
            for (i, &row) in self.steps[..depth].iter().enumerate().rev() {
                let mu = own[i] + dot(&offset, &self.gains[i]);
                let factor = if mu.abs() <= SAFE_MU { 0.0 } else { mu.round() };
                add(&mut offset, own[i] - factor, &self.offsets[row]);
                if factor != 0.0 {
                    subtract(vector, factor, self.row(row))?;
                    own[i] -= if row < self.tail.len() { factor } else { 0.0 };
                    changed = true;
                }
            }
            let mut mu = vec![0.0; self.low];
            vector.iter().enumerate().for_each(|(j, &x)| add(&mut mu, x, &self.frame.duals[j]));
            for j in (0..self.low).rev() {
                if !mu[j].abs().le(&SAFE_MU) {
                    let factor = mu[j].round();
                    add(&mut mu, -factor, &self.frame.mu[j]);
                    subtract(vector, factor, self.head.row(j))?;
                    changed = true;
                }
            }
            if !changed {
                let length = vector.iter().chain(&own).map(|x| x * x).sum::<f64>().sqrt();
                return ((self.tolerance + self.frame.mu_error(self.low)) * length <= MU_MARGIN)
                    .then_some(own);
            }
        }
        None
    }

    /// A vector on the head, size-reduced against the first `depth` steps, as entries of the whole.
    fn entries(
        &self,
        mut vector: Vec<f64>,
        depth: usize,
        members: &[usize],
        others: &[usize],
    ) -> Option<Vec<(usize, f64)>> {
        let own = self.size_reduce(&mut vector, depth)?;
        let in_tail =
            self.steps.iter().zip(own).filter(|(_, x)| *x != 0.0).map(|(&row, x)| (others[row], x));
        Some(members.iter().copied().zip(vector).chain(in_tail).collect())
    }

    /// A vector on the head, size-reduced against all rows.
    pub fn reduced(&self, vector: &[Int], members: &[usize], others: &[usize]) -> Option<Vec<Int>> {
        let floats =
            (max_bits(vector) < 50).then(|| vector.iter().map(|x| x.to_f64().value()).collect())?;
        let mut whole = vec![Int::ZERO; members.len() + others.len()];
        self.entries(floats, self.steps.len(), members, others)?
            .into_iter()
            .for_each(|(j, x)| whole[j] = (x as i64).into());
        Some(whole)
    }

    /// The low rows and the steps, where the head's columns are `members` and the tail's `others`.
    pub fn write(
        &self,
        members: &[usize],
        others: &[usize],
        options: &Options,
    ) -> Result<Option<Rows>> {
        let n = members.len() + others.len();
        let mut rows = Rows::with_capacity(n, n, self.head.nonzeros() + self.tail.nonzeros() + n);
        self.head.iter().take(self.low).for_each(|row| rows.push_moved(row, members));
        for (step, &index) in self.steps.iter().enumerate() {
            let (depth, own) = (self.depths[index] as usize, others.get(index).copied());
            if depth > 0 || step % ROWS_PER_REPORT == 0 {
                options.report("tail", step, self.steps.len())?;
            }
            if let (0, Some(own)) = (depth, own) {
                rows.push_moved_with_unit(self.row(index), members, own);
                continue;
            }
            let vector = image_of([self.row(index)].into_iter(), 1, members.len())[0]
                [..members.len()]
                .to_vec();
            let Some(mut entries) = self.entries(vector, depth, members, others) else {
                return Ok(None);
            };
            entries.extend(own.map(|own| (own, 1.0)));
            entries.sort_unstable_by_key(|entry| entry.0);
            entries.into_iter().for_each(|(j, x)| rows.put_word(j, x as i64));
            rows.end_row();
        }
        Ok(Some(rows))
    }
}
