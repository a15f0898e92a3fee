//! A compiled pattern, and its searches. Those that replace are in `replacer`.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

use xgrep_syntax::Query;

use super::captures::GroupInfo;
use super::empty_matches;
use super::{
    CaptureLocations, CaptureMatches, CaptureNames, Captures, Error, Match, Matches, RegexBuilder,
    Split, SplitN, Text,
};
use crate::api::searcher::{Iteration, Searcher};
use crate::dfa::Until;
use crate::tuning::Tuning;

/// A compiled pattern. Threads can share one, and never wait for each other.
///
/// Patterns and matches are those of the `regex` crate. Look-around and `\K` work too, and after a
/// leading `(?&)` so do `&` and `~`. A search takes time linear in the text, and so does a whole
/// iteration. Offsets are in bytes.
///
/// ```
/// # use xgrep_engine::text::Regex;
/// let name = Regex::new(r"(?&)\b(\w+ & ~(if|else))\b(?!\()").unwrap();
/// let names: Vec<&str> = name.find_iter("if iffy f(x)").map(|found| found.as_str()).collect();
/// assert_eq!(names, ["iffy", "x"]);
/// ```
pub struct Regex<T: Text + ?Sized> {
    pattern: Arc<str>,
    pub(super) searcher: Searcher,
    pub(super) groups: Arc<GroupInfo>,
    text: PhantomData<fn(&T)>,
}

