//! Results for people to read.

use super::{dense_entries, separated, write_integer};
use crate::style::{Density, Orientation};
use hypercell::{Int, Rows};
use std::fmt::{Arguments, Display};
use std::io::{self, Write};

/// Longer numbers are not aligned: the padding would swamp the rest.
const WIDEST_COLUMN: usize = 40;

/// A sum of more terms is written with an ellipsis.
const SPELLED_TERMS: usize = 4;

pub struct Text<'a> {
    pub out: &'a mut dyn Write,
    pub orientation: Orientation,
    pub density: Density,
}

impl Text<'_> {
    /// Makes `write!` work on this.
    pub fn write_fmt(&mut self, arguments: Arguments<'_>) -> io::Result<()> {
        self.out.write_fmt(arguments)
    }

    /// `name = (1, 2, 3)`
    pub fn vector(&mut self, name: &str, vector: &[Int]) -> io::Result<()> {
        write!(self, "{name} = (")?;
        separated(self.out, ", ", vector, write_integer)?;
        writeln!(self, ")")
    }

    /// Vectors with the names `name(i)`, one a line or one a column.
    pub fn vectors(&mut self, rows: &Rows, name: impl Fn(usize) -> String) -> io::Result<()> {
        if self.orientation == Orientation::Columns && !self.density.is_sparse() && !rows.is_empty()
        {
            let names: Vec<String> = (0..rows.len()).map(name).collect();
            return self.grid(&rows.transposed(), &names, |_| String::new());
        }
        let longest = rows.len().checked_sub(1).map_or(0, |last| name(last).len());
        self.grid(rows, &[], |i| format!("{:longest$} =", name(i)))
    }

    pub fn matrix(&mut self, rows: &Rows) -> io::Result<()> {
        self.grid(rows, &[], |_| String::new())
    }

    fn grid(
        &mut self,
        rows: &Rows,
        headings: &[String],
        label: impl Fn(usize) -> String,
    ) -> io::Result<()> {
        let mut widths = Vec::new();
        if !self.density.is_sparse() {
            widths = (0..rows.width()).map(|j| headings.get(j).map_or(1, String::len)).collect();
            for (j, x) in rows.iter().flat_map(|row| row.entries()) {
                let length = i128::try_from(&x)
                    .map_or(WIDEST_COLUMN, |x| itoa::Buffer::new().format(x).len());
                widths[j] = widths[j].max(length);
            }
        }
        if !headings.is_empty() {
            write!(self, " ")?;
            headings
                .iter()
                .zip(&widths)
                .try_for_each(|(heading, width)| write!(self, "  {heading:>width$}"))?;
            writeln!(self)?;
        }
        for (i, row) in rows.iter().enumerate() {
            write!(self, " {}", format!(" {}", label(i)).trim_end())?;
            if self.density.is_sparse() {
                row.entries().try_for_each(|(j, x)| write!(self, " {j}:{x}"))?;
            } else {
                for (x, &width) in dense_entries(row, rows.width()).zip(&widths) {
                    match i64::try_from(&x) {
                        Ok(word) => write!(self, "  {word:>width$}")?,
                        Err(_) => write!(self, "  {:>width$}", x.to_string())?,
                    }
                }
            }
            writeln!(self)?;
        }
        Ok(())
    }

    /// `x = start + k1 v1 + …` for the vectors named `letter` with these numbers.
    pub fn general_solution(
        &mut self,
        start: &str,
        letter: char,
        numbers: std::ops::Range<usize>,
    ) -> io::Result<()> {
        let term = |i: usize| format!(" + k{i} {letter}{i}");
        let (terms, names) = match numbers.len() {
            0 => return writeln!(self, "  x = {start}, and no other"),
            1..=SPELLED_TERMS => (
                numbers.clone().map(term).collect(),
                joined(numbers.clone().map(|i| format!("k{i}")), ", "),
            ),
            _ => {
                let (first, last) = (numbers.start, numbers.end - 1);
                (format!("{} + …{}", term(first), term(last)), format!("k{first}, …, k{last}"))
            }
        };
        writeln!(
            self,
            "  x = {start}{terms}, for any integer{} {names}",
            if numbers.len() == 1 { "" } else { "s" }
        )
    }

    /// The reason as a sentence.
    pub fn objection(&mut self, reason: Option<String>) -> io::Result<()> {
        let mut sentence = reason.unwrap_or_default();
        sentence.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        writeln!(self, "{sentence}.")
    }

    pub fn optimality(&mut self, what: &str, optimal: Option<bool>) -> io::Result<()> {
        match optimal {
            Some(true) => writeln!(self, "{what}: proved."),
            Some(false) => writeln!(
                self,
                "{what}: not proved. The search was cut short, and this is the best it found."
            ),
            None => Ok(()),
        }
    }
}

pub fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A sum such as `3 - x + 2 y`; an empty name is the constant.
pub fn linear_form(terms: impl IntoIterator<Item = (Int, String)>) -> String {
    let mut sum = String::new();
    for (coefficient, name) in terms.into_iter().filter(|(coefficient, _)| !coefficient.is_zero()) {
        let (negative, size) = (coefficient < Int::ZERO, &coefficient * coefficient.signum());
        sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())][usize::from(negative)];
        sum += if size.is_one() && !name.is_empty() { name } else { format!("{size} {name}") }
            .trim_end();
    }
    if sum.is_empty() { "0".to_owned() } else { sum }
}

/// Integers over a denominator in lowest terms, such as `1/2[1 -1 0]`.
pub(crate) fn direction(indices: &[i64], denominator: i64) -> String {
    let common = hypercell::bezout(indices.iter().copied().chain([denominator]))
        .ok()
        .and_then(|found| found.gcd.try_into().ok())
        .unwrap_or(1_i64);
    let fraction =
        if denominator == common { String::new() } else { format!("1/{}", denominator / common) };
    format!("{fraction}[{}]", joined(indices.iter().map(|x| x / common), " "))
}
