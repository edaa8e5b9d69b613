//! `hypercell relation`

use crate::flags::{Common, Search};
use crate::printer::Printer;
use crate::status::Exit;
use hypercell_io::answers::relation::{Question, RelationAnswer, Words};
use hypercell_io::failure::Result;
use hypercell_io::input::number::Numbers;
use hypercell_io::input::table::Shape;
use hypercell_io::style::Density;

/// Integers m, not all zero, with m·x = 0: the job of PSLQ
///
/// Integers and fractions are exact, and get a shortest relation. A decimal is good to one unit
/// in its last digit, or as stated in `1.414±0.0005`. A relation is reported only if the digits
/// support it. Numbers may be complex, as in `0.5+0.866i`.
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
    /// Read one vector a row, and find a relation among those
    #[arg(long, conflicts_with = "degree")]
    vectors: bool,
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
            |numbers: &mut Numbers, word: &str| numbers.complex(word).map(|_| word.to_owned());
        let words = match self.vectors {
            true => Words::Vectors(
                source
                    .table(limits, Shape::Matrix, checked)?
                    .vectors(self.common.output.orientation()),
            ),
            false => Words::Numbers(source.vector(
                limits,
                checked,
                ": add --vectors for a relation among its rows",
            )?),
        };
        let question = Question { words, degree: self.degree, digits: self.digits };
        let options = self.common.options().time_limit(self.search.time_limit);
        Printer::open(&self.common.output, Density::Dense, None)?
            .run(options, |options| RelationAnswer::new(question, limits, &options))
    }
}
