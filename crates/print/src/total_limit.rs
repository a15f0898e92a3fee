//! A limit on the selected lines that a whole search prints.
//!
//! Threads format inputs in any order, so only the writer can know which lines are the first. The sink
//! therefore wraps each piece of its output in a frame that says what it is, and the writer unwraps
//! those that are within the limit and counts the rest.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use xgrep_engine::lines::{Matcher, count_terminators, line_end};
use xgrep_searcher::{Demand, Line, MatchUse, Out, Outcome, Sink, touching};

use crate::Options;
use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};

/// Search with [`TotalLimit::sink`] and [`TotalLimit::writer`], and then ask that writer what was left out.
pub struct TotalLimit {
    most_lines: u64,
    /// The most lines of context that are printed after the last selected line.
    context_after: usize,
    terminator: u8,
    /// Set once no more lines are printed, so that the sinks need not format them.
    is_spent: AtomicBool,
}

/// The selected lines that were not printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Omitted {
    /// How many there are.
    pub lines: u64,
    /// How many inputs have them.
    pub inputs: u64,
}

impl TotalLimit {
    /// Allows `most_lines` selected lines, and up to `context_after` lines after the last.
    pub fn new(options: &Options, most_lines: u64, context_after: usize) -> TotalLimit {
        let terminator = options.line_end.terminator();
        TotalLimit { most_lines, context_after, terminator, is_spent: AtomicBool::new(false) }
    }

    /// The sink for the search, in place of `inner`.
    pub fn sink<S: PutLine>(&self, inner: S) -> impl Sink {
        let mut separator = Vec::new();
        if let bytes @ [_, ..] = inner.separator() {
            separator =
                [&FrameHeader::of(FrameKind::Separator, 0, 0, bytes).to_bytes(), bytes].concat();
        }
        Framing { limit: self, inner, separator, input: 0, formatted: Vec::new() }
    }

    /// The writer for the search, which passes on to `out` what is within the limit.
    pub fn writer<W: Write>(&self, out: W) -> LimitedWriter<'_, W> {
        LimitedWriter {
            limit: self,
            out,
            header: Vec::new(),
            body_left: 0,
            passes_body: false,
            passed: Vec::new(),
            lines_left: self.most_lines,
            context_left: 0,
            open_inputs: HashSet::new(),
            omitted_lines: 0,
            omitted_inputs: HashSet::new(),
        }
    }
}

/// What a frame holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FrameKind {
    /// What stands between two inputs, or two stretches of context.
    Separator,
    Opening,
    Selected,
    Context,
    /// The first line of a function, which is context for a later line and not for the last.
    FunctionStart,
    Closing,
}

struct FrameHeader {
    kind: FrameKind,
    /// A hash of the input's path.
    input: u64,
    lines: u64,
    length: u64,
}

impl FrameHeader {
    const SIZE: usize = 4 * size_of::<u64>();

    fn of(kind: FrameKind, input: u64, lines: u64, body: &[u8]) -> FrameHeader {
        FrameHeader { kind, input, lines, length: body.len() as u64 }
    }

    fn to_bytes(&self) -> [u8; FrameHeader::SIZE] {
        let (mut bytes, fields) =
            ([0; FrameHeader::SIZE], [self.kind as u64, self.input, self.lines, self.length]);
        bytes.copy_from_slice(fields.map(u64::to_ne_bytes).as_flattened());
        bytes
    }

    fn from_bytes(bytes: &[u8]) -> FrameHeader {
        use FrameKind::*;
        let field = |index: usize| u64::from_ne_bytes(bytes.as_chunks().0[index]);
        let kind = [Separator, Opening, Selected, Context, FunctionStart, Closing];
        FrameHeader {
            kind: kind[field(0) as usize],
            input: field(1),
            lines: field(2),
            length: field(3),
        }
    }
}

#[derive(Clone)]
struct Framing<'b, S> {
    limit: &'b TotalLimit,
    inner: S,
    separator: Vec<u8>,
    input: u64,
    formatted: Vec<u8>,
}

impl<S: PutLine> Framing<'_, S> {
    /// Keeps what `put` writes, until [`Framing::frame`] passes it on.
    fn format<T>(&mut self, put: impl FnOnce(&mut S, &mut Out<'_>) -> T) -> T {
        put(&mut self.inner, &mut Out::new(&mut self.formatted, usize::MAX, &mut |_| ()))
    }

    fn frame(&mut self, kind: FrameKind, lines: u64, out: &mut Out<'_>) {
        out.put(&FrameHeader::of(kind, self.input, lines, &self.formatted).to_bytes());
        out.put(&self.formatted);
        self.formatted.clear();
    }

    /// The first lines of the part of a multiline `run` from `start` on, which can be printed alone.
    fn first_lines(&self, run: &Line<'_>, start: usize) -> Range<usize> {
        let text = &run.block[..run.range.end];
        let mut lines = start..line_end(text, start, self.limit.terminator);
        let splits_matches =
            !self.inner.needs_whole_runs() && self.inner.match_use() != MatchUse::Whole;
        while let Some(last) = touching(run.matches.unwrap_or_default(), &lines).last()
            && (!splits_matches && last.end.min(text.len()) > lines.end)
        {
            lines.end = line_end(text, last.end.min(text.len()) - 1, self.limit.terminator);
        }
        lines
    }
}

