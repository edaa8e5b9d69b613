//! CIF syntax: data blocks of tagged values and loops (version 1.1, and the brackets of 2.0).

use crate::error::{Result, at_line, quoted};
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    pub line: usize,
    /// Quoted text is never a tag or a keyword, and a quoted `?` is not a gap.
    is_quoted: bool,
}

impl Value<'_> {
    pub fn is_missing(&self) -> bool {
        self.text.trim().is_empty() || matches!(self.text, "?" | ".")
    }

    fn name(&self) -> String {
        self.text.to_lowercase().replace('.', "_")
    }

    fn squeezed(&self) -> String {
        self.text.to_lowercase().replace(char::is_whitespace, "")
    }

    fn is_tag(&self) -> bool {
        !self.is_quoted && self.text.starts_with('_')
    }

    /// What follows the keyword, if this is one.
    fn after(&self, keyword: &str) -> Option<&str> {
        let (start, rest) = self.text.split_at_checked(keyword.len())?;
        (!self.is_quoted && start.eq_ignore_ascii_case(keyword)).then_some(rest)
    }

    fn is_data(&self) -> bool {
        !self.is_tag()
            && ["data_", "save_"].iter().all(|keyword| self.after(keyword).is_none())
            && ["loop_", "global_", "stop_"].iter().all(|keyword| self.after(keyword) != Some(""))
    }
}

#[derive(Default)]
pub(super) struct Block<'a> {
    pub name: String,
    /// By tag in lower case, with the dots of newer dictionaries as underscores.
    columns: BTreeMap<String, Vec<Value<'a>>>,
}

impl<'a> Block<'a> {
    /// The values of the first of these tags that has any.
    pub fn column(&self, tags: &[&str]) -> Option<&[Value<'a>]> {
        let mut present = tags.iter().filter_map(|tag| self.columns.get(*tag));
        present.find(|values| !values.iter().all(Value::is_missing)).map(Vec::as_slice)
    }

    pub fn value(&self, tags: &[&str]) -> Option<Value<'a>> {
        self.column(tags).map(|values| values[0])
    }

    /// The first value of each of these tags.
    pub fn values(&self, tags: &[&str]) -> impl Iterator<Item = Value<'a>> {
        tags.iter().filter_map(|tag| self.value(&[tag]))
    }

    /// Whether the tag is there with the value `?`.
    pub fn is_unknown(&self, tag: &str) -> bool {
        self.columns.get(tag).is_some_and(|values| values.iter().any(|value| value.text == "?"))
    }

    pub fn tags(&self) -> impl Iterator<Item = (&str, &[Value<'a>])> {
        self.columns.iter().map(|(tag, values)| (&**tag, &**values))
    }

    fn insert(&mut self, tag: Value<'a>, values: Vec<Value<'a>>, matters: Matters) -> Result<()> {
        let name = tag.name();
        if self.column(&[&name]).is_none() {
            self.columns.insert(name, values);
            return Ok(());
        }
        // Files often repeat a note; only a repeated piece of the structure is ambiguous.
        let matters = matters(&name) && !values.iter().all(Value::is_missing);
        let differs = |old: &Vec<Value>| {
            !old.iter().map(Value::squeezed).eq(values.iter().map(Value::squeezed))
        };
        if matters && self.columns.get(&name).is_some_and(differs) {
            return at_line(
                tag.line,
                format!("{} is given twice, with different values: remove one", quoted(tag.text)),
            );
        }
        Ok(())
    }
}

/// Tells the tags whose faults are errors from those that can be left out.
type Matters = fn(&str) -> bool;

