//! Miller and Miller–Bravais indices.

use crate::error::{Error, Result, invalid, quoted};
use std::fmt;
use std::str::FromStr;

/// Up to this, doubles place the nodes of a plane cell to a millionth of the lattice's spacing.
const LARGEST_INDEX: i64 = 1_000_000_000;

/// Combining overline and macron, which follow their digit.
const COMBINING_BARS: [char; 2] = ['\u{305}', '\u{304}'];

/// Hyphen, minus, en dash, and the spacing macron and overline, which precede their digit.
const MINUS_SIGNS: [char; 5] = ['-', '\u{2212}', '\u{2013}', '\u{af}', '\u{203e}'];

/// The indices `(hkl)` or `(hkil)` of a plane.
///
/// ```
/// use hypercell_crystal::Miller;
///
/// assert_eq!("(10-12)".parse::<Miller>()?.hkl(), [1, 0, 2]);
/// assert_eq!("1 1̅ 0".parse(), Miller::new(&[1, -1, 0]));
/// # Ok::<(), hypercell_crystal::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Eq)]
pub struct Miller {
    hkl: [i64; 3],
    pub(crate) has_four: bool,
    /// Written as a direction, `[uvw]`, which stands for this plane only if it is its normal.
    pub(crate) is_direction: bool,
}

impl PartialEq for Miller {
    fn eq(&self, other: &Self) -> bool {
        (self.hkl, self.has_four) == (other.hkl, other.has_four)
    }
}

impl Miller {
    /// From three or four indices, not all zero and each at most 10⁹ in size.
    pub fn new(indices: &[i64]) -> Result<Self> {
        if let Some(index) = indices.iter().find(|x| x.unsigned_abs() > LARGEST_INDEX as u64) {
            return invalid(format!("the index {index} is past the limit of {LARGEST_INDEX}"));
        }
        let hkl = match *indices {
            [h, k, i, _] if i != -(h + k) => {
                return invalid(format!(
                    "in (hkil), i must be −(h+k) = {}, but it is {i}",
                    -(h + k)
                ));
            }
            [h, k, l] | [h, k, _, l] => [h, k, l],
            _ => return invalid(format!("a plane has 3 or 4 indices, not {}", indices.len())),
        };
        if hkl == [0; 3] {
            return invalid("(000) is no plane: at least one index must differ from zero");
        }
        Ok(Self { hkl, has_four: indices.len() == 4, is_direction: false })
    }

    /// The three indices.
    pub fn hkl(&self) -> [i64; 3] {
        self.hkl
    }

    /// The four indices, which mean something on hexagonal axes.
    pub fn hkil(&self) -> [i64; 4] {
        let [h, k, l] = self.hkl;
        [h, k, -(h + k), l]
    }
}

impl FromStr for Miller {
    type Err = Error;

    /// Reads indices apart (`1 -1 0`, `1,-1,0`) or, one digit each, together (`1-10`), in any
    /// brackets and with minus signs or overbars. Square brackets without commas mean a direction,
    /// which a crystal accepts only if it is the normal of the plane with the same indices.
    fn from_str(text: &str) -> Result<Self> {
        let unreadable = || {
            invalid(format!("{} is no plane: write its indices like 1 -1 0 or 1-10", quoted(text)))
        };
        let trimmed = text.trim();
        let unwrap = |(open, close)| trimmed.strip_prefix(open)?.strip_suffix(close);
        let inner =
            [('(', ')'), ('{', '}'), ('[', ']')].into_iter().find_map(unwrap).unwrap_or(trimmed);
        if inner.split([',', ';']).any(|part| part.trim().is_empty()) {
            return unreadable();
        }
        let words: Vec<&str> = inner
            .split(|c: char| c == ',' || c == ';' || c.is_whitespace())
            .filter(|w| !w.is_empty())
            .collect();
        let indices: Option<Vec<i64>> = match words[..] {
            [word] => split_digits(word).into_iter().map(read_index).collect(),
            _ => words.into_iter().map(read_index).collect(),
        };
        let is_direction = trimmed.starts_with('[') && !inner.contains([',', ';']);
        Ok(Self { is_direction, ..indices.map_or_else(unreadable, |indices| Self::new(&indices))? })
    }
}

/// Cuts after each digit and its bar.
fn split_digits(mut word: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !word.is_empty() {
        let end = word.find(|c: char| c.is_ascii_digit()).map_or(word.len(), |at| at + 1);
        let rest = word[end..].trim_start_matches(COMBINING_BARS);
        pieces.push(&word[..word.len() - rest.len()]);
        word = rest;
    }
    pieces
}

fn read_index(word: &str) -> Option<i64> {
    let unsigned = word.strip_prefix(MINUS_SIGNS);
    let digits = unsigned.unwrap_or_else(|| word.strip_prefix('+').unwrap_or(word));
    let barred = digits.contains(COMBINING_BARS);
    let digits = digits.replace(COMBINING_BARS, "");
    let digits = digits
        .split_once('.')
        .filter(|(_, zeros)| zeros.bytes().all(|b| b == b'0'))
        .map_or(&*digits, |x| x.0);
    if digits.is_empty()
        || !digits.bytes().all(|b| b.is_ascii_digit())
        || (barred && unsigned.is_some())
    {
        return None;
    }
    // Too many digits saturate, and are then refused as past the limit.
    let size = digits.parse().unwrap_or(i64::MAX);
    Some(if barred || unsigned.is_some() { -size } else { size })
}

impl fmt::Display for Miller {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [h, k, i, l] = self.hkil();
        if self.has_four {
            write!(formatter, "({h} {k} {i} {l})")
        } else {
            write!(formatter, "({h} {k} {l})")
        }
    }
}
