//! `hypercell cell`

use crate::batch;
use crate::flags::{Batch, Common, Search, choices};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::{Int, Options, Reduction};
use hypercell_io::answers::cell::{CellAnswer, CellRequest};
use hypercell_io::failure::Result;
use hypercell_io::{names::Named, picture};
use std::path::PathBuf;

/// A short unit cell attached to the hyperplane p·x = 0, and so all solutions of p·x = gcd(p)
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell cell -54 131 -48 632 23 177 333 99 -581 377
  hypercell cell -f long.txt --sparse --json -o cell.json"
)]
pub(crate) struct Arguments {
    /// The integers p
    #[arg(value_name = "P")]
    numbers: Vec<String>,
    /// How short the cell is made
    #[arg(long, visible_alias = "method", value_parser = choices::<Reduction>(), default_value = Reduction::default().name(), value_name = "METHOD")]
    reduce: Reduction,
    /// Search for the shortest b1
    #[arg(long)]
    shortest: bool,
    /// Add the cell's sum of squares and rhombicity
    #[arg(long)]
    stats: bool,
    /// Measure lengths with this Gram matrix, of integers or decimals
    #[arg(long, value_name = "FILE")]
    gram: Option<PathBuf>,
    /// Draw the cell, for N = 2 or 3
    #[arg(long, value_name = "FILE", conflicts_with = "batch")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    batch: Batch,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let (limits, density) = (&self.common.limits(), self.batch.density());
        let gram = self.common.gram(self.gram.as_deref())?;
        let options =
            self.common.options().shortest(self.shortest).time_limit(self.search.time_limit);
        let answer = |p: Vec<Int>, options: Options| {
            limits.allow_output(p.len(), density)?;
            let request =
                CellRequest { reduction: self.reduce, gram: gram.clone(), stats: self.stats };
            CellAnswer::new(p, request, options)
        };
        if self.batch.batch {
            return batch::run(&self.common, &self.batch, &self.numbers, |p| {
                answer(p, options.clone().threads(1))
            });
        }
        let p = self.common.vector(&self.numbers)?;
        if self.svg.is_some() {
            picture::cell::require_drawable(p.len())?;
        }
        Printer::open(&self.common.output, density, self.svg.as_deref())?
            .run(options, |options| answer(p, options))
    }
}
