//! The text of one line of output: trimmed, cut short if it is too long, and coloured.

use std::ops::{ControlFlow, Range};

use bstr::ByteSlice;
use xgrep_engine::lines::Shown;
use xgrep_search::Out;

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
}

impl Painter<'_> {
    /// Writes `text[range]` and a line end. `bare` says that its own end does not count as length.
    #[inline]
    pub(crate) fn put(
        &self,
        mut range: Range<usize>,
        bare: bool,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) {
        let line_end = self.options.line_end;
        if self.layout.trim {
            let is_space = |byte: &&u8| matches!(byte, b'\t'..=b'\r' | b' ');
            range.start +=
                line_end.strip(&self.text[range.clone()]).iter().take_while(is_space).count();
        }
        let bytes = &self.text[range.clone()];
        if let Some(most) = self.layout.max_columns
            && (if bare { line_end.strip(bytes) } else { bytes }).len() > most
        {
            self.put_cut(range, most, matches, out);
        } else if !self.paint(range, matches, out) {
            if !bare && bytes.last() == Some(&line_end.terminator()) {
                return out.put(bytes);
            }
            out.put(line_end.strip(bytes));
        }
        out.put(line_end.bytes());
    }

    #[cold]
    fn put_cut(
        &self,
        range: Range<usize>,
        most: usize,
        matches: &mut Matches<'_>,
        out: &mut Out<'_>,
    ) {
        let mut digits = itoa::Buffer::new();
        let total = if self.uses_matches { matches.count() } else { 0 };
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
        let graphemes = self.text[range.clone()].grapheme_indices();
        let cut = range.start + graphemes.take(most).last().map_or(0, |(_, end, _)| end);
        if !self.paint(range.start..cut, matches, out) {
            out.put(self.options.line_end.strip(&self.text[range.start..cut]));
        }
        if total == 0 {
            return out.put(b" [... omitted end of long line]");
        }
        let mut more = 0_u64;
        matches.each(|found| more += u64::from((cut..range.end).contains(&found.start)));
        out.put(b" [... ");
        out.put(digits.format(more).as_bytes());
        out.put(if more == 1 { b" more match]" } else { b" more matches]" });
    }

    /// Writes `text[range]` in colour, without its end. Returns false, having written nothing, if
    /// there is nothing to colour.
    #[inline]
    fn paint(&self, range: Range<usize>, matches: &mut Matches<'_>, out: &mut Out<'_>) -> bool {
        let palette = self.options.palette.as_ref().filter(|palette| !palette.terms.is_empty());
        palette.is_some_and(|palette| self.paint_with(palette, range, matches, out))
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
        let highlight = palette.highlight.as_deref().filter(|_| self.selected);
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
