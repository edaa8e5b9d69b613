//! `hypercell kernel`

use crate::flags::Common;
use crate::printer::Printer;
use crate::status::Exit;
use hypercell_io::answers::kernel::KernelAnswer;
use hypercell_io::failure::Result;
use hypercell_io::style::Density;
use std::path::PathBuf;

/// A reduced basis of all integer x with A x = 0
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell kernel 1 2 3
  hypercell kernel -f matrix.mtx --sparse --json"
)]
pub(crate) struct Arguments {
    /// One equation's coefficients, or the matrix in brackets; usually it comes from -f, one equation a row
    #[arg(value_name = "MATRIX")]
    numbers: Vec<String>,
    /// Measure lengths with this Gram matrix, of integers or decimals
    #[arg(long, value_name = "FILE")]
    gram: Option<PathBuf>,
    /// Write vectors as [index, value] pairs, from index 0
    #[arg(long)]
    sparse: bool,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let (limits, density) = (&self.common.limits(), Density::sparse_if(self.sparse));
        let gram = self.common.gram(self.gram.as_deref())?;
        let matrix = self.common.source(&self.numbers)?.rows(limits)?.0;
        limits.allow_output(matrix.width(), density)?;
        Printer::open(&self.common.output, density, None)?
            .run(self.common.options(), |options| KernelAnswer::new(matrix, gram, options))
    }
}
