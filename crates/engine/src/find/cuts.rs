//! Splits the text of a multiline search between lines, so that each part has the same matches as
//! it has in the whole.
//!
//! A backward run of the terms' prefixes finds the matches that may be in progress at a place, as
//! partial matching does in PCRE2. Usually it dies within a few lines, and a look at those settles
//! the cut. For a pattern such as `a(?s:.*?)b` it never dies, so the matches are followed from the
//! start of the text, and a forward run of ordered derivatives tells which are over.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;
use xgrep_algebra::{Direction, Places};
use xgrep_syntax::{Look, Query, Tree};

use super::forward_dfa::ForwardDfa;
use super::oracle::{self, Oracle};
use super::unordered_dfa::UnorderedDfa;
use super::{Finder, Haystack, Wanted};
use crate::compile::Compiled;
use crate::lines::{Program, Shown};
use crate::vector::line_start;

/// How far back a run may go, and how many places may be tried, before all matches are followed.
const NEARBY: usize = 32 << 10;
const NEARBY_TRIES: usize = 16;

/// The bytes that forward runs from unfinished starts may read in all, per byte of the text.
const READS_PER_BYTE: usize = 2;

/// Finds where the text of a multiline search can be cut, when it comes in pieces.
///
/// The matches before a cut are found in the text that was examined, which goes on after it, since
/// an assertion may look there. The text from the cut on is searched as if it were all.
///
/// ```
/// use xgrep_engine::lines::{Cuts, Program, Tuning};
/// use xgrep_syntax::{Options, Sources, parse};
///
/// let mut options = Options::default();
/// options.multiline = true;
/// let program = Program::new(parse(&Sources::one("<[^>]*>"), &options)?, Tuning::default());
/// let mut cuts = Cuts::new(&program, false).unwrap();
/// assert_eq!(cuts.last(b"<a\n>\n<b\nc\n"), Some(5));
/// # Ok::<(), xgrep_engine::Error>(())
/// ```
pub struct Cuts {
    terminator: u8,
    keeps_runs_whole: bool,
    /// The backward run of the terms' prefixes, which finds partial matches. `None` if no match can
    /// cross a line.
    unfinished: Option<UnorderedDfa>,
    /// The same for the bodies of look-aheads, if there are any.
    unfinished_ahead: Option<UnorderedDfa>,
    /// The text that all matches begin with, if there is some.
    prefix: Option<memmem::Finder<'static>>,
    /// Each set of terms whose matches are sought together. Between them they have every term.
    searches: Vec<Search>,
    oracle: Box<Oracle>,
}

struct Search {
    finder: Finder,
    dfa: ForwardDfa,
}

impl Cuts {
    /// With `keeps_runs_whole`, the line before a cut is never selected. `None` if the text cannot
    /// be cut at all.
    pub fn new(program: &Program, keeps_runs_whole: bool) -> Option<Cuts> {
        let (compiled, query) = (&program.compiled, program.query());
        let is_opaque = program.has_foreign_terms()
            || (0..query.terms().len()).any(|it| query.list(it).is_some());
        let selects_by_lack = query.formula().holds(&|_| false);
        if (program.spans_lines() && (is_opaque || sees_earlier_lines(query)))
            || (keeps_runs_whole && selects_by_lack)
        {
            return None;
        }
        let terms: Vec<&Tree> = query.terms().iter().map(|term| &term.tree).collect();
        let ahead = compiled.look_arounds.list().iter().filter(|(behind, _)| !behind);
        let ahead: Vec<&Tree> = ahead.map(|(_, body)| body).collect();
        let run = |trees: &[&Tree]| {
            (program.spans_lines() && !trees.is_empty()).then(|| unfinished(compiled, trees))
        };
        let mut wanted = vec![program.wanted(Shown::Matches)];
        if terms.len() > 1 || selects_by_lack {
            wanted.extend((0..terms.len()).map(|index| vec![Wanted { index, number: 0 }]));
        }
        let search = |terms: Vec<Wanted>| {
            let mut dfa = ForwardDfa::new(compiled, &terms);
            // The fixed-length shortcut does not report how far it read, and `follow` needs that.
            dfa.fixed = None;
            Search { dfa, finder: Finder::new(compiled, terms) }
        };
        // An empty match is not shown after another, which the part after a cut would not know.
        let matches_empty = terms.iter().any(|tree| {
            (tree.has_look_around() && !tree.always_reads())
                || Places::of_tree(tree) != Places::NONE
        });
        let prefix = common_prefix(query, &terms);
        Some(Cuts {
            terminator: compiled.terminator,
            keeps_runs_whole: keeps_runs_whole || matches_empty || query.resets_start(),
            unfinished: run(&terms),
            unfinished_ahead: run(&ahead),
            prefix: (!prefix.is_empty()).then(|| memmem::Finder::new(&prefix).into_owned()),
            searches: wanted.into_iter().map(search).collect(),
            oracle: oracle::new(compiled),
        })
    }

