//! The groups of a match, and their expansion in a replacement.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Index, Range};
use std::sync::Arc;

use xgrep_syntax::template::{self, Braces, Piece};
use xgrep_syntax::{Query, Tree};

use super::{Match, Text};
use crate::dfa::Groups;

/// What is known of a pattern's groups before any search.
#[derive(Debug)]
pub(super) struct GroupInfo {
    /// By number, from group 0 on.
    names: Vec<Option<String>>,
    /// Those in a look-around or in an operand of `&` or `~`.
    without_text: Vec<usize>,
    /// How many take part in every match, besides group 0.
    pub(super) taking_part: Option<usize>,
}

impl GroupInfo {
    pub(super) fn new(query: &Query) -> GroupInfo {
        let names = query.groups().iter().map(|group| group.name.clone());
        let has_no_text = |&number: &usize| query.check_replaceable(number).is_err();
        let without_text: Vec<usize> = (1..=names.len()).filter(has_no_text).collect();
        let shown = query.terms().iter().filter(|term| term.positive);
        let taking_part = all_alike(shown.map(|term| taking_part(&term.tree, &without_text)));
        GroupInfo { names: [None].into_iter().chain(names).collect(), without_text, taking_part }
    }

    #[inline]
    pub(super) fn names(&self) -> CaptureNames<'_> {
        CaptureNames(self.names.iter())
    }

    /// Fills `locations` for the match `found`, whose groups have these `slots`.
    #[inline]
    pub(super) fn fill(
        &self,
        locations: &mut CaptureLocations,
        found: &Range<usize>,
        slots: &[usize],
    ) {
        let all = &mut locations.slots;
        all.clear();
        all.extend([found.start + 1, found.end + 1]);
        all.extend(slots);
        self.without_text.iter().for_each(|&number| all[2 * number] = 0);
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| own.as_deref() == Some(name))
    }
}

fn taking_part(tree: &Tree, without_text: &[usize]) -> Option<usize> {
    let mut inside = tree.children().map(|child| taking_part(child, without_text));
    match tree {
        Tree::Or(_) => all_alike(inside),
        Tree::Repeat(_, repeat) if repeat.max == Some(0) => Some(0),
        Tree::Repeat(_, repeat) if repeat.min == 0 => inside.next()?.filter(|&groups| groups == 0),
        Tree::Group(_, number @ 1..) if !without_text.contains(&(*number as usize)) => {
            Some(inside.next()?? + 1)
        }
        _ => inside.sum(),
    }
}

fn all_alike(mut counts: impl Iterator<Item = Option<usize>>) -> Option<usize> {
    let first = counts.next().unwrap_or(Some(0));
    first.filter(|_| counts.all(|count| count == first))
}

/// A match with its groups. Indexing by a number or a name panics if the group took no part.
///
/// ```
/// # use xgrep_engine::text::Regex;
/// let date = Regex::new(r"(?<year>\d{4})-(\d\d)").unwrap().captures("in 2026-03").unwrap();
/// assert_eq!([&date[0], &date["year"], &date[2]], ["2026-03", "2026", "03"]);
/// ```
pub struct Captures<'h, T: Text + ?Sized> {
    pub(super) haystack: &'h T,
    pub(super) locations: CaptureLocations,
    pub(super) groups: Arc<GroupInfo>,
}

impl<'h, T: Text + ?Sized> Captures<'h, T> {
    /// The group with this number, if it took part.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let groups = Regex::new("(a)|(b)").unwrap().captures("b").unwrap();
    /// assert!(groups.get(1).is_none() && groups.get(2).is_some());
    /// ```
    #[inline]
    pub fn get(&self, number: usize) -> Option<Match<'h, T>> {
        self.locations.get(number).map(|(start, end)| Match::new(self.haystack, start..end))
    }

    /// The whole match.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("a(b)").unwrap().captures("cab").unwrap().get_match().range(), 1..3);
    /// ```
    #[inline]
    pub fn get_match(&self) -> Match<'h, T> {
        self.get(0).expect("group 0 takes part in every match")
    }

    /// The group with this name, if it took part.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let groups = Regex::new("(?<x>a)").unwrap().captures("a").unwrap();
    /// assert!(groups.name("x").is_some() && groups.name("y").is_none());
    /// ```
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h, T>> {
        self.get(self.groups.number(name)?)
    }

    /// The whole match, and the `N` groups that took part.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let (_, [key, value]) = Regex::new(r"(\w)=(\d)").unwrap().captures("a=1").unwrap().extract();
    /// assert_eq!((key, value), ("a", "1"));
    /// ```
    ///
    /// # Panics
    /// Not every match of the pattern has just `N` groups that take part.
    pub fn extract<const N: usize>(&self) -> (&'h T, [&'h T; N]) {
        assert_eq!(self.groups.taking_part, Some(N), "the groups that take part in every match");
        let mut texts = self.iter().flatten().map(|group| group.text());
        let mut next = || texts.next().expect("these groups take part in every match");
        (next(), std::array::from_fn(|_| next()))
    }

    /// Appends `replacement` to `out`, with each `$1`, `$name` or `${name}` replaced by its group
    /// and `$$` by `$`. A bare name is as long as it can be. A group that took no part is empty.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let mut out = String::new();
    /// Regex::new(r"(\d+)").unwrap().captures("7").unwrap().expand("$$${1}k$1k", &mut out);
    /// assert_eq!(out, "$7k");
    /// ```
    pub fn expand(&self, replacement: &T, out: &mut T::Owned) {
        for piece in template::pieces(replacement.as_ref(), Braces::AnyText) {
            match piece {
                Piece::Text(span) => replacement[span].append_to(out),
                Piece::Reference(reference) => {
                    let number = reference.number().or_else(|| self.groups.number(reference.name));
                    if let Some(group) = number.and_then(|number| self.get(number)) {
                        group.text().append_to(out);
                    }
                }
            }
        }
    }

    /// Each group in turn, from group 0 on.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let groups = Regex::new("(a)|(b)").unwrap().captures("b").unwrap();
    /// assert_eq!(groups.iter().flatten().count(), 2);
    /// ```
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h, T> {
        SubCaptureMatches { captures: self, numbers: 0..self.len() }
    }

    /// The number of groups in the pattern, with group 0.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("(a)|(b)").unwrap().captures("b").unwrap().len(), 3);
    /// ```
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.locations.len()
    }
}

