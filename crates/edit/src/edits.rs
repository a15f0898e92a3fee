//! The replacements in a text.

use std::collections::TryReserveError;
use std::ops::Range;

/// Replacements in order, of which no two overlap.
#[derive(Clone, Debug, Default)]
pub struct Edits {
    /// The offset of each, and the lengths of its old and new text.
    places: Vec<(u64, usize, usize)>,
    /// The old and the new text of each, one after another.
    texts: Vec<u8>,
}

#[derive(Clone, Copy)]
pub(crate) struct Edit<'a> {
    pub(crate) start: usize,
    pub(crate) old: &'a [u8],
    pub(crate) new: &'a [u8],
}

impl Edit<'_> {
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.start.saturating_add(self.old.len())
    }
}

impl Edits {
    /// Adds that `old`, which stands at `offset` and after all earlier edits, becomes `new`. If the two
    /// are the same, that is no edit.
    ///
    /// # Errors
    /// There is no memory for it.
    pub fn push(&mut self, offset: u64, old: &[u8], new: &[u8]) -> Result<(), TryReserveError> {
        if old != new {
            self.places.try_reserve(1)?;
            self.texts.try_reserve(old.len() + new.len())?;
            self.places.push((offset, old.len(), new.len()));
            self.texts.extend_from_slice(old);
            self.texts.extend_from_slice(new);
        }
        Ok(())
    }

    /// Whether they change nothing.
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Edit<'_>> + Clone {
        let mut rest = &self.texts[..];
        self.places.iter().map(move |&(offset, old_length, new_length)| {
            let (old, new);
            (old, rest) = rest.split_at(old_length);
            (new, rest) = rest.split_at(new_length);
            Edit { start: usize::try_from(offset).unwrap_or(usize::MAX), old, new }
        })
    }

    /// Whether `text` has the old text of each in its place.
    pub(crate) fn fit(&self, text: &[u8]) -> bool {
        let mut done = 0;
        self.iter().all(|edit| {
            let is_in_order = std::mem::replace(&mut done, edit.range().end) <= edit.start;
            is_in_order && text.get(edit.range()) == Some(edit.old)
        })
    }

    /// The pieces of what they make of a `text` that they [fit](Edits::fit).
    pub(crate) fn applied_to<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let mut copied = 0;
        let end = Edit { start: text.len(), old: &[], new: &[] };
        self.iter().chain([end]).flat_map(move |edit| {
            [&text[std::mem::replace(&mut copied, edit.range().end)..edit.start], edit.new]
        })
    }
}