impl<T: Text + ?Sized> Regex<T> {
    /// Compiles `pattern`.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new(r"\d+").is_ok() && Regex::new(r"\d+(").is_err());
    /// ```
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
    }

    pub(super) fn of_query(pattern: &str, query: Query, tuning: Tuning) -> Self {
        Regex {
            pattern: pattern.into(),
            groups: Arc::new(GroupInfo::new(&query)),
            searcher: Searcher::new(query, tuning, empty_matches::<T>()),
            text: PhantomData,
        }
    }

    /// Whether `haystack` has a match, or with operators at the top, whether they hold for it.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new(r"\d{3}").unwrap().is_match("room 101"));
    /// assert!(Regex::new(r"(?&)~\d").unwrap().is_match("no digits"));
    /// ```
    #[inline]
    pub fn is_match(&self, haystack: &T) -> bool {
        self.is_match_at(haystack, 0)
    }

    /// As [`is_match`](Self::is_match), from the offset `start` on. Assertions still see what is before it.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(!Regex::new(r"\bcat").unwrap().is_match_at("tomcat", 3));
    /// ```
    #[inline]
    pub fn is_match_at(&self, haystack: &T, start: usize) -> bool {
        self.searcher.is_match(haystack.as_ref(), start)
    }

    /// The leftmost match. Only as much of the text is read as it takes to decide on it.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new(r"\d+").unwrap().find("a 12 3").unwrap().range(), 2..4);
    /// ```
    #[inline]
    pub fn find<'h>(&self, haystack: &'h T) -> Option<Match<'h, T>> {
        self.find_at(haystack, 0)
    }

    /// As [`find`](Self::find), from the offset `start` on. Assertions still see what is before it.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new(r"\b\d").unwrap().find_at("12 3", 1).unwrap().start(), 3);
    /// ```
    #[inline]
    pub fn find_at<'h>(&self, haystack: &'h T, start: usize) -> Option<Match<'h, T>> {
        self.searcher
            .first(haystack.as_ref(), start, Until::PreferredEnd)
            .map(|it| Match::new(haystack, it.start..it.end))
    }

    /// The matches from left to right, without overlap.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new(r"\d+").unwrap().find_iter("a 12 3").count(), 2);
    /// ```
    #[inline]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h T) -> Matches<'r, 'h, T> {
        Matches::new(self, haystack)
    }

    /// An offset at which a match ends, given as soon as one is certain. It is at most the end of
    /// what [`find`](Self::find) gives, and need not be the least.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("a+").unwrap().shortest_match("baaa"), Some(2));
    /// ```
    #[inline]
    pub fn shortest_match(&self, haystack: &T) -> Option<usize> {
        self.shortest_match_at(haystack, 0)
    }

    /// As [`shortest_match`](Self::shortest_match), from the offset `start` on.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("a+").unwrap().shortest_match_at("baaa", 2), Some(3));
    /// ```
    #[inline]
    pub fn shortest_match_at(&self, haystack: &T, start: usize) -> Option<usize> {
        self.searcher.first(haystack.as_ref(), start, Until::FirstEnd).map(|found| found.end)
    }

    /// The leftmost match with its groups. A group in a look-around, or in an operand of `&` or `~`,
    /// has no one text and never takes part.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let pair = Regex::new(r"(\w+)=(?<value>\d+)").unwrap().captures("set x=42").unwrap();
    /// assert_eq!((&pair[1], &pair["value"]), ("x", "42"));
    /// ```
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h T) -> Option<Captures<'h, T>> {
        self.captures_at(haystack, 0)
    }

    /// As [`captures`](Self::captures), from the offset `start` on.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(&Regex::new(r"(\d)").unwrap().captures_at("1 2", 1).unwrap()[1], "2");
    /// ```
    #[inline]
    pub fn captures_at<'h>(&self, haystack: &'h T, start: usize) -> Option<Captures<'h, T>> {
        CaptureMatches::new(self, haystack, start).next()
    }

    /// The matches of [`find_iter`](Self::find_iter), each with its groups.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let regex = Regex::new(r"(\w)=\d").unwrap();
    /// let keys: String = regex.captures_iter("a=1 b=2").map(|pair| pair[1].to_owned()).collect();
    /// assert_eq!(keys, "ab");
    /// ```
    #[inline]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h T) -> CaptureMatches<'r, 'h, T> {
        CaptureMatches::new(self, haystack, 0)
    }

    /// As [`captures`](Self::captures), into `locations`, which saves an allocation.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let regex = Regex::new(r"a(\d)").unwrap();
    /// let mut locations = regex.capture_locations();
    /// assert!(regex.captures_read(&mut locations, "a1").is_some());
    /// assert_eq!(locations.get(1), Some((1, 2)));
    /// ```
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h T,
    ) -> Option<Match<'h, T>> {
        self.captures_read_at(locations, haystack, 0)
    }

    /// As [`captures_read`](Self::captures_read), from the offset `start` on.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let regex = Regex::new(r"a(\d)").unwrap();
    /// assert!(regex.captures_read_at(&mut regex.capture_locations(), "a1", 1).is_none());
    /// ```
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h T,
        start: usize,
    ) -> Option<Match<'h, T>> {
        let mut search = self.search_for_groups(haystack, start);
        let found = search.next_with_groups(haystack.as_ref(), |found, slots| {
            self.groups.fill(locations, &found, slots);
            Match::new(haystack, found)
        });
        found.or_else(|| {
            locations.slots.fill(0);
            None
        })
    }

    #[inline(always)]
    pub(super) fn search_for_groups(&self, haystack: &T, start: usize) -> Iteration<'_> {
        self.searcher.search(haystack.as_ref(), start, self.captures_len() > 1)
    }

    /// The pieces between the matches.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new(", *").unwrap().split("a, b,").eq(["a", "b", ""]));
    /// ```
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h T) -> Split<'r, 'h, T> {
        Split::new(self.find_iter(haystack))
    }

    /// At most `limit` pieces, of which the last is all that remains.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new(" +").unwrap().splitn("a b  c", 2).eq(["a", "b  c"]));
    /// ```
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h T, limit: usize) -> SplitN<'r, 'h, T> {
        SplitN::new(self.split(haystack), limit)
    }

    /// The pattern as it was given.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("a+").unwrap().as_str(), "a+");
    /// ```
    pub fn as_str(&self) -> &str {
        &self.pattern
    }

    /// The name of each group, if it has one. Group 0, the whole match, comes first.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert!(Regex::new("(a)(?<x>b)").unwrap().capture_names().eq([None, None, Some("x")]));
    /// ```
    pub fn capture_names(&self) -> CaptureNames<'_> {
        self.groups.names()
    }

    /// The number of groups, with group 0.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("(a)|(b)").unwrap().captures_len(), 3);
    /// ```
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.groups.names().len()
    }

    /// The number of groups that take part in a match, with group 0, if it is always the same.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("(a)|(b)").unwrap().static_captures_len(), Some(2));
    /// assert_eq!(Regex::new("(a)?").unwrap().static_captures_len(), None);
    /// ```
    pub fn static_captures_len(&self) -> Option<usize> {
        self.groups.taking_part.map(|groups| groups + 1)
    }

    /// Room for the groups of [`captures_read`](Self::captures_read).
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("(a)").unwrap().capture_locations().len(), 2);
    /// ```
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations { slots: vec![0; 2 * self.captures_len()] }
    }
}

impl<T: Text + ?Sized> Clone for Regex<T> {
    fn clone(&self) -> Self {
        let (pattern, groups) = (self.pattern.clone(), self.groups.clone());
        Regex { pattern, groups, searcher: self.searcher.clone(), text: PhantomData }
    }
}

impl<T: Text + ?Sized> fmt::Display for Regex<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl<T: Text + ?Sized> fmt::Debug for Regex<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

impl<T: Text + ?Sized> FromStr for Regex<T> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Regex::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<&str> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Self, Error> {
        Regex::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<String> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Self, Error> {
        Regex::new(&pattern)
    }
}
