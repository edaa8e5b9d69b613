//! Whether the point in `1.000` marks decimals or, as in German, thousands.

/// What the words of a table show.
#[derive(Default)]
pub(super) struct Points {
    /// The offset of the first word that can be read both ways.
    doubtful: Option<usize>,
    /// Some word has a point that can only mark decimals.
    has_decimal: bool,
    /// Some word has none.
    pub has_plain: bool,
}

pub(super) fn may_be_thousands(word: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    word.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}']).split_once('.').is_some_and(
        |(whole, rest)| {
            (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && rest.len() == 3
                && is_digits(whole)
                && is_digits(rest)
        },
    )
}

impl Points {
    #[inline]
    pub fn take(&mut self, word: &str, offset: usize) {
        if !word.bytes().any(|byte| byte == b'.') {
            self.has_plain = true;
        } else if may_be_thousands(word) {
            self.doubtful.get_or_insert(offset);
        } else {
            self.has_decimal = true;
        }
    }

    /// The place of a doubt that no other word settles.
    pub fn doubt(&self) -> Option<usize> {
        self.doubtful.filter(|_| !self.has_decimal)
    }
}
