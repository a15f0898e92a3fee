//! The lines on which PCRE2 gave up, which are named as errors while the search goes on.

use std::io;
use std::ops::Range;
use std::path::Path;

use xgrep_engine::lines::{Program, UndecidedLog, count_terminators};

use crate::config::{Config, Scope};
use crate::select::{Digest, InputSettings};
use crate::walk::Problem;

/// One thread's watch over its matchers.
pub(super) struct GivenUp {
    log: UndecidedLog,
    terminator: u8,
}

/// The lines of one block that were given up on.
pub(super) struct InBlock {
    /// For each, the lines and the selected lines before it in the block. None if it has no place there.
    lines: Vec<Option<(u64, u64)>>,
    /// The same two numbers for the end of the block.
    total: (u64, u64),
}

/// The lines and the selected lines in the blocks of an input so far.
#[derive(Default)]
pub(super) struct Passed(u64, u64);

impl GivenUp {
    /// Makes the matchers of `program`, and of a pattern in `config`, report to it. None if they
    /// never give up.
    pub(super) fn watch(program: &mut Program, config: &mut Config) -> Option<GivenUp> {
        let start = if let Scope::Record(start) = &mut config.scope { Some(start) } else { None };
        let (log, mut is_needed) = (UndecidedLog::default(), false);
        for program in start.into_iter().chain([program]).filter(|it| it.has_foreign_terms()) {
            (*program, is_needed) = (program.with_log(&log), true);
        }
        is_needed.then_some(GivenUp { log, terminator: config.terminator })
    }

    /// What selecting in `text` met. Without places, all its selected lines count as coming first.
    pub(super) fn in_block(
        &self,
        text: &[u8],
        selected: &[Range<usize>],
        digest: &Digest,
    ) -> InBlock {
        let selected_before = |at| match selected {
            [] => digest.count,
            _ => selected.partition_point(|line| line.start < at) as u64,
        };
        let lines =
            self.lines_in(text).map(|place| place.map(|(at, line)| (line, selected_before(at))));
        InBlock {
            lines: lines.collect(),
            total: (count_terminators(text, self.terminator), digest.count),
        }
    }

    /// The numbers of the lines that printing met in `text`, which comes after `lines_before`.
    pub(super) fn in_report(&self, text: &[u8], lines_before: u64) -> Vec<Option<u64>> {
        self.lines_in(text).map(|place| place.map(|(_, line)| lines_before + line + 1)).collect()
    }

    /// Empties the log. Gives each place in `text` with the lines before it, one for a line.
    fn lines_in(&self, text: &[u8]) -> impl Iterator<Item = Option<(usize, u64)>> {
        let (mut counted, mut lines) = (0, 0);
        let locate = |at: usize| {
            lines += count_terminators(&text[counted..at], self.terminator);
            counted = at;
            (at, lines)
        };
        let places = self.log.take(text);
        let mut all: Vec<_> = places.iter().flatten().copied().map(locate).map(Some).collect();
        all.dedup_by_key(|place| place.map(|(_, line)| line));
        all.into_iter().chain(places.contains(&None).then_some(None))
    }
}

impl Passed {
    /// Passes the next block. Gives the numbers of its lines that matter: not those after the limit
    /// on selected lines has been reached.
    pub(super) fn pass(
        &mut self,
        block: InBlock,
        settings: &InputSettings<'_>,
    ) -> Vec<Option<u64>> {
        let InputSettings { config, demand, .. } = *settings;
        let limit = match config.scope {
            Scope::Line if !config.multiline => demand.detail.most_selected(config.max_count),
            _ => u64::MAX,
        };
        let Passed(lines, selected) = *self;
        *self = Passed(lines + block.total.0, selected + block.total.1);
        let matters = |place: &Option<(u64, u64)>| selected + place.map_or(0, |it| it.1) < limit;
        block
            .lines
            .into_iter()
            .filter(matters)
            .map(|place| place.map(|it| lines + it.0 + 1))
            .collect()
    }
}

/// Names each of `lines` in the input at `path`.
pub(super) fn complain_of(lines: Vec<Option<u64>>, path: &Path, complain: impl Fn(Problem<'_>)) {
    for line in lines {
        let line = line.map_or("a line".to_owned(), |number| format!("line {number}"));
        let error = io::Error::other(format!(
            "PCRE2 gave up on {line}, where it would backtrack too much, so matches may be missing; \
             avoid repetitions inside repetitions, or make them possessive, as in \\w++"
        ));
        complain(Problem::Input(path, &error));
    }
}
