//! Finds the staircase in a sparse basis. Any layout gives right answers; this picks a cheap one.

use crate::{Int, Row};
use dashu_int::ops::Abs;

pub(crate) struct Layout {
    /// Rows at the start that are unit vectors in columns that no other row uses.
    pub units: usize,
    /// The dense rows end here.
    pub dense_end: usize,
    /// The own column of each row outside the dense ones, if it has one.
    pub own_columns: Vec<Option<usize>>,
    /// The other columns, sorted.
    pub head_columns: Vec<usize>,
}

/// For each row, a column where it holds ±1 and all earlier rows hold zero; and for each column,
/// the number of rows that use it.
pub(super) fn find_own_columns(rows: &[Row<'_>], width: usize) -> (Vec<Option<usize>>, Vec<usize>) {
    let mut uses = vec![0_usize; width];
    rows.iter().flat_map(|row| row.columns()).for_each(|column| uses[column] += 1);
    let mut seen = vec![false; width];
    let own_column = |row: &Row<'_>| {
        let fresh = |(column, x): &(usize, Int)| !seen[*column] && x.abs().is_one();
        let own = row
            .entries()
            .filter(fresh)
            .map(|(column, _)| column)
            .min_by_key(|&column| uses[column]);
        row.columns().for_each(|column| seen[column] = true);
        own
    };
    let own_columns = rows.iter().map(own_column).collect();
    (own_columns, uses)
}

impl Layout {
    pub fn new(rows: &[Row<'_>], width: usize) -> Self {
        let (mut own_columns, uses) = find_own_columns(rows, width);
        let is_unit = |i: &usize| {
            rows[*i].entries().len() == 1 && own_columns[*i].is_some_and(|c| uses[c] == 1)
        };
        let units = (0..rows.len()).take_while(is_unit).count();

        // Dense rows cost their number cubed. A later row costs the squared rank of what the
        // earlier ones leave, and a pass over all rows if it uses another's own column.
        let cube = |end: usize| ((end - units) as f64).powi(2) * (width - units) as f64;
        let (mut dense_end, mut least_cost) = (rows.len(), cube(rows.len()));
        let (mut owned, mut sharers) = (0, 0);
        for end in (units..rows.len()).rev() {
            if let Some(column) = own_columns[end] {
                (owned, sharers) = (owned + 1, sharers.max(uses[column]));
            }
            let (head, later) = ((width - units - owned) as f64, (rows.len() - end) as f64);
            let rank = width.saturating_sub(end + owned) as f64;
            let cost = head.powi(3) + later * rank * (4.0 * rank + 2.0 * sharers as f64);
            if cost < least_cost {
                (dense_end, least_cost) = (end, cost);
            }
        }
        let mut in_head = vec![true; width];
        own_columns[units..dense_end].fill(None);
        own_columns.iter().flatten().for_each(|&column| in_head[column] = false);
        Self {
            units,
            dense_end,
            own_columns,
            head_columns: (0..width).filter(|&c| in_head[c]).collect(),
        }
    }
}
