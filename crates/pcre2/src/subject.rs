//! The text as PCRE2 gets it, where each byte that is not part of valid UTF-8 has become U+FFFD.

/// By how many bytes U+FFFD is longer than the one that it replaces.
const GROWTH: usize = char::REPLACEMENT_CHARACTER.len_utf8() - 1;

/// A text with stray bytes, replaced. It holds nothing for a text that has none.
#[derive(Default)]
pub(crate) struct Repaired {
    text: Vec<u8>,
    /// The offset of each stray byte in the original.
    strays: Vec<usize>,
}

impl Repaired {
    pub(crate) fn clear(&mut self) {
        self.strays.clear();
    }

    pub(crate) fn repair(&mut self, original: &[u8]) {
        if str::from_utf8(original).is_ok() {
            return;
        }
        self.text.clear();
        for chunk in original.utf8_chunks() {
            self.text.extend_from_slice(chunk.valid().as_bytes());
            for _ in chunk.invalid() {
                self.strays.push(self.text.len() - GROWTH * self.strays.len());
                self.text.extend_from_slice("\u{FFFD}".as_bytes());
            }
        }
    }

    /// What stands for `original`.
    pub(crate) fn text<'a>(&'a self, original: &'a [u8]) -> &'a [u8] {
        if self.strays.is_empty() { original } else { &self.text }
    }

    /// The offset here of one in the original.
    pub(crate) fn offset_of(&self, original: usize) -> usize {
        original + GROWTH * self.strays.partition_point(|&stray| stray < original)
    }

    /// The offset in the original of one here. One inside a U+FFFD counts as its start.
    pub(crate) fn original_of(&self, offset: usize) -> usize {
        let (mut passed, mut unknown) = (0, self.strays.len());
        while passed < unknown {
            let middle = passed.midpoint(unknown);
            if self.strays[middle] + GROWTH * (middle + 1) < offset {
                passed = middle + 1;
            } else {
                unknown = middle;
            }
        }
        let next_stray = self.strays.get(passed).copied();
        (offset - GROWTH * passed).min(next_stray.unwrap_or(usize::MAX))
    }
}
