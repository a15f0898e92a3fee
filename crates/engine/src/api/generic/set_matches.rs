//! Which patterns of a set matched.

use std::iter::{Enumerate, FusedIterator};

/// The answer of [`RegexSet::matches`](super::RegexSet::matches). It iterates over the indexes of
/// the patterns that matched.
///
/// ```
/// # use xgrep_engine::text::RegexSet;
/// let indexes: Vec<usize> = RegexSet::new(["x", "b"]).unwrap().matches("ab").into_iter().collect();
/// assert_eq!(indexes, [1]);
/// ```
#[derive(Clone, Debug)]
pub struct SetMatches(pub(super) Vec<bool>);

impl SetMatches {
    /// Whether any pattern matched.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["x", "b"]).unwrap().matches("ab").matched_any());
    /// ```
    pub fn matched_any(&self) -> bool {
        self.0.contains(&true)
    }

    /// Whether every pattern matched.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(!RegexSet::new(["x", "b"]).unwrap().matches("ab").matched_all());
    /// ```
    pub fn matched_all(&self) -> bool {
        !self.0.contains(&false)
    }

    /// Whether the pattern with this index matched.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["x", "b"]).unwrap().matches("ab").matched(1));
    /// ```
    ///
    /// # Panics
    /// The set has no such pattern.
    pub fn matched(&self, index: usize) -> bool {
        self.0[index]
    }

    /// The number of patterns in the set, whether they matched or not.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert_eq!(RegexSet::new(["x", "y"]).unwrap().matches("ab").len(), 2);
    /// ```
    #[expect(clippy::len_without_is_empty, reason = "it would be taken for `!matched_any()`")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The indexes of the patterns that matched, in order.
    ///
    /// ```
    /// # use xgrep_engine::text::RegexSet;
    /// assert!(RegexSet::new(["b", "a"]).unwrap().matches("ab").iter().eq([0, 1]));
    /// ```
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter(self.0.iter().copied().enumerate())
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter(self.0.into_iter().enumerate())
    }
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

/// The iterator of [`SetMatches::iter`].
///
/// ```
/// # use xgrep_engine::text::RegexSet;
/// assert_eq!(RegexSet::new(["a", "b"]).unwrap().matches("ab").iter().next_back(), Some(1));
/// ```
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'a>(Enumerate<std::iter::Copied<std::slice::Iter<'a, bool>>>);

/// The iterator that takes over a [`SetMatches`].
///
/// ```
/// # use xgrep_engine::text::RegexSet;
/// assert_eq!(RegexSet::new(["a", "b"]).unwrap().matches("ab").into_iter().next(), Some(0));
/// ```
#[derive(Debug)]
pub struct SetMatchesIntoIter(Enumerate<std::vec::IntoIter<bool>>);

macro_rules! indexes {
    ($($iterator:ty),+) => {$(
        impl Iterator for $iterator {
            type Item = usize;

            fn next(&mut self) -> Option<usize> {
                self.0.find(|entry| entry.1).map(|entry| entry.0)
            }
        }

        impl DoubleEndedIterator for $iterator {
            fn next_back(&mut self) -> Option<usize> {
                self.0.rfind(|entry| entry.1).map(|entry| entry.0)
            }
        }

        impl FusedIterator for $iterator {}
    )+};
}

indexes!(SetMatchesIter<'_>, SetMatchesIntoIter);
