//! `hypercell complete`

use crate::batch;
use crate::flags::{Batch, Common};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::{Int, Options};
use hypercell_io::answers::complete::{AddedColumns, CompletionAnswer};
use hypercell_io::failure::{Result, invalid};

/// A matrix of determinant 1 whose last columns are the given vectors
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell complete 6 10 15
  hypercell complete -f vectors.txt --reduce"
)]
pub(crate) struct Arguments {
    /// One vector; give several with -f, one a row
    #[arg(value_name = "T")]
    numbers: Vec<String>,
    /// Make the added columns short
    #[arg(long)]
    reduce: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    batch: Batch,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let (limits, density, options) =
            (&self.common.limits(), self.batch.density(), self.common.options());
        let answer = |vectors: Vec<Vec<Int>>, options: Options| {
            limits.allow_output(vectors[0].len(), density)?;
            let added = if self.reduce { AddedColumns::Short } else { AddedColumns::Plain };
            CompletionAnswer::new(vectors, added, &options)
        };
        if self.batch.batch {
            return batch::run(&self.common, &self.batch, &self.numbers, |t| {
                answer(vec![t], options.clone().threads(1))
            });
        }
        let table = self.common.source(&self.numbers)?.matrix(limits)?;
        // Several vectors of one entry never have a completion, so a column is one vector.
        let vectors = match (table.height(), table.width) {
            (0, _) => return invalid("there is no vector to complete"),
            (1, _) | (_, 1) => vec![table.values],
            _ => table.vectors(self.common.output.orientation()),
        };
        limits.allow_length(vectors[0].len())?;
        Printer::open(&self.common.output, density, None)?
            .run(options, |options| answer(vectors, options))
    }
}
