//! Handing the reported lines of one block to a sink.

use std::cell::Cell;
use std::collections::TryReserveError;
use std::ops::Range;

use xgrep_engine::lines::{Match, Starts};

use super::{HeldLines, Line, Out, PlannedLines, Sink};
use crate::config::{Scope, Time};
use crate::output::Tag;
use crate::select::{InputSettings, Selection, Shape};

/// The lines that a sink is to format in one call of [`Sink::block`].
pub struct BlockLines<'t> {
    source: Source<'t>,
    selection: &'t Selection,
    /// Whether a line is selected by more than its own text.
    has_wider_units: bool,
    /// Whether the first is the input's first reported line.
    opens: bool,
    /// The sum of the lines' numbers of matches so far.
    pub(crate) matches: u64,
    /// In a merge, says what the bytes are that the output passes on.
    tag: Option<&'t Cell<Tag>>,
}

enum Source<'t> {
    Planned(PlannedLines<'t>),
    /// With the index of the next.
    Held(&'t HeldLines, usize),
}

pub(crate) struct Reported<'t> {
    pub(super) line: Line<'t>,
    /// It is selected in binary data, so its matches are only counted, for the statistics.
    pub(super) is_hidden: bool,
    pub(super) after_gap: bool,
}

/// When a reported line was written.
#[derive(Clone, Copy, Default)]
pub(crate) struct When {
    /// That of its entry. None before the input's first time.
    pub(super) time: Option<Time>,
    /// It is a later line of a selected record or paragraph.
    pub(super) continues_unit: bool,
}

/// What the search knows of a block beyond its lines. Places are those of [`Line::block`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct BlockFacts<'t> {
    /// In a multiline search, all matches of the block. [`Line::matches`] are a part of these.
    pub matches: &'t [Match],
    /// Where a match may start.
    pub starts: Starts<'t>,
    selecting: Option<&'t [(Range<usize>, usize)]>,
    functions: &'t [Range<usize>],
}

impl<'t> BlockFacts<'t> {
    /// Whether the line at `place` is the first of a function that has a selected line. That is known
    /// only in a search that reports [some context](crate::FunctionContext) of functions.
    #[inline]
    pub fn begins_function(self, place: usize) -> bool {
        self.functions.binary_search_by_key(&place, |function| function.start).is_ok()
    }

    /// The [compound patterns](xgrep_syntax::Query::compound_alternatives) that select the unit at
    /// `place`, in order. None if that unit is a line, whose own text tells it.
    pub fn selecting(self, place: usize) -> Option<impl Iterator<Item = usize> + 't> {
        let all = self.selecting?;
        let later = &all[all.partition_point(|(unit, _)| unit.end <= place)..];
        Some(later.iter().take_while(move |(unit, _)| unit.start <= place).map(|it| it.1))
    }
}

impl<'t> BlockLines<'t> {
    pub(crate) fn planned(
        lines: PlannedLines<'t>,
        selection: &'t Selection,
        settings: &InputSettings<'_>,
    ) -> Self {
        let has_wider_units = settings.shape != Shape::Line
            || settings.limits_starts
            || !matches!(settings.config.scope, Scope::Line);
        let (opens, source) = (lines.opens(), Source::Planned(lines));
        BlockLines { source, selection, has_wider_units, opens, matches: 0, tag: None }
    }

    /// `selection` is that of the block which has decided their input.
    pub(crate) fn held(lines: &'t HeldLines, selection: &'t Selection) -> Self {
        let opens = lines.get(0).is_some_and(|first| !first.is_hidden);
        BlockLines {
            source: Source::Held(lines, 0),
            selection,
            has_wider_units: true,
            opens,
            matches: 0,
            tag: None,
        }
    }

    /// The same lines, which keep `tag` up to date as they are formatted.
    pub(crate) fn tagging(self, tag: Option<&'t Cell<Tag>>) -> Self {
        BlockLines { tag, ..self }
    }

    /// What is known of the block.
    pub fn facts(&self) -> BlockFacts<'t> {
        let Selection { matches, selecting, allowed_starts, functions, .. } = self.selection;
        BlockFacts {
            matches,
            starts: allowed_starts.as_deref().map_or(Starts::ANYWHERE, Starts::within),
            selecting: self.has_wider_units.then_some(selecting),
            functions,
        }
    }

    /// Gives each line to `put_line`, which stands for [`Sink::line`], and tells `sink` of the rest.
    ///
    /// # Errors
    /// The first that `put_line` has.
    #[inline]
    pub fn format<S: Sink>(
        &mut self,
        sink: &mut S,
        out: &mut Out<'_>,
        mut put_line: impl FnMut(&mut S, &Line<'t>, &mut Out<'_>) -> Result<u64, TryReserveError>,
    ) -> Result<(), TryReserveError> {
        while let Some(Reported { line, is_hidden, mut after_gap }) = self.next() {
            if let Some(when) = self.when() {
                self.tell_time(when, &line, std::mem::take(&mut after_gap), sink, out);
            }
            if std::mem::take(&mut self.opens) {
                sink.open(out);
            }
            if after_gap {
                sink.gap(out);
            }
            self.matches += match self.counted(&line) {
                Some(count) => count,
                None if is_hidden && !sink.demand().timing => 0,
                None if is_hidden => {
                    put_line(sink, &line, &mut Out::new(&mut Vec::new(), 0, &mut |_| ()))?
                }
                None => put_line(sink, &line, out)?,
            };
            out.pass_on_early();
        }
        Ok(())
    }

    #[inline(always)]
    fn next(&mut self) -> Option<Reported<'t>> {
        match &mut self.source {
            Source::Planned(lines) => lines.next(),
            Source::Held(lines, next) => lines.get(*next).inspect(|_| *next += 1),
        }
    }

    /// When the last line was written, if that is needed.
    #[inline(always)]
    fn when(&self) -> Option<When> {
        match &self.source {
            Source::Planned(lines) => lines.when(),
            Source::Held(lines, next) => lines.when(next - 1),
        }
    }

    /// Tells the sink and the merge the time of the next line, and formats any gap before it.
    #[inline(never)]
    fn tell_time(
        &self,
        When { time, continues_unit }: When,
        line: &Line<'_>,
        after_gap: bool,
        sink: &mut impl Sink,
        out: &mut Out<'_>,
    ) {
        let tag_next = |is_gap: bool, out: &mut Out<'_>| {
            if let Some(tag) = self.tag.filter(|tag| tag.get() != Tag { time, is_gap }) {
                out.pass_on();
                tag.set(Tag { time, is_gap });
            }
        };
        if after_gap {
            tag_next(true, out);
            sink.gap(out);
        }
        tag_next(false, out);
        time.filter(|_| line.selected && !continues_unit)
            .into_iter()
            .for_each(|it| sink.selected_at(it));
    }

    /// The matches in a run, if the selector has counted them in the sink's place.
    #[inline]
    fn counted(&self, run: &Line<'_>) -> Option<u64> {
        let Selection { ranges, match_counts, .. } = self.selection;
        run.matches.filter(|_| !match_counts.is_empty())?;
        match_counts.get(ranges.partition_point(|it| it.start < run.range.start)).copied()
    }
}
