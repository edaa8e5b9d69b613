//! The flags that several commands have.

pub(crate) mod crystal;
mod limits;
pub(crate) mod output;

use crate::flags::limits::LimitFlags;
use crate::flags::output::Output;
use crate::status::warn;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use hypercell::{Int, Options, defaults};
use hypercell_io::failure::{Result, invalid};
use hypercell_io::gram::Gram;
use hypercell_io::input::number;
use hypercell_io::input::source::Source;
use hypercell_io::input::{number::Numbers, size_line::SizeLine};
use hypercell_io::limits::{Limits, time_limit};
use hypercell_io::names::{Choice, Named};
use hypercell_io::style::Density;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub(crate) struct Common {
    /// Read the input from this file, or from standard input for -
    #[arg(short, long, value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Whether the input starts with its numbers of rows and columns
    #[arg(long, value_name = "WHEN", value_parser = choices::<SizeLine>(), default_value = SizeLine::default().name())]
    pub size_line: SizeLine,
    /// Threads for --batch and for long bases [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Many or long vectors")]
pub(crate) struct Batch {
    /// Write vectors as [index, value] pairs, from index 0
    #[arg(long)]
    sparse: bool,
    /// Answer one vector a line, as JSON Lines in input order
    #[arg(long)]
    pub batch: bool,
}

impl Batch {
    pub fn density(&self) -> Density {
        Density::sparse_if(self.sparse)
    }
}

#[derive(clap::Args)]
pub(crate) struct Search {
    /// End a search after this long, with the best so far
    #[arg(long, value_name = "SECONDS", default_value = defaults::SECONDS.to_string(), value_parser = seconds)]
    pub time_limit: Duration,
}

/// The parser of a flag that names a choice.
#[derive(Clone)]
struct Choices(PossibleValuesParser);

impl TypedValueParser for Choices {
    type Value = String;

    /// A name that is no text is a wrong choice like any other.
    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        name: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        self.0.parse_ref(command, flag, OsStr::new(&*name.to_string_lossy()))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}

pub(crate) fn choices<T: Named>() -> impl TypedValueParser<Value = T> {
    let value = |choice: &Choice<T>| {
        PossibleValue::new(choice.name).help(choice.meaning).aliases(choice.alias)
    };
    Choices(PossibleValuesParser::new(T::CHOICES.iter().map(value)))
        .try_map(|name| T::from_name("choice", &name).map_err(|failure| failure.to_string()))
}

fn seconds(word: &str) -> std::result::Result<Duration, String> {
    time_limit(number::float(word)?).map_err(|failure| failure.to_string())
}

impl Common {
    pub fn source(&self, arguments: &[String]) -> Result<Source> {
        let mut source = match (&self.file, arguments) {
            (Some(path), []) => Source::file(path, warn),
            (None, [_, ..]) => Ok(Source::arguments(arguments.join(" "), warn)),
            (Some(_), _) => invalid("give the input as arguments or with -f, not both"),
            (None, []) => invalid(
                "there is no input: give it as arguments, or with -f FILE (-f - reads standard input)",
            ),
        }?;
        source.size_line = self.size_line;
        Ok(source)
    }

    /// The one vector of a command that also has `--batch`.
    pub fn vector(&self, arguments: &[String]) -> Result<Vec<Int>> {
        self.source(arguments)?.vector(
            &self.limits(),
            Numbers::integer,
            "; --batch takes a vector a line",
        )
    }

    pub fn limits(&self) -> Limits {
        self.limits.get()
    }

    pub fn gram(&self, path: Option<&Path>) -> Result<Option<Gram>> {
        path.map(|path| Source::file(path, warn)?.gram(&self.limits())).transpose()
    }

    pub fn options(&self) -> Options {
        Options::new().max_entries(self.limits().max_entries).threads(self.threads.unwrap_or(0))
    }
}
