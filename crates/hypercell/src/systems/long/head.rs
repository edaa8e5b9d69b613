//! Chooses and reduces the head, and writes every other vector as a short combination of it.

use super::Attempt;
use crate::engine::frame::Frame;
use crate::engine::ladder::{Separation, careful_frame, finish_rows};
use crate::error::Result;
use crate::modular::{inverse::Inverse, sweep::Sweep};
use crate::numbers::integer::{bits, log2, max_bits, ratio};
use crate::numbers::matrix::{Matrix, combine, negate};
use crate::routes::head_and_tail::{
    self,
    tail::{BLOCK, TailSolver},
};
use crate::systems::{Problem, dense};
use crate::{Int, Options, Rows};

/// The vectors that say how large the entries are.
const PROBES: usize = 64;

/// The head takes the shortest of this many times its size.
const CANDIDATES: usize = 2;

/// A frame with more slack is made again with care, since the tail's proof magnifies it.
const MOST_SLACK: f64 = 1e-7;

/// Vectors that are written in the lattice's basis together.
const CHUNK: usize = 20 * BLOCK;

pub(super) struct Head {
    /// Its vectors, in order.
    pub members: Vec<usize>,
    pub relations: Rows,
    heights: Vec<f64>,
    frame: Option<Frame>,
    pub basis: Rows,
    /// Size-reduced against the relations.
    pub transform: Matrix,
}

/// Independent vectors, and enough others for the heights of the relations to fall to about 1.
pub(super) fn sample(problem: Problem<'_>, sweep: &Sweep) -> Vec<usize> {
    let (n, vectors) = (problem.vectors.len(), problem.vectors);
    let probes = head_and_tail::spread(n, n.min(PROBES + 2 * sweep.rank()));
    let mut sizes = vec![Vec::new(); vectors.width()];
    probes.for_each(|i| vectors.row(i).entries().for_each(|(j, x)| sizes[j].push(bits(&x))));
    // The relations' volume is about the product of the equations' lengths, and of the moduli.
    let (mut volume, mut rank) = (0.0, 0);
    // The upper quartile, so that a few huge entries do not inflate the head.
    sizes.iter_mut().for_each(|sizes| sizes.sort_unstable());
    let typical: Vec<usize> =
        sizes.iter().map(|sizes| sizes.get(3 * sizes.len() / 4).map_or(1, |size| *size)).collect();
    for (j, sizes) in sizes.iter().enumerate() {
        if !problem.modulus(j).is_zero() {
            volume += log2(problem.modulus(j));
        } else if sweep.columns.binary_search(&j).is_ok() {
            volume += typical[j] as f64 - 1.0 + (sizes.len().max(2) as f64).log2() / 2.0;
            rank += 1;
        }
    }
    let size = (rank + head_and_tail::rows_for_volume(volume)).min(n);
    // LLL ends the head in its vectors of most leverage, and the tail must start as high. So the head
    // takes short ones.
    let length = |&i: &usize| {
        let share = |(j, x): (usize, Int)| ratio(&(&x * &x), &(Int::ONE << (2 * typical[j])));
        vectors.row(i).entries().map(share).sum::<f64>().to_bits()
    };
    let count = size.saturating_sub(sweep.rank()).max(1);
    let mut members: Vec<usize> = head_and_tail::spread(n, n.min(CANDIDATES * count)).collect();
    members.retain(|i| !sweep.rows.contains(i));
    members.sort_by_cached_key(length);
    members.truncate(count);
    members.extend(&sweep.rows);
    members.sort_unstable();
    members.dedup();
    members
}

impl Head {
    pub fn new(problem: Problem<'_>, members: Vec<usize>, options: &Options) -> Result<Self> {
        let found = dense::separate_some(problem, &members, options)?;
        Self::reduced(problem, members, found, options)
    }

    /// The members and the bases once the tail rows in these places have joined.
    pub fn with_tail_rows(
        &self,
        places: &[usize],
        others: &[usize],
        tail: &Rows,
    ) -> (Vec<usize>, Separation) {
        let mut members =
            [self.members.clone(), places.iter().map(|&j| others[j]).collect()].concat();
        members.sort_unstable();
        let place = |i: usize| members.partition_point(|&member| member < i);
        let moved = |row: Vec<Int>, own: Option<usize>| {
            let mut wide = vec![Int::ZERO; members.len()];
            self.members
                .iter()
                .copied()
                .zip(row)
                .chain(own.map(|i| (i, Int::ONE)))
                .for_each(|(i, x)| wide[place(i)] = x);
            wide
        };
        let joined = places.iter().map(|&j| moved(tail.row(j).to_dense(), Some(others[j])));
        let relations =
            self.relations.iter().map(|row| moved(row.to_dense(), None)).chain(joined).collect();
        let transform = self.transform.iter().map(|row| moved(row.clone(), None)).collect();
        (members, Separation { basis: self.basis.to_dense(), transform, relations })
    }

