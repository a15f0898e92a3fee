//! Output that has at most one line for each input: a count or a name.

use std::path::Path;

use xgrep_engine::lines::Matcher;
use xgrep_searcher::{Demand, Detail, Line, MatchUse, Out, Outcome, Sink};

use crate::Options;
use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};
use crate::matches::Matches;
use crate::name::Name;

/// What is said of each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    /// The number of selected lines.
    Lines,
    /// The number of matches.
    Matches,
    /// Its name, if it has a selected line.
    NameIfAny,
    /// Its name, if it has none.
    NameIfNone,
}

/// The sink that prints counts or names.
#[derive(Clone)]
pub struct Tally<'a> {
    options: &'a Options,
    report: Report,
    /// Print counts of zero too.
    pub include_zero: bool,
    /// Print nothing.
    pub quiet: bool,
    /// Lines are selected as parts of larger units.
    pub wide_scope: bool,
    name: Name,
}

impl<'a> Tally<'a> {
    /// A sink with these settings.
    pub fn new(options: &'a Options, report: Report) -> Tally<'a> {
        let (include_zero, quiet, wide_scope, name) = Default::default();
        Tally { options, report, include_zero, quiet, wide_scope, name }
    }

    /// Shows no name for the input with this path, but still for others, such as its members.
    pub fn nameless(mut self, path: Option<&Path>) -> Tally<'a> {
        self.name.exception = path.map(Path::to_owned);
        self
    }
}

impl PutLine for Tally<'_> {
    fn prints_lines(&self) -> bool {
        false
    }

    #[inline]
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        _: &mut Out<'_>,
    ) -> Formatted<u64> {
        if !line.selected {
            return Ok(0);
        }
        let count = Matches::of(line, self.options.invert, matcher, block.facts.starts).count();
        // A line that is selected on its own counts once even if it shows no match.
        Ok(count.max(u64::from(!self.wide_scope)))
    }
}

impl Sink for Tally<'_> {
    fn demand(&self) -> Demand {
        let detail = match self.report {
            _ if self.options.stats => Detail::AllLines,
            Report::Matches => Detail::AllLines,
            Report::Lines => Detail::Count,
            Report::NameIfAny | Report::NameIfNone => Detail::Existence,
        };
        Demand { detail, line_numbers: false, timing: self.options.stats }
    }

    fn needs_whole_runs(&self) -> bool {
        false
    }

    fn match_use(&self) -> MatchUse {
        MatchUse::Count
    }

    fn reports_every_input(&self) -> bool {
        self.include_zero || self.report == Report::NameIfNone
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, path: &Path) {
        self.name.set(path, self.options);
    }

    fn open(&mut self, _: &mut Out<'_>) {}

    lines_by_put_line!();

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool {
        // A count of part of a binary file would be wrong, and so would "it has none". The exit
        // status takes it as a file with no selected line.
        if outcome.skipped {
            return self.report == Report::NameIfNone;
        }
        let options = self.options;
        let success = outcome.selected != (self.report == Report::NameIfNone);
        let count = match self.report {
            _ if self.quiet => return success,
            Report::Lines => outcome.count,
            Report::Matches => outcome.matches,
            Report::NameIfAny | Report::NameIfNone => {
                if success {
                    self.name.put_with(options.line_end.bytes(), options, out);
                }
                return success;
            }
        };
        if success || self.include_zero {
            if self.name.is_wanted(options) {
                self.name.put_with(b":", options, out);
            }
            out.put(itoa::Buffer::new().format(count).as_bytes());
            out.put(options.line_end.bytes());
        }
        success
    }
}
