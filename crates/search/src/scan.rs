//! The work on a block that does not depend on earlier blocks.

use std::io;
use std::path::Path;

pub(crate) use xgrep_engine::lines::{count_terminators, line_end, line_start};

use crate::{Binary, Config, Context, Demand, Detail};

/// The settings for one input.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) config: &'a Config,
    pub(crate) demand: Demand,
    pub(crate) binary: Binary,
    pub(crate) path: &'a Path,
}

/// What is known of a block without its text.
pub(crate) struct Digest {
    /// Its length, less what a NUL byte makes the search skip.
    pub(crate) length: usize,
    /// Its terminators, if later blocks need line numbers.
    pub(crate) terminators: u64,
    pub(crate) selected: u64,
    /// The place of its first NUL byte, if that matters.
    pub(crate) nul: Option<usize>,
    pub(crate) end: Option<io::Result<()>>,
}

impl Rules<'_> {
    /// Whether selected lines have to be located, and not just counted.
    pub(crate) fn locates_lines(&self) -> bool {
        self.reports_lines() || self.config.stop_on_nonmatch
    }

    pub(crate) fn reports_lines(&self) -> bool {
        matches!(self.demand.detail, Detail::TextLines | Detail::AllLines)
    }

    /// Whether the digest is all that the rest of the search needs of its block.
    pub(crate) fn digest_suffices(&self, digest: &Digest) -> bool {
        let config = self.config;
        let unselected_matter = config.context != Context::NONE || config.stop_on_nonmatch;
        !self.locates_lines() || (digest.selected == 0 && !unselected_matter)
    }

    /// Deals with NUL bytes, and lets `select` count the selected lines of what is left.
    #[inline]
    pub(crate) fn scan(
        &self,
        text: &mut [u8],
        end: Option<io::Result<()>>,
        select: impl FnOnce(&[u8]) -> usize,
    ) -> Digest {
        let terminator = self.config.terminator;
        let nul = match self.binary {
            Binary::Skip | Binary::Split => memchr::memchr(0, text),
            Binary::Text | Binary::WhenReported => None,
        };
        let mut length = text.len();
        match (nul, self.binary) {
            (Some(nul), Binary::Skip) => length = line_start(text, nul, terminator),
            (Some(nul), _) => {
                for byte in &mut text[nul..] {
                    *byte = if *byte == 0 { terminator } else { *byte };
                }
            }
            (None, _) => {}
        }
        let text = &text[..length];
        let selected = select(text);
        if nul.is_none() {
            self.inquire(text, selected);
        }
        let digest = self.digest(text, selected, end);
        Digest { nul: nul.or(digest.nul), ..digest }
    }

    /// The digest of lines whose NUL bytes have been dealt with.
    pub(crate) fn digest(
        &self,
        text: &[u8],
        selected: usize,
        end: Option<io::Result<()>>,
    ) -> Digest {
        let selected = selected as u64;
        let mut digest = Digest { length: text.len(), terminators: 0, selected, nul: None, end };
        if self.binary == Binary::WhenReported && !self.digest_suffices(&digest) {
            digest.nul = memchr::memchr(0, text);
        }
        if self.demand.line_numbers && digest.end.is_none() {
            digest.terminators = count_terminators(text, self.config.terminator);
        }
        digest
    }

    pub(crate) fn inquire(&self, text: &[u8], selected: usize) {
        if let Some(inquiry) = &self.config.inquiry {
            inquiry.see_lines(self.path, text, selected > 0);
        }
    }
}

/// The start of the last `most` lines of `text`, and how many of them there are.
pub(crate) fn last_lines(text: &[u8], most: usize, terminator: u8) -> (usize, usize) {
    let (mut start, mut count) = (text.len(), 0);
    while start > 0 && count < most {
        start = line_start(text, start - 1, terminator);
        count += 1;
    }
    (start, count)
}
