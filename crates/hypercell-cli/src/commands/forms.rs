//! `hypercell hermite` and `hypercell smith`

use crate::flags::Common;
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::{Error, Options, Rows};
use hypercell_io::answers::Answer;
use hypercell_io::failure::Result;
use hypercell_io::style::Density;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// The matrix, in brackets; usually it comes from -f
    #[arg(value_name = "MATRIX")]
    numbers: Vec<String>,
    /// Leave the transforms out
    #[arg(long)]
    no_transform: bool,
    /// Write vectors as [index, value] pairs, from index 0
    #[arg(long)]
    sparse: bool,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn hermite(self) -> Result<Exit> {
        self.run(Rows::len, hypercell::hermite_with)
    }

    pub fn smith(self) -> Result<Exit> {
        self.run(|rows| rows.len().max(rows.width()), hypercell::smith_with)
    }

    fn run<A: Answer>(
        self,
        transform_size: fn(&Rows) -> usize,
        form: fn(Rows, bool, &Options) -> std::result::Result<A, Error>,
    ) -> Result<Exit> {
        let (limits, output, density) =
            (&self.common.limits(), &self.common.output, Density::sparse_if(self.sparse));
        let rows = self.common.source(&self.numbers)?.vectors(limits, output.orientation())?;
        limits.allow_output(if self.no_transform { 0 } else { transform_size(&rows) }, density)?;
        Printer::open(output, density, None)?
            .run(self.common.options(), |options| Ok(form(rows, !self.no_transform, &options)?))
    }
}
