//! Finds where matches may start, from left to right and without an automaton.
//!
//! Where every match holds a rare window, or one of a few, this is the inner-literal optimisation
//! of the `regex` crate: find the window, then step back as far as the part of the pattern before
//! it can reach. Otherwise it is the set of bytes that a match can start with.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use memchr::arch::all::packedpair::HeuristicFrequencyRank;
use memchr::memmem;
use xgrep_syntax::{Query, Tree};

use super::Lead;
use super::factors::{Extractor, Step, Window, exceptions_of, lead_of, split, windows};
use super::rare_bytes::RareBytes;
use super::teddy::{AnyWindow, MOST_WINDOWS};
use crate::compile::rules::parts_of;
use crate::vector::{ByteSet, ClassTest, Frequencies, is_ascii};

/// With more hits than this for each byte, a window is no better than the first bytes.
const MOST_HITS: f32 = 0.03;

/// Below this many hits per byte, windows count as equally rare, and the earliest in the pattern is
/// preferred: it leaves fewer starts to try at each hit.
const FEW_HITS: f32 = 0.002;

/// A string is preferred to a window of classes that has this many times fewer hits.
const STRING_HANDICAP: f32 = 2.0;

/// With this many hits of a string for each byte, their runs cost more than a pass for another string.
const HITS_WORTH_A_PASS: f32 = 0.0005;

/// In dense matches the next start is this near, and a vector search would only delay it.
const NEAR: usize = 8;

enum Search {
    /// `memmem` has narrow vectors for short texts, which makes it the quickest for a rare string.
    String(Box<memmem::Finder<'static>>),
    One(Box<RareBytes>),
    Any(AnyWindow),
    /// The possible first bytes, their vector test, and how many bytes a plain loop tries before
    /// it.
    FirstBytes(ByteSet, ClassTest, usize),
}

pub(crate) struct StartFilter {
    search: Search,
    /// What a match may hold before its window.
    lead: Lead,
    /// A match with one of these bytes may lack the window.
    exceptions: Option<Exceptions>,
    /// A rarer string that every match holds too. No match starts after the last one in a text.
    required: Option<Box<memmem::Finder<'static>>>,
}

struct Exceptions {
    bytes: ByteSet,
    test: ClassTest,
    has_ascii: bool,
    /// How far before an exception a window can begin and still overlap it.
    reach: usize,
}

/// How far one text is known to have no exception. They are looked for a stretch at a time, so that
/// an early match costs little.
#[derive(Default)]
pub(crate) struct Cursor {
    clean_until: usize,
    stretch: usize,
    /// The places before this have the required string after them.
    required_until: usize,
}

const STRETCHES: RangeInclusive<usize> = 256..=16 << 10;

impl StartFilter {
    /// The best filter for the matches of `terms` in text like `sample`. None if one can be empty.
    pub(crate) fn best(query: &Query, terms: &[&Tree], sample: &[u8]) -> Option<StartFilter> {
        let frequencies = Frequencies::of(sample);
        let mut extractor = Extractor::new(query, &frequencies);
        let whole = extractor.either(terms.iter().copied()).chain;

        if let Some(mut filter) = StartFilter::by_string(&whole, &frequencies) {
            // A line is searched only once it has been selected, and so has all its strings.
            if query.options().multiline && filter.hits_often(sample) {
                let absent = strings(&whole).filter(|it| memmem::find(sample, &it.1).is_none());
                let longest = absent.max_by_key(|it| it.1.len());
                filter.required = longest.map(|it| finder(&it.1, &frequencies));
            }
            return Some(filter);
        }

        let mut branches = Vec::new();
        terms.iter().for_each(|term| add_branches(term, &mut branches));
        let chains: Vec<Vec<Step>> = match branches.len() {
            2..=MOST_WINDOWS => branches.iter().map(|it| extractor.extract(it).chain).collect(),
            _ => Vec::new(),
        };
        let of_each: Option<Vec<Window>> = chains.iter().map(|it| best(it, &frequencies)).collect();
        let of_each = of_each.unwrap_or_default();
        let hits: f32 = of_each.iter().map(|window| window.chance(&frequencies)).sum();
        let by_windows = match best(&whole, &frequencies) {
            Some(window)
                if of_each.is_empty() || window.chance(&frequencies) <= hits.max(FEW_HITS) =>
            {
                let probes = RareBytes::new(window.sets(), &frequencies);
                Some(StartFilter::new(Search::One(Box::new(probes)), &[window]))
            }
            _ if !of_each.is_empty() && hits < MOST_HITS => {
                let sets: Vec<_> = of_each.iter().map(|window| window.sets().collect()).collect();
                let search = AnyWindow::new(&sets, sample, &frequencies).map(Search::Any);
                search.map(|search| StartFilter::new(search, &of_each))
            }
            _ => None,
        };
        by_windows.or_else(|| StartFilter::by_first_bytes(&whole, &frequencies))
    }