impl<T: Text + ?Sized> Index<usize> for Captures<'_, T> {
    type Output = T;

    fn index(&self, number: usize) -> &T {
        self.get(number)
            .unwrap_or_else(|| panic!("group {number} took no part in the match"))
            .text()
    }
}

impl<T: Text + ?Sized> Index<&str> for Captures<'_, T> {
    type Output = T;

    fn index(&self, name: &str) -> &T {
        self.name(name).unwrap_or_else(|| panic!("group {name:?} took no part in the match")).text()
    }
}

impl<T: Text + ?Sized> fmt::Debug for Captures<'_, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries =
            self.groups.names().zip(self.iter()).enumerate().map(|(number, (name, group))| {
                let key = fmt::from_fn(move |out| match name {
                    Some(name) => write!(out, "{number}/{name:?}"),
                    None => write!(out, "{number}"),
                });
                let value = fmt::from_fn(move |out| match group {
                    Some(group) => {
                        write!(out, "{:?}/", group.range()).and_then(|()| group.text().debug(out))
                    }
                    None => out.write_str("None"),
                });
                (key, value)
            });
        let map = fmt::from_fn(|out| out.debug_map().entries(entries.clone()).finish());
        out.debug_tuple("Captures").field(&map).finish()
    }
}

/// The offsets of a match's groups, for [`Regex::captures_read`](super::Regex::captures_read).
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert_eq!(Regex::new("a").unwrap().capture_locations().get(0), None);
/// ```
#[derive(Clone, Debug)]
pub struct CaptureLocations {
    /// See [`Groups`]. Those of the whole match come first.
    pub(super) slots: Vec<usize>,
}

impl CaptureLocations {
    /// The start and the end of the group with this number, if it took part.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// let regex = Regex::new("(a)|(b)").unwrap();
    /// let mut locations = regex.capture_locations();
    /// regex.captures_read(&mut locations, "b");
    /// assert_eq!((locations.get(1), locations.get(2)), (None, Some((0, 1))));
    /// ```
    #[inline]
    pub fn get(&self, number: usize) -> Option<(usize, usize)> {
        Groups::span(&self.slots, number).map(|span| (span.start, span.end))
    }

    /// The number of groups in the pattern, with group 0.
    ///
    /// ```
    /// # use xgrep_engine::text::Regex;
    /// assert_eq!(Regex::new("a").unwrap().capture_locations().len(), 1);
    /// ```
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }
}

/// The iterator of [`Regex::capture_names`](super::Regex::capture_names).
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert!(Regex::new("(?<x>a)(b)").unwrap().capture_names().flatten().eq(["x"]));
/// ```
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(std::slice::Iter<'r, Option<String>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    fn next(&mut self) -> Option<Option<&'r str>> {
        self.0.next().map(Option::as_deref)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}
impl FusedIterator for CaptureNames<'_> {}

/// The iterator of [`Captures::iter`].
///
/// ```
/// # use xgrep_engine::text::Regex;
/// assert_eq!(Regex::new("(a)(b)?").unwrap().captures("a").unwrap().iter().last(), Some(None));
/// ```
#[derive(Debug)]
pub struct SubCaptureMatches<'c, 'h, T: Text + ?Sized> {
    captures: &'c Captures<'h, T>,
    numbers: Range<usize>,
}

impl<T: Text + ?Sized> Clone for SubCaptureMatches<'_, '_, T> {
    fn clone(&self) -> Self {
        SubCaptureMatches { captures: self.captures, numbers: self.numbers.clone() }
    }
}

impl<'h, T: Text + ?Sized> Iterator for SubCaptureMatches<'_, 'h, T> {
    type Item = Option<Match<'h, T>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.numbers.next().map(|number| self.captures.get(number))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.numbers.size_hint()
    }
}

impl<T: Text + ?Sized> ExactSizeIterator for SubCaptureMatches<'_, '_, T> {}
impl<T: Text + ?Sized> FusedIterator for SubCaptureMatches<'_, '_, T> {}