    /// A place after the start of `lines`, and as late as is cheap to find, at which they can be
    /// cut whatever follows them. They must begin where the text or an earlier cut does.
    pub fn last(&mut self, lines: &[u8]) -> Option<usize> {
        debug_assert_eq!(lines.last(), Some(&self.terminator));
        self.nearby(lines).or_else(|| self.by_all_matches(lines))
    }

    /// Looks near the end of `lines` for a cut that no match from an earlier start can reach. Such
    /// a cut is safe wherever the earlier matches end, so they need not be found.
    fn nearby(&mut self, lines: &[u8]) -> Option<usize> {
        let (terminator, floor) =
            (self.terminator, lines.len().saturating_sub(NEARBY).max(lines.len() / 2));
        let mut cut = line_start(lines, self.first_unfinished(lines, floor)?, terminator);
        for _ in 0..NEARBY_TRIES {
            let last = cut.checked_sub(1).filter(|_| cut >= floor)?;
            let guarded =
                if self.keeps_runs_whole { line_start(lines, last, terminator) } else { cut };
            let from =
                line_start(lines, self.first_unfinished(&lines[..guarded], floor)?, terminator);
            let first =
                |search: &mut Search| Some(from + search.spans(&lines[from..]).next()?.start);
            match self.searches.iter_mut().filter(|_| from < cut).filter_map(first).min() {
                Some(start) if start < cut => cut = line_start(lines, start, terminator),
                _ => return Some(cut),
            }
        }
        None
    }

    /// The first start of a match that may go on after `lines`, or else their end. `None` if one
    /// before `floor` may.
    fn first_unfinished(&mut self, lines: &[u8], floor: usize) -> Option<usize> {
        let (mut first, Some(run)) = (lines.len(), &mut self.unfinished) else {
            return Some(lines.len());
        };
        run.suffixes(whole(lines), floor, |start| first = start).then_some(first)
    }

    fn by_all_matches(&mut self, lines: &[u8]) -> Option<usize> {
        let (starts, terminator) = (self.unfinished_starts(lines), self.terminator);
        let mut horizon = lines.len();
        if let Some(run) = &mut self.unfinished_ahead {
            run.suffixes(whole(lines), 0, |start| horizon = start);
        }
        let (mut undecided, mut spans) = (lines.len(), Vec::new());
        for search in &mut self.searches {
            undecided =
                undecided.min(search.follow(lines, &starts, horizon, &mut self.oracle, &mut spans));
        }
        spans.sort_unstable_by_key(|span: &Range<usize>| (span.end, span.start));
        let mut cut = line_start(lines, undecided, terminator);
        let mut line_before = line_start(lines, cut.checked_sub(1)?, terminator);
        // From the last end back, each match that is in the way moves the cut to its own line.
        for span in spans.iter().rev().filter(|span| span.start < undecided) {
            let touches_line_before = span.end > line_before || span.start >= line_before;
            if span.start < cut
                && (span.end > cut || (self.keeps_runs_whole && touches_line_before))
            {
                cut = line_start(lines, span.start, terminator);
                line_before = line_start(lines, cut.checked_sub(1)?, terminator);
            }
        }
        Some(cut)
    }

