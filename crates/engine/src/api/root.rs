//! The interface at the crate's root, which reads patterns as the command does and has streams.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use xgrep_syntax::{Case, Crlf, Error, Options, Sources, parse};

use super::pool::Loan;
use super::searcher::{Cache, EmptyMatches, Iteration, Searcher};
use crate::dfa::{DECIDED, LineDfa, State, Terminators};
use crate::tuning::Tuning;

/// A compiled pattern. Threads can share one.
///
/// The text is any bytes, and a byte that is not part of valid UTF-8 reads as U+FFFD. It is taken
/// as a whole: top-level `&` and `~` apply to all of it, and `^` and `$` match only at its ends,
/// except under `(?m)`.
#[derive(Clone)]
pub struct Regex {
    searcher: Searcher,
}

impl Regex {
    /// Compiles `pattern`.
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn new(pattern: &str) -> Result<Regex, Error> {
        RegexBuilder::new(pattern).build()
    }

    /// The pattern as it was given.
    pub fn as_str(&self) -> &str {
        &self.searcher.program.query().readings()[0].text
    }

    /// Whether the pattern selects `text`.
    #[inline]
    pub fn is_match(&self, text: &[u8]) -> bool {
        self.searcher.is_match(text, 0)
    }

    /// The first of [`Regex::find_iter`].
    #[inline]
    pub fn find<'t>(&self, text: &'t [u8]) -> Option<Match<'t>> {
        self.find_iter(text).next()
    }

    /// The matches of the terms that are not negated, from left to right and without overlap.
    /// A text that is not selected has none.
    ///
    /// ```
    /// let comment = xgrep_engine::Regex::new(r"/\*~(.*\*/.*)\*/")?;
    /// let places: Vec<_> = comment.find_iter(b"a /* x */ b /* y */").map(|found| found.range()).collect();
    /// assert_eq!(places, [2..9, 12..19]);
    /// # Ok::<(), xgrep_engine::Error>(())
    /// ```
    #[inline]
    pub fn find_iter<'r, 't>(&'r self, text: &'t [u8]) -> Matches<'r, 't> {
        Matches { search: self.searcher.search(text, 0, false), text }
    }

    /// Starts on a text that will be given in pieces.
    pub fn stream(&self) -> Stream<'_> {
        let (analysed, mut loan) = (&self.searcher.program.compiled.analysed, self.searcher.lend());
        let Cache { stream, budget, .. } = loan.get();
        let make = || {
            Box::new(LineDfa::new(analysed, analysed.query.formula(), Terminators::AreText, budget))
        };
        Stream { state: stream.get_or_insert_with(make).start(), cache: loan }
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Regex").field(&self.as_str()).finish()
    }
}

/// Compiles a [`Regex`] with other than the usual settings.
///
/// ```
/// let mut builder = xgrep_engine::RegexBuilder::new("[a-z]+ & ~(.*e.*)");
/// let no_e = builder.one_term(true).case_insensitive(true).build()?;
/// assert_eq!(no_e.find(b"Eerie").map(|found| found.as_bytes()), Some(&b"ri"[..]));
/// # Ok::<(), xgrep_engine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder {
    sources: Sources,
    options: Options,
    tuning: Tuning,
}

impl RegexBuilder {
    /// The usual settings for `pattern`.
    pub fn new(pattern: &str) -> RegexBuilder {
        let mut options = Options::default();
        (options.multiline, options.line_anchors, options.crlf) = (true, false, Crlf::Off);
        RegexBuilder { sources: Sources::one(pattern), options, tuning: Tuning::default() }
    }

    /// Lets letters match their other cases.
    pub fn case_insensitive(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.case = if yes { Case::Insensitive } else { Case::Sensitive };
        self
    }

    /// Reads the whole pattern as one term, so that its operators apply to the matched text.
    pub fn one_term(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.one_term = yes;
        self
    }

    /// Sets the bytes that the automata of one search may hold together. One that would pass it starts
    /// afresh.
    pub fn cache_budget(&mut self, bytes: usize) -> &mut RegexBuilder {
        self.tuning.cache_budget = bytes;
        self
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn build(&self) -> Result<Regex, Error> {
        let query = parse(&self.sources, &self.options)?;
        Ok(Regex { searcher: Searcher::new(query, self.tuning, EmptyMatches::Anywhere) })
    }
}

/// A match in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match<'t> {
    start: usize,
    bytes: &'t [u8],
}

impl<'t> Match<'t> {
    /// The offset of its first byte.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset after its last byte.
    pub fn end(&self) -> usize {
        self.start + self.bytes.len()
    }

    /// From its start to its end.
    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The matched text.
    pub fn as_bytes(&self) -> &'t [u8] {
        self.bytes
    }
}

/// The iterator of [`Regex::find_iter`].
pub struct Matches<'r, 't> {
    search: Iteration<'r>,
    text: &'t [u8],
}

impl<'t> Iterator for Matches<'_, 't> {
    type Item = Match<'t>;

    #[inline]
    fn next(&mut self) -> Option<Match<'t>> {
        let found = self.search.next(self.text)?;
        Some(Match { start: found.start, bytes: &self.text[found.start..found.end] })
    }
}

impl FusedIterator for Matches<'_, '_> {}

/// [`Regex::is_match`] for a text that arrives in pieces. It keeps none of them, and a piece may
/// end anywhere, even within a character.
///
/// ```
/// let regex = xgrep_engine::Regex::new("BEGIN & ~ROLLBACK")?;
/// let mut stream = regex.stream();
/// assert_eq!(stream.feed(b"BEGIN; ROLL"), None);
/// assert_eq!(stream.feed(b"BACK;"), Some(false));
/// assert!(!stream.finish());
/// # Ok::<(), xgrep_engine::Error>(())
/// ```
pub struct Stream<'r> {
    cache: Loan<'r, Cache>,
    state: State,
}

impl Stream<'_> {
    /// Reads the next piece. Gives the answer as soon as it sees that no further text can change it.
    pub fn feed(&mut self, piece: &[u8]) -> Option<bool> {
        let dfa = self.cache.get().stream.as_mut()?;
        dfa.run(&mut self.state, piece);
        self.state.has(DECIDED).then(|| dfa.accepts(self.state))
    }

    /// Ends the text, and says whether the pattern selects it.
    pub fn finish(mut self) -> bool {
        self.cache.get().stream.as_mut().is_some_and(|dfa| dfa.accepts(self.state))
    }
}
