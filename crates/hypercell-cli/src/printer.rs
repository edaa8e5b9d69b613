//! The printing of one answer.

use crate::flags::output::Output;
use crate::progress::Bar;
use crate::status::{Exit, tell};
use hypercell::Options;
use hypercell_io::answers::Answer;
use hypercell_io::failure::{Failure, Result, invalid};
use hypercell_io::output::destination::{Destination, Sink};
use hypercell_io::output::json;
use hypercell_io::output::matrix::{self, Format, stack};
use hypercell_io::output::text::Text;
use hypercell_io::style::{Density, Orientation};
use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Prints one answer. Its files are opened before the work, so that a bad path costs
/// none, and take their places only once all are written.
pub(crate) struct Printer<'a> {
    output: &'a Output,
    density: Density,
    destination: Destination,
    picture: Option<Destination>,
    /// Further files, already written.
    pending: Vec<Destination>,
    bar: Option<Bar>,
}

impl<'a> Printer<'a> {
    pub fn open(output: &'a Output, density: Density, picture: Option<&Path>) -> Result<Self> {
        if density.is_sparse() && !matches!(output.format(), Format::Text | Format::Json) {
            return invalid("--sparse goes with text or --json; the other formats are dense");
        }
        let picture = picture.map(|path| Destination::open(Some(path))).transpose()?;
        let destination = Destination::open(output.output.as_deref())?;
        picture.iter().try_for_each(|picture| picture.require_apart(&destination))?;
        Ok(Printer { output, density, destination, picture, pending: Vec::new(), bar: Bar::new() })
    }

    /// Adds a written file, which takes its place with the others.
    pub fn add(&mut self, file: Destination) -> Result<()> {
        (self.pending.iter().chain(&self.picture).chain([&self.destination]))
            .try_for_each(|other| file.require_apart(other))?;
        self.pending.push(file);
        Ok(())
    }

    pub fn watch(&self, options: Options) -> Options {
        match &self.bar {
            Some(bar) => options.watch(bar.watcher()),
            None => options,
        }
    }

    /// Does the work under the progress bar, and prints its answer.
    pub fn run<A: Answer>(
        self,
        options: Options,
        work: impl FnOnce(Options) -> Result<A>,
    ) -> Result<Exit> {
        let answer = &work(self.watch(options))?;
        let format = self.output.format();
        let transpose =
            self.output.orientation() == Orientation::Columns && answer.matrix_rows_are_vectors();
        self.finish_with(answer, |out| {
            let rows = stack(answer.matrix());
            let rows = if transpose { Cow::Owned(rows.transposed()) } else { rows };
            matrix::write(out, &rows, format)
        })
    }

    /// `write_table` serves the formats other than text and JSON.
    pub fn finish_with(
        mut self,
        answer: &impl Answer,
        write_table: impl FnOnce(&mut BufWriter<&mut Sink>) -> io::Result<()>,
    ) -> Result<Exit> {
        self.bar.iter().for_each(Bar::clear);
        if let Some(mut destination) = self.picture.take() {
            let picture = answer.picture()?;
            destination.write_with(|out| out.write_all(picture.as_bytes()))?;
            self.pending.push(destination);
        }
        let (format, objection) = (self.output.format(), answer.objection());
        let without_answer = if answer.is_undecided() { Exit::Undecided } else { Exit::NoAnswer };
        let written = match (format, &objection) {
            (Format::Json, _) => self
                .destination
                .write_with(|out| json::write(out, &answer.document(), self.density)),
            (Format::Text, _) => self.destination.write_with(|out| {
                answer.write_text(&mut Text {
                    out,
                    orientation: self.output.orientation(),
                    density: self.density,
                })
            }),
            (_, None) => self.destination.write_with(write_table),
            // A bare matrix has no place for a reason, and an old file is better than an empty one.
            (_, Some(reason)) => {
                tell(reason);
                return Ok(without_answer);
            }
        };
        // A reader that has seen enough is no reason to withhold the files.
        if !matches!(written, Err(Failure::ClosedPipe)) {
            written?;
        }
        self.pending.into_iter().chain([self.destination]).try_for_each(Destination::commit)?;
        Ok(if objection.is_some() { without_answer } else { Exit::Answer })
    }
}
