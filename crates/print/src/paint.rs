//! The text of one line of output: trimmed, cut short if it is too long, and coloured.

use std::ops::{ControlFlow, Range};

use bstr::ByteSlice;
use xgrep_engine::lines::{Match, Shown};
use xgrep_searcher::Out;

use crate::colors::RESET;
use crate::matches::Matches;
use crate::{Layout, Options, Palette, Pieces};

/// Writes parts of one reported line.
pub(crate) struct Painter<'a> {
    pub(crate) options: &'a Options,
    pub(crate) layout: &'a Layout,
    pub(crate) text: &'a [u8],
    pub(crate) selected: bool,
    /// Whether the output depends on the matches. Only then does a cut line tell of them.
    pub(crate) uses_matches: bool,
    /// Whether the text is a run of lines from a multiline search.
    pub(crate) is_run: bool,
    /// All matches in the text, where a part is written with only some of them.
    pub(crate) all: &'a [Match],
}

impl Painter<'_> {
    /// Writes `text[range]` and a line end.
    #[inline]
    pub(crate) fn put(
        &self,
        mut range: Range<usize>,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) {
        let line_end = self.options.line_end;
        if self.layout.trim && !self.is_split_match() {
            range.start = self.trimmed_start(range.clone());
        }
        let bytes = &self.text[range.clone()];
        if self.layout.is_too_long(bytes) {
            self.put_cut(range, matches, out);
        } else if !self.paint(range, matches, out) {
            if !self.is_split() && bytes.last() == Some(&line_end.terminator()) {
                return out.put(bytes);
            }
            out.put(line_end.strip(bytes));
        }
        out.put(line_end.bytes());
    }

    /// Whether the text is written row by row around its matches, each with a new line end.
    fn is_split(&self) -> bool {
        self.is_run && !self.all.is_empty()
    }

    /// Whether each part is what a match has of one row. The row is trimmed, and not the part.
    fn is_split_match(&self) -> bool {
        self.is_split() && self.layout.pieces == Pieces::Matches
    }

    /// Where `text[range]` starts once any white space that is to be dropped is gone.
    pub(crate) fn trimmed_start(&self, range: Range<usize>) -> usize {
        let is_dropped = |byte: &&u8| self.layout.trim && matches!(byte, b'\t'..=b'\r' | b' ');
        let start = range.start;
        start + self.options.line_end.strip(&self.text[range]).iter().take_while(is_dropped).count()
    }

    #[cold]
    fn put_cut(&self, range: Range<usize>, matches: &mut Matches<'_>, out: &mut Out<'_>) {
        let mut digits = itoa::Buffer::new();
        let total = match self.all {
            [] if self.uses_matches => matches.count(),
            all => all.len() as u64,
        };
        if !self.layout.preview {
            if total > 0 && self.layout.pieces != Pieces::Matches {
                out.put(b"[Omitted long line with ");
                out.put(digits.format(total).as_bytes());
                out.put(b" matches]");
            } else if self.selected {
                out.put(b"[Omitted long matching line]");
            } else {
                out.put(b"[Omitted long context line]");
            }
            return;
        }
        let most = self.layout.max_columns.unwrap_or(usize::MAX);
        let graphemes = self.text[range.clone()].grapheme_indices();
        let cut = range.start + graphemes.take(most).last().map_or(0, |(_, end, _)| end);
        let palette = self.options.palette.as_ref();
        let painted = palette.is_some_and(|it| self.paint_with(it, range.start..cut, matches, out));
        if !painted {
            out.put(self.options.line_end.strip(&self.text[range.start..cut]));
        }
        if total == 0 {
            return out.put(b" [... omitted end of long line]");
        }
        let mut more = 0_u64;
        if painted || self.is_run || self.all.is_empty() {
            matches.each(|found| more += u64::from((cut..range.end).contains(&found.start)));
        } else {
            more = total - self.all.partition_point(|found| found.start < cut) as u64;
        }
        out.put(b" [... ");
        out.put(digits.format(more).as_bytes());
        out.put(if more == 1 { b" more match]" } else { b" more matches]" });
    }

    /// Writes `text[range]` in colour, without its end. Returns false, having written nothing, if
    /// there is nothing to colour.
    #[inline]
    fn paint(&self, range: Range<usize>, matches: &mut Matches<'_>, out: &mut Out<'_>) -> bool {
        self.options.palette.as_ref().is_some_and(|palette| {
            (palette.marks_matches || self.is_split())
                && self.paint_with(palette, range, matches, out)
        })
    }

    fn paint_with(
        &self,
        palette: &Palette,
        range: Range<usize>,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) -> bool {
        let text = self.text;
        let end = range.start + self.options.line_end.strip(&text[range.clone()]).len();
        let highlight = palette
            .highlight
            .as_deref()
            .filter(|_| self.selected && (!self.is_split() || self.layout.pieces == Pieces::Lines));
        let plain = highlight.unwrap_or(RESET);
        // Matches of one term that touch are one stretch of colour.
        let (mut written, mut open_term, mut any) = (range.start, None, false);
        matches.walk(Shown::Highlights, |found| {
            if !std::mem::replace(&mut any, true) {
                out.put(highlight.unwrap_or_default());
            }
            let piece = found.start.max(written)..found.end.min(end);
            if !piece.is_empty() {
                if piece.start > written && open_term.take().is_some() {
                    out.put(plain);
                }
                out.put(&text[written..piece.start]);
                if open_term.replace(found.term) != Some(found.term) {
                    out.put(&palette.terms[found.term % palette.terms.len()]);
                }
                written = piece.end;
                out.put(&text[piece]);
            }
            if found.end < end { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if any {
            if open_term.is_some() {
                out.put(plain);
            }
            out.put(&text[written..end]);
            if highlight.is_some() {
                out.put(RESET);
            }
        }
        any
    }
}