    fn new(search: Search, windows: &[Window]) -> StartFilter {
        let lead =
            windows.iter().map(|window| lead_of(window.before)).fold(Lead::default(), Lead::or);
        let exceptions = windows.iter().map(|window| exceptions_of(window.steps));
        let exceptions = exceptions.fold(ByteSet::EMPTY, ByteSet::union);
        let exceptions = (exceptions != ByteSet::EMPTY).then(|| Exceptions {
            bytes: exceptions,
            test: ClassTest::new(exceptions),
            has_ascii: exceptions.members().any(|byte| byte.is_ascii()),
            reach: windows.iter().map(|window| window.steps.len() - 1).max().unwrap_or(0),
        });
        StartFilter { search, lead, exceptions, required: None }
    }

    fn hits_often(&self, sample: &[u8]) -> bool {
        let hits = std::iter::successors(self.window(sample, 0), |at| self.window(sample, at + 1));
        hits.count() as f32 >= HITS_WORTH_A_PASS * sample.len() as f32
    }

    /// None unless `chain` has a string that is rare, or not much more common than its best window.
    fn by_string(chain: &[Step], frequencies: &Frequencies) -> Option<StartFilter> {
        let enough = FEW_HITS.max(STRING_HANDICAP * best(chain, frequencies)?.chance(frequencies));
        let rank = |window: &Window| window.chance(frequencies).max(FEW_HITS / 8.0);
        let rare = strings(chain).filter(|it| rank(&it.0) <= enough.min(MOST_HITS));
        let (window, bytes) = rare.min_by(|a, b| rank(&a.0).total_cmp(&rank(&b.0)))?;
        Some(StartFilter::new(Search::String(finder(&bytes, frequencies)), &[window]))
    }

    /// None if a match can be empty.
    fn by_first_bytes(chain: &[Step], frequencies: &Frequencies) -> Option<StartFilter> {
        let first = Step::gap_over(&chain[..=chain.iter().position(|step| !step.is_gap)?]);
        let bytes = first.set.union(first.exceptions);
        let near = if frequencies.seen(bytes) * NEAR as f32 > 0.5 { NEAR } else { 0 };
        Some(StartFilter::new(Search::FirstBytes(bytes, ClassTest::new(bytes), near), &[]))
    }

    /// The first positions from `from` on where a match may start. `from` never goes back while
    /// `cursor` is kept.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        text: &[u8],
        from: usize,
        cursor: &mut Cursor,
    ) -> Option<Range<usize>> {
        if let Some(required) = self.required.as_ref().filter(|_| cursor.required_until <= from) {
            cursor.required_until = from + required.find(text.get(from..)?)? + 1;
        }
        let Some(exceptions) = &self.exceptions else {
            let window = self.window(text, from)?;
            return Some(self.lead.start(text, from, window)..window + 1);
        };
        self.next_among(exceptions, text, from, cursor)
    }

    #[inline(never)]
    fn next_among(
        &self,
        exceptions: &Exceptions,
        text: &[u8],
        from: usize,
        cursor: &mut Cursor,
    ) -> Option<Range<usize>> {
        // Most texts are short lines of ASCII, which contain no exception.
        let is_short = cursor.stretch == 0 && text.len() <= *STRETCHES.start();
        if is_short && !exceptions.has_ascii && is_ascii(text) {
            (cursor.clean_until, cursor.stretch) = (text.len(), text.len());
        }
        if cursor.clean_until == text.len() {
            let window = self.window(text, from)?;
            return Some(self.lead.start(text, from, window)..window + 1);
        }
        cursor.clean_until = cursor.clean_until.max(from);
        let mut at = from;
        loop {
            let is_exception =
                |at: usize| text.get(at).is_some_and(|&it| exceptions.bytes.contains(it));
            if cursor.clean_until <= at + exceptions.reach && !is_exception(cursor.clean_until) {
                exceptions.extend(text, cursor);
            }
            let end = cursor.clean_until;
            // A window from here on may be cut off by `end`.
            let unsure = if end == text.len() {
                end
            } else {
                end.saturating_sub(exceptions.reach).max(from)
            };
            match self.window(&text[..end], at) {
                Some(window) => {
                    return Some(self.lead.start(text, from, window.min(unsure))..window + 1);
                }
                None if end == text.len() => return None,
                None if is_exception(end) => {
                    return Some(self.lead.start(text, from, unsure)..end + 1);
                }
                None => at = unsure,
            }
        }
    }

