//! The matrix type of all results.

use super::integer::small_integer;
use crate::Int;
use crate::error::{Result, invalid};
use crate::numbers::matrix::{Matrix, collect_matrix, width};
use std::fmt;

/// Codes above `-INLINE_LIMIT` are values; those from `i32::MIN` up to it index the `large` table.
const INLINE_LIMIT: i32 = 1 << 29;

/// A list of integer vectors of one length, stored by their non-zero entries.
///
/// A small entry takes 8 bytes and a zero takes none, so a kernel in a million dimensions fits in
/// memory as long as [`Rows::to_dense`] is not called.
///
/// ```
/// let rows = hypercell::Rows::from_dense([[0, 7, 0], [1, 0, -2]])?;
/// assert_eq!((rows.len(), rows.width(), rows.nonzeros()), (2, 3, 3));
/// let first = rows.get(0).unwrap();
/// assert_eq!(first.entries().collect::<Vec<_>>(), [(1, 7.into())]);
/// # Ok::<(), hypercell::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Rows {
    width: usize,
    ends: Vec<usize>,
    /// Column and code of each non-zero entry.
    entries: Vec<(u32, i32)>,
    large: Vec<Int>,
}

/// One vector of a [`Rows`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    width: usize,
    entries: &'a [(u32, i32)],
    large: &'a [Int],
}

impl Rows {
    /// No vectors yet, each to have `width` entries.
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// Collects dense rows, which must have one length.
    pub fn from_dense(
        rows: impl IntoIterator<Item: IntoIterator<Item: Into<Int>>>,
    ) -> Result<Self> {
        let rows = collect_matrix(rows)?;
        Ok(Self::from_matrix(&rows, width(&rows)))
    }

