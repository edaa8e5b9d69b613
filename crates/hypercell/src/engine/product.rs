//! Matrix products in doubles. Each entry is summed by rising index, however the work is tiled.

use super::simd::{Grid, LANES, arch, max_magnitude, vectors, vectors_mut};
use super::team;
use pulp::Simd;
use std::ops::Range;

/// Terms of a sum taken at a time, so that a strip of the right factor stays in the first cache.
const DEPTH: usize = 128;

/// Rows of the left factor whose zeros are skipped together.
const GROUP: usize = 8;

/// Below this many products, looking for zeros and packing cost more than they save.
const LEAST_PACKED: usize = 1 << 18;

/// Products that are worth a task of their own.
const LEAST_SHARED: usize = 1 << 19;

/// Part of a [`Grid`]. A right factor ends on a whole vector or at its grid's padding.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    data: &'a [f64],
    rows: usize,
    columns: usize,
    stride: usize,
}

/// Rows that a product is added to, from some column on.
pub(crate) struct Target<'a> {
    data: &'a mut [f64],
    first: usize,
    stride: usize,
}

impl Grid {
    pub fn view(&self, rows: Range<usize>, columns: Range<usize>) -> View<'_> {
        let stride = self.stride();
        let data = self.flat().get(rows.start * stride + columns.start..).unwrap_or_default();
        View { data, rows: rows.len(), columns: columns.len(), stride }
    }

    pub fn whole(&self) -> View<'_> {
        self.view(0..self.rows(), 0..self.columns())
    }

    pub fn target(&mut self, rows: Range<usize>, first_column: usize) -> Target<'_> {
        let stride = self.stride();
        Target {
            data: &mut self.flat_mut()[rows.start * stride..rows.end * stride],
            first: first_column,
            stride,
        }
    }
}

impl View<'_> {
    #[inline(always)]
    fn row(&self, i: usize) -> &[f64] {
        &self.data[i * self.stride..]
    }

    fn rows_from(self, first: usize, count: usize) -> Self {
        Self { data: &self.data[first * self.stride..], rows: count.min(self.rows - first), ..self }
    }

    pub fn to_grid(self) -> Grid {
        let mut copy = Grid::zeros(self.rows, self.columns);
        if self.columns > 0 {
            (0..self.rows).for_each(|i| {
                copy[i][..self.columns].copy_from_slice(&self.row(i)[..self.columns])
            });
        }
        copy
    }
}

/// `a · b`
pub(crate) fn product(a: &Grid, b: &Grid) -> Grid {
    product_of(a.whole(), b.whole())
}

pub(crate) fn product_of(a: View<'_>, b: View<'_>) -> Grid {
    let mut result = Grid::zeros(a.rows, b.columns);
    accumulate(result.target(0..a.rows, 0), a, b);
    result
}

/// `result += a · b`
pub(crate) fn add_product(result: &mut Grid, a: &Grid, b: &Grid) {
    accumulate(result.target(0..a.rows(), 0), a.whole(), b.whole());
}

/// `target += a · b`
pub(crate) fn accumulate(target: Target<'_>, a: View<'_>, b: View<'_>) {
    let products = a.rows * a.columns * b.columns;
    if products == 0 {
        return;
    }
    if products < LEAST_PACKED || a.rows < 2 * GROUP {
        return multiply_directly(target, a, b);
    }
    let tasks = if team::size() > 1 { (2 * team::size()).min(products / LEAST_SHARED) } else { 1 };
    let height = a.rows.div_ceil(tasks.max(1)).next_multiple_of(GROUP).max(4 * GROUP);
    let Target { data, first, stride } = target;
    team::map(data.chunks_mut(height * stride).enumerate().collect(), |(task, data)| {
        multiply_packed(Target { data, first, stride }, a.rows_from(task * height, height), b);
    });
}

/// The vectors in the next strip: three, but never leaving one alone.
#[inline(always)]
fn strip_width(left: usize) -> usize {
    match left {
        1 => 1,
        2 | 4 => 2,
        _ => 3,
    }
}

#[pulp::with_simd(multiply_directly = arch())]
#[inline(always)]
fn multiply_directly_with<S: Simd>(simd: S, target: Target<'_>, a: View<'_>, b: View<'_>) {
    let (mut target, width, mut vector) = (target, b.columns.div_ceil(S::F64_LANES), 0);
    while vector < width {
        let (count, column) = (strip_width(width - vector), vector * S::F64_LANES);
        let strip =
            Strip { data: &b.data[column..], stride: b.stride, terms: 0..a.columns, column };
        add_strip(simd, &mut target, &a, 0..a.rows, &strip, count);
        vector += count;
    }
}