    #[inline(always)]
    fn window(&self, text: &[u8], from: usize) -> Option<usize> {
        match &self.search {
            Search::String(finder) => finder.find(text.get(from..)?).map(|at| from + at),
            Search::One(probes) => probes.find(text, from),
            Search::Any(windows) => windows.find(text, from),
            Search::FirstBytes(bytes, test, near) => {
                let first = text.get(from..)?.iter().take(*near).position(|&it| bytes.contains(it));
                first.map(|at| from + at).or_else(|| test.find(text, from + near))
            }
        }
    }
}

impl HeuristicFrequencyRank for Frequencies {
    fn rank(&self, byte: u8) -> u8 {
        (self.seen(ByteSet::range(byte, byte)).sqrt() * 255.0) as u8
    }
}

impl Exceptions {
    /// Moves `cursor` on by a stretch, or to the next exception.
    #[inline]
    fn extend(&self, text: &[u8], cursor: &mut Cursor) {
        cursor.stretch = (2 * cursor.stretch).clamp(*STRETCHES.start(), *STRETCHES.end());
        let (from, end) = (cursor.clean_until, text.len().min(cursor.clean_until + cursor.stretch));
        let is_clean = !self.has_ascii && is_ascii(&text[from..end]);
        cursor.clean_until =
            if is_clean { end } else { self.test.find(&text[..end], from).unwrap_or(end) };
    }
}

/// The windows of `chain` that are one string, each with its bytes.
fn strings(chain: &[Step]) -> impl Iterator<Item = (Window<'_>, Vec<u8>)> {
    let windows = split(chain, |step| {
        step.is_gap || step.set.len() != 1 || step.exceptions != ByteSet::EMPTY
    });
    windows.map(|window| (window, window.sets().flat_map(ByteSet::members).collect()))
}

fn finder(string: &[u8], frequencies: &Frequencies) -> Box<memmem::Finder<'static>> {
    let finder = memmem::FinderBuilder::new().build_forward_with_ranker(frequencies, string);
    Box::new(finder.into_owned())
}

/// The first window with few hits, since each byte before it is another start to try, or else the
/// one with the fewest. One without exceptions is better than one with.
fn best<'a>(chain: &'a [Step], frequencies: &Frequencies) -> Option<Window<'a>> {
    let rank = |window: &Window| {
        let has_exceptions = exceptions_of(window.steps) != ByteSet::EMPTY;
        window.chance(frequencies).max(FEW_HITS) * if has_exceptions { 1.5 } else { 1.0 }
    };
    let rare = windows(chain).filter(|window| window.chance(frequencies) < MOST_HITS);
    rare.min_by(|a, b| rank(a).total_cmp(&rank(b)))
}

/// Adds trees, one of which matches wherever `tree` does, and from the same start.
fn add_branches<'a>(tree: &'a Tree, branches: &mut Vec<&'a Tree>) {
    let reads = |part: &&Tree| !matches!(part, Tree::Look(_)) && part.look_around().is_none();
    match parts_of(tree).into_iter().find(reads) {
        Some(Tree::Or(inner)) => inner.iter().for_each(|branch| add_branches(branch, branches)),
        _ => branches.push(tree),
    }
}

impl fmt::Display for StartFilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.search {
            Search::String(finder) => {
                let later = self.required.iter().map(|it| it.needle().escape_ascii());
                let later: String = later.map(|it| format!(" up to the last `{it}`")).collect();
                write!(out, "`{}`{later}", finder.needle().escape_ascii())
            }
            Search::One(probes) => probes.fmt(out),
            Search::Any(windows) => windows.fmt(out),
            Search::FirstBytes(bytes, ..) => write!(out, "a first byte in `{bytes}`"),
        }
    }
}
