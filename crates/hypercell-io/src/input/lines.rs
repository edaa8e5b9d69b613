//! A stream of text in blocks of whole lines.

use super::{decode, header, matrix_market};
use crate::failure::{Result, invalid};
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
    /// The longest line.
    most_bytes: u64,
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
        let decode::Opened { start, encoding, rest, most_bytes } =
            decode::open(path).map_err(|failure| failure.at(&name))?;
        let mut bytes: Box<dyn Read + Send> = Box::new(Cursor::new(start).chain(rest));
        if encoding != encoding_rs::UTF_8 {
            bytes = Box::new(
                DecodeReaderBytesBuilder::new()
                    .encoding(Some(encoding))
                    .strip_bom(true)
                    .build(bytes),
            );
        }
        let reader = BufReader::with_capacity(BLOCK_BYTES, bytes);
        Ok(Self {
            reader,
            name,
            most_bytes,
            blocks: 0,
            lines: 0,
            after_return: false,
            in_header: true,
            failed: false,
        })
    }

    /// The whole lines that have arrived, so that a slow pipe gets its answers as it goes.
    fn whole_lines(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let arrived = self.reader.fill_buf()?;
            let end = arrived.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
            let taken = end.map_or(arrived.len(), |end| end + 1);
            decode::allow_bytes(bytes.len() + taken, self.most_bytes)?;
            bytes.try_reserve(taken).map_err(std::io::Error::from)?;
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
            Ok(bytes)
                if self.blocks == 0 && matrix_market::is_in(&String::from_utf8_lossy(&bytes)) =>
            {
                invalid(format!(
                    "{}: a Matrix Market file does not hold one vector a line",
                    self.name
                ))
            }
            Ok(bytes) => Ok(self.block(&bytes)),
            Err(failure) => Err(failure.at(&self.name)),
        };
        self.failed = block.is_err();
        self.blocks += 1;
        Some((self.blocks - 1, block))
    }
}
