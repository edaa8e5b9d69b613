//! A stream of text in blocks of whole lines.

use super::{decode, header};
use crate::failure::{Failure, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

/// About a millisecond of work for short vectors: threads rarely meet, and share even small files.
const BLOCK_BYTES: usize = 1 << 14;

pub struct Block {
    pub text: String,
    /// Counted from 1.
    pub first_line: usize,
}

pub struct Blocks {
    reader: BufReader<Box<dyn Read + Send>>,
    name: String,
    blocks: usize,
    lines: usize,
    /// The last block ended in `\r`, so a `\n` that follows ends no further line.
    after_return: bool,
    in_header: bool,
    failed: bool,
}

impl Blocks {
    /// Without a path, standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let path = path.unwrap_or(Path::new("-"));
        let name = format!("cannot read {}", decode::name_of(path));
        let open = || {
            let (rest, start, encoding) = decode::open(path)?;
            let bytes = Cursor::new(start).chain(rest);
            Ok::<Box<dyn Read + Send>, Failure>(match encoding == encoding_rs::UTF_8 {
                true => Box::new(bytes),
                false => Box::new(
                    DecodeReaderBytesBuilder::new()
                        .encoding(Some(encoding))
                        .strip_bom(true)
                        .build(bytes),
                ),
            })
        };
        let reader =
            BufReader::with_capacity(BLOCK_BYTES, open().map_err(|failure| failure.at(&name))?);
        Ok(Self {
            reader,
            name,
            blocks: 0,
            lines: 0,
            after_return: false,
            in_header: true,
            failed: false,
        })
    }

    /// The whole lines that have arrived, so that a slow pipe gets its answers as it goes.
    fn whole_lines(&mut self) -> std::io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let arrived = self.reader.fill_buf()?;
            let end = arrived.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
            let taken = end.map_or(arrived.len(), |end| end + 1);
            bytes.try_reserve(taken)?;
            bytes.extend_from_slice(&arrived[..taken]);
            self.reader.consume(taken);
            if end.is_some() || taken == 0 {
                return Ok(bytes);
            }
        }
    }

    fn block(&mut self, bytes: &[u8]) -> Block {
        let skipped = usize::from(self.after_return && bytes[0] == b'\n');
        self.after_return = bytes.ends_with(b"\r");
        let mut text = String::from_utf8_lossy(&bytes[skipped..]).into_owned();
        decode::normalize_ends(&mut text);
        let mut first_line = self.lines + 1;
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count();
        if self.in_header {
            let header = text
                .split_inclusive('\n')
                .take_while(|line| header::is_plain_text(line.trim_start_matches('\u{feff}')));
            let (count, length) =
                header.fold((0, 0), |(count, length), line| (count + 1, length + line.len()));
            text.drain(..length);
            (first_line, self.in_header) = (first_line + count, text.is_empty());
        }
        Block { text, first_line }
    }
}

/// Blocks with their numbers, from 0.
impl Iterator for Blocks {
    type Item = (usize, Result<Block>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        let block = match self.whole_lines() {
            Ok(bytes) if bytes.is_empty() => return None,
            Ok(bytes) => Ok(self.block(&bytes)),
            Err(error) => Err(Failure::from(error).at(&self.name)),
        };
        self.failed = block.is_err();
        self.blocks += 1;
        Some((self.blocks - 1, block))
    }
}
