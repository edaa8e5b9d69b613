//! `hypercell bezout`

use crate::batch;
use crate::flags::{Batch, Common, Search, choices};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::BezoutMethod;
use hypercell_io::answers::bezout::BezoutAnswer;
use hypercell_io::failure::Result;
use hypercell_io::names::Named;
use std::path::PathBuf;

/// Integers u with p·u = gcd(p)
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Example:\n  hypercell bezout 4 6 9 --method shortest"
)]
pub(crate) struct Arguments {
    /// The integers p
    #[arg(value_name = "P")]
    numbers: Vec<String>,
    /// How the coefficients are found
    #[arg(long, value_parser = choices::<BezoutMethod>(), default_value = BezoutMethod::default().name())]
    method: BezoutMethod,
    /// Measure lengths with this Gram matrix, of integers or decimals
    #[arg(long, value_name = "FILE")]
    gram: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    batch: Batch,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let gram = self.common.gram(self.gram.as_deref())?;
        let options = self.common.options().time_limit(self.search.time_limit);
        let answer = |p, options| BezoutAnswer::new(p, self.method, gram.clone(), options);
        if self.batch.batch {
            return batch::run(&self.common, &self.batch, &self.numbers, |p| {
                answer(p, options.clone().threads(1))
            });
        }
        let p = self.common.vector(&self.numbers)?;
        Printer::open(&self.common.output, self.batch.density(), None)?
            .run(options, |options| answer(p, options))
    }
}
