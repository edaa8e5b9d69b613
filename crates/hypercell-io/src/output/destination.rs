//! Where output goes. A file appears whole or not at all.

use crate::failure::{Failure, Result, invalid};
use atomic_write_file::AtomicWriteFile;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const BUFFER_BYTES: usize = 1 << 16;

pub enum Sink {
    Standard(io::Stdout),
    /// A device or a pipe, which cannot be replaced.
    Special(std::fs::File),
    /// Takes the file's place on commit. Until then it has no name where the system allows that,
    /// so even a killed process leaves nothing behind.
    Replacement(AtomicWriteFile),
}

impl Sink {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Standard(out) => out,
            Self::Special(file) => file,
            Self::Replacement(file) => file,
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

pub struct Destination {
    sink: Sink,
    /// The start of any message about it.
    place: String,
}

impl Destination {
    /// Standard output without a path, or for `-`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self {
                sink: Sink::Standard(io::stdout()),
                place: "cannot write the output".to_owned(),
            });
        };
        let open = || match std::fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => {
                Ok(Sink::Special(std::fs::File::options().write(true).open(path)?))
            }
            Ok(metadata) if metadata.permissions().readonly() => invalid("it is read-only"),
            // A link stays, and the file behind it is replaced.
            Ok(_) => Ok(Sink::Replacement(AtomicWriteFile::open(path.canonicalize()?)?)),
            Err(_) => Ok(Sink::Replacement(AtomicWriteFile::open(path)?)),
        };
        let place = format!("cannot write {}", path.display());
        Ok(Self { sink: open().map_err(|failure: Failure| failure.at(&place))?, place })
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.sink, Sink::Standard(_))
    }

    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut BufWriter<&mut Sink>) -> io::Result<()>,
    ) -> Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, &mut self.sink);
        write(&mut out)
            .and_then(|()| out.flush())
            .map_err(|error| Failure::from(error).at(&self.place))
    }

    pub fn commit(self) -> Result<()> {
        match self.sink {
            Sink::Replacement(file) => {
                file.commit().map_err(|error| Failure::from(error).at(&self.place))
            }
            _ => Ok(()),
        }
    }
}
