//! Lines as text, each after its fields: name, line number, column and offset.

use std::ops::Range;
use std::path::Path;

use xgrep_engine::lines::{Match, Matcher, line_end};
use xgrep_searcher::{Demand, Detail, Line, MatchUse, Out, Outcome, Sink, touching};

use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};
use crate::colors::RESET;
use crate::excerpt::Excerpt;
use crate::fields::{Columns, FieldRow};
use crate::hyperlink::LINK_END;
use crate::matches::{Matches, Replaced};
use crate::name::Name;
use crate::paint::Painter;
use crate::which::{Attribution, LinePatterns};
use crate::{Layout, Options, Pieces, Which};

/// The sink that prints lines.
#[derive(Clone)]
pub struct Text<'a> {
    options: &'a Options,
    layout: &'a Layout,
    separator: Vec<u8>,
    uses_matches: bool,
    has_hints: bool,
    marks_functions: bool,
    name: Name,
    replaced: Replaced,
    excerpt: Option<Excerpt>,
    attribution: Option<Attribution<'a>>,
    field_row: Option<FieldRow<'a>>,
}

impl<'a> Text<'a> {
    /// A sink with these settings.
    pub fn new(options: &'a Options, layout: &'a Layout) -> Text<'a> {
        let end = options.line_end.bytes();
        let separator = match &layout.context_separator {
            _ if layout.heading => end.to_vec(),
            Some(separator) if layout.has_context => [separator, end].concat(),
            _ => Vec::new(),
        };
        let shows_matches = options.palette.as_ref().is_some_and(|palette| palette.marks_matches)
            || options.stats
            || layout.column
            || layout.pieces != Pieces::Lines;
        let uses_matches = shows_matches || options.replacement.is_some();
        let keeps_places =
            shows_matches || layout.max_columns.is_some() || options.hyperlink.is_some();
        let (name, replaced) = (Name::default(), Replaced { keeps_places, ..Replaced::default() });
        Text {
            options,
            layout,
            separator,
            uses_matches,
            has_hints: true,
            marks_functions: false,
            name,
            replaced,
            excerpt: None,
            attribution: None,
            field_row: None,
        }
    }

    /// Of a selected line, prints only the matches, with this many characters on either side.
    pub fn excerpts(mut self, margin: Option<usize>) -> Text<'a> {
        self.excerpt = margin.map(Excerpt::new);
        self.uses_matches |= margin.is_some();
        self.replaced.keeps_places |= margin.is_some();
        self
    }

    /// Shows no name for the input with this path, but still for others, such as its members.
    pub fn nameless(mut self, path: Option<&Path>) -> Text<'a> {
        self.name.exception = path.map(Path::to_owned);
        self
    }

    /// Sets whether the message on a binary file may say more than ripgrep's does.
    pub fn hints(self, has_hints: bool) -> Text<'a> {
        Text { has_hints, ..self }
    }

    /// Sets whether `=` follows the fields of a function's first line, where that is context.
    #[doc(hidden)]
    pub fn marking_functions(self, marks_functions: bool) -> Text<'a> {
        Text { marks_functions, ..self }
    }

    /// Prints the values of these fields in place of each line.
    #[doc(hidden)]
    pub fn columns(self, columns: Option<&'a Columns>) -> Text<'a> {
        Text { field_row: columns.map(FieldRow::new), ..self }
    }

    /// Puts the number of its pattern before each selected line or match.
    pub fn numbering(mut self, which: Option<&'a Which<'a>>) -> Text<'a> {
        self.attribution = which.map(Attribution::new);
        self
    }
}

