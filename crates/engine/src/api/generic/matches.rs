//! A match, and the iterators over matches and over the pieces between them.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::{CaptureLocations, Captures, Regex, Text};
use crate::api::searcher::Iteration;

/// A match, or a group of one.
///
/// ```
/// # use xgrep_engine::text::Regex;
/// let found = Regex::new("b+").unwrap().find("abbc").unwrap();
/// assert_eq!((found.range(), found.as_str()), (1..3, "bb"));
/// ```
#[derive(PartialEq, Eq)]
pub struct Match<'h, T: Text + ?Sized> {
    haystack: &'h T,
    start: usize,
    end: usize,
}

impl<'h, T: Text + ?Sized> Match<'h, T> {
    #[inline]
    pub(super) fn new(haystack: &'h T, span: Range<usize>) -> Self {
        Match { haystack, start: span.start, end: span.end }
    }

    /// The offset of its first byte.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("b").unwrap().find("éb").unwrap().start(), 2);
    /// ```
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset after its last byte.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("é").unwrap().find("éb").unwrap().end(), 2);
    /// ```
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// From its start to its end.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("b").unwrap().find("abc").unwrap().range(), 1..2);
    /// ```
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its length in bytes.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new(".").unwrap().find("é").unwrap().len(), 2);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether it has no bytes.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new("a*").unwrap().find("b").unwrap().is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub(super) fn text(&self) -> &'h T {
        &self.haystack[self.range()]
    }
}

impl<'h> Match<'h, str> {
    /// The matched text.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new(r"\d+").unwrap().find("a 12").unwrap().as_str(), "12");
    /// ```
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> Match<'h, [u8]> {
    /// The matched bytes.
    ///
    /// ```
    /// # use xgrep_engine::bytes::Regex;
    /// assert_eq!(Regex::new(r"(?-u)\xFF.").unwrap().find(b"a\xFFb").unwrap().as_bytes(), b"\xFFb");
    /// ```
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<T: Text + ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Match<'_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Match<'_, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field(
                if T::IS_UTF8 { "string" } else { "bytes" },
                &fmt::from_fn(|out| self.text().debug(out)),
            )
            .finish()
    }
}

impl<'h> From<Match<'h, str>> for &'h str {
    fn from(found: Match<'h, str>) -> &'h str {
        found.text()
    }
}

impl<'h> From<Match<'h, [u8]>> for &'h [u8] {
    fn from(found: Match<'h, [u8]>) -> &'h [u8] {
        found.text()
    }
}

impl<T: Text + ?Sized> From<Match<'_, T>> for Range<usize> {
    fn from(found: Match<'_, T>) -> Range<usize> {
        found.range()
    }
}

/// The iterator of [`Regex::find_iter`].
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert!(Regex::new("a*").unwrap().find_iter("baa").map(|found| found.range()).eq([0..0, 1..3]));
/// ```
pub struct Matches<'r, 'h, T: Text + ?Sized> {
    search: Iteration<'r>,
    haystack: &'h T,
}

impl<'r, 'h, T: Text + ?Sized> Matches<'r, 'h, T> {
    #[inline]
    pub(super) fn new(regex: &'r Regex<T>, haystack: &'h T) -> Self {
        Matches { search: regex.searcher.search(haystack.as_ref(), 0, false), haystack }
    }
}

impl<'h, T: Text + ?Sized> Iterator for Matches<'_, 'h, T> {
    type Item = Match<'h, T>;

    #[inline]
    fn next(&mut self) -> Option<Match<'h, T>> {
        let found = self.search.next(self.haystack.as_ref())?;
        Some(Match::new(self.haystack, found.start..found.end))
    }
}

/// The iterator of [`Regex::captures_iter`].
///
/// ```
/// # use xgrep_engine::text::Regex;
/// let regex = Regex::new("(a)|b").unwrap();
/// assert!(regex.captures_iter("ab").map(|groups| groups.get(1).is_some()).eq([true, false]));
/// ```
pub struct CaptureMatches<'r, 'h, T: Text + ?Sized> {
    regex: &'r Regex<T>,
    matches: Matches<'r, 'h, T>,
}

impl<'r, 'h, T: Text + ?Sized> CaptureMatches<'r, 'h, T> {
    #[inline]
    pub(super) fn new(regex: &'r Regex<T>, haystack: &'h T, start: usize) -> Self {
        CaptureMatches {
            regex,
            matches: Matches { search: regex.search_for_groups(haystack, start), haystack },
        }
    }
}

impl<'h, T: Text + ?Sized> Iterator for CaptureMatches<'_, 'h, T> {
    type Item = Captures<'h, T>;

    #[inline]
    fn next(&mut self) -> Option<Captures<'h, T>> {
        let (groups, haystack, search) =
            (&self.regex.groups, self.matches.haystack, &mut self.matches.search);
        search.next_with_groups(haystack.as_ref(), |found, slots| {
            let mut locations = CaptureLocations { slots: Vec::with_capacity(2 + slots.len()) };
            groups.fill(&mut locations, &found, slots);
            Captures { haystack, locations, groups: groups.clone() }
        })
    }
}

/// The iterator of [`Regex::split`].
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert!(Regex::new("").unwrap().split("ab").eq(["", "a", "b", ""]));
/// ```
pub struct Split<'r, 'h, T: Text + ?Sized> {
    matches: Matches<'r, 'h, T>,
    /// Where the next piece starts, if there is one.
    start: Option<usize>,
}

impl<'r, 'h, T: Text + ?Sized> Split<'r, 'h, T> {
    pub(super) fn new(matches: Matches<'r, 'h, T>) -> Self {
        Split { matches, start: Some(0) }
    }

    fn remainder(&mut self) -> Option<&'h T> {
        let haystack = self.matches.haystack;
        Some(&haystack[self.start.take()?..haystack.as_ref().len()])
    }
}

impl<'h, T: Text + ?Sized> Iterator for Split<'_, 'h, T> {
    type Item = &'h T;

    #[inline]
    fn next(&mut self) -> Option<&'h T> {
        let start = self.start?;
        let Some(found) = self.matches.next() else { return self.remainder() };
        self.start = Some(found.end());
        Some(&self.matches.haystack[start..found.start()])
    }
}

/// The iterator of [`Regex::splitn`].
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert_eq!(Regex::new(",").unwrap().splitn("a,b", 0).next(), None);
/// ```
pub struct SplitN<'r, 'h, T: Text + ?Sized> {
    pieces: Split<'r, 'h, T>,
    left: usize,
}

impl<'r, 'h, T: Text + ?Sized> SplitN<'r, 'h, T> {
    pub(super) fn new(pieces: Split<'r, 'h, T>, limit: usize) -> Self {
        SplitN { pieces, left: limit }
    }
}

impl<'h, T: Text + ?Sized> Iterator for SplitN<'_, 'h, T> {
    type Item = &'h T;

    #[inline]
    fn next(&mut self) -> Option<&'h T> {
        self.left = self.left.checked_sub(1)?;
        if self.left == 0 { self.pieces.remainder() } else { self.pieces.next() }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.left))
    }
}

macro_rules! fused_and_debug {
    ($($iterator:ident),+) => {$(
        impl<T: Text + ?Sized> FusedIterator for $iterator<'_, '_, T> {}

        impl<T: Text + ?Sized> fmt::Debug for $iterator<'_, '_, T> {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.debug_struct(stringify!($iterator)).finish_non_exhaustive()
            }
        }
    )+};
}

fused_and_debug!(Matches, CaptureMatches, Split, SplitN);