impl<S: PutLine> PutLine for Framing<'_, S> {
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        out: &mut Out<'_>,
    ) -> Formatted<u64> {
        if !self.inner.prints_lines() {
            return self.inner.put_line(line, matcher, block, out);
        }
        let kind = match line.selected {
            true => FrameKind::Selected,
            false if block.facts.begins_function(line.range.start) => FrameKind::FunctionStart,
            false => FrameKind::Context,
        };
        // Statistics count the matches of every line.
        let is_wanted = !self.limit.is_spent.load(Ordering::Relaxed) || self.demand().timing;
        let (mut part, mut matches) = (line.clone(), 0);
        loop {
            if line.matches.is_some() {
                part.range = self.first_lines(line, part.range.start);
                part.matches = line.matches.map(|all| touching(all, &part.range));
            }
            if is_wanted {
                matches += self.format(|inner, out| inner.put_line(&part, matcher, block, out))?;
            }
            let but_last = part.bytes().split_last().map_or(&[][..], |(_, rest)| rest);
            let lines = 1 + count_terminators(but_last, self.limit.terminator);
            self.frame(kind, lines, out);
            if part.range.end == line.range.end {
                return Ok(matches);
            }
            part.offset += part.range.len() as u64;
            (part.number, part.range.start) = (part.number + lines, part.range.end);
        }
    }
}

impl<S: PutLine> Sink for Framing<'_, S> {
    fn demand(&self) -> Demand {
        self.inner.demand()
    }

    fn needs_whole_runs(&self) -> bool {
        self.inner.needs_whole_runs()
    }

    fn match_use(&self) -> MatchUse {
        self.inner.match_use()
    }

    fn tells_patterns_apart(&self) -> bool {
        self.inner.tells_patterns_apart()
    }

    fn reports_every_input(&self) -> bool {
        self.inner.reports_every_input()
    }

    fn separator(&self) -> &[u8] {
        &self.separator
    }

    fn begin(&mut self, path: &Path) {
        self.input = BuildHasherDefault::<DefaultHasher>::new().hash_one(path.as_os_str());
        self.formatted.clear();
        self.inner.begin(path);
    }

    fn open(&mut self, out: &mut Out<'_>) {
        if self.inner.prints_lines() {
            self.format(|inner, out| inner.open(out));
            self.frame(FrameKind::Opening, 0, out);
        }
    }

    lines_by_put_line!();

    fn gap(&mut self, out: &mut Out<'_>) {
        self.format(|inner, out| inner.gap(out));
        self.frame(FrameKind::Separator, 0, out);
    }

    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool {
        let success = self.format(|inner, out| inner.end(outcome, out));
        if outcome.opened && self.inner.prints_lines() {
            self.frame(FrameKind::Closing, 0, out);
        } else if !self.formatted.is_empty() {
            // A name, a count or the message on a binary file stands for the input's lines.
            self.frame(FrameKind::Selected, 1, out);
        }
        success
    }
}

/// Takes the output of [`TotalLimit::sink`].
pub struct LimitedWriter<'b, W> {
    limit: &'b TotalLimit,
    out: W,
    /// The next header, as far as it has come.
    header: Vec<u8>,
    body_left: u64,
    passes_body: bool,
    /// What is passed on of one write.
    passed: Vec<u8>,
    lines_left: u64,
    context_left: usize,
    /// The inputs whose opening was printed, so that their closing is too.
    open_inputs: HashSet<u64>,
    omitted_lines: u64,
    omitted_inputs: HashSet<u64>,
}

impl<W> LimitedWriter<'_, W> {
    /// What has been left out so far, if anything.
    pub fn omitted(&self) -> Option<Omitted> {
        let (lines, inputs) = (self.omitted_lines, self.omitted_inputs.len() as u64);
        (lines > 0).then_some(Omitted { lines, inputs })
    }

    /// Whether the frame with this header is printed.
    fn admit(&mut self, FrameHeader { kind, input, lines, .. }: FrameHeader) -> bool {
        match kind {
            FrameKind::Closing => return self.open_inputs.remove(&input),
            FrameKind::Opening if self.lines_left > 0 => _ = self.open_inputs.insert(input),
            FrameKind::Selected if self.lines_left > 0 => {
                self.lines_left = self.lines_left.saturating_sub(lines);
                self.context_left = self.limit.context_after;
            }
            _ if self.lines_left > 0 => {}
            FrameKind::Context if self.context_left > 0 => self.context_left -= 1,
            _ => {
                if kind == FrameKind::Selected {
                    self.omitted_lines += lines;
                    self.omitted_inputs.insert(input);
                }
                self.context_left = 0;
                self.limit.is_spent.store(true, Ordering::Relaxed);
                return false;
            }
        }
        true
    }
}

impl<W: Write> Write for LimitedWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        self.passed.clear();
        while !rest.is_empty() {
            let part;
            if self.body_left > 0 {
                (part, rest) = rest.split_at(self.body_left.min(rest.len() as u64) as usize);
                self.body_left -= part.len() as u64;
                self.passed.extend_from_slice(if self.passes_body { part } else { &[] });
                continue;
            }
            (part, rest) = rest.split_at((FrameHeader::SIZE - self.header.len()).min(rest.len()));
            self.header.extend_from_slice(part);
            if self.header.len() == FrameHeader::SIZE {
                let header = FrameHeader::from_bytes(&self.header);
                (self.body_left, self.passes_body) = (header.length, self.admit(header));
                self.header.clear();
            }
        }
        self.out.write_all(&self.passed).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