/// Copies each strip of `b` into one piece, and skips the terms in which either factor is zero:
/// triangular and nearly trivial factors are the rule here.
#[pulp::with_simd(multiply_packed = arch())]
#[inline(always)]
fn multiply_packed_with<S: Simd>(simd: S, target: Target<'_>, a: View<'_>, b: View<'_>) {
    let (mut target, width) = (target, b.columns.div_ceil(S::F64_LANES));
    let mut packed = Grid::zeros(DEPTH, 3 * LANES);
    let mut spans = Vec::with_capacity(a.rows.div_ceil(GROUP));
    for start in (0..a.columns).step_by(DEPTH) {
        let end = a.columns.min(start + DEPTH);
        spans.clear();
        for group in (0..a.rows).step_by(GROUP) {
            let (mut low, mut high) = (end, start);
            for i in group..a.rows.min(group + GROUP) {
                let row = a.row(i);
                let mut k = start;
                while k + LANES <= low && max_magnitude(simd, &row[k..k + LANES]) == 0.0 {
                    k += LANES;
                }
                low = row[k..low].iter().position(|x| *x != 0.0).map_or(low, |at| k + at);
                let floor = high.max(low);
                k = end;
                while k >= floor + LANES && max_magnitude(simd, &row[k - LANES..k]) == 0.0 {
                    k -= LANES;
                }
                high =
                    row[floor..k].iter().rposition(|x| *x != 0.0).map_or(high, |at| floor + at + 1);
            }
            spans.push(low..high);
        }
        let needed = spans
            .iter()
            .fold(end..start, |all, span| all.start.min(span.start)..all.end.max(span.end));
        let mut vector = 0;
        while vector < width && !needed.is_empty() {
            let (count, column) = (strip_width(width - vector), vector * S::F64_LANES);
            let (stride, mut filled) = (count * S::F64_LANES, end..start);
            for k in needed.clone() {
                let (source, copy) = (
                    &b.row(k)[column..column + stride],
                    &mut packed.flat_mut()[(k - start) * stride..][..stride],
                );
                vectors_mut::<S>(copy)
                    .iter_mut()
                    .zip(vectors::<S>(source))
                    .for_each(|(x, y)| *x = *y);
                if max_magnitude(simd, source) != 0.0 {
                    filled = filled.start.min(k)..k + 1;
                }
            }
            for (group, span) in spans.iter().enumerate() {
                let terms = span.start.max(filled.start)..span.end.min(filled.end);
                if !terms.is_empty() {
                    let strip = Strip {
                        data: &packed.flat()[(terms.start - start) * stride..],
                        stride,
                        terms,
                        column,
                    };
                    add_strip(
                        simd,
                        &mut target,
                        &a,
                        group * GROUP..a.rows.min((group + 1) * GROUP),
                        &strip,
                        count,
                    );
                }
            }
            vector += count;
        }
    }
}

/// Some columns of the right factor, from the row of the first term on.
struct Strip<'a> {
    data: &'a [f64],
    stride: usize,
    terms: Range<usize>,
    column: usize,
}

#[inline(always)]
fn add_strip<S: Simd>(
    simd: S,
    target: &mut Target<'_>,
    a: &View<'_>,
    rows: Range<usize>,
    strip: &Strip<'_>,
    width: usize,
) {
    match width {
        1 => add_tiles::<S, 1>(simd, target, a, rows, strip),
        2 => add_tiles::<S, 2>(simd, target, a, rows, strip),
        _ => add_tiles::<S, 3>(simd, target, a, rows, strip),
    }
}

#[inline(always)]
fn add_tiles<S: Simd, const WIDTH: usize>(
    simd: S,
    target: &mut Target<'_>,
    a: &View<'_>,
    mut rows: Range<usize>,
    strip: &Strip<'_>,
) {
    while !rows.is_empty() {
        rows.start += match rows.len() {
            1 => add_tile::<S, 1, WIDTH>(simd, target, a, rows.start, strip),
            2 | 3 => add_tile::<S, 2, WIDTH>(simd, target, a, rows.start, strip),
            8.. if S::REGISTER_COUNT >= 32 => {
                add_tile::<S, 8, WIDTH>(simd, target, a, rows.start, strip)
            }
            _ => add_tile::<S, 4, WIDTH>(simd, target, a, rows.start, strip),
        };
    }
}

/// A tile stays in registers.
#[inline(always)]
fn add_tile<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
    simd: S,
    target: &mut Target<'_>,
    a: &View<'_>,
    row: usize,
    strip: &Strip<'_>,
) -> usize {
    let (length, count) = (WIDTH * S::F64_LANES, strip.terms.len());
    let place = |i: usize| (row + i) * target.stride + target.first + strip.column;
    let mut sums = [[simd.splat_f64s(0.0); WIDTH]; HEIGHT];
    let mut factors: [&[f64]; HEIGHT] = [&[]; HEIGHT];
    for i in 0..HEIGHT {
        sums[i].copy_from_slice(vectors::<S>(&target.data[place(i)..][..length]));
        factors[i] = &a.row(row + i)[strip.terms.start..][..count];
    }
    for k in 0..count {
        let source = vectors::<S>(&strip.data[k * strip.stride..][..length]);
        for i in 0..HEIGHT {
            let factor = simd.splat_f64s(factors[i][k]);
            for j in 0..WIDTH {
                sums[i][j] = simd.mul_add_f64s(factor, source[j], sums[i][j]);
            }
        }
    }
    for i in 0..HEIGHT {
        let at = place(i);
        vectors_mut::<S>(&mut target.data[at..][..length]).copy_from_slice(&sums[i]);
    }
    HEIGHT
}
