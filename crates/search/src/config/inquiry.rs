//! Input diagnostics: noticing, on the way, what could be the reason that nothing is found.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering};

use memchr::memmem;

/// The bytes of blocks beyond ASCII that are looked at in one search.
const BUDGET: isize = 2 << 20;

/// The bytes at the start of an input on which its form is judged.
const SAMPLE: usize = 4096;

/// Something about an input that can keep a pattern from matching.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It is compressed, and was searched as it is.
    Compressed,
    /// It is UTF-32, with its least or its most significant byte first.
    Utf32 {
        /// The most significant byte is first.
        big_endian: bool,
    },
    /// Its lines end with a lone `\r`.
    CarriageReturns,
    /// It is not UTF-8.
    LegacyEncoding,
    /// It has the lookalike with this index.
    Lookalike(usize),
}

/// What to look out for, and the first obstacle that was seen.
#[derive(Debug)]
pub struct Inquiry {
    sees_line_ends: bool,
    lookalikes: Vec<String>,
    budget: AtomicIsize,
    finding: OnceLock<(PathBuf, Obstacle)>,
}

impl Inquiry {
    /// `sees_line_ends` says that the result depends on where lines end. `lookalikes` is given for
    /// a pattern that goes beyond ASCII, and has other ways to write its characters.
    pub fn new(sees_line_ends: bool, lookalikes: Option<Vec<String>>) -> Inquiry {
        Inquiry {
            sees_line_ends,
            budget: AtomicIsize::new(if lookalikes.is_some() { BUDGET } else { 0 }),
            lookalikes: lookalikes.unwrap_or_default(),
            finding: OnceLock::new(),
        }
    }

    /// The first obstacle that was seen, and the input that has it.
    pub fn finding(&self) -> Option<&(PathBuf, Obstacle)> {
        self.finding.get()
    }

    /// Looks at the start of an input that the user named.
    pub(crate) fn see_head(&self, path: &Path, head: &[u8], is_compressed: bool) {
        let sample = &head[..head.len().min(SAMPLE)];
        if is_compressed {
            self.conclude(path, Obstacle::Compressed);
        } else if let Some(big_endian) = [false, true].into_iter().find(|&it| is_utf32(sample, it))
        {
            self.conclude(path, Obstacle::Utf32 { big_endian });
        } else if self.sees_line_ends
            && let [lines @ .., _, _] = sample
            && lines.contains(&b'\r')
            && memchr::memchr2(b'\n', 0, &sample[..=lines.len()]).is_none()
        {
            self.conclude(path, Obstacle::CarriageReturns);
        }
    }

    /// Looks at whole lines, unless something has been found.
    #[inline]
    pub(crate) fn see_lines(&self, path: &Path, text: &[u8], any_selected: bool) {
        if self.budget.load(Ordering::Relaxed) <= 0 {
            return;
        }
        if any_selected {
            return self.budget.store(0, Ordering::Relaxed);
        }
        if text.is_ascii() || memchr::memchr(0, text).is_some() {
            return;
        }
        self.budget.fetch_sub(text.len() as isize, Ordering::Relaxed);
        let is_there = |lookalike: &String| memmem::find(text, lookalike.as_bytes()).is_some();
        if encoding_rs::Encoding::utf8_valid_up_to(text) < text.len() {
            self.conclude(path, Obstacle::LegacyEncoding);
        } else if let Some(index) = self.lookalikes.iter().position(is_there) {
            self.conclude(path, Obstacle::Lookalike(index));
        }
    }

    fn conclude(&self, path: &Path, obstacle: Obstacle) {
        self.finding.get_or_init(|| (path.to_owned(), obstacle));
        self.budget.store(0, Ordering::Relaxed);
    }
}

fn is_utf32(sample: &[u8], big_endian: bool) -> bool {
    let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let is_text = |c: char| !c.is_control() || c.is_ascii_whitespace() || c == '\x1b';
    let units = sample.as_chunks::<4>().0;
    units.len() >= 2 && units.iter().all(|&unit| char::from_u32(read(unit)).is_some_and(is_text))
}
