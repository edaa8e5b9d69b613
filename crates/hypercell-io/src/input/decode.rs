//! From a file's bytes to text.

use crate::failure::{Failure, Result, invalid};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use std::io::{Cursor, Read};
use std::path::Path;

/// Bytes at the start that show the encoding, or that the file is no text.
const SNIFFED_BYTES: u64 = 4;

/// A small compressed file can stand for any amount of text. This holds a vector of the greatest
/// length, with entries of 64 bits.
const MOST_UNPACKED: u64 = 256 << 20;

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

pub(super) struct Opened {
    /// The first bytes, and the encoding that they show.
    pub start: Vec<u8>,
    pub encoding: &'static Encoding,
    pub rest: Box<dyn Read + Send>,
    /// How much of it may be held at once.
    pub most_bytes: u64,
}

pub(super) fn open(path: &Path) -> Result<Opened> {
    let mut rest: Box<dyn Read + Send> = if is_standard_input(path) {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let sniff = |rest: &mut dyn Read| {
        let mut start = Vec::new();
        rest.take(SNIFFED_BYTES).read_to_end(&mut start).map(|_| start)
    };
    let (mut start, mut most_bytes) = (sniff(&mut rest)?, u64::MAX);
    if start.starts_with(&[0x1f, 0x8b]) {
        rest = Box::new(MultiGzDecoder::new(Cursor::new(start).chain(rest)));
        (start, most_bytes) = (sniff(&mut rest)?, MOST_UNPACKED);
    }
    Ok(Opened { encoding: encoding(&start)?, start, rest, most_bytes })
}

pub(super) fn allow_bytes(count: usize, most_bytes: u64) -> Result<()> {
    if count as u64 <= most_bytes {
        return Ok(());
    }
    invalid(format!(
        "it unpacks to more than the limit of {} MiB: unpack it first",
        most_bytes >> 20
    ))
}

/// The text of a file, or of standard input for `-`, with `\n` for every line end.
pub fn read(path: &Path) -> Result<String> {
    let read = || {
        let Opened { start: mut bytes, rest, most_bytes, .. } = open(path)?;
        rest.take(most_bytes).read_to_end(&mut bytes)?;
        allow_bytes(bytes.len(), most_bytes)?;
        decode(bytes)
    };
    read().map_err(|failure: Failure| failure.at(format_args!("cannot read {}", name_of(path))))
}

/// The encoding that the first bytes show. Text without a mark starts in ASCII, so its zero
/// bytes give UTF-16 away.
fn encoding(start: &[u8]) -> Result<&'static Encoding> {
    match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            invalid("it is UTF-32 or no text: save it as UTF-8")
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            invalid("it is a workbook or an archive: save it as CSV or text")
        }
        [0x1f, 0x8b, ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', ..]
        | [0xfd, b'7', b'z', b'X', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            invalid("it is compressed, and not once with gzip: unpack it first")
        }
        [0x93, b'N', b'U', b'M', ..] => invalid("it is a binary NumPy file: save it with savetxt"),
        [0xff, 0xfe, ..] | [_, 0, ..] => Ok(UTF_16LE),
        [0xfe, 0xff, ..] | [0, _, ..] => Ok(UTF_16BE),
        _ => Ok(UTF_8),
    }
}

pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let encoding = encoding(&bytes)?;
    let mut text = if encoding == UTF_8 {
        // Numbers are ASCII in every code page, so the choice of one touches only titles and notes.
        String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned())
    } else {
        encoding.decode(&bytes).0.into_owned()
    };
    normalize_ends(&mut text);
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

/// Makes every line end `\n`, and drops the Ctrl-Z that DOS ended files with.
pub(super) fn normalize_ends(text: &mut String) {
    if text.contains('\r') {
        *text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
}