pub(super) fn parse<'a>(
    text: &'a str,
    matters: Matters,
    warnings: &mut Vec<String>,
) -> Result<Vec<Block<'a>>> {
    let mut tokens = tokenize(text)?.into_iter().peekable();
    let (mut blocks, mut block) = (Vec::new(), Block::default());
    while let Some(token) = tokens.next() {
        if let Some(name) = token.after("data_") {
            blocks.push(std::mem::replace(
                &mut block,
                Block { name: name.to_owned(), ..Block::default() },
            ));
        } else if token.after("loop_") == Some("") {
            let tags: Vec<Value> = std::iter::from_fn(|| tokens.next_if(Value::is_tag)).collect();
            let values: Vec<Value> =
                std::iter::from_fn(|| tokens.next_if(Value::is_data)).collect();
            if !values.len().is_multiple_of(tags.len()) {
                let (columns, count) = (tags.len(), values.len());
                let cause = format!(
                    "this loop has {columns} columns, but its {count} values do not fill whole rows"
                );
                if tags.is_empty() || tags.iter().any(|tag| matters(&tag.name())) {
                    return at_line(token.line, cause);
                }
                warnings.push(format!(
                    "line {}: {cause}; it is not needed, and is left out",
                    token.line
                ));
                continue;
            }
            for (i, &tag) in tags.iter().enumerate() {
                block.insert(
                    tag,
                    values.iter().copied().skip(i).step_by(tags.len()).collect(),
                    matters,
                )?;
            }
        } else if token.is_tag() {
            match tokens.next_if(Value::is_data) {
                Some(value) => block.insert(token, vec![value], matters)?,
                None => return at_line(token.line, format!("{} has no value", quoted(token.text))),
            }
        } else if token.after("save_").is_some() {
            // A save frame holds definitions, never the structure.
            tokens.find(|token| token.after("save_") == Some(""));
        } else if token.is_data() {
            return at_line(
                token.line,
                format!(
                    "{} belongs to no tag; a value with spaces needs quotes",
                    quoted(token.text)
                ),
            );
        }
    }
    blocks.push(block);
    Ok(blocks)
}

fn tokenize(text: &str) -> Result<Vec<Value<'_>>> {
    let has_brackets = text.starts_with("#\\#CIF_2");
    let (mut tokens, mut at, mut line) = (Vec::new(), 0, 1);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let starts_line = at == 0 || text.as_bytes()[at - 1] == b'\n';
        let mut token = |text, is_quoted| tokens.push(Value { text, line, is_quoted });
        let length = match first {
            _ if first.is_whitespace() => Some(first.len_utf8()),
            '#' => Some(rest.find('\n').unwrap_or(rest.len())),
            ';' if starts_line => {
                rest.find("\n;").inspect(|&end| token(&rest[1..end], true)).map(|end| end + 2)
            }
            '\'' | '"' if has_brackets && rest.as_bytes().starts_with(&[first as u8; 3]) => rest
                [3..]
                .find(&rest[..3])
                .inspect(|&end| token(&rest[3..end + 3], true))
                .map(|end| end + 6),
            '\'' | '"' => closing_quote(rest, first)
                .inspect(|&end| token(&rest[1..end], true))
                .map(|end| end + 1),
            '[' | '{' if has_brackets => {
                closing_bracket(rest).inspect(|&end| token(&rest[..end], true))
            }
            _ => Some(rest.find(char::is_whitespace).unwrap_or(rest.len()))
                .inspect(|&end| token(&rest[..end], false)),
        };
        let Some(length) = length else {
            return at_line(line, format!("the {first} that opens here is never closed"));
        };
        line += rest[..length].matches('\n').count();
        at += length;
    }
    Ok(tokens)
}

/// A quote closes a value only where white space follows it, and on the same line.
fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let closes = |&(at, c): &(usize, char)| {
        c == quote && text[at + 1..].chars().next().is_none_or(char::is_whitespace)
    };
    text.char_indices().skip(1).take_while(|&(_, c)| c != '\n').find(closes).map(|(at, _)| at)
}

/// The length of a list or table, whose quoted items and comments may hold brackets.
fn closing_bracket(text: &str) -> Option<usize> {
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0_usize, 0);
    loop {
        let starts_item = at == 0 || b" \t\n[{:".contains(&bytes[at - 1]);
        let skip_to =
            |end: &str, opening: usize| Some(opening + text[at + opening..].find(end)? + end.len());
        at += match *bytes.get(at)? {
            quote @ (b'\'' | b'"') if starts_item => {
                let length = if bytes[at..].starts_with(&[quote; 3]) { 3 } else { 1 };
                skip_to(&text[at..at + length], length)?
            }
            b';' if bytes[at - 1] == b'\n' => skip_to("\n;", 1)?,
            b'#' if starts_item => skip_to("\n", 1)?,
            byte => {
                depth =
                    depth + usize::from(b"[{".contains(&byte)) - usize::from(b"]}".contains(&byte));
                1
            }
        };
        if depth == 0 {
            return Some(at);
        }
    }
}
