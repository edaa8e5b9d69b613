//! The command line as a whole: parsing, dispatch and exit codes. Each command has a file, with
//! its flags.

mod bezout;
mod cell;
mod complete;
mod forms;
mod kernel;
mod reduce;
mod relation;
mod solve;
mod surface;
mod twins;
mod verify;

use crate::status::{Exit, tell};
use clap::{CommandFactory, Parser, Subcommand};
use hypercell_io::failure::{Failure, Result};
use std::ffi::OsString;
use std::io::Write;

/// Short unit cells attached to integer hyperplanes, exact for integers of any size
#[derive(Parser)]
#[command(name = "hypercell", bin_name = "hypercell", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  hypercell cell 6 10 15
  hypercell solve \"3x+5y+7z=11\" \"x-y=2\"
  hypercell surface 1 1 1 --cell 3.615,3.615,3.615,90,90,90 --centring F

Exit codes: 0 an answer; 1 there is none; 2 bad input or usage, or past a limit;
3 undecided within the time limit.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Cell(cell::Arguments),
    Bezout(bezout::Arguments),
    Complete(complete::Arguments),
    Reduce(reduce::Arguments),
    Solve(solve::Arguments),
    Kernel(kernel::Arguments),
    /// The Hermite normal form of a matrix, with a short transform
    #[command(after_help = "Example:\n  hypercell hermite \"[12,19,28,34; 19,30,44,53]\"")]
    Hermite(forms::Arguments),
    /// The Smith normal form of a matrix, with both transforms
    #[command(after_help = "Example:\n  hypercell smith \"[2,4; 6,8]\"")]
    Smith(forms::Arguments),
    Relation(relation::Arguments),
    Surface(surface::Arguments),
    Twins(twins::Arguments),
    Verify(verify::Arguments),
    /// Print a script for completion in a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the command line, program name first, and returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(protect_minus_signs(arguments)) {
        Ok(arguments) => arguments.command,
        Err(error) => {
            drop(error.print());
            return error.exit_code() as u8;
        }
    };
    (match dispatch(command) {
        Ok(exit) => exit,
        Err(Failure::ClosedPipe) => Exit::Answer,
        Err(failure) => {
            tell(format_args!("error: {failure}"));
            Exit::BadInput
        }
    }) as u8
}

fn dispatch(command: Command) -> Result<Exit> {
    match command {
        Command::Cell(arguments) => arguments.run(),
        Command::Bezout(arguments) => arguments.run(),
        Command::Complete(arguments) => arguments.run(),
        Command::Reduce(arguments) => arguments.run(),
        Command::Solve(arguments) => arguments.run(),
        Command::Kernel(arguments) => arguments.run(),
        Command::Hermite(arguments) => arguments.hermite(),
        Command::Smith(arguments) => arguments.smith(),
        Command::Relation(arguments) => arguments.run(),
        Command::Surface(arguments) => arguments.run(),
        Command::Twins(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hypercell", &mut script);
            std::io::stdout().write_all(&script)?;
            Ok(Exit::Answer)
        }
    }
}

/// clap takes `-54` for a number, but `-1,2`, `-1-10` and `-x+y=2` for flags. Every reader here
/// accepts the Unicode minus, so those get one.
fn protect_minus_signs(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut follows_path_flag = false;
    let protect = |argument: OsString| {
        let text = argument.to_str().unwrap_or_default();
        let is_path = std::mem::replace(&mut follows_path_flag, text == "-f" || text == "-o");
        let is_value = |rest: &&str| {
            // `-f=name` and `-o=name` are flags; `-f+g=1` is not.
            let is_equation = rest.contains(['=', '≡'])
                && !["-", "f=", "o="].iter().any(|start| rest.starts_with(start));
            let is_numeric = rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
            !is_path
                && (is_equation
                    || (is_numeric && !rest.bytes().all(|b| b.is_ascii_digit() || b == b'.'))
                    || rest.starts_with('.')
                    || *rest == "i")
        };
        text.strip_prefix('-')
            .filter(is_value)
            .map(|rest| format!("\u{2212}{rest}").into())
            .unwrap_or(argument)
    };
    arguments.into_iter().map(protect).collect()
}
