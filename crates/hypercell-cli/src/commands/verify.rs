//! `hypercell verify`

use crate::flags::{Common, Search};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell_io::check::Verdict;
use hypercell_io::failure::{Result, invalid};
use hypercell_io::output::matrix::Format;
use hypercell_io::style::Density;

/// Check a saved JSON result exactly
///
/// It checks results of cell, bezout, complete, reduce, solve and relation, sparse ones and the
/// lines of a batch too. Where a result says `optimal`, the search is repeated. A claim that
/// can be neither confirmed nor refuted gives the exit code 3.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hypercell cell 6 10 15 --json | hypercell verify -f -")]
pub(crate) struct Arguments {
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        self.common.output.refuse_formats(&[Format::Csv, Format::Fplll, Format::Gp])?;
        if self.common.file.is_none() {
            return invalid(
                "there is no input: give a saved result with -f FILE (-f - reads standard input)",
            );
        }
        let (source, options) =
            (self.common.source(&[])?, self.common.options().time_limit(self.search.time_limit));
        let check = |options| {
            Verdict::of_text(&source.text, &self.common.limits(), &options)
                .map_err(|failure| failure.at(source.name()))
        };
        Printer::open(&self.common.output, Density::Dense, None)?.run(options, check)
    }
}
