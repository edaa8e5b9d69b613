//! `hypercell twins`

use crate::flags::crystal;
use crate::flags::output::Output;
use crate::printer::Printer;
use crate::status::Exit;
use hypercell::Options;
use hypercell_crystal::defaults;
use hypercell_crystal::{Miller, TwinOptions};
use hypercell_io::answers::twins::TwinsAnswer;
use hypercell_io::failure::Result;
use hypercell_io::input::number;
use hypercell_io::output::matrix::Format;
use hypercell_io::style::Density;
use std::path::PathBuf;

/// The twin modes on one plane, or on all planes up to an index
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  hypercell twins 10-12 --cell 3.2094,3.2094,5.2108,90,90,120
  hypercell twins --structure Mg.cif --max-shear 0.7 --format csv"
)]
pub(crate) struct Arguments {
    /// The plane: H K L, H K I L, or together as in 1-10; without one, a scan
    #[arg(value_name = "INDEX")]
    indices: Vec<String>,
    /// Scan planes with |h|, |k| and |l| up to this
    #[arg(long, value_name = "N", default_value_t = defaults::TWIN_INDEX, value_parser = number::count)]
    max_index: u64,
    /// The highest layer that η2 may reach
    #[arg(long, value_name = "N", default_value_t = defaults::TWIN_LAYER, value_parser = number::count)]
    max_layer: u64,
    /// The largest shear listed [default: 1 in a scan, any on one plane]
    #[arg(long, value_name = "S", value_parser = number::float)]
    max_shear: Option<f64>,
    /// Draw shear against twin index
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    lattice: crystal::Arguments,
    /// The most planes × layers in a scan
    #[arg(long, value_name = "N", default_value_t = defaults::MAX_MODES, value_parser = number::count, help_heading = "Limits")]
    max_modes: u64,
}

impl Arguments {
    pub fn run(self) -> Result<Exit> {
        self.output.refuse_formats(&[Format::Fplll, Format::Gp])?;
        let miller: Option<Miller> =
            (!self.indices.is_empty()).then(|| self.indices.join(" ").parse()).transpose()?;
        self.lattice.require_kept([self.output.output.as_deref(), self.svg.as_deref()])?;
        let crystal = self.lattice.crystal()?;
        let printer = Printer::open(&self.output, Density::Dense, self.svg.as_deref())?;
        let options = TwinOptions::new()
            .max_index(self.max_index)
            .max_layer(self.max_layer)
            .max_modes(self.max_modes);
        let options = self
            .max_shear
            .into_iter()
            .fold(options, TwinOptions::max_shear)
            .watched_by(printer.watch(Options::new()));
        let answer = TwinsAnswer(crystal.twins(miller.as_ref(), &options)?);
        printer.finish_with(&answer, |out| answer.write_csv(out))
    }
}