    /// In order, all places where a match may start that goes on after `lines`, and perhaps others.
    fn unfinished_starts(&mut self, lines: &[u8]) -> Vec<usize> {
        let (mut starts, Some(run)) = (Vec::new(), &mut self.unfinished) else { return Vec::new() };
        let floor = if self.prefix.is_some() {
            lines.len().saturating_sub(NEARBY).max(lines.len() / 2)
        } else {
            0
        };
        if !run.suffixes(whole(lines), floor, |start| starts.push(start))
            && let Some(prefix) = &self.prefix
        {
            // The prefix has no line end, so an unfinished match has all of it.
            let next = |from: usize| Some(from + prefix.find(&lines[from..])?);
            return std::iter::successors(next(0), |start| next(start + 1)).collect();
        }
        starts.reverse();
        starts
    }
}

impl Search {
    /// The text that each match has read, and a byte more if `\K` leaves it empty.
    fn spans<'a>(&'a mut self, lines: &'a [u8]) -> impl Iterator<Item = Range<usize>> {
        let finder = &mut self.finder;
        finder.begin(whole(lines));
        std::iter::from_fn(move || {
            let found = finder.next_or_abutting(whole(lines))?;
            let is_emptied = finder.last_start < found.start && found.start == found.end;
            Some(finder.last_start..found.end + usize::from(is_emptied))
        })
    }

    /// Appends matches to `spans`, and returns the first place where more text could change them.
    /// Only runs from `starts` can read that far, or ask a look-ahead at `horizon` or after.
    fn follow(
        &mut self,
        lines: &[u8],
        mut starts: &[usize],
        horizon: usize,
        oracle: &mut Oracle,
        spans: &mut Vec<Range<usize>>,
    ) -> usize {
        let (known, mut allowance) = (spans.len(), READS_PER_BYTE * lines.len());
        spans.extend(self.spans(lines));
        oracle::begin(oracle);
        for span in spans[known..].iter().chain([&(lines.len()..lines.len())]) {
            while let Some(&start) = starts.first().filter(|&&start| start <= span.start) {
                let stop = self.dfa.find(whole(lines), start, lines.len(), oracle).1;
                match allowance.checked_sub(stop - start) {
                    Some(left) if stop < horizon => (allowance, starts) = (left, &starts[1..]),
                    _ => return start,
                }
            }
            starts = &starts[starts.iter().take_while(|&&start| start + 1 < span.end).count()..];
        }
        lines.len()
    }
}

fn whole(text: &[u8]) -> Haystack<'_> {
    Haystack { text, end: text.len() }
}

fn unfinished(compiled: &Arc<Compiled>, trees: &[&Tree]) -> UnorderedDfa {
    UnorderedDfa::of_any(compiled, Direction::Backward, |lowering| {
        trees.iter().map(|tree| lowering.unfinished(tree)).collect()
    })
}

/// Whether the text before a line can decide a match in it.
fn sees_earlier_lines(query: &Query) -> bool {
    let terminator = query.options().terminator.byte();
    let sees = &mut |tree: &Tree| match (tree.look_around(), tree) {
        (Some(around), _) => {
            around.behind
                && (around.body.has_look_around()
                    || query.has_class(around.body, |set| set.contains(terminator.into())))
        }
        (None, Tree::Look(Look::StartLF | Look::StartCRLF)) => terminator != b'\n',
        (None, tree) => *tree == Tree::Look(Look::Start),
    };
    query.terms().iter().any(|term| term.tree.any(sees))
}

/// The printable ASCII that all matches of `terms` begin with.
fn common_prefix(query: &Query, terms: &[&Tree]) -> Vec<u8> {
    /// Returns whether `tree` is nothing but what it added.
    fn extend(prefix: &mut Vec<u8>, query: &Query, tree: &Tree) -> bool {
        match tree {
            Tree::Look(_) => true,
            Tree::Group(inner, _) => extend(prefix, query, inner),
            Tree::Concat(parts) => parts.iter().all(|part| extend(prefix, query, part)),
            Tree::Class(class) => match *query.classes()[class.index()].ranges() {
                [(only @ 0x20..0x7F, last)] if only == last => {
                    prefix.push(only as u8);
                    true
                }
                _ => false,
            },
            _ => false,
        }
    }
    let prefixes = terms.iter().map(|tree| {
        let mut prefix = Vec::new();
        extend(&mut prefix, query, tree);
        prefix
    });
    let common = |one: Vec<u8>, other: Vec<u8>| {
        one.iter().zip(other).take_while(|(a, b)| *a == b).map(|it| it.1).collect()
    };
    prefixes.reduce(common).unwrap_or_default()
}