impl PutLine for Text<'_> {
    #[inline]
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        out: &mut Out<'_>,
    ) -> Formatted<u64> {
        let Text { options, layout, uses_matches, .. } = *self;
        let (is_run, facts) = (line.matches.is_some(), block.facts);
        let attribution = self.attribution.as_mut().filter(|_| line.selected);
        let patterns =
            attribution.map(|it| it.on(line, matcher, &mut block.attributing)).transpose()?;
        let (text, mut matches) = match &options.replacement {
            Some(replacement) => {
                let finders = (matcher, &mut block.replacing, facts.starts);
                self.replaced.fill(line, options.invert, replacement, finders)?;
                (&self.replaced.text[..], Matches::listed(&self.replaced.places))
            }
            None if uses_matches => {
                (line.bytes(), Matches::of(line, options.invert, matcher, facts.starts))
            }
            None => (line.bytes(), Matches::NONE),
        };
        let mut all = Vec::new();
        let repeats_cut = layout.pieces == Pieces::LinePerMatch && layout.is_too_long(text);
        if uses_matches && (is_run || repeats_cut) {
            matches.collect(&mut all)?;
        }
        let (selected, all) = (line.selected, &all[..]);
        let painter = Painter { options, layout, text, selected, uses_matches, is_run, all };
        let excerpt = self.excerpt.as_mut().filter(|_| selected);
        let separator: &[u8] = match selected {
            true => &layout.match_field_separator,
            false if self.marks_functions && facts.begins_function(line.range.start) => b"=",
            false => &layout.context_field_separator,
        };
        let mut rows = Rows { painter, name: &self.name, line, separator, excerpt };
        if let Some(field_row) = &mut self.field_row {
            rows.put_values(field_row, &mut matches, patterns, out)?;
        } else if is_run {
            rows.put_run(patterns, out);
        } else {
            rows.put_line(&mut matches, patterns, out);
        }
        Ok(if options.stats && line.selected { matches.count() } else { 0 })
    }
}

impl Sink for Text<'_> {
    fn demand(&self) -> Demand {
        let Options { line_numbers, stats, .. } = *self.options;
        Demand { detail: Detail::TextLines, line_numbers, timing: stats }
    }

    fn needs_whole_runs(&self) -> bool {
        // Columns and the count of cut matches are of the whole run, and a replacement joins lines.
        let Text { options, layout, .. } = self;
        (layout.column || layout.max_columns.is_some())
            || (options.hyperlink.is_some() || options.replacement.is_some())
            || (self.attribution.is_some() || self.field_row.is_some())
    }

    fn match_use(&self) -> MatchUse {
        // A statistic, a row for each match and the offset of one are of whole matches.
        let Text { options, layout, .. } = self;
        let tells_starts = layout.pieces == Pieces::LinePerMatch
            || (layout.pieces == Pieces::Matches && layout.byte_offset);
        if options.invert || !(self.uses_matches || self.attribution.is_some()) {
            MatchUse::None
        } else if options.stats || tells_starts {
            MatchUse::Whole
        } else {
            MatchUse::Parts
        }
    }

    fn separator(&self) -> &[u8] {
        &self.separator
    }

    fn begin(&mut self, path: &Path) {
        self.name.set(path, self.options);
    }

    fn open(&mut self, out: &mut Out<'_>) {
        if self.layout.heading && self.name.is_wanted(self.options) {
            self.name.put_with(self.options.line_end.bytes(), self.options, out);
        }
    }

    fn tells_patterns_apart(&self) -> bool {
        self.attribution.is_some()
    }

    lines_by_put_line!();

    fn gap(&mut self, out: &mut Out<'_>) {
        if let Some(separator) = &self.layout.context_separator {
            out.put(separator);
            out.put(self.options.line_end.bytes());
        }
    }

    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool {
        if let Some(offset) = outcome.binary_offset.filter(|_| outcome.lines > 0) {
            if self.name.is_wanted(self.options) {
                self.name.put(self.options, out);
                out.put(b": ");
            }
            out.put(if outcome.skipped {
                b"WARNING: stopped searching binary file after match"
            } else {
                b"binary file matches"
            });
            out.put(br#" (found "\0" byte around offset "#);
            out.put(itoa::Buffer::new().format(offset).as_bytes());
            // A log that was truncated while it was being written starts with a hole.
            let is_hole = self.has_hints && offset == 0 && !outcome.skipped;
            out.put(if is_hole { b"); use -a to print its lines\n" } else { b")\n" });
        } else if outcome.selected && outcome.lines == 0 {
            self.name.put_with(self.options.line_end.bytes(), self.options, out);
        }
        outcome.selected
    }
}

/// The lines of output for one reported line.
struct Rows<'a> {
    painter: Painter<'a>,
    name: &'a Name,
    line: &'a Line<'a>,
    /// Follows each field.
    separator: &'a [u8],
    excerpt: Option<&'a mut Excerpt>,
}

