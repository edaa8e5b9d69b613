//! Matrix Market files, after NIST's description of the format.

use super::tokens::{Step, refuse};
use crate::failure::quoted;

const BANNER: &str = "%%matrixmarket";

pub(super) fn is_in(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(super) struct Entry<'a> {
    pub row: usize,
    pub column: usize,
    pub word: &'a str,
    /// Whether it mirrors the word in a skew-symmetric matrix.
    pub is_negated: bool,
    pub offset: usize,
}

/// Only the entries that the file gives, by row and then column.
pub(super) struct Sparse<'a> {
    pub height: usize,
    pub width: usize,
    pub entries: Vec<Entry<'a>>,
}

pub(super) fn read(text: &str) -> Step<Sparse<'_>> {
    let at = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let banner = lines.next().unwrap_or(text);
    let lower = banner.to_lowercase();
    let (is_array, is_pattern, symmetry) = match lower.split_whitespace().collect::<Vec<_>>()[..] {
        [
            BANNER,
            "matrix",
            layout @ ("array" | "coordinate"),
            field @ ("integer" | "unsigned-integer" | "real" | "double" | "pattern"),
            symmetry @ ("general" | "symmetric" | "skew-symmetric"),
        ] if (layout, field) != ("array", "pattern") => {
            (layout == "array", field == "pattern", symmetry)
        }
        _ => {
            let banner = quoted(banner[BANNER.len()..].trim());
            return refuse(
                0,
                format!(
                    "a Matrix Market {banner} is not read: save an integer, real or pattern matrix that is general, symmetric or skew-symmetric"
                ),
            );
        }
    };
    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let size = lines.next().unwrap_or(&text[text.len()..]);
    let counts: Option<Vec<usize>> =
        size.split_whitespace().map(|word| word.parse().ok()).collect();
    let (is_general, is_skew) = (symmetry == "general", symmetry == "skew-symmetric");
    let (height, width, count) = match counts.as_deref() {
        Some(&[m, n, ..]) if m != n && !is_general => {
            return refuse(at(size), format!("a {symmetry} matrix must be square"));
        }
        Some(&[m, n, count]) if !is_array => (m, n, count as u128),
        Some(&[m, n]) if is_array && is_general => (m, n, m as u128 * n as u128),
        Some(&[m, n]) if is_array => {
            (m, n, m as u128 * (m as u128 + 1) / 2 - if is_skew { m as u128 } else { 0 })
        }
        _ => {
            return refuse(
                at(size),
                "the numbers of rows and columns should stand here, and for coordinates that of entries",
            );
        }
    };
    // An array runs down the columns, and with a symmetry holds the lower triangle.
    let top = |column: usize| if is_general { 0 } else { column + usize::from(is_skew) };
    let mut places =
        (0..width).flat_map(|column| (top(column)..height).map(move |row| (row, column)));
    let (mut entries, mut given) = (Vec::new(), 0);
    for line in lines {
        let offset = at(line);
        given += 1;
        if given > count {
            return refuse(
                offset,
                format!("the file announces {count} entries, but here is one more"),
            );
        }
        let index = |word: &str, size: usize| {
            word.parse().ok().filter(|i| (1..=size).contains(i)).map(|i: usize| i - 1)
        };
        let (place, word) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [word] if is_array => (places.next(), word),
            [i, j] if is_pattern => (index(i, height).zip(index(j, width)), "1"),
            [i, j, word] if !is_array && !is_pattern => {
                (index(i, height).zip(index(j, width)), word)
            }
            _ => {
                return refuse(
                    offset,
                    "this line does not hold one entry of the kind that the first line names",
                );
            }
        };
        let Some((row, column)) = place.filter(|(row, column)| !is_skew || row != column) else {
            return refuse(
                offset,
                format!(
                    "this is no place for an entry of a {symmetry} {height}×{width} matrix, counted from 1"
                ),
            );
        };
        entries.push(Entry { row, column, word, is_negated: false, offset });
        if !is_general && row != column {
            entries.push(Entry { row: column, column: row, word, is_negated: is_skew, offset });
        }
    }
    if given < count {
        return refuse(
            at(size),
            format!("the file announces {count} entries, but ends after {given}"),
        );
    }
    entries.sort_by_key(|entry| (entry.row, entry.column));
    match entries
        .windows(2)
        .find(|pair| (pair[0].row, pair[0].column) == (pair[1].row, pair[1].column))
    {
        Some(pair) => refuse(pair[1].offset, "this place has an entry already: add the two up"),
        None => Ok(Sparse { height, width, entries }),
    }
}
