//! Splits a text of numbers into words, brackets and separators, without its comments.

/// What follows GP's `%1 =`, which is no comment.
pub fn after_history(text: &str) -> Option<&str> {
    let number =
        text.strip_prefix('%').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
    number
        .trim_start_matches(|c: char| c.is_ascii_digit())
        .trim_start_matches(' ')
        .strip_prefix('=')
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token<'a> {
    /// Without its quotes.
    Word(&'a str),
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Tab,
    Space,
    /// A space that does not break, which some locales group digits with.
    NarrowSpace,
    LineEnd,
}

/// What a spreadsheet leaves in a cell that has no value, in any language: `#N/A`, `#NV`, `#REF!`,
/// `#WERT!`, or a row of hashes for a number too wide. These are not comments.
fn is_spreadsheet_error(rest: &str, before: Option<char>) -> bool {
    const DELIMITERS: [char; 3] = [',', ';', '\t'];
    let word = rest.split(|c| separator(c).is_some()).next().unwrap_or_default();
    let is_cell = rest[word.len()..].starts_with(DELIMITERS)
        || before.is_some_and(|c| DELIMITERS.contains(&c));
    let is_shouted =
        word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    is_shouted || word == "#NV" || word.starts_with("#N/") || (is_cell && word.starts_with("###"))
}

/// Tokens with their byte offsets.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text, at: start }
    }

    fn starts_comment(&self, rest: &str) -> bool {
        let before = self.text[..self.at].chars().next_back();
        match rest.as_bytes() {
            [b'#', ..] => !is_spreadsheet_error(rest, before),
            [b'%', ..] if after_history(rest).is_some() => false,
            // After a number, `5 %` and `5 !` may be meant as part of it.
            [b'%' | b'!', ..] => {
                before.is_none_or(|c| c == '\n')
                    || rest[1..].trim_start_matches([' ', '%']).starts_with(char::is_alphabetic)
            }
            [b'/', b'/', ..] | [b'\\', b'\\', ..] => true,
            _ => false,
        }
    }
}

fn separator(c: char) -> Option<Token<'static>> {
    Some(match c {
        '0'..='9' | '-' => return None,
        ' ' | '\u{feff}' | '\u{200b}' => Token::Space,
        '\n' => Token::LineEnd,
        ',' => Token::Comma,
        ';' => Token::Semicolon,
        '\t' => Token::Tab,
        '[' | '(' | '{' => Token::Open(c),
        ']' | ')' | '}' => Token::Close(c),
        _ if c.is_whitespace() => Token::NarrowSpace,
        _ => return None,
    })
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (usize, Token<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let first = rest.chars().next()?;
        let line = || rest.split('\n').next().unwrap_or_default();
        let (token, length) = if let Some(token) = separator(first) {
            (token, first.len_utf8())
        } else if !first.is_ascii_digit() && self.starts_comment(rest) {
            (Token::Space, line().len())
        } else if let Some(end) = matches!(first, '"' | '\'')
            .then(|| rest[1..].find([first, '\n']))
            .flatten()
            .filter(|&end| rest[1 + end..].starts_with(first))
        {
            (Token::Word(rest[1..=end].trim()), end + 2)
        } else {
            let ends = |&(at, c): &(usize, char)| separator(c).is_some() || (at > 0 && c == '#');
            let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
            (Token::Word(&rest[..length]), length)
        };
        self.at += length;
        Some((start, token))
    }
}

/// The line and column of a byte offset, both from 1.
pub fn place(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    (
        before.bytes().filter(|&byte| byte == b'\n').count() + 1,
        before[line_start..].chars().count() + 1,
    )
}

/// A cause with its offset.
pub type Step<T> = std::result::Result<T, (usize, String)>;

pub fn refuse<T>(offset: usize, message: impl Into<String>) -> Step<T> {
    Err((offset, message.into()))
}
