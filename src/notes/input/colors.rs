//! The note for ANSI colour codes that break up a match, as in `ESC[31mERROR ESC[0m db`.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use xgrep_engine::lines::{Program, line_end, line_start};

use super::{Files, Matchers};

const ESC: u8 = 0x1B;

/// The initial budget for this check, in bytes scanned: about half a millisecond. It grows by one
/// part in `SHARE` of the bytes that are searched.
const ALLOWANCE: usize = 16 << 20;
const SHARE: usize = 16;

/// To strip a line and match it costs about as much as to scan this many times its length.
const STRIPPING_COST: usize = 32;

pub(super) struct Colors {
    matchers: Matchers,
    /// Standard error is a terminal, so missed lines are reported even if others were found.
    pub(super) watched: bool,
    allowance: AtomicUsize,
    /// The check is over: it has found a file, or the note will not be shown.
    is_settled: AtomicBool,
    file: Files,
}

impl Colors {
    pub(super) fn new(program: &Program, watched: bool) -> Colors {
        Colors {
            matchers: Matchers::new(program.clone()),
            watched,
            allowance: AtomicUsize::new(ALLOWANCE),
            is_settled: AtomicBool::new(false),
            file: Files::default(),
        }
    }

    pub(super) fn see(&self, path: &Path, text: &[u8], any_selected: bool) {
        if self.is_settled.load(Ordering::Relaxed) {
            return;
        }
        if any_selected && !self.watched {
            return self.is_settled.store(true, Ordering::Relaxed);
        }
        // Threads may overwrite each other's spending, which only blurs the limit.
        let allowance = self.allowance.load(Ordering::Relaxed) + text.len() / SHARE;
        let scanned = &text[..text.len().min(allowance)];
        let (colored, stripped) = self.lines_with_codes(text, scanned, allowance / STRIPPING_COST);
        let spent = scanned.len() + colored.len() * STRIPPING_COST;
        self.allowance.store(allowance.saturating_sub(spent), Ordering::Relaxed);
        let helps = !colored.is_empty()
            && self.matchers.with(|it| it.count(&stripped, false) > it.count(&colored, false));
        if helps && !self.is_settled.swap(true, Ordering::Relaxed) {
            self.file.add(path);
        }
    }

    /// About `most` bytes of the lines with a code in `scanned`, as they are and without their codes.
    fn lines_with_codes(&self, text: &[u8], scanned: &[u8], most: usize) -> (Vec<u8>, Vec<u8>) {
        let terminator = self.matchers.program.query().options().terminator.byte();
        let (mut colored, mut stripped, mut from) = (Vec::new(), Vec::new(), 0);
        while let Some(at) = scanned.get(from..).and_then(|rest| memchr::memchr(ESC, rest)) {
            let start = line_start(text, from + at, terminator);
            from = line_end(text, from + at, terminator);
            if colored.len() + (from - start) > most {
                break;
            }
            colored.extend_from_slice(&text[start..from]);
            xgrep_searcher::strip_ansi(&text[start..from], &mut stripped);
        }
        (colored, stripped)
    }

    pub(super) fn note(&self) -> Option<String> {
        let file = self.file.with_verb("has", "have")?;
        Some(format!(
            "{file} colour codes inside what would match; \
             to search without them, add --strip-ansi"
        ))
    }
}
