//! Where output goes. A file appears whole or not at all.

use crate::failure::{Failure, Result, invalid};
use atomic_write_file::AtomicWriteFile;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 1 << 16;

pub enum Sink {
    Standard(io::Stdout),
    /// A device, a pipe or a file that is open already, which cannot be replaced.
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
    /// The file that it ends up in, without links.
    target: Option<PathBuf>,
}

/// Whether a path without links in its folder names an open file of this process, as
/// `/dev/stdout` leads to. Such a file is the shell's to replace or append to.
fn is_descriptor(path: &Path) -> bool {
    let own = format!("/proc/{}", std::process::id());
    path.parent().is_some_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with(own) && folder.ends_with("fd"))
    })
}

/// A link stays, and the file behind it is written, though it may not exist yet.
fn follow_links(path: &Path) -> Result<PathBuf> {
    /// As in Linux.
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return Ok(path) };
        if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return invalid("it names a folder");
        }
        let folder = folder.canonicalize()?;
        path = folder.join(name);
        match std::fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder.join(next),
            _ => return Ok(path),
        }
    }
    invalid("its links run in a circle")
}

impl Destination {
    /// Standard output without a path, or for `-`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            let (sink, place) =
                (Sink::Standard(io::stdout()), "cannot write the output".to_owned());
            return Ok(Self {
                sink,
                place,
                target: std::fs::canonicalize("/dev/stdout").ok().filter(|path| path.is_file()),
            });
        };
        let open = || {
            let target = follow_links(path)?;
            let sink = match std::fs::metadata(&target) {
                _ if is_descriptor(&target) && target.ends_with("1") => {
                    Sink::Standard(io::stdout())
                }
                Ok(metadata) if is_descriptor(&target) || !metadata.is_file() => {
                    Sink::Special(std::fs::File::options().append(true).open(&target)?)
                }
                Ok(metadata) if metadata.permissions().readonly() => {
                    return invalid("it is read-only");
                }
                _ => Sink::Replacement(AtomicWriteFile::open(&target)?),
            };
            Ok(match sink {
                Sink::Replacement(_) => (sink, Some(target)),
                _ => (sink, target.canonicalize().ok().filter(|path| path.is_file())),
            })
        };
        let place = format!("cannot write {}", path.display());
        let (sink, target) = open().map_err(|failure: Failure| failure.at(&place))?;
        Ok(Self { sink, place, target })
    }

    /// Refuses two outputs of which one would replace the other.
    pub fn require_apart(&self, other: &Self) -> Result<()> {
        let replaces = [self, other].iter().any(|each| matches!(each.sink, Sink::Replacement(_)));
        match &self.target {
            Some(path) if replaces && self.target == other.target => invalid(format!(
                "{} would get two outputs, and lose one: give each a file of its own",
                path.display()
            )),
            _ => Ok(()),
        }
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