    /// Appends a vector given as `(index, value)` pairs by rising index, from 0.
    pub fn push_sparse(&mut self, entries: &[(usize, Int)]) -> Result<()> {
        let limit = self.width.min(u32::MAX as usize);
        if let Some((index, _)) = entries.iter().find(|(index, _)| *index >= limit) {
            return invalid(format!("index {index} is outside a vector of {limit} entries"));
        }
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 >= pair[1].0) {
            return invalid(format!(
                "index {} follows {}: indices must rise",
                pair[1].0, pair[0].0
            ));
        }
        self.push_entries(entries.iter().map(|(index, value)| (*index, value)));
        Ok(())
    }

    /// Appends the vectors of `other`, which must have the same length.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        if other.width != self.width {
            return invalid(format!(
                "vectors of {} entries cannot follow those of {}",
                other.width, self.width
            ));
        }
        other.iter().for_each(|row| self.push_row(row));
        Ok(())
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no vector.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The length of each vector.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of non-zero entries in all vectors.
    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    /// The vector at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Row<'_>> {
        (index < self.len()).then(|| self.row(index))
    }

    /// The vectors in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Every entry, zeros included.
    pub fn to_dense(&self) -> Vec<Vec<Int>> {
        self.iter().map(Row::to_dense).collect()
    }

    /// The columns as vectors.
    pub fn transposed(&self) -> Self {
        let mut ends = vec![0; self.width];
        self.entries.iter().for_each(|&(column, _)| ends[column as usize] += 1);
        let mut start = 0;
        ends.iter_mut().for_each(|count| start += std::mem::replace(count, start));
        let mut entries = vec![(0, 0); self.entries.len()];
        for (i, row) in self.iter().enumerate() {
            for &(column, code) in row.entries {
                entries[ends[column as usize]] = (i as u32, code);
                ends[column as usize] += 1;
            }
        }
        Self { width: self.len(), ends, entries, large: self.large.clone() }
    }

    pub(crate) fn from_matrix(matrix: &[Vec<Int>], width: usize) -> Self {
        let mut rows = Self::with_capacity(width, matrix.len(), matrix.len() * width.min(64));
        matrix.iter().for_each(|row| rows.push_dense(row));
        rows
    }

    pub(crate) fn identity(n: usize) -> Self {
        Self {
            width: n,
            ends: (1..=n).collect(),
            entries: (0..n as u32).map(|i| (i, 1)).collect(),
            large: Vec::new(),
        }
    }

    pub(crate) fn max_bits(&self) -> usize {
        let bits = |&(_, code): &(u32, i32)| match large_index(code) {
            Some(index) => super::integer::bits(&self.large[index]),
            None => (u32::BITS - code.unsigned_abs().leading_zeros()) as usize,
        };
        self.entries.iter().map(bits).max().unwrap_or(0)
    }

    /// These vectors on these sorted columns.
    pub(crate) fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        let mut part = Self::new(columns.len());
        for &i in rows {
            self.row(i).entries().for_each(|(j, x)| {
                columns.binary_search(&j).into_iter().for_each(|place| part.put(place, &x))
            });
            part.end_row();
        }
        part
    }

    /// `Σ coefficients[i] · self[i]`
    pub(crate) fn combine(&self, coefficients: &[Int]) -> Vec<Int> {
        self.add_up(coefficients.iter().enumerate().filter(|(_, x)| !x.is_zero()))
    }

    /// `coefficients · self`
    pub(crate) fn times(&self, coefficients: Row<'_>) -> Vec<Int> {
        self.add_up(coefficients.entries())
    }

    fn add_up(
        &self,
        terms: impl Iterator<Item = (usize, impl std::borrow::Borrow<Int>)>,
    ) -> Vec<Int> {
        let mut sum = vec![Int::ZERO; self.width];
        terms.for_each(|(i, factor)| {
            self.row(i).entries().for_each(|(j, x)| sum[j] += x * factor.borrow())
        });
        sum
    }

    pub(crate) fn with_capacity(width: usize, rows: usize, nonzeros: usize) -> Self {
        let (ends, entries) = (Vec::with_capacity(rows), Vec::with_capacity(nonzeros));
        Self { width, ends, entries, large: Vec::new() }
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        Row {
            width: self.width,
            entries: &self.entries[start..self.ends[index]],
            large: &self.large,
        }
    }

    pub(crate) fn push_dense(&mut self, row: &[Int]) {
        self.push_entries(row.iter().enumerate());
    }

    pub(crate) fn push_row(&mut self, row: Row<'_>) {
        row.entries().for_each(|(column, value)| self.put(column, &value));
        self.end_row();
    }

    /// Appends `row` with its entry `i` in `columns[i]`; the columns must rise.
    pub(crate) fn push_moved(&mut self, row: Row<'_>, columns: &[usize]) {
        self.put_moved(row, columns);
        self.end_row();
    }

    /// The same with a 1 in the column `own`, which is not among the others.
    pub(crate) fn push_moved_with_unit(&mut self, row: Row<'_>, columns: &[usize], own: usize) {
        let (before, after) =
            row.entries.split_at(row.entries.partition_point(|&(i, _)| columns[i as usize] < own));
        self.put_moved(Row { entries: before, ..row }, columns);
        self.put_word(own, 1);
        self.push_moved(Row { entries: after, ..row }, columns);
    }

    fn put_moved(&mut self, row: Row<'_>, columns: &[usize]) {
        for &(i, code) in row.entries {
            match large_index(code) {
                Some(index) => self.put_large(columns[i as usize], row.large[index].clone()),
                None => self.entries.push((columns[i as usize] as u32, code)),
            }
        }
    }

    /// Appends a vector whose entries come by rising column.
    pub(crate) fn push_entries<'a>(&mut self, entries: impl IntoIterator<Item = (usize, &'a Int)>) {
        entries.into_iter().for_each(|(column, value)| self.put(column, value));
        self.end_row();
    }

    /// Adds an entry to the vector under construction; columns must rise.
    #[inline]
    pub(crate) fn put(&mut self, column: usize, value: &Int) {
        match i64::try_from(value) {
            Ok(word) => self.put_word(column, word),
            Err(_) => self.put_large(column, value.clone()),
        }
    }

    #[inline]
    pub(crate) fn put_word(&mut self, column: usize, value: i64) {
        if value.unsigned_abs() < INLINE_LIMIT as u64 {
            // Zeros fall at random, so writing and taking back beats a branch.
            self.entries.push((column as u32, value as i32));
            self.entries.truncate(self.entries.len() - usize::from(value == 0));
        } else {
            self.put_large(column, value.into());
        }
    }

    /// Adds entries that are integers held in doubles.
    pub(crate) fn put_floats(&mut self, columns: &[usize], values: &[f64]) {
        let values = &values[..columns.len()];
        if values.iter().fold(false, |any, x| any | (x.abs() >= f64::from(INLINE_LIMIT))) {
            return columns.iter().zip(values).for_each(|(&c, &x)| self.put_word(c, x as i64));
        }
        let mut end = self.entries.len();
        self.entries.resize(end + columns.len(), (0, 0));
        for (&column, &value) in columns.iter().zip(values) {
            let code = small_integer(value);
            self.entries[end] = (column as u32, code);
            end += usize::from(code != 0);
        }
        self.entries.truncate(end);
    }

    fn put_large(&mut self, column: usize, value: Int) {
        // The codes run out at 1.6e9 large entries, which would take 50 GB.
        assert!(self.large.len() < (i32::MAX - INLINE_LIMIT) as usize, "out of memory");
        self.entries.push((column as u32, i32::MIN + self.large.len() as i32));
        self.large.push(value);
    }

    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.entries.len());
    }

    /// Removes the last vector and returns it densely.
    pub(crate) fn pop(&mut self) -> Vec<Int> {
        let last = self.iter().next_back().map(Row::to_dense).unwrap_or_default();
        self.ends.pop();
        self.entries.truncate(self.ends.last().copied().unwrap_or(0));
        last
    }

    pub(crate) fn negate_last(&mut self) {
        let start = self.len().checked_sub(2).map_or(0, |index| self.ends[index]);
        for (_, code) in &mut self.entries[start..] {
            match large_index(*code) {
                Some(index) => self.large[index] = -&self.large[index],
                None => *code = -*code,
            }
        }
    }

    /// The columns in which the vectors of `range` have entries, and those vectors on them.
    pub(crate) fn compact(&self, range: std::ops::Range<usize>) -> (Vec<usize>, Matrix) {
        let mut support: Vec<usize> = range.clone().flat_map(|i| self.row(i).columns()).collect();
        support.sort_unstable();
        support.dedup();
        let rows = range.map(|i| self.row(i).restrict(&support)).collect();
        (support, rows)
    }
}

