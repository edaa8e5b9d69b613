//! Finds the rows and columns among a table's tokens, and refuses what is ambiguous.

use super::header::words;
use super::tokens::{Step, Token, refuse};

/// A matrix in parentheses, as in `([[1, 2]])`, is the deepest input.
const DEEPEST: usize = 3;

/// What stands between two words of a row.
#[derive(Default)]
struct Gap {
    mark: Option<Token<'static>>,
    /// The offset of a second mark, which leaves an empty cell before it.
    doubled: Option<usize>,
    space: Option<Token<'static>>,
    has_line_end: bool,
}

#[derive(Default)]
pub struct Layout {
    /// The open brackets, their offsets, and the rows before them.
    brackets: Vec<(char, usize, usize)>,
    /// Brackets around a whole matrix have closed.
    is_complete: bool,
    /// The depth at which the numbers stand.
    depth: Option<usize>,
    gap: Gap,
    in_row: usize,
    row_start: usize,
    rows: usize,
    pub width: usize,
    /// The separator of the whole table; a space stands for tabs too.
    separator: Option<Token<'static>>,
    /// Whether some separator was wider than another, and the offset of a narrow one before three
    /// digits. Together they show digits in groups, as in `1,234, 5` or `1 234<tab>5`.
    has_wide_gap: bool,
    three_digits: Option<usize>,
    /// The first row's first entry, while the first column counts up from 0 or 1.
    counts_from: Option<usize>,
    /// Rows that end in a separator, and the offset of the first.
    open_ended: (usize, usize),
}