impl Rows<'_> {
    #[inline]
    fn put_line(
        &mut self,
        matches: &mut Matches<'_>,
        mut patterns: Option<LinePatterns>,
        out: &mut Out<'_>,
    ) {
        let Painter { layout, text, .. } = self.painter;
        let mut has_rows = false;
        if layout.pieces != Pieces::Lines {
            matches.each(|found| {
                let pattern = patterns.as_mut().and_then(LinePatterns::of_next_match);
                has_rows = true;
                self.put_fields(0, Some(found.start), found.start, pattern, out);
                let only = layout.pieces == Pieces::Matches;
                let part = if only { found.start..found.end } else { 0..text.len() };
                self.put_text(0..text.len(), part, &mut Matches::listed(&[found]), out);
            });
        }
        if !has_rows {
            let wanted = layout.column || self.painter.options.hyperlink.is_some();
            let first = if wanted { matches.first() } else { None };
            let pattern = patterns.as_mut().and_then(LinePatterns::of_line);
            self.put_fields(0, self.column(first.as_ref()), 0, pattern, out);
            self.put_text(0..text.len(), 0..text.len(), matches, out);
        }
    }

    /// Writes the values of fields in place of each line of the text.
    #[inline(never)]
    fn put_values(
        &self,
        field_row: &mut FieldRow,
        matches: &mut Matches<'_>,
        mut patterns: Option<LinePatterns>,
        out: &mut Out<'_>,
    ) -> Formatted<()> {
        let Painter { options, layout, text, is_run, .. } = self.painter;
        let first = if layout.column { matches.first() } else { None };
        let (mut start, shift) = (0, self.line.range.start);
        for row in 0.. {
            let end = if is_run {
                line_end(text, start, options.line_end.terminator())
            } else {
                text.len()
            };
            let pattern = patterns.as_mut().and_then(|it| match is_run {
                true => it.of_row(shift + start..shift + end),
                false => it.of_line(),
            });
            self.put_fields(row, self.column(first.as_ref()), start, pattern, out);
            let values = field_row.of(options.line_end.content(&text[start..end]))?;
            let painter = Painter { text: values, is_run: false, all: &[], ..self.painter };
            painter.put(0..values.len(), &mut Matches::listed(&[]), out);
            start = end;
            if start == text.len() {
                break;
            }
        }
        Ok(())
    }

    /// The column of a line by its `first` match. An editor cannot parse a line of `--vimgrep`
    /// without one, so a line that `~` alone selects has the first.
    fn column(&self, first: Option<&Match>) -> Option<usize> {
        let Painter { options, layout, selected, .. } = self.painter;
        let needs_one = layout.pieces == Pieces::LinePerMatch && selected && !options.invert;
        first.map(|found| found.start).or(needs_one.then_some(0))
    }

    /// Writes the adjacent lines that a multiline search selected.
    fn put_run(&mut self, mut patterns: Option<LinePatterns>, out: &mut Out<'_>) {
        let Painter { options, layout, text, all, .. } = self.painter;
        let (terminator, shift) = (options.line_end.terminator(), self.line.range.start);
        let mut start = 0;
        for (row, bytes) in (0..).zip(text.split_inclusive(|&byte| byte == terminator)) {
            let range = start..start + bytes.len();
            let here = touching(all, &range);
            let end = start + options.line_end.strip(bytes).len();
            let pattern_of =
                |found: &Match| patterns.as_ref()?.of_match_in_run(all.element_offset(found)?);
            match layout.pieces {
                Pieces::LinePerMatch if !all.is_empty() => {
                    for found in here.iter().filter(|found| found.start >= start) {
                        self.put_fields(
                            row,
                            Some(found.start - start),
                            start,
                            pattern_of(found),
                            out,
                        );
                        self.put_text(start..end, start..end, &mut Matches::listed(&[*found]), out);
                    }
                }
                Pieces::Matches if !all.is_empty() => {
                    let trimmed = self.painter.trimmed_start(range.clone());
                    for found in here {
                        let piece = found.start.max(trimmed)..found.end.min(end);
                        if !piece.is_empty() {
                            self.put_fields(
                                row,
                                Some(found.start),
                                found.start,
                                pattern_of(found),
                                out,
                            );
                            self.put_text(start..end, piece, &mut Matches::listed(&[*found]), out);
                        }
                    }
                }
                _ => {
                    let pattern = patterns.as_mut().and_then(|it| match options.replacement {
                        Some(_) => it.of_replaced_row(all, &range),
                        None => it.of_row(shift + range.start..shift + range.end),
                    });
                    self.put_fields(row, self.column(all.first()), start, pattern, out);
                    self.put_text(range.clone(), range.clone(), &mut Matches::listed(here), out);
                }
            }
            start = range.end;
        }
    }

    /// Writes this `part` of a `row` of the text, or else the excerpt of the row.
    #[inline(always)]
    fn put_text(
        &mut self,
        row: Range<usize>,
        part: Range<usize>,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) {
        if self.excerpt.is_none() || !self.put_excerpt(row, part.clone(), matches, out) {
            self.painter.put(part, matches, out);
        }
    }

    /// Returns false, having written nothing, if the row has no match.
    #[inline(never)]
    fn put_excerpt(
        &mut self,
        row: Range<usize>,
        part: Range<usize>,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) -> bool {
        if let Some(excerpt) = &mut self.excerpt {
            let Painter { options, layout, text, .. } = self.painter;
            let end = row.start + options.line_end.content(&text[row.clone()]).len();
            if excerpt.fill(text, self.painter.trimmed_start(row.start..end)..end, matches) {
                if options.palette.is_some() || layout.max_columns.is_some() {
                    excerpt.find_places(matches);
                }
                if part == row {
                    excerpt.text.extend_from_slice(&text[end..row.end]);
                }
                let painter =
                    Painter { text: &excerpt.text, is_run: false, all: &[], ..self.painter };
                painter.put(0..excerpt.text.len(), &mut Matches::listed(&excerpt.places), out);
                return true;
            }
        }
        false
    }

    /// `row`, `column` and `offset` count from 0 at the start of the reported line.
    #[inline(always)]
    fn put_fields(
        &self,
        row: u64,
        column: Option<usize>,
        offset: usize,
        pattern: Option<usize>,
        out: &mut Out<'_>,
    ) {
        let Painter { options, layout, .. } = self.painter;
        if options.line_numbers
            || (layout.column || layout.byte_offset)
            || (pattern.is_some() || self.name.is_wanted(options))
        {
            self.put_wanted_fields(row, column, offset, pattern, out);
        }
    }

    fn put_wanted_fields(
        &self,
        row: u64,
        column: Option<usize>,
        offset: usize,
        pattern: Option<usize>,
        out: &mut Out<'_>,
    ) {
        let Painter { options, layout, .. } = self.painter;
        let number = options.line_numbers.then_some(self.line.number + row);
        let column = column.map(|column| column as u64 + 1);
        let link = options.hyperlink.as_ref();
        let link = link
            .filter(|link| self.name.is_wanted(options) && (!layout.heading || link.has_line()));
        let linked = self.name.start_link(link, (number.unwrap_or(1), column.unwrap_or(1)), out);

        let separator = self.separator;
        // Each separator waits for the next field, since the link ends before the last one.
        let mut pending = None;
        if self.name.is_wanted(options) && !layout.heading {
            out.put(&self.name.shown);
            pending = Some(if options.null_after_path { b"\0" } else { separator });
        }
        let palette = options.palette.as_ref();
        let mut put_number = |value: u64, color: Option<&Vec<u8>>| {
            if let Some(before) = pending.replace(separator) {
                out.put(before);
            }
            if let Some(color) = color {
                out.put(color);
            }
            out.put(itoa::Buffer::new().format(value).as_bytes());
            if color.is_some() {
                out.put(RESET);
            }
        };
        if let Some(number) = number {
            put_number(number, palette.map(|palette| &palette.line));
        }
        if let Some(column) = column.filter(|_| layout.column) {
            put_number(column, palette.map(|palette| &palette.column));
        }
        if layout.byte_offset {
            put_number(self.line.offset + offset as u64, palette.map(|palette| &palette.column));
        }
        if let Some(pattern) = pattern {
            put_number(pattern as u64 + 1, palette.map(|palette| &palette.column));
        }
        if linked {
            out.put(LINK_END);
        }
        if let Some(last) = pending {
            out.put(last);
        }
    }
}
