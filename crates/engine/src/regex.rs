//! The library's front door: a compiled pattern that searches whole texts, like `regex::bytes`.

use std::cell::RefCell;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use xgrep_syntax::{Case, Crlf, Error, Formula, Options, Sources, parse};

use crate::dfa::{DECIDED, FULL_CREDIT, Input, LineDfa, State, renewed_credit};
use crate::find::{Finder, Haystack, Wanted};
use crate::lines::{Program, Shown, Tuning};

/// Caches that no search is using. Each search takes one, so threads never wait for each other.
struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    fn new() -> Pool<T> {
        Pool(Mutex::new(Vec::new()))
    }

    fn lend(&self, make: impl FnOnce() -> T) -> Loan<'_, T> {
        let idle = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Loan { pool: self, cache: Some(idle.unwrap_or_else(make)) }
    }
}

struct Loan<'a, T> {
    pool: &'a Pool<T>,
    cache: Option<T>,
}

impl<T> Loan<'_, T> {
    fn get(&mut self) -> &mut T {
        self.cache.as_mut().expect("a cache is given back only when its loan is dropped")
    }
}

impl<T> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).extend(self.cache.take());
    }
}

/// A compiled pattern. Threads can share one.
///
/// The text is any bytes, and a byte that is not part of valid UTF-8 reads as U+FFFD. It is taken as
/// a whole: top-level `&` and `~` speak of all of it, and `^` and `$` of its ends unless under `(?m)`.
pub struct Regex {
    program: Program,
    dfas: Pool<Box<LineDfa>>,
    finders: Pool<Box<Finder>>,
    /// One for each term, for when look-arounds give the DFA too many states.
    term_finders: Pool<Vec<RefCell<Finder>>>,
}

impl Regex {
    /// Compiles `pattern`.
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn new(pattern: &str) -> Result<Regex, Error> {
        RegexBuilder::new(pattern).build()
    }

    fn from_program(program: Program) -> Regex {
        Regex { program, dfas: Pool::new(), finders: Pool::new(), term_finders: Pool::new() }
    }

    /// The pattern as it was given.
    pub fn as_str(&self) -> &str {
        &self.program.query().readings()[0].text
    }

    /// Whether the pattern selects `text`.
    pub fn is_match(&self, text: &[u8]) -> bool {
        let mut stream = self.stream();
        if self.program.query().has_look_around() {
            stream.dfa.get().credit = renewed_credit(FULL_CREDIT, text.len());
        }
        stream.feed(text);
        if stream.dfa.get().credit > 0 { stream.finish() } else { self.has_terms(text) }
    }

    fn has_terms(&self, text: &[u8]) -> bool {
        let (compiled, haystack) = (&self.program.compiled, Haystack { text, end: text.len() });
        let finder = |index| RefCell::new(Finder::new(compiled, vec![Wanted { index, number: 0 }]));
        let mut loan =
            self.term_finders.lend(|| (0..compiled.query.terms().len()).map(finder).collect());
        let finders = loan.get();
        self.program.holds(|term| {
            let mut finder = finders[term].borrow_mut();
            finder.begin(haystack);
            finder.next(haystack).is_some()
        })
    }

    /// The first of [`Regex::find_iter`].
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
    pub fn find_iter<'r, 't>(&'r self, text: &'t [u8]) -> Matches<'r, 't> {
        let is_one_term = matches!(self.program.query().formula(), Formula::Term(_));
        let finder = (is_one_term || self.is_match(text)).then(|| {
            let mut loan = self.finders.lend(|| {
                Box::new(Finder::new(&self.program.compiled, self.program.wanted(Shown::Matches)))
            });
            loan.get().begin(Haystack { text, end: text.len() });
            loan
        });
        Matches { finder, text }
    }

    /// Starts on a text that will be given in pieces.
    pub fn stream(&self) -> Stream<'_> {
        let compiled = &self.program.compiled;
        let mut dfa = self.dfas.lend(|| {
            Box::new(LineDfa::new(
                compiled,
                compiled.query.formula(),
                Input::Text,
                compiled.tuning.cache_budget,
            ))
        });
        dfa.get().credit = usize::MAX;
        Stream { state: dfa.get().start(), dfa }
    }
}

impl Clone for Regex {
    fn clone(&self) -> Regex {
        Regex::from_program(self.program.clone())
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

    /// Reads the whole pattern as one term, so that its operators speak of the matched text.
    pub fn one_term(&mut self, yes: bool) -> &mut RegexBuilder {
        self.options.one_term = yes;
        self
    }

    /// Sets the bytes that each automaton of a search may hold. A full one starts afresh.
    pub fn cache_budget(&mut self, bytes: usize) -> &mut RegexBuilder {
        self.tuning.cache_budget = bytes;
        self
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    /// The pattern is not valid, or is past a limit.
    pub fn build(&self) -> Result<Regex, Error> {
        Ok(Regex::from_program(Program::new(parse(&self.sources, &self.options)?, self.tuning)))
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
    finder: Option<Loan<'r, Box<Finder>>>,
    text: &'t [u8],
}

impl<'t> Iterator for Matches<'_, 't> {
    type Item = Match<'t>;

    fn next(&mut self) -> Option<Match<'t>> {
        let found =
            self.finder.as_mut()?.get().next(Haystack { text: self.text, end: self.text.len() });
        if found.is_none() {
            self.finder = None;
        }
        found.map(|found| Match { start: found.start, bytes: &self.text[found.start..found.end] })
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
    dfa: Loan<'r, Box<LineDfa>>,
    state: State,
}

impl Stream<'_> {
    /// Reads the next piece. Gives the answer as soon as it sees that no further text can change it.
    pub fn feed(&mut self, piece: &[u8]) -> Option<bool> {
        let dfa = self.dfa.get();
        dfa.run(&mut self.state, piece);
        self.state.has(DECIDED).then(|| dfa.accepts(self.state))
    }

    /// Ends the text, and says whether the pattern selects it.
    pub fn finish(mut self) -> bool {
        self.dfa.get().accepts(self.state)
    }
}