    pub fn reduced(
        problem: Problem<'_>,
        members: Vec<usize>,
        found: Separation,
        options: &Options,
    ) -> Result<Self> {
        let Separation { basis, mut transform, relations } = found;
        options.allow_dense(members.len(), members.len())?;
        let (count, mut reduced, mut heights, mut frame) =
            (relations.len(), Rows::new(members.len()), Vec::new(), None);
        if count > 0 {
            let found = finish_rows(&[relations, transform].concat(), count, options)?;
            heights = found.close_heights().unwrap_or_else(|| found.least_heights());
            let parts = found.into_parts();
            (reduced, frame) = (parts.0.rows, parts.1);
            if frame.as_ref().is_none_or(|frame| frame.slack() > MOST_SLACK) {
                frame = careful_frame(&reduced.to_dense(), count).or(frame);
            }
            transform = (count..reduced.len()).map(|_| reduced.pop()).collect();
            transform.reverse();
        }
        let basis = Rows::from_matrix(&basis, problem.vectors.width());
        Ok(Self { members, relations: reduced, heights, frame, basis, transform })
    }

    /// A combination of the head as one of all `n` vectors.
    pub fn widen(&self, row: Vec<Int>, n: usize) -> Vec<Int> {
        let mut wide = vec![Int::ZERO; n];
        self.members.iter().zip(row).for_each(|(&i, x)| wide[i] = x);
        wide
    }

    /// The relations up to the last that is no higher than a tail row may well be.
    pub fn low_count(&self) -> usize {
        let count = self.relations.len();
        let limit = 1.0 + 4.0 * (self.members.len() - count + 1) as f64 / count as f64;
        self.heights.iter().rposition(|&height| height <= limit).map_or(0, |i| i + 1)
    }

    /// For each of the `others`, a combination of the head that cancels it, size-reduced against
    /// the relations.
    pub fn tail(
        &self,
        problem: Problem<'_>,
        others: &[usize],
        options: &Options,
    ) -> Result<Attempt<Rows>> {
        let (k, r, m) = (self.members.len(), self.basis.len(), self.basis.width());
        let (inverse, columns) = Inverse::of_independent(&self.basis, options)?;
        let size = problem.vectors.max_bits() + r + 2;
        let (mut solver, mut solver_bits) = (None, 0);
        let (mut tail, mut misfits) =
            (Rows::with_capacity(k, others.len(), others.len() * k.min(24)), Vec::new());
        for (index, chunk) in others.chunks(CHUNK).enumerate() {
            options.report("tail", index * CHUNK, others.len())?;
            let targets: Matrix =
                chunk.iter().map(|&i| problem.vectors.row(i).restrict(&columns)).collect();
            let mut offsets = Matrix::with_capacity(chunk.len());
            for (place, found) in inverse.integers(&targets, size, options)?.into_iter().enumerate()
            {
                let gives_all = |x: &Vec<Int>| {
                    r == m || self.basis.combine(x) == problem.vectors.row(chunk[place]).to_dense()
                };
                match found.filter(|x| max_bits(x) <= size && gives_all(x)) {
                    Some(mut x) => {
                        negate(&mut x);
                        offsets.push(x);
                    }
                    None => misfits.push(index * CHUNK + place),
                }
            }
            let needed = max_bits(offsets.iter().flatten()) | 15;
            if needed > solver_bits {
                let table = |frame| {
                    TailSolver::new(frame, self.relations.len(), &self.transform, &vec![needed; r])
                };
                (solver, solver_bits) = (self.frame.as_ref().and_then(table), needed);
            }
            if misfits.is_empty() && !self.write(&offsets, solver.as_ref(), &mut tail, options)? {
                return Ok(Err(misfits));
            }
        }
        Ok(if misfits.is_empty() { Ok(tail) } else { Err(misfits) })
    }

    /// Appends `offsets · transform`, size-reduced: from the table, or else by the engine.
    fn write(
        &self,
        offsets: &[Vec<Int>],
        solver: Option<&TailSolver<'_>>,
        tail: &mut Rows,
        options: &Options,
    ) -> Result<bool> {
        let (k, count) = (self.members.len(), self.relations.len());
        let all = Vec::from_iter(0..k);
        for block in offsets.chunks(if solver.is_some() { BLOCK } else { 4 * BLOCK }) {
            if let Some(vectors) =
                solver.and_then(|solver| solver.vectors(block.iter().map(Vec::as_slice)))
            {
                for lane in 0..block.len() {
                    tail.put_floats(&all, &vectors[lane]);
                    tail.end_row();
                }
                continue;
            }
            if count == 0 {
                return Ok(false);
            }
            let mut rows = self.relations.to_dense();
            rows.extend(block.iter().map(|x| combine(x, &self.transform, k)));
            let reduced = finish_rows(&rows, count, options)?.rows;
            if !self.relations.iter().zip(reduced.iter()).all(|(a, b)| a.entries().eq(b.entries()))
            {
                return Ok(false);
            }
            reduced.iter().skip(count).for_each(|row| tail.push_row(row));
        }
        Ok(true)
    }
}
