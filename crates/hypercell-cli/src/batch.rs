//! `--batch`: one vector a line in, JSON Lines out, in input order and constant memory.
//!
//! Each thread takes a block of lines, answers them, and hands them to the writer, which holds a
//! block back until those before it are out. A thread waits only when it is far ahead.

use crate::flags::{Batch, Common};
use crate::progress::Bar;
use crate::status::{Exit, tell};
use hypercell::Int;
use hypercell_io::answers::Answer;
use hypercell_io::document::Document;
use hypercell_io::failure::{Failure, Result, invalid};
use hypercell_io::input::lines::{Block, Blocks};
use hypercell_io::input::size_line::SizeLine;
use hypercell_io::input::table;
use hypercell_io::limits::Limits;
use hypercell_io::output::destination::Destination;
use hypercell_io::output::json;
use hypercell_io::style::Density;
use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::sync::{Condvar, Mutex, PoisonError};

/// More threads than this only wait for each other.
const MOST_THREADS: usize = 1024;

/// Finished blocks that may wait for a slower one, for each thread. This bounds the memory.
const BACKLOG: usize = 4;

struct Writer {
    destination: Destination,
    next_block: usize,
    finished: BTreeMap<usize, Result<Answers>>,
    /// Written buffers, whose memory is used again.
    spare: Vec<Vec<u8>>,
    bad_lines: usize,
    unanswered: usize,
    failure: Option<Failure>,
}

#[derive(Default)]
struct Answers {
    json: Vec<u8>,
    bad_lines: usize,
    unanswered: usize,
}

pub fn run<A: Answer>(
    common: &Common,
    batch: &Batch,
    arguments: &[String],
    answer: impl Fn(Vec<Int>) -> Result<A> + Sync,
) -> Result<Exit> {
    if !arguments.is_empty() || !common.output.allows_json_lines() {
        return invalid(
            "--batch reads one vector a line from -f FILE or standard input, and prints JSON Lines: it takes no numbers, --format or --columns",
        );
    }
    if common.size_line == SizeLine::Yes {
        return invalid("--batch reads no size line: remove it from the input");
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = common.threads.filter(|&threads| threads > 0).unwrap_or(cores).min(MOST_THREADS);
    let blocks = Mutex::new(Blocks::open(common.file.as_deref())?);
    let destination = Destination::open(common.output.output.as_deref())?;
    // A bar would run through the answers if both went to the terminal.
    let bar = Bar::new()
        .filter(|_| !(destination.is_standard_output() && std::io::stdout().is_terminal()));
    let writer = Mutex::new(Writer {
        destination,
        next_block: 0,
        finished: BTreeMap::new(),
        spare: Vec::new(),
        bad_lines: 0,
        unanswered: 0,
        failure: None,
    });
    let turn = Condvar::new();
    let work = || {
        let mut json = Vec::new();
        loop {
            let Some((index, block)) = blocks.lock().unwrap_or_else(PoisonError::into_inner).next()
            else {
                return;
            };
            let answers = block.and_then(|block| {
                bar.iter().for_each(|bar| bar.show("lines", block.first_line as u64, 0));
                let mut answers = Answers { json, ..Answers::default() };
                answer_block(&block, &common.limits(), batch.density(), &answer, &mut answers)
                    .map(|()| answers)
            });
            let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
            writer.finished.insert(index, answers);
            if writer.failure.is_none() {
                writer.failure = writer.write_ready().err();
            }
            json = writer.spare.pop().unwrap_or_default();
            turn.notify_all();
            let far_ahead = |writer: &mut Writer| {
                index >= writer.next_block + BACKLOG * threads && writer.failure.is_none()
            };
            let writer = turn.wait_while(writer, far_ahead).unwrap_or_else(PoisonError::into_inner);
            if writer.failure.is_some() {
                return;
            }
        }
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
    bar.iter().for_each(Bar::clear);
    let Writer { destination, bad_lines, unanswered, failure, .. } =
        writer.into_inner().unwrap_or_else(PoisonError::into_inner);
    failure.map_or(Ok(()), Err)?;
    destination.commit()?;
    if bad_lines > 0 {
        tell(format_args!(
            "error: {bad_lines} of the lines could not be answered; each has its \"error\" in the output"
        ));
        return Ok(Exit::BadInput);
    }
    Ok(if unanswered > 0 { Exit::NoAnswer } else { Exit::Answer })
}

impl Writer {
    fn write_ready(&mut self) -> Result<()> {
        while let Some(answers) = self.finished.remove(&self.next_block) {
            let Answers { mut json, bad_lines, unanswered } = answers?;
            self.next_block += 1;
            self.bad_lines += bad_lines;
            self.unanswered += unanswered;
            self.destination.write_with(|out| out.write_all(&json))?;
            json.clear();
            self.spare.push(json);
        }
        Ok(())
    }
}

fn answer_block<A: Answer>(
    block: &Block,
    limits: &Limits,
    density: Density,
    answer: impl Fn(Vec<Int>) -> Result<A>,
    answers: &mut Answers,
) -> Result<()> {
    for (line, number) in block.text.lines().zip(block.first_line..) {
        let outcome =
            table::read_line(line, limits).and_then(|vector| vector.map(&answer).transpose());
        match outcome {
            Ok(None) => continue,
            Ok(Some(answer)) => {
                answers.unanswered += usize::from(answer.objection().is_some());
                json::write(&mut answers.json, &answer.document(), density)?;
            }
            Err(failure) => {
                answers.bad_lines += 1;
                json::write(
                    &mut answers.json,
                    &Document::default().with("line", number).with("error", failure.to_string()),
                    Density::Dense,
                )?;
            }
        }
    }
    Ok(())
}
