//! From a block to its selected lines. Each scope, and the multiline search, is a [`Selector`].

mod code;
mod delimiters;
mod digest;
mod file;
mod lines;
mod multiline;
mod near;
mod passes;
mod structure;
mod terms;
#[cfg(test)]
mod tests;
mod units;
mod window;

use std::ops::Range;

use xgrep_engine::lines::{Match, Overhangs, Program};

use crate::config::{Config, Needs, Scope, Searcher, Time};
use crate::input::{BlockTimes, Boundary};
use crate::system::memory::{self, Fallible};
use delimiters::Delimiters;
pub(crate) use digest::{Digest, InputSettings, select_block};
pub use multiline::touching;
use structure::Structure;

/// One thread's way to find the selected lines of blocks.
pub(crate) trait Selector {
    /// Comes before the first block of an input.
    fn begin(&mut self) {}

    /// Where blocks may end, if not after every line.
    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        None
    }

    /// Whether each line is judged on its own.
    fn is_by_line(&self) -> bool {
        false
    }

    /// Whether a match may end in the lines that were seen after the block.
    fn looks_ahead(&self) -> bool {
        false
    }

    /// The first place, from the line start `at` on, where a piece of the block `text` may end.
    fn piece_end(&mut self, text: &[u8], at: usize) -> usize {
        if self.is_by_line() { at } else { text.len() }
    }

    /// Adds to `selection`, which is empty at the start of a block.
    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible;

    /// The lines that the last selection is about, if they lag behind the blocks.
    fn decided_text(&self) -> Option<&[u8]> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    /// Whether the places of the lines are needed, and not just their number.
    locates: bool,
    ending: Ending,
    /// The text and the lines after it that were seen when its end was chosen.
    seen: &'a [u8],
    /// See [`Block::inherited`](crate::input::Block::inherited).
    inherited: &'a Overhangs,
    /// Where the piece starts. Earlier calls have had the text before it.
    from: usize,
    is_one_line: bool,
    /// The stretches of whole lines that are searched, in order: all that is seen from the piece on,
    /// unless a window leaves some out. They may reach past the piece.
    searched: &'a [Range<usize>],
    /// See [`Block::times`](crate::input::Block::times).
    times: Option<&'a BlockTimes>,
    structure: &'a Structure<'a>,
}

impl Request<'_> {
    /// The stretches of the piece `text` that are searched.
    fn stretches(&self, text: &[u8]) -> impl Iterator<Item = Range<usize>> + Clone {
        window::within(self.searched, self.from..text.len()).filter(|it| !it.is_empty())
    }
}

/// What comes after a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    GoesOn,
    Complete,
    /// An error or binary data, so that the rest is not known.
    CutShort,
}

/// What is selected in a block.
#[derive(Default)]
pub(crate) struct Selection {
    /// In order, each of the [`Shape`] of the search.
    pub(crate) ranges: Vec<Range<usize>>,
    /// For each of those the lines before it in the block, if they were counted on the way.
    pub(crate) lines_before: Vec<u64>,
    /// In a multiline search, the matches that are shown, if the sink needs their places.
    pub(crate) matches: Vec<Match>,
    /// In a multiline search, what each range adds to a count of matches, if that is needed.
    pub(crate) match_counts: Vec<u64>,
    /// Each selected unit, in order, with each compound pattern that selects it, if the sink asks.
    /// See [`Query::compound_alternatives`](xgrep_syntax::Query::compound_alternatives).
    pub(crate) selecting: Vec<(Range<usize>, usize)>,
    /// Where a unit has some of these, only they are printed of it: those that have matches, or that
    /// are in the window.
    pub(crate) shown_lines: Vec<Range<usize>>,
    /// Where the matches that are shown may start, if not anywhere.
    pub(crate) allowed_starts: Option<Vec<Range<usize>>>,
    /// The functions that have a selected line, if some of their other lines are reported too.
    pub(crate) functions: Vec<Range<usize>>,
    /// What the block adds to [`Outcome::count`](crate::Outcome::count) and to its lines.
    count: u64,
    lines: u64,
    /// Nothing after the last range may be selected.
    reaches_limit: bool,
    verdict: Option<Verdict>,
    /// A line of the block starts a record. It need not be set once an earlier block had one.
    starts_record: bool,
    /// Before any such line, the block has the terms that the pattern needs.
    has_needed_terms: bool,
    /// The earliest time that was read and is in the window.
    in_window: Option<Time>,
}

impl Selection {
    fn clear(&mut self) {
        self.ranges.clear();
        self.lines_before.clear();
        self.matches.clear();
        self.match_counts.clear();
        self.selecting.clear();
        self.shown_lines.clear();
        self.functions.clear();
        (self.count, self.lines, self.reaches_limit, self.verdict) = (0, 0, false, None);
        (self.starts_record, self.in_window, self.allowed_starts) = (false, None, None);
        self.has_needed_terms = false;
    }

    /// Whether it has grown past `count`, by lines whose input cannot still be rejected as a whole.
    fn has_selected_since(&self, count: u64) -> bool {
        self.count > count && self.verdict.is_none_or(|verdict| verdict == Verdict::Selected)
    }

