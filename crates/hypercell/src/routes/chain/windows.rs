//! Mends a chain where Lovász's condition fails, by exact LLL inside windows of links.
//!
//! Seen from above the links before it, a vector is its entries `x` in the window and its
//! residual `r`, with the squared length `|x|² + r² / P`.

use super::{Chain, Descent};
use crate::defaults;
use crate::error::Result;
use crate::exact::Exact;
use crate::numbers::integer::{bits, ratio};
use crate::numbers::matrix::unit_vector;
use crate::numbers::metric::{Form, Metric};
use crate::numbers::parts::Parts;
use crate::numbers::sign::Sign;
use crate::trace::{Rung, trace};
use crate::{Int, Options, Rows};
use std::ops::Range;

/// δ with a margin for the few roundings in a height or a `μ`.
const SAFE_DELTA: f64 = defaults::DELTA + 1e-6;

/// A window's integers grow with its width, so its cost grows as the fifth power.
const WIDEST_WINDOW: usize = 40;

/// Up to this N doubles reduce a whole chain faster than more than a few windows would.
const DENSE_LINKS: usize = 320;
const FEW_BREAKS: usize = 6;

/// Windows may always take this long, in the units of [`window_work`].
const LEAST_WORK: f64 = 1e6;

/// About the nanoseconds of a window, where the engine would take N³ for the whole chain.
fn window_work(width: usize, bits: usize) -> f64 {
    let (width, words) = (width as f64, bits as f64 / 64.0);
    width.powi(3) * (100.0 + (width * words).powi(2) / 4.0)
}

/// Neighbouring kernel vectors; several are reduced together.
struct Window {
    links: Range<usize>,
    /// Rows `[x | r]`, for more than one link.
    exact: Option<Exact<'static>>,
}

impl Window {
    fn single(j: usize) -> Self {
        Self { links: j..j + 1, exact: None }
    }
}

impl Chain<'_> {
    /// Kernel vector `j` of the window, down to the window's first link.
    fn vector_in(&self, window: &Window, j: usize) -> (Descent, Int) {
        let Some(exact) = &window.exact else { return self.top(j) };
        let row = &exact.rows()[j - window.links.start];
        (window.links.clone().zip(row.iter().cloned()).collect(), row[row.len() - 1].clone())
    }

    fn height(&self, window: &Window, j: usize) -> f64 {
        let (below, i) = (&self.links[window.links.start - 1].squares, j - window.links.start);
        match &window.exact {
            Some(exact) => ratio(exact.det(i + 1), &(exact.det(i) * below)),
            None => ratio(&(self.links[j].step.pow(2) * &self.links[j].squares), below),
        }
    }

    /// `[x | r]` after a plain descent through `links` from these entries and residual.
    fn descend_densely(
        &self,
        links: &Range<usize>,
        end: usize,
        (mut entries, mut residual): (Descent, Int),
    ) -> Vec<Int> {
        self.descend(links.start..end, &mut residual, &mut entries);
        let mut row = vec![Int::ZERO; links.len()];
        entries.into_iter().for_each(|(i, x)| row[i - links.start] = x);
        row.push(residual);
        row
    }

    /// `[x | r]` size-reduced against a window of several links.
    fn cross(&self, links: &Range<usize>, exact: &Exact<'_>, residual: Int) -> Vec<Int> {
        let mut row = self.descend_densely(links, links.end, (Vec::new(), residual));
        exact.size_reduce(&mut row);
        row
    }

    fn obeys_lovasz(&self, lower: &Window, upper: &Window) -> bool {
        let (j, last) = (upper.links.start, lower.links.len() - 1);
        let residual = self.vector_in(upper, j).1;
        let mu = match &lower.exact {
            Some(exact) => ratio(
                &exact.project(&self.cross(&lower.links, exact, residual)).lambda[last],
                exact.det(last + 1),
            ),
            None => {
                let link = &self.links[j - 1];
                let excess =
                    self.coefficient(j - 1, &residual) * &link.squares + residual * link.entry;
                ratio(&excess, &(&link.step * &link.squares))
            }
        };
        self.height(upper, j) >= (SAFE_DELTA - mu * mu) * self.height(lower, j - 1)
    }

    fn reduce_window(&self, links: Range<usize>, options: &Options) -> Result<Window> {
        let width = links.len();
        let mut gram: Vec<_> = (0..=width).map(|i| unit_vector(width + 1, i)).collect();
        (0..width).for_each(|i| gram[i][i] = self.links[links.start - 1].squares.clone());
        let rows = links.clone().map(|j| self.descend_densely(&links, j, self.top(j))).collect();
        let mut exact = Exact::independent(rows, Form::owning(Metric::trusted(gram)), options)?;
        exact.lll(0..width, defaults::DELTA, options)?;
        Ok(Window { links, exact: Some(exact) })
    }

    /// Merges neighbours until Lovász's condition holds between all; `None` if that costs too much.
    fn windows(&self, options: &Options) -> Result<Option<Vec<Window>>> {
        let n = self.links.len();
        let breaks =
            (2..n).filter(|&j| !self.obeys_lovasz(&Window::single(j - 1), &Window::single(j)));
        if n <= DENSE_LINKS && breaks.count() > FEW_BREAKS {
            return Ok(None);
        }
        let (mut windows, mut work) = (Vec::<Window>::new(), 0.0);
        for j in 1..n {
            let mut upper = Window::single(j);
            while let Some(lower) = windows.pop_if(|lower| !self.obeys_lovasz(lower, &upper)) {
                let width = j + 1 - lower.links.start;
                work += window_work(width, bits(&self.links[j].squares));
                if width > WIDEST_WINDOW || work > LEAST_WORK + (n as f64).powi(3) / 4.0 {
                    return Ok(None);
                }
                upper = self.reduce_window(lower.links.start..j + 1, options)?;
            }
            windows.push(upper);
        }
        Ok(Some(windows))
    }

    /// Completes a vector through the windows `below` and link 0, and names its columns.
    fn finish_vector(
        &self,
        (mut entries, mut residual): (Descent, Int),
        below: &[Window],
    ) -> Descent {
        for window in below.iter().rev() {
            match &window.exact {
                _ if residual.is_zero() => break,
                None => self.descend(window.links.clone(), &mut residual, &mut entries),
                Some(exact) => {
                    let mut row = self.cross(&window.links, exact, residual);
                    residual = row.pop().unwrap_or_default();
                    entries.extend(window.links.clone().zip(row));
                }
            }
        }
        self.descend(0..1, &mut residual, &mut entries);
        entries.iter_mut().for_each(|(i, _)| *i = self.links[*i].column);
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }

    /// The reduced cell, if the chain needs only local mending.
    pub fn sparse_cell(&self, options: &Options) -> Result<Option<Parts>> {
        let Some(windows) = self.windows(options)? else { return Ok(None) };
        trace(Rung::Chain);
        let n = self.links.len();
        let (mut kernel, mut sign) = (Rows::new(n), self.sign());
        for (position, window) in windows.iter().enumerate() {
            options.report("chain", window.links.start, n)?;
            sign *= window.exact.as_ref().map_or(Sign::Plus, |exact| exact.sign);
            for j in window.links.clone() {
                let entries = self.finish_vector(self.vector_in(window, j), &windows[..position]);
                kernel.push_entries(entries.iter().map(|(column, x)| (*column, x)));
            }
        }
        let mut bezout = vec![Int::ZERO; n];
        self.finish_vector(self.top(n), &windows)
            .into_iter()
            .for_each(|(column, x)| bezout[column] = x);
        Ok(Some(Parts { bezout, kernel, sign }))
    }
}