fn large_index(code: i32) -> Option<usize> {
    (code <= -INLINE_LIMIT).then(|| (code - i32::MIN) as usize)
}

impl<'a> Row<'a> {
    /// The non-zero entries as `(index, value)`, by rising index.
    pub fn entries(self) -> impl ExactSizeIterator<Item = (usize, Int)> + Clone + use<'a> {
        self.entries.iter().map(move |&(column, code)| {
            let value = large_index(code).map_or_else(|| code.into(), |i| self.large[i].clone());
            (column as usize, value)
        })
    }

    /// Every entry, zeros included.
    pub fn to_dense(self) -> Vec<Int> {
        let mut dense = vec![Int::ZERO; self.width];
        self.entries().for_each(|(column, value)| dense[column] = value);
        dense
    }

    /// The squared Euclidean length.
    pub fn squared_length(self) -> Int {
        self.entries().map(|(_, value)| &value * &value).sum()
    }

    pub(crate) fn width(self) -> usize {
        self.width
    }

    pub(crate) fn columns(self) -> impl Iterator<Item = usize> + use<'a> {
        self.entries.iter().map(|&(column, _)| column as usize)
    }

    pub(crate) fn dot(self, dense: &[Int]) -> Int {
        self.entries().map(|(column, value)| value * &dense[column]).sum()
    }

    /// The entries in the sorted columns `support`.
    pub(crate) fn restrict(self, support: &[usize]) -> Vec<Int> {
        let mut dense = vec![Int::ZERO; support.len()];
        for (column, value) in self.entries() {
            if let Ok(position) = support.binary_search(&column) {
                dense[position] = value;
            }
        }
        dense
    }
}

impl PartialEq for Rows {
    fn eq(&self, other: &Self) -> bool {
        (self.width, &self.ends) == (other.width, &other.ends)
            && self.iter().zip(other.iter()).all(|(a, b)| a.entries().eq(b.entries()))
    }
}

impl Eq for Rows {}

impl fmt::Debug for Rows {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.entries()).finish()
    }
}
