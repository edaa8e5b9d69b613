//! `hypercell relation`

use crate::flags::{Common, Search};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell_io::answers::relation::{Question, RelationAnswer};
use hypercell_io::failure::Result;
use hypercell_io::input::number::Numbers;
use hypercell_io::style::Density;

/// Integers m, not all zero, with m·x = 0: the job of PSLQ
///
/// Integers and fractions are exact, and get a shortest relation. A decimal is good to one unit
/// in its last digit, or as stated in `1.414±0.0005`. A relation is reported only if the digits
/// support it.
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell relation 1 1.6180339887498948 2.6180339887498948
  hypercell relation 3.1462643699419723423291350657 --degree 4"
)]
pub(crate) struct Arguments {
    /// The numbers x
    #[arg(value_name = "X")]
    numbers: Vec<String>,
    /// Find the polynomial of one number, of at most this degree
    #[arg(long, value_name = "D")]
    degree: Option<usize>,
    /// Trust only this many significant digits of each decimal
    #[arg(long, value_name = "D")]
    digits: Option<usize>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let (source, limits) = (self.common.source(&self.numbers)?, &self.common.limits());
        let checked =
            |numbers: &mut Numbers, word: &str| numbers.real(word).map(|_| word.to_owned());
        let words = source.vector(limits, checked, "")?;
        let question = Question { words, degree: self.degree, digits: self.digits };
        let options = self.common.options().time_limit(self.search.time_limit);
        Printer::open(&self.common.output, Density::Dense, None)?
            .run(options, |options| RelationAnswer::new(question, limits, &options))
    }
}
