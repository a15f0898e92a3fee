//! A log of the positions at which another engine gave up, for the caller to report.

use std::sync::{Arc, Mutex, PoisonError};

/// Another engine gave up before it knew whether there is a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecided;

/// Collects the places at which the matchers of a program met [`Undecided`]. See
/// [`Program::with_log`](crate::lines::Program::with_log). A clone shares the log.
///
/// A caller may hand any parts of a text to any number of matchers, so places are kept by their
/// address, and turned into offsets for the text as a whole.
#[derive(Clone, Debug, Default)]
pub struct UndecidedLog(Arc<Mutex<Vec<usize>>>);

impl UndecidedLog {
    /// Empties it. Gives the offset of each place in `text`, once and in order, after a `None` if
    /// some were in other texts. For a line that was to be selected, the place is its start.
    pub fn take(&self, text: &[u8]) -> Vec<Option<usize>> {
        let addresses = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let offset = |address: usize| {
            address.checked_sub(text.as_ptr().addr()).filter(|&at| at <= text.len())
        };
        let mut offsets: Vec<_> = addresses.into_iter().map(offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        offsets
    }

    pub(super) fn add(&self, text: &[u8], at: usize) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(text.as_ptr().addr() + at);
    }
}
