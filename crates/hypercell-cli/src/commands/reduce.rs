//! `hypercell reduce`

use crate::flags::{Common, choices};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::Reduction;
use hypercell::defaults;
use hypercell_io::answers::reduce::BasisAnswer;
use hypercell_io::failure::Result;
use hypercell_io::input::number;
use hypercell_io::names::Named;
use hypercell_io::style::Density;
use std::path::PathBuf;

/// A reduced basis of the lattice that some vectors generate, with the transform
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell reduce -f basis.txt --format fplll
  hypercell reduce \"[1,2,3; 4,5,6; 7,8,9]\""
)]
pub(crate) struct Arguments {
    /// The vectors, in brackets; usually they come from -f, one a row
    #[arg(value_name = "MATRIX")]
    numbers: Vec<String>,
    /// How short the basis is made (`none` is for cells only)
    #[arg(long, visible_alias = "reduce", value_parser = choices::<Reduction>(), default_value = Reduction::default().name())]
    method: Reduction,
    /// The Lovász factor, above 0.25 and at most 1
    #[arg(long, default_value_t = defaults::DELTA, value_parser = number::float)]
    delta: f64,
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
        let (limits, output) = (&self.common.limits(), &self.common.output);
        let gram = self.common.gram(self.gram.as_deref())?;
        let rows = self.common.source(&self.numbers)?.vectors(limits, output.orientation())?;
        if !self.sparse {
            limits.allow_dense(rows.len(), rows.len(), " (the transform): use --sparse")?;
        }
        Printer::open(output, Density::sparse_if(self.sparse), None)?.run(
            self.common.options(),
            |options| {
                Ok(BasisAnswer::new(rows, self.method, self.delta, gram, options)?
                    .sparse_if(self.sparse))
            },
        )
    }
}