impl Layout {
    /// Returns the word if the token is an entry.
    #[inline]
    pub fn take<'a>(&mut self, token: Token<'a>, offset: usize) -> Step<Option<&'a str>> {
        let bracketed = !self.brackets.is_empty();
        match token {
            // `""` is an empty cell.
            Token::Word("") | Token::Space => {
                self.gap.space = self.gap.space.or(Some(Token::Space))
            }
            Token::Word(word) => return self.enter(word, offset).map(|()| Some(word)),
            Token::NarrowSpace => self.gap.space = Some(Token::NarrowSpace),
            Token::Semicolon
                if bracketed && self.depth.is_none_or(|depth| depth == self.brackets.len()) =>
            {
                self.refuse_open_end(offset)?;
                self.end_row()?;
            }
            Token::Tab if bracketed || self.in_row == 0 => self.gap.space = Some(Token::Space),
            Token::Tab if self.gap.space == Some(Token::Tab) && self.gap.mark.is_none() => {
                self.gap.doubled = Some(offset)
            }
            Token::Tab => self.gap.space = Some(Token::Tab),
            Token::Comma | Token::Semicolon if self.gap.mark.is_some() => {
                self.gap.doubled = self.gap.doubled.or(Some(offset))
            }
            Token::Comma => self.gap.mark = Some(Token::Comma),
            Token::Semicolon => self.gap.mark = Some(Token::Semicolon),
            Token::Open(_) if self.brackets.len() >= DEEPEST => {
                return refuse(offset, "the brackets are nested deeper than a matrix needs");
            }
            Token::Open(_) if self.in_row > 0 => {
                return refuse(offset, "a bracket opens inside a row");
            }
            Token::Open(_) if bracketed && self.gap.doubled.is_some() => {
                return refuse(offset, "a row is missing before this one");
            }
            Token::Open(bracket) => {
                let has_commas = self.separator == Some(Token::Comma) && self.rows > 0;
                if bracketed
                    && has_commas
                    && self.gap.mark.is_none()
                    && !self.gap.has_line_end
                    && self.gap.space.is_some()
                {
                    return refuse(
                        offset,
                        "lists side by side are columns in Julia: put a comma between rows",
                    );
                }
                self.brackets.push((bracket, offset, self.rows));
                self.gap = Gap::default();
            }
            Token::Close(bracket) => self.close(bracket, offset)?,
            // A long row in brackets may wrap: after a comma, or inside the brackets of a matrix.
            Token::LineEnd
                if bracketed
                    && (self.gap.mark.is_some()
                        || self.brackets.iter().filter(|open| open.0 != '(').count() > 1) =>
            {
                (self.gap.space, self.gap.has_line_end) = (Some(Token::Space), true);
            }
            Token::LineEnd => {
                if self.in_row > 0 && self.gap.mark.is_some() {
                    self.open_ended = (
                        self.open_ended.0 + 1,
                        if self.open_ended.0 == 0 { offset } else { self.open_ended.1 },
                    );
                }
                self.end_row()?;
                self.gap.has_line_end = true;
            }
        }
        Ok(None)
    }

    pub fn open_brackets(&self) -> usize {
        self.brackets.len()
    }

    /// The brackets around each number.
    pub fn depth(&self) -> usize {
        self.depth.unwrap_or(0)
    }

    pub fn separator(&self) -> Option<Token<'static>> {
        self.separator
    }

    fn refuse_open_end(&self, offset: usize) -> Step<()> {
        if self.gap.mark.is_some() { refuse(offset, "a cell is empty") } else { Ok(()) }
    }

    fn close(&mut self, bracket: char, offset: usize) -> Step<()> {
        let Some((_, opened, rows_before)) = self
            .brackets
            .pop()
            .filter(|(open, ..)| matches!((open, bracket), ('[', ']') | ('(', ')') | ('{', '}')))
        else {
            return refuse(offset, format!("this {bracket} closes no bracket of its kind"));
        };
        // Python allows one comma at the end.
        self.gap.doubled.map_or(Ok(()), |at| refuse(at, "a cell is empty"))?;
        if self.in_row == 0
            && self.depth == Some(self.brackets.len() + 1)
            && self.row_start < opened
        {
            return refuse(opened, "this row is empty");
        }
        self.end_row()?;
        self.is_complete |=
            self.rows > rows_before + 1 || self.depth > Some(self.brackets.len() + 1);
        Ok(())
    }

    fn enter(&mut self, word: &str, offset: usize) -> Step<()> {
        let gap = std::mem::take(&mut self.gap);
        if *self.depth.get_or_insert(self.brackets.len()) != self.brackets.len() {
            return refuse(offset, "this entry is not inside the same brackets as those before it");
        }
        if self.is_complete {
            return refuse(
                offset,
                "a second matrix starts here: give one, with all rows in the same brackets",
            );
        }
        if self.in_row == 0 && gap.mark.is_some() {
            return refuse(offset, "the cell before this one is empty");
        }
        gap.doubled.map_or(Ok(()), |at| refuse(at, "a cell is empty"))?;
        self.in_row += 1;
        if self.in_row == 1 {
            self.row_start = offset;
            let start = word.parse().ok().and_then(|number: usize| number.checked_sub(self.rows));
            self.counts_from = start
                .filter(|&start| start <= 1 && (self.rows == 0 || self.counts_from == Some(start)));
            return Ok(());
        }
        if gap.mark.is_none() && gap.space.is_none() {
            return refuse(offset, "a separator is missing before this entry");
        }
        let separator = gap.mark.unwrap_or(Token::Space);
        if *self.separator.get_or_insert(separator) != separator {
            return refuse(
                offset,
                "the separators are mixed, so a comma or space may belong to a number, as in 1,234: use one kind of separator, and none inside numbers",
            );
        }
        let is_wide =
            if gap.mark.is_some() { gap.space.is_some() } else { gap.space == Some(Token::Tab) };
        self.has_wide_gap |= is_wide;
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        if digits == 3 && !is_wide && separator != Token::Semicolon {
            // Nobody writes a number of its own as 012, or parts numbers by a narrow space.
            self.has_wide_gap |= word.starts_with('0') || gap.space == Some(Token::NarrowSpace);
            self.three_digits.get_or_insert(offset);
        }
        Ok(())
    }

    fn end_row(&mut self) -> Step<()> {
        self.gap = Gap::default();
        let count = std::mem::take(&mut self.in_row);
        if count > 0 {
            if self.rows > 0 && count != self.width {
                return refuse(
                    self.row_start,
                    format!(
                        "this row has {count} entries, but those before it have {}",
                        self.width
                    ),
                );
            }
            (self.rows, self.width) = (self.rows + 1, count);
        }
        Ok(())
    }

    /// `names` is the last line of the header.
    pub fn finish(&self, names: Option<(usize, &str)>) -> Step<()> {
        if let Some(&(bracket, offset, _)) = self.brackets.last() {
            return refuse(offset, format!("this {bracket} is never closed"));
        }
        if let Some(offset) = self.three_digits.filter(|_| self.has_wide_gap) {
            return refuse(
                offset,
                "these digits may be the thousands of the number before them, as in 1,234: write numbers without separators inside",
            );
        }
        let delimiter = match self.separator {
            Some(Token::Semicolon) => ';',
            _ => ',',
        };
        let lacks_first_name = |&(_, line): &(usize, &str)| {
            let is_numbered = self.rows > 1
                && self.counts_from.is_some()
                && words(line).count() + 1 == self.width;
            is_numbered
                || (line.starts_with([delimiter, '\t'])
                    && line.split([delimiter, '\t']).count() == self.width)
        };
        if let Some((offset, _)) = names.filter(lacks_first_name) {
            return refuse(
                offset,
                "the first column has no name, so it may hold row numbers: remove or name it, or start a title with #",
            );
        }
        // An export may end every row in an empty column. In one row alone, a value is missing.
        let named = names.map_or(0, |(_, line)| {
            line.split(delimiter).filter(|name| !name.trim().is_empty()).count()
        });
        match self.open_ended {
            (0, _) => Ok(()),
            (rows, _)
                if rows == self.rows
                    && (named == self.width || (rows > 1 && named <= self.width)) =>
            {
                Ok(())
            }
            (_, offset) => refuse(offset, "a cell is empty"),
        }
    }
}
