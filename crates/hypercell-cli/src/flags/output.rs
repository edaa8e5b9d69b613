//! The flags that say how and where a result is printed.

use crate::flags::choices;
use hypercell_io::failure::{Result, invalid};
use hypercell_io::output::matrix::Format;
use hypercell_io::style::Orientation;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Print one JSON object
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How the result is printed
    #[arg(long, value_parser = choices::<Format>())]
    format: Option<Format>,
    /// Read and print vectors as columns (JSON keeps them as lists)
    #[arg(long)]
    columns: bool,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Output {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(if self.json { Format::Json } else { Format::Text })
    }

    pub fn orientation(&self) -> Orientation {
        if self.columns { Orientation::Columns } else { Orientation::Rows }
    }

    pub fn allows_json_lines(&self) -> bool {
        !self.columns && self.format.is_none_or(|format| format == Format::Json)
    }

    /// For results that are no integer matrix.
    pub fn refuse_formats(&self, formats: &[Format]) -> Result<()> {
        if formats.contains(&self.format()) {
            invalid("this result is no integer matrix, so it has no such --format: use --json")
        } else {
            Ok(())
        }
    }
}
