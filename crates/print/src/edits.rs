//! The sink that gathers the replacements of each input, in place of printing its lines.

use std::path::{Path, PathBuf};

use xgrep_edit::Edits;
use xgrep_engine::lines::{Match, Matcher, Replacement};
use xgrep_searcher::{Demand, Detail, Line, MatchUse, Out, Outcome, Sink};

use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};

/// Gives `finish` each input that would change, with its edits. That may write to the output, and says
/// whether it makes the search a success. An input that an error cut short is not given to it.
#[derive(Clone)]
pub struct EditSink<'a, F> {
    replacement: &'a Replacement,
    finish: F,
    path: PathBuf,
    edits: Edits,
}

impl<'a, F: Fn(&Path, &Edits, &mut Out<'_>) -> bool> EditSink<'a, F> {
    /// A sink that puts `replacement` in place of each match on a selected line.
    pub fn new(replacement: &'a Replacement, finish: F) -> EditSink<'a, F> {
        EditSink { replacement, finish, path: PathBuf::new(), edits: Edits::default() }
    }
}

impl<F: Fn(&Path, &Edits, &mut Out<'_>) -> bool + Clone + Send + Sync> PutLine for EditSink<'_, F> {
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        _: &mut Out<'_>,
    ) -> Formatted<u64> {
        let (Line { block: text, range, .. }, starts) = (line, block.facts.starts);
        let (mut count, mut result) = (0, Ok(()));
        let mut add = |found: Match, made: &[u8]| {
            let offset = line.offset + (found.start - range.start) as u64;
            count += 1;
            if result.is_ok() {
                result = self.edits.push(offset, &text[found.start..found.end], made);
            }
        };
        if !line.selected {
            return Ok(0);
        } else if line.matches.is_none() {
            let starts = starts.from(range.start);
            matcher.replacements_at(line.bytes(), starts, self.replacement, |found, made| {
                let (start, end) = (range.start + found.start, range.start + found.end);
                add(Match { start, end, ..found }, made);
            });
        } else {
            let replay = block.replacing.get_or_insert_with(|| matcher.replay(text, starts));
            let mut made = Vec::new();
            for found in wholly_in(line, block.facts.matches) {
                made.clear();
                made.try_reserve(found.end - found.start)?;
                replay.replace(found, self.replacement, &mut made);
                add(found, &made);
            }
        }
        result.map(|()| count)
    }
}

/// Those of a block's multiline `matches` that have all their lines in `run`. One that reaches a line
/// which is not selected must not change it, and to replace a part would make nonsense.
fn wholly_in(run: &Line<'_>, matches: &[Match]) -> impl Iterator<Item = Match> {
    let (first, end) = (matches.partition_point(|it| it.start < run.range.start), run.range.end);
    // An empty match at the end of a run is on the next line, unless the text ends there.
    let is_last = end == run.block.len();
    let later = matches[first..].iter().copied();
    later.take_while(move |it| it.end <= end && (it.start < end || is_last))
}

impl<F: Fn(&Path, &Edits, &mut Out<'_>) -> bool + Clone + Send + Sync> Sink for EditSink<'_, F> {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::AllLines, line_numbers: false, timing: false }
    }

    fn match_use(&self) -> MatchUse {
        MatchUse::Every
    }

    fn needs_whole_inputs(&self) -> bool {
        true
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, path: &Path) {
        path.clone_into(&mut self.path);
        self.edits = Edits::default();
    }

    fn open(&mut self, _: &mut Out<'_>) {}

    lines_by_put_line!();

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn cut_short(&mut self) {
        self.edits = Edits::default();
    }

    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool {
        outcome.selected && !self.edits.is_empty() && (self.finish)(&self.path, &self.edits, out)
    }
}
