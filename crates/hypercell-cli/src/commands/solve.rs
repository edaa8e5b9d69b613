//! `hypercell solve`

use crate::flags::{Common, Search};
use crate::printer::Printer;
use crate::status::{Exit, warn};
use hypercell::{Int, Rows};
use hypercell_io::answers::solve::SystemAnswer;
use hypercell_io::failure::{Result, invalid};
use hypercell_io::input::equations::{self, Equations};
use hypercell_io::input::number::Numbers;
use hypercell_io::input::source::Source;
use hypercell_io::style::Density;
use std::path::PathBuf;

/// All integer solutions of linear equations and congruences, or the proof that there is none
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell solve 3 5 7 --rhs 11
  hypercell solve \"3x+5y+7z=11\" \"x-y=2\" --shortest
  hypercell solve \"x = 2 (mod 3)\" \"x = 3 (mod 5)\"
  hypercell solve -f system.txt        (one equation a row, the right side last)"
)]
pub(crate) struct Arguments {
    /// Equations, or the coefficients of one
    #[arg(value_name = "EQUATION")]
    input: Vec<String>,
    /// The right sides, when the input has coefficients only; a single one serves every row
    #[arg(long, value_name = "C")]
    rhs: Option<String>,
    /// Solve modulo M; a list gives each row its own, with 0 for an equation
    #[arg(long = "mod", value_name = "M")]
    moduli: Option<String>,
    /// Search for the shortest solution
    #[arg(long)]
    shortest: bool,
    /// List the K shortest solutions
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    list: Option<u32>,
    /// Measure lengths with this Gram matrix, of integers or decimals
    #[arg(long, value_name = "FILE")]
    gram: Option<PathBuf>,
    /// Write vectors as [index, value] pairs, from index 0
    #[arg(long)]
    sparse: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

fn for_each_row(values: Vec<Int>, matrix: &Rows) -> Vec<Int> {
    if let [one] = &values[..] { vec![one.clone(); matrix.len()] } else { values }
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        let gram = self.common.gram(self.gram.as_deref())?;
        let mut equations = self.equations()?;
        if let Some(moduli) = &self.moduli {
            if !equations.moduli.is_empty() {
                return invalid("the congruences have their moduli: leave out --mod");
            }
            equations.moduli = for_each_row(self.list_of("--mod", moduli)?, &equations.matrix);
        }
        self.common
            .limits()
            .allow_output(equations.matrix.width(), Density::sparse_if(self.sparse))?;
        let options = self
            .common
            .options()
            .shortest(self.shortest)
            .list(self.list.unwrap_or(0) as usize)
            .time_limit(self.search.time_limit);
        Printer::open(&self.common.output, Density::sparse_if(self.sparse), None)?
            .run(options, |options| SystemAnswer::new(equations, gram, options))
    }

    fn list_of(&self, flag: &str, text: &str) -> Result<Vec<Int>> {
        Source::arguments(text.to_owned(), warn)
            .vector(&self.common.limits(), Numbers::integer, "")
            .map_err(|failure| failure.at(flag))
    }

    fn equations(&self) -> Result<Equations> {
        let (limits, mut source) = (&self.common.limits(), self.common.source(&self.input)?);
        let has_names = || {
            source.text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
                && !source.text.contains(['[', '{'])
        };
        if equations::are_in(&source.text)
            || (self.common.file.is_none() && self.rhs.is_none() && has_names())
        {
            // Without quotes, the shell has cut one equation at its spaces.
            if self.common.file.is_none()
                && self
                    .input
                    .iter()
                    .all(|piece| piece.trim().trim_matches(['=', '≡']).contains(['=', '≡']))
            {
                source = Source::arguments(self.input.join("\n"), warn);
            }
            return match self.rhs {
                Some(_) => {
                    invalid("--rhs goes with coefficients; equations have their right sides")
                }
                None => equations::read(&source.text, source.origin(), limits, warn),
            };
        }
        source.has_right_sides = true;
        let (table, stated_width) = source.rows(limits)?;
        match (stated_width.map(|unknowns| unknowns < table.width()), &self.rhs) {
            (Some(true), Some(_)) => {
                return invalid(
                    "the rows have one more entry than the size line says, which is their right side: leave out --rhs",
                );
            }
            (Some(false), None) => warn(
                "the last column is read as the right side, though the size line counts it; give --rhs if it belongs to the matrix",
            ),
            _ => {}
        }
        let (matrix, rhs) = match &self.rhs {
            Some(rhs) => {
                let rhs = self.list_of("--rhs", rhs)?;
                let moduli =
                    self.moduli.as_ref().map(|text| self.list_of("--mod", text)).transpose()?;
                let has_many_moduli = moduli.is_some_and(|moduli| moduli.len() > 1);
                // A column with one right side is one equation, as a column is one vector elsewhere.
                let matrix = if rhs.len() == 1 && table.width() == 1 && !has_many_moduli {
                    table.transposed()
                } else {
                    table
                };
                let rhs = for_each_row(rhs, &matrix);
                (matrix, rhs)
            }
            None if self.common.file.is_none() && table.len() == 1 => {
                return invalid(
                    "the right side is missing: add --rhs C, or type an equation such as \"3x+5y=1\"",
                );
            }
            None if table.width() < 2 => {
                return invalid(format!(
                    "{}: each row needs coefficients and then a right side, or else give --rhs",
                    source.name()
                ));
            }
            None => {
                let (last, mut matrix, mut rhs) =
                    (table.width() - 1, Rows::new(table.width() - 1), Vec::new());
                for row in table.iter() {
                    let mut entries = Vec::from_iter(row.entries());
                    rhs.push(entries.pop_if(|entry| entry.0 == last).unwrap_or_default().1);
                    matrix.push_sparse(&entries)?;
                }
                (matrix, rhs)
            }
        };
        Ok(Equations { variables: Vec::new(), matrix, rhs, moduli: Vec::new() })
    }
}
