//! The flags that raise limits.

use hypercell_io::input::number;
use hypercell_io::limits::Limits;

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitFlags {
    /// The most entries in a vector
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.max_length, value_parser = number::count)]
    max_length: u64,
    /// The most entries in a dense matrix
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.max_entries, value_parser = number::count)]
    max_entries: u64,
    /// The most digits in a number
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.max_digits, value_parser = number::count)]
    max_digits: u64,
}

impl LimitFlags {
    pub fn get(self) -> Limits {
        let Self { max_length, max_entries, max_digits } = self;
        Limits { max_length, max_entries, max_digits }
    }
}
