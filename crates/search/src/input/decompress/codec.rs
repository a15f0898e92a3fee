//! The one loop that turns a push-style decoder into a reader.

use std::fmt;
use std::io::{self, BufRead, Read};

pub(crate) fn cut_short() -> io::Error {
    io::Error::other("unexpected end of file")
}

/// The message of an error that comes after whole data, and so casts no doubt on its last line.
#[derive(Debug)]
struct AfterEnd(String);

impl fmt::Display for AfterEnd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for AfterEnd {}

pub(super) fn after_end(message: String) -> io::Error {
    io::Error::other(AfterEnd(message))
}

pub(crate) fn is_after_end(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<AfterEnd>())
}

pub(crate) fn other_bytes_follow() -> io::Error {
    after_end("other bytes follow its end".into())
}

pub(crate) fn out_of_memory(format: &str) -> io::Error {
    let message = format!("there is not enough memory for its {format} window");
    io::Error::new(io::ErrorKind::OutOfMemory, message)
}

/// A decoder that is handed its input piece by piece. A file may hold several of its members
/// (streams or frames, in some formats' words), one after another.
pub(crate) trait Codec: Send {
    /// `last` says that the input has ended.
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step;

    /// Says what `next`, the bytes after a member, are. For another member it gets ready.
    fn follow(&mut self, next: &[u8]) -> io::Result<Following>;

    /// Whether it must be given more input before it has finished with what it has.
    fn reads_ahead(&self) -> bool {
        false
    }
}

pub(crate) enum Following {
    Member,
    /// Another member if it gives some text, in a format that has no magic bytes.
    Unknown,
    /// A NUL byte, as tapes and `tar` blocks leave them.
    Padding,
    /// Bytes that the format's own tool ignores, up to the end of the file.
    Trailer,
}

pub(crate) struct Step {
    pub(crate) consumed: usize,
    pub(crate) produced: usize,
    /// Whether the member has ended.
    pub(crate) ended: io::Result<bool>,
}

impl Step {
    /// From a decoder's totals of input and output.
    pub(crate) fn between(before: (u64, u64), after: (u64, u64), ended: io::Result<bool>) -> Step {
        let (consumed, produced) = ((after.0 - before.0) as usize, (after.1 - before.1) as usize);
        Step { consumed, produced, ended }
    }

    pub(crate) fn failed(error: io::Error) -> Step {
        Step { consumed: 0, produced: 0, ended: Err(error) }
    }

    pub(crate) fn is_stuck(&self) -> bool {
        self.consumed == 0 && self.produced == 0 && matches!(self.ended, Ok(false))
    }
}

enum State {
    /// The codec can do nothing without more input.
    Starved,
    /// The codec may still have output, so a read that could wait has to be put off.
    Working,
    BetweenMembers,
    /// The error waits here until the bytes before it have been read.
    Failed(io::Error),
    Ended,
}

/// Reads member after member.
pub(crate) struct Decoder<C, R> {
    codec: C,
    input: R,
    state: State,
    /// Whether `input` has bytes that it can give without waiting.
    buffered: bool,
    /// The error that ended `input`, while a codec that reads ahead finishes its work.
    input_error: Option<io::Error>,
    /// Whether the bytes after the last member may yet prove to be no member.
    is_on_trial: bool,
}

impl<C: Codec, R: BufRead> Decoder<C, R> {
    pub(crate) fn new(codec: C, input: R) -> Decoder<C, R> {
        Decoder {
            codec,
            input,
            state: State::Starved,
            buffered: false,
            input_error: None,
            is_on_trial: false,
        }
    }

    fn step(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let refill =
            self.buffered || matches!(self.state, State::Starved) || self.codec.reads_ahead();
        let mut input: &[u8] = &[];
        if refill && self.input_error.is_none() {
            match self.input.fill_buf() {
                Ok(bytes) => input = bytes,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
                Err(error) => self.input_error = Some(error),
            }
        }
        let step = self.codec.step(input, output, refill && input.is_empty());
        self.buffered = step.consumed < input.len();
        self.input.consume(step.consumed);
        let (stuck, produced) = (step.is_stuck(), step.produced);
        self.state = match step.ended {
            Ok(true) => self.input_error.take().map_or(State::BetweenMembers, State::Failed),
            Ok(false) if !stuck => State::Working,
            Ok(false) if !refill => State::Starved,
            Ok(false) => {
                let cause = self.input_error.take().filter(|error| !is_after_end(error));
                State::Failed(cause.unwrap_or_else(cut_short))
            }
            Err(error) => State::Failed(error),
        };
        self.is_on_trial &= produced == 0;
        if let State::Failed(error) = &mut self.state
            && (self.is_on_trial && error.kind() == io::ErrorKind::Other)
        {
            *error = other_bytes_follow();
        }
        Ok(produced)
    }

    fn find_member(&mut self) -> io::Result<()> {
        match self.input.fill_buf()? {
            [] => self.state = State::Ended,
            next => match self.codec.follow(next)? {
                Following::Member => self.state = State::Starved,
                Following::Unknown => (self.state, self.is_on_trial) = (State::Starved, true),
                Following::Padding => self.input.consume(1),
                Following::Trailer => self.state = State::Ended,
            },
        }
        Ok(())
    }
}

impl<C: Codec, R: BufRead> Read for Decoder<C, R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while !into.is_empty() {
            match self.state {
                State::Starved | State::Working => match self.step(into)? {
                    0 => {}
                    count => return Ok(count),
                },
                State::BetweenMembers => self.find_member()?,
                State::Failed(_) | State::Ended => {
                    return match std::mem::replace(&mut self.state, State::Ended) {
                        State::Failed(error) => Err(error),
                        _ => Ok(0),
                    };
                }
            }
        }
        Ok(0)
    }
}
