//! One thread's searches for a term.

use std::ops::Range;
use std::sync::Arc;

use pcre2::bytes::CaptureLocations;
use xgrep_engine::lines::{ForeignSearcher, Undecided};

use crate::subject::Repaired;
use crate::term::{Term, Variant};

/// `PCRE2_ERROR_JIT_STACKLIMIT`.
const STACK_OVERFLOW: i32 = -46;

pub(crate) struct Searcher {
    term: Arc<Term>,
    has_ascii_variant: bool,
    /// By [`Variant::index`].
    groups: [Option<CaptureLocations>; Variant::COUNT],
    variant: Variant,
    /// How much of the present text PCRE2 sees.
    end: usize,
    repaired: Repaired,
}

impl Searcher {
    pub(crate) fn new(term: Arc<Term>) -> Searcher {
        Searcher {
            has_ascii_variant: term.has_ascii_variant(),
            term,
            groups: Default::default(),
            variant: Variant::default(),
            end: 0,
            repaired: Repaired::default(),
        }
    }

    fn span(&self, group: usize) -> Option<Range<usize>> {
        let (start, end) = self.groups[self.variant.index()].as_ref()?.get(group)?;
        Some(self.repaired.original_of(start.min(end))..self.repaired.original_of(end))
    }
}

impl ForeignSearcher for Searcher {
    fn begin(&mut self, text: &[u8], end: usize) {
        let options = &self.term.options;
        let has_crlf = options.cr_ends_lines()
            && if options.multiline { text.contains(&b'\r') } else { text.ends_with(b"\r\n") };
        let crlf = has_crlf && self.term.written.crlf_pattern.is_some();
        self.end = end - usize::from(has_crlf && !crlf);
        let is_ascii = text.is_ascii();
        self.variant =
            Variant { ascii: is_ascii && self.has_ascii_variant, crlf, large_stack: false };
        self.repaired.clear();
        if !is_ascii && options.unicode && options.replaces_stray_bytes {
            self.repaired.repair(&text[..self.end]);
        }
    }

    fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Range<usize>>, Undecided> {
        if from > self.end {
            return Ok(None);
        }
        let (subject, mut from) =
            (self.repaired.text(&text[..self.end]), self.repaired.offset_of(from));
        while self.term.options.unicode
            && from > 0
            && subject.get(from).is_some_and(|byte| byte & 0xC0 == 0x80)
        {
            from += 1;
        }
        loop {
            let regex = self.term.regex(self.variant).ok_or(Undecided::default())?;
            let groups =
                self.groups[self.variant.index()].get_or_insert_with(|| regex.capture_locations());
            match regex.captures_read_at(groups, subject, from) {
                Ok(found) => return Ok(found.and_then(|_| self.span(0))),
                Err(error) if error.code() == STACK_OVERFLOW && !self.variant.large_stack => {
                    self.variant.large_stack = true;
                }
                Err(_) => return Err(Undecided::default()),
            }
        }
    }

    fn group(&self, number: u32) -> Option<Range<usize>> {
        let own = number.checked_sub(self.term.written.groups_before).filter(|&own| own > 0)?;
        self.span(own as usize)
    }
}
