//! The most frequent matches of a search, in place of its lines.

mod counts;

use std::cmp::Reverse;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use xgrep_engine::lines::Matcher;
use xgrep_searcher::{Demand, Detail, Line, Out, Outcome, Sink};

use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};
use crate::fields::{Columns, FieldRow};
use crate::matches::{Matches, replacements};
use crate::rows::Tabs;
use crate::which::Attribution;
use crate::{Options, Which, rows};
use counts::Counts;

/// Counts what `-o` would print, over all the inputs of a search.
///
/// Search with [`Top::sink`], drop that, and call [`Top::write`].
pub struct Top<'a> {
    options: &'a Options,
    which: Option<&'a Which<'a>>,
    columns: Option<&'a Columns>,
    /// What the sinks that have been dropped counted.
    total: Mutex<Counts>,
}

impl<'a> Top<'a> {
    /// An empty table.
    pub fn new(options: &'a Options) -> Top<'a> {
        Top { options, which: None, columns: None, total: Mutex::default() }
    }

    /// Counts lines by the text of the first pattern that selects them, and not matches.
    pub fn by_pattern(self, which: Option<&'a Which<'a>>) -> Top<'a> {
        Top { which, ..self }
    }

    /// Counts lines by the values of these fields, and not matches.
    #[doc(hidden)]
    pub fn by_columns(self, columns: Option<&'a Columns>) -> Top<'a> {
        Top { columns, ..self }
    }

    /// Changes nothing, since a sink gets no line that the search could take back.
    pub fn provisional(self, _: bool) -> Top<'a> {
        self
    }

    /// The sink for the search. Each thread's clone counts for itself.
    pub fn sink(&self) -> impl Sink {
        Counter::new(self)
    }

    /// A writer for the search, whose sink prints nothing.
    pub fn writer(&self) -> impl Write + Send {
        io::sink()
    }

    /// Writes the `most` frequent texts with their counts, for a terminal as a `chart`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, most: usize, chart: bool, out: impl Write) -> io::Result<()> {
        let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
        let (counts, mut out) = (total.largest(most), BufWriter::new(out));
        let counts = counts.iter().map(|&(Reverse(count), text)| (count, text));
        let largest = counts.clone().next().filter(|_| chart).map(|(count, _)| count);
        let tabs = if self.columns.is_some() { Tabs::BetweenColumns } else { Tabs::InText };
        rows::write(counts, largest, tabs, self.options, &mut out)?;
        out.flush()
    }
}

/// Counts on one thread, and adds that to the total when it is dropped.
struct Counter<'c, 'a> {
    top: &'c Top<'a>,
    counts: Counts,
    attribution: Option<Attribution<'a>>,
    field_row: Option<FieldRow<'a>>,
}

impl<'c, 'a> Counter<'c, 'a> {
    fn new(top: &'c Top<'a>) -> Counter<'c, 'a> {
        let attribution = top.which.map(Attribution::new);
        Counter {
            top,
            counts: Counts::default(),
            attribution,
            field_row: top.columns.map(FieldRow::new),
        }
    }
}

impl PutLine for Counter<'_, '_> {
    /// Counts a line, of which it prints nothing.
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
        let (Top { options, which, .. }, counts, bytes) =
            (self.top, &mut self.counts, line.bytes());
        let rows = bytes.split_inclusive(|&byte| byte == options.line_end.terminator());
        let starts = block.facts.starts;
        let for_stats = |matcher: &mut Matcher| {
            if options.stats {
                Matches::of(line, options.invert, matcher, starts).count()
            } else {
                0
            }
        };
        if let Some((attribution, which)) = self.attribution.as_mut().zip(*which) {
            let mut patterns = attribution.on(line, matcher, &mut block.attributing)?;
            let mut start = line.range.start;
            for row in rows {
                let pattern = match line.matches {
                    Some(_) => patterns.of_row(start..start + row.len()),
                    None => patterns.of_line(),
                };
                pattern.into_iter().for_each(|pattern| counts.add(which.text(pattern).as_bytes()));
                start += row.len();
            }
            return Ok(for_stats(matcher));
        }
        if let Some(field_row) = &mut self.field_row {
            for row in rows {
                counts.add(field_row.of(options.line_end.content(row))?);
            }
            return Ok(for_stats(matcher));
        }
        let mut count = 0;
        let mut add = |text: &[u8]| {
            counts.add(text);
            count += 1;
        };
        match &options.replacement {
            Some(template) => {
                let finders = (matcher, &mut block.replacing, starts);
                replacements(line, options.invert, template, finders, |_, made| {
                    add(made);
                    Ok(())
                })?;
            }
            None => Matches::of(line, options.invert, matcher, starts)
                .each(|found| add(&bytes[found.start..found.end])),
        }
        if count == 0 {
            rows.for_each(|row| counts.add(options.line_end.content(row)));
        }
        Ok(count)
    }
}

impl Clone for Counter<'_, '_> {
    fn clone(&self) -> Self {
        Counter::new(self.top)
    }
}

impl Drop for Counter<'_, '_> {
    fn drop(&mut self) {
        let mut total = self.top.total.lock().unwrap_or_else(PoisonError::into_inner);
        total.merge(std::mem::take(&mut self.counts));
    }
}

impl Sink for Counter<'_, '_> {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::AllLines, line_numbers: false, timing: self.top.options.stats }
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, _: &Path) {}

    fn open(&mut self, _: &mut Out<'_>) {}

    fn tells_patterns_apart(&self) -> bool {
        self.attribution.is_some()
    }

    lines_by_put_line!();

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, _: &mut Out<'_>) -> bool {
        outcome.selected
    }
}
