//! The most frequent matches of a search, in place of its lines.

mod counts;
mod rows;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use xgrep_engine::lines::{Match, Matcher};
use xgrep_searcher::{Demand, Detail, Line, Out, Outcome, Sink};

use crate::matches::{Matches, replacements};
use crate::which::Attribution;
use crate::{Options, Which};
use counts::Counts;

/// Counts what `-o` would print, over all the inputs of a search.
///
/// Search with [`Top::sink`] and [`Top::writer`], drop both, and call [`Top::write`].
pub struct Top<'a> {
    options: &'a Options,
    which: Option<&'a Which<'a>>,
    /// What the sinks and writers that have been dropped counted.
    total: Mutex<Counts>,
    counts_output: bool,
}

impl<'a> Top<'a> {
    /// An empty table.
    pub fn new(options: &'a Options) -> Top<'a> {
        Top { options, which: None, total: Mutex::default(), counts_output: false }
    }

    /// Counts lines by the text of the first pattern that selects them, and not matches.
    pub fn by_pattern(self, which: Option<&'a Which<'a>>) -> Top<'a> {
        Top { which, ..self }
    }

    /// Whether the search can take back lines that it has reported, as one of whole files does.
    /// The texts then pass through its output, and are counted by the writer.
    pub fn provisional(self, counts_output: bool) -> Top<'a> {
        Top { counts_output, ..self }
    }

    /// The sink for the search. Each thread's clone counts for itself.
    pub fn sink(&self) -> impl Sink {
        Counter::new(self)
    }

    /// The writer for the search's output.
    pub fn writer(&self) -> impl Write + Send {
        Counter::new(self)
    }

    /// Writes the `most` frequent texts with their counts, for a terminal as a `chart`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, most: usize, chart: bool, out: impl Write) -> io::Result<()> {
        let mut total = self.total.lock().unwrap_or_else(PoisonError::into_inner);
        let write = if chart { rows::write_chart } else { rows::write_plain };
        let mut out = BufWriter::new(out);
        write(&total.largest(most), self.options, &mut out)?;
        out.flush()
    }
}

/// Counts on one thread, and adds that to the total when it is dropped.
struct Counter<'t, 'a> {
    top: &'t Top<'a>,
    counts: Counts,
    attribution: Option<Attribution<'a>>,
    /// As a writer, the start of a text whose end has not been written yet.
    partial: Vec<u8>,
}

impl<'t, 'a> Counter<'t, 'a> {
    fn new(top: &'t Top<'a>) -> Counter<'t, 'a> {
        let attribution = top.which.map(Attribution::new);
        Counter { top, counts: Counts::default(), attribution, partial: Vec::new() }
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

    #[inline]
    fn line(&mut self, line: &Line<'_>, matcher: &mut Matcher, out: &mut Out<'_>) -> u64 {
        if !line.selected {
            return 0;
        }
        let (Top { options, counts_output, .. }, bytes) = (self.top, line.bytes());
        let mut add = |text: &[u8]| {
            if *counts_output {
                rows::put_field(text, |bytes| out.put(bytes));
                out.put(b"\n");
            } else {
                self.counts.add(text);
            }
        };
        if let Some(attribution) = &mut self.attribution {
            attribution.of_each_row(line, matcher, |pattern| add(pattern.as_bytes()));
            return if options.stats {
                Matches::of(line, options.invert, matcher).count()
            } else {
                0
            };
        }
        let mut count = 0;
        let mut add_match = |_: Match, text: &[u8]| {
            add(text);
            count += 1;
        };
        match &options.replacement {
            Some(template) => replacements(line, options.invert, template, matcher, add_match),
            None => Matches::of(line, options.invert, matcher)
                .each(|found| add_match(found, &bytes[found.start..found.end])),
        }
        if count == 0 {
            let rows = bytes.split_inclusive(|&byte| byte == options.line_end.terminator());
            rows.for_each(|row| add(options.line_end.content(row)));
        }
        count
    }

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, _: &mut Out<'_>) -> bool {
        outcome.selected
    }
}

impl Write for Counter<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.partial.extend_from_slice(piece);
            if let Some(text) = self.partial.strip_suffix(b"\n") {
                self.counts.add(text);
                self.partial.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