    fn saw_in_window(&mut self, time: Option<Time>) {
        self.in_window = self.in_window.into_iter().chain(time).min();
    }

    /// Adds what a multiline search selected in a text that starts at `shift` in the block.
    fn append(&mut self, other: &Selection, shift: usize) -> Fallible {
        let moved = |range: &Range<usize>| shift + range.start..shift + range.end;
        memory::reserve(&mut self.ranges, other.ranges.len())?;
        self.ranges.extend(other.ranges.iter().map(moved));
        memory::reserve(&mut self.matches, other.matches.len())?;
        let matches = other.matches.iter();
        self.matches.extend(matches.map(|&it| Match {
            start: shift + it.start,
            end: shift + it.end,
            ..it
        }));
        memory::extend(&mut self.match_counts, &other.match_counts)?;
        memory::reserve(&mut self.selecting, other.selecting.len())?;
        self.selecting
            .extend(other.selecting.iter().map(|(unit, pattern)| (moved(unit), *pattern)));
        (self.count, self.lines) = (self.count + other.count, self.lines + other.lines);
        self.reaches_limit |= other.reaches_limit;
        Ok(())
    }

    fn count_ranges(&mut self) {
        (self.count, self.lines) = (self.ranges.len() as u64, self.ranges.len() as u64);
    }
}

/// What each range of a [`Selection`] is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Line,
    /// A record or paragraph, which is counted once and printed line by line.
    Unit,
    /// Adjacent lines that a multiline search selected, which a sink gets together.
    Run,
    /// One of the lines that stand for a selected function.
    LineOfFunction,
}

impl Shape {
    /// Whether what is counted is not the ranges. The selector then counts, and keeps to the limit.
    pub(crate) fn is_counted_by_selector(self) -> bool {
        matches!(self, Shape::Run | Shape::LineOfFunction)
    }

    pub(crate) fn of(searcher: &Searcher) -> Shape {
        match searcher.config.scope {
            _ if searcher.config.multiline => Shape::Run,
            _ if searcher.is_function_scope() => Shape::LineOfFunction,
            Scope::Paragraph | Scope::Record(_) => Shape::Unit,
            Scope::Line | Scope::File | Scope::Near(_) => Shape::Line,
        }
    }
}

/// Whether an input is selected as a whole, by the blocks so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Open,
    Selected,
    Rejected,
}

/// The selector for `config`, which stands for that of `searcher`, and its name for people.
pub(crate) fn choose(
    program: &Program,
    config: &Config,
    needs: Needs,
    searcher: &Searcher,
) -> (Box<dyn Selector>, &'static str) {
    let window = searcher.by_time.as_ref().filter(|by_time| by_time.has_window);
    let limits_starts = searcher.by_code.as_ref().is_some_and(|by_code| by_code.limits_starts);
    let in_code = |unit| Box::new(code::Code::new(program, config, needs, unit));
    let (selector, name): (Box<dyn Selector>, _) = match (&config.scope, Delimiters::of(config)) {
        _ if config.multiline => (
            Box::new(multiline::Multiline::new(program, config, needs)),
            "runs of lines, since a match may cross them",
        ),
        _ if searcher.is_function_scope() => (in_code(code::Unit::Function), "functions"),
        (Scope::Line, _) if limits_starts => (in_code(code::Unit::Line), "lines of code"),
        (_, Some(delimiters)) if limits_starts => {
            (in_code(code::Unit::Delimited(Box::new(delimiters))), "records or paragraphs of code")
        }
        (_, Some(delimiters)) => (
            Box::new(units::Units::new(program, config, needs, delimiters, window.is_some())),
            "records or paragraphs",
        ),
        (Scope::File, _) => (Box::new(file::WholeFile::new(program, config, needs)), "whole files"),
        (&Scope::Near(after), _) => {
            let reach = near::Reach { before: searcher.near_before.unwrap_or(after), after };
            (Box::new(near::Near::new(program, config, needs, reach)), "lines by those near them")
        }
        _ => {
            (Box::new(lines::Lines { matcher: program.matcher(), invert: config.invert }), "lines")
        }
    };
    let Some(by_time) = window else { return (selector, name) };
    (Box::new(window::Window::new(selector, program, by_time)), name)
}

/// Those of the ordered `ranges` that overlap `lines`.
#[inline]
pub(crate) fn touching_ranges<'a>(
    ranges: &'a [Range<usize>],
    lines: &Range<usize>,
) -> &'a [Range<usize>] {
    let later = &ranges[ranges.partition_point(|it| it.end <= lines.start)..];
    &later[..later.partition_point(|it| it.start < lines.end)]
}

/// Whether any thread can take any block. If not, one selector must see all blocks in order.
pub(crate) fn has_independent_blocks(config: &Config) -> bool {
    match config.scope {
        _ if config.multiline => config.max_count.is_none(),
        Scope::Line | Scope::Paragraph | Scope::Record(_) => true,
        Scope::File | Scope::Near(_) => false,
    }
}
