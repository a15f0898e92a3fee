//! The note for a version that a range takes for an address, as in `Chrome/120.0.0.0`.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use memchr::memmem;
use xgrep_engine::lines::{Program, line_end, line_start};
use xgrep_searcher::Head;
use xgrep_syntax::WrittenRange;

use super::Matchers;
use crate::messages;
use crate::notes::quoted;

/// Browsers hide all of their version but its first number.
pub(super) const ENDING: &str = ".0.0.0";

/// The lines that one search tries.
const MOST_LINES: usize = 1000;

pub(super) struct Versions {
    matchers: Matchers,
    tried: AtomicUsize,
    note: OnceLock<String>,
}

impl Versions {
    pub(super) fn new(program: &Program, ranges: &[WrittenRange]) -> Option<Versions> {
        let applies =
            program.query().has_address_lists() || ranges.iter().any(|it| it.is_of_addresses);
        applies.then(|| Versions {
            matchers: Matchers::new(program.clone()),
            tried: AtomicUsize::new(0),
            note: OnceLock::new(),
        })
    }

    pub(super) fn see(&self, head: &Head) {
        let terminator = self.matchers.program.query().options().terminator.byte();
        let (text, mut from) = (head.bytes, 0);
        while let Some(at) = memmem::find(&text[from..], ENDING.as_bytes()) {
            let start = line_start(text, from + at, terminator);
            from = line_end(text, from + at, terminator);
            let line = &text[start..from];
            let Some((version, _)) = versions(line).next() else { continue };
            if self.note.get().is_some() || self.tried.fetch_add(1, Ordering::Relaxed) >= MOST_LINES
            {
                return;
            }
            // With a fifth number it is no address, and still the text that a pattern may ask for.
            let mut longer = line.to_vec();
            for (index, (_, end)) in versions(line).enumerate() {
                longer.splice(end + 2 * index..end + 2 * index, *b".0");
            }
            if self.matchers.with(|it| it.count(line, false) != it.count(&longer, false)) {
                self.note.get_or_init(|| {
                    format!(
                        "{} has versions such as {}, which count as addresses and change the \
                         result; for the client of an access log alone, write a test such as \
                         '{{client=10.0.0.0/8}}', or to leave them out, first pipe it through \
                         sed -E 's,/[0-9]+\\.0\\.0\\.0,,g'",
                        messages::name(head.path),
                        quoted(&String::from_utf8_lossy(version))
                    )
                });
            }
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        self.note.get().cloned()
    }
}

/// Each such version in `line` with its product's name, and where it ends.
fn versions(line: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let run_before = |end: usize, is_in_run: fn(&u8) -> bool| {
        end - line[..end].iter().rev().take_while(|byte| is_in_run(byte)).count()
    };
    memmem::find_iter(line, ENDING).filter_map(move |dot| {
        let slash = line[..run_before(dot, u8::is_ascii_digit)].strip_suffix(b"/")?.len();
        let (start, end) = (run_before(slash, u8::is_ascii_alphabetic), dot + ENDING.len());
        // In a path such as `/routes/10.0.0.0` it is an address.
        let is_product = line[start].is_ascii_uppercase() && line[..start].ends_with(b" ");
        is_product.then(|| (&line[start..end], end))
    })
}
